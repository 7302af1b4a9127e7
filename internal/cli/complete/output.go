package complete

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/lacuna-tc/lacuna/complete"
	"github.com/lacuna-tc/lacuna/internal/files/formats"
	"github.com/lacuna-tc/lacuna/internal/host/machine"
	"github.com/lacuna-tc/lacuna/internal/numeric/position"
	"github.com/lacuna-tc/lacuna/internal/text/label"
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
	inputs, taken := slices.Concat(j.data.Files, []string{j.Start, j.At, j.Labels}), map[string]bool{}
	for _, path := range j.files() {
		absolute, err := filepath.Abs(path)
		if err = cmp.Or(err, formats.CheckPath(path, inputs...)); err != nil {
			return err
		}
		if taken[absolute] {
			return fmt.Errorf("two outputs are both %s: choose another name for one", path)
		}
		taken[absolute] = true
	}
	like := func(path string) *formats.Data {
		if j.wanted == nil {
			return j.data.Whole()
		}
		return j.listed(path, make([]float64, j.wanted.Len()))
	}
	var faults [3]error
	if j.Output != "" {
		faults[0] = formats.CheckWrite(j.Output, like(j.Output), inputs...)
	}
	if j.Uncertainty != "" {
		faults[1] = formats.CheckWrite(j.Uncertainty, like(j.Uncertainty).As(formats.Uncertainty), inputs...)
	}
	if j.Outliers != "" {
		faults[2] = formats.CheckWrite(j.Outliers, j.data.As(formats.Outliers), inputs...)
	}
	return cmp.Or(faults[:]...)
}

// output is a file whose contents have been worked out.
type output struct {
	path  string
	write func() error
}

// write works out every output that may fail before it writes the first. The result is nil only if nothing is missing.
func (j *Job) write(result *complete.Result, report io.Writer) error {
	// The values come last, since they take the model's memory.
	ofModel, err := j.modelOutputs(result)
	if err != nil {
		return err
	}
	filled, halfWidths, err := j.values(result)
	if err != nil {
		return fmt.Errorf("nothing was written: %w", err)
	}
	var outputs []output
	addData := func(path string, data func() *formats.Data) {
		if path == "" {
			return
		}
		outputs = append(outputs, output{path, func() error {
			d := data()
			j.note(formats.Losses(path, d)...)
			return formats.Write(path, d)
		}})
	}
	addData(j.Output, func() *formats.Data { return filled })
	addData(j.Uncertainty, func() *formats.Data { return halfWidths.As(formats.Uncertainty) })
	addData(j.Outliers, func() *formats.Data { return j.marked(result.Outliers, result.Filled).As(formats.Outliers) })
	outputs = append(outputs, ofModel...)

	var written []string
	for _, o := range outputs {
		if err = o.write(); err != nil {
			break
		}
		written = append(written, o.path)
	}
	if len(written) > 0 {
		fmt.Fprintln(report, "wrote", strings.Join(written, ", "))
	}
	if err == nil && j.printsEntries() {
		return printEntries(j.out, filled)
	}
	return err
}

// modelOutputs returns those of --model and --picture.
func (j *Job) modelOutputs(result *complete.Result) (outputs []output, err error) {
	if j.Model != "" {
		model, err := factored(result.Run.Model)
		if err != nil {
			return nil, fmt.Errorf("the model cannot be put in Tucker form, and nothing was written: %w", err)
		}
		outputs = append(outputs, output{j.Model, func() error { return formats.WriteModel(j.Model, model) }})
	}
	if j.Picture != "" {
		picture, err := j.draw(result)
		if err != nil {
			return nil, fmt.Errorf("nothing was written: %w", err)
		}
		outputs = append(outputs, output{j.Picture, func() error { return picture.Write(j.Picture) }})
	}
	return outputs, nil
}

// values returns what goes to -o or standard output, and to --uncertainty. Either is nil if nobody wants it.
func (j *Job) values(result *complete.Result) (filled, halfWidths *formats.Data, err error) {
	switch {
	case j.wanted != nil && result == nil:
		values := make([]float64, j.wanted.Len())
		position.Lookup(values, j.wanted, j.samples.Index, j.samples.Values)
		return j.listed(j.Output, values), nil, nil
	case result == nil:
		return j.data, nil, nil
	case j.wanted != nil:
		values, widths, err := result.At(j.wanted)
		if err != nil {
			return nil, nil, err
		}
		if j.Uncertainty != "" {
			halfWidths = j.listed(j.Uncertainty, widths)
		}
		return j.listed(j.Output, values), halfWidths, nil
	case j.Output == "" && j.Uncertainty == "":
		return nil, nil, nil
	}
	if err := result.FormInPlace(); err != nil {
		return nil, nil, err
	}
	if j.Uncertainty != "" {
		halfWidths = j.whole(j.Uncertainty, result.Uncertainty)
	}
	return j.whole(j.Output, result.Filled), halfWidths, nil
}

// factored returns a model as it is if it belongs to a family, and otherwise its HOSVD, less what is below rounding level.
func factored(model tensor.Model) (tensor.Factored, error) {
	const roundingLevel = 1e-13
	if f, ok := model.(tensor.Factored); ok {
		return f, f.Check()
	}
	longest := float64(slices.Max(model.Dims()))
	if 32*(tensor.Entries(model.Dims())+longest*longest) > float64(machine.Memory()) {
		return nil, errors.New("it is too large to form; use --at, or name a solver and a rank")
	}
	return tensor.TruncatedHOSVD(tensor.Full(model), func(_ int, values []float64) int {
		rank := 1
		for rank < len(values) && values[rank] > roundingLevel*values[0] {
			rank++
		}
		return rank
	})
}
