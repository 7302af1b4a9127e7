package complete

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/lacuna-tc/lacuna/solvers"
	"github.com/lacuna-tc/lacuna/tensor"
)

// treatment divides the slices of a mode by their scales, which changes no rank. Its zero value changes nothing.
type treatment struct {
	mode   int
	scales []float64
}

func (t treatment) apply(samples *tensor.Sampled) *tensor.Sampled {
	if t.scales == nil {
		return samples
	}
	scaled := &tensor.Sampled{Shape: samples.Shape, Index: samples.Index, Values: make([]float64, samples.Len())}
	for s, v := range samples.Values {
		scaled.Values[s] = v / t.scales[samples.Index[t.mode][s]]
	}
	return scaled
}

// undo returns the model in the data's units.
func (t treatment) undo(model tensor.Model) tensor.Model {
	if t.scales == nil {
		return model
	}
	unscaled := model.Clone().(tensor.Multilinear)
	for i, scale := range t.scales {
		unscaled.MixSlices(t.mode, i, []int{i}, []float64{scale})
	}
	return unscaled
}

// rescaling returns the treatment that gives every quantity the same spread.
func (v *survey) rescaling() treatment {
	t := treatment{mode: v.mode - 1}
	for _, unit := range v.units {
		t.scales = append(t.scales, unit.scale())
	}
	return t
}

// Rescaling also magnifies the noise of weak slices, so it is used only if it leaves at most this share of the error.
const rescalingMustLeave = 0.8

// fitAdapted fits a model of the given rank. A first fit without the holdout shows which samples are outliers, whether
// rescaling helps, and what the error is. The second goes on from it, which keeps the estimate true of the result.
// The two share the limits on iterations and time, and make one run.
func (j *job) fitAdapted(ctx context.Context, heldOut []bool) (solvers.Result, treatment, error) {
	samples := j.problem.Samples
	j.survey = newSurvey(samples)
	if heldOut == nil {
		run, err := j.solve(ctx, fitting, j.problem, j.Stop)
		run.Evidence = &solvers.Evidence{}
		return run, treatment{}, err
	}
	stop, iterations := j.Stop, j.Stop.IterationLimit()
	stop.Time -= stop.Time / 2
	stop.Iterations = cmp.Or(iterations-iterations/2, solvers.Zero)
	trial, used, outliers, err := j.firstFit(ctx, heldOut, stop)
	if err != nil {
		return trial, used, err
	}
	if used.scales != nil {
		j.note("each slice of mode %d was divided by its spread for the fit, which changes no rank", j.survey.mode)
	}
	aside := samples.Select(func(s int) bool { return heldOut[s] })
	fold := solvers.Fold{HeldOut: aside, Predicted: predict(used.undo(trial.Model), aside)}
	evidence := &solvers.Evidence{Folds: foldWithout(fold, outliers), Outliers: outliers}

	run := trial
	stop.Iterations = iterations - trial.Iterations
	if stop.Iterations > 0 {
		p := j.problemOn(used.apply(without(samples, evidence.Outliers)))
		p.StartFrom, _ = trial.Model.(tensor.Factored)
		second, err := j.solve(ctx, fitting, p, stop)
		if err != nil {
			return second, used, err
		}
		run = joined(trial, second)
	}
	run.Model, run.Evidence = used.undo(run.Model), evidence
	return run, used, nil
}

// The first fit is made again, at most this often, while it shows outliers among the samples that it was given.
const mostRefits = 3

// firstFit fits the samples that are not held out, and returns the outliers among all.
func (j *job) firstFit(ctx context.Context, heldOut []bool, stop solvers.Stop) (trial solvers.Result, used treatment, outliers *tensor.Sampled, err error) {
	samples := j.problem.Samples
	// A given start is in the data's units, and is to be taken as it is.
	if j.StartFrom != nil {
		trial, err = j.solve(ctx, estimating, j.problemOn(samples.Select(func(s int) bool { return !heldOut[s] })), stop)
		return trial, treatment{}, nil, err
	}
	j.survey.mended = true
	farOut := j.survey.beyond(farFence)
	leftOut, began := slices.Clone(farOut), time.Now()
	for refits := 0; ; refits++ {
		kept := samples.Select(func(s int) bool { return !heldOut[s] && !leftOut[s] })
		aside := samples.Select(func(s int) bool { return heldOut[s] && !leftOut[s] })
		if trial, used, err = j.tryTreatments(ctx, kept, aside, stop); err != nil {
			return trial, used, nil, err
		}
		found := j.survey.outliers(used.undo(trial.Model), farOut, func(s int) bool { return heldOut[s] })
		misled := slices.ContainsFunc(found, func(s int32) bool { return !heldOut[s] && !leftOut[s] })
		// Another round would take about as long as each one so far.
		outOfTime := stop.Time > 0 && time.Since(began)/time.Duration(refits+1) > stop.Time-time.Since(began)
		if !misled || refits == mostRefits || outOfTime {
			return trial, used, pick(samples, found), nil
		}
		// A model can bend to reach an outlier, which then shows no miss. Left out, the sample has to be predicted.
		leftOut = j.survey.beyond(nearFence)
		for _, s := range found {
			leftOut[s] = true
		}
	}
}

// tryTreatments fits the kept samples as they are, and rescaled if their slices are different quantities. It returns
// the fit that does better on the samples aside.
func (j *job) tryTreatments(ctx context.Context, kept, aside *tensor.Sampled, stop solvers.Stop) (solvers.Result, treatment, error) {
	if j.survey.mode > 0 {
		stop.Time -= stop.Time / 2
	}
	plain, err := j.solve(ctx, estimating, j.problemOn(kept), stop)
	if _, scalable := plain.Model.(tensor.Multilinear); err != nil || j.survey.mode == 0 || !scalable {
		return plain, treatment{}, err
	}
	rescaling := j.survey.rescaling()
	rescaled, err := j.solve(ctx, estimating, j.problemOn(rescaling.apply(kept)), stop)
	if err != nil {
		return rescaled, rescaling, err
	}
	missOf := func(model tensor.Model) float64 {
		return j.survey.miss(solvers.Fold{HeldOut: aside, Predicted: predict(model, aside)})
	}
	if missOf(rescaling.undo(rescaled.Model)) >= rescalingMustLeave*missOf(plain.Model) {
		return plain, treatment{}, nil
	}
	return rescaled, rescaling, nil
}
