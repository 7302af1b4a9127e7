package netcdf

import (
	"bufio"
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/lacuna-tc/lacuna/internal/files/formats/raw"
	"github.com/lacuna-tc/lacuna/tensor"
)

// classicType returns the type in which a classic file holds numbers of type t. It has no half precision.
func classicType(t raw.Type) raw.Type {
	if t.Kind == raw.Float {
		t = t.Floating()
	}
	return t.In(binary.BigEndian)
}

func codeOf(t raw.Type) int { return slices.Index(classicTypes, classicType(t).In(nil)) + 1 }

// recode returns numbers of type t in their classic type. It may change data.
func recode(data []byte, t raw.Type) []byte {
	switch to := classicType(t); {
	case to.Size != t.Size:
		return to.Append(nil, attribute{kind: t, data: data}.numbers()...)
	case t.Order != binary.BigEndian:
		for number := range slices.Chunk(data, t.Size) {
			slices.Reverse(number)
		}
	}
	return data
}

// Write writes a file that Classic returned: in the input's version if it had one, and otherwise as CDF-2, unless the
// types or the sizes need a later one.
func (f *File) Write(w io.Writer) error {
	// The layout goes by the types that the output has.
	out := *f
	out.variables = make([]*Variable, len(f.variables))
	for i, v := range f.variables {
		own := *v
		own.stored = classicType(v.stored)
		out.variables[i] = &own
	}
	out.version = out.leastVersion()
	buffered := bufio.NewWriter(w)
	if _, err := buffered.Write(out.header(out.begins())); err != nil {
		return err
	}
	var records []*source
	for _, v := range f.variables {
		s, err := sourceOf(v)
		switch {
		case err != nil:
		case v.hasRecords():
			records = append(records, s)
		default:
			err = s.copyPiece(buffered, true)
		}
		if err != nil {
			return fmt.Errorf("the input's variable %q: %w", v.name, err)
		}
	}
	for range f.records() * min(1, len(records)) {
		for _, s := range records {
			if err := s.copyPiece(buffered, len(records) > 1); err != nil {
				return fmt.Errorf("the input's variable %q: %w", s.variable.name, err)
			}
		}
	}
	return buffered.Flush()
}

// source gives the pieces of a variable.
type source struct {
	variable  *Variable
	stream    *raw.Stream
	pieceSize int64
	buffer    []byte
}

func sourceOf(v *Variable) (s *source, err error) {
	const bufferSize = 1 << 16
	_, size := v.pieces()
	s = &source{variable: v, pieceSize: int64(size)}
	if tensor.Entries(v.shape()) > 0 {
		s.buffer = make([]byte, int(min(size, bufferSize)))
		s.stream, err = v.open()
	}
	return s, err
}

func (s *source) copyPiece(w io.Writer, padded bool) error {
	written := 0
	for left := s.pieceSize; left > 0; left -= int64(len(s.buffer)) {
		data := s.buffer[:min(left, int64(len(s.buffer)))]
		if _, err := io.ReadFull(s.stream, data); err != nil {
			return raw.Short(err)
		}
		n, err := w.Write(recode(data, s.variable.stored))
		if err != nil {
			return err
		}
		written += n
	}
	if !padded {
		return nil
	}
	_, err := w.Write(make([]byte, -written&3))
	return err
}

func (f *File) records() int {
	if i := slices.IndexFunc(f.dimensions, func(d *dimension) bool { return d.unlimited }); i >= 0 {
		return f.dimensions[i].size
	}
	return 0
}

func (f *File) leastVersion() byte {
	isNew := func(a attribute) bool { return codeOf(a.kind) > oldTypes }
	needsLargeData := f.version == largeData || slices.ContainsFunc(f.attributes, isNew) ||
		slices.ContainsFunc(f.dimensions, func(d *dimension) bool { return d.size > math.MaxInt32-3 })
	for _, v := range f.variables {
		_, size := v.pieces()
		needsLargeData = needsLargeData || codeOf(v.stored) > oldTypes || slices.ContainsFunc(v.attributes, isNew) || size > math.MaxUint32-3
	}
	switch {
	case needsLargeData:
		return largeData
	case f.version == smallOffsets && slices.Max(f.begins()) <= math.MaxInt32:
		return smallOffsets
	}
	return largeOffsets
}

// begins returns where each variable starts: those in one piece follow the header, and the records follow them.
func (f *File) begins() []uint64 {
	begins := make([]uint64, len(f.variables))
	next := uint64(len(f.header(begins)))
	for _, inRecords := range []bool{false, true} {
		for i, v := range f.variables {
			if v.hasRecords() == inRecords {
				_, size := v.pieces()
				begins[i], next = next, next+uint64(roundedUp(size))
			}
		}
	}
	return begins
}

// encoder builds a header.
type encoder struct {
	data       []byte
	countWidth int
}

func (e *encoder) number(width int, n uint64) {
	e.data = raw.Type{Size: width, Order: binary.BigEndian}.AppendBits(e.data, n)
}

func (e *encoder) count(n int) { e.number(e.countWidth, uint64(n)) }

// counted adds a count, and the bytes of that many things with their padding.
func (e *encoder) counted(n int, data []byte) {
	e.count(n)
	e.data = append(append(e.data, data...), make([]byte, -len(data)&3)...)
}

func (e *encoder) name(name string) { e.counted(len(name), []byte(name)) }

func (e *encoder) list(tag uint64, n int) {
	if n == 0 {
		tag = 0
	}
	e.number(4, tag)
	e.count(n)
}

func (e *encoder) attributes(all attributes) {
	e.list(attributeList, len(all))
	for _, a := range all {
		e.name(a.name)
		e.number(4, uint64(codeOf(a.kind)))
		e.counted(len(a.data)/a.kind.Size, recode(slices.Clone(a.data), a.kind))
	}
}

func (f *File) header(begins []uint64) []byte {
	countWidth, offsetWidth := widths(f.version)
	e := &encoder{[]byte{'C', 'D', 'F', f.version}, countWidth}
	e.count(f.records())
	e.list(dimensionList, len(f.dimensions))
	ids := map[*dimension]int{}
	for id, d := range f.dimensions {
		ids[d] = id
		e.name(d.name)
		if d.unlimited {
			e.count(0)
		} else {
			e.count(d.size)
		}
	}
	e.attributes(f.attributes)
	e.list(variableList, len(f.variables))
	for i, v := range f.variables {
		e.name(v.name)
		e.count(len(v.dimensions))
		for _, d := range v.dimensions {
			e.count(ids[d])
		}
		e.attributes(v.attributes)
		e.number(4, uint64(codeOf(v.stored)))
		_, size := v.pieces()
		e.number(countWidth, uint64(roundedUp(size)))
		e.number(offsetWidth, begins[i])
	}
	return e.data
}
