package auto

import (
	"math"
	"slices"

	"github.com/lacuna-tc/lacuna/internal/numeric/holdout"
	"github.com/lacuna-tc/lacuna/internal/numeric/random"
	"github.com/lacuna-tc/lacuna/solvers/auto/internal/outlier"
)

const (
	// Each round of weeding costs another search. Most data needs none, and a fit that was spoilt one or two.
	mostWeedings = 4
	// Until outliers have been proved, a miss below this many spreads of the data is not one: a smooth function with a
	// cusp has misses that are a thousand times the usual ones, and still tiny.
	smallestOutlier = 0.25
	// All samples are checked if gross misses make up this share of the squared validation error.
	spoilingShare = 0.3
	// They are checked by so many fits, each to all but one part of them.
	checkingFolds = 5
	// Leaving samples out must lower the mean absolute miss on the others by this share, or they are taken for real.
	weedingGain = 0.05
)

// weed decides which samples are outliers. Suspects that the models can predict are cleared. If the held-out samples
// show gross errors, all are checked, and the search is repeated without those found, for as long as that helps.
func (s *search) weed(t *trial) (*trial, error) {
	floor := smallestOutlier
	for round := 0; ; round++ {
		heldOut := t.heldOut()
		t.outliers = s.screen.Gross(t.onSuspects(), heldOut, 0)
		if round == mostWeedings || !t.spoilt(heldOut, floor) {
			return t, nil
		}
		checked, err := t.crossValidate()
		if err != nil {
			return nil, err
		}
		found := s.screen.Gross(checked, checked, floor)
		next := s.newTrial(slices.Concat(t.outliers, found))
		if len(found) == 0 || len(next.folds) == 0 {
			return t, nil
		}
		if err := next.validate(); err != nil {
			return nil, err
		}
		if len(next.runners) == 0 || !next.improvesOn(t) {
			return t, nil
		}
		t, floor = next, 0
	}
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
func (t *trial) spoilt(heldOut outlier.Misses, floor float64) bool {
	gross := marked(t.samples.Len(), t.screen.Gross(heldOut, heldOut, floor))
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

// improvesOn reports whether this trial predicts the first fold better than one with fewer suspects. The new suspects
// count too, by their absolute misses: a true outlier is missed alike by both, but a real peak more by this trial.
func (t *trial) improvesOn(earlier *trial) bool {
	f, suspect := earlier.folds[0], marked(t.samples.Len(), t.suspects)
	misses := make([]float64, f.aside.Len())
	t.blend().Gather(misses, f.aside.Index)
	for k, v := range f.aside.Values {
		misses[k] -= v
	}
	earlier.judge.spreads.InUnits(misses, f.aside.Index)
	var gain, usual float64
	for k, s := range f.Samples {
		before := math.Abs(earlier.misses[k])
		gain += before - math.Abs(misses[k])
		if !suspect[s] {
			usual += before
		}
	}
	return gain > weedingGain*usual
}
