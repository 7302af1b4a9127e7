package netcdf

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"math"
	"path"
	"slices"
	"strings"

	"github.com/lacuna-tc/lacuna/internal/files/formats/raw"
	"github.com/lacuna-tc/lacuna/tensor"
)

const actualRangeKey = "actual_range"

// New returns a file with one variable of doubles that has no values yet. Modes that have positions get a coordinate.
func New(name string, shape []int, axes []raw.Axis) (*File, *Variable) {
	double := raw.Float64.In(binary.BigEndian)
	f, v := &File{}, &Variable{name: strings.ReplaceAll(cmp.Or(name, "data"), "/", "_"), stored: double}
	for mode, axis := range axes {
		d := &dimension{name: cmp.Or(strings.ReplaceAll(axis.Name, "/", "_"), fmt.Sprintf("mode%d", mode+1)), size: shape[mode]}
		v.dimensions = append(v.dimensions, d)
		if axis.Positions == nil {
			continue
		}
		coordinate := &Variable{name: d.name, dimensions: []*dimension{d}, stored: double}
		if axis.Time {
			coordinate.attributes = attributes{textAttribute("units", "seconds since 1970-01-01")}
		}
		coordinate.setValues(&tensor.Dense{Shape: shape[mode : mode+1], Data: axis.Positions}, math.NaN())
		f.variables = append(f.variables, coordinate)
	}
	f.dimensions, f.variables = v.dimensions, append(f.variables, v)
	return f, v
}

// setValues makes the variable hold an array, with a marker for NaN.
func (v *Variable) setValues(dense *tensor.Dense, marker float64) {
	v.open = func() (*raw.Stream, error) { return raw.Layout{Type: v.stored}.Encoded(dense, marker), nil }
}

// replaced returns a copy of f in which another variable takes the place of v.
func (f *File) replaced(v, other *Variable) *File {
	edited := *f
	edited.variables = slices.Clone(f.variables)
	edited.variables[slices.Index(f.variables, v)] = other
	return &edited
}

// Quantity is what a companion of a variable holds.
type Quantity int

// The quantities.
const (
	HalfWidths Quantity = iota
	OutlierFlags
)

// Companion returns a file of the same layout, in which the variable of v's name describes another quantity. It keeps
// all the variables that lack one of v's dimensions, such as coordinates and masks.
func (f *File) Companion(v *Variable, quantity Quantity) (*File, *Variable) {
	e, _ := f.encodingOf(v) // v has been read with it
	subject := cmp.Or(v.attributes.text("long_name"), path.Base(v.name))
	other := &Variable{name: v.name, dimensions: v.dimensions, stored: e.unpacked}
	kept := []string{"coordinates", "grid_mapping"}
	if quantity == HalfWidths {
		kept = append(kept, "units")
		other.attributes = attributes{textAttribute("long_name", "half-width of the 90% interval of "+subject+"; 0 where observed")}
	} else {
		other.stored = raw.Type{Kind: raw.Int, Size: 1, Order: binary.BigEndian}
		other.attributes = attributes{
			textAttribute("long_name", "observed values of "+subject+" that were left out of the fit"),
			numberAttribute("flag_values", other.stored, 0, 1), textAttribute("flag_meanings", "not_an_outlier outlier"),
		}
	}
	for _, a := range v.attributes {
		if slices.Contains(kept, a.name) {
			other.attributes = append(other.attributes, a)
		}
	}
	edited := f.replaced(v, other)
	edited.variables = slices.DeleteFunc(edited.variables, func(rival *Variable) bool {
		lacks := func(d *dimension) bool { return !slices.Contains(rival.dimensions, d) }
		return rival != other && len(v.dimensions) > 2 && !slices.ContainsFunc(v.dimensions, lacks)
	})
	return edited, other
}

// WithValues returns a copy of f in which v has other values and the history one more line, and notes on what changed
// beside the values. They are floats of the given precision if there is one. Otherwise they keep v's type if that holds
// them, and else have the type in which they were read.
func (f *File) WithValues(v *Variable, dense *tensor.Dense, precision raw.Type, event string) (edited *File, notes []string) {
	e, _ := f.encodingOf(v) // v has been read with it
	other := &Variable{name: v.name, dimensions: v.dimensions, attributes: v.attributes, stored: e.outputType(dense.Data, precision)}
	retyped := e.packed || other.stored != v.stored.In(binary.BigEndian)
	if retyped {
		other.attributes = other.attributes.without(unsignedKey)
	}
	if retyped && !f.Plain {
		other.attributes = other.attributes.without(scaleKey, offsetKey)
	}
	if e.packed {
		notes = append(notes, fmt.Sprintf("%.40q is unpacked to float%d, so it has no %s or %s", v.name, 8*other.stored.Size, scaleKey, offsetKey))
	} else if e.stored.Kind != raw.Float && other.stored.Kind == raw.Float && precision.Size == 0 {
		notes = append(notes, fmt.Sprintf("%.40q is float%d, since the input's whole numbers cannot hold its values", v.name, 8*other.stored.Size))
	}
	other.setValues(dense, other.setMarkers(e, dense.Data, retyped))
	if !f.Plain {
		notes = append(notes, other.setRanges(e, dense.Data, retyped)...)
	}
	edited = f.replaced(v, other)
	history := strings.TrimRight(f.attributes.text("history"), "\n")
	edited.attributes = f.attributes.with(textAttribute("history", strings.TrimPrefix(history+"\n"+event, "\n")))
	return edited, notes
}

func (e encoding) outputType(values []float64, precision raw.Type) raw.Type {
	markers := slices.Concat(e.markers[fillKey], e.markers[missingKey])
	canMark := len(markers) > 0 && e.stored.Holds(markers[0])
	if fill, ok := defaultFills[e.stored.In(nil)]; ok && len(e.markers[fillKey]) == 0 {
		markers = append(markers, fill)
	}
	misfit := func(v float64) bool {
		if math.IsNaN(v) {
			return !canMark
		}
		return !e.stored.Holds(v) || slices.Contains(markers, v)
	}
	switch {
	case precision.Size > 0:
		return precision.In(binary.BigEndian)
	case !e.packed && e.stored.Kind != raw.Float && !slices.ContainsFunc(values, misfit):
		return e.stored.In(binary.BigEndian)
	}
	return e.unpacked.FloatingFor(values).In(binary.BigEndian)
}

// setMarkers keeps the input's markers, unless a value would pass for one, and returns the marker for holes.
func (v *Variable) setMarkers(e encoding, values []float64, retyped bool) (hole float64) {
	hole = math.NaN()
	hasMarker := false
	for _, key := range []string{missingKey, fillKey} {
		markers := e.markers[key]
		if len(markers) == 0 {
			continue
		}
		clashes := func(value float64) bool {
			rounded := value
			if v.stored.In(nil) == raw.Float32 {
				rounded = float64(float32(value))
			}
			return slices.ContainsFunc(markers, func(marker float64) bool { return v.stored.Marks(rounded, marker) })
		}
		switch {
		case v.stored.Kind == raw.Float && (slices.ContainsFunc(values, clashes) || !v.stored.Holds(markers[0])):
			markers = []float64{math.NaN()}
		case !v.stored.Holds(markers[0]):
			continue
		}
		if retyped || math.IsNaN(markers[0]) || v.attributes.find(key).kind.In(nil) != v.stored.In(nil) {
			v.attributes = v.attributes.with(numberAttribute(key, v.stored, markers...))
		}
		hole, hasMarker = markers[0], true
	}
	if !hasMarker && slices.ContainsFunc(values, math.IsNaN) {
		v.attributes = v.attributes.with(numberAttribute(fillKey, v.stored, hole))
	}
	return hole
}

// setRanges brings the actual range up to date, and widens a valid range that would hide some of the values.
func (v *Variable) setRanges(e encoding, values []float64, retyped bool) (notes []string) {
	least, most := math.Inf(1), math.Inf(-1)
	for _, value := range values {
		if !math.IsNaN(value) {
			least, most = min(least, value), max(most, value)
		}
	}
	if len(v.attributes.find(actualRangeKey).numbers()) == 2 && least <= most {
		v.attributes = v.attributes.with(numberAttribute(actualRangeKey, v.stored, least, most))
	}
	low, high := e.validRange()
	widened := least < low || most > high
	if widened {
		notes = append(notes, fmt.Sprintf("warning: some values lie outside the valid range of %.40q, which is widened so that readers do not hide them; "+
			"--bounds=%.7g,%.7g keeps filled values inside it", v.name, low, high))
	}
	low, high = min(low, least), max(high, most)
	for key, limits := range map[string][]float64{rangeKey: {low, high}, minKey: {low}, maxKey: {high}} {
		if v.attributes.find(key).name != "" && (widened || retyped) {
			v.attributes = v.attributes.with(numberAttribute(key, v.stored, limits...))
		}
	}
	return notes
}
