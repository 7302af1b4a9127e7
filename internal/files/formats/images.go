package formats

import (
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"

	"github.com/lacuna-tc/lacuna/internal/files/formats/dicom"
	"github.com/lacuna-tc/lacuna/internal/files/formats/gdal"
	"github.com/lacuna-tc/lacuna/internal/files/formats/images"
	"github.com/lacuna-tc/lacuna/internal/files/formats/nifti"
	"github.com/lacuna-tc/lacuna/internal/files/formats/raw"
	"github.com/lacuna-tc/lacuna/internal/text/label"
	"github.com/lacuna-tc/lacuna/tensor"
)

// GDAL keeps what an image's format cannot hold in files whose names add these to the image's.
const (
	auxSuffix  = ".aux.xml"
	maskSuffix = ".msk"
)

// readImage reads a PNG or a TIFF. The path leads to the files beside it, and is empty if there can be none.
func (d *Data) readImage(file *io.SectionReader, path string) (err error) {
	if d.Format == pngFormat {
		d.Dense, d.bits, err = images.ReadPNG(file, d.notes())
		return err
	}
	aux, err := d.readAux(path)
	if err != nil {
		return err
	}
	if d.Dense, d.tiff, err = images.ReadTIFF(file, aux, d.notes()); err != nil {
		return err
	}
	d.bits = d.tiff.PNGBits()
	if err := d.place(path, aux); err != nil {
		return err
	}
	return d.withSidecar(path, maskSuffix, func(name string, file *io.SectionReader) error {
		mask, _, err := images.ReadTIFF(file, gdal.Metadata{}, &raw.Notes{})
		if err != nil {
			return err
		}
		return d.tiff.Mask(d.Dense, mask, name, d.notes())
	})
}

// place finds where a TIFF lies as GDAL does: by its .aux.xml, else by its own tags, else by a world file.
func (d *Data) place(path string, aux gdal.Metadata) error {
	transform := aux.Transform
	for _, world := range existing([]string{split(path).stem}, ".tfw", ".tifw", ".wld") {
		d.placedBy = append(d.placedBy, filepath.Base(world))
		err := withFile(world, func(file *io.SectionReader) error {
			text, err := readAll(file)
			if transform == nil && d.tiff.Grid() == nil {
				transform = gdal.ParseWorld(string(text))
			}
			return err
		})
		if err != nil {
			return fmt.Errorf("%s, which lies beside it: %w; mend it or move it away", filepath.Base(world), err)
		}
	}
	if transform != nil {
		d.placed = raw.MapGrid(*transform, d.Shape())
	}
	return nil
}

func (d *Data) readAux(path string) (aux gdal.Metadata, err error) {
	err = d.withSidecar(path, auxSuffix, func(name string, file *io.SectionReader) error {
		text, err := readAll(file)
		if err != nil {
			return err
		}
		aux, err = gdal.ParseAux(text)
		if aux.Placed {
			d.placedBy = append(d.placedBy, name)
		}
		return err
	})
	return aux, err
}

// withSidecar reads the file whose name adds a suffix to the path, if there is one.
func (d *Data) withSidecar(path, suffix string, read func(name string, file *io.SectionReader) error) error {
	found := existing([]string{path}, suffix)
	if path == "" || len(found) == 0 {
		return nil
	}
	name := filepath.Base(found[0])
	d.Files = append(d.Files, found[0])
	if err := withFile(found[0], func(file *io.SectionReader) error { return read(name, file) }); err != nil {
		return fmt.Errorf("%s, which lies beside it and may mark holes: %w; mend it or move it away", name, err)
	}
	return nil
}

func (d *Data) join(series []*dicom.Image) error {
	dense, affine, err := dicom.Join(series, d.notes())
	if d.Dense = dense; affine != nil {
		d.nifti = nifti.New(dense.Shape)
		d.nifti.Place(*affine)
	}
	return err
}

func (d *Data) readFolder(in input) (err error) {
	d.Format = in.slices
	if d.Format == dicomFormat {
		err = d.readSeries(&in)
	} else {
		err = d.readSlices(in.files)
	}
	if others := in.others - (len(d.Files) - len(in.files)); others > 0 {
		d.notes().Add("left out %d of the folder's files, which are not %s images", others, d.Format)
	}
	return err
}

// readSeries counts the files without pixels among the others.
func (d *Data) readSeries(in *input) error {
	var series []*dicom.Image
	for _, path := range in.files {
		err := withFile(path, func(file *io.SectionReader) error {
			image, err := dicom.Read(file, d.notes())
			if err != nil {
				return err
			}
			image.Name, series = filepath.Base(path), append(series, image)
			return raw.CheckDense(append(slices.Clone(image.Dense.Shape), len(series)))
		})
		if errors.Is(err, dicom.ErrNoPixels) {
			in.others++
		} else if err != nil {
			return fmt.Errorf("%s: %w", filepath.Base(path), err)
		}
	}
	if series == nil {
		return errors.New("no DICOM file in the folder has pixel data: name the folder that has the slices directly in it")
	}
	return d.join(series)
}

// readSlices lays every image on the grid of the first, and stacks them.
func (d *Data) readSlices(paths []string) (err error) {
	var (
		first   *Data
		parts   []*tensor.Dense
		headers []*images.Header
		names   []string
	)
	for _, path := range paths {
		slice, name := &Data{Format: d.Format}, filepath.Base(path)
		if err := withFile(path, func(file *io.SectionReader) error { return slice.readImage(file, path) }); err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
		if first == nil {
			first = slice
		}
		parts, headers, names = append(parts, slice.Dense), append(headers, slice.tiff), append(names, name)
		if err := slice.follow(first); err != nil {
			return fmt.Errorf("%s is on another grid than %s: %w; resample the files to one grid, as with gdalwarp", name, names[0], err)
		}
		if !slices.Equal(slice.Shape(), first.Shape()) {
			return fmt.Errorf("the slices differ in size: %s is %s, and %s is %s", names[0], label.Shape(first.Shape()), name, label.Shape(slice.Shape()))
		}
		if err := raw.CheckDense(append(slices.Clone(slice.Shape()), len(parts))); err != nil {
			return err
		}
		parts[len(parts)-1] = slice.Dense
		d.Files, d.placedBy = append(d.Files, slice.Files...), append(d.placedBy, slice.placedBy...)
		d.addSliceNotes(name, slice.Notes)
	}
	if d.Format == tiffFormat {
		d.tiff, d.placed = images.Stack(headers, names, d.notes()), first.grid()
	}
	d.Dense, err = raw.Stack(parts)
	return err
}

// addSliceNotes keeps the first few notes on a folder's files, which are mostly alike.
func (d *Data) addSliceNotes(name string, notes []string) {
	const most = 4
	for _, note := range notes {
		if len(d.Notes) < most {
			d.notes().Add("%s: %s", name, note)
		} else {
			d.notes().Add("further files of the folder have notes too; 'lacuna data info' shows those of one file")
		}
	}
}
