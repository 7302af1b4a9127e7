package interval

import (
	"math"

	"gonum.org/v1/gonum/stat"

	"github.com/lacuna-tc/lacuna/tensor"
)

// heldOut lists the samples of all folds, but for those of quantities that do not vary.
type heldOut struct {
	at        tensor.Indices
	predicted []float64
	// misses are absolute, and in units of their quantity's spread.
	misses []float64
	// Fold f has the samples from starts[f] up to starts[f+1].
	starts []int
	// pieces are the sets of samples that were held out side by side. Their misses are not independent.
	pieces [][]int
	// folds has the same pieces, by fold.
	folds [][][]int
}

func collect(d *Data) *heldOut {
	h := &heldOut{at: make(tensor.Indices, len(d.Samples.Shape)), starts: []int{0}}
	// Folds may overlap. A second miss at one position would give the first away.
	seen := map[int]bool{}
	for _, fold := range d.Folds {
		for s, v := range fold.HeldOut.Values {
			spread := d.unitAt(fold.HeldOut.Index, s).Spread
			offset := fold.HeldOut.Index.Offset(s, d.Samples.Shape)
			if spread == 0 || d.Dense && seen[offset] {
				continue
			}
			seen[offset] = true
			h.add(fold.HeldOut.Index, s, fold.Predicted[s], math.Abs(fold.Predicted[s]-v)/spread)
		}
		h.starts = append(h.starts, len(h.misses))
	}
	return h
}

// findPieces divides every fold into its pieces.
func (h *heldOut) findPieces(around *surroundings) {
	for f := range around.Folds {
		h.folds = append(h.folds, around.pieces(h.at, h.starts[f], h.starts[f+1]))
		h.pieces = append(h.pieces, h.folds[f]...)
	}
}

// thinned returns about so many of the samples, if there are more, as whole pieces from all over each fold.
func (h *heldOut) thinned(most int) *heldOut {
	if len(h.misses) <= most {
		return h
	}
	share := float64(most) / float64(len(h.misses))
	thin, passed := &heldOut{at: make(tensor.Indices, len(h.at)), starts: []int{0}}, 0
	for _, fold := range h.folds {
		var kept [][]int
		for _, piece := range fold {
			if passed += len(piece); float64(len(thin.misses)) >= share*float64(passed) {
				continue
			}
			var numbers []int
			for _, k := range piece {
				numbers = append(numbers, len(thin.misses))
				thin.add(h.at, k, h.predicted[k], h.misses[k])
			}
			kept = append(kept, numbers)
		}
		thin.starts, thin.folds, thin.pieces = append(thin.starts, len(thin.misses)), append(thin.folds, kept), append(thin.pieces, kept...)
	}
	return thin
}

func (h *heldOut) add(at tensor.Indices, s int, predicted, miss float64) {
	for mode, column := range at {
		h.at[mode] = append(h.at[mode], column[s])
	}
	h.predicted, h.misses = append(h.predicted, predicted), append(h.misses, miss)
}

func (h *heldOut) meanMiss() float64 { return stat.Mean(h.misses, nil) }

// targets returns the misses as the regression takes them. The floor keeps exact hits, as of a count at night, from
// deciding a model of logarithms.
func (h *heldOut) targets() []float64 {
	const floorShare = 0.02
	targets, floor := make([]float64, len(h.misses)), floorShare*h.meanMiss()
	for k, miss := range h.misses {
		targets[k] = miss + floor
	}
	return targets
}

// penalty returns the regression's ridge. It stands for a prior in which a feature's standard deviation changes the
// size of a miss by about a fifth, and grows with the pieces, whose samples say less than independent ones would.
func (h *heldOut) penalty() float64 {
	const forSingleSamples = 25
	return forSingleSamples * math.Sqrt(float64(len(h.misses))/float64(len(h.pieces)))
}

// pieces divides the samples from first up to end, which make one fold, into connected sets. Samples are connected only
// along the modes in which they are neighbours far more often than scattered ones would be.
func (u *surroundings) pieces(at tensor.Indices, first, end int) [][]int {
	parent := make([]int, end-first)
	for k := range parent {
		parent[k] = k
	}
	root := func(k int) int {
		for parent[k] != k {
			parent[k] = parent[parent[k]]
			k = parent[k]
		}
		return k
	}
	for _, pair := range u.adjacentPairs(at, first, end) {
		parent[root(pair[0]-first)] = root(pair[1] - first)
	}
	var pieces [][]int
	numbers := map[int]int{}
	for k := range parent {
		if _, ok := numbers[root(k)]; !ok {
			numbers[root(k)] = len(pieces)
			pieces = append(pieces, nil)
		}
		pieces[numbers[root(k)]] = append(pieces[numbers[root(k)]], first+k)
	}
	return pieces
}

func (u *surroundings) adjacentPairs(at tensor.Indices, first, end int) (pairs [][2]int) {
	if u.known == nil {
		return nil
	}
	// Of the next samples along a mode, a fold must hold its own share and this much of the rest.
	const beyondChance = 0.25
	shape, share := u.shape, float64(end-first)/float64(u.samples)
	byOffset := make(map[int]int, end-first)
	for k := first; k < end; k++ {
		byOffset[at.Offset(k, shape)] = k
	}
	for mode, stride := range u.strides {
		var along [][2]int
		followed := 0.0
		for k := first; k < end; k++ {
			next := u.nextKnown(at.Offset(k, shape), stride, shape[mode]-1-int(at[mode][k]))
			if next < 0 {
				continue
			}
			followed++
			if other, ok := byOffset[next]; ok {
				along = append(along, [2]int{k, other})
			}
		}
		if float64(len(along)) > followed*(share+beyondChance*(1-share)) {
			pairs = append(pairs, along...)
		}
	}
	return pairs
}

// nextKnown returns the offset of the first sample within so many strides, or -1. It steps over a few holes, since
// scattered ones do not part a piece.
func (u *surroundings) nextKnown(offset, stride, room int) int {
	const mostSteps = 3
	for step := 1; step <= min(room, mostSteps); step++ {
		if !math.IsNaN(float64(u.known[offset+step*stride])) {
			return offset + step*stride
		}
	}
	return -1
}
