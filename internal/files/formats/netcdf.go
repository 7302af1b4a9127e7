package formats

import (
	"cmp"
	"fmt"
	"io"
	"math"

	"github.com/lacuna-tc/lacuna/internal/files/formats/hdf5"
	"github.com/lacuna-tc/lacuna/internal/files/formats/netcdf"
	"github.com/lacuna-tc/lacuna/tensor"
)

// gridded is a variable of a netCDF or HDF5 file, with the rest of that file.
type gridded struct {
	file     *netcdf.File
	variable *netcdf.Variable
	// holes is how many of its entries were missing in the file.
	holes int
}

func (d *Data) readNetCDF(contents *io.SectionReader, head []byte, extension, name string) (err error) {
	var file *netcdf.File
	if _, isHDF5 := hdf5.Find(contents); netcdf.IsClassic(head) || !isHDF5 && d.Format == netCDFFormat {
		file, err = netcdf.OpenClassic(contents)
	} else {
		file, err = netcdf.OpenHDF5(contents, byExtension[extension] != netCDFFormat)
	}
	if err != nil {
		return err
	}
	d.Format = netCDFFormat
	if file.Plain {
		d.Format = hdf5Format
	}
	if name != "" {
		name = file.FullName(name)
	}
	if err := d.load(file.Variables(), name); err != nil {
		return err
	}
	d.gridded = &gridded{file, file.Variable(d.Variable), countHoles(d.Dense.Data)}
	d.axes = file.Axes(d.gridded.variable, d.notes())
	return nil
}

func countHoles(values []float64) (holes int) {
	for _, v := range values {
		if math.IsNaN(v) {
			holes++
		}
	}
	return holes
}

// asNetCDF returns the input's file, or a new one, with the values in place, and notes on what else changed.
func (d *Data) asNetCDF(dense *tensor.Dense) (*netcdf.File, []string) {
	var file *netcdf.File
	var variable *netcdf.Variable
	name := cmp.Or(d.Variable, "data")
	event := "lacuna: wrote " + name
	if d.gridded == nil {
		file, variable = netcdf.New(name, dense.Shape, d.Axes())
	} else {
		file, variable = d.gridded.file, d.gridded.variable
		event += fmt.Sprintf(" with %d missing values, of %d before", countHoles(dense.Data), d.gridded.holes)
	}
	switch d.role {
	case Uncertainty:
		file, variable = file.Companion(variable, netcdf.HalfWidths)
		event = "lacuna: wrote the uncertainty of the filled values of " + name
	case Outliers:
		file, variable = file.Companion(variable, netcdf.OutlierFlags)
		event = "lacuna: marked the outliers of " + name
	}
	file, notes := file.WithValues(variable, dense, d.precision(), event)
	file, more := file.Classic()
	return file, append(notes, more...)
}
