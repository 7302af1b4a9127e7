package raw

import (
	"encoding/binary"
	"math"
	"slices"
)

// Kind is a family of number types. Its values are NumPy's letters.
type Kind byte

// The kinds. Extended is the 80-bit number of x86, padded to 12 or 16 bytes; a Float of 16 bytes is IEEE's.
const (
	Bool     Kind = 'b'
	Int      Kind = 'i'
	Uint     Kind = 'u'
	Float    Kind = 'f'
	Extended Kind = 'g'
)

// Type is how one number is stored.
type Type struct {
	Kind  Kind
	Size  int
	Order binary.ByteOrder
}

// The types of floats that outputs have, without a byte order.
var (
	Float32 = Type{Kind: Float, Size: 4}
	Float64 = Type{Kind: Float, Size: 8}
)

// In returns the same type in the given byte order.
func (t Type) In(order binary.ByteOrder) Type {
	t.Order = order
	return t
}

// Valid says whether Decode knows the type.
func (t Type) Valid() bool {
	switch t.Kind {
	case Bool:
		return t.Size == 1
	case Int, Uint:
		return t.Size == 1 || t.Size == 2 || t.Size == 4 || t.Size == 8
	case Float:
		return t.Size == 2 || t.Size == 4 || t.Size == 8 || t.Size == 16
	}
	return t.Kind == Extended && (t.Size == 12 || t.Size == 16)
}

// Bits returns the number of up to 8 bytes with which src starts, as an unsigned integer.
func (t Type) Bits(src []byte) uint64 {
	switch t.Size {
	case 1:
		return uint64(src[0])
	case 2:
		return uint64(t.Order.Uint16(src))
	case 4:
		return uint64(t.Order.Uint32(src))
	}
	return t.Order.Uint64(src)
}

// Decode fills dst with the numbers in src, and says whether float64 held them all exactly.
func (t Type) Decode(dst []float64, src []byte) (exact bool) {
	exact = true
	for i := range dst {
		if t.Size > 8 {
			var fits bool
			dst[i], fits = t.long(src[i*t.Size:][:t.Size])
			exact = exact && fits
			continue
		}
		bits := t.Bits(src[i*t.Size:])
		switch {
		case t.Kind == Float && t.Size == 8:
			dst[i] = math.Float64frombits(bits)
		case t.Kind == Float && t.Size == 4:
			dst[i] = float64(math.Float32frombits(uint32(bits)))
		case t.Kind == Float:
			dst[i] = half(bits)
		case t.Kind == Int:
			unused := 64 - 8*t.Size
			v := int64(bits<<unused) >> unused
			dst[i] = float64(v)
			exact = exact && dst[i] < 1<<63 && int64(dst[i]) == v
		case t.Kind == Uint:
			dst[i] = float64(bits)
			exact = exact && dst[i] < 1<<64 && uint64(dst[i]) == bits
		default:
			dst[i] = float64(min(bits, 1))
		}
	}
	return exact
}

func half(bits uint64) float64 {
	exponent, fraction := int(bits>>10&31), float64(bits&1023)
	v := math.Ldexp(1024+fraction, exponent-25)
	switch {
	case exponent == 0:
		v = math.Ldexp(fraction, -24)
	case exponent == 31 && fraction == 0:
		v = math.Inf(1)
	case exponent == 31:
		return math.NaN()
	}
	return math.Copysign(v, 0.5-float64(bits>>15))
}

// long decodes an extended or quadruple number. Both have a sign and 15 bits of exponent.
func (t Type) long(src []byte) (v float64, exact bool) {
	var little [16]byte
	for i, b := range src {
		if t.Order == binary.BigEndian {
			i = len(src) - 1 - i
		}
		little[i] = b
	}
	low, high := binary.LittleEndian.Uint64(little[:]), binary.LittleEndian.Uint64(little[8:])
	top, digits := uint16(high), low
	if t.Kind == Float {
		top = uint16(high >> 48)
		digits = min(uint64(top&0x7fff), 1)<<63 | high<<16>>1 | low>>49 | min(low<<15, 1)
	}
	exponent := int(top & 0x7fff)
	v = math.Ldexp(float64(digits), exponent-16383-63)
	if exponent == 0x7fff && digits<<1 != 0 {
		return math.NaN(), true
	}
	return math.Copysign(v, 0.5-float64(top>>15)), digits&0x7ff == 0
}

// Unshuffle undoes the sorting of numbers of this size into all their first bytes, all their second bytes, and so on.
func Unshuffle(data []byte, size int) []byte {
	out, count := slices.Clone(data), len(data)/size
	for b := range size {
		for i, v := range data[b*count:][:count] {
			out[i*size+b] = v
		}
	}
	return out
}
