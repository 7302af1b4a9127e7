package train

import (
	"math"

	"github.com/lacuna-tc/lacuna/internal/numeric/chain"
	"github.com/lacuna-tc/lacuna/internal/numeric/linalg"
)

// polynomials has a row φ_p for each degree p from 0, with its values at the points of a mode. They are orthonormal
// in the mean over those points.
type polynomials struct{ linalg.Mat }

// newPolynomials returns up to count of them, by Arnoldi's process: φ_p is x·φ_{p−1}, less its parts along the others.
// Without positions, the n points are evenly spaced.
func newPolynomials(n int, positions []float64, count int) polynomials {
	// Below this, a product has no part of its own: there are no more distinct positions.
	const breakdown = 1e-8
	x := make([]float64, n)
	for i := range x {
		x[i] = float64(i)
	}
	copy(x, positions)
	first, span := x[0], x[n-1]-x[0]
	rows := linalg.New(min(count, n), n)
	for i := range x {
		x[i] = 2*(x[i]-first)/span - 1
		rows.Set(0, i, 1)
	}
	for p := 1; p < rows.Rows; p++ {
		row := rows.Row(p)
		for i, v := range rows.Row(p - 1) {
			row[i] = x[i] * v
		}
		for range 2 { // Twice is enough.
			for q := range p {
				linalg.Axpy(row, -linalg.Dot(row, rows.Row(q))/float64(n), rows.Row(q))
			}
		}
		size := linalg.Norm(row) / math.Sqrt(float64(n))
		if !(size > breakdown) {
			return polynomials{rows}.first(p)
		}
		linalg.Scale(row, 1/size, row)
	}
	return polynomials{rows}
}

func (b polynomials) first(count int) polynomials { return polynomials{b.Slice(0, count, 0, b.Cols)} }

func (b polynomials) squared() polynomials {
	squares := b.Clone()
	for j, v := range squares.Data {
		squares.Data[j] = v * v
	}
	return polynomials{squares}
}

// addValues adds scale·Σ_p C(p)·φ_p(i) to each slice i of dst.
func (b polynomials) addValues(dst chain.Core, scale float64, c chain.Core) {
	for a := range c.Left {
		linalg.MulAddTN(rowOf(dst, a), scale, b.Mat, rowOf(c, a))
	}
}

// sums sets each slice p of dst to Σ_i G(i)·φ_p(i).
func (b polynomials) sums(dst, g chain.Core) {
	for a := range g.Left {
		linalg.Mul(rowOf(dst, a), b.Mat, rowOf(g, a))
	}
}

// split sets the coefficients to those of the polynomial that is nearest to g, and rest to what that leaves.
func (b polynomials) split(coefficients, rest, g chain.Core) {
	b.sums(coefficients, g)
	linalg.Scale(coefficients.Data, 1/float64(g.Size), coefficients.Data)
	copy(rest.Data, g.Data)
	b.addValues(rest, -1, coefficients)
}

// rowOf returns a view of row a of all the slices, as a matrix of Size × Right.
func rowOf(c chain.Core, a int) linalg.Mat { return linalg.View(c.Size, c.Right, c.Wide().Row(a)) }
