package train

import (
	"slices"

	"github.com/lacuna-tc/lacuna/internal/numeric/chain"
	"github.com/lacuna-tc/lacuna/internal/numeric/linalg"
)

// point is a tensor X in two forms: U₁⋯U_d, whose cores but the last are left-orthogonal, and V₁⋯V_d, whose cores
// but the first are right-orthogonal.
type point struct {
	u, v chain.Train
	// partials and squares are what the cost found at X: see chain.Samples.Gradient.
	partials chain.Train
	squares  float64
}

// pointAt takes over a train of any form.
func pointAt(x chain.Train) *point {
	// The pass from the right lowers any rank that the cores on that side cannot span, so that both forms agree.
	x.Centre(0)
	x.Centre(len(x) - 1)
	p := &point{partials: zerosLike(x)}
	p.set(x)
	return p
}

func (p *point) set(leftOrthogonal chain.Train) {
	p.u, p.v = leftOrthogonal, slices.Clone(leftOrthogonal)
	p.v.Centre(0)
}

// vector holds the δ_k of a tangent vector Σ_k U₁⋯U_{k−1}·δ_k·V_{k+1}⋯V_d. Each but the last is orthogonal to its U_k,
// which makes the terms orthogonal to each other.
type vector = chain.Train

func zerosLike(x chain.Train) chain.Train {
	zeros := make(chain.Train, len(x))
	for k, core := range x {
		zeros[k] = chain.NewCore(core.Left, core.Size, core.Right)
	}
	return zeros
}

// manifold is the set of tensors of one TT rank, with the metric of the space around it. That metric is the mean over
// the entries here and the sum in the paper, which changes the gradient's length and no iterate.
type manifold struct{}

func (manifold) NewPoint(x *point) *point  { return &point{partials: zerosLike(x.u)} }
func (manifold) NewVector(x *point) vector { return zerosLike(x.u) }

func (manifold) Combine(dst vector, a float64, u vector, b float64, v vector) {
	for k := range dst {
		linalg.Combine(dst[k].Data, a, u[k].Data, b, v[k].Data)
	}
}

// Inner is Σ_k ⟨δ_k, δ′_k⟩ / n_k.
func (manifold) Inner(_ *point, u, v vector) (sum float64) {
	for k := range u {
		sum += linalg.Dot(u[k].Data, v[k].Data) / float64(u[k].Size)
	}
	return sum
}

// Retract rounds X + step·v to the rank of X, by the TT-SVD.
func (manifold) Retract(dst, x *point, v vector, step float64) error {
	sum := x.combination(1, step, v)
	if err := sum.Round(func(bond int, _ []float64) int { return x.u[bond].Right }); err != nil {
		return err
	}
	dst.set(sum)
	return nil
}

// Transport is the orthogonal projection on the new tangent space.
func (manifold) Transport(dst vector, to, from *point, v vector) {
	to.project(dst, from.combination(0, 1, v))
}

// combination returns a·X + b·δ, for a tangent vector δ, as a train of twice the rank. Its cores are
//
//	[b·δ₁  U₁],   then   ⎡ V_k    0  ⎤,   and last   ⎡      V_d      ⎤.
//	                     ⎣b·δ_k  U_k ⎦               ⎣a·U_d + b·δ_d ⎦
func (p *point) combination(a, b float64, delta vector) chain.Train {
	sum, last := make(chain.Train, len(delta)), len(delta)-1
	for k, u := range p.u {
		top, left := u.Left, u.Right
		if k == 0 {
			top = 0
		}
		if k == last {
			left = 0
		}
		sum[k] = chain.NewCore(top+u.Left, u.Size, left+u.Right)
		if k > 0 {
			sum[k].Place(0, 0, 1, p.v[k])
		}
		sum[k].Place(top, 0, b, delta[k])
		if k < last {
			sum[k].Place(top, left, 1, u)
		} else {
			linalg.Axpy(sum[k].Data[top*u.Size:], a, u.Data)
		}
	}
	return sum
}

// project sets dst to the tangent part of a train Z: δ_k = L_k·Z_k·R_k less its part along U_k, where L_k and R_k are
// the mean products of Z's cores with the U before k and with the V after k.
func (p *point) project(dst vector, z chain.Train) {
	rights, last := make([]linalg.Mat, len(z)), len(z)-1
	rights[last] = linalg.Identity(1)
	for k := last; k > 0; k-- {
		rights[k-1] = meanOver(linalg.ProductNT(z[k].Times(rights[k]).Wide(), p.v[k].Wide()), z[k].Size)
	}
	left := linalg.Identity(1)
	for k := range z {
		reduced := z[k].After(left)
		linalg.Mul(dst[k].Tall(), reduced.Tall(), rights[k])
		left = meanOver(linalg.ProductTN(p.u[k].Tall(), reduced.Tall()), z[k].Size)
	}
	p.makeTangent(dst)
}

// makeTangent multiplies each δ_k but the last by I − U_k·U_kᵀ/n_k.
func (p *point) makeTangent(delta vector) {
	for k, u := range p.u[:len(delta)-1] {
		linalg.MulAdd(delta[k].Tall(), -1/float64(u.Size), u.Tall(), linalg.ProductTN(u.Tall(), delta[k].Tall()))
	}
}

func meanOver(sum linalg.Mat, size int) linalg.Mat {
	linalg.Scale(sum.Data, 1/float64(size), sum.Data)
	return sum
}
