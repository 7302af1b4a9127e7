package complete

import (
	"math"
	"slices"

	"github.com/lacuna-tc/lacuna/internal/numeric/position"
	"github.com/lacuna-tc/lacuna/tensor"
)

// survey is what can be told of the samples without a model. It serves the solvers that minimise a plain sum of
// squares, which a few wild values, the largest unit or a large level would decide alone.
type survey struct {
	samples *tensor.Sampled
	// mode, counted from 1, has slices that are different quantities. It is 0 if there is none.
	mode int
	// units has the range of each of those slices, or one for the whole tensor.
	units []usualRange
	// contrast is the spread of the whole tensor over that of its narrowest quantity.
	contrast float64
	// whole and bySlice are the ranges of the standardised values, in all and by mode and index.
	whole   usualRange
	bySlice [][]usualRange
	// mended is set once a fit has dealt with the outliers and the units.
	mended bool
}

// usualRange describes values in a way that a few per cent of wild ones do not change.
type usualRange struct {
	count int
	// low and high leave out a little over tailShare of the values at each end.
	low, median, high float64
	// spread is the standard deviation that a normal distribution of that width has. If that is 0, it is the plain one.
	spread float64
}

const (
	tailShare = 0.05
	// Quantiles are taken from at most this many values, and trusted from this many on.
	mostForQuantiles, fewestForQuantiles = 4000, 8
	// Slices are different quantities if one is this many times narrower than the whole, and if telling the slices
	// apart gains this many times what it does in any other mode. A product of random factors gains alike in all.
	leastContrast, leastLead = 10, 2
	// A value is far out if it lies this many spreads beyond the usual range: 6.6 standard deviations from the mean of
	// a normal distribution. Once outliers are known to be there, the nearer fence marks the values to doubt.
	farFence, nearFence = 5, 1
)

// sortedSome returns the values with these numbers, or all if that is nil, in ascending order. Of many, it takes enough
// for quantiles, at steps of the golden ratio, which spread evenly and fall in step with no period of the data.
func sortedSome(values []float64, numbers []int32) []float64 {
	count := len(numbers)
	if numbers == nil {
		count = len(values)
	}
	some := make([]float64, min(count, mostForQuantiles))
	for k := range some {
		s := k
		if count > len(some) {
			_, fraction := math.Modf(float64(k) * math.Phi)
			s = int(fraction * float64(count))
		}
		if numbers != nil {
			s = int(numbers[s])
		}
		some[k] = values[s]
	}
	slices.Sort(some)
	return some
}

// rangeOf takes the values with these numbers, or all if that is nil.
func rangeOf(values []float64, numbers []int32) usualRange {
	sorted := sortedSome(values, numbers)
	if len(sorted) == 0 {
		return usualRange{}
	}
	// A short list may hold more than its share of wild values by chance, so it loses more of its ends.
	n := float64(len(sorted))
	tail := min(int(tailShare*n+1.5*math.Sqrt(tailShare*n)+0.5), (len(sorted)-1)/3)
	r := usualRange{count: len(numbers), low: sorted[tail], median: quantile(sorted, 0.5), high: sorted[len(sorted)-1-tail]}
	if numbers == nil {
		r.count = len(values)
	}
	if r.low < r.high {
		normalWidth := 2 * math.Sqrt2 * math.Erfinv(1-2*float64(tail+1)/(n+1))
		r.spread = (r.high - r.low) / normalWidth
	}
	if r.spread == 0 {
		var plain moments
		for _, v := range sorted {
			plain.add(v)
		}
		r.spread = plain.spread()
	}
	return r
}

func (r usualRange) trusted() bool { return r.count >= fewestForQuantiles && r.spread > 0 }

func rangesBySlice(values []float64, samples *tensor.Sampled, mode int) []usualRange {
	sorted, starts := position.SortByKey(samples.Index[mode], samples.Shape[mode], nil)
	ranges := make([]usualRange, samples.Shape[mode])
	for i := range ranges {
		ranges[i] = rangeOf(values, sorted[starts[i]:starts[i+1]])
	}
	return ranges
}

func newSurvey(samples *tensor.Sampled) *survey {
	v := &survey{samples: samples, units: []usualRange{rangeOf(samples.Values, nil)}}
	var best, second float64
	var bestMode int
	var bestRanges []usualRange
	for mode := range samples.Shape {
		ranges := rangesBySlice(samples.Values, samples, mode)
		gain, contrast := gainOfTellingApart(ranges)
		second = max(second, min(gain, best))
		if gain > best {
			best, bestMode, bestRanges, v.contrast = gain, mode, ranges, contrast
		}
	}
	if v.contrast >= leastContrast && best >= leastLead*second {
		v.mode, v.units = bestMode+1, bestRanges
	}

	standardised := make([]float64, samples.Len())
	for s := range standardised {
		standardised[s] = v.standardised(s)
	}
	v.whole = rangeOf(standardised, nil)
	for mode := range samples.Shape {
		v.bySlice = append(v.bySlice, rangesBySlice(standardised, samples, mode))
	}
	return v
}

// gainOfTellingApart returns the mean of log(spread of the whole / spread of a sample's slice), which is the gain in
// log-likelihood from giving each slice a level and a scale, and the largest of those ratios.
func gainOfTellingApart(ranges []usualRange) (gain, contrast float64) {
	var count, mean, variance float64
	for _, r := range ranges {
		count += float64(r.count)
		mean += float64(r.count) * r.median
	}
	mean /= count
	for _, r := range ranges {
		if r.count >= fewestForQuantiles {
			variance += float64(r.count) / count * (r.spread*r.spread + (r.median-mean)*(r.median-mean))
		}
	}
	for _, r := range ranges {
		if r.trusted() {
			ratio := math.Sqrt(variance) / r.spread
			gain += float64(r.count) / count * math.Log(ratio)
			contrast = max(contrast, ratio)
		}
	}
	return gain, contrast
}

func (v *survey) quantityAt(at tensor.Indices, s int) int { return quantities{mode: v.mode}.of(at, s) }

// unitAt returns the range of the quantity at a position.
func (v *survey) unitAt(at tensor.Indices, s int) usualRange {
	return v.units[v.quantityAt(at, s)]
}

// scale is the size of a quantity's changes. One that does not change is measured by its value.
func (r usualRange) scale() float64 {
	switch {
	case r.spread > 0:
		return r.spread
	case r.median != 0:
		return math.Abs(r.median)
	}
	return 1
}

func (v *survey) standardised(s int) float64 {
	unit := v.unitAt(v.samples.Index, s)
	return (v.samples.Values[s] - unit.median) / unit.scale()
}

// surroundings returns the widest usual range of the standardised values in the slices through a sample, and the spread
// to expect there. Peaks of a low-rank tensor lie where wide slices cross, so the slices' widths multiply.
func (v *survey) surroundings(s int) (low, high, spread float64) {
	low, high = v.whole.low, v.whole.high
	widest, product := v.whole.spread, v.whole.spread
	for mode, ranges := range v.bySlice {
		if r := ranges[v.samples.Index[mode][s]]; r.trusted() {
			low, high, widest = min(low, r.low), max(high, r.high), max(widest, r.spread)
			product *= max(r.spread/v.whole.spread, 1)
		}
	}
	return low, high, max(widest, product)
}

// beyond marks the samples that lie so many spreads outside the usual range of the whole tensor, and of every slice
// through them.
func (v *survey) beyond(fence float64) []bool {
	marks := make([]bool, v.samples.Len())
	if !v.whole.trusted() || v.whole.low == v.whole.high {
		return marks
	}
	for s := range marks {
		low, high, spread := v.surroundings(s)
		z := v.standardised(s)
		marks[s] = max(low-z, z-high) > fence*spread
	}
	return marks
}

// largestLevel returns the quantity whose level is the most spreads away from 0, and how many those are.
func (v *survey) largestLevel() (r usualRange, spreads float64) {
	for _, unit := range v.units {
		if unit.trusted() && math.Abs(unit.median) > spreads*unit.spread {
			r, spreads = unit, math.Abs(unit.median)/unit.spread
		}
	}
	return r, spreads
}
