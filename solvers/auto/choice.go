package auto

import (
	"math"
	"slices"

	"github.com/lacuna-tc/lacuna/solvers/auto/internal/algebra"
	"github.com/lacuna-tc/lacuna/solvers/auto/internal/part"
	"github.com/lacuna-tc/lacuna/tensor"
)

const (
	// A model that depends on the units is used only if it leaves this share of the error of those that do not.
	clearLead = 0.97
	// Where all entries have one unit, a lesser lead will do if the logarithm of the likelihood ratio is this large.
	overwhelmingEvidence = 40
	// After the refit, a runner replaces the blend if it expects less than this share of the blend's error.
	farAhead = 0.5
)

// choice is a blend of a trial's runners.
type choice struct {
	// weights has one for each runner. They are all 0 if nothing beats the mean.
	weights []float64
	// misses are those of the blend on the samples aside, and missesOfMean those of each quantity's mean.
	misses, missesOfMean []float64
	// improvement is the factor by which the error is expected to be lower than those misses say.
	improvement float64
	// outliers are the numbers of the samples that the final fit leaves out, the worst first.
	outliers []int32
}

// choose blends the runners. Those in measured frames stay out of it unless they are clearly needed, so that as a rule
// the result does not depend on the data's units and levels.
func (t *trial) choose() {
	t.improvement = 1
	t.weights, t.misses = t.blendOf(t.runners)
	free := t.unitFree()
	if heaviest := t.heaviest(); len(free) > 0 && !heaviest.white() {
		weights, misses := t.blendOf(free)
		_, separately := part.QuantitiesOf(t.modes)
		clearlyAhead := slices.ContainsFunc(t.runners, func(r *runner) bool {
			return r.frame.unitBound && beats(r.misses, misses) && rms(r.misses) < clearLead*rms(misses)
		})
		if !clearlyAhead && (separately || evidence(t.misses, misses) < overwhelmingEvidence) {
			clear(t.weights)
			for k, r := range free {
				t.weights[slices.Index(t.runners, r)] = weights[k]
			}
			t.misses = misses
		}
	}
	t.missesOfMean = t.judge.missesOfMean(t.folds...)
	if len(t.solver.Parts) == 0 && !beats(t.misses, t.missesOfMean) {
		clear(t.weights)
		t.misses = t.missesOfMean
	}
}

// unitFree returns the runners whose fit does not depend on the data's units and levels.
func (t *trial) unitFree() []*runner {
	return slices.DeleteFunc(slices.Clone(t.runners), func(r *runner) bool { return r.frame.unitBound })
}

func (t *trial) heaviest() *runner { return t.runners[slices.Index(t.weights, slices.Max(t.weights))] }

// blend returns the weighted sum of the runners' models, or else each quantity's mean.
func (t *trial) blend() tensor.Model {
	var models []tensor.Model
	var weights []float64
	for k, r := range t.runners {
		if t.weights[k] > 0 {
			models, weights = append(models, r.model()), append(weights, t.weights[k])
		}
	}
	switch len(models) {
	case 0:
		return t.judge.spreads.Levels(t.samples.Shape)
	case 1:
		return models[0]
	}
	return algebra.Sum(models, weights)
}

// refit gives the chosen runners all the samples but the outliers. When samples are few, a protected runner is tried
// on them in any case, since the last tenth may be what it lacked.
func (t *trial) refit() error {
	if err := t.show(t.answer()); err != nil {
		return err
	}
	few := t.plan.Needed > 1
	if len(t.outliers) < len(t.suspects) {
		t.suspects, t.trusted = t.outliers, without(t.samples, t.outliers)
		for _, r := range t.runners {
			r.frame.trusted = r.frame.view.Apply(t.trusted)
		}
	}
	for k, r := range t.runners {
		if t.weights[k] == 0 && (!few || !r.protected()) {
			continue
		}
		before := ownError(r.learner)
		r.learner.Extend(r.frame.trusted)
		if model, ok := r.learner.(part.NoiseModel); ok && !r.done {
			model.Settle()
		}
		for more := true; more; {
			var err error
			if more, err = t.step(r); err != nil {
				return err
			}
			if err := t.tick(); err != nil {
				return err
			}
		}
		t.reconsider(k, ownError(r.learner)/before, few)
	}
	return nil
}

// ownError returns the error that a learner expects of itself on new samples, or NaN if it cannot say.
func ownError(l part.Learner) float64 {
	if model, ok := l.(part.NoiseModel); ok {
		return math.Hypot(model.Noise(), model.Error())
	}
	return math.NaN()
}

// reconsider takes in that runner k, on all the samples, expects this share of its error before. If that is far ahead
// of the blend, it replaces it. With few samples, adding the held-out tenth can really lower the error, so there a
// small gain of the only chosen runner counts too.
func (t *trial) reconsider(k int, share float64, few bool) {
	r := t.runners[k]
	if t.weights[k] == 1 && share < 1 && few || rms(r.misses)*share < farAhead*t.improvement*rms(t.misses) {
		clear(t.weights)
		t.weights[k], t.misses, t.improvement = 1, r.misses, share
	}
}
