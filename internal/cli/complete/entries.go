package complete

import (
	"bufio"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/lacuna-tc/lacuna/internal/files/formats"
	"github.com/lacuna-tc/lacuna/internal/host/machine"
	"github.com/lacuna-tc/lacuna/internal/numeric/position"
	"github.com/lacuna-tc/lacuna/internal/text/label"
	"github.com/lacuna-tc/lacuna/tensor"
)

// chooseEntries settles which entries are to be written, if not all.
func (j *Job) chooseEntries() error {
	if j.At != "" {
		at, notes, err := formats.ReadIndices(j.At, j.data)
		j.wanted = at
		j.note(notes...)
		return err
	}
	shape := j.data.Shape()
	paths := slices.DeleteFunc([]string{j.Output, j.Uncertainty}, func(path string) bool { return path == "" })
	if len(paths) == 0 || j.data.Dense != nil || 2*tensor.Entries(shape)*float64(8+4*len(shape)) <= float64(machine.Memory()) {
		return nil
	}
	for _, path := range paths {
		if !formats.IsList(path) || j.summary.Finite == j.data.Entries.Len() {
			return fmt.Errorf("%s is %s, and its %.3g entries are too many to write to %s; use --model MODEL.npz, or --at INDICES for some of them",
				j.Input, label.Shape(shape), tensor.Entries(shape), path)
		}
	}
	j.wanted = j.data.Entries.Index
	j.note("the whole tensor is too large to write, so the output has the input's rows, with their blanks filled")
	return nil
}

// listed holds values at the wanted positions, for the file at path: beside them in a list, and alone in an array.
func (j *Job) listed(path string, values []float64) *formats.Data {
	entries := &tensor.Sampled{Shape: j.data.Shape(), Index: j.wanted, Values: values}
	switch {
	case j.At == "":
		return j.data.WithEntries(entries)
	case path == "" || formats.IsList(path):
		return j.data.Excerpt(entries)
	}
	return j.data.WithDense(&tensor.Dense{Shape: []int{len(values)}, Data: values})
}

// whole holds all of a tensor, for the file at path. A list keeps the input's rows in their places, and the entries
// that it lacks follow, if they exist.
func (j *Job) whole(path string, full *tensor.Dense) *formats.Data {
	if j.data.Dense != nil || !formats.IsList(path) {
		return j.data.WithDense(full)
	}
	rows, rest := j.data.Entries, tensor.Full(full)
	values := make([]float64, rows.Len())
	for s := range values {
		entry := &rest.Data[rows.Index.Offset(s, rest.Shape)]
		values[s], *entry = *entry, math.NaN()
	}
	all := rest.Observed()
	for mode, column := range all.Index {
		all.Index[mode] = slices.Concat(rows.Index[mode], column)
	}
	all.Values = slices.Concat(values, all.Values)
	return j.data.WithEntries(all)
}

// marked is 1 at the outliers, which may be nil, and otherwise 0: in the input's rows if both files are lists, and else
// in an array. That takes the storage of one that has been written, if there is any.
func (j *Job) marked(outliers *tensor.Sampled, written *tensor.Dense) *formats.Data {
	shape := j.data.Shape()
	if outliers == nil {
		outliers = &tensor.Sampled{Index: tensor.NewIndices(len(shape), 0)}
	}
	if j.data.Dense == nil && formats.IsList(j.Outliers) {
		marks := &tensor.Sampled{Shape: shape, Index: j.data.Entries.Index, Values: make([]float64, j.data.Entries.Len())}
		position.Lookup(marks.Values, marks.Index, outliers.Index, slices.Repeat([]float64{1}, outliers.Len()))
		return j.data.WithEntries(marks)
	}
	marks := written
	if marks == nil {
		marks = tensor.NewDense(shape...)
	}
	clear(marks.Data)
	for s := range outliers.Len() {
		marks.Data[outliers.Index.Offset(s, shape)] = 1
	}
	return j.data.WithDense(marks)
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
