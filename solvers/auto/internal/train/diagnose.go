package train

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/lacuna-tc/lacuna/internal/numeric/chain"
	"github.com/lacuna-tc/lacuna/internal/numeric/linalg"
	"github.com/lacuna-tc/lacuna/solvers/auto/internal/part"
	"github.com/lacuna-tc/lacuna/solvers/internal/trains"
	"github.com/lacuna-tc/lacuna/tensor"
)

const (
	// A fit is tried for exact once its error is this small, and is taken on to that one if it can be.
	closeError, finalError = 1e-10, 1e-14
	// Components within this factor of the residual are rounding errors.
	roundingMultiple = 10
	// What is left is taken for noise only if a train of so many more ranks would have this many samples a parameter.
	hiddenRanks, revealingSamples = 2, 2
)

// Noise returns the standard deviation of what the model does not explain.
func (l *learner) Noise() float64 { return math.Sqrt(l.best.noise) }

// Error estimates the model's distance from the tensor without its noise: the risk has both.
func (l *learner) Error() float64 { return math.Sqrt(l.best.risk - l.best.noise) }

// White reports whether the residual passes for white Gaussian noise.
func (l *learner) White() bool {
	return !l.Starved() && part.White(l.samples, residuals(l.best.x, l.samples), l.best.freedomShare())
}

// Starved reports whether the samples are too few to have revealed somewhat higher ranks.
func (l *learner) Starved() bool {
	rank := l.best.x.Rank()
	sizes := make([]int, len(l.best.modes))
	for k, m := range l.best.modes {
		sizes[k] = m.supported
		if m.rough {
			sizes[k] = m.basis.Cols
		}
	}
	for bond := range rank {
		rank[bond] += hiddenRanks
	}
	return float64(l.all.Len()) < revealingSamples*tensor.TrainFamily{}.Stored(sizes, rank)
}

// smooth reports whether the model has found some structure, and needs only a few polynomials in most modes.
func (l *learner) smooth() bool {
	free := 0
	for _, m := range l.best.modes {
		if m.free() {
			free++
		}
	}
	return 2*free < len(l.modes) && l.best.risk < l.variance/2
}

// Settle has nothing to do, since Extend ends the search for higher ranks.
func (*learner) Settle() {}

// freedomShare returns the effective number of parameters for each sample.
func (s snapshot) freedomShare() float64 { return 1 - s.noise/s.risk }

func residuals(x chain.Train, samples *tensor.Sampled) []float64 {
	e := make([]float64, samples.Len())
	trains.Model(x).Gather(e, samples.Index)
	floats.Sub(e, samples.Values)
	return e
}

func relativeResidual(x chain.Train, samples *tensor.Sampled) float64 {
	return linalg.Norm(residuals(x, samples)) / linalg.Norm(samples.Values)
}

// FitExactly implements part.ExactFitter. A train of too high a rank can pass through every sample and be wrong between
// them, so only one that predicts the held-out samples is taken on to all of them.
func (l *learner) FitExactly(_ context.Context, a part.Attempt) (*part.ExactFit, error) {
	if l.final || a.Samples.Len() == l.all.Len() || l.best.risk > closeError*closeError {
		return nil, nil
	}
	if relativeResidual(l.best.x, a.Samples) > roundingMultiple*closeError {
		return nil, nil
	}
	// The copy leaves this learner as it is, in case the last digits do not come.
	exact := *l
	exact.Extend(a.Samples)
	for more := true; more; {
		var err error
		if more, err = exact.Step(); err != nil {
			return nil, err
		}
		if err := a.Tick(); err != nil {
			return nil, err
		}
	}
	x := exact.best.x.Clone()
	floor := roundingMultiple * max(relativeResidual(x, a.Samples), finalError)
	if floor > closeError {
		return nil, nil
	}
	err := x.Round(func(_ int, values []float64) int {
		return floats.Count(func(v float64) bool { return v >= floor }, values)
	})
	if err != nil {
		return nil, err
	}
	model := trains.Model(x)
	parameters := min(model.Family().Dimension(model.Dims(), model.Rank()), exact.freedom())
	return &part.ExactFit{Model: model, Residual: relativeResidual(x, a.Samples), Parameters: parameters}, nil
}
