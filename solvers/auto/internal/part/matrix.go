package part

import (
	"math"

	"github.com/lacuna-tc/lacuna/internal/numeric/linalg"
	"github.com/lacuna-tc/lacuna/internal/numeric/simd"
)

// Power returns a positive semidefinite matrix to the given power, its eigenvalues first raised to at least floor
// times the largest.
func Power(a linalg.Mat, power, floor float64) (linalg.Mat, error) {
	values, vectors, err := linalg.Eigen(a)
	if err != nil {
		return linalg.Mat{}, err
	}
	least := max(floor*values[0], 1e-100)
	for k, v := range values {
		values[k] = math.Pow(max(v, least), power/2)
	}
	vectors.ScaleColumns(values)
	return linalg.ProductNT(vectors, vectors), nil
}

// Congruent returns changeᵀ·a·change.
func Congruent(a, change linalg.Mat) linalg.Mat {
	return linalg.ProductTN(change, linalg.Product(a, change))
}

// AddOuter sets a += alpha·x·yᵀ.
func AddOuter(a linalg.Mat, alpha float64, x, y []float64) {
	simd.Product(&simd.Operands{M: len(x), N: len(y), K: 1, Alpha: alpha, A: x, B: y, C: a.Data, LDA: 1, LDB: len(y), LDC: a.Stride, Add: true})
}

// Outer returns the Kronecker product of x and y, which it stores in dst.
func Outer(dst, x, y []float64) []float64 {
	simd.Product(&simd.Operands{M: len(x), N: len(y), K: 1, Alpha: 1, A: x, B: y, C: dst, LDA: 1, LDB: len(y), LDC: len(y)})
	return dst[:len(x)*len(y)]
}

// Invert sets dst to the inverse of a, which it overwrites, and reports whether a is positive definite.
// It leaves L⁻¹ in a, where L is the Cholesky factor, and allocates nothing.
func Invert(dst, a linalg.Mat) bool {
	if !linalg.Cholesky(a) {
		return false
	}
	// The lower triangle becomes L⁻¹, a row at a time.
	for i := range a.Rows {
		row := a.Row(i)
		pivot := 1 / row[i]
		for j := range i {
			sum := 0.0
			for k := j; k < i; k++ {
				sum += row[k] * a.Data[k*a.Stride+j]
			}
			row[j] = -sum * pivot
		}
		row[i] = pivot
		clear(row[i+1:])
	}
	linalg.MulTN(dst, a, a)
	return true
}
