package input

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/lacuna-tc/lacuna/internal/files/formats"
	"github.com/lacuna-tc/lacuna/internal/numeric/position"
	"github.com/lacuna-tc/lacuna/internal/text/label"
	"github.com/lacuna-tc/lacuna/tensor"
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
		if len(array.Data) == len(d.Dense.Data) {
			return array.Data, nil
		}
		marks, bands := make([]float64, len(d.Dense.Data)), len(d.Dense.Data)/len(array.Data)
		for s := range marks {
			marks[s] = array.Data[s/bands]
		}
		return marks, nil
	}
	at, marks := d.Entries.Index, make([]float64, d.Entries.Len())
	order := len(withoutTrailingOnes(mask.Shape()))
	if mask.Dense == nil {
		order = max(order, 1)
		position.Lookup(marks, at[:order], mask.Entries.Index[:order], mask.Entries.Values)
		return marks, nil
	}
	for s := range marks {
		marks[s] = mask.Dense.Data[at[:order].Offset(s, d.Shape()[:order])]
	}
	return marks, nil
}

func readMask(d *formats.Data, o Options) (*formats.Data, error) {
	mask, err := d.ReadBeside(o.Mask, o.MaskVariable, o.Options)
	if err == nil && mask.Dense == nil {
		options := d.OptionsFor(o.Mask, o.Options)
		options.Variable = o.MaskVariable
		// Only with a shape does a list get its empty slices, and a table take whole numbers for positions.
		options.Shape = d.Shape()[:min(len(d.Shape()), max(2, len(mask.Shape())))]
		if !slices.Equal(mask.Shape(), options.Shape) || mask.Labels != nil && countsPositions(d) {
			mask, err = formats.Read(o.Mask, options)
		}
	}
	if err != nil {
		return nil, fmt.Errorf("the mask %w", maskError{err})
	}
	shape := mask.Shape()
	if !covers(shape, d.Shape()) {
		if mask = greyOf(mask); !covers(mask.Shape(), d.Shape()) {
			return nil, fmt.Errorf("the mask %s has shape %s, but the data has %s; it needs that shape, or that of the first two modes or more",
				o.Mask, label.Shape(shape), label.Shape(d.Shape()))
		}
	}
	if tensor.Entries(mask.Shape()) < tensor.Entries(d.Shape()) {
		d.Notes = append(d.Notes, fmt.Sprintf("the mask is %s and the data %s, so it applies alike to every band of the further modes",
			label.Shape(mask.Shape()), label.Shape(d.Shape())))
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
	return mask, nil
}

// covers says whether a mask has the data's shape, or that of two or more of its leading modes.
func covers(mask, data []int) bool {
	short := withoutTrailingOnes(mask)
	return slices.Equal(short, withoutTrailingOnes(data)) || 2 <= len(short) && len(short) < len(data) && slices.Equal(short, data[:len(short)])
}

// greyOf returns one channel of a grey picture that was saved in colour, and any other mask as it is.
func greyOf(mask *formats.Data) *formats.Data {
	shape := mask.Shape()
	if !mask.IsImage() || len(shape) != 3 || shape[2] < 3 {
		return mask
	}
	grey := tensor.NewDense(shape[:2]...)
	for i := range grey.Data {
		pixel := mask.Dense.Data[i*shape[2]:][:shape[2]]
		if grey.Data[i] = pixel[0]; pixel[1] != pixel[0] || pixel[2] != pixel[0] || !slices.Equal(pixel[3:], mask.Dense.Data[3:shape[2]]) {
			return mask
		}
	}
	return mask.WithDense(grey)
}

// otherWayRound is the advice for a mask that seems to be inverted.
func (o Options) otherWayRound() string {
	if o.InvertMask {
		return "without --invert-mask (invert_mask: in a config), it is true where entries are observed"
	}
	return "--invert-mask (invert_mask: in a config) says that it is true where entries are missing"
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
