package convex

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/lacuna-tc/lacuna/solvers"
	"github.com/lacuna-tc/lacuna/solvers/internal/option"
)

// TruncatedLRTC is LRTC-TNN: HaLRTC for the truncated nuclear norm, which leaves the ⌈θ·n_k⌉ largest singular values of
// each of the N unfoldings free. That problem is not convex. From Z = the data with zeros in the gaps and T_k = 0,
// it repeats
//
//	ρ   ← min(Growth·ρ, RhoLimit)
//	X_k ← Z − T_k/ρ, with the singular values of its unfolding k up to 1/(Nρ) dropped, and the others lowered by
//	      that much, but for the free ones
//	Z   ← mean(X_k + T_k/ρ) in the gaps
//	T_k ← T_k + ρ·(X_k − Z)
//
// The authors' answer is mean(X_k), which in the gaps is Z. The model is Z. As in their code, the tolerance applies to
// the change of mean(X_k), relative to the norm of the samples.
//
// It is the method of X. Chen, J. Yang and L. Sun, "A nonconvex low-rank tensor completion model for spatiotemporal
// traffic data imputation", Transportation Research Part C 117 (2020), 102673.
type TruncatedLRTC struct {
	// Theta is the share θ of each mode's size that gives the number of free singular values; 0 for none (default 0.1).
	Theta float64 `yaml:"theta"`
	// Rho is ρ before its first rise, in the data's units (default: from the tensor's estimated norm).
	Rho float64 `yaml:"rho"`
	// Growth is the factor on ρ in each iteration (default 1.05).
	Growth float64 `yaml:"growth"`
	// RhoLimit is the highest ρ (default: 1e10 times the first, as published).
	RhoLimit float64 `yaml:"rho_limit"`
}

// Validate implements solvers.Validator.
func (o TruncatedLRTC) Validate() error {
	if theta := option.Or(o.Theta, 0); !(theta >= 0 && theta < 1) {
		return fmt.Errorf("theta is %v, but must be a share below 1, such as 0.1", theta)
	}
	return errors.Join(option.Positive("rho", o.Rho), checkGrowth(o.Growth), checkLimit("rho", o.Rho, o.RhoLimit, o.Growth))
}

// SetZero implements solvers.Zeroer. Theta takes solvers.Zero.
func (o *TruncatedLRTC) SetZero(field any) bool { return option.SetZero(field, &o.Theta) }

// Needs implements solvers.Demander.
func (TruncatedLRTC) Needs(size solvers.Size) solvers.Needs { return needs(size, 1, 4) }

// Iterate implements solvers.Solver. The rearrangement is that of HaLRTC, which type fit derives.
func (o TruncatedLRTC) Iterate(ctx context.Context, p solvers.Problem, yield func(solvers.Iterate) bool) error {
	const publishedRise = 1e10 // from 1e-5 to 1e5
	shape, norm := p.Shape(), p.Norm()
	weight := 1 / float64(len(shape))
	first := cmp.Or(o.Rho, weight/(firstThresholdShare*fullNorm(p)))
	rho := rising{value: first, growth: cmp.Or(o.Growth, 1.05), limit: max(first, cmp.Or(o.RhoLimit, publishedRise*first))}
	rho.raise()

	f := newFit(p.Samples, everyMode(shape), p.Threads, 0)
	f.misfits = make([]float64, p.Samples.Len())
	for _, n := range shape {
		// A mode whose singular values were all free would never fill its gaps.
		f.spared = append(f.spared, min(int(math.Ceil(option.Or(o.Theta, 0.1)*float64(n))), n-1))
	}
	yield = suspendStagnation(yield)
	for it := f.iterate(); yield(it); {
		thresholds := slices.Repeat([]float64{weight / rho.value}, len(shape))
		if err := f.advance(ctx, thresholds, rho.raise()); err != nil {
			return err
		}
		// While every singular value is dropped, mean(X_k) stands still at zero. Its misfit tells that from convergence.
		it = f.iterate()
		it.Progress = new(math.Sqrt(max(f.squares.Change, f.squares.Misfit)) / norm)
	}
	return nil
}
