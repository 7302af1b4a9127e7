package hdf5

import (
	"encoding/binary"
	"errors"
	"fmt"
	"slices"

	"github.com/lacuna-tc/lacuna/internal/files/formats/raw"
)

// The messages of an object header that matter here.
const (
	dataspaceMessage    = 0x01
	datatypeMessage     = 0x03
	fillMessage         = 0x05
	externalMessage     = 0x07
	layoutMessage       = 0x08
	filterMessage       = 0x0b
	attributeMessage    = 0x0c
	continuationMessage = 0x10
	symbolTableMessage  = 0x11
)

// ErrCompound is the cause for an array of records, which is how complex numbers are stored.
var ErrCompound = errors.New("an array of records cannot be read")

// Object is a group or an array.
type Object struct {
	// Attributes has the bytes of each value.
	Attributes map[string][]byte

	file     file
	messages map[int][]byte
}

func (o *Object) message(kind int) *cursor { return &cursor{rest: o.messages[kind]} }

func (f file) object(address uint64) (*Object, error) {
	head, err := f.at(address, 16)
	if err != nil {
		return nil, err
	}
	if version := head.int(1); version == 'O' { // OHDR
		return nil, errLayout
	} else if version != 1 {
		return nil, damaged(fmt.Sprintf("there is no object at address %d", address))
	}
	head.bytes(7)
	o := &Object{Attributes: map[string][]byte{}, file: f, messages: map[int][]byte{}}
	for blocks := [][2]uint64{{address + 16, head.field(4)}}; len(blocks) > 0; blocks = blocks[1:] {
		c, err := f.at(blocks[0][0], blocks[0][1])
		if err != nil {
			return nil, err
		}
		for len(c.rest) >= 8 {
			kind, size, flags := c.int(2), c.int(2), c.int(4)
			body := &cursor{rest: c.bytes(size)}
			const shared = 2
			switch {
			case c.overrun:
				return nil, damaged("a message is longer than its header")
			case flags&shared != 0:
				o.messages[kind] = nil
			case kind == continuationMessage:
				blocks = append(blocks, [2]uint64{body.long(), body.long()})
			case kind == attributeMessage:
				o.attribute(body)
			default:
				o.messages[kind] = body.rest
			}
		}
	}
	return o, nil
}

func (o *Object) attribute(c *cursor) {
	version := c.int(1)
	c.bytes(1)
	sizes := [3]int{c.int(2), c.int(2), c.int(2)} // of the name, the type and the shape
	if version == 3 {
		c.bytes(1)
	}
	var parts [3][]byte
	for i, size := range sizes {
		if parts[i] = c.bytes(size); version == 1 {
			c.bytes(-size & 7)
		}
	}
	kind := &cursor{rest: parts[1]}
	kind.bytes(4)
	o.Attributes[terminated(parts[0])] = c.bytes(kind.int(4))
}

// Text returns an attribute that is a string of fixed length.
func (o *Object) Text(name string) string { return terminated(o.Attributes[name]) }

// Count returns an attribute that is a little-endian whole number, or 0.
func (o *Object) Count(name string) uint64 { return (&cursor{rest: o.Attributes[name]}).long() }

// IsArray tells an array from a group.
func (o *Object) IsArray() bool { return o.messages[dataspaceMessage] != nil }

// Shape returns the sizes of an array with the fastest first, which is MATLAB's order and the reverse of HDF5's.
func (o *Object) Shape() []int {
	c := o.message(dataspaceMessage)
	version, order := c.int(1), c.int(1)
	if c.bytes(2); version == 1 {
		c.bytes(4)
	}
	shape := make([]int, order)
	for mode := range shape {
		shape[mode] = int(min(c.long(), 1<<62))
	}
	slices.Reverse(shape)
	return shape
}

// Type returns that of the numbers of an array.
func (o *Object) Type() (raw.Type, error) {
	const integer, float, compound, enumeration = 0, 1, 6, 8
	c := o.message(datatypeMessage)
	class, flags, size := c.int(1)&15, c.int(3), c.int(4)
	if class == enumeration { // h5py's booleans; the type of the numbers follows
		class, flags, size = c.int(1)&15, c.int(3), c.int(4)
	}
	t := raw.Type{Kind: raw.Uint, Size: size, Order: binary.LittleEndian}
	if flags&1 != 0 {
		t.Order = binary.BigEndian
	}
	if class == float {
		t.Kind = raw.Float
	} else if flags&8 != 0 {
		t.Kind = raw.Int
	}
	if class == compound {
		return t, ErrCompound
	}
	if offset, precision := c.int(2), c.int(2); class != integer && class != float || !t.Valid() || size > 8 || offset != 0 || precision != 8*size {
		return t, errors.New("it does not hold plain numbers")
	}
	return t, nil
}

// fill returns the value of the entries that were never written.
func (o *Object) fill(t raw.Type) float64 {
	c := o.message(fillMessage)
	if version := c.int(1); version < 3 {
		c.bytes(3)
	} else {
		c.bytes(1)
	}
	var v [1]float64
	if c.int(4) == t.Size && len(c.rest) >= t.Size {
		t.Decode(v[:], c.rest)
	}
	return v[0]
}
