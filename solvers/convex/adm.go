package convex

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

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
	copies, data := observe(ctx, p)
	plan := o.schedule(p, data.gain())
	safe := 4 * plan.usualBeta
	plan.betaLimit = cmp.Or(o.BetaLimit, safe)
	if plan.betaLimit > safe {
		plan.betaRisesFar, plan.solved = true, strictShare
	}
	return alternate(p, copies, plan, yield, func(t turn) (shrink.Squares, error) {
		return copies.Advance(ctx, t.step(func(b shrink.Block, meanC []float64) shrink.Squares {
			x, target := b.Of(t.x), t.target(b, meanC)
			misfit := data.pull(b, target, t.weight)
			squares := replace(x, target)
			squares.Misfit = misfit
			linalg.Combine(b.Of(t.meanZ), 1, x, t.kappa, meanC)
			copy(meanC, x)
			return squares
		}))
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
	copies, data := observe(ctx, p)
	gain := data.gain()
	plan := o.schedule(p, gain)
	// A gradient step works only while λ/β stays put, so β has no limit. Momentum keeps the gradient large,
	// which makes the usual test of a solved subproblem strict enough.
	plan.betaRisesFar = true
	if !o.Momentum {
		plan.solved = strictShare
	}
	last := tensor.NewDense(p.Shape()...).Data  // the last gradient
	crosses := make([]float64, copies.Blocks()) // its inner product with the next, by block
	lengths := stepLengths{momentum: o.Momentum, beta: plan.beta(), t: 1}
	return alternate(p, copies, plan, yield, func(t turn) (shrink.Squares, error) {
		norms, err := copies.Split(ctx, t.step(func(b shrink.Block, meanC []float64) shrink.Squares {
			// The gradient over Nβ, with the sign of section 5.3: that in the box of 5.4 is a misprint.
			x, gradient := b.Of(t.x), t.target(b, meanC)
			linalg.Combine(gradient, 1, x, -1, gradient)
			data.addGradient(b, gradient, t.weight, x)
			crosses[b.Number] = linalg.Dot(b.Of(last), gradient)
			copy(b.Of(last), gradient)
			linalg.Scale(b.Of(t.meanZ), t.kappa, meanC)
			// A step may be tiny by chance, whereas the gradient bounds the distance to the exact update.
			return shrink.Squares{Change: linalg.Dot(b.Of(last), b.Of(last))}
		}))
		if err != nil {
			return norms, err
		}
		length := lengths.next(norms.Change, floats.Sum(crosses), plan.beta(), 1/(1+t.weight*gain))
		norms.Add(copies.Join(t.kappa, func(b shrink.Block, shared []float64) shrink.Squares {
			x := b.Of(t.x)
			linalg.Axpy(x, -length, b.Of(last))
			linalg.Axpy(b.Of(t.meanZ), 1, x)
			copy(shared, x)
			return shrink.Squares{Misfit: data.misfit(b, x), Size: linalg.Dot(x, x)}
		}))
		return norms, nil
	})
}

// stepLengths are those of Barzilai and Borwein, sᵀy/yᵀy, for the last step s and the change y of the gradient.
type stepLengths struct {
	momentum bool
	// The last step was −length·g, for a gradient g with this square, which had been divided by N·beta.
	length, square, beta float64
	// t is Nesterov's sequence.
	t float64
}

// next takes the new gradient's square, its inner product with the last, and its β. Where the quotient has no value,
// as in the first step, the safe length is taken.
func (s *stepLengths) next(square, cross, beta, safe float64) float64 {
	units := s.beta / beta
	before, cross := units*units*s.square, units*cross
	length := math.Abs(s.length / units * (cross - before) / (square - 2*cross + before))
	if !(length > 0 && length <= math.MaxFloat64) {
		length = safe
	}
	if s.momentum {
		t := (1 + math.Sqrt(1+4*s.t*s.t)) / 2
		length, s.t = length*(1+(s.t-1)/t), t
	}
	s.length, s.square, s.beta = length, square, beta
	return length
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

// turn is one turn of the loop of alternate. It moves X to or towards the minimiser of ‖X − T‖² + weight·‖A(X) − b‖²,
// and sets each Z_i to X + κ·C_i, and meanZ to their mean.
type turn struct {
	x, meanZ            []float64
	order               int
	beta, kappa, weight float64
}

// step has C_i = Z_i − shrink_i(Z_i, 1/β) as its parts, and hands their mean to update.
func (t turn) step(update func(b shrink.Block, meanC []float64) shrink.Squares) shrink.Step {
	return shrink.Step{Thresholds: slices.Repeat([]float64{1 / t.beta}, t.order), Part: 1 / float64(t.order), Carry: t.kappa, Update: update}
}

// target returns a block of T = mean(Z_i) − (1 + κ)·mean(C_i), in the storage of meanZ.
func (t turn) target(b shrink.Block, meanC []float64) []float64 {
	linalg.Axpy(b.Of(t.meanZ), -(1 + t.kappa), meanC)
	return b.Of(t.meanZ)
}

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
func alternate(p solvers.Problem, copies *shrink.Copies, plan *schedule, yield func(solvers.Iterate) bool, take func(turn) (shrink.Squares, error)) error {
	x := tensor.NewDense(p.Shape()...)
	t := turn{x: x.Data, meanZ: linalg.New(1, len(x.Data)).Data, order: len(x.Shape), beta: plan.beta()}
	if plan.growth > 1 {
		yield = suspendStagnation(yield)
	}
	for it := zeroStart(p, x); yield(it); {
		nextBeta := plan.beta()
		t.kappa, t.weight = t.beta/nextBeta, plan.lambda()/(float64(t.order)*nextBeta)
		squares, err := take(t)
		if err != nil {
			return err
		}
		// If the subproblem is solved, the plan now raises β and λ.
		t.beta = nextBeta
		it = plan.review(x, squares, copies.Rank())
	}
	return nil
}
