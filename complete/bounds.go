package complete

import (
	"fmt"
	"math"
	"slices"

	"github.com/lacuna-tc/lacuna/internal/files/input"
	"github.com/lacuna-tc/lacuna/tensor"
)

func (b *Bounds) check() error {
	if b == nil || b.Low < b.High {
		return nil
	}
	return fmt.Errorf("--bounds is %v,%v, but the low end must lie below the high one, as in 0,100 or 0,inf", b.Low, b.High)
}

// bounds is the range of the filled values of each quantity. Its zero value bounds nothing.
type bounds struct {
	quantities quantities
	ranges     []Bounds
}

// A quantity with fewer samples than this may lack negative ones by chance, if the other quantities have some.
const fewestToShowSign = 20

// chooseBounds returns those that were asked for. Otherwise a quantity with no negative value gets none. An exact fit
// is not bounded: it has shown that it knows the entries.
func (j *job) chooseBounds(q quantities, exact bool) bounds {
	if j.Bounds != nil {
		return bounds{q, slices.Repeat([]Bounds{*j.Bounds}, len(q.stats))}
	}
	if exact {
		return bounds{}
	}
	anyNegative := slices.ContainsFunc(q.stats, func(m moments) bool { return m.min < 0 })
	b := bounds{q, make([]Bounds, len(q.stats))}
	for k, m := range q.stats {
		b.ranges[k] = Bounds{math.Inf(-1), math.Inf(1)}
		if !anyNegative || m.min >= 0 && m.count >= fewestToShowSign {
			b.ranges[k].Low = 0
		}
	}
	return b
}

func (b bounds) apply(values []float64, at tensor.Indices) {
	if b.ranges == nil {
		return
	}
	for s, v := range values {
		limits := b.ranges[b.quantities.of(at, s)]
		values[s] = min(max(v, limits.Low), limits.High)
	}
}

// noteBounds tells what the bounds did to the model's values in some of the holes.
func (j *job) noteBounds(b bounds, holes, inliers *tensor.Sampled) {
	if j.Bounds != nil {
		beyond := countIf(inliers.Values, func(v float64) bool { return v < j.Bounds.Low || v > j.Bounds.High })
		if beyond > 0 {
			j.warn("%s outside --bounds, which hold only the filled ones; correct the bounds, or mark those values with --missing or --mask",
				plural(beyond, "observed value lies", "observed values lie"))
		}
		return
	}
	bounded := slices.Clone(holes.Values)
	b.apply(bounded, holes.Index)
	raised := 0
	for s, v := range holes.Values {
		// Rounding errors about a true zero are no news.
		if bounded[s] > v && bounded[s]-v > roundingShare*b.quantities.stats[b.quantities.of(holes.Index, s)].max {
			raised++
		}
	}
	if raised > 0 {
		j.note("%s of the filled values were raised to 0, since no observed value like them is negative; --bounds -inf,inf allows negative ones",
			input.Percent(float64(raised)/float64(holes.Len())))
	}
}

// noteCeiling tells of filled values above a greatest value at which many observed ones stop, as percentages do at 100.
func (j *job) noteCeiling(holes, inliers *tensor.Sampled, q quantities) {
	// A ceiling holds at least so many samples, and this share of its quantity's.
	const fewest, leastShare = 5, 0.01
	if j.Bounds != nil {
		return
	}
	atTop := make([]int, len(q.stats))
	for s, v := range inliers.Values {
		if k := q.of(inliers.Index, s); v == q.stats[k].max {
			atTop[k]++
		}
	}
	above := holes.Select(func(s int) bool {
		k := q.of(holes.Index, s)
		m := q.stats[k]
		ceiling := atTop[k] >= fewest && float64(atTop[k]) >= leastShare*float64(m.count) && m.min < m.max
		return ceiling && holes.Values[s] > m.max+roundingShare*math.Abs(m.max)
	})
	if above.Len() == 0 {
		return
	}
	worst := slices.Index(above.Values, slices.Max(above.Values))
	k := q.of(above.Index, worst)
	cure := "set --bounds"
	if q.mode > 0 {
		cure = "clip the output"
	}
	j.note("%d observed values stop at %v, but some filled ones lie above, such as %s; if that cannot be, %s",
		atTop[k], q.stats[k].max, j.nameEntries(above.Values[worst:worst+1], func(int) []int { return above.Index.At(worst) }), cure)
}

// roundingShare of a value is taken for the error of rounding and of a solver's last iteration.
const roundingShare = 1e-9
