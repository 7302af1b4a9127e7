package complete

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"github.com/lacuna-tc/lacuna/internal/files/formats"
	"github.com/lacuna-tc/lacuna/internal/host/machine"
	"github.com/lacuna-tc/lacuna/internal/numeric/linalg"
	"github.com/lacuna-tc/lacuna/internal/numeric/position"
	"github.com/lacuna-tc/lacuna/internal/records/analysis"
	"github.com/lacuna-tc/lacuna/internal/text/label"
	"github.com/lacuna-tc/lacuna/plots"
	"github.com/lacuna-tc/lacuna/tensor"
)

// checkOutputs settles which entries are to be written, and sees that every output can be.
func (j *Job) checkOutputs() error {
	shape := j.data.Shape()
	if cut := j.cut(); len(j.Slice) > 0 && (cut.Mode < 1 || cut.Mode > len(shape) || len(j.Slice) == 2 && (cut.Index < 1 || cut.Index > shape[cut.Mode-1])) {
		return fmt.Errorf("--slice %v is not in a tensor of shape %s; the mode and the index count from 1", j.Slice, label.Shape(shape))
	}
	if err := j.chooseEntries(); err != nil {
		return err
	}
	inputs, taken := slices.Concat(j.data.Files, []string{j.Start, j.At}), map[string]bool{}
	for _, path := range []string{j.Output, j.Model, j.Picture} {
		if path == "" {
			continue
		}
		absolute, err := filepath.Abs(path)
		if err = cmp.Or(err, formats.CheckPath(path, inputs...)); err != nil {
			return err
		}
		if taken[absolute] {
			return fmt.Errorf("two outputs are both %s: choose another name for one", path)
		}
		taken[absolute] = true
	}
	if j.Output == "" {
		return nil
	}
	like := j.data
	if j.wanted != nil {
		like = j.listed(make([]float64, j.wanted.Len()))
	}
	return formats.CheckWrite(j.Output, like, inputs...)
}

func (j *Job) chooseEntries() error {
	if j.At != "" {
		at, notes, err := formats.ReadIndices(j.At, j.data)
		j.wanted = at
		j.note(notes...)
		return err
	}
	shape := j.data.Shape()
	if j.Output == "" || j.data.Dense != nil || 2*tensor.Entries(shape)*float64(8+4*len(shape)) <= float64(machine.Memory()) {
		return nil
	}
	if formats.IsList(j.Output) && j.summary.Finite < j.data.Entries.Len() {
		j.wanted = j.data.Entries.Index
		j.note("the whole tensor is too large to write, so the output has the input's rows, with their blanks filled")
		return nil
	}
	return fmt.Errorf("%s is %s, and its %.3g entries are too many to write to %s; use --model MODEL.npz, or --at INDICES for some of them",
		j.Input, label.Shape(shape), tensor.Entries(shape), j.Output)
}

// listed holds values at the wanted positions: beside them in a list, and alone in an array.
func (j *Job) listed(values []float64) *formats.Data {
	switch entries := (&tensor.Sampled{Shape: j.data.Shape(), Index: j.wanted, Values: values}); {
	case j.At == "":
		return j.data.WithEntries(entries)
	case j.Output == "" || formats.IsList(j.Output):
		return j.data.Excerpt(entries)
	}
	return j.data.WithDense(&tensor.Dense{Shape: []int{len(values)}, Data: values})
}

// write works out every output before it writes the first. The model is nil only if nothing is missing.
func (j *Job) write(model tensor.Model, report io.Writer) (err error) {
	var filled *formats.Data
	var tucker *tensor.Tucker
	if j.Output != "" || j.At != "" {
		if filled, err = j.fill(model); err != nil {
			return err
		}
	}
	if j.Output != "" {
		j.note(formats.Losses(j.Output, filled)...)
	}
	if j.Model != "" {
		if tucker, err = asTucker(model); err != nil {
			return fmt.Errorf("the model cannot be put in Tucker form, and nothing was written: %w", err)
		}
	}
	var written []string
	for _, output := range []struct {
		path  string
		write func() error
	}{
		{j.Output, func() error { return formats.Write(j.Output, filled) }},
		{j.Model, func() error { return formats.WriteModel(j.Model, tucker) }},
		{j.Picture, func() error {
			return plots.WriteSlice(j.Picture, analysis.NewSlice(j.cut(), nil, j.problem.Samples, completed{j, model}))
		}},
	} {
		if output.path != "" && err == nil {
			if err = output.write(); err == nil {
				written = append(written, output.path)
			}
		}
	}
	if len(written) > 0 {
		fmt.Fprintln(report, "wrote", strings.Join(written, ", "))
	}
	if err == nil && j.At != "" && j.Output == "" {
		return printEntries(j.out, filled)
	}
	return err
}

// completed is the tensor that the user gets: the model, but with the observed entries as they were.
type completed struct {
	job   *Job
	model tensor.Model
}

func (c completed) Dims() []int         { return c.job.data.Shape() }
func (c completed) Clone() tensor.Model { return c }

func (c completed) Gather(dst []float64, at tensor.Indices) {
	if c.model != nil {
		c.model.Gather(dst, at)
	}
	if c.job.Denoise {
		return
	}
	if dense := c.job.data.Dense; dense != nil {
		for s := range dst {
			if v := dense.Data[at.Offset(s, dense.Shape)]; !math.IsNaN(v) {
				dst[s] = v
			}
		}
		return
	}
	samples := c.job.problem.Samples
	position.Lookup(dst, at, samples.Index, samples.Values)
}

var errOverflow = errors.New("the model's values overflow, and nothing was written; try another solver or a lower rank")

func (j *Job) fill(model tensor.Model) (*formats.Data, error) {
	if j.wanted != nil {
		values := make([]float64, j.wanted.Len())
		if (completed{j, model}).Gather(values, j.wanted); !linalg.Finite(values) {
			return nil, errOverflow
		}
		j.note(j.negatives(values)...)
		return j.listed(values), nil
	}
	if model == nil {
		return j.data, nil
	}
	full, samples := tensor.Full(model), j.problem.Samples
	bias := edgeWarning(full, samples)
	if !j.Denoise {
		for s, v := range samples.Values {
			full.Data[samples.Index.Offset(s, full.Shape)] = v
		}
	}
	if !linalg.Finite(full.Data) {
		return nil, errOverflow
	}
	j.note(slices.Concat(bias, j.negatives(full.Data))...)
	if j.data.Dense == nil && formats.IsList(j.Output) {
		return j.data.WithEntries(inOrderOf(j.data.Entries, full)), nil
	}
	return j.data.WithDense(full), nil
}

// inOrderOf lists all of full, which it uses up: first the rows of the input, in their places, then those it lacks.
func inOrderOf(rows *tensor.Sampled, full *tensor.Dense) *tensor.Sampled {
	values := make([]float64, rows.Len())
	for s := range values {
		entry := &full.Data[rows.Index.Offset(s, full.Shape)]
		values[s], *entry = *entry, math.NaN()
	}
	all := full.Observed()
	for mode, rest := range all.Index {
		all.Index[mode] = slices.Concat(rows.Index[mode], rest)
	}
	all.Values = slices.Concat(values, all.Values)
	return all
}

// printEntries writes a line for each entry, as a .tns does: its indices from 1, or its labels, then its value.
func printEntries(w io.Writer, d *formats.Data) error {
	buffer := bufio.NewWriter(w)
	for s, v := range d.Entries.Values {
		for mode, column := range d.Entries.Index {
			if labels := d.LabelsOf(mode); labels != nil {
				fmt.Fprint(buffer, labels[column[s]], "\t")
			} else {
				fmt.Fprint(buffer, int(column[s])+1, "\t")
			}
		}
		fmt.Fprintln(buffer, v)
	}
	return buffer.Flush()
}

// asTucker returns a model as it is if it has that form, and otherwise its HOSVD, less what is below rounding level.
func asTucker(model tensor.Model) (*tensor.Tucker, error) {
	if t, ok := model.(*tensor.Tucker); ok {
		return t, t.Check()
	}
	longest := float64(slices.Max(model.Dims()))
	if 32*(tensor.Entries(model.Dims())+longest*longest) > float64(machine.Memory()) {
		return nil, errors.New("it is too large to form; use --at, or name a solver and a rank")
	}
	t := &tensor.Tucker{Core: tensor.Full(model)}
	for mode := range model.Dims() {
		vectors, values, err := linalg.ModeSVD(t.Core.Data, t.Core.Shape, mode)
		if err != nil {
			return nil, err
		}
		rank := 1
		for rank < len(values) && values[rank] > 1e-13*values[0] {
			rank++
		}
		factor := vectors.Columns(0, rank).Clone()
		t.Core, t.Factors = t.Core.ModeProduct(mode, factor.T().Dense()), append(t.Factors, factor.Dense())
	}
	return t, nil
}
