package complete

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/lacuna-tc/lacuna/internal/numeric/random"
	"github.com/lacuna-tc/lacuna/solvers"
	"github.com/lacuna-tc/lacuna/tensor"
)

// emptySlices returns the indices of a mode's slices that have no sample, and of the others.
func emptySlices(samples *tensor.Sampled, mode int) (empty, occupied []int) {
	for i, count := range sliceCounts(samples, mode) {
		if count == 0 {
			empty = append(empty, i)
		} else {
			occupied = append(occupied, i)
		}
	}
	return empty, occupied
}

// warnOfEmptySlices names those that were filled without any observation.
func (j *job) warnOfEmptySlices() {
	shape := j.observed.Shape
	for mode, n := range shape {
		// In a single series every hole is an empty slice, and so is every entry that is held out.
		if tensor.Entries(shape) == float64(n) {
			continue
		}
		empty, _ := emptySlices(j.problem.Samples, mode)
		if len(empty) > 0 && j.problem.Region != nil {
			exists := make([]bool, shape[mode])
			for offset, at := range everyPosition(shape) {
				for s, i := range at[mode] {
					exists[i] = exists[i] || j.problem.Region[offset+s]
				}
			}
			empty = slices.DeleteFunc(empty, func(i int) bool { return !exists[i] })
		}
		if len(empty) == 0 {
			continue
		}
		along := len(shape)
		if along == mode+1 {
			along--
		}
		j.warn("mode %d has no observation in %s; what is filled in there is a guess from the other slices, which the error estimate may not cover; "+
			"to leave it missing, add --keep-empty %d or --region FILE", mode+1, j.nameSlices(mode, empty), along)
	}
}

// fillEmptySlices returns the model with each empty slice, about which a fit to the samples knows nothing, replaced by
//
//	λ · (the line between its nearest occupied slices) + (1 − λ) · (the typical slice).
//
// λ lies between 0 and 1, and is the weight that best predicts the occupied slices from equally distant ones.
func (j *job) fillEmptySlices(model tensor.Model, samples *tensor.Sampled) tensor.Model {
	var mixer tensor.Multilinear
	rng := random.Stream(j.problem.Seed, "empty slices")
	for mode := range samples.Shape {
		empty, occupied := emptySlices(samples, mode)
		if len(empty) == 0 {
			continue
		}
		if mixer == nil {
			mixer = mixable(model)
		}
		if mixer == nil {
			j.warn("the solver's model is too large to form, so its empty slices are as the solver left them; leave --solver out to have them filled")
			return model
		}
		var axis solvers.Axis
		if j.Axes != nil {
			axis = j.Axes[mode]
		}
		newSliceLine(mixer, samples, mode, occupied, axis, rng).fill(empty)
	}
	if mixer == nil {
		return model
	}
	return mixer
}

// mixable returns a copy of the model whose slices can be changed, or nil if that would not fit in memory.
func mixable(model tensor.Model) tensor.Multilinear {
	if _, ok := model.(tensor.Multilinear); ok {
		return model.Clone().(tensor.Multilinear)
	}
	if fitsInMemory(model.Dims(), float64(16+4*len(model.Dims()))) {
		return tensor.Full(model)
	}
	return nil
}

const (
	// The typical slice is the mean of at most this many, which adds under 1% to the variance of its error.
	mostForTypical = 128
	// λ is learnt on this many fibres, at about this many slices.
	probeFibres, probeSlices = 32, 100
	// With fewer slices than this to learn from, neighbours are not trusted.
	fewestForWeight = 3
)

// sliceLine is the slices of one mode of a model, in the order of their positions.
type sliceLine struct {
	model tensor.Multilinear
	mode  int
	// positions has one for each index, and occupied the indices of the slices with samples, sorted by position.
	positions []float64
	periods   []float64
	occupied  []int
	// everywhere are the occupied slices whose mean is the typical one.
	everywhere []int
	// step is the usual distance between occupied slices.
	step float64
	// probes holds the model's values on some fibres, for each occupied slice that was asked for.
	fibres tensor.Indices
	probes map[int][]float64
	// weights has λ by the distances to the two neighbours, in steps.
	weights map[[2]int]float64
}

func newSliceLine(model tensor.Multilinear, samples *tensor.Sampled, mode int, occupied []int, axis solvers.Axis, rng *rand.Rand) *sliceLine {
	l := &sliceLine{
		model: model, mode: mode, everywhere: someOf(occupied, rng), positions: axis.Positions, periods: slices.Sorted(slices.Values(axis.Periods)),
		occupied: occupied, step: 1, probes: map[int][]float64{}, weights: map[[2]int]float64{},
	}
	if l.positions == nil {
		l.positions = make([]float64, samples.Shape[mode])
		for i := range l.positions {
			l.positions[i] = float64(i)
		}
	}
	slices.SortStableFunc(l.occupied, func(a, b int) int { return cmp.Compare(l.positions[a], l.positions[b]) })
	var steps []float64
	for k := 1; k < len(occupied); k++ {
		steps = append(steps, l.positions[occupied[k]]-l.positions[occupied[k-1]])
	}
	l.step = cmp.Or(rangeOf(steps, nil).median, 1)

	numbers := make([]int32, probeFibres)
	for k := range numbers {
		numbers[k] = rng.Int32N(int32(samples.Len()))
	}
	l.fibres = pick(samples, numbers).Index
	return l
}

func (l *sliceLine) fill(empty []int) {
	// plain is an empty slice that has become the typical one. Copying it is far quicker than averaging again.
	plain := -1
	for _, i := range empty {
		from, weights := l.neighbours(l.positions[i], 0, 0)
		lambda := l.weightOfNeighbours(i, from)
		typical := l.inPhase(l.positions[i])
		switch {
		case typical != nil:
		case plain >= 0:
			typical = []int{plain}
		default:
			typical = l.everywhere
			if lambda == 0 {
				plain = i
			}
		}
		for k := range weights {
			weights[k] *= lambda
		}
		weights = append(weights, slices.Repeat([]float64{(1 - lambda) / float64(len(typical))}, len(typical))...)
		l.model.MixSlices(l.mode, i, append(from, typical...), weights)
	}
}

// someOf returns the slices, or as many of them as the typical slice needs, at random.
func someOf(indices []int, rng *rand.Rand) []int {
	indices = slices.Clone(indices)
	rng.Shuffle(len(indices), func(a, b int) { indices[a], indices[b] = indices[b], indices[a] })
	return indices[:min(len(indices), mostForTypical)]
}

// firstFrom returns the place in occupied of the first slice at or beyond a position.
func (l *sliceLine) firstFrom(position float64) int {
	k, _ := slices.BinarySearchFunc(l.occupied, position, func(i int, target float64) int { return cmp.Compare(l.positions[i], target) })
	return k
}

// neighbours returns the nearest occupied slices that lie more than before below a position and at least after above
// it, with the weights of a straight line between them. At an end there is only one.
func (l *sliceLine) neighbours(position, before, after float64) (from []int, weights []float64) {
	if k := l.firstFrom(position-before) - 1; k >= 0 {
		from = append(from, l.occupied[k])
	}
	if k := l.firstFrom(position + after); k < len(l.occupied) {
		from = append(from, l.occupied[k])
	}
	if len(from) < 2 {
		return from, slices.Repeat([]float64{1}, len(from))
	}
	share := (position - l.positions[from[0]]) / (l.positions[from[1]] - l.positions[from[0]])
	return from, []float64{1 - share, share}
}

// inPhase returns occupied slices that lie whole periods from a position, for the shortest period that is longer than
// the steps between slices, or nil if there are too few. They are the typical slice for that hour or that day.
func (l *sliceLine) inPhase(position float64) []int {
	for _, period := range l.periods {
		if period < 2*l.step {
			continue
		}
		var found []int
		for turn := -mostForTypical / 2; turn <= mostForTypical/2; turn++ {
			target := position + float64(turn)*period
			if k := l.firstFrom(target - l.step/2); k < len(l.occupied) && l.positions[l.occupied[k]] < target+l.step/2 {
				found = append(found, l.occupied[k])
			}
		}
		if len(found) >= fewestForWeight {
			return found
		}
	}
	return nil
}

// weightOfNeighbours returns λ for empty slice i with these neighbours.
func (l *sliceLine) weightOfNeighbours(i int, from []int) float64 {
	// Distances fall into classes, so that a long gap needs few fits.
	const classesPerOctave = 3
	reach, class := [2]float64{math.Inf(1), math.Inf(1)}, [2]int{-1, -1}
	for _, neighbour := range from {
		distance, side := l.positions[neighbour]-l.positions[i], 1
		if distance < 0 {
			distance, side = -distance, 0
		}
		class[side] = int(math.Round(classesPerOctave * math.Log2(1+distance/l.step)))
		reach[side] = max(distance-l.step/2, l.step/2)
	}
	if _, ok := l.weights[class]; !ok {
		l.weights[class] = l.learnWeight(reach[0], reach[1], len(from))
	}
	return l.weights[class]
}

// learnWeight returns the least-squares weight with which so many neighbours, at these distances, predict how the
// occupied slices differ from the typical one.
func (l *sliceLine) learnWeight(before, after float64, neighbours int) float64 {
	overall := l.probe(l.everywhere, nil)
	var products, squares, sizes [probeFibres]float64
	count := 0
	for k := 0; k < len(l.occupied); k += 1 + len(l.occupied)/probeSlices {
		target := l.occupied[k]
		from, weights := l.neighbours(l.positions[target], before, after)
		if len(from) != neighbours {
			continue
		}
		count++
		typical, line := overall, l.probe(from, weights)
		if cycle := l.inPhase(l.positions[target]); cycle != nil {
			typical = l.probe(cycle, nil)
		}
		for f, v := range l.probe([]int{target}, nil) {
			actual, predicted := v-typical[f], line[f]-typical[f]
			products[f] += actual * predicted
			squares[f] += predicted * predicted
			sizes[f] += actual * actual
		}
	}
	// Each fibre is measured by its own size, so that the largest unit does not decide for all.
	var product, square float64
	for f, size := range sizes {
		if size > 0 {
			product += products[f] / size
			square += squares[f] / size
		}
	}
	if count < fewestForWeight || !(square > 0) {
		return 0
	}
	return min(max(product/square, 0), 1)
}

// probe returns a weighted sum of occupied slices on the probe fibres. Without weights, it is their mean.
func (l *sliceLine) probe(from []int, weights []float64) []float64 {
	if weights == nil {
		weights = slices.Repeat([]float64{1 / float64(len(from))}, len(from))
	}
	sum := make([]float64, probeFibres)
	for k, i := range from {
		if l.probes[i] == nil {
			l.probes[i] = make([]float64, probeFibres)
			l.fibres[l.mode] = slices.Repeat([]int32{int32(i)}, probeFibres)
			l.model.Gather(l.probes[i], l.fibres)
		}
		floats.AddScaled(sum, weights[k], l.probes[i])
	}
	return sum
}
