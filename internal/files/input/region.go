package input

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/lacuna-tc/lacuna/internal/files/formats"
	"github.com/lacuna-tc/lacuna/tensor"
)

// ReadRegion returns an array that says where the entries of d exist: it is 0 or NaN where they do not. The caller
// checks its shape. The options are those that d was read with.
func ReadRegion(d *formats.Data, path, variable string, o Options) (*tensor.Dense, error) {
	region, err := d.ReadBeside(path, variable, o.Options)
	if err != nil {
		return nil, fmt.Errorf("the region %w", regionError{err})
	}
	shape, order := d.Shape(), len(region.Shape())
	if region.Dense == nil && region.Labels == nil && order <= len(shape) && !slices.Equal(region.Shape(), shape[:order]) {
		// A list does not show the empty slices at its end.
		options := formats.Options{Variable: variable, Shape: shape[:order]}
		if padded, err := formats.Read(path, options); err == nil {
			region = padded
		}
	}
	if !slices.Equal(region.Shape(), shape) {
		region = greyOf(region)
	}
	if order := len(region.Shape()); region.Labels != nil && d.Labels != nil && order <= len(shape) {
		same := func(labels [][]string) bool { return slices.EqualFunc(region.Labels, labels, slices.Equal) }
		if !same(d.Labels[:order]) && !same(d.Labels[len(shape)-order:]) {
			return nil, fmt.Errorf("the region %s has other labels than the data; it needs the same ones, in the same order", path)
		}
	}
	if s := slices.IndexFunc(region.Values(), func(v float64) bool { return !math.IsNaN(v) && v-math.Trunc(v) != 0 }); s >= 0 {
		return nil, fmt.Errorf("the region %s holds %v at %s, but may hold only true, false and whole numbers", path, region.Values()[s], place(region, s))
	}
	return region.Array()
}

// regionError makes a reader's advice name the region's own flag.
type regionError struct{ error }

func (e regionError) Error() string {
	return strings.NewReplacer("--var (variable: in a config)", "--region-var", "--var", "--region-var").Replace(e.error.Error())
}

func (e regionError) Unwrap() error { return e.error }
