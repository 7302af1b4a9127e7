package formats

import (
	"fmt"
	"math"
)

// Role is what an array that goes with the data holds.
type Role int

// The roles. The zero value is the data itself.
const (
	// Uncertainty is the half-width of each value's 90% interval, in the data's units.
	Uncertainty Role = iota + 1
	// Outliers is 1 where an observed value was left out of the fit, and otherwise 0.
	Outliers
)

// As returns d as a companion of the data, which Write gives the input's layout but not what describes the input's
// values, such as their valid range. Set the contents first, as in d.WithDense(widths).As(Uncertainty).
func (d *Data) As(role Role) *Data {
	companion := *d
	companion.role, companion.otherVariables = role, nil
	if d.nifti != nil {
		companion.nifti = d.nifti.Companion()
	}
	if d.envi != nil {
		companion.envi = d.envi.Companion(role == Uncertainty)
	}
	if d.tiff != nil {
		companion.tiff = d.tiff.Companion(role == Uncertainty)
	}
	return &companion
}

// ReadBeside reads an array that goes with d, such as a mask or a region, from another file or from another variable
// of d's own. The options are those that d was read with. Where both files say where their cells lie, the array is
// turned to match d, or refused; what a netCDF or TIFF file marks as "no data" is 0. Its files join d.Files, so that no
// output replaces them. The caller checks its shape.
func (d *Data) ReadBeside(path, variable string, own Options) (*Data, error) {
	options := d.OptionsFor(path, own)
	options.Variable = variable
	other, err := Read(path, options)
	if err != nil {
		return nil, err
	}
	if other.gridded != nil || other.tiff != nil { // such masks often have their "no" as the value for no data
		for i, v := range other.Dense.Data {
			if math.IsNaN(v) {
				other.Dense.Data[i] = 0
			}
		}
	}
	if err := other.follow(d); err != nil {
		return nil, fmt.Errorf("%s is on another grid than the data: %w; resample it to the data's grid, or save it as .npy to have it applied as stored", path, err)
	}
	d.Files = append(d.Files, other.Files...)
	return other, nil
}
