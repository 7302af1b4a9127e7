package grid

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/lacuna-tc/lacuna/internal/numeric/linalg"
	"github.com/lacuna-tc/lacuna/tensor"
)

func TestLaplacianAndItsSpectrum(t *testing.T) {
	for _, shape := range [][]int{{5}, {4, 1}, {1, 3, 4}, {3, 4, 2}} {
		const width = 2
		g := newLattice(shape, []float64{1, 2, 4}[:len(shape)], 1)
		points := tensor.NewDense(shape...).Observed().Index
		size := width * g.points()
		got, want := linalg.New(size, size), linalg.New(size, size)
		for a := range size {
			g.laplacian(got.Row(a), linalg.Identity(size).Row(a))
			for b := a % width; b < size; b += width {
				distance, weight := 0.0, 0.0
				for mode, index := range points {
					step := math.Abs(float64(index[a/width] - index[b/width]))
					distance, weight = distance+step, weight+step*g.weights[mode]
				}
				if distance == 1 {
					want.Row(a)[b] -= weight
					want.Row(a)[a] += weight
				}
			}
		}
		if !floats.EqualApprox(got.Data, want.Data, 1e-14) {
			t.Errorf("shape %v: got %v, want %v", shape, got.Data, want.Data)
		}
		squares := 0.0
		for _, f := range g.spectrum() {
			squares += f.share * f.value * f.value * float64(size)
		}
		if exact := linalg.Dot(want.Data, want.Data); math.Abs(squares/exact-1) > 0.01 {
			t.Errorf("shape %v: the squared eigenvalues sum to %g, not %g", shape, squares, exact)
		}
	}
}

// A hole in a harmonic function is filled exactly, and with stiffness one in a paraboloid nearly.
func TestSplineFillsALargeHole(t *testing.T) {
	for stiffness, entry := range map[float64]func(x, y float64) float64{
		0:   func(x, y float64) float64 { return x*x - y*y + x },
		1e4: func(x, y float64) float64 { return x*x + y*y },
	} {
		truth := tensor.NewDense(20, 20)
		for at := range truth.Data {
			truth.Data[at] = entry(float64(at/20)/10-1, float64(at%20)/10-1)
		}
		samples := truth.Observed().Select(func(at int) bool { return min(at/20, at%20) < 6 || max(at/20, at%20) > 13 })
		weights := []float64{1, 1}
		s := NewSpline(samples, Rough(samples, weights, 1), weights, stiffness, 1)
		for more := true; more; {
			more, _ = s.Step()
		}
		if e := floats.Distance(s.x.Data, truth.Data, math.Inf(1)); e > 2e-3 {
			t.Errorf("stiffness %g: error %g", stiffness, e)
		}
	}
}
