package linalg

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/lapack"
	"gonum.org/v1/gonum/lapack/lapack64"
	"gonum.org/v1/gonum/mat"
)

// ErrNotFinite is returned for a matrix that holds NaN or an infinity, on which gonum hangs or panics.
var ErrNotFinite = errors.New("a matrix has overflowed or holds NaN")

// Eigen returns the eigenvalues of a symmetric matrix, largest first, and its eigenvectors as columns.
// It reads the upper triangle.
func Eigen(a Mat) (values []float64, vectors Mat, err error) {
	// Rows that lie a power of two apart evict each other from the cache, which triples the time at n = 256.
	n, stride := a.Rows, a.Rows|1
	vectors = New(n, stride).Columns(0, n)
	vectors.Copy(a)
	Mirror(vectors)
	if !Finite(vectors.Data) {
		return nil, Mat{}, ErrNotFinite
	}
	values = make([]float64, n)
	work := make([]float64, 34*n+1)
	symmetric := blas64.Symmetric{N: n, Stride: stride, Data: vectors.Data, Uplo: blas.Upper}
	if !lapack64.Syev(lapack.EVCompute, symmetric, values, work, len(work)) || !Finite(values) {
		return nil, Mat{}, ErrNotFinite
	}
	slices.Reverse(values)
	for i := range n {
		slices.Reverse(vectors.Row(i))
	}
	return values, vectors.Clone(), nil
}

// SVD returns the thin decomposition a = u·diag(values)·vᵀ, largest value first.
func SVD(a Mat) (u Mat, values []float64, v Mat, err error) {
	a = a.Clone()
	var svd mat.SVD
	if !Finite(a.Data) || !svd.Factorize(a.Dense(), mat.SVDThin) || !Finite(svd.Values(nil)) {
		return Mat{}, nil, Mat{}, ErrNotFinite
	}
	var left, right mat.Dense
	svd.UTo(&left)
	svd.VTo(&right)
	return Of(&left), svd.Values(nil), Of(&right), nil
}

// Cholesky overwrites the lower triangle of the symmetric a with L, where a = L·Lᵀ, and reports whether a is
// positive definite. It allocates nothing, for the many tiny systems of the row-wise solvers.
func Cholesky(a Mat) bool {
	for i := range a.Rows {
		row := a.Row(i)
		for j := 0; j <= i; j++ {
			above := a.Row(j)
			sum := row[j] - Dot(row[:j], above[:j])
			switch {
			case j < i:
				row[j] = sum / above[j]
			case sum > 0 && sum <= math.MaxFloat64:
				row[j] = math.Sqrt(sum)
			default:
				return false
			}
		}
	}
	return true
}

// CholeskySolve overwrites b with the solution of L·Lᵀ·x = b.
func CholeskySolve(l Mat, b []float64) {
	for i := range l.Rows {
		row := l.Row(i)
		b[i] = (b[i] - Dot(row[:i], b[:i])) / row[i]
	}
	for i := l.Rows - 1; i >= 0; i-- {
		row := l.Row(i)
		b[i] /= row[i]
		Axpy(b[:i], -b[i], row[:i])
	}
}
