package riemannian

import (
	"math"

	"github.com/lacuna-tc/lacuna/internal/numeric/linalg"
)

// steepest goes against the gradient, by the linearised step or, if set, by a fixed one.
type steepest struct{ step float64 }

func (r steepest) propose(s *search) (vector, float64) {
	if r.step > 0 {
		return s.gradient, -r.step
	}
	return s.gradient, s.cost.linearizedStep(s.geometry, s.at, s.gradient)
}

func (steepest) retry() bool { return false }

// optimistic is steepest descent with Manopt's first trial: a step of length 1, and from then on twice the step that
// would repeat the last decrease if the cost were quadratic. Overshooting breaks the zigzag of exact steps.
type optimistic struct{ lastCost float64 }

func (r *optimistic) propose(s *search) (vector, float64) {
	square := s.geometry.inner(s.at, s.gradient, s.gradient)
	step := 1 / math.Sqrt(square)
	if r.lastCost > 0 {
		step = 4 * (r.lastCost - s.at.cost) / square
	}
	r.lastCost = s.at.cost
	return s.gradient, -step
}

func (*optimistic) retry() bool { return false }

func steepestRule(isOptimistic bool) func() rule {
	if isOptimistic {
		return func() rule { return &optimistic{} }
	}
	return func() rule { return steepest{} }
}

// conjugate is nonlinear CG. It needs no test for descent, since the linearised step takes the right sign.
type conjugate struct {
	// hestenesStiefel chooses that β over Polak and Ribière's. Neither may be negative.
	hestenesStiefel bool
	// restart drops the old direction when two gradients in a row are far from orthogonal.
	restart bool

	direction, oldGradient, carried, recalled vector
	oldSquare, beta                           float64
	remembers                                 bool
}

func (r *conjugate) propose(s *search) (vector, float64) {
	if r.direction.Flat == nil {
		r.direction, r.oldGradient, r.carried, r.recalled = s.at.newVector(), s.at.newVector(), s.at.newVector(), s.at.newVector()
	}
	square := s.geometry.inner(s.at, s.gradient, s.gradient)
	if r.beta = r.weight(s, square); r.beta > 0 {
		linalg.Combine(r.direction.Flat, -1, s.gradient.Flat, r.beta, r.carried.Flat)
	} else {
		linalg.Scale(r.direction.Flat, -1, s.gradient.Flat)
	}
	copy(r.oldGradient.Flat, s.gradient.Flat)
	r.oldSquare, r.remembers = square, true
	return r.direction, s.cost.linearizedStep(s.geometry, s.at, r.direction)
}

// weight returns β. If that is positive, the old direction has been carried to the iterate.
func (r *conjugate) weight(s *search, square float64) float64 {
	const restartOverlap = 0.1
	if !r.remembers {
		return 0
	}
	g, x := s.geometry, s.at
	g.recall(r.recalled, x, s.other, r.oldGradient)
	overlap := g.inner(x, s.gradient, r.recalled)
	if r.restart && overlap >= restartOverlap*square {
		return 0
	}
	g.transport(r.carried, x, s.other, r.direction)
	beta := (square - overlap) / r.oldSquare
	if r.hestenesStiefel {
		beta = (square - overlap) / (g.inner(x, s.gradient, r.carried) - g.inner(x, r.recalled, r.carried))
	}
	if math.IsInf(beta, 0) {
		return 0
	}
	return beta
}

func (r *conjugate) retry() bool {
	r.remembers = false
	return r.beta > 0
}

// newton solves the damped Gauss–Newton equations in the tangent space, by linear CG on the sampled kernels.
type newton struct {
	// density is the share of entries that are observed, which is the typical eigenvalue of the equations.
	density, damping, dataSquares float64
	steps                         int

	direction, in, out, residual vector
	solver                       linalg.CG
	entries                      []float64
}

func (r *newton) propose(s *search) (vector, float64) {
	x := s.at
	if r.entries == nil {
		r.direction, r.in, r.out, r.residual = x.newVector(), x.newVector(), x.newVector(), x.newVector()
		r.entries = make([]float64, s.cost.plan.Len())
	}
	// Damping and tolerance both fall with the residual, which keeps the convergence superlinear.
	residual := min(math.Sqrt(x.squares/r.dataSquares), 1)
	shift := r.damping * r.density * residual
	system := linalg.System{
		Apply: func(dst, v []float64) {
			copy(r.in.Flat, v)
			s.cost.plan.Derivative(r.entries, x.Parts, r.in)
			s.cost.plan.Adjoint(r.out, x.Parts, r.entries)
			linalg.Axpy(r.out.Core, shift, r.in.Core)
			for mode, w := range x.weights {
				linalg.MulAdd(r.out.Factors[mode], shift, r.in.Factors[mode], w.matrix)
			}
			copy(dst, r.out.Flat)
		},
		// Turning partial derivatives into a gradient both preconditions and keeps CG in the tangent space.
		Precondition: func(dst, v []float64) {
			copy(r.in.Flat, v)
			s.geometry.gradient(r.out, x, r.in)
			copy(dst, r.out.Flat)
		},
	}
	clear(r.direction.Flat)
	copy(r.residual.Flat, x.partials.Flat)
	r.solver.Solve(system, r.direction.Flat, r.residual.Flat, r.steps, max(min(0.1, math.Sqrt(residual)), 1e-4))
	return r.direction, -1
}

func (*newton) retry() bool { return false }
