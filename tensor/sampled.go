package tensor

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/lacuna-tc/lacuna/internal/numeric/linalg"
	"github.com/lacuna-tc/lacuna/internal/numeric/position"
)

// Indices is a list of positions, stored by mode: position s is (x[0][s], x[1][s], …).
type Indices [][]int32

// NewIndices returns room for count positions in a tensor of the given order.
func NewIndices(order, count int) Indices {
	x := make(Indices, order)
	for mode := range x {
		x[mode] = make([]int32, count)
	}
	return x
}

// Len returns the number of positions.
func (x Indices) Len() int {
	if len(x) == 0 {
		return 0
	}
	return len(x[0])
}

// At returns position s.
func (x Indices) At(s int) []int {
	index := make([]int, len(x))
	for mode := range x {
		index[mode] = int(x[mode][s])
	}
	return index
}

// Offset returns where position s lies in the Data of a Dense of this shape. It panics if that is outside the shape.
func (x Indices) Offset(s int, shape []int) int {
	offset := 0
	for mode, n := range shape {
		i := int(x[mode][s])
		if uint(i) >= uint(n) {
			panic("tensor: index out of range")
		}
		offset = offset*n + i
	}
	return offset
}

// Check reports positions that do not have a number for each mode, or that lie outside the shape.
func (x Indices) Check(shape []int) error {
	if len(x) != len(shape) {
		return fmt.Errorf("the shape has %d modes, but the indices have %d", len(shape), len(x))
	}
	for mode, column := range x {
		if len(column) != x.Len() {
			return fmt.Errorf("there are %d indices in mode 1, but %d in mode %d", x.Len(), len(column), mode+1)
		}
		size := uint(max(shape[mode], 0))
		for _, i := range column {
			if uint(i) >= size {
				return fmt.Errorf("index %d lies outside mode %d, which has size %d", i, mode+1, shape[mode])
			}
		}
	}
	return nil
}

// mustFit panics unless the positions lie within the shape, and dst has room for their values.
func (x Indices) mustFit(dst []float64, shape []int) {
	if x.Len() == 0 {
		return
	}
	if err := x.Check(shape); err != nil {
		panic("tensor: " + err.Error())
	}
	if len(dst) < x.Len() {
		panic(fmt.Sprintf("tensor: there are %d indices, but room for %d values", x.Len(), len(dst)))
	}
}

// Sampled is the known entries of a tensor. They may come in any order, but no position may come twice.
type Sampled struct {
	Shape  []int
	Index  Indices
	Values []float64
}

// Len returns the number of known entries.
func (t *Sampled) Len() int { return len(t.Values) }

// Add appends a known entry. Check reports one that lies outside the shape.
func (t *Sampled) Add(value float64, index ...int) {
	if len(index) != len(t.Shape) {
		panic("tensor: an index needs one number for each mode")
	}
	if t.Index == nil {
		t.Index = make(Indices, len(t.Shape))
	}
	for mode, i := range index {
		t.Index[mode] = append(t.Index[mode], int32(max(-1, min(i, math.MaxInt32))))
	}
	t.Values = append(t.Values, value)
}

// Select returns a copy of the entries s for which keep(s) holds, in their order. It calls keep twice for each.
func (t *Sampled) Select(keep func(s int) bool) *Sampled {
	count := 0
	for s := range t.Values {
		if keep(s) {
			count++
		}
	}
	kept := &Sampled{Shape: slices.Clone(t.Shape), Index: NewIndices(len(t.Shape), count), Values: make([]float64, 0, count)}
	for s, v := range t.Values {
		if keep(s) {
			for mode := range t.Index {
				kept.Index[mode][len(kept.Values)] = t.Index[mode][s]
			}
			kept.Values = append(kept.Values, v)
		}
	}
	return kept
}

// Check reports an order below 2, the lack of any entry, an index outside the shape, a position that comes twice,
// or a value that is not finite.
func (t *Sampled) Check() error {
	switch {
	case len(t.Shape) < 2:
		return fmt.Errorf("a tensor needs at least 2 modes, and this has %d", len(t.Shape))
	case t.Len() == 0:
		return errors.New("no entry is observed")
	case t.Len() > math.MaxInt32:
		return fmt.Errorf("%d entries are observed, and the limit is %d", t.Len(), math.MaxInt32)
	case slices.Max(t.Shape) > math.MaxInt32:
		return fmt.Errorf("a mode has size %d, and the limit is %d", slices.Max(t.Shape), math.MaxInt32)
	case len(t.Index) != len(t.Shape):
		return fmt.Errorf("the shape has %d modes, but the indices have %d", len(t.Shape), len(t.Index))
	}
	for mode, column := range t.Index {
		if len(column) != t.Len() {
			return fmt.Errorf("there are %d values, but %d indices in mode %d", t.Len(), len(column), mode+1)
		}
	}
	if err := t.Index.Check(t.Shape); err != nil {
		return err
	}
	if s := position.Repeated(t.Index); s >= 0 {
		return fmt.Errorf("the entry at %v (counting from 0) is given twice: keep one of its values, or their mean", t.Index.At(s))
	}
	if linalg.Finite(t.Values) {
		return nil
	}
	s := slices.IndexFunc(t.Values, func(v float64) bool { return v-v != 0 })
	return fmt.Errorf("the entry at %v (counting from 0) is %v: mark it as missing, or give it a finite value", t.Index.At(s), t.Values[s])
}
