package datasets

import (
	"math"
	"math/rand/v2"
	"slices"
	"sort"

	"github.com/lacuna-tc/lacuna/internal/numeric/position"
	"github.com/lacuna-tc/lacuna/tensor"
)

// urn hands out the known positions of a dataset, none of them twice, each batch in lexicographic order.
type urn interface {
	// draw takes count positions at random. There must be that many left.
	draw(count int, rng *rand.Rand) tensor.Indices
	// drawTiles takes every position that lies in the chosen tiles. It comes before any draw.
	drawTiles(t tiling) tensor.Indices
}

func (d *dataset) urn() urn {
	if d.list != nil {
		return &listUrn{d.list, newBitset(d.list.Len())}
	}
	u := &gridUrn{shape: d.shape, excluded: d.excluded}
	if d.dense != nil {
		u.taken = newBitset(len(d.dense.Data))
		if d.known < float64(len(d.dense.Data)) {
			for offset, v := range d.dense.Data {
				if math.IsNaN(v) {
					u.taken.add(offset)
				}
			}
		}
	}
	return u
}

// listUrn draws from a sorted list of entries.
type listUrn struct {
	list  *tensor.Sampled
	taken *bitset
}

func (u *listUrn) draw(count int, rng *rand.Rand) tensor.Indices {
	return u.list.Select(u.taken.take(count, rng).has).Index
}

func (u *listUrn) drawTiles(t tiling) tensor.Indices {
	home := tensor.NewIndices(len(t.tile), 1)
	for s := range u.list.Len() {
		for mode, size := range t.tile {
			home[mode][0] = u.list.Index[mode][s] / int32(size)
		}
		if _, chosen := find(t.chosen, home, 0); chosen {
			u.taken.add(s)
		}
	}
	return u.list.Select(u.taken.has).Index
}

// gridUrn draws from all positions of a shape. It keeps a bit for each of them if that costs no more than the batch
// does, and otherwise only the batches, so that the number of positions may pass 2⁶³.
type gridUrn struct {
	shape    []int
	excluded box
	taken    *bitset
	batches  []tensor.Indices
}

const positionsPerSample = 128

func (u *gridUrn) draw(count int, rng *rand.Rand) tensor.Indices {
	wanted := count
	for _, batch := range u.batches {
		wanted += batch.Len()
	}
	if u.taken == nil && tensor.Entries(u.shape)-u.excluded.entries() <= positionsPerSample*float64(wanted) {
		u.taken = newBitset(int(tensor.Entries(u.shape)))
		for _, batch := range u.batches {
			u.mark(batch)
		}
		for at := range u.excluded.positions() {
			u.mark(at)
		}
	}
	if u.taken != nil {
		return u.taken.take(count, rng).indices(u.shape)
	}
	// By symmetry, the distinct ones among independent draws are a uniform choice. Each round makes up the shortfall.
	at := u.candidates(count, rng)
	u.batches = append(u.batches, at)
	for at.Len() < count {
		merge(at, u.candidates(count-at.Len(), rng))
	}
	return at
}

func (u *gridUrn) mark(at tensor.Indices) {
	for s := range at.Len() {
		u.taken.add(at.Offset(s, u.shape))
	}
}

// candidates draws count positions independently, and returns those that are free, each once.
func (u *gridUrn) candidates(count int, rng *rand.Rand) tensor.Indices {
	at := tensor.NewIndices(len(u.shape), count)
	fillSorted(at, u.shape, 0, count, rng)
	cursors := make([]int, len(u.batches))
	return compact(at, func(s int) bool {
		for b, batch := range u.batches {
			for cursors[b] < batch.Len() && position.Compare(batch, cursors[b], at, s) < 0 {
				cursors[b]++
			}
			if cursors[b] < batch.Len() && position.Compare(batch, cursors[b], at, s) == 0 {
				return false
			}
		}
		return !u.excluded.contains(at, s) && (s == 0 || position.Compare(at, s-1, at, s) != 0)
	})
}

// fillSorted sets positions first to end to independent draws, in lexicographic order. The modes are independent, so
// it can sort one column alone, and then draw the other modes afresh for each run of equal indices.
func fillSorted(at tensor.Indices, shape []int, first, end int, rng *rand.Rand) {
	column, n := at[0][first:end], shape[0]
	if n <= len(column) {
		counts := make([]int32, n)
		for range column {
			counts[rng.IntN(n)]++
		}
		rest := column[:0]
		for i, count := range counts {
			for range count {
				rest = append(rest, int32(i))
			}
		}
	} else {
		for s := range column {
			column[s] = int32(rng.IntN(n))
		}
		if len(column) > 1 {
			slices.Sort(column)
		}
	}
	for start, s := 0, 1; len(shape) > 1 && s <= len(column); s++ {
		if s == len(column) || column[s] != column[start] {
			fillSorted(at[1:], shape[1:], first+start, first+s, rng)
			start = s
		}
	}
}

func (u *gridUrn) drawTiles(t tiling) tensor.Indices {
	at := make(tensor.Indices, len(u.shape))
	for mode := range at {
		at[mode] = make([]int32, 0, t.chosen.Len()*int(tensor.Entries(t.tile)))
	}
	tile := make(box, len(u.shape))
	for s := range t.chosen.Len() {
		for mode, size := range t.tile {
			first := int(t.chosen[mode][s]) * size
			tile[mode] = span{int32(first), int32(min(first+size, u.shape[mode]))}
		}
		for one := range tile.positions() {
			if !u.excluded.contains(one, 0) && (u.taken == nil || !u.taken.has(one.Offset(0, u.shape))) {
				for mode := range at {
					at[mode] = append(at[mode], one[mode][0])
				}
			}
		}
	}
	sort.Sort(&entryOrder{Index: at})
	if u.taken != nil {
		u.mark(at)
	}
	u.batches = append(u.batches, at)
	return at
}

// tiling cuts a tensor into tiles of one shape, smaller at the far edges, and lists those that are observed.
type tiling struct {
	tile   []int
	chosen tensor.Indices
}

// chooseTiles observes a share of the tiles, at least one.
func chooseTiles(shape, tile []int, share float64, rng *rand.Rand) tiling {
	tiles := tileCounts(shape, tile)
	count := max(int(math.Round(share*tensor.Entries(tiles))), 1)
	return tiling{tile, (&gridUrn{shape: tiles}).draw(count, rng)}
}

// tileCounts returns the number of tiles along each mode.
func tileCounts(shape, tile []int) []int {
	counts := make([]int, len(shape))
	for mode, n := range shape {
		counts[mode] = (n + tile[mode] - 1) / tile[mode]
	}
	return counts
}
