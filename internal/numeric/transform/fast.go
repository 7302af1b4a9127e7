package transform

import (
	"math"

	"gonum.org/v1/gonum/dsp/fourier"

	"github.com/lacuna-tc/lacuna/internal/numeric/linalg"
)

// fast transforms one tube in place, by gonum's FFTs along each of its modes. It is not safe for concurrent use.
type fast struct {
	kind  Kind
	shape []int
	// conjugate[k] is the coefficient that is conjugate to k: k itself if that is real.
	conjugate []int
	cosine    []*fourier.QuarterWaveFFT
	fourier   []*fourier.CmplxFFT
	spectrum  []complex128
}

func newFast(kind Kind, shape []int) *fast {
	f := &fast{kind: kind, shape: shape, conjugate: []int{0}}
	for _, n := range shape {
		var longer []int
		for _, outer := range f.conjugate {
			for k := range n {
				if kind != Cosine {
					k = (n - k) % n
				}
				longer = append(longer, outer*n+k)
			}
		}
		f.conjugate = longer
		f.cosine, f.fourier = append(f.cosine, fourier.NewQuarterWaveFFT(n)), append(f.fourier, fourier.NewCmplxFFT(n))
	}
	f.spectrum = make([]complex128, len(f.conjugate))
	return f
}

func (f *fast) forward(tube []float64) {
	if f.kind == Cosine {
		// CosSequence is 4·Σ_j x_j·cos(π(j + ½)k/n).
		eachFibre(tube, f.shape, func(mode int, fibre []float64) {
			f.cosine[mode].CosSequence(fibre, fibre)
			linalg.Scale(fibre, 1/math.Sqrt(8*float64(len(fibre))), fibre)
			fibre[0] /= math.Sqrt2
		})
		return
	}
	for k, v := range tube {
		f.spectrum[k] = complex(v/math.Sqrt(float64(len(tube))), 0)
	}
	eachFibre(f.spectrum, f.shape, func(mode int, fibre []complex128) { f.fourier[mode].Coefficients(fibre, fibre) })
	for k, other := range f.conjugate {
		if k == other {
			tube[k] = real(f.spectrum[k])
		} else if k < other {
			tube[k], tube[other] = math.Sqrt2*real(f.spectrum[k]), math.Sqrt2*imag(f.spectrum[k])
		}
	}
}

func (f *fast) inverse(tube []float64) {
	if f.kind == Cosine {
		// CosCoefficients is c_0 + 2·Σ_{k>0} c_k·cos(π(j + ½)k/n).
		eachFibre(tube, f.shape, func(mode int, fibre []float64) {
			fibre[0] *= math.Sqrt2
			linalg.Scale(fibre, 1/math.Sqrt(2*float64(len(fibre))), fibre)
			f.cosine[mode].CosCoefficients(fibre, fibre)
		})
		return
	}
	for k, other := range f.conjugate {
		if k == other {
			f.spectrum[k] = complex(tube[k], 0)
		} else if k < other {
			re, im := tube[k]/math.Sqrt2, tube[other]/math.Sqrt2
			f.spectrum[k], f.spectrum[other] = complex(re, im), complex(re, -im)
		}
	}
	eachFibre(f.spectrum, f.shape, func(mode int, fibre []complex128) { f.fourier[mode].Sequence(fibre, fibre) })
	for k, v := range f.spectrum {
		tube[k] = real(v) / math.Sqrt(float64(len(tube)))
	}
}

// eachFibre lets change work on every fibre of x, along one mode after the other. Modes of size 1 need no transform.
func eachFibre[T float64 | complex128](x []T, shape []int, change func(mode int, fibre []T)) {
	for mode, n := range shape {
		if n == 1 {
			continue
		}
		before, after := linalg.Around(shape, mode)
		fibre := make([]T, n)
		for k := range before * after {
			first := k/after*n*after + k%after
			for i := range fibre {
				fibre[i] = x[first+i*after]
			}
			change(mode, fibre)
			for i, v := range fibre {
				x[first+i*after] = v
			}
		}
	}
}
