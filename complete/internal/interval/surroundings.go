package interval

import (
	"math"
	"slices"

	"github.com/lacuna-tc/lacuna/internal/numeric/linalg"
	"github.com/lacuna-tc/lacuna/tensor"
)

// surroundings describes an entry by its filled value and the samples around it. It never looks at other filled values,
// since the final model has seen the held-out samples and would give their values away.
type surroundings struct {
	// Data has no Samples, so that their memory need not last as long as the intervals. Their shape and number are kept.
	Data
	shape   []int
	samples int
	// counts has the number of samples in each slice, by mode.
	counts [][]int32
	// shown is the number of samples that are not hidden.
	shown int
	// known is the standardised samples in storage order, with NaN elsewhere. It is nil unless the data is Dense.
	// Single precision will do, since a fit whose misses were that small would count as exact.
	known   []float32
	strides []int
	// positions are in units of the mean step, by mode. Those of an evenly spaced mode are nil.
	positions [][]float64
	// floor is added to a difference before its logarithm is taken.
	floor float64
}

const (
	// Along a fibre, the search for samples ends after this many on a side, or this many steps.
	perSide, reach = 3, 64
	// Differences below this share of the mean miss say nothing about a miss.
	floorShareOfMiss = 0.5
	// Levels closer than this many spreads to the least value or to the mean count alike.
	levelFloor = 0.02

	levelFeatures, fibreFeatures, pooledFeatures = 3, 5, 4
)

func newSurroundings(d *Data, meanMiss float64) *surroundings {
	shape := d.Samples.Shape
	u := &surroundings{Data: *d, shape: shape, samples: d.Samples.Len(), floor: floorShareOfMiss * meanMiss, positions: make([][]float64, len(shape))}
	for _, n := range shape {
		u.counts = append(u.counts, make([]int32, n))
	}
	if d.Dense {
		u.known = slices.Repeat([]float32{float32(math.NaN())}, int(tensor.Entries(shape)))
		for mode := range shape {
			_, stride := linalg.Around(shape, mode)
			u.strides = append(u.strides, stride)
		}
	}
	for mode, axis := range d.Axes {
		if len(axis.Positions) == 0 || slices.Min(axis.Positions) == slices.Max(axis.Positions) {
			continue
		}
		least := slices.Min(axis.Positions)
		step := (slices.Max(axis.Positions) - least) / float64(shape[mode]-1)
		for _, position := range axis.Positions {
			u.positions[mode] = append(u.positions[mode], (position-least)/step)
		}
	}
	u.show(d.Samples)
	u.Samples = nil
	return u
}

func (t Unit) standardise(v float64) float64 {
	if t.Spread == 0 {
		return 0
	}
	return (v - t.Mean) / t.Spread
}

// show makes samples known, and hide undoes that.
func (u *surroundings) show(samples *tensor.Sampled) {
	for s, v := range samples.Values {
		u.set(samples.Index, s, u.unitAt(samples.Index, s).standardise(v), 1)
	}
}

func (u *surroundings) hide(samples *tensor.Sampled) {
	for s := range samples.Values {
		u.set(samples.Index, s, math.NaN(), -1)
	}
}

func (u *surroundings) set(at tensor.Indices, s int, value float64, change int32) {
	u.shown += int(change)
	for mode, column := range at {
		u.counts[mode][column[s]] += change
	}
	if u.known != nil {
		u.known[at.Offset(s, u.shape)] = float32(value)
	}
}

func (u *surroundings) inEmptySlice(mode int, at tensor.Indices, s int) bool {
	return u.counts[mode][at[mode][s]] <= 0
}

// count returns the number of features.
func (u *surroundings) count() int {
	order := len(u.counts)
	if u.known == nil {
		return levelFeatures + order
	}
	return levelFeatures + order + order*fibreFeatures + pooledFeatures
}

// describe sets the features of the entry at position s, with NaN for those that cannot be had. It returns the entry's
// depth: the distance to the nearest sample along any mode.
func (u *surroundings) describe(features []float64, filled float64, at tensor.Indices, s int) (depth float64) {
	unit := u.unitAt(at, s)
	z := unit.standardise(filled)
	features = append(features[:0], z, math.Log(levelFloor+math.Abs(z-unit.standardise(unit.Least))), math.Log(levelFloor+math.Abs(z)))
	// Hiding a fold lowers all counts alike. Unless that is undone, every real hole would seem to lie in a full slice.
	toAll := float64(u.samples) / float64(max(u.shown, 1))
	for mode, column := range at {
		features = append(features, math.Log1p(toAll*float64(max(u.counts[mode][column[s]], 0))))
	}
	if u.known == nil {
		return 1
	}
	offset := at.Offset(s, u.shape)
	least := fibre{near: math.Inf(1), contrast: math.NaN(), bend: math.NaN(), roughness: math.NaN()}
	for mode, column := range at {
		f := u.along(mode, int(column[s]), offset, z)
		features = append(features, math.Log(f.near), math.Log(f.far), u.logOf(f.contrast), u.logOf(f.bend), u.logOf(f.roughness))
		least.near = min(least.near, f.near)
		least.contrast, least.bend, least.roughness = lesser(least.contrast, f.contrast), lesser(least.bend, f.bend), lesser(least.roughness, f.roughness)
	}
	// A model leans on whichever mode is the smoothest at this entry.
	copy(features[len(features):cap(features)], []float64{math.Log(least.near), u.logOf(least.contrast), u.logOf(least.bend), u.logOf(least.roughness)})
	return least.near
}

func (u *surroundings) logOf(difference float64) float64 { return math.Log(u.floor + difference) }

// lesser is min, but passes over NaN.
func lesser(a, b float64) float64 {
	if math.IsNaN(a) || b < a {
		return b
	}
	return a
}

// fibre is what the samples of one fibre say about an entry in it. A difference that needs more samples is NaN.
type fibre struct {
	// near and far are the distances to the nearest sample on each side.
	near, far float64
	// contrast is the mean difference of the filled value from those two, and bend that from the line between them.
	contrast, bend float64
	// roughness is the mean difference between successive samples.
	roughness float64
}

func (u *surroundings) along(mode, i, offset int, z float64) fibre {
	// Entries that share a position still lie this many steps apart.
	const leastDistance = 0.01
	distances, nearest := [2]float64{2 * reach, 2 * reach}, [2]float64{math.NaN(), math.NaN()}
	var changes, steps float64
	for side, direction := range [2]int{-1, 1} {
		last, found := math.NaN(), 0
		for step := 1; step <= reach && found < perSide; step++ {
			other := i + direction*step
			if other < 0 || other >= len(u.counts[mode]) {
				break
			}
			v := float64(u.known[offset+direction*step*u.strides[mode]])
			if math.IsNaN(v) {
				continue
			}
			if found > 0 {
				changes += math.Abs(v - last)
				steps++
			} else {
				distances[side], nearest[side] = float64(step), v
				if positions := u.positions[mode]; positions != nil {
					distances[side] = min(max(math.Abs(positions[other]-positions[i]), leastDistance), 2*reach)
				}
			}
			last = v
			found++
		}
	}
	f := fibre{near: min(distances[0], distances[1]), far: max(distances[0], distances[1])}
	before, after := nearest[0], nearest[1]
	if math.IsNaN(before) || math.IsNaN(after) {
		before = lesser(before, after)
		after = before
	} else {
		changes += math.Abs(after - before)
		steps++
	}
	line := before + (after-before)*distances[0]/(distances[0]+distances[1])
	f.contrast, f.bend, f.roughness = (math.Abs(z-before)+math.Abs(z-after))/2, math.Abs(z-line), changes/steps
	return f
}
