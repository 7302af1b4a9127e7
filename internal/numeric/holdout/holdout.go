// Package holdout chooses the samples on which models are judged. They must look like the holes: a model that fills
// single entries well may be of no use inside a cloud or a missing day.
package holdout

import (
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/lacuna-tc/lacuna/internal/numeric/random"
	"github.com/lacuna-tc/lacuna/tensor"
)

const (
	// foldShare of the samples make a fold. Beyond Plenty pieces the share falls, but not below leastShare.
	foldShare, leastShare = 0.1, 0.01
	plenty                = 20000
	// Enough held-out samples tell the better of two models. Smaller data sets get several folds.
	Enough = 1000
	// Where one fold is enough, a second is kept as a spare.
	foldsWithSpares = 2
	// Tiles are made smaller until there are this many.
	enoughTiles = 50
)

// Fold is a set of samples that are held out together.
type Fold struct {
	// Samples are their numbers, in rising order.
	Samples []int32
	// Pieces has, for each of them, the number of the hole that it lies in. Misses in one hole are not independent.
	Pieces []int32
}

// Plan is a list of folds. It may have none, if all the samples lie in one piece.
type Plan struct {
	Folds []Fold
	// Needed is how many of the first folds it takes to hold enough samples. The others sharpen the estimate of the error.
	Needed int
	// Spare are further folds, for an estimate that a few misses would decide.
	Spare []Fold
	// Words say how the samples were chosen, and are empty if one by one.
	Words string
}

// New moves the data's own holes to where there are observations, if they have a shape and the tensor can be stored.
// Otherwise it holds out tiles of the holes' typical size, which are single entries if the holes are scattered.
// The region, if not nil, is true where entries exist. Holes are moved along a mode by multiples of its period, which
// is 1 if it has no cycle: a missing day is harder to fill than the halves of two. If the tensor cannot be stored,
// run has the holes' typical length along each mode; otherwise it is nil.
func New(samples *tensor.Sampled, region []bool, period func(mode int) int, run []int, seed uint64) Plan {
	tile := slices.Repeat([]int{1}, len(samples.Shape))
	if run != nil {
		tile = tileFor(samples.Shape, run)
	} else if plan := movedHoles(newMask(samples, region), period, random.Stream(seed, "holes")); len(plan.Folds) > 0 {
		return plan
	}
	plan := tiled(samples, tile, seed)
	if slices.Max(tile) > 1 {
		plan.Words = fmt.Sprintf("in pieces of size %v, like the holes", tile)
	}
	return plan
}

// Shaped reports whether the holes come in runs or blocks. The tensor must be small enough to store.
func Shaped(samples *tensor.Sampled, region []bool) bool {
	return newMask(samples, region).runningModes() > 0
}

// tileFor halves the holes' extents until the tensor has enough tiles. Whole fibres are cut last.
func tileFor(shape, run []int) []int {
	tile := slices.Clone(run)
	for {
		tiles, longest := 1.0, -1
		for mode, n := range shape {
			tiles *= float64((n + tile[mode] - 1) / tile[mode])
			if tile[mode] > 1 && tile[mode] < n && (longest < 0 || tile[mode] > tile[longest]) {
				longest = mode
			}
		}
		if tiles >= enoughTiles || longest < 0 && (tiles >= 1/foldShare || slices.Max(tile) == 1) {
			return tile
		}
		if longest < 0 {
			longest = slices.Index(tile, slices.Max(tile))
		}
		tile[longest] /= 2
	}
}

// tiled deals the tiles out to disjoint folds, by a hash of their places.
func tiled(samples *tensor.Sampled, tile []int, seed uint64) Plan {
	share := min(foldShare, max(plenty*tensor.Entries(tile)/float64(samples.Len()), leastShare))
	seed = random.Derive(seed, "folds")
	numbers, pieces := make([]uint8, samples.Len()), make([]int32, samples.Len())
	var hash rand.PCG
	for s := range numbers {
		key := seed
		for mode, size := range tile {
			hash.Seed(key, uint64(int(samples.Index[mode][s])/size))
			key = hash.Uint64()
		}
		// The top 53 bits make a uniform number in [0, 1).
		numbers[s], pieces[s] = uint8(float64(key>>11)/(1<<53)/share), int32(key)
	}
	var plan Plan
	for number, held := uint8(0), 0; held < min(Enough, samples.Len()) || number < foldsWithSpares; number++ {
		list := &plan.Folds
		if held >= Enough {
			list = &plan.Spare
		}
		var f Fold
		for s := range numbers {
			if numbers[s] == number {
				f.Samples, f.Pieces = append(f.Samples, int32(s)), append(f.Pieces, pieces[s])
			}
		}
		held += len(f.Samples)
		if len(f.Samples) > 0 && len(f.Samples) < samples.Len() {
			*list = append(*list, f)
		}
	}
	plan.Needed = len(plan.Folds)
	return plan
}
