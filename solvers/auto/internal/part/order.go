package part

import (
	"gonum.org/v1/gonum/stat"

	"github.com/lacuna-tc/lacuna/tensor"
)

const (
	// From HighOrder, a Tucker core outgrows the samples at small ranks, and a train is its equal as a first choice.
	HighOrder = 5
	// From TrainOrder, a Tucker core is dear at any rank above 1.
	TrainOrder = 8
	// Among this many slices in random order, chance hardly ever makes the means as smooth as trendRoughness.
	fewestForTrend, trendRoughness = 8, 0.25
)

// TrainFirst reports whether a train is likelier than a Tucker model, which then waits and may be spared.
func (s *Survey) TrainFirst() bool {
	return len(s.Shape) >= TrainOrder || s.trend
}

// HasTrend reports whether the means of the slices change smoothly along a mode. That shows even where no two samples
// share a fibre.
func HasTrend(samples *tensor.Sampled, mode int) bool {
	sums, counts := make([]float64, samples.Shape[mode]), make([]float64, samples.Shape[mode])
	for s, i := range samples.Index[mode] {
		sums[i] += samples.Values[s]
		counts[i]++
	}
	var means []float64
	for i, count := range counts {
		if count > 0 {
			means = append(means, sums[i]/count)
		}
	}
	if len(means) < fewestForTrend {
		return false
	}
	near := 0.0
	for i, mean := range means[1:] {
		near += (mean - means[i]) * (mean - means[i]) / float64(len(means)-1)
	}
	// Any two means differ by twice their variance in the mean square.
	return near < trendRoughness*2*stat.Variance(means, nil)
}
