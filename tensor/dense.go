// Package tensor holds dense and sampled tensors of any order, and three families of low-rank models: Tucker, tensor
// train and CP. Indices and modes count from 0.
package tensor

import (
	"fmt"
	"iter"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/lacuna-tc/lacuna/internal/numeric/linalg"
)

// Model is a tensor that can give any of its entries: a *Dense, a Factored, or a type of your own.
type Model interface {
	// Dims returns the size of each mode. The caller must not change it.
	Dims() []int
	// Gather sets dst[s] to the entry at the s-th of the indices. It panics if one lies outside the shape.
	Gather(dst []float64, at Indices)
	// Clone returns a copy that shares no storage.
	Clone() Model
}

// Dense is a tensor with every entry stored, the last index running fastest, as in NumPy.
type Dense struct {
	Shape []int
	Data  []float64
}

// NewDense returns a tensor of zeros.
func NewDense(shape ...int) *Dense {
	if Entries(shape) > math.MaxInt/8 {
		panic(fmt.Sprintf("tensor: %.3g entries cannot be held in memory", Entries(shape)))
	}
	return &Dense{Shape: slices.Clone(shape), Data: linalg.New(1, int(Entries(shape))).Data}
}

// Entries returns the number of entries of a tensor of this shape, as a float since it may pass 2⁶³.
func Entries(shape []int) float64 {
	count := 1.0
	for _, n := range shape {
		count *= float64(n)
	}
	return count
}

// Full returns every entry of m in new storage. The caller sees to it that they fit in memory.
func Full(m Model) *Dense {
	if own, ok := m.(Multilinear); ok {
		return own.full()
	}
	full := NewDense(m.Dims()...)
	m.Gather(full.Data, full.Observed().Index)
	return full
}

// Dims returns the shape.
func (d *Dense) Dims() []int { return d.Shape }

// At returns one entry.
func (d *Dense) At(index ...int) float64 { return d.Data[d.offset(index)] }

// Set changes one entry.
func (d *Dense) Set(value float64, index ...int) { d.Data[d.offset(index)] = value }

func (d *Dense) offset(index []int) int {
	if len(index) != len(d.Shape) {
		panic("tensor: an index needs one number for each mode")
	}
	offset := 0
	for mode, i := range index {
		if i < 0 || i >= d.Shape[mode] {
			panic("tensor: index out of range")
		}
		offset = offset*d.Shape[mode] + i
	}
	return offset
}

// Gather sets dst[s] to the entry at the s-th of the indices.
func (d *Dense) Gather(dst []float64, at Indices) {
	at.mustFit(dst, d.Shape)
	for s := range at.Len() {
		dst[s] = d.Data[at.Offset(s, d.Shape)]
	}
}

// Clone returns a *Dense that shares no storage.
func (d *Dense) Clone() Model { return d.clone() }

func (d *Dense) clone() *Dense {
	c := NewDense(d.Shape...)
	copy(c.Data, d.Data)
	return c
}

func (d *Dense) full() *Dense { return d.clone() }

// MixSlices implements Multilinear.
func (d *Dense) MixSlices(mode, i int, from []int, weights []float64) {
	mixSlices(d, mode, i, from, weights)
}

func (d *Dense) carriers(mode int) iter.Seq[linalg.Mat] {
	return func(yield func(linalg.Mat) bool) {
		before, after := linalg.Around(d.Shape, mode)
		n := d.Shape[mode]
		for k := range before {
			if !yield(linalg.View(n, after, d.Data[k*n*after:])) {
				return
			}
		}
	}
}

// Scale multiplies every entry.
func (d *Dense) Scale(by float64) { linalg.Scale(d.Data, by, d.Data) }

// Normalize changes nothing, and returns the root mean square of the entries.
func (d *Dense) Normalize() (rms float64) {
	return linalg.Norm(d.Data) / math.Sqrt(float64(len(d.Data)))
}

// Observed returns the entries that are not NaN, in storage order.
func (d *Dense) Observed() *Sampled {
	count := 0
	for _, v := range d.Data {
		if !math.IsNaN(v) {
			count++
		}
	}
	known := &Sampled{Shape: slices.Clone(d.Shape), Index: NewIndices(len(d.Shape), count), Values: make([]float64, 0, count)}
	index := make([]int32, len(d.Shape))
	for _, v := range d.Data {
		if !math.IsNaN(v) {
			for mode, i := range index {
				known.Index[mode][len(known.Values)] = i
			}
			known.Values = append(known.Values, v)
		}
		for mode := len(index) - 1; mode >= 0; mode-- {
			if index[mode]++; int(index[mode]) < d.Shape[mode] {
				break
			}
			index[mode] = 0
		}
	}
	return known
}

// ModeProduct returns the tensor whose fibres along mode are those of d, multiplied by m.
func (d *Dense) ModeProduct(mode int, m mat.Matrix) *Dense {
	dense, ok := m.(*mat.Dense)
	if !ok {
		dense = mat.DenseCopyOf(m)
	}
	by := linalg.Of(dense)
	if by.Cols != d.Shape[mode] {
		panic("tensor: a mode product needs a column for each index of the mode")
	}
	shape := slices.Clone(d.Shape)
	shape[mode] = by.Rows
	out := NewDense(shape...)
	linalg.ModeProduct(out.Data, d.Data, d.Shape, mode, by)
	return out
}

// SingularValues returns those of the unfolding along mode, largest first.
func (d *Dense) SingularValues(mode int) ([]float64, error) {
	_, values, err := linalg.ThinModeSVD(d.Data, d.Shape, mode)
	return values, err
}
