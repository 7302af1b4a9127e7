package complete

import (
	"context"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/lacuna-tc/lacuna/internal/numeric/holdout"
	"github.com/lacuna-tc/lacuna/internal/numeric/linalg"
	"github.com/lacuna-tc/lacuna/internal/text/label"
	"github.com/lacuna-tc/lacuna/solvers"
	"github.com/lacuna-tc/lacuna/tensor"
)

// The tasks that Options.Progress is told of.
const (
	fitting    = "fitting"
	estimating = "estimating the error"
)

// fit runs the solver, and returns its result with Evidence: the solver's own, or else that of the holdout.
func (j *job) fit(ctx context.Context) (solvers.Result, error) {
	heldOut, err := j.chooseHoldout()
	if err != nil {
		return solvers.Result{}, err
	}
	var run solvers.Result
	var used treatment
	if j.Adapt {
		run, used, err = j.fitAdapted(ctx, heldOut)
	} else {
		run, err = j.fitAsIs(ctx, heldOut)
	}
	if err != nil {
		return run, err
	}
	if j.survey != nil {
		run.Evidence.Quantities, run.Evidence.Exact = j.survey.mode, j.isExact(run)
	}
	if j.Uncertainty && !run.Evidence.Exact && (j.survey != nil || len(run.Evidence.Folds) == 0) {
		err = j.addFolds(ctx, run.Evidence, used)
	}
	return run, err
}

// chooseHoldout marks the samples that are set aside, or returns nil if none is.
func (j *job) chooseHoldout() ([]bool, error) {
	if j.holdout == 0 {
		return nil, nil
	}
	numbered := *j.problem.Samples
	numbered.Values = make([]float64, numbered.Len())
	for s := range numbered.Values {
		numbered.Values[s] = float64(s)
	}
	_, aside, err := solvers.Split(&numbered, j.holdout, j.problem.Seed)
	if err != nil {
		return nil, err
	}
	heldOut := make([]bool, numbered.Len())
	for _, s := range aside.Values {
		heldOut[int(s)] = true
	}
	return heldOut, nil
}

// fitAsIs gives the solver all the samples as they are. With a holdout, a fit of its own first measures the error.
func (j *job) fitAsIs(ctx context.Context, heldOut []bool) (solvers.Result, error) {
	samples, stop := j.problem.Samples, j.Stop
	var folds []solvers.Fold
	if heldOut != nil {
		stop.Time -= stop.Time / 2
		trial, err := j.solve(ctx, estimating, j.problemOn(samples.Select(func(s int) bool { return !heldOut[s] })), stop)
		if err != nil {
			return trial, err
		}
		aside := samples.Select(func(s int) bool { return heldOut[s] })
		folds = []solvers.Fold{{HeldOut: aside, Predicted: predict(trial.Model, aside)}}
	}
	run, err := j.solve(ctx, fitting, j.problem, stop)
	if err != nil {
		return run, err
	}
	// A solver that chooses its method sees to the flaws of the data, even if it was stopped before it had evidence.
	if run.Evidence == nil && run.Details.Method == "" {
		j.survey = newSurvey(samples)
		run.Evidence = &solvers.Evidence{Folds: folds}
		return run, nil
	}
	if run.Evidence == nil {
		run.Evidence = &solvers.Evidence{}
	}
	if folds != nil {
		run.Details.EstimatedError = relativeError(foldWithout(folds[0], run.Evidence.Outliers)...)
	}
	return run, nil
}

// foldWithout returns the fold less the outliers, or no fold if nothing is left.
func foldWithout(fold solvers.Fold, outliers *tensor.Sampled) []solvers.Fold {
	predicted := &tensor.Sampled{Shape: fold.HeldOut.Shape, Index: fold.HeldOut.Index, Values: fold.Predicted}
	fold.HeldOut, fold.Predicted = without(fold.HeldOut, outliers), without(predicted, outliers).Values
	if fold.HeldOut.Len() == 0 {
		return nil
	}
	return []solvers.Fold{fold}
}

func (j *job) problemOn(samples *tensor.Sampled) solvers.Problem {
	p := j.problem
	p.Samples = samples
	return p
}

// solve is solvers.Solve, with an error for every way of not getting a model.
func (j *job) solve(ctx context.Context, task string, p solvers.Problem, stop solvers.Stop) (run solvers.Result, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("it panicked: %v", cause)
		}
		if err != nil && run.Status != solvers.Diverged {
			run.Status, run.Reason, run.Model = solvers.Failed, err.Error(), nil
		}
	}()
	settings := solvers.Settings{Stop: stop}
	if j.Progress != nil {
		settings.Recorder = func(iteration int, it solvers.Iterate) { j.Progress(task, iteration, it.Residual) }
	}
	run, err = solvers.Solve(ctx, j.Solver, p, settings)
	switch {
	case err != nil:
		return run, err
	case ctx.Err() != nil:
		return run, ctx.Err()
	case run.Status == solvers.Diverged:
		return run, fmt.Errorf("%w (%s); try another solver or a lower rank", solvers.ErrDiverged, run.Reason)
	}
	return run, nil
}

// joined makes one run of two, the second of which started where the first ended.
func joined(first, second solvers.Result) solvers.Result {
	trace := slices.Clone(first.Trace[:first.Iterations])
	for _, step := range second.Trace {
		step.Seconds += first.Seconds
		trace = append(trace, step)
	}
	second.Trace, second.Details.Start = trace, first.Details.Start
	second.Iterations += first.Iterations
	second.Seconds += first.Seconds
	if second.Status == solvers.MaxIterations {
		second.Reason = "reached " + label.Count(second.Iterations, "iteration")
	}
	return second
}

// exactShare of a quantity's spread is the largest root mean square miss of an exact fit.
const exactShare = 1e-6

// isExact reports whether the model fits held-out samples to rounding, or all samples with fewer parameters than those.
func (j *job) isExact(run solvers.Result) bool {
	if folds := run.Evidence.Folds; len(folds) > 0 && j.survey.miss(folds[0]) <= exactShare {
		return true
	}
	inliers := without(j.problem.Samples, run.Evidence.Outliers)
	if parameters := j.parameters(); parameters == 0 || parameters >= float64(inliers.Len()) {
		return false
	}
	return j.survey.miss(solvers.Fold{HeldOut: inliers, Predicted: predict(run.Model, inliers)}) <= exactShare
}

// miss returns the root mean square error on a fold, with each quantity that varies measured in its own spread.
func (v *survey) miss(fold solvers.Fold) float64 {
	var misses []float64
	for s, value := range fold.HeldOut.Values {
		if unit := v.unitAt(fold.HeldOut.Index, s); unit.spread > 0 {
			misses = append(misses, (fold.Predicted[s]-value)/unit.spread)
		}
	}
	return linalg.Norm(misses) / math.Sqrt(float64(max(len(misses), 1)))
}

// addFolds holds out enough samples for intervals, in the shapes of the holes. Together these fits have the time limit
// once more.
func (j *job) addFolds(ctx context.Context, evidence *solvers.Evidence, used treatment) error {
	inliers := without(j.problem.Samples, evidence.Outliers)
	var singles []int
	if !j.storable() {
		singles = slices.Repeat([]int{1}, len(inliers.Shape))
	}
	plan := holdout.New(inliers, j.problem.Region, func(int) int { return 1 }, singles, j.problem.Seed)
	if len(plan.Folds) == 0 {
		return nil
	}
	// A holdout of scattered entries would make the holes seem easier than they are.
	j.heldOutLikeHoles = plan.Words != ""
	if j.heldOutLikeHoles {
		evidence.Folds = nil
	}
	stop, count := j.Stop, time.Duration(len(plan.Folds))
	stop.Time = (stop.Time + count - 1) / count
	for _, fold := range plan.Folds {
		aside := pick(inliers, fold.Samples)
		kept := without(inliers, aside)
		run, err := j.solve(ctx, estimating, j.problemOn(used.apply(kept)), stop)
		if err != nil {
			return err
		}
		model, _ := j.fillEmptySlices(used.undo(run.Model), kept)
		evidence.Folds = append(evidence.Folds, solvers.Fold{HeldOut: aside, Predicted: predict(model, aside)})
	}
	return nil
}
