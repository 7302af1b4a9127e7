package convex

import (
	"cmp"
	"context"
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/lacuna-tc/lacuna/internal/numeric/linalg"
	"github.com/lacuna-tc/lacuna/solvers"
	"github.com/lacuna-tc/lacuna/solvers/convex/internal/shrink"
	"github.com/lacuna-tc/lacuna/solvers/internal/option"
	"github.com/lacuna-tc/lacuna/tensor"
)

// Hard is Signoretto et al.'s hard completion: the least weighted sum of nuclear norms among the tensors that fit the
// samples exactly. It is solved here by Douglas–Rachford splitting, which is not the authors' algorithm.
//
// Source: M. Signoretto, Q. Tran Dinh, L. De Lathauwer and J. Suykens, "Learning with tensors: a framework based on
// convex optimization and spectral regularization", Machine Learning 94 (2014).
type Hard struct {
	// Tau is the proximity parameter τ, in the data's units; it sets only the speed (default: from the tensor's
	// estimated norm).
	Tau float64 `yaml:"tau"`
	// Weights is the weight of each mode's nuclear norm (default 1 each).
	Weights []float64 `yaml:"weights"`
}

// Validate implements solvers.Validator.
func (o Hard) Validate() error {
	return errors.Join(option.Positive("tau", o.Tau), option.AllPositive("weights", o.Weights))
}

// Needs implements solvers.Demander.
func (Hard) Needs(size solvers.Size) solvers.Needs { return needs(size, 1, 3) }

// Iterate implements solvers.Solver.
func (o Hard) Iterate(ctx context.Context, p solvers.Problem, yield func(solvers.Iterate) bool) error {
	weights, err := modeWeights(o.Weights, p.Shape(), 1)
	if err != nil {
		return err
	}
	thresholds := scaled(cmp.Or(o.Tau, thresholdShare*fullNorm(p)/floats.Max(weights)), weights)
	f := newFit(p.Samples, everyMode(p.Shape()), p.Threads, 0)
	for yield = suspendStagnation(yield); err == nil && yield(f.iterate()); {
		err = f.advance(ctx, thresholds, 1)
	}
	return err
}

// HaLRTC is Liu et al.'s high-accuracy low-rank tensor completion: ADMM on the problem of Hard, with a rising ρ.
//
// Source: J. Liu, P. Musialski, P. Wonka and J. Ye, "Tensor completion for estimating missing values in visual data",
// IEEE Transactions on Pattern Analysis and Machine Intelligence 35 (2013).
type HaLRTC struct {
	// Rho is the first ρ; singular values are shrunk by weight/ρ, in the data's units (default: from the tensor's
	// estimated norm).
	Rho float64 `yaml:"rho"`
	// Growth is the factor on ρ in each iteration (default 1.05).
	Growth float64 `yaml:"growth"`
	// RhoLimit is the highest ρ (default: 30 times the default ρ).
	//
	// The authors' ρ rises without end, which freezes the iterates wherever they are.
	RhoLimit float64 `yaml:"rho_limit"`
	// Weights is the weight α of each mode's nuclear norm (default 1/order each).
	Weights []float64 `yaml:"weights"`
}

// Validate implements solvers.Validator.
func (o HaLRTC) Validate() error {
	return errors.Join(option.Positive("rho", o.Rho), checkLimit("rho", o.Rho, o.RhoLimit, o.Growth),
		checkGrowth(o.Growth), option.AllPositive("weights", o.Weights))
}

// Needs implements solvers.Demander.
func (HaLRTC) Needs(size solvers.Size) solvers.Needs { return needs(size, 1, 3) }

// Iterate implements solvers.Solver.
func (o HaLRTC) Iterate(ctx context.Context, p solvers.Problem, yield func(solvers.Iterate) bool) error {
	weights, err := modeWeights(o.Weights, p.Shape(), 1/float64(len(p.Shape())))
	if err != nil {
		return err
	}
	growth, usual := cmp.Or(o.Growth, 1.05), floats.Max(weights)/(firstThresholdShare*fullNorm(p))
	rho := growth * cmp.Or(o.Rho, usual)
	limit := max(rho, cmp.Or(o.RhoLimit, 30*usual))
	f := newFit(p.Samples, everyMode(p.Shape()), p.Threads, floats.Sum(p.Values())/float64(p.Samples.Len()))
	for yield = suspendStagnation(yield); err == nil && yield(f.iterate()); {
		next := min(rho*growth, limit)
		err = f.advance(ctx, scaled(1/rho, weights), rho/next)
		rho = next
	}
	return err
}

// fit is a tensor X that always agrees with its samples, on its way to the least sum of nuclear norms.
//
// HaLRTC's copies are Z_d = X − Λ_d/ρ. With C_d = Z_d − shrink_d(Z_d), the gaps of X′ are those of X − mean(C_d), and
// Z_d becomes X′ + (ρ/ρ′)·(C_d + X′ − X). For a constant ρ that is Douglas–Rachford splitting, too.
type fit struct {
	copies  *shrink.Copies
	known   *entries
	x       *tensor.Dense
	squares *shrink.Squares // of the last step
	// spared, if set, is that of every shrink.Step.
	spared []int
	// misfits, if set, is what the mean of the shrunk copies last missed each sample by. In the gaps that mean is X.
	// The squares are then those of its change and its misfit.
	misfits []float64
}

// newFit starts with the filler in the gaps.
func newFit(samples *tensor.Sampled, modes []int, threads int, filler float64) *fit {
	copies := shrink.New(samples.Shape, modes, threads, false)
	f := &fit{copies: copies, known: newEntries(samples, copies), x: tensor.NewDense(samples.Shape...)}
	copies.Fill(func(b shrink.Block, z []float64) {
		x := b.Of(f.x.Data)
		floats.AddConst(filler, x)
		f.known.impose(b, x)
		copy(z, x)
	})
	return f
}

// advance takes a step, in which carry is ρ/ρ′.
func (f *fit) advance(ctx context.Context, thresholds []float64, carry float64) error {
	multipliers := f.known.spare() // −mean(Λ_d)/ρ, which is zero in the gaps
	squares, err := f.copies.Advance(ctx, shrink.Step{
		Thresholds: thresholds, Spared: f.spared, Part: 1 / float64(len(thresholds)), Carry: carry,
		Update: func(b shrink.Block, sum []float64) shrink.Squares {
			// X can stand still while the multipliers build up, so the change counts theirs too.
			moved := 0.0
			offsets, _ := f.known.in(b)
			old := f.known.part(b, multipliers)
			var misfits []float64
			if f.misfits != nil {
				misfits = f.known.part(b, f.misfits)
			}
			missed := 0.0
			for s, at := range offsets {
				miss := sum[at] - old[s]
				old[s], sum[at] = carry*sum[at], 0
				missed += miss * miss
				if misfits != nil {
					miss, misfits[s] = miss-misfits[s], miss
				}
				moved += miss * miss
			}
			x := b.Of(f.x.Data)
			linalg.Axpy(x, -1, sum)
			squares := shrink.Squares{Misfit: missed, Change: moved + linalg.Dot(sum, sum), Size: linalg.Dot(x, x)}
			linalg.Combine(sum, 1, x, -carry, sum)
			return squares
		},
	})
	f.squares = &squares
	return err
}

func (f *fit) iterate() solvers.Iterate { return fitted(f.x, f.squares, f.copies.Rank()) }

// fitted is the iterate of a method that always fits its samples. Before the first step there are no squares.
func fitted(x *tensor.Dense, s *shrink.Squares, rank []int) solvers.Iterate {
	if s == nil {
		return solvers.Iterate{Model: x, Progress: new(1.0)}
	}
	return solvers.Iterate{Model: x, Progress: new(math.Sqrt(s.Change / cmp.Or(s.Size, 1))), Details: solvers.Details{Rank: rank}}
}
