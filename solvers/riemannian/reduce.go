package riemannian

import (
	"context"
	"fmt"
	"slices"

	"github.com/lacuna-tc/lacuna/internal/numeric/kernel"
	"github.com/lacuna-tc/lacuna/internal/numeric/linalg"
	"github.com/lacuna-tc/lacuna/internal/numeric/random"
	"github.com/lacuna-tc/lacuna/solvers"
	"github.com/lacuna-tc/lacuna/solvers/internal/descent"
	"github.com/lacuna-tc/lacuna/tensor"
)

// reducer guards against a rank above the true one. The spare components then settle on unobserved entries, where
// they cost nothing, so the samples are fitted and the answer is wrong. A few times as the residual falls,
// the reducer looks for such components, and drops them only if the rest then fits the samples exactly.
// It never changes the iterates of a run whose rank is right.
type reducer struct {
	problem solvers.Problem
	cost    func() *cost
	// next and nextGuess are the residuals at which to look and to guess again; found is the rank that fits, once
	// there is one.
	next, nextGuess float64
	found           []int
}

const (
	firstLook = 1e-2
	// Where no component is plainly hidden, the weakest may still be spare. A guess costs a trial fit, so it is rarer.
	firstGuess = 1e-4
	exactFit   = 1e-7
	// A hidden component lives on a few rows of each factor, so without a row of this leverage there is none.
	suspectLeverage = 0.4
	// A component is hidden if the samples hold less than this share of what they would of an evenly spread one.
	leastVisibility = 0.5
	// Spare components are among the weakest: after this many visible ones in a row, the stronger are taken on trust.
	visibleRun = 3
	// At a rank that is too low or still too high, progress soon slows down. So a trial fit is given up unless each
	// stretch of steps divides the cost by the gain.
	trialStretch, trialGain = 6, 4
)

func newReducer(p solvers.Problem, off bool, c func() *cost) *reducer {
	if off {
		return &reducer{next: -1}
	}
	return &reducer{problem: p, cost: c, next: firstLook, nextGuess: firstGuess}
}

// reduce returns a point of lower rank that fits the samples exactly, or nil.
func (r *reducer) reduce(ctx context.Context, model *tensor.Tucker, residual float64) *point {
	if !(residual < r.next) {
		return nil
	}
	r.next = residual / 10
	// Leverage is that of orthonormal factors, which not every geometry keeps.
	model = model.Clone().(*tensor.Tucker)
	model.Orthonormalize()
	if !slices.ContainsFunc(kernel.View(nil, model.Factors).Factors, hasSuspectRow) {
		return nil
	}
	visible := r.visiblePart(model, residual*r.problem.Norm())
	if visible == nil {
		r.next = residual / 100
	}
	x := r.refit(ctx, visible, residual)
	if x == nil && residual < r.nextGuess {
		r.nextGuess = residual / 1000
		x = r.refit(ctx, withoutWeakest(model), residual)
	}
	return x
}

// refit returns the point that a descent from x reaches, if it fits the samples exactly and no worse than the
// present residual. Otherwise, or if x is nil, it returns nil.
func (r *reducer) refit(ctx context.Context, x *point, residual float64) *point {
	if x == nil {
		return nil
	}
	c, norm := r.cost(), r.problem.Norm()
	f := objective{newEmbedded(x, r.problem.Threads), c}
	s, err := descent.NewSearch(f.geometry, f, x)
	goal := min(exactFit, max(residual, 1e-13)) * norm
	fits := func() bool { return s.X.squares <= goal*goal }
	if err == nil && !fits() {
		before := s.F
		err = s.Run(ctx, &conjugateGradient{}, func() bool {
			if s.Steps%trialStretch == 0 {
				if !(s.F < before/trialGain) {
					return false
				}
				before = s.F
			}
			return !fits()
		})
	}
	if err != nil || !fits() {
		return nil
	}
	r.found = s.X.rank
	return s.X
}

func hasSuspectRow(u linalg.Mat) bool {
	typical := linalg.Dot(u.Data, u.Data) / float64(u.Cols)
	for i := range u.Rows {
		if linalg.Dot(u.Row(i), u.Row(i)) > suspectLeverage*typical {
			return true
		}
	}
	return false
}

// visiblePart returns the model without the components of its HOSVD that are hidden or lost in the misfit;
// or nil if there are none. The factors are orthonormal.
func (r *reducer) visiblePart(model *tensor.Tucker, misfit float64) *point {
	c, model := r.cost(), model.Clone().(*tensor.Tucker)
	x, entries := pointAt(model), make([]float64, c.plan.Len())
	component := kernel.Parts{Core: make([]float64, len(x.Core)), Factors: x.Factors}
	for mode, rank := range x.rank {
		s, err := linalg.GramSpectrum(cross(x.Core, x.Core, x.rank, mode))
		if err != nil {
			return nil
		}
		directions := s.Vectors.T()
		for j, run := rank-1, 0; j > 0 && run < visibleRun; j-- {
			direction := directions.Slice(j, j+1, 0, rank)
			linalg.ModeProduct(component.Core, x.Core, x.rank, mode, linalg.ProductTN(direction, direction))
			c.plan.Values(entries, component)
			run++
			if linalg.Dot(entries, entries) <= max(leastVisibility*density(r.problem)*s.Values[j], 9*misfit*misfit) {
				copy(direction.Data, directions.Row(directions.Rows-1))
				directions, run = directions.Slice(0, directions.Rows-1, 0, rank), 0
			}
		}
		model.Core = model.Core.ModeProduct(mode, directions.Dense())
		model.Factors[mode] = linalg.ProductNT(x.Factors[mode], directions).Dense()
	}
	if slices.Equal(model.Rank(), x.rank) || tensor.CheckRank(model.Dims(), model.Rank()) != nil {
		return nil
	}
	return pointAt(model)
}

// withoutWeakest returns the model's HOSVD without the last component of each mode that has a suspect row, or nil.
func withoutWeakest(model *tensor.Tucker) *point {
	rank := model.Rank()
	for mode, factor := range model.Factors {
		if rank[mode] > 1 && hasSuspectRow(linalg.Of(factor)) {
			rank[mode]--
		}
	}
	for mode, r := range rank {
		rank[mode] = min(r, int(tensor.Entries(rank))/r) // No rank exceeds the product of the others.
	}
	lower, err := model.Truncated(func(mode int, _ []float64) int { return rank[mode] })
	if err != nil || slices.Equal(rank, model.Rank()) || tensor.CheckRank(lower.Dims(), lower.Rank()) != nil {
		return nil
	}
	return pointAt(lower)
}

// present gives an iterate of a reduced rank the form that was asked for, with zeros in the core.
func (r *reducer) present(it solvers.Iterate) solvers.Iterate {
	if r.found != nil {
		it.Model = raise(pointAt(it.Model.(*tensor.Tucker)), r.problem.Rank, random.Stream(r.problem.Seed, "padding")).model
		it.Details.Notes = append(slices.Clip(it.Details.Notes), fmt.Sprintf("rank %v fits the samples exactly, so the rest of the core is zero", r.found))
	}
	return it
}
