package auto

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

const (
	// A piece's error counts by its square up to this multiple of the mean error, and linearly beyond: Huber's loss.
	// Otherwise one holiday at the busiest station would choose the model for all the holes.
	huberMultiple = 2
	// An error below this many standard deviations always counts in full. That of a smooth function may well lie in
	// a few entries, which are then the ones that matter.
	leastHuberBound = 0.01
)

// pieces sums up the misses by the held-out holes that they lie in. Where the holes are scattered, each is one sample.
type pieces struct {
	// of has the piece of each miss.
	of []int
	// squares and counts are, for each piece, the sum of its squared misses and their number.
	squares, counts []float64
}

// piecesOf takes the misses on as many of the folds as there are misses for.
func piecesOf(misses []float64, folds ...*fold) pieces {
	p := pieces{of: make([]int, 0, len(misses))}
	for _, f := range folds {
		if len(p.of) == len(misses) {
			break
		}
		first, count := len(p.squares), int(slices.Max(f.Pieces))+1
		p.squares, p.counts = append(p.squares, make([]float64, count)...), append(p.counts, make([]float64, count)...)
		for _, piece := range f.Pieces {
			miss, k := misses[len(p.of)], first+int(piece)
			p.of = append(p.of, k)
			p.squares[k] += miss * miss
			p.counts[k]++
		}
	}
	return p
}

// effective returns how many equal and independent pieces would decide the mean squared miss as well as these do:
// (Σ eₚ)² / Σ eₚ², where eₚ is the sum of the squared misses in piece p.
func (p pieces) effective() float64 {
	return floats.Sum(p.squares) * floats.Sum(p.squares) / floats.Dot(p.squares, p.squares)
}

// weights returns Huber's weight for each piece: min(1, c/e), for its root mean square miss e and the bound c.
func (p pieces) weights() []float64 {
	errors := make([]float64, len(p.squares))
	for k, sum := range p.squares {
		errors[k] = math.Sqrt(sum / p.counts[k])
	}
	bound := max(huberMultiple*floats.Dot(errors, p.counts)/float64(len(p.of)), leastHuberBound)
	for k, e := range errors {
		errors[k] = bound / max(e, bound)
	}
	return errors
}

// score is the root of the mean Huber loss, which is w·(2 − w)·e² for a piece with the weight w.
func (p pieces) score() float64 {
	loss := 0.0
	for k, w := range p.weights() {
		loss += w * (2 - w) * p.squares[k]
	}
	return math.Sqrt(loss / float64(len(p.of)))
}

// blendOf returns the runners' weights in their best blend, and its misses. It takes one step of reweighted least
// squares from the runner with the best score.
func (t *trial) blendOf(runners []*runner) (weights, blended []float64) {
	var best pieces
	least := math.Inf(1)
	for k, r := range runners {
		p := piecesOf(r.misses, t.folds...)
		if score := p.score(); k == 0 || score < least {
			best, least = p, score
		}
	}
	huber := best.weights()
	var tempered [][]float64
	for _, r := range runners {
		misses := slices.Clone(r.misses)
		for s, piece := range best.of {
			misses[s] *= math.Sqrt(huber[piece])
		}
		tempered = append(tempered, misses)
	}
	weights, blended = blendWeights(tempered)
	for s, piece := range best.of {
		blended[s] /= math.Sqrt(huber[piece])
	}
	return weights, blended
}
