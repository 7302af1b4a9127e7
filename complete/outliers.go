package complete

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/lacuna-tc/lacuna/tensor"
)

const (
	// A model misses an outlier by this many times its median miss, which is 10 standard deviations of normal noise,
	// and by this many times the spread of the values around it, which sets it apart from a peak that is merely not
	// resolved.
	outlierMisses, outlierSpreads = 15, 2
	// If a model misses more than this share of the samples so badly, the fault is the model's.
	mostOutliers = 0.05
	// The median of fewer misses than this says too little.
	fewestMisses = 20
)

// outliers returns the numbers of the samples that the model misses grossly, the worst first. The usual miss is taken
// on the samples that judges accepts, which should be ones that the model has not seen.
func (v *survey) outliers(model tensor.Model, farOut []bool, judges func(s int) bool) []int32 {
	misses := predict(model, v.samples)
	var usual []float64
	byQuantity := make([][]float64, len(v.units))
	for s, value := range v.samples.Values {
		misses[s] = math.Abs(misses[s]-value) / v.unitAt(v.samples.Index, s).scale()
		k := v.quantityAt(v.samples.Index, s)
		byQuantity[k] = append(byQuantity[k], misses[s])
		if judges(s) {
			usual = append(usual, misses[s])
		}
	}
	usualMiss := math.Inf(1)
	if len(usual) >= fewestMisses {
		usualMiss = rangeOf(usual, nil).median
	}
	// One quantity may be much harder to predict than the others.
	limits := make([]float64, len(v.units))
	for k, own := range byQuantity {
		limits[k] = outlierMisses * max(usualMiss, rangeOf(own, nil).median)
	}
	var found []int32
	for s, miss := range misses {
		limit := limits[v.quantityAt(v.samples.Index, s)]
		if !farOut[s] && miss <= limit {
			continue
		}
		// A value that is far out is cleared by a model that foresaw half of its height.
		unforeseen := farOut[s] && miss > math.Abs(v.standardised(s))/2
		// The further a miss is beyond the limit, the less of the spread it needs, down to a quarter.
		_, _, spread := v.surroundings(s)
		gross := miss > limit && spread > 0 && miss > outlierSpreads*spread*max(limit/miss, 0.25)
		if unforeseen || gross && !v.inThinSlice(s) {
			found = append(found, int32(s))
		}
	}
	if float64(len(found)) > mostOutliers*float64(len(misses)) {
		found = slices.DeleteFunc(found, func(s int32) bool { return !farOut[s] })
	}
	slices.SortStableFunc(found, func(s, t int32) int { return cmp.Compare(misses[t], misses[s]) })
	return found
}

// inThinSlice reports whether a sample's slice has too few others to be sure that a miss is the sample's fault.
func (v *survey) inThinSlice(s int) bool {
	const fewestToOutvote = 5
	for mode, ranges := range v.bySlice {
		if ranges[v.samples.Index[mode][s]].count < fewestToOutvote {
			return true
		}
	}
	return false
}

// suspects returns the numbers of the samples that look like outliers beside a model that was fitted to them, the worst
// first. Such a model may have bent to reach those that are far out, so it cannot clear them.
func (v *survey) suspects(model tensor.Model) []int32 {
	farOut := v.beyond(farFence)
	found := v.outliers(model, make([]bool, len(farOut)), func(int) bool { return true })
	for s, far := range farOut {
		if far {
			found = append(found, int32(s))
		}
	}
	height := func(s int32) float64 { return math.Abs(v.standardised(int(s))) }
	slices.SortFunc(found, func(s, t int32) int { return cmp.Or(cmp.Compare(height(t), height(s)), cmp.Compare(s, t)) })
	return slices.Compact(found)
}

// warnOfOutliers names those that were left out of the fit, and any value that looks like a marker of missing entries.
func (j *job) warnOfOutliers(outliers *tensor.Sampled, q quantities, constants constants) {
	suspicion := cmp.Or(j.summary.Suspicion(), j.isolatedExtreme(q.mode, constants))
	if outliers != nil {
		j.warn("%s left out of the fit: %s; check %s, since the output has every observed value unchanged (--outliers FILE marks all)",
			plural(outliers.Len(), "outlier was", "outliers were"), j.nameEntries(outliers.Values, outliers.Index.At), itOrThem(outliers.Len()))
		suspicion = cmp.Or(suspicion, repeatedValue(outliers.Values))
	}
	if suspicion != "" {
		j.warn("%s", suspicion)
	}
}

func itOrThem(count int) string {
	if count == 1 {
		return "it"
	}
	return "them"
}

func markerAdvice(count int, value float64) string {
	return fmt.Sprintf("%d entries are %v: if that stands for no reading, add --missing=%[2]v", count, value)
}

// repeatedValue names a value that makes up a quarter of the outliers, or is empty.
func repeatedValue(outliers []float64) string {
	counts, commonest := map[float64]int{}, outliers[0]
	for _, v := range outliers {
		counts[v]++
		if counts[v] > counts[commonest] {
			commonest = v
		}
	}
	if count := counts[commonest]; count > 1 && 4*count >= len(outliers) {
		return markerAdvice(count, commonest)
	}
	return ""
}

// isolatedExtreme names the least or the greatest value of a quantity if it repeats, and a wide gap parts it from all
// the others. A marker may be too common to count as an outlier.
func (j *job) isolatedExtreme(mode int, constants constants) string {
	const (
		// A quantity with fewer different values than this is a set of codes, which may lie anywhere.
		fewestValues = 10
		// A wide gap is this many standard deviations of the other values.
		wideGap = 3
	)
	type tally struct {
		count     int
		others    moments
		different map[float64]bool
	}
	samples := j.problem.Samples
	q := newQuantities(samples, mode)
	for _, extremeOf := range []func(moments) float64{func(m moments) float64 { return m.min }, func(m moments) float64 { return m.max }} {
		tallies := make([]tally, len(q.stats))
		for k := range tallies {
			tallies[k].different = map[float64]bool{}
		}
		for s, v := range samples.Values {
			k := q.of(samples.Index, s)
			t := &tallies[k]
			if v != extremeOf(q.stats[k]) {
				t.others.add(v)
				if len(t.different) < fewestValues {
					t.different[v] = true
				}
			} else if _, constant := constants.at(samples.Index, s); !constant {
				t.count++
			}
		}
		for k, t := range tallies {
			extreme := extremeOf(q.stats[k])
			gap := max(t.others.min-extreme, extreme-t.others.max)
			if t.count > 1 && len(t.different) == fewestValues && gap > wideGap*t.others.spread() {
				return markerAdvice(countIf(samples.Values, func(v float64) bool { return v == extreme }), extreme)
			}
		}
	}
	return ""
}
