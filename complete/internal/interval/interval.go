// Package interval gives each filled value the half-width of a 90% interval, learnt from held-out samples.
//
// The size of a miss is regressed on what can be seen of an entry without its value: see surroundings and cells. With
// s the size that the regression expects, the half-width is c·s^γ. The power γ gives the best interval score, and c
// is the conformal quantile of |miss| / s^γ; both use values of s from regressions that did not see that miss.
package interval

import (
	"math"
	"slices"

	"github.com/lacuna-tc/lacuna/internal/numeric/linalg"
	"github.com/lacuna-tc/lacuna/internal/numeric/parallel"
	"github.com/lacuna-tc/lacuna/solvers"
	"github.com/lacuna-tc/lacuna/tensor"
)

const (
	coverage = 0.9
	// normalHalfWidth is that of such an interval under a standard normal distribution.
	normalHalfWidth = 1.645
	// With fewer held-out samples than this, all intervals of a quantity have one width.
	fewestForRegression = 40
	// A held-out sample takes about a kilobyte, so only this many are used, or one for so many entries if that is more.
	mostHeldOut, entriesPerHeldOut = 1 << 16, 400
)

// Data is what the intervals are learnt from.
type Data struct {
	Samples *tensor.Sampled
	Folds   []solvers.Fold
	// Axes may be nil.
	Axes []solvers.Axis
	// Mode, counted from 1, has slices that are different quantities, with a Unit each. If it is 0, there is one Unit.
	Mode  int
	Units []Unit
	// Dense allows an array of the tensor's size, without which an entry's neighbours are not looked at.
	Dense   bool
	Threads int
}

// Unit describes the observed values of one quantity. Misses are measured in its spread.
type Unit struct{ Least, Mean, Spread float64 }

func (d *Data) unitAt(at tensor.Indices, s int) Unit {
	if d.Mode == 0 {
		return d.Units[0]
	}
	return d.Units[at[d.Mode-1][s]]
}

// Model gives half-widths.
type Model struct {
	// HeldOut counts the samples that it was calibrated on, and Pieces the connected sets that they form.
	HeldOut, Pieces int

	surroundings *surroundings
	cells        cells
	// size is nil if all intervals of a quantity have one width.
	size          *regression
	factor, power float64
	// deepest is how far from a sample the held-out ones reached, and sawEmpty[mode] whether any lay in an empty slice.
	deepest  float64
	sawEmpty []bool
}

// Normal returns intervals for normal misses whose standard deviation is this share of each quantity's spread.
func Normal(d Data, share float64) *Model {
	d.Dense = false
	return &Model{
		surroundings: newSurroundings(&d, 1), factor: normalHalfWidth * share,
		deepest: math.Inf(1), sawEmpty: make([]bool, len(d.Samples.Shape)),
	}
}

// Calibrate learns the intervals. Without any held-out sample, they are those of the data's own spread.
func Calibrate(d Data) *Model {
	held := collect(&d)
	if len(held.misses) == 0 {
		return Normal(d, 1)
	}
	m := &Model{surroundings: newSurroundings(&d, held.meanMiss())}
	held.findPieces(m.surroundings)
	held = held.thinned(int(max(mostHeldOut, tensor.Entries(d.Samples.Shape)/entriesPerHeldOut)))
	m.HeldOut = len(held.misses)
	features := m.describeHeldOut(held)
	m.Pieces = len(held.pieces)
	if m.HeldOut < fewestForRegression || held.meanMiss() == 0 {
		m.factor = conformalQuantile(held.misses)
		return m
	}

	// Cells hold the misses relative to a first regression, so that they add only what it does not know.
	targets, penalty := held.targets(), held.penalty()
	first := regress(features, targets, penalty)
	ratios := make([]float64, len(targets))
	for k, target := range targets {
		ratios[k] = min(target/math.Exp(first.predict(features.Row(k))), largestRatio)
	}
	m.cells = newCells(d.Samples.Shape, len(ratios))
	features = m.cells.learn(features, held, ratios)

	// Large misses nearby can only widen an interval. A negative weight would read a sample's own miss from what its
	// absence does to the mean of a box.
	m.size = regressNonNegative(features, features.Cols-len(m.cells), targets, penalty)
	m.factor, m.power = bestScaling(held.misses, crossPredict(features, targets, penalty, held.pieces))
	return m
}

// describeHeldOut returns a row of features for each held-out sample, as it was while its fold was missing. It also
// notes how far the folds' experience reaches.
func (m *Model) describeHeldOut(held *heldOut) linalg.Mat {
	around := m.surroundings
	features, depths := linalg.New(len(held.misses), around.count()), make([]float64, len(held.misses))
	m.sawEmpty = make([]bool, len(held.at))
	for f, fold := range around.Folds {
		first, end := held.starts[f], held.starts[f+1]
		around.hide(fold.HeldOut)
		for k := first; k < end; k++ {
			depths[k] = around.describe(features.Row(k), held.predicted[k], held.at, k)
			for mode := range held.at {
				m.sawEmpty[mode] = m.sawEmpty[mode] || around.inEmptySlice(mode, held.at, k)
			}
		}
		around.show(fold.HeldOut)
	}
	m.deepest = slices.Max(depths)
	return features
}

// HalfWidths sets dst[s] for each s among the holes, given the filled values[s] at position s.
func (m *Model) HalfWidths(dst, values []float64, at tensor.Indices, holes []int) {
	const blockSize = 1024
	around := m.surroundings
	parallel.For(around.Threads, (len(holes)+blockSize-1)/blockSize, func(_, block int) {
		features := make([]float64, around.count()+len(m.cells))
		for _, s := range holes[block*blockSize : min((block+1)*blockSize, len(holes))] {
			depth, width := around.describe(features, values[s], at, s), m.factor
			if m.size != nil {
				m.cells.describe(features[around.count():], at, s)
				width *= math.Exp(m.power * m.size.predict(features))
			}
			dst[s] = m.beyondExperience(width, depth, at, s) * around.unitAt(at, s).Spread
		}
	})
}

// beyondExperience widens the interval of a hole that is unlike any held-out sample, at most to that of the data's own
// spread: all the way in an empty slice, and deep in a gap by the square root of the depth, as for a random walk.
func (m *Model) beyondExperience(width, depth float64, at tensor.Indices, s int) float64 {
	widest := max(width, normalHalfWidth)
	for mode, saw := range m.sawEmpty {
		if !saw && m.surroundings.inEmptySlice(mode, at, s) {
			return widest
		}
	}
	if depth > m.deepest {
		return min(width*math.Sqrt(depth/m.deepest), widest)
	}
	return width
}

// conformalQuantile returns the ⌈(n + 1) · coverage⌉-th least of n scores, or the greatest if there are too few. A
// further score that is exchangeable with them lies below it with at least that probability.
func conformalQuantile(scores []float64) float64 {
	sorted := slices.Sorted(slices.Values(scores))
	rank := int(math.Ceil(coverage * float64(len(sorted)+1)))
	return sorted[min(rank, len(sorted))-1]
}

// bestScaling returns the c and γ for which the half-widths c·exp(γ·logSize) cover the misses with the least interval
// score, Σ width + max(miss − width, 0) / (1 − coverage). With γ = 0, that is the best constant width.
func bestScaling(misses, logSizes []float64) (factor, power float64) {
	least, scores := math.Inf(1), make([]float64, len(misses))
	for _, gamma := range []float64{0, 0.25, 0.5, 0.7, 0.85, 1, 1.15} {
		for k, miss := range misses {
			scores[k] = miss / math.Exp(gamma*logSizes[k])
		}
		c, total := conformalQuantile(scores), 0.0
		for k, miss := range misses {
			width := c * math.Exp(gamma*logSizes[k])
			total += width + max(miss-width, 0)/(1-coverage)
		}
		if total < least {
			least, factor, power = total, c, gamma
		}
	}
	return factor, power
}
