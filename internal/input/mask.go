package input

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/lacuna-tc/lacuna/internal/formats"
	"github.com/lacuna-tc/lacuna/internal/label"
	"github.com/lacuna-tc/lacuna/internal/position"
)

func applyMask(d *formats.Data, o Options) error {
	mask, err := readMask(d, o)
	if err != nil {
		return err
	}
	marks, err := marksOf(d, mask)
	if err != nil {
		return err
	}
	values, absent := d.Values(), 0
	for s := range values {
		// An entry that a list leaves out is false, though it may be NaN here.
		if marked := math.Abs(marks[s]) > 0; marked == o.InvertMask {
			values[s] = math.NaN()
		} else if math.IsNaN(values[s]) {
			absent++
		}
	}
	if absent > 0 {
		d.Notes = append(d.Notes, fmt.Sprintf("%d entries that the mask calls observed have no value, and count as missing", absent))
	}
	return nil
}

// marksOf returns the mask's entry for each of d's values. It forms no array that is larger than d.
func marksOf(d, mask *formats.Data) ([]float64, error) {
	if d.Dense != nil {
		array, err := mask.Array()
		if err != nil {
			return nil, err
		}
		return array.Data, nil
	}
	at, marks := d.Entries.Index, make([]float64, d.Entries.Len())
	if mask.Dense == nil {
		// The modes that only one of them has are of size 1.
		order := min(len(at), len(mask.Entries.Index))
		position.Lookup(marks, at[:order], mask.Entries.Index[:order], mask.Entries.Values)
		return marks, nil
	}
	for s := range marks {
		marks[s] = mask.Dense.Data[at.Offset(s, d.Shape())]
	}
	return marks, nil
}

func readMask(d *formats.Data, o Options) (*formats.Data, error) {
	mask, err := formats.Read(o.Mask, formats.Options{Variable: o.MaskVariable})
	if err == nil && mask.Dense == nil && (!slices.Equal(mask.Shape(), d.Shape()) || mask.Labels != nil && countsPositions(d)) {
		// Only with a shape does a list get its empty slices, and a table take whole numbers for positions.
		mask, err = formats.Read(o.Mask, formats.Options{Variable: o.MaskVariable, Shape: d.Shape()})
	}
	if err != nil {
		return nil, fmt.Errorf("the mask %w", maskError{err})
	}
	if !slices.Equal(withoutTrailingOnes(mask.Shape()), withoutTrailingOnes(d.Shape())) {
		return nil, fmt.Errorf("the mask %s has shape %s, but the data has %s", o.Mask, label.Shape(mask.Shape()), label.Shape(d.Shape()))
	}
	for mode, labels := range mask.Labels {
		if !slices.Equal(labels, d.LabelsOf(mode)) {
			return nil, fmt.Errorf("the mask %s has other labels than the data in mode %d", o.Mask, mode+1)
		}
	}
	if s := slices.IndexFunc(mask.Values(), func(v float64) bool { return v-math.Trunc(v) != 0 }); s >= 0 {
		return nil, fmt.Errorf("the mask %s holds %v at %s, but may hold only true, false and whole numbers", o.Mask, mask.Values()[s], place(mask, s))
	}
	for _, note := range mask.Notes {
		d.Notes = append(d.Notes, "the mask: "+note)
	}
	if mask.Dense == nil && d.CountsFromZero() && !mask.CountsFromZero() {
		d.Notes = append(d.Notes, "warning: the mask has no index 0, so it is read as counting from 1, unlike the data")
	}
	d.Files = append(d.Files, mask.Files...)
	return mask, nil
}

// countsPositions says whether some mode of d has no labels.
func countsPositions(d *formats.Data) bool {
	return d.Labels == nil || slices.ContainsFunc(d.Labels, func(labels []string) bool { return labels == nil })
}

// maskError makes a reader's advice name the mask's own flag and key.
type maskError struct{ error }

func (e maskError) Error() string {
	return strings.Replace(e.error.Error(), "--var (variable:", "--mask-var (mask_variable:", 1)
}

func (e maskError) Unwrap() error { return e.error }

func withoutTrailingOnes(shape []int) []int {
	for len(shape) > 0 && shape[len(shape)-1] == 1 {
		shape = shape[:len(shape)-1]
	}
	return shape
}
