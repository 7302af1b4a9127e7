package complete

import (
	"cmp"
	"math"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/lacuna-tc/lacuna/internal/numeric/linalg"
	"github.com/lacuna-tc/lacuna/solvers"
	"github.com/lacuna-tc/lacuna/tensor"
)

// moments describe some values. They are gathered by Welford's method, so a large level costs no digits.
type moments struct {
	count                   int
	mean, squares, min, max float64
}

func (m *moments) add(v float64) {
	if m.count == 0 {
		m.min, m.max = v, v
	}
	m.count++
	step := v - m.mean
	m.mean += step / float64(m.count)
	m.squares += step * (v - m.mean)
	m.min, m.max = min(m.min, v), max(m.max, v)
}

// spread returns the standard deviation, which is NaN without any value.
func (m moments) spread() float64 { return math.Sqrt(m.squares / float64(m.count)) }

// quantities divides a tensor into what is measured in one unit: the slices of one mode, or else all of it.
type quantities struct {
	// mode counts from 1, and is 0 if the tensor is one quantity.
	mode  int
	stats []moments
}

func newQuantities(samples *tensor.Sampled, mode int) quantities {
	q := quantities{mode: mode, stats: make([]moments, 1)}
	if mode > 0 {
		q.stats = make([]moments, samples.Shape[mode-1])
	}
	for s, v := range samples.Values {
		q.stats[q.of(samples.Index, s)].add(v)
	}
	return q
}

// of returns the number of the quantity at a position.
func (q quantities) of(at tensor.Indices, s int) int {
	if q.mode == 0 {
		return 0
	}
	return int(at[q.mode-1][s])
}

// relativeError returns ‖predicted − held out‖ / ‖held out‖ over the folds, or nil if there are none.
func relativeError(folds ...solvers.Fold) *float64 {
	if len(folds) == 0 {
		return nil
	}
	var miss, size float64
	for _, fold := range folds {
		miss = math.Hypot(miss, floats.Distance(fold.Predicted, fold.HeldOut.Values, 2))
		size = math.Hypot(size, linalg.Norm(fold.HeldOut.Values))
	}
	return new(miss / cmp.Or(size, 1))
}

// estimate sets the errors and spreads, in the data's units.
func (r *Result) estimate(inliers *tensor.Sampled, q quantities) {
	r.Error, r.Spread = math.NaN(), newQuantities(inliers, 0).stats[0].spread()
	if relative := r.Run.Details.EstimatedError; relative != nil {
		r.Error = *relative * linalg.Norm(inliers.Values) / math.Sqrt(float64(inliers.Len()))
	}
	if q.mode == 0 {
		// An error below the model's miss on the very samples that it has seen can only be one from the noise-free tensor.
		const clearly = 1.25
		miss := floats.Distance(predict(r.Run.Model, inliers), inliers.Values, 2) / math.Sqrt(float64(inliers.Len()))
		if miss > clearly*r.Error && miss > exactShare*r.Spread && r.Run.Details.Method != "" {
			r.Noise = miss
		}
		return
	}
	r.Slices = make([]SliceError, len(q.stats))
	squares := make([]float64, len(q.stats))
	for _, fold := range r.Run.Evidence.Folds {
		for s, v := range fold.HeldOut.Values {
			k, miss := q.of(fold.HeldOut.Index, s), fold.Predicted[s]-v
			squares[k] += miss * miss
			r.Slices[k].HeldOut++
		}
	}
	for k := range r.Slices {
		slice := &r.Slices[k]
		slice.Error, slice.Spread = math.Sqrt(squares[k]/float64(slice.HeldOut)), q.stats[k].spread()
	}
}

const (
	// A fill is no better than the mean if its error is at least this share of the mean's.
	uselessShare = 0.95
	// On fewer held-out entries than this, the two errors cannot be told apart unless one is this many times the other.
	fewestToJudge, clearRatio = 5, 3
)

// warnOfPoorFills names the quantities that are filled no better than by their mean. The two are compared on the same
// held-out entries, since few of those may happen to lie far from the mean, or near it.
func (j *job) warnOfPoorFills(folds []solvers.Fold, q quantities) {
	type score struct {
		count       int
		model, mean float64
	}
	scores := make([]score, len(q.stats))
	for _, fold := range folds {
		for s, v := range fold.HeldOut.Values {
			k := q.of(fold.HeldOut.Index, s)
			scores[k].count++
			scores[k].model = math.Hypot(scores[k].model, fold.Predicted[s]-v)
			scores[k].mean = math.Hypot(scores[k].mean, q.stats[k].mean-v)
		}
	}
	var poor []int
	for k, score := range scores {
		varies := q.stats[k].min < q.stats[k].max
		useless := score.count >= fewestToJudge && score.model >= uselessShare*score.mean
		wild := score.model > clearRatio*q.stats[k].spread()*math.Sqrt(float64(score.count))
		if varies && (useless || wild) {
			poor = append(poor, k)
		}
	}
	cure := "nothing else in the data predicts such values, so do not use them as measurements"
	if j.survey != nil {
		cure = "try another rank, or leave --rank and --solver out to have the model chosen"
	}
	switch {
	case len(poor) == 0:
	case q.mode > 0:
		verb := " are filled no better than by their means; "
		if len(poor) == 1 {
			verb = " is filled no better than by its mean; "
		}
		j.warn("%s", j.nameSlices(q.mode-1, poor)+verb+cure)
	case j.survey != nil: // A solver that validates itself has its own word on the whole.
		j.warn("the model predicts the entries set aside no better than their mean does; %s", cure)
	}
}

// passOnWarnings repeats those of the solver's notes that are meant for people.
func (j *job) passOnWarnings(notes []string) {
	for _, note := range notes {
		if warning, ok := strings.CutPrefix(note, "warning:"); ok {
			j.warn("%s", strings.TrimSpace(warning))
		}
	}
}
