package lowrank

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/lacuna-tc/lacuna/solvers"
	"github.com/lacuna-tc/lacuna/solvers/auto/internal/part"
	"github.com/lacuna-tc/lacuna/solvers/internal/group"
	"github.com/lacuna-tc/lacuna/solvers/riemannian"
	"github.com/lacuna-tc/lacuna/tensor"
)

const (
	// The fit is first handed over to Gauss–Newton at this noise, and again whenever that has fallen by this factor.
	closeNoise, closerBy = 1e-4, 30
	// A fit is exact at this residual, and is taken on to that one if it can be.
	exactResidual, finalResidual = 1e-11, 1e-14
	// Components within this factor of the residual are rounding errors.
	roundingMultiple = 10
	// spareSamples beyond the number of parameters show that an exact fit is no accident.
	spareSamples = 2
	// Gauss–Newton gives up after so many steps in a row that fail to halve the residual: few from a close start, and
	// more from a guess.
	closeSteps, guessSteps = 3, 20
	// From a guess, every rank up to this is tried.
	highestGuessedRank = 4
)

// Components near the noise may be real or not, so an exact fit is tried first without those below the larger of
// these multiples of it.
var noiseMultiples = []float64{30, 2}

// FitExactly implements part.ExactFitter. The last digits of a variational fit come slowly, and Gauss–Newton's quickly.
func (l *Learner) FitExactly(ctx context.Context, a part.Attempt) (*part.ExactFit, error) {
	if a.Guess != nil {
		return l.fitSmallRanks(ctx, a)
	}
	if l.Noise() > l.nextHandover {
		return nil, nil
	}
	l.nextHandover = l.Noise() / closerBy
	var tried []int
	for _, multiple := range noiseMultiples {
		start, err := truncated(l.model(), multiple*l.Noise())
		if err != nil {
			return nil, err
		}
		if slices.Equal(start.Rank(), tried) {
			continue
		}
		tried = start.Rank()
		if fit, err := l.gaussNewton(ctx, a, start, closeSteps); fit != nil || err != nil {
			return fit, err
		}
	}
	return nil, nil
}

// fitSmallRanks tries each rank in turn. With a handful of samples to a slice, the variational fit may take a real
// component for noise.
func (l *Learner) fitSmallRanks(ctx context.Context, a part.Attempt) (*part.ExactFit, error) {
	shape := a.Samples.Shape
	for s, v := range a.Samples.Values {
		a.Guess.Data[a.Samples.Index.Offset(s, shape)] = v
	}
	for r := 1; r <= min(slices.Max(shape), highestGuessedRank); r++ {
		rank := slices.Clone(shape)
		for mode, n := range shape {
			rank[mode] = min(r, n)
		}
		start, err := tensor.HOSVD(a.Guess, rank)
		if err != nil {
			continue // No tensor of this shape has that rank.
		}
		if fit, err := l.gaussNewton(ctx, a, start, guessSteps); fit != nil || err != nil {
			return fit, err
		}
	}
	return nil, nil
}

// gaussNewton returns nil if its steps reach no exact fit: then the rank is too low, or the data is noisy.
func (l *Learner) gaussNewton(ctx context.Context, a part.Attempt, start *tensor.Tucker, patience int) (*part.ExactFit, error) {
	shape := a.Samples.Shape
	possible := tensor.CheckRank(shape, start.Rank()) == nil
	if !possible || a.Samples.Len() < tensor.Dimension(shape, start.Rank())+spareSamples {
		return nil, nil
	}
	best, residual, slow := start, math.Inf(1), 0
	var stop error
	problem := solvers.Problem{Samples: a.Samples, Rank: start.Rank(), StartModel: start, Seed: l.seed, Threads: l.threads}
	// A failure of the steps is one more way not to reach an exact fit.
	_ = riemannian.GaussNewton{}.Iterate(ctx, problem, func(it solvers.Iterate) bool {
		slow++
		if it.Residual < residual/2 {
			slow = 0
		}
		if it.Residual < residual {
			best, residual = it.Model.Clone().(*tensor.Tucker), it.Residual
		}
		stop = a.Tick()
		return stop == nil && residual > finalResidual && slow < patience
	})
	if stop != nil || residual > exactResidual {
		return nil, stop
	}
	best, err := truncated(best, roundingMultiple*max(residual, finalResidual))
	if err != nil {
		return nil, err
	}
	return &part.ExactFit{
		Model: best, Residual: residual, Parameters: float64(tensor.Dimension(shape, best.Rank())),
		Undetermined: hasThinSlice(a.Samples, best.Rank()), Error: l.Error(),
	}, nil
}

// truncated returns a copy with orthonormal factors, less the components whose root mean square is below the floor.
func truncated(t *tensor.Tucker, floor float64) (*tensor.Tucker, error) {
	floor *= math.Sqrt(tensor.Entries(t.Dims()))
	t = t.Clone().(*tensor.Tucker)
	t.Orthonormalize()
	return t.Truncated(func(_ int, values []float64) int {
		return max(floats.Count(func(v float64) bool { return v >= floor }, values), 1)
	})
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
