package raw

import (
	"errors"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/lacuna-tc/lacuna/internal/text/label"
	"github.com/lacuna-tc/lacuna/tensor"
)

// SamePlace is the share of a step by which two grids may differ anywhere, since headers keep few digits.
const SamePlace = 0.05

// Grid places the leading modes of an array in a scanner's space or on a map.
type Grid struct {
	// Origin is the centre of the first cell, and Steps lead from there along each placed mode.
	Origin r3.Vec
	Steps  []r3.Vec
	// Sizes are those of the placed modes.
	Sizes []int
	// System names the coordinates, such as EPSG:4326. It is empty if that is not known.
	System string
}

// MapGrid returns the grid of an image's rows and columns under GDAL's transform t, which puts the corner of row i and
// column j at (t₀ + t₁j + t₂i, t₃ + t₄j + t₅i).
func MapGrid(t [6]float64, shape []int) *Grid {
	down, across := r3.Vec{X: t[2], Y: t[5]}, r3.Vec{X: t[1], Y: t[4]}
	centre := r3.Add(r3.Vec{X: t[0], Y: t[3]}, r3.Scale(0.5, r3.Add(down, across)))
	return &Grid{Origin: centre, Steps: []r3.Vec{down, across}, Sizes: slices.Clone(shape[:2])}
}

// Turn is a flip and a permutation of the leading modes of an array.
type Turn struct {
	// Modes[k] is the mode that becomes mode k, and Flipped[k] says whether it is reversed.
	Modes   []int
	Flipped []bool
}

// Absent, among the Modes of a Turn, is a mode that the array lacks.
const Absent = -1

// IsNone says whether the turn leaves the modes of an array in their order and direction.
func (t Turn) IsNone() bool {
	present := slices.DeleteFunc(slices.Clone(t.Modes), func(mode int) bool { return mode == Absent })
	return slices.IsSorted(present) && !slices.Contains(t.Flipped, true)
}

// TurnTo returns the turn that lays g's cells on those of the target, or says how the grids differ.
func (g *Grid) TurnTo(target *Grid) (Turn, error) {
	if g.System != target.System && g.System != "" && target.System != "" {
		return Turn{}, fmt.Errorf("its coordinates are %s, not %s", g.System, target.System)
	}
	if !slices.Equal(slices.Sorted(slices.Values(g.Sizes)), slices.Sorted(slices.Values(target.Sizes))) {
		return Turn{}, fmt.Errorf("it has %s cells, not %s", label.Shape(g.Sizes), label.Shape(target.Sizes))
	}
	cell := r3.Norm(target.Steps[0])
	for _, step := range target.Steps {
		cell = min(cell, r3.Norm(step))
	}
	var turn Turn
	origin := g.Origin
	for k := range target.Steps {
		mode, flipped, found := g.modeAlong(target.span(k), target.Sizes[k], SamePlace*cell, turn.Modes)
		if !found {
			return Turn{}, errors.New("its cells have another size or direction")
		}
		if flipped {
			origin = r3.Add(origin, g.span(mode))
		}
		turn.Modes, turn.Flipped = append(turn.Modes, mode), append(turn.Flipped, flipped)
	}
	if shift := r3.Norm(r3.Sub(origin, target.Origin)); !(shift <= SamePlace*cell) {
		return Turn{}, fmt.Errorf("it is shifted by %.3g cells", shift/cell)
	}
	return turn, nil
}

// span leads from the first cell of a mode to its last.
func (g *Grid) span(mode int) r3.Vec { return r3.Scale(float64(g.Sizes[mode]-1), g.Steps[mode]) }

// modeAlong finds a mode, not yet taken, that covers the span in as many cells, forwards or backwards.
func (g *Grid) modeAlong(span r3.Vec, size int, tolerance float64, taken []int) (mode int, flipped, found bool) {
	for mode := range g.Steps {
		switch {
		case g.Sizes[mode] != size || slices.Contains(taken, mode):
		case r3.Norm(r3.Sub(g.span(mode), span)) <= tolerance:
			return mode, false, true
		case r3.Norm(r3.Add(g.span(mode), span)) <= tolerance:
			return mode, true, true
		}
	}
	return 0, false, false
}

// Apply returns the turned array. Modes that the array lacks have size 1, and those beyond the turn stay as they are.
func (t Turn) Apply(dense *tensor.Dense) *tensor.Dense {
	stored := slices.Concat(dense.Shape, slices.Repeat([]int{1}, max(0, len(t.Modes)-len(dense.Shape))))
	whole, shape := Turn{slices.Clone(t.Modes), slices.Clone(t.Flipped)}, slices.Clone(stored)
	for k := range stored {
		if k >= len(t.Modes) {
			whole.Modes, whole.Flipped = append(whole.Modes, k), append(whole.Flipped, false)
		}
		shape[k] = stored[whole.Modes[k]]
	}
	return whole.Spread(&tensor.Dense{Shape: stored, Data: dense.Data}, shape)
}

// Spread returns the turned array in a shape with a size for each of the turn's modes. It repeats along absent ones.
func (t Turn) Spread(dense *tensor.Dense, shape []int) *tensor.Dense {
	walk := &Walk{}
	for k, mode := range slices.Backward(t.Modes) {
		stride := 0
		if mode != Absent {
			stride = int(tensor.Entries(dense.Shape[mode+1:]))
		}
		if t.Flipped[k] {
			walk.offset, stride = walk.offset+(shape[k]-1)*stride, -stride
		}
		walk.wheels = append(walk.wheels, wheel{size: shape[k], stride: stride})
	}
	turned := tensor.NewDense(shape...)
	for i := range turned.Data {
		turned.Data[i] = dense.Data[walk.Next()]
	}
	return turned
}
