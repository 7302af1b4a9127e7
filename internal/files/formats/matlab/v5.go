// Package matlab reads MAT-files of versions 5 to 7.3, and writes version 5, after MathWorks' "MAT-File Format".
package matlab

import (
	"bytes"
	"compress/zlib"
	"encoding/binary"
	"errors"
	"fmt"
	"io"

	"github.com/lacuna-tc/lacuna/internal/files/formats/raw"
	"github.com/lacuna-tc/lacuna/internal/text/label"
	"github.com/lacuna-tc/lacuna/tensor"
)

const (
	headerSize    = 128
	maxFieldNames = 1 << 20 // bytes
)

// The types of data elements.
const (
	miInt8       = 1
	miInt32      = 5
	miUint32     = 6
	miSingle     = 7
	miDouble     = 9
	miMatrix     = 14
	miCompressed = 15
)

// The classes of arrays, and the flags beside them.
const (
	mxCell   = 1
	mxStruct = 2
	mxObject = 3
	mxChar   = 4
	mxSparse = 5
	mxDouble = 6
	mxSingle = 7
	mxUint64 = 15
	mxOpaque = 17

	logicalFlag = 1 << 9
	complexFlag = 1 << 11
)

var numberTypes = map[uint32]raw.Type{
	1: {Kind: raw.Int, Size: 1}, 2: {Kind: raw.Uint, Size: 1}, 3: {Kind: raw.Int, Size: 2}, 4: {Kind: raw.Uint, Size: 2},
	5: {Kind: raw.Int, Size: 4}, 6: {Kind: raw.Uint, Size: 4}, 7: {Kind: raw.Float, Size: 4}, 9: {Kind: raw.Float, Size: 8},
	12: {Kind: raw.Int, Size: 8}, 13: {Kind: raw.Uint, Size: 8},
}

var (
	errCell   = errors.New("a cell array cannot be read: save its numbers as a variable of their own")
	errStruct = errors.New("a struct cannot be read as a whole")
	errObject = errors.New("an object cannot be read: save double(x) in its place")
)

// Open lists the variables of a MAT-file.
func Open(file *io.SectionReader) ([]raw.Variable, error) {
	head := make([]byte, headerSize)
	n, _ := file.ReadAt(head, 0) // a short header is told apart below
	var order binary.ByteOrder
	switch mark := string(head[126:]); {
	case mark == "IM":
		order = binary.LittleEndian
	case mark == "MI":
		order = binary.BigEndian
	case n < headerSize && bytes.HasPrefix(head, []byte("MATLAB")):
		return nil, raw.ErrShort
	default:
		return nil, errors.New("this is not a MAT-file of version 5 to 7.3 (it may be version 4 or Octave's text): save it again with -v7")
	}
	if order.Uint16(head[124:]) == 0x0200 {
		return openV73(file)
	}
	var variables []raw.Variable
	for at := uint64(headerSize); at < uint64(file.Size()); {
		var tag [8]byte
		if _, err := file.ReadAt(tag[:], int64(at)); err != nil {
			return nil, raw.Short(err)
		}
		size := uint64(order.Uint32(tag[4:]))
		body, err := raw.Section(file, at+8, size)
		if err != nil {
			return nil, err
		}
		if size > 0 {
			stored := element{body: body, kind: order.Uint32(tag[:]), order: order}
			m, err := stored.open()
			if err != nil {
				return nil, fmt.Errorf("the variable at byte %d: %w", at, err)
			}
			if m.name != "" { // what has no name is MATLAB's own store of objects
				variables = append(variables, stored.variable(m))
			}
		}
		at += 8 + size
	}
	return variables, nil
}

// element is a variable as the file stores it.
type element struct {
	body  *io.SectionReader
	kind  uint32
	order binary.ByteOrder
	// path has the numbers of the fields that lead to a variable within a struct.
	path []int
}

func (e element) variable(m *matrix) raw.Variable {
	v := raw.Variable{Name: m.name, Shape: m.shape, Refusal: m.refusal(), Load: e.load}
	if m.hasFields() {
		v.Fields = e.fields
	}
	return v
}

// matrix is a variable that has been read as far as its name.
type matrix struct {
	stream  *raw.Stream
	order   binary.ByteOrder
	padding int64 // before the next tag
	flags   uint32
	shape   []int
	name    string
}

func (e element) open() (*matrix, error) {
	body := io.NewSectionReader(e.body, 0, e.body.Size())
	m := &matrix{order: e.order}
	switch e.kind {
	case miMatrix:
		m.stream = raw.Plain(body, body.Size())
	case miCompressed:
		inflated, err := zlib.NewReader(body)
		if err != nil {
			return nil, raw.Short(err)
		}
		m.stream, m.padding = raw.Inflated(inflated, body.Size()), 8 // the matrix's own tag
	default:
		return nil, fmt.Errorf("the file is damaged: %d is not the type of a variable", e.kind)
	}
	err := m.readHead()
	for i := 0; i < len(e.path) && err == nil; i++ {
		m, err = m.enter(e.path[i])
	}
	return m, err
}

// readHead reads the class, the shape and the name.
func (m *matrix) readHead() error {
	flags, err := m.field()
	if err != nil {
		return err
	}
	if len(flags) < 4 {
		return errors.New("the file is damaged: the array has no class")
	}
	m.flags, m.shape = m.order.Uint32(flags), nil
	if m.class() != mxOpaque {
		sizes, err := m.field()
		if err != nil {
			return err
		}
		for ; len(sizes) >= 4; sizes = sizes[4:] {
			m.shape = append(m.shape, int(int32(m.order.Uint32(sizes))))
		}
	}
	name, err := m.field()
	m.name = string(name)
	return err
}

func (m *matrix) class() uint32 { return m.flags & 0xff }

func (m *matrix) refusal() error {
	switch class := m.class(); {
	case class == mxCell:
		return errCell
	case m.hasFields():
		return errStruct
	case class == mxChar:
		return raw.ErrText
	case class < mxSparse || class > mxUint64:
		return errObject
	case m.flags&complexFlag != 0:
		return raw.ErrComplex
	}
	return raw.CheckShape(m.shape)
}

// tag reads the type and the length of the next part, whose bytes the caller must then read.
func (m *matrix) tag() (kind uint32, size int64, err error) {
	if err := m.stream.Skip(m.padding); err != nil {
		return 0, 0, err
	}
	word, err := m.stream.Bytes(4)
	if err != nil {
		return 0, 0, err
	}
	if kind = m.order.Uint32(word); kind>>16 != 0 { // the small form, with up to four bytes inside the tag
		size = int64(kind >> 16)
		m.padding = 4 - size
		return kind & 0xffff, size, nil
	}
	if word, err = m.stream.Bytes(4); err != nil {
		return 0, 0, err
	}
	size = int64(m.order.Uint32(word))
	m.padding = -size & 7
	return kind, size, nil
}

// field reads one of the short parts that describe an array.
func (m *matrix) field() ([]byte, error) {
	_, size, err := m.tag()
	if err != nil {
		return nil, err
	}
	if size > 4096 {
		return nil, fmt.Errorf("the file is damaged: it claims %d bytes for a name or a shape", size)
	}
	return m.stream.Bytes(size)
}

// numbers reads the tag of a part that holds numbers. MATLAB stores them in the narrowest type that fits.
func (m *matrix) numbers() (t raw.Type, count int, err error) {
	kind, size, err := m.tag()
	if err != nil {
		return t, 0, err
	}
	t, ok := numberTypes[kind]
	if !ok {
		return t, 0, fmt.Errorf("the file is damaged: %d is not a type of number", kind)
	}
	return t.In(m.order), int(size) / t.Size, nil
}

func (e element) load(notes *raw.Notes) (dense *tensor.Dense, entries *tensor.Sampled, err error) {
	m, err := e.open()
	if err != nil {
		return nil, nil, err
	}
	if m.class() == mxSparse {
		dense, entries, err = m.sparse(notes)
	} else {
		dense, err = m.dense(notes)
	}
	if err == nil {
		err = m.stream.Finish()
	}
	return dense, entries, err
}

func (m *matrix) dense(notes *raw.Notes) (*tensor.Dense, error) {
	t, count, err := m.numbers()
	if err != nil {
		return nil, err
	}
	if float64(count) != tensor.Entries(m.shape) {
		return nil, fmt.Errorf("%w or damaged: it claims shape %s, but holds %d numbers", raw.ErrShort, label.Shape(m.shape), count)
	}
	return raw.Layout{Type: t, Shape: m.shape, Modes: raw.ColumnMajor(len(m.shape))}.Read(m.stream, notes)
}

func (m *matrix) sparse(notes *raw.Notes) (*tensor.Dense, *tensor.Sampled, error) {
	var parts [3][]float64 // rows, column starts, values
	for i := range parts {
		t, count, err := m.numbers()
		if err != nil {
			return nil, nil, err
		}
		// MATLAB tags the bytes of a logical matrix as doubles.
		if i == 2 && m.flags&logicalFlag != 0 && len(parts[1]) > 0 && float64(count) < parts[1][len(parts[1])-1] {
			t, count = raw.Type{Kind: raw.Bool, Size: 1}, int(parts[1][len(parts[1])-1])
		}
		if count > 0 {
			part, err := raw.Layout{Type: t, Shape: []int{count}}.Read(m.stream, notes)
			if err != nil {
				return nil, nil, err
			}
			parts[i] = part.Data
		}
	}
	return fromColumns(m.shape, parts[0], parts[1], parts[2], notes)
}
