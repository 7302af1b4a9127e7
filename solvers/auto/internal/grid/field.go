package grid

import (
	"math"

	"github.com/lacuna-tc/lacuna/internal/numeric/linalg"
)

// field is the prior of one map. Its uncertainty is worked out as if every pixel were observed equally well, which
// makes each of the Laplacian's eigenvectors a problem of its own.
type field struct {
	// terms are the weights of I, L and L² in the precision.
	terms [3]float64
	// data is the precision that a pixel's samples add.
	data float64
}

func (f field) precision(value float64) float64 {
	return f.terms[0] + value*(f.terms[1]+value*f.terms[2])
}

// neighbours returns the precision with which the other pixels predict one.
func (f field) neighbours(spectrum []frequency) float64 {
	var variance, weighted float64
	for _, g := range spectrum {
		q := f.precision(g.value)
		variance, weighted = variance+g.share/(q+f.data), weighted+g.share*q/(q+f.data)
	}
	return weighted / variance
}

// expected returns what mᵀm, mᵀLm and mᵀL²m should be, per pixel, for the posterior mean m.
func (f field) expected(spectrum []frequency) (energies [3]float64) {
	for _, g := range spectrum {
		q := f.precision(g.value)
		energy := g.share * f.data / (q * (q + f.data))
		for j := range energies {
			energies[j] += energy
			energy *= g.value
		}
	}
	return energies
}

// energies returns the matrices mᵀm, mᵀLm and mᵀL²m of the maps, per pixel.
func (s *Smooth) energies() [3]linalg.Mat {
	bent := linalg.View(s.maps.Rows, s.maps.Cols, s.scratch.Data)
	s.laplacian(bent.Data, s.maps.Data)
	e := [3]linalg.Mat{linalg.ProductTN(s.maps, s.maps), linalg.ProductTN(s.maps, bent), linalg.ProductTN(bent, bent)}
	for _, m := range e {
		linalg.Scale(m.Data, 1/float64(s.maps.Rows), m.Data)
	}
	return e
}

// startFields scales each map to a common prior. None starts with a variance below least.
func (s *Smooth) startFields(least float64) {
	e, r := s.energies(), s.maps.Cols
	up, down := make([]float64, r), make([]float64, r)
	for k := range r {
		f := field{terms: [3]float64{0.01, 1, 0.5}, data: 1}
		energy := least // and a rough completion has about a third of the true energy
		for j, t := range f.terms {
			energy += 3 * t * e[j].At(k, k)
		}
		up[k], down[k] = math.Sqrt(energy), 1/math.Sqrt(energy)
		s.fields = append(s.fields, f)
	}
	s.spectra.ScaleColumns(up)
	s.maps.ScaleColumns(down)
}

// updateFields moves the priors towards the greatest evidence, at which the maps' energies are those expected.
// The maps are mixed so that their energies are uncorrelated, and the spectra so that they stay orthogonal.
func (s *Smooth) updateFields() error {
	e, r := s.energies(), s.maps.Cols
	excess, determined := linalg.New(r, r), make([]float64, r)
	expected := make([][3]float64, r)
	for k, f := range s.fields {
		expected[k] = f.expected(s.spectrum)
		determined[k] = linalg.Dot(f.terms[:], expected[k][:])
	}
	for a, f := range s.fields {
		for b, g := range s.fields {
			for j := range e {
				excess.Row(a)[b] += math.Sqrt(f.terms[j]*g.terms[j]/(determined[a]*determined[b])) * e[j].At(a, b)
			}
		}
	}
	for k := range s.fields {
		f, sum := &s.fields[k], 0.0
		for j := range f.terms {
			ratio := (excess.At(k, k)*expected[k][j] + 1e-100) / (e[j].At(k, k) + 1e-100)
			f.terms[j] *= min(max(ratio, 0.5), 2)
			sum += f.terms[j]
		}
		for j := range f.terms {
			f.terms[j] = max(f.terms[j], 1e-6*sum)
		}
	}
	values, vectors, err := linalg.Eigen(excess)
	if err != nil {
		return err
	}
	up, down := make([]float64, r), make([]float64, r)
	for k, v := range values {
		up[k] = math.Sqrt(min(max(v, 0.25), 4))
		down[k] = 1 / up[k]
	}
	widen, narrow := vectors.Clone(), vectors.Clone()
	widen.ScaleColumns(up)
	narrow.ScaleColumns(down)
	s.spectra = linalg.Product(s.spectra, linalg.ProductNT(widen, vectors))
	change := linalg.ProductNT(narrow, vectors)
	weighted := s.spectra.Clone()
	for band, noise := range s.noise {
		linalg.Scale(weighted.Row(band), 1/noise, weighted.Row(band))
	}
	_, rotation, err := linalg.Eigen(linalg.ProductTN(weighted, s.spectra))
	if err != nil {
		return err
	}
	s.spectra, s.maps = linalg.Product(s.spectra, rotation), linalg.Product(s.maps, linalg.Product(change, rotation))
	return nil
}
