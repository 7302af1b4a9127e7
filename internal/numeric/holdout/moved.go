package holdout

import (
	"maps"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/lacuna-tc/lacuna/tensor"
)

const (
	// A window is this many times as long as a run of holes, so that it cuts few of them short. In a small tensor the
	// second number will do.
	windowRuns, fewestRuns = 4, 2
	// Windows are made smaller until this many fit into the tensor. If the holes would suffer, fewer will do.
	enoughWindows, fewestWindows = 32, 4
	// A fold looks at no more cells than this many times the tensor has. Where holes are rare it then stays smaller.
	mostPasses = 10
	// Folds are added until they have this many pieces, within the limits on their number.
	enoughPieces            = 200
	mostFolds, mostOptional = 10, 4
	// A fold never takes more than this share of the samples, which one large hole could.
	mostShare = 0.3
)

// movedHoles copies windows of the mask to random places, and holds out the samples that their holes fall on.
// It returns no folds if the holes are scattered.
func movedHoles(m *mask, period func(mode int) int, rng *rand.Rand) Plan {
	window := windowFor(m)
	if slices.Max(window) == 1 {
		return Plan{}
	}
	strides := slices.Repeat([]int{1}, len(window))
	for mode, size := range window {
		if size > 1 && size < m.shape[mode] {
			strides[mode] = period(mode)
		}
	}
	plan := Plan{Words: "in the shapes of the data's own holes"}
	held, pieces := 0, 0
	for attempt := 0; attempt < mostFolds && (held < Enough || pieces < enoughPieces && len(plan.Folds) < plan.Needed+mostOptional); attempt++ {
		f, count := m.fold(window, strides, rng)
		if count == 0 {
			continue
		}
		if held < Enough {
			plan.Needed++
		}
		plan.Folds = append(plan.Folds, f)
		held += len(f.Samples)
		pieces += count
	}
	return plan
}

// windowFor returns the size of the windows: 1 along the modes in which holes do not run.
func windowFor(m *mask) []int {
	window, correlations := slices.Repeat([]int{1}, len(m.shape)), make([]float64, len(m.shape))
	// least has the sizes below which a window cuts too many holes short.
	least := make([]int, len(m.shape))
	for mode, n := range m.shape {
		if r := m.runsAlong(mode); r.correlation > 0 {
			window[mode] = min(int(math.Ceil(windowRuns*r.length)), n)
			correlations[mode], least[mode] = r.correlation, int(fewestRuns*r.length)
		}
	}
	for {
		fitting := tensor.Entries(m.shape) / tensor.Entries(window)
		// The cut that harms least is along the mode in which the window spans the most correlation lengths.
		cut, most := -1, 0.0
		for mode, size := range window {
			spanned := float64(size) * (1 - correlations[mode] + 1/float64(m.shape[mode]))
			if size > 1 && spanned > most && (size/2 >= least[mode] || fitting < fewestWindows) {
				cut, most = mode, spanned
			}
		}
		if fitting >= enoughWindows || cut < 0 {
			return window
		}
		window[cut] /= 2
	}
}

// fold moves windows until it has its share of the samples, and returns how many of them held some.
func (m *mask) fold(window, strides []int, rng *rand.Rand) (f Fold, pieces int) {
	pieceOf := map[int32]int32{}
	tries := mostPasses * len(m.cells) / int(tensor.Entries(window))
	for ; tries > 0 && float64(len(pieceOf)) < foldShare*float64(m.samples) && pieces < plenty; tries-- {
		covered := m.covered(window, strides, rng)
		covered = slices.DeleteFunc(covered, func(s int32) bool { _, taken := pieceOf[s]; return taken })
		if len(covered) == 0 || float64(len(pieceOf)+len(covered)) > mostShare*float64(m.samples) {
			continue
		}
		for _, s := range covered {
			pieceOf[s] = int32(pieces)
		}
		pieces++
	}
	f.Samples = slices.Sorted(maps.Keys(pieceOf))
	for _, s := range f.Samples {
		f.Pieces = append(f.Pieces, pieceOf[s])
	}
	return f, pieces
}

// covered returns the samples under the holes of one random window, when it is laid on another. Windows wrap around
// the ends, and one that spans a mode stays in its place along it.
func (m *mask) covered(window, strides []int, rng *rand.Rand) []int32 {
	from, to := make([]int, len(window)), make([]int, len(window))
	for mode, n := range m.shape {
		if window[mode] < n {
			from[mode], to[mode] = rng.IntN(n), rng.IntN(n)
			to[mode] += from[mode]%strides[mode] - to[mode]%strides[mode]
		}
	}
	var covered []int32
	var visit func(mode, source, target int)
	visit = func(mode, source, target int) {
		if mode == len(window) {
			if m.cells[source] == hole && m.cells[target] >= 0 {
				covered = append(covered, m.cells[target])
			}
			return
		}
		n := m.shape[mode]
		for i := range window[mode] {
			visit(mode+1, source*n+(from[mode]+i)%n, target*n+(to[mode]+i)%n)
		}
	}
	visit(0, 0, 0)
	return covered
}
