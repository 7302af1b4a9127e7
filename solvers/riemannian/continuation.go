package riemannian

import (
	"cmp"
	"errors"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/lacuna-tc/lacuna/internal/numeric/kernel"
	"github.com/lacuna-tc/lacuna/internal/numeric/linalg"
	"github.com/lacuna-tc/lacuna/solvers"
	"github.com/lacuna-tc/lacuna/solvers/internal/option"
)

// continuation is the heuristic of Kressner et al.'s section 4.3.
type continuation struct {
	on, randomColumns bool
	delta, finalDelta float64
	rankSteps         int
}

func (c continuation) validate() error {
	if !c.on && c != (continuation{}) {
		return errors.New("delta, final_delta, rank_steps and random_columns belong to the rank continuation: add `continuation: true`")
	}
	return cmp.Or(option.Positive("delta", c.delta), option.NotNegative("final_delta", c.finalDelta),
		option.Positive("rank_steps", float64(c.rankSteps)))
}

func (c continuation) firstRank(p solvers.Problem) []int {
	if !c.on {
		return p.Rank
	}
	rank := slices.Repeat([]int{1}, len(p.Rank))
	if p.StartModel != nil {
		for mode, r := range p.StartModel.Rank() {
			rank[mode] = min(r, p.Rank[mode])
		}
	}
	return rank
}

// timeToRaise reports whether the descent has stagnated at a rank below the final one.
func (c continuation) timeToRaise(s *search) bool {
	return s.Steps >= c.rankSteps && stagnates(s, cmp.Or(c.delta, 1))
}

// timeToEnd is timeToRaise for the final rank. The first step at a new rank only fills in the core, so it never
// ends the run.
func (c continuation) timeToEnd(s *search) bool {
	return c.on && s.Steps > 1 && stagnates(s, option.Or(c.finalDelta, 1e-3))
}

// stagnates is equation 19: |√f(X_{k−1}) − √f(X_k)| < δ·√f(X_k).
func stagnates(s *search, delta float64) bool {
	return math.Abs(math.Sqrt(s.PreviousF)-math.Sqrt(s.F)) < delta*math.Sqrt(s.F)
}

// next returns the same tensor, with 1 added to the rank of each mode that is below its final one.
func (c continuation) next(x *point, final []int, f *cost, rng *rand.Rand) *point {
	rank := make([]int, len(final))
	for mode := range rank {
		rank[mode] = min(x.rank[mode]+1, final[mode])
	}
	raised := raise(x, rank, rng)
	if !c.randomColumns {
		alignWithResidual(raised, x.rank, f)
	}
	return raised
}

// raise returns the same tensor at a higher rank: new factor columns are random, and new core entries zero.
func raise(x *point, rank []int, rng *rand.Rand) *point {
	raised, corner := newPoint(x.Shape(), rank), make([]int, len(rank))
	core := x.model.Core
	for mode, u := range raised.Factors {
		r := x.rank[mode]
		u.Columns(0, r).Copy(x.Factors[mode])
		for i := range u.Rows {
			for j := r; j < u.Cols; j++ {
				u.Set(i, j, rng.Float64())
			}
		}
		core = core.ModeProduct(mode, linalg.QR(u).Slice(0, r, 0, r).Dense())
	}
	linalg.Embed(raised.Core, rank, core.Data, x.rank, corner)
	return raised
}

// alignWithResidual turns the new columns of a raised point towards the residual, by a few steps of the higher-order
// power method. Left random, they pick up the sampling's noise, and often end as spikes on unobserved entries.
func alignWithResidual(x *point, oldRank []int, c *cost) {
	const steps = 4
	residual := make([]float64, c.plan.Len())
	c.plan.Values(residual, x.Parts)
	linalg.Axpy(residual, -1, c.values)
	probe := kernel.Parts{Core: make([]float64, len(x.Core)), Factors: x.Factors}
	c.plan.Adjoint(x.partials, probe, residual)
	for range steps {
		copy(probe.Core, x.partials.Core)
		c.plan.Adjoint(x.partials, probe, residual)
		for mode, u := range x.Factors {
			if r := oldRank[mode]; u.Cols > r {
				column := x.partials.Factors[mode].Columns(r, r+1).Clone()
				size := linalg.Norm(column.Data)
				removeSpan(column, u.Columns(0, r))
				removeSpan(column, u.Columns(0, r))
				if norm := linalg.Norm(column.Data); norm > 1e-8*size {
					linalg.Scale(column.Data, 1/norm, column.Data)
					u.Columns(r, r+1).Copy(column)
				}
			}
		}
		c.plan.Adjoint(x.partials, probe, residual)
	}
}
