package auto

import (
	"math/rand/v2"
	"slices"

	"github.com/lacuna-tc/lacuna/internal/numeric/random"
	"github.com/lacuna-tc/lacuna/tensor"
)

const (
	foldShare = 0.1
	// Folds are added until this many samples are set aside, and are made smaller beyond that many.
	enoughAside, plentyAside = 1000, 20000
	// Tiles are made smaller until there are this many.
	enoughTiles = 50
)

// fold is a split of the samples: models learn from those kept, and are judged on those aside.
type fold struct {
	kept, aside *tensor.Sampled
	probe       *tensor.Probe // of those aside
	rough       *tensor.Dense // a quick completion, made when it is first needed
}

// tileFor returns the size of the pieces to set aside. They are shaped like the holes, since a model that fills
// single entries well may be of no use in a missing block or fibre.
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

// makeFolds sets disjoint random sets of tiles aside. It returns no fold if all samples lie in one tile.
func makeFolds(samples *tensor.Sampled, tile []int, seed uint64, threads int) []*fold {
	share := min(foldShare, max(plentyAside*tensor.Entries(tile)/float64(samples.Len()), 0.01))
	seed = random.Derive(seed, "folds")
	numbers := make([]uint8, samples.Len())
	var hash rand.PCG
	for s := range numbers {
		key := seed
		for mode, size := range tile {
			hash.Seed(key, uint64(int(samples.Index[mode][s])/size))
			key = hash.Uint64()
		}
		numbers[s] = uint8(float64(key>>11) / (1 << 53) / share)
	}
	var folds []*fold
	for number, aside := uint8(0), 0; aside < min(enoughAside, samples.Len()); number++ {
		f := &fold{aside: samples.Select(func(s int) bool { return numbers[s] == number })}
		if aside += f.aside.Len(); f.aside.Len() > 0 && f.aside.Len() < samples.Len() {
			f.kept, f.probe = samples.Select(func(s int) bool { return numbers[s] != number }), tensor.NewProbe(f.aside.Index, threads)
			folds = append(folds, f)
		}
	}
	return folds
}

// misses returns the model's errors on the samples aside.
func (f *fold) misses(m tensor.Model) []float64 {
	misses := make([]float64, f.aside.Len())
	f.probe.Gather(misses, m)
	for s, v := range f.aside.Values {
		misses[s] -= v
	}
	return misses
}
