package online

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/lacuna-tc/lacuna/internal/numeric/linalg"
	"github.com/lacuna-tc/lacuna/solvers"
	"github.com/lacuna-tc/lacuna/solvers/internal/option"
)

// OLSTEC is Kasai's method: recursive least squares for each row of U and V, with old slices fading away.
//
// Source: H. Kasai, "Online low-rank tensor subspace tracking from incomplete data by CP decomposition using recursive
// least squares", ICASSP (2016).
type OLSTEC struct {
	CP `yaml:",inline"`
	// Forgetting is the factor λ on the past at each slice, which is also the ridge on c (default: the author's 0.7, or
	// more where slices are sparse).
	Forgetting float64 `yaml:"forgetting"`
	// Mu is the ridge μ on U and V; 0 for none (default 0.1).
	Mu float64 `yaml:"mu"`
}

// Validate implements solvers.Validator.
func (o OLSTEC) Validate() error {
	if !(o.Forgetting >= 0 && o.Forgetting <= 1) {
		return fmt.Errorf("forgetting is %v, but must lie between 0 and 1", o.Forgetting)
	}
	if o.Forgetting == 1 && o.Mu != 0 {
		return errors.New("mu has no effect with forgetting: 1, since it only renews the ridge that is forgotten: leave it out")
	}
	return errors.Join(o.validate(), option.NotNegative("mu", o.Mu))
}

// SetZero implements solvers.Zeroer. Mu takes solvers.Zero.
func (o *OLSTEC) SetZero(field any) bool { return option.SetZero(field, &o.Mu) }

// Iterate implements solvers.Solver.
func (o OLSTEC) Iterate(ctx context.Context, p solvers.Problem, yield func(solvers.Iterate) bool) error {
	t, shape := o.tracker(p), p.Shape()
	r := t.c.Cols
	// By default a row remembers at least this many samples for each of its unknowns.
	const remembered = 20
	perRow := float64(p.Samples.Len()) / float64(shape[2]) / float64(max(shape[0], shape[1]))
	t.ridge = cmp.Or(o.Forgetting, max(0.7, 1-perRow/(remembered*float64(r))))
	var sides [2]*recursion
	for side := range sides {
		sides[side] = &recursion{
			tracker: t, side: side, forgetting: t.ridge, renewal: option.Or(o.Mu, 0.1) * (1 - t.ridge),
			memories: linalg.New(shape[side], r*r), right: linalg.New(shape[side], r), h: make([]float64, r),
		}
		for i := range shape[side] {
			addToDiagonal(sides[side].memory(i), 0.01)
		}
	}
	return t.run(ctx, p, yield, func(k int) {
		t.fit(k)
		sides[0].update(k)
		sides[1].update(k)
	})
}

// recursion is the recursive least squares of U (side 0) or V (side 1).
type recursion struct {
	*tracker
	side                int
	forgetting, renewal float64 // λ and μ(1 − λ)
	memories, right     linalg.Mat
	h                   []float64
}

// memory returns row i's matrix K, of which the lower triangle is kept.
func (r *recursion) memory(i int) linalg.Mat {
	return linalg.View(len(r.h), len(r.h), r.memories.Row(i))
}

func (r *recursion) update(k int) {
	factor, other := r.factors[r.side], r.factors[1-r.side]
	linalg.Scale(r.memories.Data, r.forgetting, r.memories.Data)
	linalg.Scale(r.right.Data, -r.renewal, factor.Data)
	for _, s := range r.slices.Of(k) {
		i := int(r.samples.Index[r.side][s])
		multiply(r.h, r.c.Row(k), r.row(other, 1-r.side, s))
		linalg.Axpy(r.right.Row(i), r.samples.Values[s]/r.unit-linalg.Dot(r.h, factor.Row(i)), r.h)
		memory := r.memories.Row(i)
		for a, left := range r.h {
			for b, right := range r.h[:a+1] {
				memory[a*len(r.h)+b] += left * right
			}
		}
	}
	for i := range factor.Rows {
		addToDiagonal(r.memory(i), r.renewal)
		r.normal.Copy(r.memory(i))
		if linalg.Cholesky(r.normal) {
			linalg.CholeskySolve(r.normal, r.right.Row(i))
			linalg.Axpy(factor.Row(i), 1, r.right.Row(i))
		}
	}
}
