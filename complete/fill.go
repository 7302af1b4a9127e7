// Package complete fills the missing entries of one tensor, and says how far the result can be trusted.
//
// It is what `lacuna complete` runs: the same data and options give the same numbers, warnings and estimate. Its
// messages name an option by the command's flag, so Options.KeepEmpty is --keep-empty. To run a method with nothing
// added to it, use solvers.Solve.
package complete

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/lacuna-tc/lacuna/internal/files/formats"
	"github.com/lacuna-tc/lacuna/internal/files/input"
	"github.com/lacuna-tc/lacuna/internal/numeric/linalg"
	"github.com/lacuna-tc/lacuna/internal/text/label"
	"github.com/lacuna-tc/lacuna/solvers"
	"github.com/lacuna-tc/lacuna/tensor"
)

// Data is an array with NaN where an entry is missing, or a list of the observed entries.
type Data interface {
	*tensor.Dense | *tensor.Sampled
}

// Fill completes x, which it does not change. The zero Options choose the method and its rank from the data.
//
// For a *tensor.Dense, the answer is Result.Filled. A *tensor.Sampled may be too large to form, so its values come
// from Result.At, or after Result.Form.
//
// Not to converge is no error: Result.Run has the status. If the solver fails, diverges or is cancelled, Fill returns
// the error together with a Result that has only Run. After divergence, the error wraps solvers.ErrDiverged.
func Fill[T Data](ctx context.Context, x T, o Options) (*Result, error) {
	j, err := newJob(x, o)
	if err != nil {
		return nil, err
	}
	run, err := j.fit(ctx)
	if err != nil {
		return &Result{Run: run}, err
	}
	result, err := j.conclude(run)
	if _, dense := any(x).(*tensor.Dense); dense && err == nil {
		err = result.Form()
	}
	if err != nil {
		return &Result{Run: run}, err
	}
	return result, nil
}

// Check returns the error with which Fill would refuse x or the options, without any solving.
func Check[T Data](x T, o Options) error {
	_, err := newJob(x, o)
	return err
}

// job is one call of Fill. Its options have been checked, and have their defaults.
type job struct {
	Options
	// observed are all the entries that have a value. Those of the problem leave out what lies outside the domain.
	observed *tensor.Sampled
	problem  solvers.Problem
	domain   domain
	summary  input.Summary
	// holdout is the share of the samples that is set aside for the estimate.
	holdout float64
	// heldOutLikeHoles is set once samples in the shapes of the holes have taken the place of those.
	heldOutLikeHoles bool
	// survey is nil for a solver that validates itself, and so deals with the flaws of the data by itself.
	survey *survey
	messages
}

func newJob[T Data](x T, o Options) (*job, error) {
	observed, err := observedOf(x)
	if err != nil {
		return nil, err
	}
	if err := o.check(observed.Shape); err != nil {
		return nil, err
	}
	j := &job{Options: o.withDefaults(), observed: observed, holdout: o.holdoutShare(observed.Len())}
	if err := j.restrict(); err != nil {
		return nil, err
	}
	j.summary = input.Summarize(&formats.Data{Entries: j.problem.Samples})
	if err := linalg.CheckMagnitude(max(j.summary.Max, -j.summary.Min)); err != nil {
		return nil, fmt.Errorf("%w; change the units, or if such values stand for no reading, mark them with --missing", err)
	}
	if (j.holdout > 0 || j.Uncertainty) && j.problem.Samples.Len() < 2 {
		return nil, errors.New("one entry is observed, so --holdout and --uncertainty can set none aside")
	}
	return j, j.pose()
}

func observedOf[T Data](x T) (*tensor.Sampled, error) {
	if x == nil {
		return nil, errors.New("the tensor is nil")
	}
	dense, ok := any(x).(*tensor.Dense)
	if !ok {
		samples := any(x).(*tensor.Sampled)
		return samples, samples.Check()
	}
	if err := checkArray(dense); err != nil {
		return nil, fmt.Errorf("the tensor %w", err)
	}
	samples := dense.Observed()
	return samples, samples.Check()
}

func checkArray(x *tensor.Dense) error {
	negative := slices.ContainsFunc(x.Shape, func(n int) bool { return n < 0 })
	if negative || tensor.Entries(x.Shape) != float64(len(x.Data)) {
		return fmt.Errorf("has shape %s, but %d entries", label.Shape(x.Shape), len(x.Data))
	}
	return nil
}

// conclude makes the result of a run that has its Evidence.
func (j *job) conclude(run solvers.Result) (*Result, error) {
	evidence := run.Evidence
	inliers := without(j.problem.Samples, evidence.Outliers)
	quantities := newQuantities(inliers, evidence.Quantities)
	constants := constantSlices(inliers)

	a := &answer{
		model: run.Model, observed: j.observed, domain: j.domain, denoise: j.Denoise,
		bounds: j.chooseBounds(quantities, evidence.Exact),
	}
	if j.survey != nil {
		a.constants = constants
	}
	// A given start that has taken no step is a saved model, whose empty slices were dealt with when it was made.
	if saved := j.StartFrom != nil && run.Iterations == 0; !saved {
		model, filled := j.fillEmptySlices(run.Model, inliers)
		if !filled {
			j.warn("the model is too large to form, so its empty slices are as the solver left them; --rank alone fits one whose slices can be filled")
		}
		a.model, run.Model = model, model
	}
	for _, fold := range evidence.Folds {
		a.constrain(fold.Predicted, fold.HeldOut.Index)
	}
	if j.survey != nil && len(evidence.Folds) > 0 {
		run.Details.EstimatedError = relativeError(evidence.Folds...)
	}

	r := &Result{Run: run, Outliers: evidence.Outliers, Quantities: evidence.Quantities, answer: a}
	r.estimate(inliers, quantities)
	if j.Uncertainty {
		a.intervals = j.calibrate(r, inliers, quantities)
	}
	if err := j.review(r, inliers, quantities, constants); err != nil {
		return nil, err
	}
	r.Warnings, r.Notes = j.warnings, j.notes
	return r, nil
}
