package convex

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/lacuna-tc/lacuna/internal/numeric/linalg"
	"github.com/lacuna-tc/lacuna/internal/numeric/random"
	"github.com/lacuna-tc/lacuna/internal/numeric/transform"
	"github.com/lacuna-tc/lacuna/solvers"
	"github.com/lacuna-tc/lacuna/solvers/convex/internal/shrink"
	"github.com/lacuna-tc/lacuna/tensor"
)

// TCTV finds the tensor of least tensor correlated total variation that fits the samples: the mean, over m modes, of
// the t-SVD nuclear norm of its periodic differences ∇_k X. So it favours tensors that are both smooth and of a low
// tubal rank. M, E and D_τ are as for TNN, but here both transforms are unnormalised. From noise in the gaps of X,
// G_k = ∇_k X and E = Λ = Γ_k = 0, it repeats
//
//	X   ← (I + Σ_k ∇_kᵀ∇_k)⁻¹·(M − E + Λ/μ + Σ_k ∇_kᵀ(G_k − Γ_k/μ))
//	G_k ← D_{1/(mμ)}(∇_k X + Γ_k/μ)
//	E   ← M − X + Λ/μ in the gaps, and 0 on Ω
//	Λ   ← Λ + μ·(M − X − E),    Γ_k ← Γ_k + μ·(∇_k X − G_k),    μ ← min(Growth·μ, MuLimit)
//
// It is the method of H. Wang, J. Peng, W. Qin, J. Wang and D. Meng, "Guaranteed tensor recovery fused low-rankness
// and smoothness", IEEE Transactions on Pattern Analysis and Machine Intelligence 45 (2023).
// Details.Rank is the highest tubal rank of the differences.
type TCTV struct {
	Tubal `yaml:",inline"`
	// Modes are those along which the tensor is smooth, counted from 1 (default: all with more than 4 indices, which
	// leaves out colour).
	Modes []int `yaml:"modes"`
}

// mostChannels is the size of the longest mode that is taken for colours, along which nothing is smooth.
const mostChannels = 4

// Validate implements solvers.Validator.
func (o TCTV) Validate() error {
	for at, mode := range o.Modes {
		if mode < 1 || slices.Contains(o.Modes[:at], mode) {
			return fmt.Errorf("modes is %v, but must list distinct modes, counted from 1", o.Modes)
		}
	}
	if o.Modes != nil && len(o.Modes) == 0 {
		return errors.New("modes is empty: list at least one, or use tnn")
	}
	return o.Tubal.Validate()
}

// smoothModes counts them from 0.
func (o TCTV) smoothModes(shape []int) (modes []int) {
	for _, mode := range o.Modes {
		modes = append(modes, mode-1)
	}
	if len(modes) == 0 {
		modes = slices.DeleteFunc(everyMode(shape), func(mode int) bool { return shape[mode] <= mostChannels })
	}
	if len(modes) == 0 {
		return everyMode(shape)
	}
	return modes
}

// Needs implements solvers.Demander.
func (o TCTV) Needs(size solvers.Size) solvers.Needs {
	needs := tubalNeeds(size, float64(5+len(o.smoothModes(size.Shape))))
	for _, n := range size.Shape {
		needs.Bytes += transform.Bytes(float64(n))
	}
	return needs
}

// Iterate implements solvers.Solver.
func (o TCTV) Iterate(ctx context.Context, p solvers.Problem, yield func(solvers.Iterate) bool) error {
	shape, modes := p.Shape(), o.smoothModes(p.Shape())
	if slices.Max(modes) >= len(shape) {
		return fmt.Errorf("%w: modes is %v, but the tensor has %d modes", solvers.ErrUnsuited, o.Modes, len(shape))
	}
	// The shrinkage takes its threshold under the unitary transform. It starts as that of TNN does.
	scale := float64(len(modes)) * math.Sqrt(tensor.Entries(shape[2:]))
	mu := o.penalty(2 / (scale * p.Norm()))
	shrinkage, fit := shrink.NewTubal(transform.Kind(o.Transform), shape, p.Threads), newConstraint(p, o.MaxChange)
	system := newSmoothing(shape, modes, p.Threads)
	newTensor := func() []float64 { return tensor.NewDense(shape...).Data }

	// The authors' noise has variance 1, for data from 0 to 1.
	model, rng, peak := tensor.NewDense(shape...), random.Stream(p.Seed, "start"), floats.Norm(p.Values(), math.Inf(1))
	for at := range model.Data {
		model.Data[at] = peak * rng.NormFloat64()
	}
	fit.target(model.Data)

	// pull is Σ_k ∇_kᵀ(G_k − Γ_k/μ), so that no G_k has to be kept; multipliers[k] is Γ_k/μ.
	x, g, pull, multipliers := newTensor(), newTensor(), newTensor(), make([][]float64, len(modes))
	for k, mode := range modes {
		multipliers[k] = newTensor()
		difference(g, model.Data, shape, mode)
		addAdjointDifference(pull, g, shape, mode)
	}

	yield = suspendStagnation(yield)
	for it := fitted(model, nil, nil); yield(it); {
		fit.target(x)
		linalg.Axpy(x, 1, pull)
		system.solve(x, g)

		threshold := 1 / (scale * mu.value)
		carry, highest := mu.raise(), 0
		clear(pull)
		for k, mode := range modes {
			gamma := multipliers[k]
			difference(g, x, shape, mode)
			linalg.Axpy(gamma, 1, g)
			copy(g, gamma)
			rank, err := shrinkage.Shrink(ctx, g, threshold)
			if err != nil {
				return err
			}
			highest = max(highest, rank)
			linalg.Combine(gamma, carry, gamma, -carry, g)
			linalg.Axpy(g, -1, gamma)
			addAdjointDifference(pull, g, shape, mode)
		}
		it = fit.accept(model, x, carry, highest)
	}
	return nil
}
