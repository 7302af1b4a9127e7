package formats

import (
	"github.com/lacuna-tc/lacuna/internal/files/formats/raw"
)

// grid returns where the leading modes lie in space, or nil.
func (d *Data) grid() *raw.Grid {
	switch {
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
	from, to := d.grid(), target.grid()
	if from == nil || to == nil || len(from.Steps) != len(to.Steps) {
		return nil
	}
	turn, err := from.TurnTo(to)
	if err != nil || turn.IsNone() {
		return err
	}
	d.Dense, d.carried = turn.Apply(d.Dense), carried{bits: d.bits}
	d.notes().Add("it is stored flipped or with its modes in another order, and is turned to match")
	return nil
}
