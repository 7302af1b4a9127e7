package raw

import (
	"encoding/binary"
	"io"
	"math"
	"slices"

	"github.com/lacuna-tc/lacuna/tensor"
)

// Floating returns float32 if that holds every number of the type, and otherwise float64.
func (t Type) Floating() Type {
	if t.Size <= 2 || t.Kind == Float && t.Size == 4 {
		return Float32.In(t.Order)
	}
	return Float64.In(t.Order)
}

// FloatingFor is Floating, unless one of the values is too large for that.
func (t Type) FloatingFor(values []float64) Type {
	if slices.ContainsFunc(values, OverflowsFloat32) {
		return Float64.In(t.Order)
	}
	return t.Floating()
}

// OverflowsFloat32 says whether a finite value would become infinite.
func OverflowsFloat32(v float64) bool { return math.Abs(v) > math.MaxFloat32 && !math.IsInf(v, 0) }

// limits returns the least and the greatest float64 that an integer type holds.
func (t Type) limits() (least, greatest float64) {
	beyond := math.Ldexp(1, 8*t.Size)
	if t.Kind == Int {
		beyond /= 2
		least = -beyond
	}
	return least, math.Floor(math.Nextafter(beyond, 0))
}

// Holds says whether the type has v, or for floats a number next to it.
func (t Type) Holds(v float64) bool {
	if t.Kind == Float {
		return t.Size > 4 || !OverflowsFloat32(v)
	}
	least, greatest := t.limits()
	return v == math.Trunc(v) && least <= v && v <= greatest
}

// AppendBits is the inverse of Bits.
func (t Type) AppendBits(to []byte, bits uint64) []byte {
	to = binary.LittleEndian.AppendUint64(to, bits)[:len(to)+t.Size]
	if t.Order == binary.BigEndian {
		slices.Reverse(to[len(to)-t.Size:])
	}
	return to
}

// Append encodes values as float32, float64 or integers. For integers they are rounded and clipped.
func (t Type) Append(to []byte, values ...float64) []byte {
	least, greatest := t.limits()
	for _, v := range values {
		var bits uint64
		switch {
		case t.Kind == Float && t.Size == 8:
			bits = math.Float64bits(v)
		case t.Kind == Float:
			bits = uint64(math.Float32bits(float32(v)))
		case t.Kind == Int:
			bits = uint64(int64(min(max(math.Round(v), least), greatest)))
		default:
			bits = uint64(min(max(math.Round(v), least), greatest))
		}
		to = t.AppendBits(to, bits)
	}
	return to
}

// Write writes every entry in the layout's type and order of modes. The shape is the array's own.
func (l Layout) Write(w io.Writer, dense *tensor.Dense) error {
	return l.WriteMarked(w, dense, math.NaN())
}

// WriteMarked is Write with a marker in place of NaN.
func (l Layout) WriteMarked(w io.Writer, dense *tensor.Dense, marker float64) error {
	_, err := io.Copy(w, l.Encoded(dense, marker))
	return err
}

// Encoded returns the bytes that WriteMarked writes. They are made as they are read, so the array is never copied.
func (l Layout) Encoded(dense *tensor.Dense, marker float64) *Stream {
	walk, marked := NewWalk(dense.Shape, l.Modes), !math.IsNaN(marker)
	values, left := make([]float64, min(block, len(dense.Data))), len(dense.Data)
	var encoded []byte
	return Generated(int64(len(dense.Data))*int64(l.Type.Size), func() ([]byte, error) {
		values = values[:min(left, block)]
		left -= len(values)
		for i := range values {
			values[i] = dense.Data[walk.Next()]
			if marked && math.IsNaN(values[i]) {
				values[i] = marker
			}
		}
		encoded = l.Type.Append(encoded[:0], values...)
		return encoded, nil
	})
}
