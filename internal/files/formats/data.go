// Package formats tells a file's format, and hands it to the reader or writer in a package below. Package
// datasets/formats is the part of it that the library offers.
package formats

import (
	"math"
	"slices"

	"github.com/lacuna-tc/lacuna/internal/files/formats/entries"
	"github.com/lacuna-tc/lacuna/internal/files/formats/envi"
	"github.com/lacuna-tc/lacuna/internal/files/formats/images"
	"github.com/lacuna-tc/lacuna/internal/files/formats/nifti"
	"github.com/lacuna-tc/lacuna/internal/files/formats/raw"
	"github.com/lacuna-tc/lacuna/internal/files/formats/workbook"
	"github.com/lacuna-tc/lacuna/tensor"
)

// Options settle what a file leaves open.
type Options = entries.Options

// Data is the contents of a file. Exactly one of Dense and Entries is set. Beyond its fields it carries what an output
// should keep, such as a scan's geometry and a CSV's header and dialect, so derive an output from its input with
// WithDense or WithEntries.
type Data struct {
	// Dense has NaN where an entry is missing.
	Dense *tensor.Dense
	// Entries are in the order of the file. One that is listed without a value is NaN; Observed leaves those out.
	Entries *tensor.Sampled

	// Format names the format that was read, such as "NIfTI".
	Format string
	// Variable is the name of the array or of the value column, if it has one.
	Variable string
	// Labels[mode][i] is what the file calls index i. Labels, or those of a mode, are nil if it counts positions.
	Labels [][]string
	// Notes tell the user what was assumed or left out.
	Notes []string
	// Files are all the files that were read. Write refuses to replace them.
	Files []string

	// Precision is that of the floats in an output: single, double, or empty for the format's usual one.
	Precision string

	role Role
	// whole says that an output will have every entry, and not only those that are listed now.
	whole bool
	carried
}

// Shape returns the size of each mode. The caller must not change it.
func (d *Data) Shape() []int {
	if d.Dense != nil {
		return d.Dense.Shape
	}
	return d.Entries.Shape
}

// Values returns what d stores, not a copy.
func (d *Data) Values() []float64 {
	if d.Dense != nil {
		return d.Dense.Data
	}
	return d.Entries.Values
}

// LabelsOf returns the labels of a mode, or nil if it counts positions.
func (d *Data) LabelsOf(mode int) []string {
	if d.Labels == nil {
		return nil
	}
	return d.Labels[mode]
}

// IsImage says whether the file was one grey or colour image.
func (d *Data) IsImage() bool { return d.bits > 0 }

// CountsFromZero says whether the file was a list with an index 0.
func (d *Data) CountsFromZero() bool { return d.dialect.FromZero }

// OptionsFor returns the options with which a file that goes with d, such as its mask, is laid out like it.
func (d *Data) OptionsFor(path string, own Options) Options {
	if d.dialect.IsWide() && isTable(byExtension[split(path).extension]) {
		return Options{Layout: entries.Wide, Columns: own.Columns, Header: own.Header, Unlabelled: d.LabelsOf(0) == nil}
	}
	return Options{IndexBase: own.IndexBase}
}

// Observed returns the entries that have a value. They may share storage with d.
func (d *Data) Observed() *tensor.Sampled {
	if d.Dense != nil {
		return d.Dense.Observed()
	}
	if !slices.ContainsFunc(d.Entries.Values, math.IsNaN) {
		return d.Entries
	}
	return d.Entries.Select(func(s int) bool { return !math.IsNaN(d.Entries.Values[s]) })
}

// Array returns Dense, or else the entries in a new array with NaN elsewhere, if that fits in memory.
func (d *Data) Array() (*tensor.Dense, error) {
	if d.Dense != nil {
		return d.Dense, nil
	}
	if err := raw.CheckDense(d.Shape()); err != nil {
		return nil, err
	}
	dense := tensor.NewDense(d.Shape()...)
	for i := range dense.Data {
		dense.Data[i] = math.NaN()
	}
	for s, v := range d.Entries.Values {
		dense.Data[d.Entries.Index.Offset(s, dense.Shape)] = v
	}
	return dense, nil
}

// WithDense returns d with other contents. Labels and geometry are kept if the shape is the same.
func (d *Data) WithDense(dense *tensor.Dense) *Data { return d.with(dense, nil) }

// WithEntries returns d with other contents. Labels and geometry are kept if the shape is the same.
func (d *Data) WithEntries(listed *tensor.Sampled) *Data { return d.with(nil, listed) }

// Whole returns d for CheckWrite, if the output is to have the entries that a list leaves out too.
func (d *Data) Whole() *Data {
	whole := *d
	whole.whole = true
	return &whole
}

// Excerpt is WithEntries for some of the entries, which a CSV then lists without the rest of the input's table.
func (d *Data) Excerpt(listed *tensor.Sampled) *Data {
	part := d.WithEntries(listed)
	part.dialect, part.otherVariables = part.dialect.AsList(), nil
	return part
}

func (d *Data) with(dense *tensor.Dense, listed *tensor.Sampled) *Data {
	other := *d
	other.Dense, other.Entries = dense, listed
	if !slices.Equal(other.Shape(), d.Shape()) {
		other.Labels, other.carried = nil, carried{}
	}
	return &other
}

// carried is what a reader leaves for the writers.
type carried struct {
	nifti    *nifti.Header
	envi     *envi.Header
	tiff     *images.Header
	gridded  *gridded
	workbook *workbook.Table
	dialect  entries.Dialect
	// placedBy are the files beside an image that place it on a map.
	placedBy []string
	// placed is the grid of an image, if that is not in its own header.
	placed *raw.Grid
	// axes are those of a binary format, with one for each mode or none. A table has its own in its labels.
	axes []Axis
	// namedCSV says that the dialect is that of a file named .csv, and so suits another.
	namedCSV bool
	// bits is the depth of an input that was one image which a PNG can hold, and otherwise 0.
	bits int
	// otherVariables are the quoted names of what a file holds beside the array that was read.
	otherVariables []string
}

func (d *Data) notes() *raw.Notes { return (*raw.Notes)(&d.Notes) }

// text returns d as the text formats see it.
func (d *Data) text() *entries.File {
	return &entries.File{Dense: d.Dense, Entries: d.Entries, Labels: d.Labels, Dialect: d.dialect}
}
