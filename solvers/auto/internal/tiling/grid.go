// Package tiling cuts a large tensor into overlapping tiles, and joins their models without seams.
package tiling

import (
	"math"
	"slices"

	"github.com/lacuna-tc/lacuna/tensor"
)

const (
	// No tile is narrower than this, or too much of it would be edge.
	leastSide = 40
	// Tiles overlap by this share of their side, within these limits. A fit is worse within a few entries of its edge.
	overlapShare, leastOverlap, mostOverlap = 1.0 / 12, 6, 16
	// A mode up to this size may be the bands of a scene, which tell most about each other when they stay together.
	mostBands = 600
)

// Grid is a division of a tensor into tiles.
type Grid struct {
	Shape []int
	// Counts has the number of tiles along each mode.
	Counts  []int
	overlap int
}

// NewGrid returns one whose tiles have about so many entries. If there is room to leave one more mode whole than the
// short ones, it calls bands to choose among the modes that could be.
func NewGrid(shape []int, entries float64, bands func(modes []int) int) Grid {
	var cut []int
	for mode, n := range shape {
		if n > leastSide {
			cut = append(cut, mode)
		} else {
			entries /= float64(n)
		}
	}
	sideOf := func(entries float64, modes int) float64 { return math.Pow(entries, 1/float64(modes)) }
	possible := slices.DeleteFunc(slices.Clone(cut), func(mode int) bool {
		return len(cut) < 3 || shape[mode] > mostBands || sideOf(entries/float64(shape[mode]), len(cut)-1) < leastSide
	})
	if len(possible) > 0 {
		whole := bands(possible)
		cut = slices.DeleteFunc(cut, func(mode int) bool { return mode == whole })
		entries /= float64(shape[whole])
	}
	// A mode that is no longer than the side stays whole, which leaves the others more room.
	slices.SortStableFunc(cut, func(a, b int) int { return shape[a] - shape[b] })
	for len(cut) > 0 && float64(shape[cut[0]]) <= sideOf(entries, len(cut)) {
		entries /= float64(shape[cut[0]])
		cut = cut[1:]
	}

	g := Grid{Shape: shape, Counts: slices.Repeat([]int{1}, len(shape))}
	for _, mode := range cut {
		side := max(sideOf(entries, len(cut)), leastSide)
		g.overlap = min(max(int(overlapShare*side), leastOverlap), mostOverlap)
		g.Counts[mode] = int(math.Ceil(float64(shape[mode]-g.overlap) / (side - float64(g.overlap))))
	}
	return g
}

// Len returns the number of tiles.
func (g Grid) Len() int { return int(tensor.Entries(g.Counts)) }

// span returns where tile k along a mode begins and ends.
func (g Grid) span(mode, k int) (from, to int) {
	n, count := g.Shape[mode]-g.overlap, g.Counts[mode]
	return k * n / count, (k+1)*n/count + g.overlap
}

// Members returns, for each tile, the numbers of the positions that lie in it.
func (g Grid) Members(at tensor.Indices) [][]int32 {
	// Index i of a mode lies in the tiles from first[mode][i] to last[mode][i].
	first, last := make([][]int32, len(g.Shape)), make([][]int32, len(g.Shape))
	for mode, n := range g.Shape {
		first[mode], last[mode] = make([]int32, n), make([]int32, n)
		reached := 0
		for k := range int32(g.Counts[mode]) {
			from, to := g.span(mode, int(k))
			for i := from; i < to; i++ {
				last[mode][i] = k
				if i >= reached {
					first[mode][i] = k
				}
			}
			reached = to
		}
	}
	members := make([][]int32, g.Len())
	var enter func(s int32, mode, tile int)
	enter = func(s int32, mode, tile int) {
		if mode == len(at) {
			members[tile] = append(members[tile], s)
			return
		}
		for k := first[mode][at[mode][s]]; k <= last[mode][at[mode][s]]; k++ {
			enter(s, mode+1, tile*g.Counts[mode]+int(k))
		}
	}
	for s := range int32(at.Len()) {
		enter(s, 0, 0)
	}
	return members
}

// box is a block of a tensor.
type box struct {
	// From is the index of its first entry.
	From, Shape []int
}

// Has reports whether the box holds position s.
func (b box) Has(at tensor.Indices, s int) bool {
	for mode, from := range b.From {
		if i := int(at[mode][s]) - from; i < 0 || i >= b.Shape[mode] {
			return false
		}
	}
	return true
}

// each visits the entries of the box in storage order: with their offset in it, that in a tensor of the whole shape,
// and their index in the box.
func (b box) each(whole []int, visit func(inBox, inWhole int, index []int)) {
	index := make([]int, len(b.Shape))
	for inBox := range int(tensor.Entries(b.Shape)) {
		inWhole := 0
		for mode, i := range index {
			inWhole = inWhole*whole[mode] + b.From[mode] + i
		}
		visit(inBox, inWhole, index)
		for mode := len(index) - 1; mode >= 0; mode-- {
			index[mode]++
			if index[mode] < b.Shape[mode] {
				break
			}
			index[mode] = 0
		}
	}
}
