package complete

import (
	"cmp"
	"math"
	"slices"

	"github.com/lacuna-tc/lacuna/complete"
	"github.com/lacuna-tc/lacuna/internal/drawing/picture"
	"github.com/lacuna-tc/lacuna/internal/records/analysis"
	"github.com/lacuna-tc/lacuna/results"
	"github.com/lacuna-tc/lacuna/tensor"
)

// drawing is a picture that has yet to be written.
type drawing interface{ Write(path string) error }

func (j *Job) cut() (cut results.Cut) {
	if len(j.Slice) > 0 {
		cut.Mode = j.Slice[0]
	}
	if len(j.Slice) > 1 {
		cut.Index = j.Slice[1]
	}
	return cut
}

// draw makes the picture that suits the data: a colour image, some series, or a slice in grey.
func (j *Job) draw(result *complete.Result) (drawing, error) {
	cuts := []results.Cut{j.cut()}
	if j.isColourImage() {
		cuts = []results.Cut{{Mode: 3, Index: 1}, {Mode: 3, Index: 2}, {Mode: 3, Index: 3}}
	} else if plane, ok := j.seriesPlane(result); ok {
		return j.drawSeries(result, plane)
	}
	var image picture.Image
	filled := &completed{shape: j.data.Shape(), result: result}
	for _, cut := range cuts {
		image.Channels = append(image.Channels, analysis.NewSlice(cut, nil, j.samples, filled))
	}
	widths := &completed{shape: j.data.Shape(), result: result, halfWidths: true, channels: len(cuts)}
	if j.options.Uncertainty {
		image.HalfWidths = new(analysis.NewSlice(cuts[0], nil, nil, widths))
	}
	return image, cmp.Or(filled.err, widths.err)
}

// isColourImage reports whether the file was one, or is an array of rows × columns × 3, and no slice was asked for.
func (j *Job) isColourImage() bool {
	const leastSide = 16
	shape := j.data.Shape()
	if len(j.Slice) > 0 || len(shape) != 3 || shape[2] < 3 {
		return false
	}
	return j.data.IsImage() || shape[2] == 3 && min(shape[0], shape[1]) >= leastSide && j.options.Labels[2] == nil
}

// completed is what the user gets, as a model: the values, or their half-widths. The half-width of a pixel with several
// channels is the greatest of theirs.
type completed struct {
	shape      []int
	result     *complete.Result
	halfWidths bool
	channels   int
	err        error
}

func (c *completed) Dims() []int         { return c.shape }
func (c *completed) Clone() tensor.Model { return c }

func (c *completed) Gather(dst []float64, at tensor.Indices) {
	values, halfWidths, err := c.result.At(at)
	c.err = cmp.Or(c.err, err)
	if !c.halfWidths {
		copy(dst, values)
		return
	}
	copy(dst, halfWidths)
	for channel := 1; channel < c.channels; channel++ {
		_, halfWidths, err = c.result.At(tensor.Indices{at[0], at[1], slices.Repeat([]int32{int32(channel)}, at.Len())})
		c.err = cmp.Or(c.err, err)
		for s, width := range halfWidths {
			dst[s] = math.Max(dst[s], width)
		}
	}
}
