// Package online tracks a CP model of a third-order tensor, one frontal slice at a time: slice k is U·diag(c_k)·Vᵀ.
// An iteration is one pass over the slices, in order. The model that it yields has every c_k refitted to the last U
// and V, and is a *tensor.Tucker with a diagonal core. The start is always standard normal, as the authors' is.
package online

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/lacuna-tc/lacuna/internal/numeric/linalg"
	"github.com/lacuna-tc/lacuna/internal/numeric/random"
	"github.com/lacuna-tc/lacuna/solvers"
	"github.com/lacuna-tc/lacuna/solvers/internal/group"
	"github.com/lacuna-tc/lacuna/solvers/internal/option"
	"github.com/lacuna-tc/lacuna/tensor"
)

// CP holds the options that the methods share.
type CP struct {
	// Components is the CP rank (default: the largest number in rank).
	Components int `yaml:"components"`
	// Unit is what the data is divided by before the other options apply; 1 gives them in the data's units (default:
	// the root mean square of the samples).
	Unit float64 `yaml:"unit"`
}

func (o CP) validate() error {
	if o.Components < 0 {
		return fmt.Errorf("components is %d, but must be at least 1", o.Components)
	}
	return option.Positive("unit", o.Unit)
}

func (o CP) components(rank []int) int {
	if o.Components > 0 || len(rank) == 0 {
		return o.Components
	}
	return slices.Max(rank)
}

// Needs implements solvers.Demander.
func (o CP) Needs(size solvers.Size) solvers.Needs {
	r, rows := float64(o.components(size.Rank)), 0.0
	for _, n := range size.Shape {
		rows += float64(n)
	}
	return solvers.Needs{Rank: o.Components == 0, Family: tensor.CPFamily{}, Order: 3, Bytes: 8 * (2*r*r*r + rows*r*(r+3) + float64(size.Samples)*(r+2))}
}

// tracker is a CP model of the data divided by unit.
type tracker struct {
	samples *tensor.Sampled
	slices  group.Slices
	unit    float64
	// ridge is that of the fit of c.
	ridge   float64
	factors [2]linalg.Mat // U and V
	c       linalg.Mat

	// For the slice in hand, design has U[i,:] ∘ V[j,:] as a row for each sample, and miss the value less the model's.
	design, miss []float64
	normal       linalg.Mat
}

func (o CP) tracker(p solvers.Problem) *tracker {
	r, shape, rng := o.components(p.Rank), p.Shape(), random.Stream(p.Seed, "start")
	t := &tracker{samples: p.Samples, slices: group.By(p.Samples, 2), unit: cmp.Or(o.Unit, p.Unit()), c: linalg.New(shape[2], r), normal: linalg.New(r, r)}
	for side := range t.factors {
		t.factors[side] = linalg.New(shape[side], r)
		for at := range t.factors[side].Data {
			t.factors[side].Data[at] = rng.NormFloat64()
		}
	}
	most := 0
	for k := range shape[2] {
		most = max(most, len(t.slices.Of(k)))
	}
	t.design, t.miss = make([]float64, most*r), make([]float64, most)
	return t
}

// row returns sample s's row of m, which has one for each index of the mode.
func (t *tracker) row(m linalg.Mat, mode int, s int32) []float64 {
	return m.Row(int(t.samples.Index[mode][s]))
}

// fit solves for c_k, and returns what the slice's samples exceed the model by.
func (t *tracker) fit(k int) []float64 {
	members, c := t.slices.Of(k), t.c.Row(k)
	if len(members) == 0 {
		return nil
	}
	design, miss := linalg.View(len(members), len(c), t.design), linalg.View(1, len(members), t.miss)
	for at, s := range members {
		multiply(design.Row(at), t.row(t.factors[0], 0, s), t.row(t.factors[1], 1, s))
		miss.Data[at] = t.samples.Values[s] / t.unit
	}
	linalg.MulTN(t.normal, design, design)
	addToDiagonal(t.normal, t.ridge)
	if linalg.Cholesky(t.normal) { // Otherwise the old c stays: only overflow, or rounding beside a tiny ridge, does that.
		linalg.Mul(linalg.View(1, len(c), c), miss, design)
		linalg.CholeskySolve(t.normal, c)
	}
	for at := range members {
		miss.Data[at] -= linalg.Dot(design.Row(at), c)
	}
	return miss.Data
}

// run yields the model after each pass. In a pass, update moves U and V for each slice that has samples.
func (t *tracker) run(ctx context.Context, p solvers.Problem, yield func(solvers.Iterate) bool, update func(k int)) error {
	r, norm := t.c.Cols, p.Norm()
	model := &tensor.Tucker{Core: tensor.NewDense(r, r, r)}
	for c := range r {
		model.Core.Set(t.unit, c, c, c)
	}
	details := solvers.Details{Start: solvers.Gaussian}
	for {
		squares := 0.0
		for k := range t.slices.Len() {
			miss := t.fit(k)
			squares += linalg.Dot(miss, miss)
		}
		model.Factors = append(model.Factors[:0], t.factors[0].Clone().Dense(), t.factors[1].Clone().Dense(), t.c.Clone().Dense())
		if !yield(solvers.Iterate{Model: model, Residual: math.Sqrt(squares) * t.unit / norm, Details: details}) || ctx.Err() != nil {
			return ctx.Err()
		}
		for k := range t.slices.Len() {
			if ctx.Err() != nil {
				// A pass may take minutes, so what it has learnt so far is worth a last iterate.
				details.Notes = []string{fmt.Sprintf("the last pass ended after %d of %d slices", k, t.slices.Len())}
				break
			}
			if len(t.slices.Of(k)) > 0 {
				update(k)
			}
		}
	}
}

// multiply sets dst = x ∘ y.
func multiply(dst, x, y []float64) {
	for i := range dst {
		dst[i] = x[i] * y[i]
	}
}

func addToDiagonal(m linalg.Mat, value float64) {
	for i := range m.Rows {
		m.Data[i*m.Stride+i] += value
	}
}
