package auto

import (
	"fmt"

	"github.com/lacuna-tc/lacuna/solvers"
	"github.com/lacuna-tc/lacuna/solvers/auto/internal/outlier"
	"github.com/lacuna-tc/lacuna/solvers/auto/internal/part"
	"github.com/lacuna-tc/lacuna/tensor"
)

const (
	// A tensor with this many entries is so small that every low rank can be tried on it.
	tinyEntries = 1000
	// A suspect that an exact fit misses by this many spreads of the data is an outlier. Rounding is far less.
	beyondRounding = 1e-6
)

// tryExact finishes the search if the runner can fit all the trusted samples exactly.
func (t *trial) tryExact(r *runner, guess *tensor.Dense) error {
	fitter, ok := r.learner.(part.ExactFitter)
	if !ok || t.unchecked {
		return nil
	}
	fit, err := fitter.FitExactly(t.ctx, part.Attempt{Samples: r.frame.trusted, Tick: t.tick, Guess: guess})
	if fit == nil || err != nil {
		return err
	}
	rank := fit.Model.Rank()
	count, parameters := float64(r.frame.trusted.Len()), fit.Parameters
	a := answer{model: r.frame.view.Undo(fit.Model), method: r.name, estimate: fit.Residual * count / (count - parameters)}
	a = a.noting(fmt.Sprintf("Rank %v fits all %.0f samples%s, with %.0f parameters.", rank, count, inView(r.frame), parameters))
	if fit.Undetermined {
		a = a.warning("some slices have too few samples to decide them, and hold nearly all of the error; observe more of their entries.")
		a.estimate = max(a.estimate, fit.Error*t.unitOf(r.frame))
	}
	suspects := only(t.samples, t.suspects)
	predicted := make([]float64, suspects.Len())
	a.model.Gather(predicted, suspects.Index)
	t.outliers = t.screen.Beyond(outlier.Misses{Numbers: t.suspects, Predicted: predicted}, beyondRounding)
	a.evidence = &solvers.Evidence{Exact: true}
	return t.finish(t.withOutliers(a), "a low rank fits every sample")
}

// tryLastGuess lets the runners try for an exact fit of a tiny tensor from the search's best completion.
func (t *trial) tryLastGuess(best tensor.Model) error {
	if tensor.Entries(best.Dims()) > tinyEntries {
		return nil
	}
	entries := tensor.Full(best).Observed()
	for _, r := range t.runners {
		if !r.protected() {
			continue
		}
		viewed := r.frame.view.Apply(entries)
		guess := tensor.NewDense(viewed.Shape...)
		for s, v := range viewed.Values {
			guess.Data[viewed.Index.Offset(s, guess.Shape)] = v
		}
		if err := t.tryExact(r, guess); err != nil {
			return err
		}
	}
	return nil
}
