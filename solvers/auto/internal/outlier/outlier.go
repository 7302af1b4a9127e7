// Package outlier tells gross errors from real peaks and edges. A gross error misses its prediction by far more than
// the samples like it do, and stands alone. A real feature has company: its neighbours go the same way.
package outlier

import (
	"math"
	"slices"

	"github.com/lacuna-tc/lacuna/solvers/auto/internal/robust"
	"github.com/lacuna-tc/lacuna/tensor"
)

// Misses are samples with predictions that were made without them.
type Misses struct {
	// Numbers say which of all the samples they are.
	Numbers   []int32
	Predicted []float64
}

// Screen judges samples in robust units, in which the bulk of each quantity has the median 0 and the spread 1.
type Screen struct {
	samples *tensor.Sampled // in those units
	// level and unit are those of each slice along one mode.
	mode        int
	level, unit []float64
}

// NewScreen returns one for the samples. If separately is true, each slice along the mode has units of its own.
func NewScreen(samples *tensor.Sampled, mode int, separately bool) *Screen {
	var summaries []robust.Summary
	if separately {
		summaries = robust.Slices(samples, mode)
	} else {
		summaries = slices.Repeat([]robust.Summary{robust.Summarize(samples.Values)}, samples.Shape[mode])
	}
	s := &Screen{mode: mode, samples: &tensor.Sampled{Shape: samples.Shape, Index: samples.Index}}
	for _, summary := range summaries {
		// Exceptions to a constant are measured against that constant. Those to 0 may be events, and have no measure.
		unit := summary.Spread
		if unit == 0 {
			unit = math.Abs(summary.Median)
		}
		if unit == 0 || summary.Count < fewestToJudge {
			unit = math.Inf(1)
		}
		s.level, s.unit = append(s.level, summary.Median), append(s.unit, unit)
	}
	s.samples.Values = make([]float64, samples.Len())
	for k, x := range samples.Values {
		s.samples.Values[k] = s.inUnits(int32(k), x)
	}
	return s
}

// With fewer samples than this, nothing can be called unusual.
const fewestToJudge = 8

func (s *Screen) inUnits(sample int32, x float64) float64 {
	i := s.samples.Index[s.mode][sample]
	return (x - s.level[i]) / s.unit[i]
}

// miss is a sample's distance from its prediction, in robust units.
type miss struct {
	sample          int32
	predicted, size float64 // the size has the sign of the sample's side
}

func (s *Screen) measure(m Misses) []miss {
	misses := make([]miss, len(m.Numbers))
	for k, sample := range m.Numbers {
		predicted := s.inUnits(sample, m.Predicted[k])
		misses[k] = miss{sample: sample, predicted: predicted, size: s.samples.Values[sample] - predicted}
	}
	return misses
}

// FarOut returns the numbers of the samples that are suspect before any model is fitted: the median is their prediction.
func (s *Screen) FarOut() []int32 {
	misses := make([]miss, s.samples.Len())
	for k, x := range s.samples.Values {
		misses[k] = miss{sample: int32(k), size: x}
	}
	return numbersOf(s.alone(newYardstick(s.samples, misses).beyond(misses, grossMultiple, 0)))
}

// Gross returns the numbers of those among the judged samples that are gross errors, the worst first. The reference
// shows how far samples usually miss. A miss below the floor, in spreads of the data, is never gross.
func (s *Screen) Gross(judged, reference Misses, floor float64) []int32 {
	return numbersOf(s.alone(newYardstick(s.samples, s.measure(reference)).beyond(s.measure(judged), grossMultiple, floor)))
}

// Suspects returns the numbers of the samples that a fit should do without until they are cleared, and whether any of
// them is gross. The errors have spoilt these predictions too, so the bar is lower than in Gross, and company is no excuse.
func (s *Screen) Suspects(m Misses, floor float64) (numbers []int32, gross bool) {
	misses := s.measure(m)
	y := newYardstick(s.samples, misses)
	suspects := s.culprits(y.beyond(misses, suspectMultiple, floor))
	return numbersOf(suspects), len(y.beyond(suspects, grossMultiple, floor)) > 0
}

// Beyond returns the numbers of the samples that miss by more than so many spreads of the data, the worst first.
func (s *Screen) Beyond(judged Misses, spreads float64) []int32 {
	return numbersOf(slices.DeleteFunc(s.measure(judged), func(m miss) bool { return math.Abs(m.size) <= spreads }))
}

func numbersOf(misses []miss) []int32 {
	slices.SortStableFunc(misses, func(a, b miss) int { return -compareSizes(a, b) })
	numbers := make([]int32, len(misses))
	for k, m := range misses {
		numbers[k] = m.sample
	}
	return numbers
}
