// Package input reads a file together with what its owner knows of its holes: a mask, or a value that marks them.
package input

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/lacuna-tc/lacuna/internal/formats"
	"github.com/lacuna-tc/lacuna/internal/label"
	"github.com/lacuna-tc/lacuna/tensor"
)

// Options say how to read a file, and which of its entries are missing besides those that are NaN.
type Options struct {
	formats.Options
	// Missing are values that stand for no reading.
	Missing []float64
	// Mask is a file that is non-zero where an entry is observed, or with InvertMask, where it is missing.
	Mask, MaskVariable string
	InvertMask         bool
}

// Load returns whatever the file holds, with NaN for each missing entry. Its Files include the mask's.
func Load(path string, o Options) (*formats.Data, error) {
	if o.Mask == "" && (o.InvertMask || o.MaskVariable != "") {
		return nil, errors.New("--invert-mask and --mask-var need a --mask")
	}
	d, err := formats.Read(path, o.Options)
	if err != nil {
		return nil, err
	}
	for _, marker := range o.Missing {
		if hide(Values(d), marker) == 0 && !math.IsNaN(marker) {
			d.Notes = append(d.Notes, fmt.Sprintf("warning: no entry has the value %v, which was to mark the missing ones", marker))
		}
	}
	if o.Mask != "" {
		err = applyMask(d, o)
	}
	return d, err
}

// Read is Load for a tensor to learn from: it has two modes or more, some entry is observed, and none is infinite.
func Read(path string, o Options) (*formats.Data, error) {
	d, err := Load(path, o)
	if err != nil {
		return nil, err
	}
	if order := len(d.Shape()); order < 2 {
		return nil, fmt.Errorf("%s: a tensor needs at least 2 modes, and this has %d", path, order)
	}
	summary := Summarize(d)
	switch {
	case summary.Infinite > 0:
		s := slices.IndexFunc(Values(d), func(v float64) bool { return math.IsInf(v, 0) })
		return nil, fmt.Errorf("%s: the entry at %s is infinite; correct it, mask it, or mark such entries with --missing=%v",
			path, Place(d, s), Values(d)[s])
	case summary.Finite == 0:
		return nil, fmt.Errorf("%s: no entry is observed, so there is nothing to learn from", path)
	case o.Mask != "" && summary.Finite > 1 && summary.Min == summary.Max:
		d.Notes = append(d.Notes, fmt.Sprintf("warning: every observed value is %v, so the mask may be the wrong way round; "+
			"--invert-mask (invert_mask: in a config) says that it is true where entries are missing", summary.Min))
	}
	return d, nil
}

// Values returns what d stores, not a copy.
func Values(d *formats.Data) []float64 {
	if d.Dense != nil {
		return d.Dense.Data
	}
	return d.Entries.Values
}

// hide also matches the marker as single precision holds it, since -9999.9 in such a file is not the double -9999.9.
func hide(values []float64, marker float64) (count int) {
	single := float64(float32(marker))
	if single == 0 || math.IsInf(single, 0) || marker == math.Trunc(marker) && math.Abs(marker) < 1<<63 && slices.Contains(values, marker) {
		single = marker
	}
	for s, v := range values {
		if v == marker || v == single {
			values[s] = math.NaN()
			count++
		}
	}
	return count
}

func applyMask(d *formats.Data, o Options) error {
	mask, err := readMask(d, o)
	if err != nil {
		return err
	}
	values, absent := Values(d), 0
	for s := range values {
		offset := s
		if d.Dense == nil {
			offset = d.Entries.Index.Offset(s, d.Shape())
		}
		// An entry that a list leaves out is NaN here, and false.
		if marked := math.Abs(mask.Data[offset]) > 0; marked == o.InvertMask {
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

func readMask(d *formats.Data, o Options) (*tensor.Dense, error) {
	mask, err := formats.Read(o.Mask, formats.Options{Variable: o.MaskVariable})
	if err == nil && mask.Dense == nil && !slices.Equal(mask.Shape(), d.Shape()) {
		mask, err = formats.Read(o.Mask, formats.Options{Variable: o.MaskVariable, Shape: d.Shape()})
	}
	if err != nil {
		return nil, fmt.Errorf("the mask %w", maskError{err})
	}
	if !slices.Equal(withoutTrailingOnes(mask.Shape()), withoutTrailingOnes(d.Shape())) {
		return nil, fmt.Errorf("the mask %s has shape %s, but the data has %s", o.Mask, label.Shape(mask.Shape()), label.Shape(d.Shape()))
	}
	if mask.Labels != nil && !slices.EqualFunc(mask.Labels, d.Labels, slices.Equal) {
		return nil, fmt.Errorf("the mask %s has other labels than the data, or has them in another order", o.Mask)
	}
	if s := slices.IndexFunc(Values(mask), func(v float64) bool { return v-math.Trunc(v) != 0 }); s >= 0 {
		return nil, fmt.Errorf("the mask %s holds %v at %s, but may hold only true, false and whole numbers", o.Mask, Values(mask)[s], Place(mask, s))
	}
	for _, note := range mask.Notes {
		d.Notes = append(d.Notes, "the mask: "+note)
	}
	d.Files = append(d.Files, mask.Files...)
	return mask.Array()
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

// Place describes where the s-th of d's Values lies.
func Place(d *formats.Data, s int) string {
	shape := d.Shape()
	index := make([]int, len(shape))
	if d.Dense == nil {
		index = d.Entries.Index.At(s)
	} else {
		for mode := len(shape) - 1; mode >= 0; mode-- {
			index[mode], s = s%shape[mode], s/shape[mode]
		}
	}
	parts := make([]string, len(index))
	for mode, i := range index {
		parts[mode] = IndexText(d, mode, i)
	}
	counting := ""
	for mode := range index {
		counting = cmp.Or(counting, Counting(d, mode))
	}
	return "[" + strings.Join(parts, ", ") + "]" + counting
}

// Counting is what a message adds after the IndexText of this mode.
func Counting(d *formats.Data, mode int) string {
	if labelled(d, mode) {
		return ""
	}
	return " (counting from 0)"
}

func labelled(d *formats.Data, mode int) bool { return d.Labels != nil && d.Labels[mode] != nil }

// IndexText returns the quoted label of an index if it has one, and otherwise its number from 0.
func IndexText(d *formats.Data, mode, i int) string {
	if labelled(d, mode) {
		return strconv.Quote(d.Labels[mode][i])
	}
	return strconv.Itoa(i)
}

// PrintNotes writes each on a line that starts with "warning:" or "note:".
func PrintNotes(w io.Writer, notes []string) {
	for _, note := range notes {
		if !strings.HasPrefix(note, "warning:") {
			note = "note: " + note
		}
		fmt.Fprintln(w, note)
	}
}
