// Package descent minimises a cost on a Riemannian manifold by line searches. As in Manopt, the geometry, the cost
// and the method know nothing of each other's insides: a model family supplies the first two.
//
// P is the type of a point, and V that of a tangent vector. Both refer to their storage, as pointers and slices do,
// so that an operation can write into a destination.
package descent

import (
	"context"
	"math"

	"github.com/lacuna-tc/lacuna/internal/numeric/linalg"
)

// Manifold is the geometry of the set that is searched.
type Manifold[P, V any] interface {
	// NewPoint returns storage for a point like x, and NewVector for a tangent vector at such a point.
	NewPoint(x P) P
	NewVector(x P) V
	// Combine sets dst = a·u + b·v. dst may be u or v.
	Combine(dst V, a float64, u V, b float64, v V)
	// Inner returns the metric ⟨u, v⟩ at x.
	Inner(x P, u, v V) float64
	// Retract sets dst = R(x, step·v). An error means that the step was too long.
	Retract(dst, x P, v V, step float64) error
	// Transport sets dst = T(v), which carries a tangent vector at from to the tangent space at to.
	Transport(dst V, to, from P, v V)
}

// Cost is the function f that is minimised.
type Cost[P, V any] interface {
	// Value returns f(x). It is called once for each new point, and may leave work there for the other methods.
	Value(x P) (float64, error)
	// Gradient sets dst to the Riemannian gradient. At an iterate it is called before every method but Value,
	// the manifold's included, so it may prepare the metric there.
	Gradient(dst V, x P) error
	// Slope returns the derivative of f at x along v, which is ⟨grad f(x), v⟩.
	Slope(x P, v V) float64
	// LinearizedStep returns the α that minimises f(x + α·v) along the straight line, or 0 if there is none.
	LinearizedStep(x P, v V) float64
}

// Method chooses directions. One value serves one Search, since it may remember earlier ones.
type Method[P, V any] interface {
	// Step moves the search to its next iterate, by calling Armijo. It reports false if no step lowers the cost.
	Step(ctx context.Context, s *Search[P, V]) bool
}

// Search is the state of a descent on one manifold.
type Search[P, V any] struct {
	Manifold[P, V]
	Cost Cost[P, V]
	// X is the iterate X_k. Previous is X_{k−1}, until the line search tries new points in its storage.
	X, Previous P
	// F and PreviousF are the costs of X_k and X_{k−1}.
	F, PreviousF float64
	// Gradient is ξ_k = grad f(X_k), during a Method's Step.
	Gradient V
	// Steps is k.
	Steps int
}

// NewSearch evaluates the start, whose storage it takes over.
func NewSearch[P, V any](m Manifold[P, V], cost Cost[P, V], start P) (*Search[P, V], error) {
	f, err := cost.Value(start)
	return &Search[P, V]{Manifold: m, Cost: cost, X: start, Previous: m.NewPoint(start), F: f, Gradient: m.NewVector(start)}, err
}

// Run takes steps, and calls proceed after each. It ends when that returns false, or when no step lowers the cost.
// However it ends, X is the iterate that proceed saw last, or the start.
func (s *Search[P, V]) Run(ctx context.Context, method Method[P, V], proceed func() bool) error {
	for {
		if err := s.Cost.Gradient(s.Gradient, s.X); err != nil {
			return err
		}
		if !method.Step(ctx, s) {
			return ctx.Err()
		}
		if !proceed() {
			return nil
		}
	}
}

const (
	// sufficientDecrease is the share of the linear model's decrease that a step must achieve, in both papers.
	sufficientDecrease = 1e-4
	// mostHalvings shortens a step 1e12 times, after which the direction is of no use.
	mostHalvings = 40
)

// Armijo moves to X_{k+1} = R(X_k, 2⁻ᵐ·α·η), for the smallest m ≥ 0 with
//
//	f(X_k) − f(X_{k+1}) ≥ −10⁻⁴·⟨ξ_k, 2⁻ᵐ·α·η⟩,
//
// and reports whether there is one. The "m > 0" of Kressner et al.'s algorithm 1 is a misprint.
func (s *Search[P, V]) Armijo(ctx context.Context, eta V, alpha float64) bool {
	predicted := -alpha * s.Cost.Slope(s.X, eta)
	for range mostHalvings {
		// A decrease below the cost's rounding error could not be told from none.
		if !(predicted > linalg.Epsilon*s.F) || math.IsInf(predicted, 0) || ctx.Err() != nil {
			break
		}
		f := s.try(eta, alpha)
		if s.F-f >= sufficientDecrease*predicted {
			s.X, s.Previous = s.Previous, s.X
			s.F, s.PreviousF = f, s.F
			s.Steps++
			return true
		}
		alpha, predicted = alpha/2, predicted/2
	}
	return false
}

// try returns f(R(X_k, α·η)). A step so long that the numbers overflow is one more step that is too long.
func (s *Search[P, V]) try(eta V, alpha float64) float64 {
	if s.Retract(s.Previous, s.X, eta, alpha) != nil {
		return math.Inf(1)
	}
	f, err := s.Cost.Value(s.Previous)
	if err != nil {
		return math.Inf(1)
	}
	return f
}
