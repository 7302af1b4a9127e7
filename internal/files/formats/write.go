package formats

import (
	"cmp"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/lacuna-tc/lacuna/internal/files/atomicfile"
	"github.com/lacuna-tc/lacuna/internal/files/formats/entries"
	"github.com/lacuna-tc/lacuna/internal/files/formats/envi"
	"github.com/lacuna-tc/lacuna/internal/files/formats/images"
	"github.com/lacuna-tc/lacuna/internal/files/formats/matlab"
	"github.com/lacuna-tc/lacuna/internal/files/formats/nifti"
	"github.com/lacuna-tc/lacuna/internal/files/formats/npy"
	"github.com/lacuna-tc/lacuna/internal/files/formats/raw"
	"github.com/lacuna-tc/lacuna/internal/text/label"
	"github.com/lacuna-tc/lacuna/tensor"
)

// Write saves d in the format that the extension of path names. The output is whole or absent, and
// never replaces one of d.Files. Entries are made an array if the format needs one, with NaN where none is listed.
func Write(path string, d *Data) error {
	out, err := plan(path, d)
	if err != nil {
		return err
	}
	if err := d.check(); err != nil {
		return fmt.Errorf("%s cannot be written: %w", path, err)
	}
	for _, file := range out.files {
		if err := checkTarget(file, d.Files); err != nil {
			return err
		}
	}
	fills, err := out.fills(d)
	if err != nil {
		return err
	}
	var pending []atomicfile.Pending
	for i, fill := range fills {
		if out.zipped {
			fill = zipping(fill)
		}
		p, err := atomicfile.Prepare(out.files[i], fill)
		if err != nil {
			return err
		}
		defer p.Discard()
		pending = append(pending, p)
	}
	for i, p := range pending {
		if err := p.Commit(); err != nil {
			if i > 0 {
				_ = os.Remove(out.files[0]) // numbers without their header are of no use
			}
			return err
		}
	}
	return nil
}

// CheckWrite reports, before the work is done, why Write would refuse data of the shape and origin of d: the extension
// is not known, the format or the memory cannot hold the shape, or CheckPath objects to one of the files. The inputs
// are further files to protect, beside d.Files.
func CheckWrite(path string, d *Data, inputs ...string) error {
	out, err := plan(path, d)
	if err != nil {
		return err
	}
	for _, file := range out.files {
		if err := CheckPath(file, slices.Concat(inputs, d.Files)...); err != nil {
			return err
		}
	}
	// Damage in the rest of the input shows only when that is copied.
	switch {
	case out.format == netCDFFormat && d.gridded != nil && d.Dense != nil:
		file, _ := d.asNetCDF(d.Dense)
		err = file.Write(io.Discard)
	case out.format == workbookFormat && d.editsWorkbook():
		err = d.writeWorkbook(io.Discard, out.extension)
	}
	if err != nil {
		return fmt.Errorf("%s cannot be written: %w; a .npy output does not need the rest of the input", path, err)
	}
	return nil
}

// IsList says whether Write makes path a list of entries, which can hold a tensor too large to form, or else an array.
func IsList(path string) bool {
	format := byExtension[split(path).extension]
	return format == tnsFormat || isTable(format)
}

func isTable(format string) bool { return format == csvFormat || format == workbookFormat }

// check reports contents that do not fit their own shape.
func (d *Data) check() error {
	if d.Dense != nil && tensor.Entries(d.Dense.Shape) != float64(len(d.Dense.Data)) {
		return fmt.Errorf("the array has shape %s, but %d entries", label.Shape(d.Dense.Shape), len(d.Dense.Data))
	}
	if d.Dense == nil && len(d.Entries.Index) != len(d.Shape()) {
		return errors.New("the entries need one index for each mode")
	}
	if d.precision() == raw.Float32 && slices.ContainsFunc(d.Values(), raw.OverflowsFloat32) {
		return errors.New("a value is too large for single precision: give --precision double")
	}
	if d.Labels != nil && len(d.Labels) != len(d.Shape()) {
		return errors.New("the labels need one list for each mode")
	}
	for mode, n := range d.Shape() {
		if labels := d.LabelsOf(mode); labels != nil && len(labels) != n {
			return fmt.Errorf("mode %d has size %d, but %d labels", mode+1, n, len(labels))
		}
		if d.Dense == nil && (len(d.Entries.Index[mode]) != d.Entries.Len() || slices.ContainsFunc(d.Entries.Index[mode], func(i int32) bool { return i < 0 || int(i) >= n })) {
			return fmt.Errorf("mode %d needs an index from 0 to %d for each value", mode+1, n-1)
		}
	}
	return nil
}

// precision returns the type of the floats that the user asked for, or the zero value.
func (d *Data) precision() raw.Type {
	return map[string]raw.Type{"single": raw.Float32, "double": raw.Float64}[d.Precision]
}

// tiffHeader returns the input's, or one that suits d.
func (d *Data) tiffHeader() *images.Header {
	switch {
	case d.tiff != nil:
		return d.tiff
	case d.bits > 0 && d.role == 0:
		return images.PictureHeader(d.Shape(), d.bits)
	}
	return images.NewHeader(d.Shape())
}

// output is what a path asks for.
type output struct {
	name
	format string
	files  []string // of a pair, the numbers and then the header
}

func plan(path string, d *Data) (output, error) {
	out := output{name: split(path), files: []string{path}}
	out.format = byExtension[out.extension]
	if out.extension == ".hdr" || slices.Contains(bareExtensions, out.extension) {
		out.pair(path, d)
	}
	if err := out.holds(d); err != nil {
		return out, fmt.Errorf("%s cannot be written: %w", path, err)
	}
	return out, nil
}

// pair settles whose .hdr and .img are meant: NIfTI's for a scan, and otherwise ENVI's.
func (o *output) pair(path string, d *Data) {
	o.format, o.files = enviFormat, []string{path, o.stem + ".hdr"}
	if o.extension == ".hdr" {
		o.files = []string{o.stem + ".img", path}
		if slices.Contains(bareExtensions, split(o.stem).extension) { // cube.raw.hdr
			o.files[0] = o.stem
		}
	}
	if (d.Format == niftiFormat || d.Format == dicomFormat) && split(o.files[0]).extension == ".img" {
		o.format = niftiFormat
	}
	for i, file := range o.files {
		if o.zipped && file != path {
			o.files[i] += ".gz"
		}
	}
}

var errNotZipped = errors.New("only NIfTI, .tns and CSV files are gzipped")

func (o *output) holds(d *Data) error {
	if (d.Dense == nil) == (d.Entries == nil) {
		return errors.New("the data must have either Dense or Entries")
	}
	shape := d.Shape()
	var err error
	switch o.format {
	case tnsFormat, csvFormat, workbookFormat:
		if len(shape) < 2 {
			return fmt.Errorf("a list of entries needs 2 modes or more, and this has %d: write .npy instead", len(shape))
		}
		if o.format == workbookFormat && o.zipped {
			return errNotZipped
		} else if o.format == workbookFormat {
			return d.checkWorkbook(o.extension)
		}
		return raw.CheckShape(shape)
	case npyFormat, npzFormat, netCDFFormat:
	case hdf5Format:
		return errors.New("HDF5 is only read: write .nc, which keeps the other arrays and the attributes, or .npy")
	case matlabFormat:
		err = matlab.Check(shape, cmp.Or(d.precision(), raw.Float64))
	case niftiFormat:
		err = nifti.Check(shape)
	case enviFormat:
		err = envi.Check(shape)
	case tiffFormat:
		err = images.CheckTIFF(shape)
	case pngFormat:
		if d.bits == 0 {
			return errors.New("a PNG is written only from one grey or colour image of up to 16 bits: write .npy instead")
		}
	default:
		return errors.New("its extension must be .npy, .npz, .mat, .nc, .nii, .nii.gz, .hdr, .img, .tns, .tns.gz, .csv, .tsv, .xlsx, .tif or .png")
	}
	if o.zipped && o.format != niftiFormat {
		return errNotZipped
	}
	if d.Dense == nil {
		if err := raw.CheckDense(shape); err != nil {
			return fmt.Errorf("%w; write .tns or .csv instead", err)
		}
	}
	return cmp.Or(raw.CheckShape(shape), err)
}

// fill writes one file.
type fill = func(io.Writer) error

func (o *output) fills(d *Data) ([]fill, error) {
	text := d.text()
	switch o.format {
	case tnsFormat:
		return []fill{func(w io.Writer) error { return entries.WriteTNS(w, text) }}, nil
	case csvFormat:
		text.Dialect.Separator = o.separator(d)
		return []fill{func(w io.Writer) error { return entries.WriteCSV(w, text) }}, nil
	case workbookFormat:
		return []fill{func(w io.Writer) error { return d.writeWorkbook(w, o.extension) }}, nil
	}
	dense, err := d.Array()
	if err != nil {
		return nil, err
	}
	precision := cmp.Or(d.precision(), raw.Float64)
	switch o.format {
	case netCDFFormat:
		file, _ := d.asNetCDF(dense)
		return []fill{file.Write}, nil
	case tiffFormat:
		return []fill{func(w io.Writer) error { return d.tiffHeader().WriteTIFF(w, dense, d.precision()) }}, nil
	case npyFormat:
		return []fill{func(w io.Writer) error { return npy.Write(w, dense, precision) }}, nil
	case npzFormat:
		member := npy.Member{Name: cmp.Or(strings.NewReplacer("/", "_", `\`, "_").Replace(d.Variable), "data"), Dense: dense, Precision: precision}
		return []fill{func(w io.Writer) error { return npy.WriteArchive(w, "", member) }}, nil
	case matlabFormat:
		return []fill{func(w io.Writer) error { return matlab.Write(w, d.Variable, dense, precision) }}, nil
	case pngFormat:
		return []fill{func(w io.Writer) error { return images.WritePNG(w, dense, d.bits) }}, nil
	case enviFormat:
		header, numbers := cmp.Or(d.envi, &envi.Header{}).Writers(dense, strings.TrimPrefix(split(o.files[0]).extension, "."), precision)
		return []fill{numbers, header}, nil
	}
	h, paired := d.nifti, len(o.files) == 2
	if h == nil || !slices.Equal(h.Shape(), dense.Shape) {
		h = nifti.New(dense.Shape)
	}
	header := func(w io.Writer) error { return h.Write(w, paired, precision) }
	voxels := func(w io.Writer) error { return h.WriteVoxels(w, dense, precision) }
	if paired {
		return []fill{voxels, header}, nil
	}
	return []fill{func(w io.Writer) error {
		if err := header(w); err != nil {
			return err
		}
		return voxels(w)
	}}, nil
}

// separator is that of the input, unless the output's extension asks for another.
func (o *output) separator(d *Data) rune {
	kept := d.dialect.Separator
	switch {
	case o.extension == ".tsv":
		return '\t'
	case kept == 0, o.extension == ".csv" && !d.namedCSV && (kept == '\t' || kept == ' '):
		return ','
	}
	return kept
}

func zipping(plain fill) fill {
	return func(w io.Writer) error {
		zipped, _ := gzip.NewWriterLevel(w, gzip.BestSpeed) // the level is valid
		if err := plain(zipped); err != nil {
			return err
		}
		return zipped.Close()
	}
}
