package interval

import (
	"math"
	"slices"

	"github.com/lacuna-tc/lacuna/internal/numeric/linalg"
	"github.com/lacuna-tc/lacuna/tensor"
)

// cells describe an entry by the held-out misses near it, with one feature for each way of cutting the tensor up: into
// its slices, into stretches of its fibres, into bundles of whole fibres, and into small and large boxes.
type cells []tiling

// tiling cuts a tensor into boxes of one size, twice: the second time shifted by half a box, to soften the edges.
type tiling struct {
	sides, across []int
	// sums and counts of the held-out ratios, by shift and box.
	sums, counts [2][]float64
}

const (
	// Boxes are sized to hold about this many held-out samples.
	smallBox, largeBox = 4, 24
	// A box counts as if it also held this many samples with the usual ratio of 1.
	priorCount = 4
	// A tiling with more boxes than this for each held-out sample would be nearly empty.
	mostBoxes = 16
	// In a box with fewer entries, two samples that are held out together make each other's misses, as no hole does.
	fewestEntries = 16
	// In a box with this many held-out samples, the few that lie beside one of them hardly show.
	fewestToDilute = 16
)

// newCells returns empty cells, of sizes that suit this many held-out samples.
func newCells(shape []int, heldOut int) cells {
	entriesPerSample := tensor.Entries(shape) / float64(heldOut)
	var sizes [][]int
	for mode, n := range shape {
		slice, stretch, bundle := slices.Clone(shape), slices.Repeat([]int{1}, len(shape)), make([]int, len(shape))
		slice[mode], stretch[mode], bundle[mode] = 1, 0, n
		sizes = append(sizes, slice, grow(stretch, shape, smallBox*entriesPerSample), grow(bundle, shape, smallBox*entriesPerSample))
	}
	for _, count := range []float64{smallBox, largeBox} {
		sizes = append(sizes, grow(make([]int, len(shape)), shape, count*entriesPerSample))
	}
	var c cells
	for _, sides := range sizes {
		t := tiling{sides: sides}
		for mode, n := range shape {
			t.across = append(t.across, (n-1+t.shift(mode, n))/sides[mode]+1)
		}
		repeated := slices.ContainsFunc(c, func(other tiling) bool { return slices.Equal(other.sides, sides) })
		if boxes := tensor.Entries(t.across); !repeated && tensor.Entries(sides) >= fewestEntries && boxes > 1 && boxes <= mostBoxes*float64(heldOut) {
			for shifted := range t.sums {
				t.sums[shifted], t.counts[shifted] = make([]float64, int(boxes)), make([]float64, int(boxes))
			}
			c = append(c, t)
		}
	}
	return c
}

// grow sets the sides that are 0 to one length, or to their mode's size if that is less, to reach about this volume.
func grow(sides, shape []int, volume float64) []int {
	grown := slices.Clone(sides)
	for length := 1; ; length += 1 + length/8 {
		for mode, side := range sides {
			if side == 0 {
				grown[mode] = min(length, shape[mode])
			}
		}
		if tensor.Entries(grown) >= volume || length >= slices.Max(shape) {
			return grown
		}
	}
}

// shift returns that of the second cut along a mode of size n. A box that spans the mode is not shifted.
func (t tiling) shift(mode, n int) int {
	if t.sides[mode] >= n {
		return 0
	}
	return t.sides[mode] / 2
}

// boxes returns the number of the box that holds a position, in each cut.
func (t tiling) boxes(at tensor.Indices, s int) (numbers [2]int) {
	for mode, side := range t.sides {
		if across := t.across[mode]; across > 1 {
			i := int(at[mode][s])
			numbers[0] = numbers[0]*across + i/side
			numbers[1] = numbers[1]*across + (i+side/2)/side
		}
	}
	return numbers
}

// add counts a ratio in with a weight of 1, or out again with -1.
func (c cells) add(at tensor.Indices, s int, ratio, weight float64) {
	for _, t := range c {
		for shifted, box := range t.boxes(at, s) {
			t.sums[shifted][box] += weight * ratio
			t.counts[shifted][box] += weight
		}
	}
}

// describe sets a feature for each tiling: the logarithm of the mean ratio in the boxes around a position.
func (c cells) describe(features []float64, at tensor.Indices, s int) {
	for k, t := range c {
		sum, count := 2.0*priorCount, 2.0*priorCount
		for shifted, box := range t.boxes(at, s) {
			sum += t.sums[shifted][box]
			count += t.counts[shifted][box]
		}
		features[k] = math.Log(sum / count)
	}
}

// learn counts all ratios in, and returns the features of the held-out samples with those of the cells added. A sample's
// own piece is left out of them, since no held-out miss lies inside a real hole. In small boxes the other folds are left
// out too: their models have seen the sample, so their misses beside it give it away.
func (c cells) learn(features linalg.Mat, held *heldOut, ratios []float64) linalg.Mat {
	all := linalg.New(features.Rows, features.Cols+len(c))
	all.Columns(0, features.Cols).Copy(features)
	count := func(in cells, weight float64, pieces ...[]int) {
		for _, piece := range pieces {
			for _, k := range piece {
				in.add(held.at, k, ratios[k], weight)
			}
		}
	}
	small := slices.DeleteFunc(slices.Clone(c), func(t tiling) bool { return float64(len(ratios))/tensor.Entries(t.across) >= fewestToDilute })
	count(c, 1, held.pieces...)
	count(small, -1, held.pieces...)
	for _, fold := range held.folds {
		count(small, 1, fold...)
		for _, piece := range fold {
			count(c, -1, piece)
			for _, k := range piece {
				c.describe(all.Row(k)[features.Cols:], held.at, k)
			}
			count(c, 1, piece)
		}
		count(small, -1, fold...)
	}
	count(small, 1, held.pieces...)
	return all
}
