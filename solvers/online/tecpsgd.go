package online

import (
	"cmp"
	"context"
	"errors"

	"github.com/lacuna-tc/lacuna/internal/numeric/linalg"
	"github.com/lacuna-tc/lacuna/solvers"
	"github.com/lacuna-tc/lacuna/solvers/internal/option"
)

// TeCPSGD is Mardani, Mateos and Giannakis's method: a stochastic gradient step on U and V for each slice.
//
// Source: M. Mardani, G. Mateos and G. Giannakis, "Subspace learning and imputation for streaming big data matrices
// and tensors", IEEE Transactions on Signal Processing 63 (2015).
type TeCPSGD struct {
	CP `yaml:",inline"`
	// Step is the first step η₀; the t-th is η₀/(1 + λη₀t) (default: from the largest slice's sum of squares).
	Step float64 `yaml:"step"`
	// Lambda is the ridge λ on every factor; 0 for none (default 0.001).
	Lambda float64 `yaml:"lambda"`
}

// Validate implements solvers.Validator.
func (o TeCPSGD) Validate() error {
	return errors.Join(o.validate(), option.Positive("step", o.Step), option.NotNegative("lambda", o.Lambda))
}

// SetZero implements solvers.Zeroer. Lambda takes solvers.Zero.
func (o *TeCPSGD) SetZero(field any) bool { return option.SetZero(field, &o.Lambda) }

// Iterate implements solvers.Solver.
func (o TeCPSGD) Iterate(ctx context.Context, p solvers.Problem, yield func(solvers.Iterate) bool) error {
	t := o.tracker(p)
	t.ridge = option.Or(o.Lambda, 1e-3)
	first, seen := cmp.Or(o.Step, stableStep(t)), 0.0
	descents := [2]linalg.Mat{t.factors[0].Clone(), t.factors[1].Clone()}
	return t.run(ctx, p, yield, func(k int) {
		seen++
		miss, c, step := t.fit(k), t.c.Row(k), first/(1+t.ridge*first*seen)
		for side, descent := range descents {
			clear(descent.Data)
			for at, s := range t.slices.Of(k) {
				linalg.Axpy(t.row(descent, side, s), miss[at], t.row(t.factors[1-side], 1-side, s))
			}
			descent.ScaleColumns(c)
		}
		for side, factor := range t.factors {
			linalg.Combine(factor.Data, 1-t.ridge*step, factor.Data, step, descents[side].Data)
		}
	})
}

// stableStep is 2 over the greatest curvature along a row of U or V, which for factors of unit variance is about the
// sum of squares of that row of the slice.
func stableStep(t *tracker) float64 {
	curvature := 0.0
	for k := range t.slices.Len() {
		squares, largest := 0.0, 0.0
		for _, s := range t.slices.Of(k) {
			v := t.samples.Values[s] / t.unit
			squares, largest = squares+v*v, max(largest, v*v)
		}
		curvature = max(curvature, largest, squares/float64(min(t.factors[0].Rows, t.factors[1].Rows)))
	}
	return 2 / cmp.Or(curvature, 1)
}
