package dicom

import (
	"cmp"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/spatial/r3"

	"github.com/lacuna-tc/lacuna/internal/files/formats/raw"
	"github.com/lacuna-tc/lacuna/internal/text/label"
	"github.com/lacuna-tc/lacuna/tensor"
)

// Positions and directions are written with few digits. These are the differences that count as none.
const (
	sameDirection = 1e-3
	samePlace     = 1e-3 // mm
	sameStep      = 0.05 // of a step
)

func vector(v []float64) r3.Vec { return r3.Vec{X: v[0], Y: v[1], Z: v[2]} }

// Join stacks the images by rising position along their normal. The affine maps an index to the scanner's right,
// anterior and superior axes, in millimetres; it is nil unless the slices are grey and evenly spaced.
func Join(images []*Image, notes *raw.Notes) (dense *tensor.Dense, affine *[3][4]float64, err error) {
	first := images[0]
	for _, m := range images {
		if m.frames[0].text(seriesUID) != first.frames[0].text(seriesUID) {
			return nil, nil, fmt.Errorf("%s and %s belong to different series: put each series in a folder of its own", first.Name, m.Name)
		}
		if !slices.Equal(m.Dense.Shape, first.Dense.Shape) {
			return nil, nil, fmt.Errorf("the slices differ in size: %s is %s, and %s is %s", first.Name, label.Shape(first.Dense.Shape), m.Name, label.Shape(m.Dense.Shape))
		}
	}
	frames := first.frames
	parts := []*tensor.Dense{first.Dense}
	if len(images) > 1 {
		if images, err = arrange(images, notes); err != nil {
			return nil, nil, err
		}
		frames, parts = nil, nil
		for _, m := range images {
			frames, parts = append(frames, m.frames[0]), append(parts, m.Dense)
		}
	}
	if dense, err = raw.Stack(parts); err != nil {
		return nil, nil, err
	}
	if len(dense.Data) == dense.Shape[0]*dense.Shape[1]*len(frames) {
		affine = place(frames, notes)
	}
	return dense, affine, nil
}

func arrange(images []*Image, notes *raw.Notes) ([]*Image, error) {
	axes := images[0].frames[0].numbers(orientation, 6)
	placed := !slices.ContainsFunc(images, func(m *Image) bool {
		return m.frames[0].numbers(orientation, 6) == nil || m.frames[0].numbers(imagePosition, 3) == nil
	})
	keys := map[*Image]float64{}
	for _, m := range images {
		frame := m.frames[0]
		switch number := frame.numbers(instanceNumber, 1); {
		case placed && !floats.EqualApprox(axes, frame.numbers(orientation, 6), sameDirection):
			return nil, fmt.Errorf("%s and %s are not parallel: move a localizer or another view out of the folder", images[0].Name, m.Name)
		case placed:
			keys[m] = r3.Dot(r3.Cross(vector(axes), vector(axes[3:])), vector(frame.numbers(imagePosition, 3)))
		case number == nil:
			return nil, fmt.Errorf("the slices cannot be put in order: not all have a position, and %s has no instance number", m.Name)
		default:
			keys[m] = number[0]
		}
	}
	shared := "position"
	if !placed {
		shared = "instance number"
		notes.Add("not every slice has a position, so they are in the order of their instance numbers")
	}
	images = slices.SortedStableFunc(slices.Values(images), func(a, b *Image) int { return cmp.Compare(keys[a], keys[b]) })
	for k, m := range images[1:] {
		if keys[m]-keys[images[k]] < samePlace {
			return nil, fmt.Errorf("%s and %s have the same %s: keep one echo, time or copy in the folder", images[k].Name, m.Name, shared)
		}
	}
	return images, nil
}

// place follows PS3.3, C.7.6.2.1.1.
func place(frames []attributes, notes *raw.Notes) *[3][4]float64 {
	axes, spacing := frames[0].numbers(orientation, 6), frames[0].numbers(pixelSpacing, 2)
	var positions []r3.Vec
	for _, frame := range frames {
		position := frame.numbers(imagePosition, 3)
		if position == nil || axes == nil || spacing == nil {
			return nil
		}
		positions = append(positions, vector(position))
	}
	step := r3.Cross(vector(axes), vector(axes[3:]))
	if last := len(frames) - 1; last > 0 {
		step = r3.Scale(1/float64(last), r3.Sub(positions[last], positions[0]))
	} else if thickness := frames[0].numbers(sliceThickness, 1); thickness != nil && thickness[0] > 0 {
		step = r3.Scale(thickness[0], step)
	}
	for k, position := range positions[1:] {
		if r3.Norm(r3.Sub(r3.Sub(position, positions[k]), step)) >= sameStep*r3.Norm(step) {
			notes.Add("the slices are not evenly spaced, so some may be absent; an output has no geometry")
			return nil
		}
	}
	var affine [3][4]float64
	for column, v := range []r3.Vec{r3.Scale(spacing[0], vector(axes[3:])), r3.Scale(spacing[1], vector(axes)), step, positions[0]} {
		affine[0][column], affine[1][column], affine[2][column] = -v.X, -v.Y, v.Z // DICOM's axes point left and back
	}
	return &affine
}
