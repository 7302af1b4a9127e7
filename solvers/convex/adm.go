package convex

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"github.com/lacuna-tc/lacuna/internal/numeric/linalg"
	"github.com/lacuna-tc/lacuna/solvers"
	"github.com/lacuna-tc/lacuna/solvers/convex/internal/shrink"
	"github.com/lacuna-tc/lacuna/tensor"
)

// ADM is Gandy, Recht and Yamada's alternating direction method, ADM-TR, with the exact update (equation 17).
// It takes samples or general measurements.
type ADM struct {
	Penalty `yaml:",inline"`
	// BetaLimit is the highest β, while λ goes on rising (default: 4 times the default β).
	//
	// The iterates move by about 1/β, so a β that rose with λ would freeze them short of the minimum.
	BetaLimit float64 `yaml:"beta_limit"`
}

// Validate implements solvers.Validator.
func (o ADM) Validate() error {
	return errors.Join(o.Penalty.Validate(), checkLimit("beta", o.givenBeta(), o.BetaLimit, o.Growth))
}

// Needs implements solvers.Demander.
func (ADM) Needs(size solvers.Size) solvers.Needs { return penaltyNeeds(size, 1) }

// Iterate implements solvers.Solver.
func (o ADM) Iterate(ctx context.Context, p solvers.Problem, yield func(solvers.Iterate) bool) error {
	copies, data := observe(ctx, p, false)
	plan := o.schedule(p, data.gain())
	safe := 4 * plan.usualBeta
	if plan.betaLimit = cmp.Or(o.BetaLimit, safe); plan.betaLimit > safe {
		plan.wary, plan.solved = true, strictShare
	}
	return alternate(p, copies, plan, yield, func(b shrink.Block, target, x []float64, weight float64) shrink.Squares {
		misfit := data.pull(b, target, weight)
		squares := replace(x, target)
		squares.Misfit = misfit
		return squares
	})
}

// InexactADM is ADM-TR with one gradient step of Barzilai and Borwein's length in place of the exact update
// (section 5.4), so that it never solves a system with the operator.
type InexactADM struct {
	Penalty `yaml:",inline"`
	// Momentum lengthens each step by the paper's Nesterov factor, which tends to 2 (default false).
	Momentum bool `yaml:"momentum"`
}

// Needs implements solvers.Demander.
func (InexactADM) Needs(size solvers.Size) solvers.Needs { return penaltyNeeds(size, 2) }

// Iterate implements solvers.Solver.
func (o InexactADM) Iterate(ctx context.Context, p solvers.Problem, yield func(solvers.Iterate) bool) error {
	copies, data := observe(ctx, p, true)
	gain := data.gain()
	plan := o.schedule(p, gain)
	// A gradient step works only while λ/β stays put, so β has no limit. Momentum keeps the gradient large,
	// which makes the usual test of a solved subproblem strict enough.
	plan.wary = true
	if !o.Momentum {
		plan.solved = strictShare
	}
	previous := tensor.NewDense(p.Shape()...).Data // the last gradient
	taken, beta, t := 0.0, plan.beta(), 1.0        // the last step was −taken·previous
	return alternate(p, copies, plan, yield, func(b shrink.Block, target, x []float64, weight float64) shrink.Squares {
		// The gradient over Nβ, with the sign of section 5.3: that in the box of 5.4 is a misprint.
		gradient := target
		linalg.Combine(gradient, 1, x, -1, target)
		data.addGradient(b, gradient, weight, x)

		units := beta / plan.beta()
		before, cross := units*units*linalg.Dot(previous, previous), units*linalg.Dot(previous, gradient)
		now := linalg.Dot(gradient, gradient)
		step := math.Abs(taken / units * (cross - before) / (now - 2*cross + before))
		if !(step > 0 && step <= math.MaxFloat64) {
			step = 1 / (1 + weight*gain)
		}
		if o.Momentum {
			next := (1 + math.Sqrt(1+4*t*t)) / 2
			step, t = step*(1+(t-1)/next), next
		}
		copy(previous, gradient)
		taken, beta = step, plan.beta()
		linalg.Axpy(x, -step, gradient)
		copy(target, x)
		// A step may be tiny by chance, whereas the gradient bounds the distance to the exact update.
		return shrink.Squares{Misfit: data.misfit(b, x), Change: now, Size: linalg.Dot(x, x)}
	})
}

// penaltyNeeds is needs for a method that takes any operator.
func penaltyNeeds(size solvers.Size, tensors float64) solvers.Needs {
	n := needs(size, tensors, 2)
	if size.Measurements {
		n = needs(size, tensors+1, 5)
	}
	n.AnyOperator = true
	return n
}

// alternate is ADM-TR around an update of X, which moves x to or towards the minimiser of
// ‖X − target‖² + weight·‖A(X) − b‖², and leaves a copy of it in target.
//
// The copies are Z_d = X − W_d/β. Then Y_d = shrink_d(Z_d), and the new W_d is −β·(Z_d − Y_d): so neither is stored.
func alternate(p solvers.Problem, copies *shrink.Copies, plan *schedule, yield func(solvers.Iterate) bool,
	update func(b shrink.Block, target, x []float64, weight float64) shrink.Squares,
) error {
	x, order := tensor.NewDense(p.Shape()...), float64(len(p.Shape()))
	beta := plan.beta()
	if plan.growth > 1 {
		yield = patiently(yield)
	}
	for it := zeroStart(p, x); yield(it); {
		carry, weight := beta/plan.beta(), plan.lambda()/(order*plan.beta())
		squares, err := copies.Advance(shrink.Step{
			Thresholds: slices.Repeat([]float64{1 / beta}, len(x.Shape)),
			Input:      1 / order, Part: -(1 + carry) / order, Carry: carry, // the mean of Y_d + W_d/β
			Update: func(b shrink.Block, target []float64) shrink.Squares { return update(b, target, b.Of(x.Data), weight) },
		})
		if err != nil {
			return err
		}
		beta = plan.beta()
		it = plan.review(x, squares, copies.Rank())
	}
	return nil
}
