package linalg

import (
	"cmp"
	"math"
	"slices"

	"github.com/lacuna-tc/lacuna/internal/numeric/simd"
)

// Epsilon is the spacing of floating-point numbers at 1.
const Epsilon = 0x1p-52

// Spectrum is the eigendecomposition of a Gram matrix: Vectors·diag(Values)·Vectorsᵀ, largest value first.
type Spectrum struct {
	Values  []float64
	Vectors Mat
}

// GramSpectrum decomposes a positive semi-definite matrix, both triangles of which are set, by a pivoted Cholesky
// factorisation and one-sided Jacobi rotations (Veselić and Hari, 1989). Where the matrix is ill-conditioned only by
// the scale of its rows, as the Gram matrices of an HOSVD core are, even its smallest values keep their relative
// accuracy. Values that are lost in rounding come out as 0.
func GramSpectrum(gram Mat) (Spectrum, error) {
	n := gram.Rows
	for i := range n {
		if !Finite(gram.Row(i)) {
			return Spectrum{}, ErrNotFinite
		}
	}
	roots := pivotedCholesky(gram)
	squares := orthogonalizeRows(roots)
	order := make([]int, roots.Rows)
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(squares[j], squares[i]) })
	s := Spectrum{Values: make([]float64, n), Vectors: New(n, n)}
	for j, from := range order {
		s.Values[j] = squares[from]
		scale := 1 / math.Sqrt(squares[from])
		for i, v := range roots.Row(from)[:n] {
			s.Vectors.Set(i, j, scale*v)
		}
	}
	if roots.Rows < n {
		QR(s.Vectors) // completes the basis
	}
	if !Finite(s.Values) || !Finite(s.Vectors.Data) {
		return Spectrum{}, ErrNotFinite
	}
	return s, nil
}

// Map returns the matrix with the same vectors, and f of each value.
func (s Spectrum) Map(f func(value float64) float64) Mat {
	scaled, by := s.Vectors.Clone(), make([]float64, len(s.Values))
	for j, value := range s.Values {
		by[j] = f(value)
	}
	scaled.ScaleColumns(by)
	return ProductNT(scaled, s.Vectors)
}

// pivotedCholesky returns rows w with gram = wᵀ·w, as many as its numerical rank, padded with zeros to whole vectors.
func pivotedCholesky(gram Mat) Mat {
	n := gram.Rows
	w, left := New(n, simd.Padded(n)), make([]float64, n)
	var pivots []int
	for i := range left {
		left[i] = gram.At(i, i)
	}
	for k := range n {
		pivot := -1
		for i, d := range left {
			if d > max(float64(n)*Epsilon*gram.At(i, i), 1e-290) && (pivot < 0 || d > left[pivot]) {
				pivot = i
			}
		}
		if pivot < 0 {
			return w.Slice(0, k, 0, w.Cols)
		}
		row := w.Row(k)
		copy(row, gram.Row(pivot))
		MulAddTN(w.Slice(k, k+1, 0, w.Cols), -1, w.Slice(0, k, pivot, pivot+1), w.Slice(0, k, 0, w.Cols))
		root := math.Sqrt(left[pivot])
		Scale(row, 1/root, row)
		for _, done := range pivots {
			row[done] = 0
		}
		for i := range left {
			left[i] -= row[i] * row[i]
		}
		row[pivot], left[pivot], pivots = root, 0, append(pivots, pivot)
	}
	return w
}

// orthogonalizeRows rotates pairs of rows until all are orthogonal, and returns their squared norms.
func orthogonalizeRows(w Mat) []float64 {
	const mostSweeps = 40
	squares := make([]float64, w.Rows)
	tolerance := math.Sqrt(float64(w.Cols)) * Epsilon
	for sweep, rotated := 0, true; ; sweep++ {
		for i := range squares {
			squares[i] = Dot(w.Row(i), w.Row(i))
		}
		if !rotated || sweep == mostSweeps {
			return squares
		}
		rotated = false
		for i := range squares {
			for j := i + 1; j < len(squares); j++ {
				x, y := w.Row(i), w.Row(j)
				cross := Dot(x, y)
				if !(math.Abs(cross) > tolerance*math.Sqrt(squares[i])*math.Sqrt(squares[j])) {
					continue
				}
				zeta := (squares[j] - squares[i]) / (2 * cross)
				tan := 0.5 / zeta
				if math.Abs(zeta) < 1e8 {
					tan = math.Copysign(1, zeta) / (math.Abs(zeta) + math.Sqrt(1+zeta*zeta))
				}
				cos := 1 / math.Sqrt(1+tan*tan)
				simd.Rotate(x, y, cos, cos*tan)
				squares[i], squares[j] = max(squares[i]-tan*cross, 0), max(squares[j]+tan*cross, 0)
				rotated = true
			}
		}
	}
}
