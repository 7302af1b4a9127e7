package grid

import (
	"fmt"
	"math"
	"slices"

	"github.com/lacuna-tc/lacuna/internal/numeric/linalg"
	"github.com/lacuna-tc/lacuna/internal/numeric/position"
	"github.com/lacuna-tc/lacuna/solvers/auto/internal/part"
	"github.com/lacuna-tc/lacuna/solvers/internal/group"
	"github.com/lacuna-tc/lacuna/tensor"
)

const (
	sweeps, refitSweeps = 9, 2
	mapSteps            = 4   // of conjugate gradients, in a sweep
	overRelaxation      = 1.4 // of the spectra's update
	pooledSamples       = 30  // how many samples' worth of the common noise is in each band's
	leastNoise          = 1e-10
)

// Smooth is a part.Learner with a low rank along one mode, and smoothness across the others. In the words of a
// hyperspectral cube, it is mean + maps·spectraᵀ + noise, where each map is a Gaussian Markov random field over the
// pixels, and each band has its own mean and noise. All of these are learnt by expectation maximisation.
type Smooth struct {
	lattice  // of the pixels
	shape    []int
	mode     int // that of the bands
	pixels   group.Slices
	bands    []int32
	values   []float64
	spectrum []frequency

	maps, spectra linalg.Mat
	mean, noise   []float64 // of each band
	fields        []field
	// covariances has, in each row, that of one pixel's components.
	covariances linalg.Mat

	sweepsLeft int
	scratch    linalg.Mat
	full       *tensor.Dense
	cg         linalg.CG
}

// components returns how many a Smooth has: whole vectors of them, more where a pixel has more samples, as far as
// memory allows.
func components(shape []int, mode, samples int) int {
	const lanes, most, room = 8, 32, 1 << 25
	entries := tensor.Entries(shape)
	pixels := entries / float64(shape[mode])
	wanted := min(lanes*math.Ceil((4+0.7*float64(samples)/pixels)/lanes), most)
	return max(int(min(wanted, math.Sqrt(max(room, 4*entries)/pixels), float64(shape[mode]), pixels)), 1)
}

// NewSmooth returns a learner whose components along mode start as those of a rough completion.
func NewSmooth(samples *tensor.Sampled, rough *tensor.Dense, weights []float64, mode, threads int) (*Smooth, error) {
	rank := components(samples.Shape, mode, samples.Len())
	s := &Smooth{shape: samples.Shape, mode: mode, full: tensor.NewDense(samples.Shape...)}
	s.lattice = newLattice(slices.Delete(slices.Clone(s.shape), mode, mode+1), slices.Delete(slices.Clone(weights), mode, mode+1), threads)
	s.spectrum = s.lattice.spectrum()
	s.Extend(samples)
	s.sweepsLeft = sweeps

	fibres, n := linalg.Fibres(rough.Data, s.shape, mode), s.shape[mode]
	s.mean = make([]float64, n)
	for i := range fibres.Rows {
		linalg.Axpy(s.mean, 1/float64(fibres.Rows), fibres.Row(i))
	}
	for i := range fibres.Rows {
		linalg.Axpy(fibres.Row(i), -1, s.mean)
	}
	gram := linalg.New(n, n)
	linalg.AddGramTN(gram, fibres)
	values, vectors, err := linalg.Eigen(gram)
	if err != nil {
		return nil, err
	}
	s.spectra = vectors.Columns(0, rank).Clone()
	s.maps = linalg.Product(fibres, s.spectra)
	s.covariances, s.scratch = linalg.New(s.maps.Rows, rank*rank), linalg.New(3, len(s.maps.Data))
	variance := max(values[0]/float64(len(rough.Data)), leastNoise)
	s.noise = slices.Repeat([]float64{1e-2 * variance}, n)
	s.startFields(1e-6 * variance)
	return s, nil
}

// Extend replaces the samples.
func (s *Smooth) Extend(samples *tensor.Sampled) {
	keys := make([]int32, samples.Len())
	for mode, index := range samples.Index {
		if mode != s.mode {
			for k, i := range index {
				keys[k] = keys[k]*int32(s.shape[mode]) + i
			}
		}
	}
	s.pixels = group.ByKey(keys, s.points(), nil)
	s.bands, s.values = position.Permuted(samples.Index[s.mode], s.pixels.Order), position.Permuted(samples.Values, s.pixels.Order)
	s.sweepsLeft = refitSweeps
}

// Step updates the maps, the bands and the priors.
func (s *Smooth) Step() (bool, error) {
	s.updateCovariances()
	s.updateMaps()
	s.updateBands()
	s.sweepsLeft--
	return s.sweepsLeft > 0, s.updateFields()
}

// Model returns a *tensor.Dense.
func (s *Smooth) Model() tensor.Model {
	before, after := linalg.Around(s.shape, s.mode)
	n := s.shape[s.mode]
	if after == 1 {
		out := linalg.View(before, n, s.full.Data)
		linalg.MulNT(out, s.maps, s.spectra)
		for i := range before {
			linalg.Axpy(out.Row(i), 1, s.mean)
		}
		return s.full
	}
	ones := slices.Repeat([]float64{1}, after)
	for k := range before {
		out := linalg.View(n, after, s.full.Data[k*n*after:])
		linalg.MulNT(out, s.spectra, s.maps.Slice(k*after, (k+1)*after, 0, s.maps.Cols))
		part.AddOuter(out, 1, s.mean, ones)
	}
	return s.full
}

// Summary gives the rank and the weights.
func (s *Smooth) Summary() string {
	return fmt.Sprintf("%d components along mode %d, and the other modes have weights %.2g", s.maps.Cols, s.mode+1, s.weights)
}

// Cost is that of a step.
func (s *Smooth) Cost() float64 {
	r := float64(s.maps.Cols)
	return float64(s.maps.Rows)*r*(100+4*r) + float64(len(s.values))*(150+0.4*r*r)
}

// Rank returns the multilinear rank.
func (s *Smooth) Rank() []int {
	rank := slices.Clone(s.shape)
	rank[s.mode] = min(s.maps.Cols+1, rank[s.mode])
	return rank
}

func (s *Smooth) pixelBlock() int { return max(blockEntries/s.maps.Cols/4, 1) }

// updateCovariances conditions each pixel on its own samples, one at a time, starting from what its neighbours know.
func (s *Smooth) updateCovariances() {
	r := s.maps.Cols
	prior := linalg.New(r, r)
	for k, f := range s.fields {
		prior.Set(k, k, 1/f.neighbours(s.spectrum))
	}
	inBlocks(s.threads, s.maps.Rows, s.pixelBlock(), func(from, to int) {
		gain := linalg.New(1, r)
		for i := from; i < to; i++ {
			c := linalg.View(r, r, s.covariances.Row(i))
			copy(c.Data, prior.Data)
			for _, band := range s.bands[s.pixels.Starts[i]:s.pixels.Starts[i+1]] {
				row := s.spectra.Row(int(band))
				linalg.Mul(gain, linalg.View(1, r, row), c)
				part.AddOuter(c, -1/(s.noise[band]+max(linalg.Dot(row, gain.Data), 0)), gain.Data, gain.Data)
			}
		}
	})
	variances := make([]float64, r)
	for i := range s.maps.Rows {
		c := s.covariances.Row(i)
		for k := range variances {
			variances[k] += c[k*(r+1)]
		}
	}
	for k, v := range variances {
		s.fields[k].data = max(float64(s.maps.Rows)/v-1/prior.At(k, k), 1e-6/prior.At(k, k))
	}
}

// updateMaps moves the maps towards their posterior mean.
func (s *Smooth) updateMaps() {
	r, x := s.maps.Cols, s.maps.Data
	once, twice, residual := s.scratch.Row(0), s.scratch.Row(1), s.scratch.Row(2)
	var terms [3][]float64
	for _, f := range s.fields {
		for j := range terms {
			terms[j] = append(terms[j], f.terms[j])
		}
	}
	apply := func(dst, x []float64, data float64) {
		s.laplacian(once, x)
		s.laplacian(twice, once)
		inBlocks(s.threads, s.maps.Rows, s.pixelBlock(), func(from, to int) {
			a, b, c := terms[0][:r], terms[1][:r], terms[2][:r]
			for i := from; i < to; i++ {
				out, in, once, twice := dst[i*r:][:r], x[i*r:][:r], once[i*r:][:r], twice[i*r:][:r]
				for k := range out {
					out[k] = a[k]*in[k] + b[k]*once[k] + c[k]*twice[k]
				}
				for at := s.pixels.Starts[i]; at < s.pixels.Starts[i+1]; at++ {
					band := s.bands[at]
					row := s.spectra.Row(int(band))
					linalg.Axpy(out, (linalg.Dot(row, in)-data*(s.values[at]-s.mean[band]))/s.noise[band], row)
				}
			}
		})
	}
	apply(residual, x, 1)
	linalg.Scale(residual, -1, residual)
	s.cg.Solve(linalg.System{
		Apply: func(dst, x []float64) { apply(dst, x, 0) },
		Precondition: func(dst, x []float64) {
			inBlocks(s.threads, s.maps.Rows, s.pixelBlock(), func(from, to int) {
				for i := from; i < to; i++ {
					linalg.Mul(linalg.View(1, r, dst[i*r:]), linalg.View(1, r, x[i*r:]), linalg.View(r, r, s.covariances.Row(i)))
				}
			})
		},
	}, x, residual, mapSteps, 0.02)
}
