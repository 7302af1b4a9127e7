package riemannian

import (
	"errors"

	"github.com/lacuna-tc/lacuna/internal/numeric/linalg"
)

// quotient is Kasai and Mishra's manifold: orthonormal factors and a core, up to the rotations that cancel between
// them. With a constant metric it is the plain product that their experiment S1 compares with.
type quotient struct {
	metric
	moved  []linalg.Mat
	solver linalg.CG
}

func newQuotient(x *point, m metric) *quotient {
	return &quotient{metric: m, moved: x.newVector().Factors}
}

// gradient is proposition 4: Ψ(E_1·M_1⁻¹, …, E_N·M_N⁻¹, E_G), where the E are the partial derivatives. It is horizontal
// as it stands. The G_2 that the paper prints in the equation for B_1 is a misprint for G_1.
func (g *quotient) gradient(dst vector, x *point, partials vector) {
	copy(dst.Core, partials.Core)
	g.eachMode(x, func(mode int) {
		linalg.Mul(dst.Factors[mode], partials.Factors[mode], x.weights[mode].inverse)
		makeTangent(dst.Factors[mode], x.Factors[mode], x.weights[mode])
	})
}

// makeTangent is the projector Ψ of proposition 2 for one factor. With A = UᵀY, the paper has
//
//	Ψ(Y) = Y − U·S·M⁻¹,  where  M·S + S·M = M·(A + Aᵀ)·M,
//
// which loses digits with the condition number of M. So let B = A − S·M⁻¹, the part of Ψ(Y) in the span of U.
// Putting S = (A − B)·M into the equation and dividing by M on the right gives
//
//	Ψ(Y) = Y + U·(B − A),  where  M·B + B·M = A·M − M·Aᵀ,
//
// which needs no inverse. The literal version is Quotient.tangent in reference.py.
func makeTangent(y, u linalg.Mat, w weight) {
	inSpan := linalg.ProductTN(u, y)
	rotation := w.lyapunov(antisymmetrize(linalg.Product(inSpan, w.matrix)))
	linalg.Axpy(rotation.Data, -1, inSpan.Data)
	linalg.MulAdd(y, 1, u, rotation)
}

// Retract is (polar(U_d + α·η_d), G + α·η_G), with polar(B) = B·(BᵀB)^(−1/2). A QR factor would turn against the core.
func (g *quotient) Retract(dst, x *point, v vector, step float64) error {
	linalg.Combine(dst.Core, 1, x.Core, step, v.Core)
	failures := make([]error, len(x.rank))
	g.eachMode(x, func(mode int) {
		linalg.Combine(g.moved[mode].Data, 1, x.Factors[mode].Data, step, v.Factors[mode].Data)
		failures[mode] = polar(dst.Factors[mode], g.moved[mode])
	})
	return errors.Join(failures...)
}

// polar sets dst to the orthonormal matrix nearest to b, which it may overwrite.
func polar(dst, b linalg.Mat) error {
	s, err := linalg.GramSpectrum(linalg.ProductTN(b, b))
	if err != nil {
		return err
	}
	if s.Values[0] < 100*s.Values[b.Cols-1] {
		linalg.Mul(dst, b, s.Map(inverseRoot))
		return nil
	}
	// After so long a step, the Gram matrix would cost the factor its orthogonality.
	left, _, right, err := linalg.SVD(linalg.QR(b))
	if err == nil {
		linalg.Mul(dst, b, linalg.ProductNT(left, right))
	}
	return err
}

// Transport is Π(Ψ(v)) at the new point.
func (g *quotient) Transport(dst vector, to, _ *point, v vector) {
	copy(dst.Flat, v.Flat)
	g.eachMode(to, func(mode int) { makeTangent(dst.Factors[mode], to.Factors[mode], to.weights[mode]) })
	g.makeHorizontal(dst, to)
}

// makeHorizontal is the projector Π of proposition 3: it removes the rotations of a tangent vector that leave the
// tensor as it is,
//
//	Π(η) = (η_d − U_d·W_d, η_G + Σ_d G ×_d W_d).
//
// The skew W_d are the paper's Ω_d. With skew(B) = B − Bᵀ, they make the result horizontal if, for each mode d,
//
//	skew(W_d·M_d + (Σ_e G ×_e W_e)_(d)·G_(d)ᵀ) = skew(U_dᵀ·η_d·M_d + G_(d)·(η_G)_(d)ᵀ).
//
// These coupled Lyapunov equations are solved by linear CG. Quotient.horizontal in reference.py projects directly.
func (g *quotient) makeHorizontal(v vector, x *point) {
	system := rotationSystem{x: x, turned: make([]float64, len(x.Core)), term: make([]float64, len(x.Core))}
	size := 0
	for _, r := range x.rank {
		size += r * r
	}
	right := make([]float64, size)
	g.eachMode(x, func(mode int) {
		b := system.block(right, mode)
		linalg.ModeCross(b, x.Core, v.Core, x.rank, mode)
		linalg.MulAdd(b, 1, linalg.ProductTN(x.Factors[mode], v.Factors[mode]), x.weights[mode].matrix)
		antisymmetrize(b)
	})
	rotations := make([]float64, size)
	g.solver.Solve(linalg.System{Apply: system.apply, Precondition: system.precondition}, rotations, right, 100, 1e-10)
	system.turn(rotations)
	linalg.Axpy(v.Core, 1, system.turned)
	g.eachMode(x, func(mode int) { linalg.MulAdd(v.Factors[mode], -1, x.Factors[mode], system.block(rotations, mode)) })
}

// rotationSystem acts on a skew matrix for each mode, stored one behind the other.
type rotationSystem struct {
	x            *point
	turned, term []float64
}

func (s *rotationSystem) block(all []float64, mode int) linalg.Mat {
	for _, r := range s.x.rank[:mode] {
		all = all[r*r:]
	}
	return linalg.View(s.x.rank[mode], s.x.rank[mode], all)
}

// turn sets turned to Σ core ×_d W_d.
func (s *rotationSystem) turn(rotations []float64) {
	clear(s.turned)
	for mode := range s.x.rank {
		linalg.ModeProduct(s.term, s.x.Core, s.x.rank, mode, s.block(rotations, mode))
		linalg.Axpy(s.turned, 1, s.term)
	}
}

func (s *rotationSystem) apply(dst, rotations []float64) {
	s.turn(rotations)
	for mode, w := range s.x.weights {
		b := s.block(dst, mode)
		linalg.ModeCross(b, s.turned, s.x.Core, s.x.rank, mode)
		linalg.MulAdd(b, 1, s.block(rotations, mode), w.matrix)
		antisymmetrize(b)
	}
}

// precondition leaves out the coupling between modes.
func (s *rotationSystem) precondition(dst, residual []float64) {
	for mode, w := range s.x.weights {
		s.block(dst, mode).Copy(w.lyapunov(s.block(residual, mode)))
	}
}
