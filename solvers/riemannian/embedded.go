package riemannian

import (
	"slices"

	"github.com/lacuna-tc/lacuna/internal/numeric/linalg"
	"github.com/lacuna-tc/lacuna/internal/numeric/simd"
)

// embedded is Kressner et al.'s manifold of tensors of one multilinear rank, with the metric of the space around it.
// Factors are orthonormal, and those of a tangent vector are orthogonal to them (equation 6).
type embedded struct {
	metric
	// bases holds [U V] and then its Q for each mode; doubled and spare hold cores of up to twice the rank.
	bases          []linalg.Mat
	doubled, spare []float64
	cores          [4][]float64
}

func newEmbedded(x *point, threads int) geometry {
	g, size := &embedded{metric: metric{threads: threads}}, 1
	for _, u := range x.Factors {
		g.bases = append(g.bases, linalg.New(u.Rows, 2*u.Cols))
		size *= min(u.Rows, 2*u.Cols)
	}
	g.doubled, g.spare = simd.Aligned(size), simd.Aligned(size)
	for k := range g.cores {
		g.cores[k] = simd.Aligned(len(x.Core))
	}
	return g
}

// gradient projects E = P_Ω(X − A) on the tangent space (equations 7 and 11). For X = C ×_d U_d,
//
//	G = E ×_d U_dᵀ,    V_d = (I − U_d·U_dᵀ)·[E ×_{j≠d} U_jᵀ]_(d)·C_(d)†.
//
// G is the partial derivative of the cost by the core. That by U_d is [E ×_{j≠d} U_jᵀ]_(d)·C_(d)ᵀ, and
// C_(d)† = C_(d)ᵀ·M_d⁻¹, so V_d is that derivative times M_d⁻¹, less its part in the span of U_d.
// The literal version is project in reference.py.
func (g *embedded) gradient(dst vector, x *point, partials vector) {
	copy(dst.Core, partials.Core)
	g.eachMode(x, func(mode int) {
		linalg.Mul(dst.Factors[mode], partials.Factors[mode], x.weights[mode].inverse)
		removeSpan(dst.Factors[mode], x.Factors[mode])
	})
}

// removeSpan makes v orthogonal to the orthonormal u.
func removeSpan(v, u linalg.Mat) { linalg.MulAdd(v, -1, u, linalg.ProductTN(u, v)) }

// Retract is R(X, αη) = the truncated HOSVD of X + αη (equation 10). As in section 3.3,
//
//	X + αη = (C + αG) ×_d U_d + α·Σ_d C ×_d V_d ×_{j≠d} U_j = S ×_d [U_d V_d],
//
// so after a QR factorisation of each [U_d V_d] only the doubled core S has to be truncated.
func (g *embedded) Retract(dst, x *point, v vector, step float64) error {
	// With [U V] = [U Q]·diag(I, R), the doubled core has one block for the core and one more for each mode.
	order := len(x.rank)
	triangles, shape := make([]linalg.Mat, order), make([]int, order)
	g.eachMode(x, func(mode int) {
		r, basis := x.rank[mode], g.bases[mode]
		basis.Columns(0, r).Copy(x.Factors[mode])
		basis.Columns(r, 2*r).Copy(v.Factors[mode])
		triangle := linalg.QR(basis)
		linalg.Scale(triangle.Data, step, triangle.Data)
		triangles[mode], shape[mode] = triangle.Slice(r, triangle.Rows, r, 2*r), triangle.Rows
	})
	core, next, block := g.doubled, g.spare, g.cores[0]
	clear(core)
	linalg.Combine(block, 1, x.Core, step, v.Core)
	linalg.Embed(core, shape, block, x.rank, make([]int, order))
	for mode, triangle := range triangles {
		if triangle.Rows > 0 {
			size, corner := slices.Clone(x.rank), make([]int, order)
			size[mode], corner[mode] = triangle.Rows, x.rank[mode]
			linalg.ModeProduct(block, x.Core, x.rank, mode, triangle)
			linalg.Embed(core, shape, block, size, corner)
		}
	}

	// The core is close to its own HOSVD, so the Gram matrices are graded and lose no small singular value.
	leading := make([]linalg.Mat, order)
	for mode, r := range x.rank {
		s, err := linalg.GramSpectrum(cross(core, core, shape, mode))
		if err != nil {
			return err
		}
		leading[mode] = s.Vectors.Columns(0, r)
		linalg.ModeProduct(next, core, shape, mode, leading[mode].T())
		core, next, shape[mode] = next, core, r
	}
	copy(dst.Core, core)
	g.eachMode(x, func(mode int) {
		linalg.Mul(dst.Factors[mode], g.bases[mode].Columns(0, leading[mode].Rows), leading[mode])
	})
	return nil
}

// Transport is the orthogonal projection of v on the tangent space at the new point (equation 13): the formulas of
// gradient, with the tangent tensor v in place of E.
func (g *embedded) Transport(dst vector, to, from *point, v vector) {
	order := len(to.rank)
	turns, slopes := make([]linalg.Mat, order), make([]linalg.Mat, order)
	g.eachMode(to, func(mode int) {
		turns[mode] = linalg.ProductTN(to.Factors[mode], from.Factors[mode])
		slopes[mode] = linalg.ProductTN(to.Factors[mode], v.Factors[mode])
	})
	// By the product rule, v contracted with the new factors of all modes but one is U·change + V·core.
	core, change, a, b := g.cores[0], g.cores[1], g.cores[2], g.cores[3]
	contract := func(mode int) {
		linalg.ModeProduct(a, change, to.rank, mode, turns[mode])
		linalg.ModeProduct(b, core, to.rank, mode, slopes[mode])
		linalg.Combine(change, 1, a, 1, b)
		linalg.ModeProduct(a, core, to.rank, mode, turns[mode])
		core, a = a, core
	}
	ofOld, ofChange := make([]linalg.Mat, order), make([]linalg.Mat, order)
	for mode := range order {
		copy(core, from.Core)
		copy(change, v.Core)
		for other := range order {
			if other != mode {
				contract(other)
			}
		}
		ofOld[mode] = linalg.Product(cross(change, to.Core, to.rank, mode), to.weights[mode].inverse)
		ofChange[mode] = linalg.Product(cross(core, to.Core, to.rank, mode), to.weights[mode].inverse)
	}
	contract(order - 1)
	copy(dst.Core, change)
	g.eachMode(to, func(mode int) {
		linalg.Mul(dst.Factors[mode], from.Factors[mode], ofOld[mode])
		linalg.MulAdd(dst.Factors[mode], 1, v.Factors[mode], ofChange[mode])
		removeSpan(dst.Factors[mode], to.Factors[mode])
	})
}
