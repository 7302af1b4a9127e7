package hdf5

import (
	"encoding/binary"
	"errors"

	"github.com/lacuna-tc/lacuna/internal/files/formats/raw"
)

// ErrCompound is the cause for an array of records, which is how complex numbers are stored.
var ErrCompound = errors.New("an array of records or of complex numbers cannot be read: save one field as an array of its own")

// Class is a family of types.
type Class int

// The classes. Those that are not told apart are Other.
const (
	Other Class = iota
	Numbers
	FixedText
	VaryingText
	// ReferenceLists are lists of the addresses of objects, with which an array names its dimensions.
	ReferenceLists
	Records
)

// Datatype is how one element is stored.
type Datatype struct {
	Class Class
	Size  int
	// Number is set for the class Numbers.
	Number raw.Type
}

// Refusal says why the elements are not plain numbers, or is nil if they are.
func (t Datatype) Refusal() error {
	switch t.Class {
	case Numbers:
		return nil
	case Records:
		return ErrCompound
	case FixedText, VaryingText:
		return raw.ErrText
	}
	return errors.New("it does not hold plain numbers")
}

// Type returns that of the elements of an array.
func (o *Object) Type() Datatype { return o.file.datatype(o.messages[datatypeMessage], o.sharesType) }

// datatype reads a message, or that of the named type to which a shared one points.
func (f file) datatype(message []byte, shared bool) Datatype {
	c := &cursor{rest: message}
	if !shared {
		return parseDatatype(c)
	}
	c.bytes(2) // the version, and the kind of place
	named, err := f.object(c.long())
	if err != nil || named.sharesType {
		return Datatype{}
	}
	return parseDatatype(named.message(datatypeMessage))
}

func parseDatatype(c *cursor) Datatype {
	const integer, float, text, record, reference, enumeration, varying, complexNumber = 0, 1, 3, 6, 7, 8, 9, 11
	const varyingSize = 16 // a length, and the address and number of an object in a global heap
	class, flags, size := c.int(1)&15, c.int(3), c.int(4)
	if class == enumeration { // such as h5py's booleans; the type of the numbers follows
		class, flags, size = c.int(1)&15, c.int(3), c.int(4)
	}
	t := Datatype{Size: size}
	switch {
	case class == integer || class == float:
		if number, ok := parseNumber(c, class == float, flags, size); ok {
			t.Class, t.Number = Numbers, number
		}
	case class == text && size > 0:
		t.Class = FixedText
	case class == record || class == complexNumber:
		t.Class = Records
	case class == varying && size == varyingSize && flags&15 == 1:
		t.Class = VaryingText
	case class == varying && size == varyingSize && c.int(1)&15 == reference:
		t.Class = ReferenceLists
	}
	return t
}

// parseNumber accepts integers that use all their bits, and IEEE's floats.
func parseNumber(c *cursor, isFloat bool, flags, size int) (t raw.Type, ok bool) {
	const bigEndian, signed = 1, 8
	t = raw.Type{Kind: raw.Uint, Size: size, Order: binary.LittleEndian}
	if flags&bigEndian != 0 {
		t.Order = binary.BigEndian
	}
	offset, precision := c.int(2), c.int(2)
	ok = size <= 8 && offset == 0 && precision == 8*size
	if isFloat {
		t.Kind = raw.Float
		c.bytes(1) // where the exponent is
		ok = ok && c.int(1) == map[int]int{2: 5, 4: 8, 8: 11}[size]
	} else if flags&signed != 0 {
		t.Kind = raw.Int
	}
	return t, ok && t.Valid()
}
