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
// checks its shape, and shows the notes that this adds to d. The options are those that d was read with.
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
	for _, note := range region.Notes {
		d.Notes = append(d.Notes, "the region: "+note)
	}
	array, err := region.Array()
	if err != nil {
		return nil, err
	}
	return withoutRepeats(array, shape), nil
}

// withoutRepeats returns one slice of a region that has the data's shape and repeats along its leading modes, as one does
// that was matched by its dimensions. It keeps those modes if the rest could be taken for the data's leading modes.
func withoutRepeats(region *tensor.Dense, data []int) *tensor.Dense {
	if !slices.Equal(region.Shape, data) {
		return region
	}
	squeezed := func(shape []int) []int {
		return slices.DeleteFunc(slices.Clone(shape), func(n int) bool { return n == 1 })
	}
	for first := len(data) - 1; first > 0; first-- {
		shape := data[first:]
		size := int(tensor.Entries(shape))
		couldLead := slices.Equal(squeezed(shape), squeezed(data)[:len(squeezed(shape))])
		if !couldLead && slices.Equal(region.Data[size:], region.Data[:len(region.Data)-size]) {
			return &tensor.Dense{Shape: slices.Clone(shape), Data: slices.Clone(region.Data[:size])}
		}
	}
	return region
}

// regionError makes a reader's advice name the region's own flag.
type regionError struct{ error }

func (e regionError) Error() string {
	return strings.NewReplacer("--var (variable: in a config)", "--region-var", "--var", "--region-var").Replace(e.error.Error())
}

func (e regionError) Unwrap() error { return e.error }
