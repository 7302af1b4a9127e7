package linalg

import (
	"fmt"
	"math"

	"github.com/lacuna-tc/lacuna/internal/numeric/simd"
)

// Dot returns xᵀy.
func Dot(x, y []float64) float64 { return simd.Dot(x, y) }

// Norm returns the Euclidean norm.
func Norm(x []float64) float64 { return math.Sqrt(Dot(x, x)) }

// Combine sets dst = a·x + b·y. dst may be x or y.
func Combine(dst []float64, a float64, x []float64, b float64, y []float64) {
	simd.Combine(dst, a, x, b, y)
}

// Axpy sets dst += a·x.
func Axpy(dst []float64, a float64, x []float64) { simd.Combine(dst, 1, dst, a, x) }

// Scale sets dst = a·x. dst may be x.
func Scale(dst []float64, a float64, x []float64) { simd.Combine(dst, a, x, 0, x) }

// Finite reports whether x is free of NaN and infinities.
func Finite(x []float64) bool {
	if Dot(x, x) <= math.MaxFloat64 {
		return true
	}
	for _, v := range x {
		if v-v != 0 {
			return false
		}
	}
	return true
}

// CheckMagnitude refuses data whose largest magnitude is so far from 1 that solvers, which multiply several values
// together, would overflow or see zeros.
func CheckMagnitude(largest float64) error {
	if largest > 1e60 || largest > 0 && largest < 1e-60 {
		return fmt.Errorf("the largest magnitude is %v, and must lie between 1e-60 and 1e60", largest)
	}
	return nil
}
