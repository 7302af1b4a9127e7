package transform

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
)

// defined returns coefficient k of a tube by the definition of the unitary transform.
func defined(kind Kind, shape []int, tube []float64, k int) (sum complex128) {
	for j, v := range tube {
		term := complex(v, 0)
		for mode, at, frequency := len(shape)-1, j, k; mode >= 0; mode-- {
			n, i, f := float64(shape[mode]), float64(at%shape[mode]), float64(frequency%shape[mode])
			if kind == Cosine {
				term *= complex(math.Sqrt(min(1+f, 2)/n)*math.Cos(math.Pi*(i+0.5)*f/n), 0)
			} else {
				term *= cmplx.Rect(1/math.Sqrt(n), -2*math.Pi*i*f/n)
			}
			at, frequency = at/shape[mode], frequency/shape[mode]
		}
		sum += term
	}
	return sum
}

func TestTransformsFollowTheirDefinitions(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for _, kind := range []Kind{Fourier, Cosine} {
		for _, shape := range [][]int{{}, {1}, {2}, {3}, {8}, {4, 1, 3}, {longestMatrix + 1}, {33, 34}} {
			const count = leastTubes + 5
			tubes := New(kind, shape, 2)
			n := tubes.Len()
			x, coefficients, back := make([]float64, count*n), make([]float64, count*n), make([]float64, count*n)
			for i := range x {
				x[i] = rng.NormFloat64()
			}
			tubes.Forward(coefficients, x)
			tubes.Inverse(back, coefficients)
			if !floats.EqualApprox(back, x, 1e-11) {
				t.Errorf("%s %v: the inverse does not undo it", kind, shape)
			}
			for k, other := range tubes.conjugate[:min(n, 50)] {
				got := complex(coefficients[k*count+count-1], 0)
				if k < other {
					got = complex(real(got), coefficients[other*count+count-1]) / math.Sqrt2
				}
				if want := defined(kind, shape, x[(count-1)*n:], k); k <= other && cmplx.Abs(got-want) > 1e-11 {
					t.Errorf("%s %v: coefficient %d is %v, want %v", kind, shape, k, got, want)
				}
			}
		}
	}
}
