// Package robust measures levels and spreads in ways that a few wild values do not move.
package robust

import (
	"math"
	"slices"

	"github.com/lacuna-tc/lacuna/solvers/internal/group"
	"github.com/lacuna-tc/lacuna/tensor"
)

const (
	// A quantile is taken from at most this many evenly spaced values: more would only cost time.
	enoughValues = 20000
	// Each slice gets at most this many, since there are many slices.
	enoughInSlice = 300
	// spreadQuantile of the deviations is the spread. It stands up to a quarter of wild values.
	spreadQuantile = 0.75
	// fewestDeviations that are not zero make a spread. With fewer, the values are a constant with exceptions.
	fewestDeviations = 3
)

// Quantile returns the value below which about this share of x lies, or 0 if there are none.
func Quantile(x []float64, share float64) float64 {
	return sortedQuantile(sorted(x, enoughValues), share)
}

func sorted(x []float64, most int) []float64 {
	some := make([]float64, min(len(x), most))
	for k := range some {
		some[k] = x[k*len(x)/len(some)]
	}
	slices.Sort(some)
	return some
}

func sortedQuantile(x []float64, share float64) float64 {
	if len(x) == 0 {
		return 0
	}
	return x[int(share*float64(len(x)-1))]
}

// Summary describes the bulk of some values.
type Summary struct {
	Count  int
	Median float64
	// Spread is the typical distance from the median, or 0 for a constant. Values that equal the median are left out
	// of it, so that rainfall and the background of a scan have a spread too.
	Spread float64
}

// Summarize describes all the values.
func Summarize(x []float64) Summary { return summarize(x, enoughValues) }

func summarize(x []float64, most int) Summary {
	some := sorted(x, most)
	s := Summary{Count: len(x), Median: sortedQuantile(some, 0.5)}
	deviations := some[:0]
	for _, v := range some {
		if v != s.Median {
			deviations = append(deviations, math.Abs(v-s.Median))
		}
	}
	if len(deviations) >= min(fewestDeviations, len(x)/2) {
		slices.Sort(deviations)
		s.Spread = sortedQuantile(deviations, spreadQuantile)
	}
	return s
}

// Slices describes each slice along a mode.
func Slices(samples *tensor.Sampled, mode int) []Summary {
	groups := group.By(samples, mode)
	summaries := make([]Summary, groups.Len())
	var values []float64
	for i := range summaries {
		values = values[:0]
		for _, s := range groups.Of(i) {
			values = append(values, samples.Values[s])
		}
		summaries[i] = summarize(values, enoughInSlice)
	}
	return summaries
}

// Quantiles is Quantile for several shares.
func Quantiles(x, shares []float64) []float64 {
	some := sorted(x, enoughValues)
	quantiles := make([]float64, len(shares))
	for k, share := range shares {
		quantiles[k] = sortedQuantile(some, share)
	}
	return quantiles
}
