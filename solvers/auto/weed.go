package auto

import (
	"math"
	"slices"

	"github.com/lacuna-tc/lacuna/internal/numeric/holdout"
	"github.com/lacuna-tc/lacuna/internal/numeric/random"
	"github.com/lacuna-tc/lacuna/solvers/auto/internal/outlier"
	"github.com/lacuna-tc/lacuna/solvers/auto/internal/part"
)

const (
	// Each round of weeding costs another search. Most data needs none, and a fit that was spoilt one or two.
	mostWeedings = 4
	// Until outliers have been proved, a miss below this many spreads of the data is not one: a smooth function with a
	// cusp has misses that are a thousand times the usual ones, and still tiny.
	smallestOutlier = 0.25
	// All samples are checked if gross misses make up this share of the squared validation error, or if
	// outliers have proved common.
	spoilingShare = 0.3
	// They are checked by so many fits, each to all but one part of them.
	checkingFolds = 5
	// Leaving samples out must lower the mean absolute miss on the others by this share, or they are taken for real.
	// Once outliers have been proved, it only must not raise it by as much.
	weedingGain = 0.05
)

// weed decides which samples are outliers. Suspects that the models can predict are cleared. If the held-out samples
// show gross errors, or many have been proved, all are checked, and the search is repeated without the new suspects,
// for as long as that helps.
func (s *search) weed(t *trial) (*trial, error) {
	for round := 0; ; round++ {
		heldOut := t.heldOut()
		t.outliers = t.contradicted(s.screen.Gross(t.onSuspects(), heldOut, 0))
		// The held-out samples are too few to show the last errors, so after a proof they need not.
		proved := round > 0 && len(t.outliers) > 0 || float64(len(t.outliers)) > outlier.CommonShare*float64(s.samples.Len())
		if round == mostWeedings || !proved && !t.spoilt(heldOut) {
			return t, nil
		}
		checked, err := t.crossValidate()
		if err != nil {
			return nil, err
		}
		floor, wanted := smallestOutlier, weedingGain
		if proved {
			floor, wanted = 0, -weedingGain
		}
		found, gross := s.screen.Suspects(checked, floor)
		suspects := t.contradicted(slices.Concat(t.outliers, found))
		if !gross || len(suspects) <= len(t.outliers) {
			return t, nil
		}
		next := s.newTrial(suspects)
		if len(next.folds) == 0 {
			return t, nil
		}
		next.unchecked = true
		if err := next.validate(); err != nil {
			return nil, err
		}
		if len(next.runners) == 0 || !(next.gainOn(t) > wanted) {
			return t, nil
		}
		t = next
	}
}

// contradicted drops those of the accused samples that nothing could have predicted.
func (t *trial) contradicted(accused []int32) []int32 {
	_, separately := part.QuantitiesOf(t.modes)
	if survey := t.heaviest().frame.survey; separately && len(survey.Shape) == 2 && slices.Max(survey.Smoothness) == 0 {
		return t.screen.Contradicted(accused)
	}
	return accused
}

// heldOut returns the blend's predictions on all folds.
func (t *trial) heldOut() (m outlier.Misses) {
	for k, predicted := range t.predictions() {
		m.Numbers, m.Predicted = append(m.Numbers, t.folds[k].Samples...), append(m.Predicted, predicted...)
	}
	return m
}

// onSuspects returns the blend's predictions of the samples that this trial has left out.
func (t *trial) onSuspects() outlier.Misses {
	m := outlier.Misses{Numbers: t.suspects, Predicted: make([]float64, len(t.suspects))}
	if len(t.suspects) > 0 {
		t.blend().Gather(m.Predicted, only(t.samples, t.suspects).Index)
	}
	return m
}

// spoilt reports whether gross misses make up much of the validation error.
func (t *trial) spoilt(heldOut outlier.Misses) bool {
	gross := marked(t.samples.Len(), t.screen.Gross(heldOut, heldOut, smallestOutlier))
	var share, total float64
	for k, miss := range t.misses {
		total += miss * miss
		if gross[heldOut.Numbers[k]] {
			share += miss * miss
		}
	}
	return share > spoilingShare*total
}

// crossValidate predicts every trusted sample by the heaviest runner, from a fit that has not seen it.
func (t *trial) crossValidate() (m outlier.Misses, err error) {
	rng := random.Stream(t.setting.Seed, "checking")
	planned := make([]holdout.Fold, checkingFolds)
	for s := range int32(t.samples.Len()) {
		f := &planned[rng.IntN(checkingFolds)]
		f.Samples, f.Pieces = append(f.Samples, s), append(f.Pieces, s)
	}
	r := t.heaviest()
	for _, plan := range planned {
		f := newFold(t.samples, plan, t.suspects)
		if f.aside.Len() == 0 || f.aside.Len() == t.trusted.Len() {
			continue
		}
		again, err := t.repeat(r, t.newArena(r.frame, f))
		if err != nil {
			return m, err
		}
		m.Numbers = append(m.Numbers, f.Samples...)
		m.Predicted = append(m.Predicted, again.arena.reader.Restored(again.learner.Model())...)
	}
	return m, nil
}

// gainOn returns the share by which this trial lowers the absolute misses of one with fewer suspects. The new suspects
// count too: a true outlier is missed alike by both, but a real peak more by this trial.
func (t *trial) gainOn(earlier *trial) float64 {
	predictions := map[int32]float64{}
	for _, m := range []outlier.Misses{t.heldOut(), t.onSuspects()} {
		for k, s := range m.Numbers {
			predictions[s] = m.Predicted[k]
		}
	}
	heldOut, suspect := earlier.heldOut(), marked(t.samples.Len(), t.suspects)
	misses := slices.Clone(heldOut.Predicted)
	for k, s := range heldOut.Numbers {
		if p, predicted := predictions[s]; predicted {
			misses[k] = p
		}
		misses[k] -= t.samples.Values[s]
	}
	earlier.judge.spreads.InUnits(misses, only(t.samples, heldOut.Numbers).Index)
	var gain, usual float64
	for k, s := range heldOut.Numbers {
		before := math.Abs(earlier.misses[k])
		gain += before - math.Abs(misses[k])
		if !suspect[s] {
			usual += before
		}
	}
	return gain / usual
}
