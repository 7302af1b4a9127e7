package tensor

import (
	"errors"
	"fmt"
	"iter"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/lacuna-tc/lacuna/internal/numeric/linalg"
)

// CP is a sum of terms of rank 1: the entry at (i₁, …, i_d) is Σ_j Weights[j]·Π_k Factors[k][i_k, j].
// Each factor is size × rank.
type CP struct {
	Weights []float64
	Factors []*mat.Dense
}

// RandomCP returns a sum of this many terms, with weights of 1 and factors that are filled by draw.
func RandomCP(shape []int, terms int, draw func() float64) *CP {
	return &CP{
		Weights: slices.Repeat([]float64{1}, terms),
		Factors: randomFactors(shape, slices.Repeat([]int{terms}, len(shape)), draw),
	}
}

// Family returns CPFamily.
func (c *CP) Family() Family { return CPFamily{} }

// Dims returns the shape.
func (c *CP) Dims() []int { return factorSizes(c.Factors) }

// Rank returns one number: that of the terms.
func (c *CP) Rank() []int { return []int{len(c.Weights)} }

// Gather sets dst[s] to the entry at the s-th of the indices.
func (c *CP) Gather(dst []float64, at Indices) { NewProbe(at, 1).Gather(dst, c) }

// Clone returns a *CP that shares no storage.
func (c *CP) Clone() Model {
	return &CP{Weights: slices.Clone(c.Weights), Factors: cloneFactors(c.Factors)}
}

// Arrays returns the weights, then the factors.
func (c *CP) Arrays() []*Dense {
	return append([]*Dense{{Shape: c.Rank(), Data: c.Weights}}, factorArrays(c.Factors)...)
}

// MixSlices implements Multilinear.
func (c *CP) MixSlices(mode, i int, from []int, weights []float64) {
	mixSlices(c, mode, i, from, weights)
}

func (c *CP) carriers(mode int) iter.Seq[linalg.Mat] { return only(linalg.Of(c.Factors[mode])) }

// Scale multiplies every entry, through the weights.
func (c *CP) Scale(by float64) { floats.Scale(by, c.Weights) }

// Normalize gives each column of each factor a mean square of 1, unless it is zero, and moves its size to the weight.
func (c *CP) Normalize() (rms float64) {
	terms := len(c.Weights)
	// overlap[i, j] becomes the mean over all entries of the product of terms i and j, without their weights.
	overlap := linalg.View(terms, terms, slices.Repeat([]float64{1}, terms*terms))
	for _, factor := range c.Factors {
		m := linalg.Of(factor)
		gram := linalg.ProductTN(m, m)
		floats.Scale(1/float64(m.Rows), gram.Data)
		inverse := make([]float64, terms)
		for j := range terms {
			size := math.Sqrt(gram.At(j, j))
			c.Weights[j] *= size
			if size > 0 {
				inverse[j] = 1 / size
			}
		}
		m.ScaleColumns(inverse)
		gram.ScaleColumns(inverse)
		for j := range terms {
			floats.Scale(inverse[j], gram.Row(j))
		}
		floats.Mul(overlap.Data, gram.Data)
	}
	meanSquare := 0.0
	for j, weight := range c.Weights {
		meanSquare += weight * linalg.Dot(overlap.Row(j), c.Weights)
	}
	return math.Sqrt(max(meanSquare, 0))
}

// SingularValues implements Multilinear. The unfolding is A·diag(w)·Kᵀ, where A is the mode's factor and K the
// Khatri–Rao product of the others. Only the R of K = Q·R matters, and that can be found a factor at a time.
func (c *CP) SingularValues(mode int) ([]float64, error) {
	terms := len(c.Weights)
	r := linalg.View(1, terms, c.Weights)
	for k, factor := range c.Factors {
		if k == mode {
			continue
		}
		own := linalg.QR(linalg.Of(factor).Clone())
		product := linalg.New(r.Rows*own.Rows, terms)
		for row := range product.Rows {
			floats.MulTo(product.Row(row), r.Row(row/own.Rows), own.Row(row%own.Rows))
		}
		r = linalg.QR(product)
	}
	_, values, _, err := linalg.SVD(linalg.ProductNT(linalg.Of(c.Factors[mode]), r))
	return values, err
}

func (c *CP) full() *Dense {
	full, last := NewDense(c.Dims()...), len(c.Factors)-1
	// Each slice of the modes from this one on is a CP tensor with the same factors, and weights of its own.
	var form func(dst []float64, mode int, weights []float64)
	form = func(dst []float64, mode int, weights []float64) {
		factor := linalg.Of(c.Factors[mode])
		if mode == last {
			linalg.MulNT(linalg.View(1, factor.Rows, dst), linalg.View(1, factor.Cols, weights), factor)
			return
		}
		inner, size := make([]float64, len(weights)), len(dst)/factor.Rows
		for i := range factor.Rows {
			form(dst[i*size:][:size], mode+1, floats.MulTo(inner, weights, factor.Row(i)))
		}
	}
	form(full.Data, 0, c.Weights)
	return full
}

// Check reports factors that do not fit the weights, and numbers that are not finite.
func (c *CP) Check() error {
	if len(c.Weights) == 0 || len(c.Factors) == 0 {
		return errors.New("a CP model needs a weight for each term, and a factor for each mode")
	}
	if !linalg.Finite(c.Weights) {
		return errors.New("the weights hold NaN or an infinity")
	}
	for mode, factor := range c.Factors {
		if err := checkFactor(factor, mode, len(c.Weights), fmt.Sprintf("there are %d weights", len(c.Weights))); err != nil {
			return err
		}
	}
	return nil
}
