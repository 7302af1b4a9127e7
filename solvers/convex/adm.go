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

// ADM is the alternating direction method ADM-TR, with the exact update. For a tensor of order N it minimises
// Σ_i ‖X_(i)‖_* + λ/2·‖A(X) − b‖², where A takes samples or general measurements. From X = Y_i = W_i = 0, it repeats
//
//	X   ← (λ·A*A + Nβ·I)⁻¹·(Σ_i W_i + β·Σ_i Y_i + λ·A*b)    (17)
//	Y_i ← refold(shrink(X_(i) − W_i,(i)/β, 1/β))
//	W_i ← W_i − β·(X − Y_i)
//
// and multiplies β and λ by Growth whenever the subproblem is solved.
//
// It is section 5 of S. Gandy, B. Recht and I. Yamada, "Tensor completion and low-n-rank tensor recovery via convex
// optimization", Inverse Problems 27 (2011), 025010.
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
func (ADM) Needs(size solvers.Size) solvers.Needs { return penaltyNeeds(size, 2) }

// Iterate implements solvers.Solver.
func (o ADM) Iterate(ctx context.Context, p solvers.Problem, yield func(solvers.Iterate) bool) error {
	copies, data := observe(ctx, p, false)
	plan := o.schedule(p, data.gain())
	safe := 4 * plan.usualBeta
	plan.betaLimit = cmp.Or(o.BetaLimit, safe)
	if plan.betaLimit > safe {
		plan.betaRisesFar, plan.solved = true, strictShare
	}
	return alternate(ctx, p, copies, plan, yield, func(b shrink.Block, target, x []float64, weight float64) shrink.Squares {
		misfit := data.pull(b, target, weight)
		squares := replace(x, target)
		squares.Misfit = misfit
		return squares
	})
}

// InexactADM is ADM-TR with one gradient step of Barzilai and Borwein's length in place of the exact update
// (section 5.4), so that it never solves a system with the operator.
//
// Source: the paper of ADM.
type InexactADM struct {
	Penalty `yaml:",inline"`
	// Momentum lengthens each step by the paper's Nesterov factor, which tends to 2 (default false).
	Momentum bool `yaml:"momentum"`
}

// Needs implements solvers.Demander.
func (InexactADM) Needs(size solvers.Size) solvers.Needs { return penaltyNeeds(size, 3) }

// Iterate implements solvers.Solver.
func (o InexactADM) Iterate(ctx context.Context, p solvers.Problem, yield func(solvers.Iterate) bool) error {
	copies, data := observe(ctx, p, true)
	gain := data.gain()
	plan := o.schedule(p, gain)
	// A gradient step works only while λ/β stays put, so β has no limit. Momentum keeps the gradient large,
	// which makes the usual test of a solved subproblem strict enough.
	plan.betaRisesFar = true
	if !o.Momentum {
		plan.solved = strictShare
	}
	previous := tensor.NewDense(p.Shape()...).Data // the last gradient
	taken, beta, t := 0.0, plan.beta(), 1.0        // the last step was −taken·previous
	return alternate(ctx, p, copies, plan, yield, func(b shrink.Block, target, x []float64, weight float64) shrink.Squares {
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
		n = needs(size, tensors+2, 5)
	}
	n.AnyOperator = true
	return n
}

// updateX moves a block of x to or towards the minimiser of ‖X − target‖² + weight·‖A(X) − b‖², and leaves a copy of
// the result in target.
type updateX func(b shrink.Block, target, x []float64, weight float64) shrink.Squares

// alternate is the loop of ADM-TR. It stores one tensor for each mode, where the paper has Y_i and W_i:
//
//	Z_i = X − W_i/β,    the argument of the shrinkage, and
//	C_i = Z_i − shrink_i(Z_i, 1/β),    what that takes away, which is never stored.
//
// Then Y_i = Z_i − C_i, and the new multiplier is W_i − β·(X − Y_i) = −β·(Z_i − Y_i) = −β·C_i. Let β′ be the next β,
// and κ = β/β′. Dividing equation 17 by Nβ′ shows that the next X minimises ‖X − T‖² + λ/(Nβ′)·‖A(X) − b‖², for
//
//	T = mean(Y_i + W_i/β′) = mean(Z_i − (1 + κ)·C_i),    and the next Z_i is X + κ·C_i.
//
// So a turn of this loop is the updates of Y and W from one turn of the paper's, and that of X from the next.
// The literal version is adm in internal/numeric/golden/reference.py, and the tests hold this one to it.
func alternate(ctx context.Context, p solvers.Problem, copies *shrink.Copies, plan *schedule, yield func(solvers.Iterate) bool, update updateX) error {
	x, order := tensor.NewDense(p.Shape()...), float64(len(p.Shape()))
	beta := plan.beta()
	if plan.growth > 1 {
		yield = suspendStagnation(yield)
	}
	for it := zeroStart(p, x); yield(it); {
		nextBeta := plan.beta()
		kappa, weight := beta/nextBeta, plan.lambda()/(order*nextBeta)
		squares, err := copies.Advance(ctx, shrink.Step{
			// C_i = Z_i − shrink_i(Z_i, 1/β)
			Thresholds: slices.Repeat([]float64{1 / beta}, len(x.Shape)),
			// T = mean(Z_i − (1 + κ)·C_i)
			Input: 1 / order, Part: -(1 + kappa) / order,
			// X = argmin ‖X − T‖² + λ/(Nβ′)·‖A(X) − b‖²
			Update: func(b shrink.Block, target []float64) shrink.Squares { return update(b, target, b.Of(x.Data), weight) },
			// Z_i = X + κ·C_i
			Carry: kappa,
		})
		if err != nil {
			return err
		}
		// If the subproblem is solved, the plan now raises β and λ.
		beta = nextBeta
		it = plan.review(x, squares, copies.Rank())
	}
	return nil
}
