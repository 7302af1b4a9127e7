package shrink

import (
	"context"
	"math"

	"github.com/lacuna-tc/lacuna/internal/numeric/linalg"
)

// resolved is the share of the largest singular value down to which a Gram matrix gives a shrinkage good to 1e-12.
// Its eigenvalues are off by about ε·σ₁², and so a singular value σ by ε·σ₁²/σ.
const resolved = 1e-4

// unfolding is one copy of the tensor, with what is needed to shrink it along one mode.
type unfolding struct {
	tiled
	// number is its place among the copies.
	number int

	gram linalg.Mat // of the copy, in the upper triangle
	// squares are its eigenvalues above the threshold's square, largest first, and basis has their vectors.
	squares []float64
	basis   linalg.Mat
	solver  linalg.Leading

	// The map in force is basis·weighted, or the identity less that if complement. It is formed, as full, when
	// that takes less work than to apply the two factors.
	weighted, full linalg.Mat
	complement     bool
}

func newUnfolding(number int, l layout, tileEntries int) *unfolding {
	n := l.side()
	return &unfolding{
		tiled: newTiled(l, tileEntries), number: number,
		gram: linalg.New(n, n), weighted: linalg.New(n, n), full: linalg.New(n, n),
	}
}

// resolvedLevel returns the square of the least singular value that can be trusted in a Gram matrix.
// The trace stands for the largest eigenvalue, which it bounds.
func resolvedLevel(gram linalg.Mat) float64 { return resolved * resolved * linalg.Trace(gram) }

// findLeading sets squares and basis from the Gram matrix. It reports whether they reach down to the threshold.
func (u *unfolding) findLeading(ctx context.Context, threshold float64) (complete bool, err error) {
	level := max(threshold*threshold, resolvedLevel(u.gram))
	squares, vectors, err := u.solver.Above(ctx, linalg.Complex{Re: u.gram}, level)
	if err != nil {
		return false, err
	}
	u.squares, u.basis = squares, vectors.Re
	return level == threshold*threshold || len(squares) == u.side(), nil
}

// refine adds the eigenpairs of gram, which is now that of the copy without the leading part.
func (u *unfolding) refine(ctx context.Context, threshold float64) error {
	u.basis = u.basis.Clone() // The solver is about to use its storage again.
	squares, vectors, err := u.solver.Above(ctx, linalg.Complex{Re: u.gram}, threshold*threshold)
	if err != nil || len(squares) == 0 {
		return err
	}
	leading := len(u.squares)
	count := min(len(squares), u.side()-leading) // Any more are rounding errors in the leading directions.
	basis, rest := linalg.New(u.side(), leading+count), vectors.Re.Columns(0, count)
	linalg.MulAdd(rest, -1, u.basis, linalg.ProductTN(u.basis, rest))
	basis.Columns(0, leading).Copy(u.basis)
	basis.Columns(leading, basis.Cols).Copy(rest)
	u.squares, u.basis = append(u.squares, squares[:count]...), basis
	return nil
}

// choose puts in force the map that takes the threshold off the singular values that were found, but for the first
// few that it spares, and drops the others; or its complement.
func (u *unfolding) choose(threshold float64, spared int, complement bool) {
	u.weighted, u.complement = linalg.View(u.basis.Cols, u.side(), u.weighted.Data[:cap(u.weighted.Data)]), complement
	linalg.Transpose(u.weighted, u.basis)
	for k := spared; k < len(u.squares); k++ {
		linalg.Scale(u.weighted.Row(k), 1-threshold/math.Sqrt(u.squares[k]), u.weighted.Row(k))
	}
	if u.factored() {
		return
	}
	linalg.Mul(u.full, u.basis, u.weighted)
	if complement {
		linalg.Scale(u.full.Data, -1, u.full.Data)
		for i := range u.side() {
			u.full.Set(i, i, u.full.At(i, i)+1)
		}
	}
}

func (u *unfolding) factored() bool { return 2*u.basis.Cols < u.side() }

// apply returns the image of a tile under the map in force. It may overwrite m, and may return it.
func (u *unfolding) apply(m linalg.Mat, scratch []float64) linalg.Mat {
	if !u.factored() {
		image := linalg.View(m.Rows, m.Cols, scratch)
		if u.across {
			linalg.Mul(image, m, u.full)
		} else {
			linalg.Mul(image, u.full, m)
		}
		return image
	}
	rank := u.basis.Cols
	switch {
	case rank == 0 && u.complement:
	case rank == 0:
		clear(m.Data)
	case u.across:
		inner := linalg.View(m.Rows, rank, scratch)
		linalg.Mul(inner, m, u.basis)
		if u.complement {
			linalg.MulAdd(m, -1, inner, u.weighted)
		} else {
			linalg.Mul(m, inner, u.weighted)
		}
	default:
		inner := linalg.View(rank, m.Cols, scratch)
		linalg.Mul(inner, u.weighted, m)
		if u.complement {
			linalg.MulAdd(m, -1, u.basis, inner)
		} else {
			linalg.Mul(m, u.basis, inner)
		}
	}
	return m
}

// addGram adds a tile's share of the Gram matrix to gram.
func (u *unfolding) addGram(gram, m linalg.Mat) {
	if u.across {
		linalg.AddGramTN(gram, m)
	} else {
		linalg.AddGramNT(gram, m)
	}
}
