package hdf5

import (
	"bytes"
	"cmp"
	"errors"
	"slices"

	"github.com/lacuna-tc/lacuna/internal/files/formats/raw"
	"github.com/lacuna-tc/lacuna/tensor"
)

// The classes of layout.
const (
	compact = iota
	contiguous
	chunked
)

// Refusal says why the elements of an array cannot be had, as far as its header shows.
func (o *Object) Refusal() error {
	if o.messages[externalMessage] != nil {
		return errors.New("its numbers are in another file, which is not read")
	}
	c := o.message(layoutMessage)
	if version, class := c.int(1), c.int(1); version > 5 || version >= 3 && class > chunked {
		return unsupported("a virtual array, or one in a newer layout,")
	}
	_, err := o.filters()
	return err
}

// Elements returns the bytes of an array in NumPy's order. The shape is its own or, as netCDF has it for a variable
// that lacks the last records, a larger one.
func (o *Object) Elements(shape []int) (*raw.Stream, error) {
	if err := cmp.Or(raw.CheckShape(shape), o.Refusal()); err != nil {
		return nil, err
	}
	size, f := o.Type().Size, o.file.afresh()
	c := o.message(layoutMessage)
	version, class, order := c.int(1), c.int(1), 0
	if version < 3 { // as MATLAB wrote before 2009
		order, class = class, c.int(1)
		c.bytes(5)
	}
	if size == 0 || len(shape) != len(o.Shape()) || class != chunked && !slices.Equal(shape, o.Shape()) {
		return nil, damaged("an array does not fit its dimensions")
	}
	switch class {
	case compact:
		c.bytes(2) // the size, which the shape also gives
		if version < 3 {
			c.bytes(4*order + 2)
		}
		return raw.Plain(bytes.NewReader(c.rest), int64(len(c.rest))), nil
	case contiguous:
		address := c.long()
		if address == nowhere {
			return o.unwritten(shape)
		}
		section, err := f.parts.Section(address, uint64(min(tensor.Entries(shape)*float64(size), 1<<62)))
		if err != nil {
			return nil, err
		}
		return raw.Plain(section, section.Size()), nil
	case chunked:
		return o.readChunks(f, c, version, order, shape)
	}
	return nil, damaged("an array has no layout")
}

// Texts returns the elements of an array of strings.
func (o *Object) Texts(shape []int) ([]string, error) {
	s, err := o.Elements(shape)
	if err != nil {
		return nil, err
	}
	data, err := s.Bytes(int64(tensor.Entries(shape)) * int64(o.Type().Size))
	if err != nil {
		return nil, err
	}
	return o.file.afresh().texts(o.Type(), data)
}

// unwritten returns an array that holds nothing but the fill value.
func (o *Object) unwritten(shape []int) (*raw.Stream, error) {
	fill, err := o.fillValue(shape, 0)
	size := int64(tensor.Entries(shape)) * int64(len(fill))
	return raw.Generated(size, func() ([]byte, error) { return fill, nil }), err
}

// fillValue returns the element that stands where nothing was written. It refuses an array of which so few entries were
// written that its shape cannot be trusted.
func (o *Object) fillValue(shape []int, written float64) ([]byte, error) {
	size := o.Type().Size
	words := (size + 7) / 8 // long strings count as several entries
	if err := cmp.Or(raw.CheckWritten(shape, written), raw.CheckWritten([]int{int(tensor.Entries(shape)), words}, written*float64(words))); err != nil {
		return nil, err
	}
	c := o.message(fillMessage)
	if version := c.int(1); version < 3 {
		c.bytes(3)
	} else {
		c.bytes(1)
	}
	if c.int(4) == size && len(c.rest) >= size {
		return c.rest[:size], nil
	}
	return make([]byte, size), nil
}
