package formats

import (
	"fmt"
	"path/filepath"

	"github.com/lacuna-tc/lacuna/internal/files/formats/images"
	"github.com/lacuna-tc/lacuna/internal/files/formats/raw"
)

// Losses are notes on what Write leaves out of path, or changes on the way.
func Losses(path string, d *Data) (notes []string) {
	out, _ := plan(path, d) // a fault is Write's to report
	for _, change := range d.changes(out.format) {
		notes = append(notes, path+": "+change)
	}
	if others := d.otherVariables; len(others) > 0 && !d.keepsWholeFile(out.format) {
		notes = append(notes, fmt.Sprintf("%s holds only %.40q, and leaves out the input's %s", path, d.Variable, raw.Abridged(others)))
	}
	if others := d.dialect.OtherColumns(); len(others) > 0 && !isTable(out.format) {
		notes = append(notes, fmt.Sprintf("%s leaves out the input's %s; a CSV output keeps every column", path, raw.Abridged(others)))
	}
	if extras, keeper := d.extras(); len(extras) > 0 && out.format != keeper {
		notes = append(notes, fmt.Sprintf("%s leaves out the input's %s; an output as %s would not", path, raw.Abridged(extras), keeper))
	}
	if len(d.placedBy) > 0 {
		notes = append(notes, fmt.Sprintf("%s lacks the georeferencing in %s; copy that file, and name the copy after the output", path, raw.Abridged(d.placedBy)))
	}
	for _, stale := range existing(out.files[:1], auxSuffix, maskSuffix) {
		notes = append(notes, fmt.Sprintf("warning: %s was there before, and readers will apply it to the new file; remove it", filepath.Base(stale)))
	}
	return notes
}

// keepsWholeFile says whether an output in a format is the input with other values.
func (d *Data) keepsWholeFile(format string) bool {
	return format == netCDFFormat && d.gridded != nil || format == workbookFormat && d.editsWorkbook()
}

// changes says what a format does to the values.
func (d *Data) changes(format string) []string {
	switch {
	case format == pngFormat && d.bits > 0:
		return []string{images.DescribePNG(d.Values(), d.bits)}
	case format == tiffFormat && images.CheckTIFF(d.Shape()) == nil:
		return d.tiffHeader().Changes(d.Values(), d.precision())
	case format == workbookFormat && d.role == 0 && d.dialect.KeepsRows():
		return []string{"values that are not the input's are in italics on yellow"}
	case format == workbookFormat && d.role == 0:
		return []string{"filled values are marked only if the input is a workbook or a wide table"}
	case format == netCDFFormat && d.gridded != nil:
		if dense, err := d.Array(); err == nil {
			_, notes := d.asNetCDF(dense)
			return notes
		}
	}
	return nil
}

// extras names what the input has beside its values, and the format that keeps it.
func (d *Data) extras() (names []string, keeper string) {
	switch {
	case d.tiff != nil:
		return d.tiff.Extras(), tiffFormat
	case d.envi != nil:
		return d.envi.Extras(), enviFormat
	case d.Format == netCDFFormat && d.gridded != nil && d.role == 0:
		return []string{"dimensions and attributes"}, netCDFFormat
	case d.nifti != nil && d.grid() != nil:
		return []string{"geometry"}, niftiFormat
	}
	return nil, ""
}
