// Package formats reads and writes the files in which people keep tensors: NumPy, MATLAB, netCDF, HDF5, NIfTI, ENVI,
// DICOM, PNG, TIFF, FROSTT, CSV and Excel. An array has the same shape and entries here as in the tool that wrote it, and
// NaN marks a missing entry. docs/data.md gives each format's conventions and limits.
package formats

import (
	"slices"

	internal "github.com/lacuna-tc/lacuna/internal/files/formats"
	"github.com/lacuna-tc/lacuna/tensor"
)

// Options settle what a file leaves open. The zero value suits most files.
type Options struct {
	// Variable names the array of a file that holds several, by default the only one of order 3 or more; the value column
	// of a table, by default the one called value, or the last; or the sheet or range of a workbook, as in Levels!B3:H40.
	Variable string
	// Shape is that of a list of entries, by default what its indices span. An array must already have it.
	Shape []int
	// Merge is what to keep of an index listed twice: mean, sum, min, max, first or last. By default, values that
	// differ are refused.
	Merge string
	// Columns are the index columns of a CSV, by name or by number from 1. By default they are those before the value.
	Columns []string
	// Decimal is the decimal mark of a CSV, point or comma, if its numbers do not show it.
	Decimal string
	// Layout is that of a CSV: long, with a row for each entry, or wide, with several columns of values. By default it
	// is long, unless the file cannot be a list of entries.
	Layout string
	// Header says whether the first row of a table is its header: yes or no. By default its cells show it.
	Header string
	// IndexBase is what the positions in a list count from: 0 or 1. By default it is 0 if an index is.
	IndexBase string
}

// Data is the contents of a file. Exactly one of Dense and Entries is set.
//
// Data that was read also remembers a scan's geometry, a cube's wavelengths and a CSV's header and dialect. Replace its
// contents by others of the same shape, and Write keeps those.
type Data struct {
	// Dense has NaN where an entry is missing.
	Dense *tensor.Dense
	// Entries are in the order of the file. One that is listed without a value is NaN.
	Entries *tensor.Sampled

	// Format names the format that was read, such as "NIfTI".
	Format string
	// Variable is the name of the array or of the value column, if it has one.
	Variable string
	// Labels[mode][i] is what the file calls index i. Labels, or those of a mode, are nil if it counts positions.
	Labels [][]string
	// Notes tell the user what was assumed or left out.
	Notes []string
	// Precision is that of the floats that Write stores: single or double. By default it is double, but for a netCDF or
	// TIFF output of such an input, which keeps its own.
	Precision string

	// origin is what was read, without its contents, which had originShape.
	origin      internal.Data
	originShape []int
}

// Read returns the tensor in a file, or in a folder of slices. Infinities are read like any other value.
func Read(path string, options Options) (*Data, error) {
	in, err := internal.Read(path, internal.Options{
		Variable: options.Variable, Shape: options.Shape, Merge: options.Merge, Columns: options.Columns, Decimal: options.Decimal,
		Layout: options.Layout, Header: options.Header, IndexBase: options.IndexBase,
	})
	if err != nil {
		return nil, err
	}
	d := &Data{
		Dense: in.Dense, Entries: in.Entries, Format: in.Format, Variable: in.Variable, Labels: in.Labels, Notes: in.Notes,
		origin: *in, originShape: slices.Clone(in.Shape()),
	}
	d.origin.Dense, d.origin.Entries = nil, nil
	return d, nil
}

// Write saves d in the format that the extension of path names: as floats, or in a picture, rounded and clipped. The output
// is whole or absent, and never replaces a file that d was read from. Entries are made an array if the format needs one,
// with NaN where none is listed.
func Write(path string, d *Data) error {
	out := d.origin
	if !slices.Equal(d.Shape(), d.originShape) {
		out = internal.Data{Files: out.Files}
	}
	out.Dense, out.Entries, out.Format, out.Variable, out.Labels = d.Dense, d.Entries, d.Format, d.Variable, d.Labels
	out.Precision = d.Precision
	if err := (internal.Options{Precision: d.Precision}).Validate(); err != nil {
		return err
	}
	return internal.Write(path, &out)
}

func (d *Data) contents() *internal.Data { return &internal.Data{Dense: d.Dense, Entries: d.Entries} }

// Shape returns the size of each mode. The caller must not change it.
func (d *Data) Shape() []int {
	if d.Dense == nil && d.Entries == nil {
		return nil
	}
	return d.contents().Shape()
}

// Observed returns the entries that have a value. They may share storage with d.
func (d *Data) Observed() *tensor.Sampled { return d.contents().Observed() }

// Array returns Dense, or else the entries in a new array with NaN elsewhere, if that fits in memory.
func (d *Data) Array() (*tensor.Dense, error) { return d.contents().Array() }

// ReadModel returns the model in a .npz file that WriteModel or numpy.savez wrote. Other arrays in it are ignored.
func ReadModel(path string) (*tensor.Tucker, error) { return internal.ReadModel(path) }

// WriteModel saves a .npz file with the arrays core and factor1 … factorD, each factor size × rank.
// The file is whole or absent.
func WriteModel(path string, model *tensor.Tucker) error { return internal.WriteModel(path, model) }

// ReadFactored is ReadModel for a model of any family: Tucker, tensor train or CP.
func ReadFactored(path string) (tensor.Factored, error) { return internal.ReadFactored(path) }

// WriteFactored is WriteModel for a model of any family. A tensor train has the arrays core1 … coreD, each
// rank × size × rank, and a CP model has weights and factor1 … factorD.
func WriteFactored(path string, model tensor.Factored) error { return internal.WriteModel(path, model) }
