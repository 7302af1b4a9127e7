package riemannian

import (
	"math"

	"github.com/lacuna-tc/lacuna/internal/numeric/kernel"
	"github.com/lacuna-tc/lacuna/internal/numeric/linalg"
	"github.com/lacuna-tc/lacuna/solvers"
)

// cost is ½‖P_Ω(X − A)‖², plus the penalty of Kressner et al.'s equation 16 if mu is set.
type cost struct {
	plan   *kernel.Plan
	values []float64 // in the plan's order
	mu     float64
}

func newCost(p solvers.Problem, mu float64) *cost {
	plan := kernel.NewPlan(p.Shape(), p.Rank, p.Samples.Index, p.Threads)
	return &cost{plan, plan.Arrange(p.Samples.Values), mu}
}

// evaluate sets the cost and its partial derivatives at x. The two come in one pass, since a trial point is nearly
// always accepted.
func (c *cost) evaluate(x *point) error {
	x.squares = c.plan.Gradient(x.partials, x.Parts, c.values)
	x.cost = x.squares / 2
	if c.mu == 0 {
		return nil
	}
	// The factors are orthonormal, so the penalty and its gradient (equation 17) concern the core alone.
	term := make([]float64, len(x.Core))
	for mode := range x.rank {
		s, err := linalg.GramSpectrum(cross(x.Core, x.Core, x.rank, mode))
		if err != nil {
			return err
		}
		for _, square := range s.Values {
			x.cost += c.mu * c.mu * (square + 1/square)
		}
		linalg.ModeProduct(term, x.Core, x.rank, mode, s.Map(func(square float64) float64 { return 1 - 1/(square*square) }))
		linalg.Axpy(x.partials.Core, 2*c.mu*c.mu, term)
	}
	return nil
}

// slope returns the derivative of the cost at x along v.
func slope(x *point, v vector) float64 { return linalg.Dot(x.partials.Flat, v.Flat) }

// linearizedStep minimises the cost along the straight line from x (Kressner et al., equation 14).
// Of the penalty it counts the quadratic part.
func (c *cost) linearizedStep(g geometry, x *point, v vector) float64 {
	curvature := c.plan.Derivative(nil, x.Parts, v)
	if c.mu > 0 {
		curvature += 2 * c.mu * c.mu * float64(len(x.rank)) * g.inner(x, v, v)
	}
	if step := -slope(x, v) / curvature; !math.IsNaN(step) {
		return step
	}
	return 0
}
