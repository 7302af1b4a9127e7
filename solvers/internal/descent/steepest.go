package descent

import (
	"context"
	"math"
)

// Steepest is steepest descent, η_k = −ξ_k, with the linearised step as the first trial of the line search.
type Steepest[P, V any] struct{}

// Step implements Method.
func (Steepest[P, V]) Step(ctx context.Context, s *Search[P, V]) bool {
	return s.Armijo(ctx, s.Gradient, s.Cost.LinearizedStep(s.X, s.Gradient))
}

// FixedStep is steepest descent whose first trial is always the same step α.
type FixedStep[P, V any] struct{ Alpha float64 }

// Step implements Method.
func (m FixedStep[P, V]) Step(ctx context.Context, s *Search[P, V]) bool {
	return s.Armijo(ctx, s.Gradient, -m.Alpha)
}

// Optimistic is steepest descent with Manopt's first trial: α_0 = 1/‖ξ_0‖, and from then on
//
//	α_k = 4·(f(X_{k−1}) − f(X_k)) / ‖ξ_k‖²,
//
// twice the step that would repeat the last decrease if the cost were quadratic. To overshoot breaks the zigzag of
// exact steps.
type Optimistic[P, V any] struct{}

// Step implements Method.
func (Optimistic[P, V]) Step(ctx context.Context, s *Search[P, V]) bool {
	square := s.Inner(s.X, s.Gradient, s.Gradient)
	alpha := 1 / math.Sqrt(square)
	if s.Steps > 0 {
		alpha = 4 * (s.PreviousF - s.F) / square
	}
	return s.Armijo(ctx, s.Gradient, -alpha)
}
