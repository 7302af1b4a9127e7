package tiling

import (
	"slices"

	"github.com/lacuna-tc/lacuna/internal/numeric/linalg"
	"github.com/lacuna-tc/lacuna/tensor"
)

const (
	// A tile is blind in a plane if its cells there hold samples less than this share as often as the plane's others do,
	blindShare = 0.25
	// and at least this many should have, so that it is not by chance.
	fewestExpected = 20
)

// Coarse is a copy of the whole tensor that is about as large as one tile: each of its cells stands for as many
// indices along a mode as there are tiles. It sees across holes that are too wide for a tile.
//
// A plane is all the cells that have the same indices in the modes that are not cut, such as one band or one day.
type Coarse struct {
	// Samples are the means of the samples in each cell that has some.
	Samples *tensor.Sampled
	grid    Grid
	// seen marks those cells, and exists the cells that reach into the region.
	seen, exists []bool
	// coverage is, for each plane, the share of its existing cells that are seen.
	coverage []float64
}

// NewCoarse averages the samples. The region is nil if all entries exist.
func NewCoarse(g Grid, samples *tensor.Sampled, region []bool) *Coarse {
	shape := slices.Clone(g.Shape)
	for mode, count := range g.Counts {
		shape[mode] = (shape[mode] + count - 1) / count
	}
	means := tensor.NewDense(shape...)
	counts := make([]int32, len(means.Data))
	for s, v := range samples.Values {
		cell := 0
		for mode, n := range shape {
			cell = cell*n + int(samples.Index[mode][s])/g.Counts[mode]
		}
		means.Data[cell] += v
		counts[cell]++
	}
	c := &Coarse{grid: g, seen: make([]bool, len(counts)), exists: make([]bool, len(counts))}
	for cell, count := range counts {
		means.Data[cell] /= float64(count) // NaN, and so missing, in an empty cell
		c.seen[cell], c.exists[cell] = count > 0, count > 0 || region == nil
	}
	c.Samples = means.Observed()
	if region != nil {
		everything(g.Shape).each(g.Shape, func(_, entry int, index []int) {
			cell := 0
			for mode, n := range shape {
				cell = cell*n + index[mode]/g.Counts[mode]
			}
			c.exists[cell] = c.exists[cell] || region[entry]
		})
	}
	seen, existing := c.census(everything(shape))
	for plane := range seen {
		c.coverage = append(c.coverage, seen[plane]/max(existing[plane], 1))
	}
	return c
}

func everything(shape []int) box { return box{From: make([]int, len(shape)), Shape: shape} }

// cellsOf returns those that a tile reaches into.
func (c *Coarse) cellsOf(t Tile) box {
	cells := box{From: slices.Clone(t.From), Shape: slices.Clone(t.Shape)}
	for mode, size := range c.grid.Counts {
		cells.From[mode] /= size
		cells.Shape[mode] = (t.From[mode]+t.Shape[mode]-1)/size + 1 - cells.From[mode]
	}
	return cells
}

func (c *Coarse) planeOf(index []int) (plane int) {
	for mode, i := range index {
		if c.grid.Counts[mode] == 1 {
			plane = plane*c.grid.Shape[mode] + i
		}
	}
	return plane
}

// census counts, for each plane, the cells of a box that are seen and that exist.
func (c *Coarse) census(cells box) (seen, existing []float64) {
	cells.each(c.Samples.Shape, func(_, cell int, index []int) {
		plane := c.planeOf(index)
		if plane == len(seen) {
			seen, existing = append(seen, 0), append(existing, 0)
		}
		if c.seen[cell] {
			seen[plane]++
		}
		if c.exists[cell] {
			existing[plane]++
		}
	})
	return seen, existing
}

// Blind marks the planes of which the tile sees far less than the whole tensor does. It is nil if there are none.
func (c *Coarse) Blind(t Tile) []bool {
	seen, existing := c.census(c.cellsOf(t))
	blind := make([]bool, len(seen))
	for plane := range blind {
		expected := c.coverage[plane] * existing[plane]
		blind[plane] = expected >= fewestExpected && seen[plane] < blindShare*expected
	}
	if !slices.Contains(blind, true) {
		return nil
	}
	return blind
}

// Enlarge returns a completion of the coarse copy, interpolated to the entries of a tile.
func (c *Coarse) Enlarge(t Tile, completed *tensor.Dense) *tensor.Dense {
	cells := c.cellsOf(t)
	part := tensor.NewDense(cells.Shape...)
	cells.each(completed.Shape, func(inPart, cell int, _ []int) { part.Data[inPart] = completed.Data[cell] })
	return c.interpolated(t, part)
}

// Correct moves a tile's model to the level of the completed coarse copy, in the unseen cells of the planes where the
// tile is blind. The detail within a cell, which the tile may have from other planes, stays.
func (c *Coarse) Correct(t Tile, model, completed *tensor.Dense, blind []bool) {
	cells := c.cellsOf(t)
	shifts := c.averaged(t, model)
	cells.each(completed.Shape, func(inPart, cell int, index []int) {
		if blind[c.planeOf(index)] && !c.seen[cell] {
			shifts.Data[inPart] = completed.Data[cell] - shifts.Data[inPart]
		} else {
			shifts.Data[inPart] = 0
		}
	})
	linalg.Axpy(model.Data, 1, c.interpolated(t, shifts).Data)
}

// averaged returns the mean of a tile's entries in each of its cells.
func (c *Coarse) averaged(t Tile, x *tensor.Dense) *tensor.Dense {
	cells := c.cellsOf(t)
	for mode, size := range c.grid.Counts {
		x = mixed(x, mode, cells.Shape[mode], func(k int, add func(int, float64)) {
			first := (cells.From[mode]+k)*size - t.From[mode]
			from, to := max(first, 0), min(first+size, t.Shape[mode])
			for i := from; i < to; i++ {
				add(i, 1/float64(to-from))
			}
		})
	}
	return x
}

// interpolated goes linearly from the centres of a tile's cells to its entries.
func (c *Coarse) interpolated(t Tile, x *tensor.Dense) *tensor.Dense {
	cells := c.cellsOf(t)
	for mode, size := range c.grid.Counts {
		last := cells.Shape[mode] - 1
		x = mixed(x, mode, t.Shape[mode], func(i int, add func(int, float64)) {
			place := (float64(t.From[mode]+i)+0.5)/float64(size) - 0.5 - float64(cells.From[mode])
			place = min(max(place, 0), float64(last))
			below := int(place)
			add(below, 1-(place-float64(below)))
			add(min(below+1, last), place-float64(below))
		})
	}
	return x
}

// mixed returns a tensor with n slices along the mode. Slice i is the sum of the slices of x that terms adds for it.
func mixed(x *tensor.Dense, mode, n int, terms func(i int, add func(slice int, weight float64))) *tensor.Dense {
	shape := slices.Clone(x.Shape)
	shape[mode] = n
	out := tensor.NewDense(shape...)
	before, after := linalg.Around(shape, mode)
	for i := range n {
		terms(i, func(slice int, weight float64) {
			for k := range before {
				linalg.Axpy(out.Data[(k*n+i)*after:][:after], weight, x.Data[(k*x.Shape[mode]+slice)*after:][:after])
			}
		})
	}
	return out
}
