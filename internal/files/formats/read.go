package formats

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/lacuna-tc/lacuna/internal/files/formats/dicom"
	"github.com/lacuna-tc/lacuna/internal/files/formats/entries"
	"github.com/lacuna-tc/lacuna/internal/files/formats/envi"
	"github.com/lacuna-tc/lacuna/internal/files/formats/matlab"
	"github.com/lacuna-tc/lacuna/internal/files/formats/nifti"
	"github.com/lacuna-tc/lacuna/internal/files/formats/npy"
	"github.com/lacuna-tc/lacuna/internal/files/formats/raw"
	"github.com/lacuna-tc/lacuna/internal/files/textfile"
	"github.com/lacuna-tc/lacuna/internal/text/label"
)

// Read returns the tensor in a file, or in a folder of slices. Infinities are read like any other value.
func Read(path string, options Options) (*Data, error) {
	if err := options.Validate(); err != nil {
		return nil, err
	}
	in, err := locate(path)
	d := &Data{Files: slices.Clone(in.files), Precision: options.Precision}
	switch {
	case err != nil:
	case in.slices != "":
		err = d.readFolder(in)
	case in.paired:
		err = withPart(in.files[0], path, func(header *io.SectionReader) error {
			return withPart(in.files[1], path, func(numbers *io.SectionReader) error { return d.readPair(header, numbers, in.files[1]) })
		})
	default:
		err = withFile(path, func(file *io.SectionReader) error { return d.readFile(file, path, options) })
	}
	if err == nil {
		err = d.meet(options)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	d.dialect.IndexBase = options.IndexBase         // lists that go with an array follow it too
	if d.Dense != nil || d.Format == matlabFormat { // a list in text has had this before its repeats were merged
		raw.HideMarkers(d.Values(), options.Missing, d.notes())
	}
	return d, nil
}

// withPart is withFile for one of the files of an input, which it names if it cannot be opened.
func withPart(part, input string, read func(*io.SectionReader) error) error {
	opened := false
	err := withFile(part, func(file *io.SectionReader) error {
		opened = true
		return read(file)
	})
	if err != nil && !opened && part != input {
		return fmt.Errorf("%s: %w", filepath.Base(part), err)
	}
	return err
}

// meet reports options that the file could not follow.
func (d *Data) meet(options Options) error {
	if len(options.Shape) > 0 && !slices.Equal(options.Shape, d.Shape()) {
		return fmt.Errorf("the array has shape %s, not the declared %s", label.Shape(d.Shape()), label.Shape(options.Shape))
	}
	table := d.dialect.Separator != 0
	if options.Variable != "" && d.Variable == "" && !table {
		d.notes().Add("the variable %q is not looked for, since a %s file holds one array", options.Variable, d.Format)
	}
	if len(options.Columns) > 0 && !table {
		return fmt.Errorf("columns can be chosen only in a CSV or a workbook, and this is a %s file", d.Format)
	}
	if options.Layout != "" && !table {
		return fmt.Errorf("a layout can be chosen only for a CSV or a workbook, and this is a %s file", d.Format)
	}
	if options.Header != "" && !table {
		return fmt.Errorf("a header can be declared only for a table, and this is a %s file", d.Format)
	}
	return nil
}

func (d *Data) readFile(file *io.SectionReader, path string, options Options) error {
	extension := split(path).extension
	s, err := raw.Open(file)
	if err != nil {
		return err
	}
	head := s.Peek(headSize)
	if d.Format, err = identify(head, extension); err != nil {
		return err
	}
	if d.Format == workbookFormat && !bytes.HasPrefix(head, []byte(zipMagic)) {
		return errors.New("this is not an Excel workbook, though it has the name of one; if it is text, name it .csv")
	}
	switch d.Format {
	case npyFormat:
		if d.Dense, err = npy.Read(s, d.notes()); err != nil {
			return err
		}
		return s.Finish()
	case niftiFormat:
		return d.readNIfTI(s, nil)
	case tnsFormat, csvFormat, "":
		return d.readText(s, head, extension, options)
	}
	if s.Packed() {
		return fmt.Errorf("a gzipped %s file cannot be read: unpack it first", d.Format)
	}
	if d.Format == npzFormat {
		if d.Format, err = identifyArchive(file, extension); err != nil {
			return err
		}
	}
	switch d.Format {
	case workbookFormat:
		return d.readWorkbook(file, options)
	case npzFormat:
		archive, err := npy.Open(file)
		if err != nil {
			return err
		}
		return d.load(archive.Variables, options.Variable)
	case matlabFormat:
		variables, err := matlab.Open(file)
		if err != nil {
			return err
		}
		return d.load(variables, options.Variable)
	case netCDFFormat, hdf5Format:
		return d.readNetCDF(file, head, extension, options.Variable)
	case dicomFormat:
		image, err := dicom.Read(file, d.notes())
		if err != nil {
			return err
		}
		return d.join([]*dicom.Image{image})
	}
	return d.readImage(file, path)
}

func (d *Data) readText(s *raw.Stream, head []byte, extension string, options Options) error {
	start, _, err := textfile.Decode(head[:len(head)&^1])
	if d.Format == "" && err != nil {
		if slices.Contains(bareExtensions, extension) {
			return errors.New("the file has no .hdr beside it to say what its numbers are")
		}
		return errors.New("the format is not known: it is not NumPy, MATLAB, netCDF, HDF5, NIfTI, ENVI, DICOM, PNG, TIFF, Excel or text")
	}
	var file *entries.File
	if first, _, _ := strings.Cut(strings.TrimSpace(start), "\n"); d.Format == tnsFormat || entries.IsToolbox(strings.TrimSpace(first)) && extension != ".csv" {
		file, err = entries.ReadTNS(s, options, d.notes())
	} else {
		var text []byte
		if text, err = readAll(s); err == nil {
			file, err = entries.ReadCSV(text, options, d.notes())
		}
	}
	if err != nil {
		return err
	}
	d.adopt(file)
	d.namedCSV = extension == ".csv"
	return nil
}

// adopt takes what a reader of tables or lists found.
func (d *Data) adopt(file *entries.File) {
	d.Format, d.Dense, d.Entries, d.Variable, d.Labels = file.Format, file.Dense, file.Entries, file.Variable, file.Labels
	d.dialect = file.Dialect
}

// readPair reads a header and the file of numbers that is at the path.
func (d *Data) readPair(header, numbers *io.SectionReader, path string) error {
	s, err := raw.Open(header)
	if err != nil {
		return err
	}
	if nifti.Is(s.Peek(4)) {
		return d.readNIfTI(s, numbers)
	}
	if esriStart.Match(s.Peek(headSize)) {
		return errors.New(esriAdvice)
	}
	d.Format = enviFormat
	if d.envi, err = envi.ReadHeader(s); err != nil {
		return err
	}
	aux, err := d.readAux(path)
	if err != nil {
		return err
	}
	if d.Dense, err = d.envi.Read(numbers, aux, d.notes()); err != nil {
		return err
	}
	d.axes = d.envi.Axes(d.Dense.Shape[2])
	return nil
}

// readNIfTI reads one file, or a pair if voxels is not nil.
func (d *Data) readNIfTI(s *raw.Stream, voxels *io.SectionReader) (err error) {
	d.Format = niftiFormat
	if d.nifti, err = nifti.ReadHeader(s); err != nil {
		return err
	}
	if d.nifti.Paired() {
		if voxels == nil {
			return errors.New("this is the header of a NIfTI pair: name it .hdr, and put its .img beside it")
		}
		if s, err = raw.Open(voxels); err != nil {
			return err
		}
	}
	d.Dense, err = d.nifti.Read(s, d.notes())
	return err
}
