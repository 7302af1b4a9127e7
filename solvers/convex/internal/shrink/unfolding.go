package shrink

import (
	"math"

	"github.com/lacuna-tc/lacuna/internal/numeric/linalg"
)

// resolved is the share of the largest singular value down to which a Gram matrix gives a shrinkage good to 1e-12.
// Its eigenvalues are off by about ε·σ₁², and so a singular value σ by ε·σ₁²/σ.
const resolved = 1e-4

// unfolding is one copy of the tensor, with what is needed to shrink it along one mode.
type unfolding struct {
	layout
	z     []float64
	tiles []tile

	gram    linalg.Mat // of z, in the upper triangle
	squares []float64  // its eigenvalues, largest first
	vectors linalg.Mat

	// The map in force is basis·weighted, or the identity less that if complement. It is formed, as full, when
	// that takes less work than to apply the two factors.
	basis, weighted, full linalg.Mat
	complement            bool
}

func newUnfolding(l layout, tileEntries int) *unfolding {
	n := l.side()
	return &unfolding{
		layout: l, z: linalg.New(l.before*l.n, l.after).Data, tiles: l.tiles(tileEntries),
		gram: linalg.New(n, n), full: linalg.New(n, n),
	}
}

// above counts the singular values that exceed the level.
func (u *unfolding) above(level float64) int {
	count := 0
	for count < len(u.squares) && u.squares[count] > level*level {
		count++
	}
	return count
}

// trusted counts the singular values that the Gram matrix resolves: all, unless the threshold is among the others.
func (u *unfolding) trusted(threshold float64) int {
	if level := resolved * math.Sqrt(u.squares[0]); threshold < level {
		return u.above(level)
	}
	return len(u.squares)
}

// refine replaces all but the leading eigenpairs by those of gram, which is now that of z without the leading part.
func (u *unfolding) refine(leading int) error {
	linalg.Mirror(u.gram)
	rest := u.vectors.Columns(leading, u.side())
	squares, turn, err := linalg.Eigen(linalg.ProductTN(rest, linalg.Product(u.gram, rest)))
	if err != nil {
		return err
	}
	copy(u.squares[leading:], squares)
	rest.Copy(linalg.Product(rest, turn))
	return nil
}

// choose puts in force the map that takes the threshold off the leading singular values and drops the others,
// or its complement.
func (u *unfolding) choose(leading int, threshold float64, complement bool) {
	u.basis, u.complement = u.vectors.Columns(0, leading).Clone(), complement
	u.weighted = u.basis.T()
	for k := range leading {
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
