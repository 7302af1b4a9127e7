package nifti

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/lacuna-tc/lacuna/internal/files/formats/raw"
)

// Grid returns where the first three modes lie: by the sform, or else by the qform. It is nil if neither is set.
func (h *Header) Grid() *raw.Grid {
	grid := &raw.Grid{Sizes: slices.Concat(h.Shape(), []int{1, 1})[:3]}
	switch {
	case h.get(h.sform, 0) > 0:
		column := func(k int) r3.Vec { return r3.Vec{X: h.get(h.srow, k), Y: h.get(h.srow, 4+k), Z: h.get(h.srow, 8+k)} }
		grid.Steps, grid.Origin = []r3.Vec{column(0), column(1), column(2)}, column(3)
	case h.get(h.qform, 0) > 0:
		// The quaternion has length 1, which gives its real part. A negative pixdim[0] mirrors the third axis.
		b, c, d := h.get(h.quatern, 0), h.get(h.quatern, 1), h.get(h.quatern, 2)
		rotation := r3.Rotation{Real: math.Sqrt(max(0, 1-b*b-c*c-d*d)), Imag: b, Jmag: c, Kmag: d}
		depth := h.get(h.pixdim, 3)
		if h.get(h.pixdim, 0) < 0 {
			depth = -depth
		}
		for _, step := range []r3.Vec{{X: h.get(h.pixdim, 1)}, {Y: h.get(h.pixdim, 2)}, {Z: depth}} {
			grid.Steps = append(grid.Steps, rotation.Rotate(step))
		}
		grid.Origin = r3.Vec{X: h.get(h.quatern, 3), Y: h.get(h.quatern, 4), Z: h.get(h.quatern, 5)}
	default:
		return nil
	}
	return grid
}
