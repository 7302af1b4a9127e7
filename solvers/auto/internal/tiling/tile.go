package tiling

import (
	"math"
	"slices"

	"github.com/lacuna-tc/lacuna/internal/numeric/position"
	"github.com/lacuna-tc/lacuna/solvers"
	"github.com/lacuna-tc/lacuna/tensor"
)

// Tile is a block that overlaps its neighbours.
type Tile struct {
	box
	// Core is the tile less half of each overlap. Every entry lies in exactly one core.
	Core box
	grid Grid
}

// Tile returns one by its number. They are numbered in storage order.
func (g Grid) Tile(number int) Tile {
	order := len(g.Shape)
	t := Tile{box: box{make([]int, order), make([]int, order)}, Core: box{make([]int, order), make([]int, order)}, grid: g}
	for mode, count := range slices.Backward(g.Counts) {
		k := number % count
		number /= count
		from, to := g.span(mode, k)
		t.From[mode], t.Shape[mode] = from, to-from
		if k > 0 {
			from += g.overlap / 2
		}
		if k < count-1 {
			to += g.overlap/2 - g.overlap
		}
		t.Core.From[mode], t.Core.Shape[mode] = from, to-from
	}
	return t
}

// Problem returns the part of a problem that lies in the tile, with indices that count from its corner. Its members
// are those that Grid.Members lists.
func (t Tile) Problem(whole solvers.Problem, members []int32) solvers.Problem {
	p := solvers.Problem{Seed: whole.Seed, Stop: whole.Stop}
	p.Samples = &tensor.Sampled{Shape: t.Shape, Values: position.Permuted(whole.Samples.Values, members)}
	for _, index := range whole.Samples.Index {
		p.Samples.Index = append(p.Samples.Index, position.Permuted(index, members))
	}
	t.shift(p.Samples.Index, -1)
	for mode, axis := range whole.Axes {
		if axis.Positions != nil {
			axis.Positions = axis.Positions[t.From[mode]:][:t.Shape[mode]]
		}
		p.Axes = append(p.Axes, axis)
	}
	if whole.Region != nil {
		p.Region = make([]bool, int(tensor.Entries(t.Shape)))
		t.each(t.grid.Shape, func(inTile, inWhole int, _ []int) { p.Region[inTile] = whole.Region[inWhole] })
	}
	return p
}

func (t Tile) shift(at tensor.Indices, sign int) {
	for mode, index := range at {
		for s := range index {
			index[s] += int32(sign * t.From[mode])
		}
	}
}

// Own returns those of the tile's samples that lie in its core, as samples of the whole tensor.
func (t Tile) Own(samples *tensor.Sampled) *tensor.Sampled {
	core := box{From: slices.Clone(t.Core.From), Shape: t.Core.Shape}
	for mode, from := range t.From {
		core.From[mode] -= from
	}
	own := samples.Select(func(s int) bool { return core.Has(samples.Index, s) })
	own.Shape = t.grid.Shape
	t.shift(own.Index, 1)
	return own
}

// Existing counts the entries of the core that lie in the region, which is nil if all do.
func (t Tile) Existing(region []bool) (count int) {
	if region == nil {
		return int(tensor.Entries(t.Core.Shape))
	}
	t.Core.each(t.grid.Shape, func(_, inWhole int, _ []int) {
		if region[inWhole] {
			count++
		}
	})
	return count
}

// fade returns, along a mode, the tile's weight and that of the tile before it. Across an overlap the one rises as
// sin² while the other falls as cos², so the weights of all tiles add up to 1, and have neither steps nor kinks.
func (t Tile) fade(mode int) (own, before []float64) {
	n, overlap := t.Shape[mode], t.grid.overlap
	own, before = slices.Repeat([]float64{1}, n), make([]float64, n)
	for i := range overlap {
		sin := math.Sin(math.Pi / 2 * (float64(i) + 0.5) / float64(overlap))
		if t.From[mode] > 0 {
			own[i], before[i] = sin*sin, 1-sin*sin
		}
		if t.From[mode]+n < t.grid.Shape[mode] {
			own[n-1-i] = sin * sin
		}
	}
	return own, before
}

// Join adds the tile's model to whole, which must have had those of all tiles before it, and of none after. Where no
// earlier tile reaches, it replaces what is there.
//
// In the end whole is Σ wₜ·modelₜ, where wₜ is the product of the tile's weights along the modes. It is kept as a running
// mean, so that it is a usable answer after each tile, and so that equal values stay exactly as they are.
func (t Tile) Join(whole, model *tensor.Dense) {
	own, before := make([][]float64, len(t.Shape)), make([][]float64, len(t.Shape))
	for mode := range own {
		own[mode], before[mode] = t.fade(mode)
	}
	t.each(whole.Shape, func(inTile, inWhole int, index []int) {
		// An earlier tile has the same place along the first few modes, the place before along the next, and any along the rest.
		weight, earlier := 1.0, 0.0
		for mode, i := range index {
			earlier += weight * before[mode][i]
			weight *= own[mode][i]
		}
		if earlier == 0 {
			whole.Data[inWhole] = model.Data[inTile]
		} else {
			whole.Data[inWhole] += weight / (weight + earlier) * (model.Data[inTile] - whole.Data[inWhole])
		}
	})
}
