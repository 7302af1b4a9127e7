package auto

import (
	"fmt"
	"math"
	"slices"

	"github.com/lacuna-tc/lacuna/internal/numeric/linalg"
	"github.com/lacuna-tc/lacuna/solvers"
	"github.com/lacuna-tc/lacuna/solvers/auto/internal/lowrank"
	"github.com/lacuna-tc/lacuna/solvers/internal/group"
	"github.com/lacuna-tc/lacuna/solvers/riemannian"
	"github.com/lacuna-tc/lacuna/tensor"
)

const (
	// A low rank is first handed over at this noise, and again whenever that has fallen by this factor.
	closeNoise, closerBy = 1e-4, 30
	// A fit is exact at this residual, and is taken on to that one if it can be.
	exactResidual, finalResidual = 1e-11, 1e-14
	// spareSamples beyond the number of parameters show that an exact fit is no accident.
	spareSamples = 2
	// In a tensor of this many entries, every rank up to that is tried.
	tinyEntries, tinyRank = 1000, 4
)

// handOver tries for an exact fit from a learner that has come close, since its own last digits come slowly.
// Components near the noise may be real or not, so it tries without them first.
func (s *search) handOver(l *lowrank.Learner) error {
	if last, ok := s.handedOver[l]; l.Noise() > closeNoise || ok && l.Noise() > last/closerBy {
		return nil
	}
	s.handedOver[l] = l.Noise()
	var tried []int
	for _, multiple := range []float64{30, 2} {
		start, err := truncated(l.Model().(*tensor.Tucker), multiple*l.Noise())
		if err == nil && !slices.Equal(start.Rank(), tried) {
			tried, err = start.Rank(), s.tryExact(start, 3, l.Error())
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// trySmallRanks tries for an exact fit of a tiny tensor at each rank. With a handful of samples to a slice, the
// variational fit may take a real component for noise.
func (s *search) trySmallRanks(a answer) error {
	shape := s.samples.Shape
	if tensor.Entries(shape) > tinyEntries || len(s.parts) > 0 && !slices.Contains(s.parts, LowRank) {
		return nil
	}
	filled := tensor.Full(a.model)
	for k, v := range s.samples.Values {
		filled.Data[s.samples.Index.Offset(k, shape)] = v
	}
	for r := 1; r <= min(slices.Max(shape), tinyRank); r++ {
		rank := slices.Clone(shape)
		for mode, n := range shape {
			rank[mode] = min(r, n)
		}
		if start, err := tensor.HOSVD(filled, rank); err == nil {
			if err := s.tryExact(start, 20, a.estimate); err != nil {
				return err
			}
		}
	}
	return nil
}

// tryExact takes Gauss–Newton steps on all the samples, until so many in a row have failed to halve the residual.
// If they reach an exact fit the search is finished. If not, the rank is too low or the data is noisy, and it goes on
// as if nothing had happened. The doubt is the error to report if some slices have too few samples.
func (s *search) tryExact(start *tensor.Tucker, patience int, doubt float64) error {
	shape := s.samples.Shape
	if valid := tensor.CheckRank(shape, start.Rank()) == nil; !valid || s.samples.Len() < tensor.Dimension(shape, start.Rank())+spareSamples {
		return nil
	}
	best, residual, slow := start, math.Inf(1), 0
	var stop error
	problem := solvers.Problem{Samples: s.samples, Rank: start.Rank(), StartModel: start, Seed: s.seed, Threads: s.threads}
	// A failure of the steps is one more way not to reach an exact fit.
	_ = riemannian.GaussNewton{}.Iterate(s.ctx, problem, func(it solvers.Iterate) bool {
		if slow++; it.Residual < residual/2 {
			slow = 0
		}
		if it.Residual < residual {
			best, residual = it.Model.Clone().(*tensor.Tucker), it.Residual
		}
		stop = s.tick()
		return stop == nil && residual > finalResidual && slow < patience
	})
	if stop != nil || residual > exactResidual {
		return stop
	}
	best, err := truncated(best, 10*max(residual, finalResidual))
	if err != nil {
		return err
	}
	a, rank := answer{model: best, method: string(LowRank), exact: true}, best.Rank()
	count, dimension := float64(s.samples.Len()), float64(tensor.Dimension(shape, rank))
	a = a.noting(fmt.Sprintf("Rank %v fits all %.0f samples, with %.0f parameters.", rank, count, dimension))
	a.estimate = residual * count / (count - dimension)
	if hasThinSlice(s.samples, rank) {
		a = a.warning("some slices have too few samples to decide them, and hold nearly all of the error.")
		a.estimate = doubt
	}
	return s.finish(a)
}

// truncated returns a copy with orthonormal factors, less the components whose root mean square is below the floor.
func truncated(t *tensor.Tucker, floor float64) (*tensor.Tucker, error) {
	t = t.Clone().(*tensor.Tucker)
	t.Orthonormalize()
	floor *= math.Sqrt(tensor.Entries(t.Dims()))
	for mode, factor := range t.Factors {
		vectors, values, err := linalg.ModeSVD(t.Core.Data, t.Core.Shape, mode)
		if err != nil {
			return nil, err
		}
		r := len(values)
		for r > 1 && values[r-1] < floor {
			r--
		}
		kept := vectors.Columns(0, r)
		t.Core, t.Factors[mode] = t.Core.ModeProduct(mode, kept.T().Dense()), linalg.Product(linalg.Of(factor), kept).Dense()
	}
	return t, nil
}

// hasThinSlice reports whether one has fewer samples than its mode's rank.
func hasThinSlice(samples *tensor.Sampled, rank []int) bool {
	for mode := range samples.Shape {
		groups := group.By(samples, mode)
		for i := range groups.Len() {
			if len(groups.Of(i)) < rank[mode] {
				return true
			}
		}
	}
	return false
}
