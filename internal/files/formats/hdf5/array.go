package hdf5

import (
	"bytes"
	"compress/zlib"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/lacuna-tc/lacuna/internal/files/formats/raw"
	"github.com/lacuna-tc/lacuna/internal/text/label"
	"github.com/lacuna-tc/lacuna/tensor"
)

// The classes of layout.
const (
	compact = iota
	contiguous
	chunked
)

// The filters.
const (
	deflate = iota + 1
	shuffle
	fletcher32
)

// Chunks that were never written take no room, so a small file could claim any size. An array may have this many
// entries, or this many for each that is written.
const (
	freeEntries     = 1 << 22
	entriesPerValue = 16
)

// Read returns an array, in the order of Shape.
func (o *Object) Read(notes *raw.Notes) (*tensor.Dense, error) {
	t, err := o.Type()
	if err != nil {
		return nil, err
	}
	shape := o.Shape()
	if err := raw.CheckShape(shape); err != nil {
		return nil, err
	}
	if o.messages[externalMessage] != nil {
		return nil, errors.New("its numbers are in another file, which is not read")
	}
	layout := raw.Layout{Type: t, Shape: shape, Modes: raw.ColumnMajor(len(shape))}
	c := o.message(layoutMessage)
	version, class, order := c.int(1), c.int(1), 0
	if version < 3 { // as MATLAB wrote before 2009
		order, class = class, c.int(1)
		c.bytes(5)
	} else if version > 3 {
		return nil, errLayout
	} else if class == chunked {
		order = c.int(1)
	}
	switch class {
	case compact:
		if c.bytes(2); version < 3 { // the size, which the shape also gives
			c.bytes(4*order + 2)
		}
		return layout.Read(raw.Plain(bytes.NewReader(c.rest), int64(len(c.rest))), notes)
	case contiguous:
		section, err := o.file.parts.Section(c.long(), uint64(min(tensor.Entries(shape)*float64(t.Size), 1<<62)))
		if err != nil {
			return nil, err
		}
		return layout.Read(raw.Plain(section, section.Size()), notes)
	case chunked:
		a := &chunkedArray{Layout: layout, chunk: make([]int, len(shape))}
		tree := c.long()
		for mode := range slices.Backward(shape) {
			a.chunk[mode] = c.int(4)
		}
		if order != len(shape)+1 || len(shape) == 0 || raw.CheckShape(a.chunk) != nil {
			return nil, damaged("the chunks do not fit the array")
		}
		if a.filters, err = o.filters(); err != nil {
			return nil, err
		}
		if err := a.find(o.file, tree); err != nil {
			return nil, err
		}
		return a.read(o.fill(t), notes)
	}
	return nil, errLayout
}

func (o *Object) filters() ([]int, error) {
	c := o.message(filterMessage)
	version, count := c.int(1), c.int(1)
	if version == 1 {
		c.bytes(6)
	}
	var filters []int
	for range count {
		id, nameSize := c.int(2), 0
		if id < deflate || id > fletcher32 || slices.Contains(filters, id) {
			return nil, fmt.Errorf("HDF5 filter %d cannot be read, only deflate, shuffle and Fletcher-32, once each", id)
		}
		if version == 1 {
			nameSize = c.int(2)
		}
		c.bytes(2)
		values := c.int(2)
		if version == 1 {
			values += values % 2
		}
		c.bytes(nameSize + 4*values)
		filters = append(filters, id)
	}
	return filters, nil
}

type chunkedArray struct {
	raw.Layout
	chunk   []int // the shape of each
	filters []int
	stored  []chunk
}

type chunk struct {
	corner  []int
	skipped int // a bit for each filter
	data    *io.SectionReader
}

func (a *chunkedArray) chunkBytes() float64 { return tensor.Entries(a.chunk) * float64(a.Type.Size) }

// find lists the chunks, and checks that they can hold the array.
func (a *chunkedArray) find(f file, tree uint64) error {
	ratio := 1.0
	if slices.Contains(a.filters, deflate) {
		ratio = raw.DeflateRatio
	}
	visit := func(key *cursor, address uint64) (err error) {
		size := key.field(4)
		c := chunk{skipped: key.int(4), corner: make([]int, len(a.Shape))}
		for mode, n := range slices.Backward(a.Shape) {
			at := key.long()
			if at >= uint64(n) || at%uint64(a.chunk[mode]) != 0 {
				return damaged("a chunk lies outside the array")
			}
			c.corner[mode] = int(at)
		}
		if a.chunkBytes() > ratio*float64(size) {
			return damaged(fmt.Sprintf("it claims %s for a chunk of %d bytes", raw.Size(a.chunkBytes()), size))
		}
		c.data, err = f.parts.Section(address, size)
		a.stored = append(a.stored, c)
		return err
	}
	if tree != nowhere {
		if err := f.leaves(tree, 8*(len(a.Shape)+2), 0, visit); err != nil {
			return err
		}
	}
	if written := float64(len(a.stored)) * tensor.Entries(a.chunk); tensor.Entries(a.Shape) > max(freeEntries, entriesPerValue*written) {
		return fmt.Errorf("it claims shape %s, but only %.0f entries were ever written", label.Shape(a.Shape), written)
	}
	return errors.Join(raw.CheckDense(a.Shape), raw.CheckDense(a.chunk))
}

func (a *chunkedArray) read(fill float64, notes *raw.Notes) (*tensor.Dense, error) {
	dense := tensor.NewDense(a.Shape...)
	if fill != 0 {
		for i := range dense.Data {
			dense.Data[i] = fill
		}
	}
	for _, c := range a.stored {
		data, err := a.unfilter(c)
		if err != nil {
			return nil, err
		}
		if !a.place(dense, c.corner, data) {
			notes.Rounded()
		}
	}
	return dense, nil
}

// place copies the part of a chunk that is inside the array, a column at a time.
func (a *chunkedArray) place(dense *tensor.Dense, corner []int, data []byte) (exact bool) {
	exact = true
	column, stride := make([]float64, min(a.chunk[0], a.Shape[0]-corner[0])), len(dense.Data)/a.Shape[0]
	number := 0
	for encoded := range slices.Chunk(data, a.chunk[0]*a.Type.Size) {
		offset, inside := corner[0], true
		for mode, rest := 1, number; mode < len(corner); mode, rest = mode+1, rest/a.chunk[mode] {
			i := corner[mode] + rest%a.chunk[mode]
			offset, inside = offset*a.Shape[mode]+i, inside && i < a.Shape[mode]
		}
		if number++; inside {
			exact = a.Type.Decode(column, encoded) && exact
			for i, v := range column {
				dense.Data[offset+i*stride] = v
			}
		}
	}
	return exact
}

func (a *chunkedArray) unfilter(c chunk) ([]byte, error) {
	data, err := raw.Plain(c.data, c.data.Size()).Bytes(c.data.Size())
	size := int64(a.chunkBytes())
	for i, id := range slices.Backward(a.filters) {
		switch {
		case err != nil || c.skipped>>i&1 != 0:
		case id == shuffle:
			data = raw.Unshuffle(data, a.Type.Size)
		case id == fletcher32:
			data, err = checked(data)
		default:
			var r io.Reader
			if r, err = zlib.NewReader(bytes.NewReader(data)); err == nil {
				data, err = io.ReadAll(io.LimitReader(r, size+8)) // room for a checksum, and to see an excess
			}
		}
	}
	if err != nil {
		return nil, fmt.Errorf("the file is damaged in a chunk: %w", err)
	}
	if int64(len(data)) != size {
		return nil, damaged("a chunk has the wrong size")
	}
	return data, nil
}

// checked tests and removes a Fletcher-32 sum.
func checked(data []byte) ([]byte, error) {
	wrong := errors.New("its checksum is wrong")
	if len(data) < 4 {
		return nil, wrong
	}
	data, stored := data[:len(data)-4], binary.LittleEndian.Uint32(data[len(data)-4:])
	const modulus = 0xffff
	var low, high uint32
	for pair := range slices.Chunk(data, 2) {
		word := uint32(pair[0]) << 8
		if len(pair) == 2 {
			word |= uint32(pair[1])
		}
		low = (low + word) % modulus
		high = (high + low) % modulus
	}
	if low != stored&modulus%modulus || high != stored>>16%modulus {
		return nil, wrong
	}
	return data, nil
}
