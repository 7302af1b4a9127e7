package convex

import (
	"math"
	"slices"

	"github.com/lacuna-tc/lacuna/internal/numeric/linalg"
	"github.com/lacuna-tc/lacuna/internal/numeric/transform"
)

// difference sets dst = ∇x, the periodic forward difference along the mode: (∇x)_i = x_{i+1} − x_i.
func difference(dst, x []float64, shape []int, mode int) {
	_, after := linalg.Around(shape, mode)
	for from, span := 0, shape[mode]*after; from < len(x); from += span {
		d, v, last := dst[from:from+span], x[from:from+span], span-after
		linalg.Combine(d[:last], 1, v[after:], -1, v)
		linalg.Combine(d[last:], 1, v, -1, v[last:])
	}
}

// addAdjointDifference adds ∇ᵀg to dst: (∇ᵀg)_i = g_{i−1} − g_i.
func addAdjointDifference(dst, g []float64, shape []int, mode int) {
	_, after := linalg.Around(shape, mode)
	for from, span := 0, shape[mode]*after; from < len(g); from += span {
		d, v := dst[from:from+span], g[from:from+span]
		linalg.Axpy(d, -1, v)
		linalg.Axpy(d[after:], 1, v)
		linalg.Axpy(d[:after], 1, v[span-after:])
	}
}

// smoothing solves systems with I + Σ_k ∇_kᵀ∇_k. The Fourier transform along every mode makes that diagonal, with the
// entries 1 + Σ_k 4·sin²(π·j_k/n_k). They are the same for j_k and n_k − j_k, so the transform's real form does too.
type smoothing struct {
	transforms []*transform.Tubes // by mode
	diagonal   []float64
}

func newSmoothing(shape, modes []int, threads int) *smoothing {
	s := &smoothing{diagonal: []float64{1}}
	for mode, n := range shape {
		s.transforms = append(s.transforms, transform.New(transform.Fourier, []int{n}, threads))
		eigenvalues := make([]float64, n)
		if slices.Contains(modes, mode) {
			for j := range eigenvalues {
				eigenvalues[j] = 4 * math.Pow(math.Sin(math.Pi*float64(j)/float64(n)), 2)
			}
		}
		longer := make([]float64, 0, len(s.diagonal)*n)
		for _, outer := range s.diagonal {
			for _, value := range eigenvalues {
				longer = append(longer, outer+value)
			}
		}
		s.diagonal = longer
	}
	return s
}

// solve replaces the right-hand side x by the solution, and overwrites scratch. Each transform moves the last mode
// to the front, so after one for each the modes are in their order again.
func (s *smoothing) solve(x, scratch []float64) {
	for _, t := range slices.Backward(s.transforms) {
		t.Forward(scratch, x)
		x, scratch = scratch, x
	}
	for at, d := range s.diagonal {
		x[at] /= d
	}
	for _, t := range s.transforms {
		t.Inverse(scratch, x)
		x, scratch = scratch, x
	}
}
