package outlier

import (
	"cmp"
	"math"
	"slices"

	"github.com/lacuna-tc/lacuna/solvers/auto/internal/robust"
	"github.com/lacuna-tc/lacuna/tensor"
)

const (
	// The tail begins at this quantile of the misses, which a few percent of gross errors hardly move.
	tailQuantile = 0.95
	// A gross miss is this many times that: eight standard deviations, if the misses are Gaussian.
	grossMultiple = 4
	// A miss of this many times that is suspect, where errors are known to occur.
	suspectMultiple = 2
	// While the yardstick is learnt, misses are cut off at this many times the start of the tail.
	winsorMultiple = 2
	// Each group of samples has so many imagined ones that miss by the usual amount.
	imaginedMisses = 10
	// The quantiles of the predictions at which a new group of levels begins, finer at the ends, where peaks are.
	lowestLevel, highestLevel = 0.01, 0.99
)

var levelQuantiles = []float64{lowestLevel, 0.1, 0.3, 0.5, 0.7, 0.9, highestLevel}

// yardstick says how far a sample may be expected to miss. That is the start of the tail, times a factor for the level
// of its prediction and one for each of its slices: busy stations and rush hours are harder to predict.
type yardstick struct {
	index tensor.Indices
	edges []float64 // between the groups of levels
	// factors has a list for the levels, and then one for each mode.
	factors [][]float64
	tail    float64
}

func newYardstick(samples *tensor.Sampled, reference []miss) *yardstick {
	y := &yardstick{index: samples.Index, factors: [][]float64{slices.Repeat([]float64{1}, len(levelQuantiles)+1)}}
	for _, n := range samples.Shape {
		y.factors = append(y.factors, slices.Repeat([]float64{1}, n))
	}
	// Misses of exactly 0, as in the background of a scan, say nothing about the others.
	reference = slices.DeleteFunc(slices.Clone(reference), func(m miss) bool { return m.size == 0 })
	if len(reference) < fewestToJudge {
		y.tail = math.Inf(1)
		y.edges = make([]float64, len(levelQuantiles))
		return y
	}
	sizes, levels := make([]float64, len(reference)), make([]float64, len(reference))
	for k, m := range reference {
		sizes[k], levels[k] = math.Abs(m.size), m.predicted
	}
	y.edges = robust.Quantiles(levels, levelQuantiles)
	for way := range y.factors {
		y.learn(way, reference, sizes)
	}
	y.tail = robust.Quantile(sizes, tailQuantile)
	return y
}

// groupOf returns the place of a miss's factor in one of the lists.
func (y *yardstick) groupOf(way int, m miss) int {
	if way == 0 {
		level, _ := slices.BinarySearch(y.edges, m.predicted)
		return level
	}
	return int(y.index[way-1][m.sample])
}

// learn sets one list of factors to each group's mean size over that of all, and divides the sizes by them.
func (y *yardstick) learn(way int, reference []miss, sizes []float64) {
	factors := y.factors[way]
	sums, counts := make([]float64, len(factors)), make([]float64, len(factors))
	limit, usual := winsorMultiple*robust.Quantile(sizes, tailQuantile), 0.0
	for k, m := range reference {
		g, size := y.groupOf(way, m), min(sizes[k], limit)
		sums[g] += size
		counts[g]++
		usual += size / float64(len(reference))
	}
	for g := range factors {
		factors[g] = (sums[g]/usual + imaginedMisses) / (counts[g] + imaginedMisses)
	}
	for k, m := range reference {
		sizes[k] /= factors[y.groupOf(way, m)]
	}
}

// beyond returns the misses that are above this multiple of the yardstick, and above the floor.
func (y *yardstick) beyond(misses []miss, multiple, floor float64) []miss {
	var found []miss
	for _, m := range misses {
		if math.Abs(m.size) <= max(multiple*y.tail, floor) || y.foreseen(m) {
			continue
		}
		factor := 1.0
		for way, factors := range y.factors {
			factor *= factors[y.groupOf(way, m)]
		}
		if math.Abs(m.size) > multiple*y.tail*factor {
			found = append(found, m)
		}
	}
	return found
}

// foreseen reports whether the model expected an extreme value there, and was right about most of it.
func (y *yardstick) foreseen(m miss) bool {
	extreme := m.predicted < y.edges[0] || m.predicted > y.edges[len(y.edges)-1]
	return extreme && m.size*m.predicted > 0 && math.Abs(m.size) < math.Abs(m.predicted)
}

func compareSizes(a, b miss) int { return cmp.Compare(math.Abs(a.size), math.Abs(b.size)) }
