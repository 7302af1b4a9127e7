package view

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/lacuna-tc/lacuna/solvers/auto/internal/part"
	"github.com/lacuna-tc/lacuna/solvers/auto/internal/robust"
	"github.com/lacuna-tc/lacuna/tensor"
)

const (
	// fewestInSlice samples give a slice a level and a spread.
	fewestInSlice = 3
	// sureInSlice samples give it ones that chance hardly moves.
	sureInSlice = 30
	// A longer mode needs this many. The short rows of a table differ in level too, and are no quantities.
	fewestInLongMode = 10
	// The logarithm of a spread is uncertain by about this, over the root of the number of samples, at the extremes.
	spreadChance = 3
	// The slices of one quantity differ in spread too, and the more there are, the wider they range: by up to the
	// square of their number over this, within the limits below.
	squaredSlicesPerRatio             = 20
	leastSpreadRatio, mostSpreadRatio = 3, 50
	// Spreads or levels that change gradually along a mode are those of a function, unless they range this widely.
	gradualSpreadRatio, gradualLevelRange = 1000, 100
	// A sequence changes gradually if it has this many terms, and successive ones are this strongly correlated.
	fewestGradual, gradualCorrelation = 12, 0.7
	// This share of the slices of a gradual mode may be odd, as a picture's dark border and a sensor's dead columns are.
	oddShare = 0.04
	// In a mode that is too short to have this many, an odd slice is more likely another quantity.
	fewestOdd = 2
	// Levels that are this many spreads apart belong to different quantities.
	levelRange = 10
	// A matrix is a table of quantities if one side is this many times the other.
	tableAspect = 2
	// A table with more columns than this must not be smooth across them, as pictures and spectra are.
	mostPlainColumns = 32
)

// FindQuantities returns the mode whose slices are different quantities, each in units of its own, if there is one:
// that in which the slices' spreads or levels are too far apart for one quantity, or else a table's columns.
func FindQuantities(samples *tensor.Sampled) (mode int, found bool) {
	least := math.Inf(1)
	for m, n := range samples.Shape {
		fewest := fewestInLongMode
		if n == slices.Min(samples.Shape) {
			fewest = fewestInSlice
		}
		if n < 2 || samples.Len() < fewest*n || isVariable(samples, m) {
			continue
		}
		summaries := robust.Slices(samples, m)
		if left := unexplained(summaries); left < least && (spreadsDiffer(summaries) || levelsDiffer(summaries)) {
			mode, least, found = m, left, true
		}
	}
	if found {
		return mode, true
	}
	return tableColumns(samples)
}

// isVariable reports whether a mode of a tensor of high order is taken for a variable of a function: its slices have a
// trend, or so few samples that among all those modes some would differ by chance.
func isVariable(samples *tensor.Sampled, mode int) bool {
	return len(samples.Shape) >= part.HighOrder && (samples.Len() < sureInSlice*samples.Shape[mode] || part.HasTrend(samples, mode))
}

// unexplained returns the mean logarithm of the spread within a slice. Up to a constant, that is the negative
// log-likelihood of a sample once the mode is standardised. Each slice pays for its two parameters.
func unexplained(summaries []robust.Summary) float64 {
	var sum, count float64
	for _, s := range summaries {
		if s.Spread > 0 {
			sum += float64(s.Count)*math.Log(s.Spread) + 2*spreadChance
			count += float64(s.Count)
		}
	}
	return sum / max(count, 1)
}

func spreadsDiffer(summaries []robust.Summary) bool {
	summaries = slices.DeleteFunc(slices.Clone(summaries), func(s robust.Summary) bool {
		return s.Count < fewestInSlice || s.Spread == 0
	})
	limit := min(max(float64(len(summaries)*len(summaries))/squaredSlicesPerRatio, leastSpreadRatio), mostSpreadRatio)
	if usual := withoutOdd(summaries); gradual(logSpreads(usual)) {
		summaries = usual
	}
	logs := logSpreads(summaries)
	if gradual(logs) {
		limit = gradualSpreadRatio
	}
	highest, lowest := math.Inf(-1), math.Inf(1)
	for k, s := range summaries {
		chance := spreadChance / math.Sqrt(float64(s.Count))
		highest = max(highest, logs[k]-chance)
		lowest = min(lowest, logs[k]+chance)
	}
	return highest-lowest > math.Log(limit)
}

func logSpreads(summaries []robust.Summary) []float64 {
	logs := make([]float64, len(summaries))
	for k, s := range summaries {
		logs[k] = math.Log(s.Spread)
	}
	return logs
}

// withoutOdd leaves out the slices whose spreads are the furthest from the median, by their ratio.
func withoutOdd(summaries []robust.Summary) []robust.Summary {
	odd := int(oddShare * float64(len(summaries)))
	if odd < fewestOdd {
		return summaries
	}
	logs := logSpreads(summaries)
	median := robust.Quantile(slices.Clone(logs), 0.5)
	distances := make([]float64, len(logs))
	for k := range logs {
		distances[k] = math.Abs(logs[k] - median)
	}
	furthest := slices.Sorted(slices.Values(distances))[len(distances)-odd-1]
	var usual []robust.Summary
	for k, s := range summaries {
		if distances[k] <= furthest {
			usual = append(usual, s)
		}
	}
	return usual
}

func levelsDiffer(summaries []robust.Summary) bool {
	var levels, spreads []float64
	// Slices of one quantity that differ only in size all come within a few of their own spreads of its zero.
	highestBottom, lowestTop := math.Inf(-1), math.Inf(1)
	for _, s := range summaries {
		if s.Count >= fewestInSlice {
			levels = append(levels, s.Median)
			highestBottom = max(highestBottom, s.Median-levelRange*s.Spread)
			lowestTop = min(lowestTop, s.Median+levelRange*s.Spread)
			if s.Spread > 0 {
				spreads = append(spreads, s.Spread)
			}
		}
	}
	if len(spreads) == 0 || highestBottom < lowestTop {
		return false
	}
	limit := float64(levelRange)
	if gradual(levels) {
		limit = gradualLevelRange
	}
	const wideSlices = 0.75 // the quantile of the spreads that the levels are compared with
	return slices.Max(levels)-slices.Min(levels) > limit*robust.Quantile(spreads, wideSlices)
}

func gradual(x []float64) bool {
	return len(x) >= fewestGradual && stat.Correlation(x[1:], x[:len(x)-1], nil) > gradualCorrelation
}

func tableColumns(samples *tensor.Sampled) (mode int, found bool) {
	columns, rows := slices.Min(samples.Shape), slices.Max(samples.Shape)
	if len(samples.Shape) != 2 || columns < 2 || rows < tableAspect*columns || samples.Len() < 2*rows && columns > mostPlainColumns {
		return 0, false
	}
	mode = slices.Index(samples.Shape, columns)
	if columns <= mostPlainColumns {
		return mode, samples.Len() >= 2*fewestInSlice*columns
	}
	standard := standardSlices(samples, mode).Apply(samples)
	return mode, part.NewSurvey(standard, nil, part.Setting{}).Smoothness[mode] == 0
}
