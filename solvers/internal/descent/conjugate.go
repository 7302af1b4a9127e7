package descent

import (
	"context"
	"math"
)

// Beta is a rule for the weight β_k of the old direction. Below, ξ_k is the gradient, η_k the direction, T the
// transport from X_{k−1} to X_k, and y = ξ_k − T(ξ_{k−1}). Each rule is cut off at 0.
type Beta int

const (
	// PolakRibiere is β_k = ⟨ξ_k, y⟩ / ‖ξ_{k−1}‖².
	PolakRibiere Beta = iota
	// HestenesStiefel is β_k = ⟨ξ_k, y⟩ / ⟨y, T(η_{k−1})⟩.
	HestenesStiefel
	// FletcherReeves is β_k = ‖ξ_k‖² / ‖ξ_{k−1}‖².
	FletcherReeves
)

// powellOverlap is the share of ‖ξ_k‖² at which ⟨ξ_k, T(ξ_{k−1})⟩ restarts the method, as in the codes of
// Kressner et al. and of Steinlechner.
const powellOverlap = 0.1

// ConjugateGradient is nonlinear CG: algorithm 1 of Kressner, Steinlechner and Vandereycken, and with
// HestenesStiefel the method that Kasai and Mishra take from Manopt.
type ConjugateGradient[P, V any] struct {
	Beta Beta
	// PowellRestart drops the old direction when two gradients in a row are far from orthogonal.
	PowellRestart bool
	// SkipGradientTransport saves one of the two transports, where T is an orthogonal projection within a space that
	// holds the tangent vectors of all points. Then ⟨v, T(ξ)⟩ = ⟨v, ξ⟩ for any tangent v, which is all that β needs.
	SkipGradientTransport bool

	// eta, oldXi and oldSquare are η_{k−1}, ξ_{k−1} and ‖ξ_{k−1}‖² when a step begins.
	eta, oldXi                    V
	oldSquare                     float64
	transportedEta, transportedXi V
}

// Step implements Method. It is one turn of the paper's loop:
//
//	η_k     = −ξ_k + β_k·T(η_{k−1})
//	α_k     = argmin f(X_k + α·η_k)
//	X_{k+1} = R(X_k, 2⁻ᵐ·α_k·η_k), with m by Armijo's rule
//
// There is no test that η_k descends, since α_k takes the sign that does.
func (cg *ConjugateGradient[P, V]) Step(ctx context.Context, s *Search[P, V]) bool {
	xi := s.Gradient
	square, beta := s.Inner(s.X, xi, xi), 0.0
	if s.Steps == 0 {
		cg.eta, cg.oldXi = s.NewVector(s.X), s.NewVector(s.X)
		cg.transportedEta, cg.transportedXi = s.NewVector(s.X), s.NewVector(s.X)
	} else {
		beta = cg.beta(s, square)
	}
	s.Combine(cg.oldXi, 1, xi, 0, xi)
	cg.oldSquare = square

	if beta > 0 {
		s.Combine(cg.eta, -1, xi, beta, cg.transportedEta)
		if s.Armijo(ctx, cg.eta, s.Cost.LinearizedStep(s.X, cg.eta)) {
			return true
		}
	}
	// Steepest descent is the first step, and the last resort.
	s.Combine(cg.eta, -1, xi, 0, xi)
	return s.Armijo(ctx, cg.eta, s.Cost.LinearizedStep(s.X, cg.eta))
}

// beta returns β_k, given ‖ξ_k‖². If it is positive, transportedEta is T(η_{k−1}).
func (cg *ConjugateGradient[P, V]) beta(s *Search[P, V], square float64) float64 {
	xi, oldXi := s.Gradient, cg.oldXi
	if !cg.SkipGradientTransport {
		s.Transport(cg.transportedXi, s.X, s.Previous, cg.oldXi)
		oldXi = cg.transportedXi
	}
	overlap := s.Inner(s.X, xi, oldXi)
	if cg.PowellRestart && overlap >= powellOverlap*square {
		return 0
	}
	s.Transport(cg.transportedEta, s.X, s.Previous, cg.eta)

	var beta float64
	switch cg.Beta {
	case PolakRibiere:
		beta = (square - overlap) / cg.oldSquare
	case HestenesStiefel:
		beta = (square - overlap) / (s.Inner(s.X, xi, cg.transportedEta) - s.Inner(s.X, oldXi, cg.transportedEta))
	case FletcherReeves:
		beta = square / cg.oldSquare
	}
	if !(beta > 0) || math.IsInf(beta, 0) {
		return 0
	}
	return beta
}
