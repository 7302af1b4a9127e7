package complete

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/lacuna-tc/lacuna/internal/numeric/linalg"
	"github.com/lacuna-tc/lacuna/internal/numeric/random"
	"github.com/lacuna-tc/lacuna/solvers"
	"github.com/lacuna-tc/lacuna/tensor"
)

// emptySlices returns the indices of a mode's slices that have no sample but entries to fill, and of those with samples.
func (j *job) emptySlices(samples *tensor.Sampled, mode int) (empty, occupied []int) {
	for i, count := range sliceCounts(samples, mode) {
		if count == 0 {
			empty = append(empty, i)
		} else {
			occupied = append(occupied, i)
		}
	}
	if len(empty) == 0 || j.problem.Region == nil {
		return empty, occupied
	}
	n := samples.Shape[mode]
	exists := make([]bool, n)
	_, stride := linalg.Around(samples.Shape, mode)
	for offset, inside := range j.problem.Region {
		if inside {
			exists[offset/stride%n] = true
		}
	}
	return slices.DeleteFunc(empty, func(i int) bool { return !exists[i] }), occupied
}

// warnOfEmptySlices names those that were filled without any observation.
func (j *job) warnOfEmptySlices() {
	shape := j.observed.Shape
	for mode, n := range shape {
		// In a single series every hole is an empty slice, and so is every entry that is held out.
		if tensor.Entries(shape) == float64(n) {
			continue
		}
		empty, _ := j.emptySlices(j.problem.Samples, mode)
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
// λ lies between 0 and 1, and is the weight that best predicts the occupied slices from equally distant ones. A solver
// that chooses its method may know better, so its slices stay unless they are implausible. It reports false if the
// model is too large to change.
func (j *job) fillEmptySlices(model tensor.Model, samples *tensor.Sampled) (tensor.Model, bool) {
	var mixer tensor.Multilinear
	rng := random.Stream(j.problem.Seed, "empty slices")
	for mode := range samples.Shape {
		empty, occupied := j.emptySlices(samples, mode)
		if len(empty) == 0 {
			continue
		}
		var axis solvers.Axis
		if j.Axes != nil {
			axis = j.Axes[mode]
		}
		line := newSliceLine(model, samples, mode, occupied, axis, rng)
		if j.survey == nil && line.plausible(someOf(empty, rng)) {
			continue
		}
		if mixer == nil {
			mixer = mixable(model)
		}
		if mixer == nil {
			return model, false
		}
		line.fill(mixer, empty)
		model = mixer
	}
	return model, true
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
	// Nor are they if the t statistic of λ is below this. Each pair of neighbours counts twice in it, so that among
	// twenty independent slices it passes 4 about one time in fifty.
	beyondChance = 6
)

// sliceLine is the slices of one mode of a model, in the order of their positions.
type sliceLine struct {
	model tensor.Model
	mode  int
	// positions has one for each index, and occupied the indices of the slices with samples, sorted by position.
	positions []float64
	periods   []float64
	occupied  []int
	// everywhere are the occupied slices whose mean is the typical one.
	everywhere []int
	// step is the usual distance between occupied slices.
	step float64
	// probes holds the model's values on some fibres, for each slice that was asked for.
	fibres tensor.Indices
	probes map[int][]float64
	// trials has what was learnt for each pair of distances to the neighbours, in steps.
	trials map[[2]int]*neighbourTrial
}

// neighbourTrial is how well occupied slices are predicted from neighbours at some distances.
type neighbourTrial struct {
	lambda float64
	// errors has the root mean square miss with that λ on each probe fibre, or NaN if no slice could be tried.
	errors [probeFibres]float64
}

func newSliceLine(model tensor.Model, samples *tensor.Sampled, mode int, occupied []int, axis solvers.Axis, rng *rand.Rand) *sliceLine {
	l := &sliceLine{
		model: model, mode: mode, everywhere: someOf(occupied, rng), positions: axis.Positions, periods: slices.Sorted(slices.Values(axis.Periods)),
		occupied: occupied, step: 1, probes: map[int][]float64{}, trials: map[[2]int]*neighbourTrial{},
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

// fill sets the empty slices in a copy of the model.
func (l *sliceLine) fill(mixer tensor.Multilinear, empty []int) {
	// plain is an empty slice that has become the typical one. Copying it is far quicker than averaging again.
	plain := -1
	for _, i := range empty {
		from, weights := l.neighbours(l.positions[i], 0, 0)
		lambda := l.trialFor(i, from).lambda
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
		mixer.MixSlices(l.mode, i, append(from, typical...), weights)
	}
}

// plausible reports whether the model's own values in these empty slices are about as near to what fill would give as
// the true ones are likely to be. A better prediction than fill's lies between the two.
func (l *sliceLine) plausible(empty []int) bool {
	// The true values have a median distance of about 0.7 errors.
	const mostErrors = 1.5
	var distances []float64
	overall := l.probe(l.everywhere, nil)
	for _, i := range empty {
		from, weights := l.neighbours(l.positions[i], 0, 0)
		trial, line, typical := l.trialFor(i, from), l.probe(from, weights), l.typicalAt(i, overall)
		for f, own := range l.probe([]int{i}, nil) {
			if trial.errors[f] > 0 {
				distances = append(distances, math.Abs(own-typical[f]-trial.lambda*(line[f]-typical[f]))/trial.errors[f])
			}
		}
	}
	return rangeOf(distances, nil).median <= mostErrors
}

// typicalAt returns the typical slice for an index on the probe fibres: that of its phase, or else the overall one.
func (l *sliceLine) typicalAt(i int, overall []float64) []float64 {
	if cycle := l.inPhase(l.positions[i]); cycle != nil {
		return l.probe(cycle, nil)
	}
	return overall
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

// trialFor returns the trial for empty slice i with these neighbours.
func (l *sliceLine) trialFor(i int, from []int) *neighbourTrial {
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
	if _, ok := l.trials[class]; !ok {
		l.trials[class] = l.tryNeighbours(reach[0], reach[1], len(from))
	}
	return l.trials[class]
}

// tryNeighbours finds the least-squares weight with which so many neighbours, at these distances, predict how the
// occupied slices differ from the typical one.
func (l *sliceLine) tryNeighbours(before, after float64, neighbours int) *neighbourTrial {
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
		typical, line := l.typicalAt(target, overall), l.probe(from, weights)
		for f, v := range l.probe([]int{target}, nil) {
			actual, predicted := v-typical[f], line[f]-typical[f]
			products[f] += actual * predicted
			squares[f] += predicted * predicted
			sizes[f] += actual * actual
		}
	}
	// Each fibre is measured by its own size, so that the largest unit does not decide for all.
	var product, square, fibres float64
	for f, size := range sizes {
		if size > 0 {
			product += products[f] / size
			square += squares[f] / size
			fibres++
		}
	}
	trial := &neighbourTrial{}
	// The fibres share their few factors, so only the slices are independent evidence.
	explained := product * product / (square * fibres)
	if count >= fewestForWeight && square > 0 && explained*float64(count) > beyondChance*beyondChance*(1-explained) {
		trial.lambda = min(max(product/square, 0), 1)
	}
	for f, size := range sizes {
		trial.errors[f] = math.Sqrt((size - trial.lambda*(2*products[f]-trial.lambda*squares[f])) / float64(count))
	}
	return trial
}

// probe returns a weighted sum of slices on the probe fibres. Without weights, it is their mean.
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
