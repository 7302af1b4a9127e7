package auto

import (
	"fmt"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/lacuna-tc/lacuna/solvers"
	"github.com/lacuna-tc/lacuna/solvers/auto/internal/algebra"
	"github.com/lacuna-tc/lacuna/solvers/auto/internal/part"
	"github.com/lacuna-tc/lacuna/solvers/auto/internal/view"
	"github.com/lacuna-tc/lacuna/tensor"
)

const (
	noStructure = "found no structure: nothing predicts entries better than their mean, which is returned. " +
		"The data is noise, or there are too few samples; do not rely on single filled values."
	littleStructure = "the model is hardly better than the mean. " +
		"The data is mostly noise, or there are too few samples; do not rely on single filled values."
	tooFew    = "there are too few samples to tell whether what is left is noise or a higher rank: more may lower the error a lot."
	fewMisses = "a few large misses make up most of the validation error, so the estimate may be far off; " +
		"take it as an order of magnitude."
	fewHoles = "the holes are large, and a few of those that were tried make up most of the validation error, " +
		"so the estimate may be off by a factor of 2 or more; take it as a rough guide."
)

const (
	// A model that leaves this share of the mean's error has found little.
	hardlyBetter = 0.93
	// An estimate needs the weight of this many independent misses to be good to a factor of about 1.5.
	fewestEffective = 20
	// The errors of whole holes have a longer tail than those of single entries: one of a thousand may hold half the sum.
	fewestEffectiveHoles = 50
)

// answer is a model of the data as it was given, with what the user is told about it.
type answer struct {
	model    tensor.Model
	method   string
	rank     []int
	estimate float64 // of the relative error
	notes    []string
	evidence *solvers.Evidence
	// doubt, if set, is why the answer should not count as converged.
	doubt string
}

func (a answer) noting(note string) answer {
	a.notes = append(slices.Clone(a.notes), note)
	return a
}

func (a answer) warning(note string) answer { return a.noting("warning: " + note) }

func (a answer) doubting(note string) answer {
	a.doubt = note[:strings.IndexAny(note, ":.")]
	return a.warning(note)
}

// meanOf returns the answer that knows only the mean of the samples.
func meanOf(samples *tensor.Sampled) answer {
	mean, deviation := stat.PopMeanStdDev(samples.Values, nil)
	a := answer{model: algebra.Constant(samples.Shape, mean), method: "mean"}
	if slices.Min(samples.Values) < slices.Max(samples.Values) {
		a.estimate = deviation / rms(samples.Values)
	}
	return a
}

// answer returns the blend as it stands, and what there is to say about it.
func (t *trial) answer() answer {
	a := answer{model: t.blend(), method: "mean", estimate: t.improvement * t.judge.relative(t.misses, t.folds)}
	if slices.Max(t.weights) == 0 {
		return a.doubting(noStructure)
	}
	a = t.described(a)
	heaviest := t.heaviest()
	if ranker, ok := heaviest.learner.(part.Ranker); ok && slices.Max(t.weights) == 1 && heaviest.frame.uniform {
		a.rank = ranker.Rank()
	}
	if heaviest.white() {
		model, unit := heaviest.learner.(part.NoiseModel), t.unitOf(heaviest.frame)
		a = a.noting(fmt.Sprintf("The rest looks like white noise of relative size %.2g. The estimate is of the error "+
			"from the tensor without it; from further noisy entries it would be %.2g.", unit*model.Noise(), a.estimate))
		a.estimate = min(unit*model.Error(), a.estimate)
	}
	left := t.improvement * rms(t.misses) / rms(t.missesOfMean)
	switch {
	case left > hardlyBetter:
		return a.doubting(littleStructure)
	case left > accurate && slices.ContainsFunc(t.runners, func(r *runner) bool { return r.starved(rms(t.misses)) }):
		return a.doubting(tooFew)
	}
	return a
}

// described adds the names of the parts, and notes on them and on how they were judged.
func (t *trial) described(a answer) answer {
	var names []string
	for k, r := range t.runners {
		if t.weights[k] == 0 {
			continue
		}
		if !slices.Contains(names, r.name) {
			names = append(names, r.name)
		}
		a = a.noting(fmt.Sprintf("%s%s has weight %.2f and a validation error of %.3g; %s.",
			r.name, inView(r.frame), t.weights[k], t.judge.relative(r.misses, t.folds), r.learner.Summary()))
	}
	a.method = strings.Join(names, " + ")
	how, caution, fewest := "", fewMisses, float64(fewestEffective)
	if t.plan.Words != "" {
		how, caution, fewest = ", set aside "+t.plan.Words, fewHoles, fewestEffectiveHoles
	}
	a = a.noting(fmt.Sprintf("Models were judged on %d of the %d samples%s; there the mean has an error of %.3g.",
		len(t.misses), t.samples.Len(), how, t.judge.relative(t.missesOfMean, t.folds)))
	if t.effectivePieces() < fewest {
		a = a.warning(caution)
	}
	return a
}

func (t *trial) effectivePieces() float64 { return piecesOf(t.misses, t.folds...).effective() }

// completed gives constant slices their values, and adds the evidence.
func (t *trial) completed(a answer) answer {
	constants := view.Constants(t.trusted)
	if len(constants) > 0 {
		a.model = constants.Undo(a.model)
	}
	a.evidence = &solvers.Evidence{}
	for k, predicted := range t.predictions() {
		for _, pin := range constants {
			pin.Restore(predicted, t.folds[k].aside.Index)
		}
		a.evidence.Folds = append(a.evidence.Folds, solvers.Fold{HeldOut: t.folds[k].aside, Predicted: predicted})
	}
	return t.withOutliers(a)
}

// predictions returns those of the blend on each fold.
func (t *trial) predictions() [][]float64 {
	lists := t.judge.inDataUnits(t.misses, t.folds)
	for k, f := range t.folds {
		floats.Add(lists[k], f.aside.Values)
	}
	return lists
}

// withOutliers adds to the evidence what the search has found out about the samples.
func (t *trial) withOutliers(a answer) answer {
	if mode, found := part.QuantitiesOf(t.modes); found {
		a.evidence.Quantities = mode + 1
	}
	if len(t.outliers) > 0 {
		a.evidence.Outliers = only(t.samples, t.outliers)
		a = a.noting(fmt.Sprintf("Left out as outliers: %d of the %d samples.", len(t.outliers), t.samples.Len()))
	}
	return a
}
