package riemannian

import (
	"context"
	"math"

	"github.com/lacuna-tc/lacuna/internal/numeric/linalg"
)

// gaussNewton solves the damped equations (P_T·P_Ω·P_T + shift·I)·η = −ξ in the tangent space T, by linear CG on the
// sampled kernels.
type gaussNewton struct {
	objective
	// density is the share of entries that are observed, which is the typical eigenvalue of the equations.
	density, damping, dataSquares float64
	steps                         int

	direction, in, out, residual vector
	solver                       linalg.CG
	entries                      []float64
}

// Step implements descent.Method.
func (r *gaussNewton) Step(ctx context.Context, s *search) bool {
	x := s.X
	if r.entries == nil {
		r.direction, r.in, r.out, r.residual = x.newVector(), x.newVector(), x.newVector(), x.newVector()
		r.entries = make([]float64, r.cost.plan.Len())
	}
	// Damping and tolerance both fall with the residual, which keeps the convergence superlinear.
	residual := min(math.Sqrt(x.squares/r.dataSquares), 1)
	shift := r.damping * r.density * residual
	system := linalg.System{
		Apply: func(dst, v []float64) {
			if ctx.Err() != nil { // No curvature ends the solve.
				clear(dst)
				return
			}
			copy(r.in.Flat, v)
			r.cost.plan.Derivative(r.entries, x.Parts, r.in)
			r.cost.plan.Adjoint(r.out, x.Parts, r.entries)
			linalg.Axpy(r.out.Core, shift, r.in.Core)
			for mode, w := range x.weights {
				linalg.MulAdd(r.out.Factors[mode], shift, r.in.Factors[mode], w.matrix)
			}
			copy(dst, r.out.Flat)
		},
		// Turning partial derivatives into a gradient both preconditions and keeps CG in the tangent space.
		Precondition: func(dst, v []float64) {
			copy(r.in.Flat, v)
			r.geometry.gradient(r.out, x, r.in)
			copy(dst, r.out.Flat)
		},
	}
	clear(r.direction.Flat)
	copy(r.residual.Flat, x.partials.Flat)
	r.solver.Solve(system, r.direction.Flat, r.residual.Flat, r.steps, max(min(0.1, math.Sqrt(residual)), 1e-4))
	return s.Armijo(ctx, r.direction, -1)
}
