package riemannian

import (
	"math"

	"github.com/lacuna-tc/lacuna/internal/numeric/kernel"
	"github.com/lacuna-tc/lacuna/internal/numeric/linalg"
	"github.com/lacuna-tc/lacuna/solvers"
)

// cost is f(X) = ½‖P_Ω(X − A)‖², plus the penalty μ²·Σ_d (‖X_(d)‖² + ‖X_(d)†‖²) of Kressner et al.'s equation 16.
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

// objective is the cost on one geometry. It implements descent.Cost.
type objective struct {
	geometry geometry
	cost     *cost
}

func (f objective) Value(x *point) (float64, error) {
	err := f.cost.evaluate(x)
	return x.cost, err
}

func (f objective) Gradient(dst vector, x *point) error {
	if err := f.geometry.prepareMetric(x); err != nil {
		return err
	}
	f.geometry.gradient(dst, x, x.partials)
	return nil
}

func (objective) Slope(x *point, v vector) float64 { return slope(x, v) }

// LinearizedStep is α = ⟨P_Ω v, P_Ω(A − X)⟩ / ‖P_Ω v‖² (Kressner et al., equation 14).
// Of the penalty it counts the quadratic part.
func (f objective) LinearizedStep(x *point, v vector) float64 {
	curvature := f.cost.plan.Derivative(nil, x.Parts, v)
	if mu := f.cost.mu; mu > 0 {
		curvature += 2 * mu * mu * float64(len(x.rank)) * f.geometry.Inner(x, v, v)
	}
	if step := -slope(x, v) / curvature; !math.IsNaN(step) {
		return step
	}
	return 0
}
