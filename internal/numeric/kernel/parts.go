// Package kernel contracts a Tucker tensor with a set of sampled entries.
//
// The samples are sorted into a tree with a level for each mode. A node holds the core, contracted with the factor
// rows on its path, so work is shared by all the samples below it: at order 3 a slice costs r³, a fibre r², and a
// sample r. All the children of one node are a single matrix product.
package kernel

import (
	"gonum.org/v1/gonum/mat"

	"github.com/lacuna-tc/lacuna/internal/numeric/linalg"
	"github.com/lacuna-tc/lacuna/internal/numeric/simd"
)

// Parts is a core and its factors: a Tucker tensor, a direction in which to move one, or a derivative by one.
type Parts struct {
	Core    []float64
	Factors []linalg.Mat
	// Flat is the storage of all of them, if they came from NewParts.
	Flat []float64
}

// NewParts returns zeros in one piece of storage, so that sums of parts are sums of vectors.
func NewParts(shape, rank []int) Parts {
	coreSize, size := 1, 0
	for mode, r := range rank {
		coreSize *= r
		size += shape[mode] * r
	}
	x := Parts{Flat: simd.Aligned(coreSize + size), Factors: make([]linalg.Mat, len(rank))}
	x.Core = x.Flat[:coreSize]
	rest := x.Flat[coreSize:]
	for mode, r := range rank {
		x.Factors[mode], rest = linalg.View(shape[mode], r, rest), rest[shape[mode]*r:]
	}
	return x
}

// View returns parts that share the storage of a Tucker tensor's core and factors.
func View(core []float64, factors []*mat.Dense) Parts {
	x := Parts{Core: core, Factors: make([]linalg.Mat, len(factors))}
	for mode, factor := range factors {
		x.Factors[mode] = linalg.Of(factor)
	}
	return x
}

// Shape returns the factors' heights.
func (x Parts) Shape() []int {
	shape := make([]int, len(x.Factors))
	for mode, factor := range x.Factors {
		shape[mode] = factor.Rows
	}
	return shape
}

// Rank returns the factors' widths.
func (x Parts) Rank() []int {
	rank := make([]int, len(x.Factors))
	for mode, factor := range x.Factors {
		rank[mode] = factor.Cols
	}
	return rank
}

// Copy sets x to src, which has the same shape and rank.
func (x Parts) Copy(src Parts) {
	copy(x.Core, src.Core)
	for mode, factor := range x.Factors {
		factor.Copy(src.Factors[mode])
	}
}

// Clone returns a copy in one piece of storage.
func (x Parts) Clone() Parts {
	c := NewParts(x.Shape(), x.Rank())
	c.Copy(x)
	return c
}
