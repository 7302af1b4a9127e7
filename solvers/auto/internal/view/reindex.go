package view

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/lacuna-tc/lacuna/solvers"
	"github.com/lacuna-tc/lacuna/solvers/auto/internal/algebra"
	"github.com/lacuna-tc/lacuna/solvers/auto/internal/part"
	"github.com/lacuna-tc/lacuna/solvers/auto/internal/robust"
	"github.com/lacuna-tc/lacuna/tensor"
)

// reindex moves slice i of one mode to cells[i], in a mode of another size.
type reindex struct {
	sameValues
	mode, size int
	cells      []int32
	axis       solvers.Axis // of the new mode
	words      string
}

func (r *reindex) Apply(samples *tensor.Sampled) *tensor.Sampled {
	moved := &tensor.Sampled{Shape: slices.Clone(samples.Shape), Index: slices.Clone(samples.Index), Values: samples.Values}
	moved.Shape[r.mode], moved.Index[r.mode] = r.size, make([]int32, samples.Len())
	for s, i := range samples.Index[r.mode] {
		moved.Index[r.mode][s] = r.cells[i]
	}
	return moved
}

func (r *reindex) Undo(m tensor.Model) tensor.Model { return algebra.TakeSlices(m, r.mode, r.cells) }

func (r *reindex) Modes(before []part.Mode) []part.Mode {
	after := slices.Clone(before)
	after[r.mode].Axis = r.axis
	return after
}

func (r *reindex) String() string { return r.words }

// Compact lets one slice stand for all the empty ones, in each mode that is mostly empty. Lists of entries often have
// indices with wide gaps, and work should follow the samples.
func Compact(samples *tensor.Sampled) Chain {
	var chain Chain
	for mode, n := range samples.Shape {
		r := &reindex{mode: mode, size: 1, cells: make([]int32, n)}
		for _, i := range samples.Index[mode] {
			r.cells[i] = 1
		}
		for i, used := range r.cells {
			if used == 1 {
				r.cells[i] = int32(r.size)
				r.size++
			}
		}
		if r.size < n/2 {
			chain = append(chain, r)
		}
	}
	return chain
}

// Steps count as even if none is off by more than this share, as months and rounded wavelengths are.
const evenSteps = 0.15

// Sorted puts the slices of each mode in the order of their positions, and the axes in the form that part.Mode
// describes: positions are counted in mean steps, and dropped if they are even.
func Sorted(modes []part.Mode) Chain {
	var chain Chain
	for mode, m := range modes {
		n := len(m.Positions)
		if n == 0 {
			continue
		}
		order := make([]int, n)
		for i := range order {
			order[i] = i
		}
		slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(m.Positions[a], m.Positions[b]) })
		r := &reindex{mode: mode, size: n, cells: make([]int32, n)}
		positions := make([]float64, n)
		for cell, i := range order {
			r.cells[i], positions[cell] = int32(cell), m.Positions[i]
		}
		r.axis = inSteps(positions, m.Periods)
		chain = append(chain, r)
	}
	return chain
}

func inSteps(positions, periods []float64) solvers.Axis {
	step := (positions[len(positions)-1] - positions[0]) / float64(len(positions)-1)
	if !(step > 0) {
		return solvers.Axis{}
	}
	var axis solvers.Axis
	for _, x := range positions {
		axis.Positions = append(axis.Positions, (x-positions[0])/step)
	}
	for _, period := range periods {
		axis.Periods = append(axis.Periods, period/step)
	}
	if !slices.ContainsFunc(gaps(axis.Positions), func(gap float64) bool { return math.Abs(gap-1) > evenSteps }) {
		axis.Positions = nil
	}
	return axis
}

func gaps(positions []float64) []float64 {
	gaps := make([]float64, len(positions)-1)
	for i := range gaps {
		gaps[i] = positions[i+1] - positions[i]
	}
	return gaps
}

// An even grid has at most this many cells for each slice, since the parts work on the empty ones too.
const mostCellsPerSlice = 4

// Regrid spreads the slices of an uneven mode over an even grid, with empty slices in the gaps. Where readings were
// merely skipped this is exact, and then the mode can be folded.
var Regrid = Kind{Reshapes: true, Propose: func(c Clues) []View {
	var views []View
	for mode, m := range c.Modes {
		if m.Positions == nil || !c.Storable || c.Smoothness[mode] == 0 {
			continue
		}
		step := max(robust.Quantile(gaps(m.Positions), 0.5), 1.0/mostCellsPerSlice)
		r := &reindex{mode: mode, words: fmt.Sprintf("with mode %d on an even grid", mode+1)}
		for _, x := range m.Positions {
			// Slices that would share a cell move on to the next one.
			cell := max(int(math.Round(x/step)), r.size)
			r.cells, r.size = append(r.cells, int32(cell)), cell+1
		}
		for _, period := range m.Periods {
			r.axis.Periods = append(r.axis.Periods, period/step)
		}
		views = append(views, r)
	}
	return views
}}
