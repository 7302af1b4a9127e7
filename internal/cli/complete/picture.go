package complete

import (
	"github.com/lacuna-tc/lacuna/complete"
	"github.com/lacuna-tc/lacuna/internal/records/analysis"
	"github.com/lacuna-tc/lacuna/plots"
	"github.com/lacuna-tc/lacuna/results"
	"github.com/lacuna-tc/lacuna/tensor"
)

func (j *Job) cut() (cut results.Cut) {
	if len(j.Slice) > 0 {
		cut.Mode = j.Slice[0]
	}
	if len(j.Slice) > 1 {
		cut.Index = j.Slice[1]
	}
	return cut
}

// draw writes the picture.
func (j *Job) draw(result *complete.Result) error {
	model := &completed{shape: j.data.Shape(), result: result}
	slice := analysis.NewSlice(j.cut(), nil, j.samples, model)
	if model.err != nil {
		return model.err
	}
	return plots.WriteSlice(j.Picture, slice)
}

// completed is the tensor that the user gets, as a model.
type completed struct {
	shape  []int
	result *complete.Result
	err    error
}

func (c *completed) Dims() []int         { return c.shape }
func (c *completed) Clone() tensor.Model { return c }

func (c *completed) Gather(dst []float64, at tensor.Indices) {
	var values []float64
	values, _, c.err = c.result.At(at)
	copy(dst, values)
}
