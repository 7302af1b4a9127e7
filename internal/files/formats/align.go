package formats

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/lacuna-tc/lacuna/internal/files/formats/raw"
	"github.com/lacuna-tc/lacuna/tensor"
)

const turnedNote = "it is stored flipped or with its modes in another order, and is turned to match"

// eastward matches the usual names of a dimension that runs from west to east.
var eastward = regexp.MustCompile(`(?i)^(x$|r?lon|east)`)

// grid returns where the leading modes lie in space, or nil.
func (d *Data) grid() *raw.Grid {
	switch {
	case d.placed != nil:
		return d.placed
	case d.envi != nil:
		return d.envi.Grid(d.Shape())
	case d.nifti != nil:
		return d.nifti.Grid()
	case d.tiff != nil:
		return d.tiff.Grid()
	}
	return nil
}

// follow flips and permutes d so that its cells lie on those of the target, if both files say where theirs are.
// It reports grids that differ in any other way.
func (d *Data) follow(target *Data) error {
	if d.gridded != nil && target.gridded != nil {
		return d.followDimensions(target)
	}
	from, to := cmp.Or(d.grid(), d.plane()), cmp.Or(target.grid(), target.plane())
	// The plane of a netCDF variable is in its last modes, and a turn moves the first.
	if from == nil || to == nil || len(from.Steps) != len(to.Steps) || d.gridded != nil && len(d.Shape()) != 2 {
		return nil
	}
	turn, err := from.TurnTo(to)
	if err != nil {
		return err
	}
	if !turn.IsNone() {
		d.Dense, d.carried = turn.Apply(d.Dense), carried{bits: d.bits}
		d.notes().Add(turnedNote)
	}
	if target.gridded == nil {
		return nil
	}
	if len(d.Dense.Data) != to.Sizes[0]*to.Sizes[1] {
		return errors.New("it has several bands, which cannot be matched to the data's dimensions")
	}
	d.Dense, d.axes = &tensor.Dense{Shape: to.Sizes, Data: d.Dense.Data}, target.axes[len(target.axes)-2:]
	return d.followDimensions(target)
}

// plane returns the map on which the last two dimensions of a netCDF variable lie, or nil unless their coordinates are
// evenly spaced. The first of them runs north or south, unless its name says otherwise.
func (d *Data) plane() *raw.Grid {
	order := len(d.axes)
	if d.gridded == nil || order < 2 {
		return nil
	}
	directions := []r3.Vec{{Y: 1}, {X: 1}}
	if eastward.MatchString(d.axes[order-2].Name) {
		slices.Reverse(directions)
	}
	grid := &raw.Grid{Sizes: slices.Clone(d.Shape()[order-2:])}
	for k, axis := range d.axes[order-2:] {
		n := len(axis.Positions)
		if n < 2 || axis.Time {
			return nil
		}
		first, last := axis.Positions[0], axis.Positions[n-1]
		if !samePositions(axis.Positions, floats.Span(make([]float64, n), first, last)) {
			return nil
		}
		grid.Origin = r3.Add(grid.Origin, r3.Scale(first, directions[k]))
		grid.Steps = append(grid.Steps, r3.Scale((last-first)/float64(n-1), directions[k]))
	}
	return grid
}

// followDimensions gives d the target's shape, and repeats it along the dimensions that it lacks.
func (d *Data) followDimensions(target *Data) error {
	turn, ok := d.matchDimensions(target)
	if !ok {
		return nil
	}
	for k, mode := range turn.Modes {
		if mode == raw.Absent {
			continue
		}
		if n := d.Shape()[mode]; n != target.Shape()[k] {
			return fmt.Errorf("its dimension %q has size %d, not %d", d.axes[mode].Name, n, target.Shape()[k])
		}
		// The clouds of one month may well be laid over another.
		own, wanted := d.axes[mode].Positions, target.axes[k].Positions
		if own == nil || wanted == nil || d.axes[mode].Time || samePositions(own, wanted) {
			continue
		}
		reversed := slices.Clone(own)
		slices.Reverse(reversed)
		if !samePositions(reversed, wanted) {
			return fmt.Errorf("its %q runs from %.7g to %.7g, and the data's from %.7g to %.7g", d.axes[mode].Name, own[0], reversed[0], wanted[0], wanted[len(wanted)-1])
		}
		turn.Flipped[k] = true
	}
	if !turn.IsNone() {
		d.notes().Add(turnedNote)
	}
	d.Dense, d.carried = turn.Spread(d.Dense, target.Shape()), carried{}
	return nil
}

// matchDimensions pairs the modes of size 2 or more: by their names or, if those differ, as the target's last modes.
func (d *Data) matchDimensions(target *Data) (turn raw.Turn, ok bool) {
	order := len(target.axes)
	for _, byName := range []bool{true, false} {
		turn, ok = raw.Turn{Modes: slices.Repeat([]int{raw.Absent}, order), Flipped: make([]bool, order)}, true
		for mode, axis := range d.axes {
			if d.Shape()[mode] == 1 {
				continue
			}
			k := order - len(d.axes) + mode
			if byName {
				k = slices.IndexFunc(target.axes, func(other Axis) bool { return other.Name == axis.Name })
			}
			ok = ok && axis.Name != "" && k >= 0 && turn.Modes[k] == raw.Absent && (byName || d.Shape()[mode] == target.Shape()[k])
			if ok {
				turn.Modes[k] = mode
			}
		}
		if ok {
			break
		}
	}
	return turn, ok
}

// samePositions allows for coordinates that were rounded, as to float32.
func samePositions(a, b []float64) bool {
	step := (slices.Max(b) - slices.Min(b)) / float64(len(b))
	return floats.Distance(a, b, math.Inf(1)) <= raw.SamePlace*step
}
