package grid

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/lacuna-tc/lacuna/internal/numeric/linalg"
	"github.com/lacuna-tc/lacuna/tensor"
)

const (
	roughSteps   = 2
	splineRounds = 12
	splineSteps  = 15 // of conjugate gradients, in one Step
	// splineChange is the change in one Step, as a share of the standard deviation, at which the fill has settled.
	splineChange = 1e-3
)

// Spline is a part.Learner that keeps the samples, and fills the holes so that xᵀ(L + stiffness·L²)x is least.
// With no stiffness, each filled entry is the weighted mean of its neighbours.
type Spline struct {
	lattice
	stiffness float64
	x         *tensor.Dense
	known     []int   // offsets
	spread    float64 // the samples' standard deviation
	steps     int
	cg        linalg.CG
}

// NewSpline returns a learner with the given weight for each mode's edges, which starts from a rough completion.
func NewSpline(samples *tensor.Sampled, rough *tensor.Dense, weights []float64, stiffness float64, threads int) *Spline {
	s := &Spline{lattice: newLattice(samples.Shape, weights, threads), stiffness: stiffness, x: tensor.Full(rough)}
	s.spread = stat.PopStdDev(samples.Values, nil)
	s.Extend(samples)
	return s
}

// Rough returns a quick completion, in which each missing entry is about the weighted mean of its neighbours.
// It starts from that on a grid of half the size, which reaches the middle of a large hole at little cost.
func Rough(samples *tensor.Sampled, weights []float64, threads int) *tensor.Dense {
	s := &Spline{lattice: newLattice(samples.Shape, weights, threads), x: tensor.NewDense(samples.Shape...)}
	shape, strongest := slices.Clone(s.shape), 0.0
	for mode, w := range s.weights {
		if shape[mode] > 1 {
			strongest = max(strongest, w)
		}
	}
	shifts, weights := make([]int, len(shape)), slices.Clone(s.weights)
	for mode, w := range weights {
		if shape[mode] > 1 && w > strongest/3 {
			shifts[mode], shape[mode], weights[mode] = 1, (shape[mode]+1)/2, w/4
		}
	}
	if strongest == 0 || samples.Len() == len(s.x.Data) {
		floats.AddConst(stat.Mean(samples.Values, nil), s.x.Data)
	} else {
		enlarge(s.x.Data, Rough(coarsen(samples, shape, shifts), weights, threads).Data, s.shape, shape, shifts)
	}
	s.Extend(samples)
	s.relax(roughSteps)
	return s.x
}

// coarsen averages the samples in the cells of a grid whose indices are shifted right.
func coarsen(samples *tensor.Sampled, shape, shifts []int) *tensor.Sampled {
	sums, counts := tensor.NewDense(shape...), make([]int32, int(tensor.Entries(shape)))
	for k, v := range samples.Values {
		at := 0
		for mode, n := range shape {
			at = at*n + int(samples.Index[mode][k])>>shifts[mode]
		}
		sums.Data[at] += v
		counts[at]++
	}
	for at, count := range counts {
		sums.Data[at] /= float64(count) // NaN, and so missing, in an empty cell
	}
	return sums.Observed()
}

// enlarge gives each entry the value of the coarse cell that it lies in.
func enlarge(fine, coarse []float64, shape, coarseShape, shifts []int) {
	size, coarseSize := len(fine)/shape[0], len(coarse)/coarseShape[0]
	for i := range shape[0] {
		if len(shape) == 1 {
			fine[i] = coarse[i>>shifts[0]]
		} else {
			enlarge(fine[i*size:][:size], coarse[(i>>shifts[0])*coarseSize:][:coarseSize], shape[1:], coarseShape[1:], shifts[1:])
		}
	}
}

// Extend replaces the samples.
func (s *Spline) Extend(samples *tensor.Sampled) {
	s.known, s.steps = make([]int, samples.Len()), 0
	for k, v := range samples.Values {
		s.known[k] = samples.Index.Offset(k, s.shape)
		s.x.Data[s.known[k]] = v
	}
}

// Step takes a round of conjugate gradients.
func (s *Spline) Step() (bool, error) {
	before := slices.Clone(s.x.Data)
	s.relax(splineSteps)
	linalg.Axpy(before, -1, s.x.Data)
	s.steps++
	return s.steps < splineRounds && linalg.Norm(before) > splineChange*s.spread*math.Sqrt(float64(len(before))), nil
}

func (s *Spline) relax(steps int) {
	residual := make([]float64, len(s.x.Data))
	var bent []float64
	if s.stiffness > 0 {
		bent = make([]float64, len(residual))
	}
	apply := func(dst, x []float64) {
		if s.stiffness > 0 {
			s.laplacian(bent, x)
			linalg.Combine(bent, 1, x, s.stiffness, bent)
			x = bent
		}
		s.laplacian(dst, x)
		for _, at := range s.known {
			dst[at] = 0
		}
	}
	apply(residual, s.x.Data)
	linalg.Scale(residual, -1, residual)
	s.cg.Solve(linalg.System{Apply: apply}, s.x.Data, residual, steps, 1e-6)
}

// Model returns a *tensor.Dense.
func (s *Spline) Model() tensor.Model { return s.x }

// Cost is that of a step.
func (s *Spline) Cost() float64 { return SplineCost(s.shape) }

// SplineCost is roughly the nanoseconds that a step takes on a tensor of this shape.
func SplineCost(shape []int) float64 { return splineSteps * 7 * tensor.Entries(shape) }

// Summary gives the weights.
func (s *Spline) Summary() string { return fmt.Sprintf("the modes have weights %.2g", s.weights) }
