package convex

import (
	"cmp"
	"context"
	"errors"

	"gonum.org/v1/gonum/floats"

	"github.com/lacuna-tc/lacuna/solvers"
	"github.com/lacuna-tc/lacuna/solvers/convex/internal/shrink"
	"github.com/lacuna-tc/lacuna/solvers/internal/option"
	"github.com/lacuna-tc/lacuna/tensor"
)

// Latent is Tomioka, Hayashi and Kashima's mixture: X = ΣX_d, where X_d need have a low rank only along mode d.
// It minimises ‖P_Ω(X − A)‖²/2λ + Σγ_d·‖X_d‖_* by ADMM on the dual.
//
// Source: R. Tomioka, K. Hayashi and H. Kashima, "Estimation of low-rank tensors via convex optimization",
// arXiv:1010.0789 (2010).
type Latent struct {
	// Lambda is the weight λ of the nuclear norms against the misfit, in the data's units (default 0, an exact fit).
	Lambda float64 `yaml:"lambda"`
	// Eta is the step η, in the data's units; it sets only the speed (default: from the tensor's estimated norm).
	Eta float64 `yaml:"eta"`
	// Weights is the weight γ of each mode's nuclear norm (default 1 each).
	Weights []float64 `yaml:"weights"`
}

// Validate implements solvers.Validator.
func (o Latent) Validate() error {
	return errors.Join(option.Positive("lambda", o.Lambda), option.Positive("eta", o.Eta), option.AllPositive("weights", o.Weights))
}

// SetZero implements solvers.Zeroer. Lambda is 0 by default.
func (o *Latent) SetZero(field any) bool { return field == &o.Lambda }

// Needs implements solvers.Demander.
func (Latent) Needs(size solvers.Size) solvers.Needs { return needs(size, 1, 3) }

// Iterate implements solvers.Solver. The copies are X_d + η·Q, where the dual variable Q is zero in the gaps.
func (o Latent) Iterate(ctx context.Context, p solvers.Problem, yield func(solvers.Iterate) bool) error {
	shape := p.Shape()
	weights, err := modeWeights(o.Weights, shape, 1)
	if err != nil {
		return err
	}
	eta, order, measure := cmp.Or(o.Eta, thresholdShare*fullNorm(p)/floats.Max(weights)), float64(len(shape)), gauge{p.Norm(), 1}
	copies := shrink.New(shape, everyMode(shape), p.Threads, false)
	known, model := newEntries(p.Samples, copies), tensor.NewDense(shape...)
	damping := 1 / (o.Lambda/eta + order)
	step := shrink.Step{
		Thresholds: scaled(eta, weights), Shrunk: true, Part: 1, Carry: 1,
		Update: func(b shrink.Block, sum []float64) shrink.Squares {
			offsets, values := known.in(b)
			x, dual := b.Of(model.Data), known.part(b, known.spare()) // η·Q
			for s, at := range offsets {
				dual[s] = damping * (values[s] - 2*sum[at] + x[at] + order*dual[s])
			}
			squares := replace(x, sum)
			squares.Misfit = known.misfit(b, x)
			clear(sum)
			for s, at := range offsets {
				sum[at] = dual[s]
			}
			return squares
		},
	}
	if o.Lambda == 0 {
		yield = suspendStagnation(yield)
	}
	for it := zeroStart(p, model); yield(it); {
		squares, err := copies.Advance(ctx, step)
		if err != nil {
			return err
		}
		it = measure.iterate(model, squares, nil)
	}
	return nil
}
