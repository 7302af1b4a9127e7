package netcdf

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/lacuna-tc/lacuna/internal/files/formats/raw"
	"github.com/lacuna-tc/lacuna/tensor"
)

// The attributes that say what a variable's stored numbers mean (CF conventions, sections 2.5.1 and 8.1).
const (
	fillKey     = "_FillValue"
	missingKey  = "missing_value"
	rangeKey    = "valid_range"
	minKey      = "valid_min"
	maxKey      = "valid_max"
	scaleKey    = "scale_factor"
	offsetKey   = "add_offset"
	unsignedKey = "_Unsigned"
)

// defaultFills are what the netCDF library leaves where nothing was written. Bytes have too few values to spare one.
var defaultFills = map[raw.Type]float64{
	{Kind: raw.Int, Size: 2}: -32767, {Kind: raw.Int, Size: 4}: -2147483647, {Kind: raw.Int, Size: 8}: -9223372036854775806,
	{Kind: raw.Uint, Size: 2}: 65535, {Kind: raw.Uint, Size: 4}: 4294967295, {Kind: raw.Uint, Size: 8}: 18446744073709551614,
	raw.Float32: 9.969209968386869e36, raw.Float64: 9.969209968386869e36,
}

// encoding is how a variable stores its values: value = stored·scale + offset, unless stored is a marker or lies
// outside the valid range.
type encoding struct {
	stored raw.Type
	// markers has the values of _FillValue and missing_value by their key.
	markers map[string][]float64
	// The valid range is in stored units, unless a packed variable gives it in floats.
	low, high       float64
	rangeIsUnpacked bool

	packed        bool
	scale, offset float64
	// unpacked is the type of the values.
	unpacked raw.Type
}

func (f *File) encodingOf(v *Variable) (e encoding, err error) {
	e = encoding{stored: v.stored, markers: map[string][]float64{}, low: math.Inf(-1), high: math.Inf(1), scale: 1, unpacked: v.stored.Floating()}
	if v.stored.Kind == raw.Int && strings.EqualFold(v.attributes.text(unsignedKey), "true") {
		e.stored.Kind = raw.Uint
	}
	numbers := map[string][]float64{}
	for _, key := range []string{fillKey, missingKey, rangeKey, minKey, maxKey, scaleKey, offsetKey} {
		if numbers[key], err = e.numbersOf(v, key); err != nil {
			return e, err
		}
	}
	e.markers[fillKey], e.markers[missingKey] = numbers[fillKey], numbers[missingKey]
	if f.Plain { // HDF5's products scale in ways of their own
		return e, nil
	}
	if given := numbers[scaleKey]; len(given) > 0 {
		e.scale = given[0]
	}
	if given := numbers[offsetKey]; len(given) > 0 {
		e.offset = given[0]
	}
	if e.scale == 0 || math.IsNaN(e.scale+e.offset) || math.IsInf(e.scale+e.offset, 0) {
		return e, fmt.Errorf("its %s is %g and its %s %g, which give no values", scaleKey, e.scale, offsetKey, e.offset)
	}
	e.packed = e.scale != 1 || e.offset != 0
	if e.packed && e.stored.Kind != raw.Float && (v.attributes.find(scaleKey).kind.Size == 8 || v.attributes.find(offsetKey).kind.Size == 8) {
		e.unpacked.Size = 8
	}
	limits := slices.Concat(numbers[minKey], []float64{e.low})[:1]
	limits = append(limits, slices.Concat(numbers[maxKey], []float64{e.high})[0])
	if len(numbers[rangeKey]) == 2 {
		limits = numbers[rangeKey]
	}
	e.low, e.high = limits[0], limits[1]
	for _, key := range []string{rangeKey, minKey, maxKey} {
		e.rangeIsUnpacked = e.rangeIsUnpacked || e.packed && e.stored.Kind != raw.Float && v.attributes.find(key).kind.Kind == raw.Float
	}
	if e.stored.In(nil) == raw.Float32 { // a limit in doubles must not cut off the float that is next to it
		e.low, e.high = min(e.low, float64(float32(e.low))), max(e.high, float64(float32(e.high)))
	}
	return e, nil
}

// numbersOf reads an attribute, which careless writers give as text. One of the variable's own type is as unsigned as that.
func (e encoding) numbersOf(v *Variable, key string) ([]float64, error) {
	a := v.attributes.find(key)
	if a.kind.In(nil) == v.stored.In(nil) {
		a.kind.Kind = e.stored.Kind
	}
	numbers := a.numbers()
	for _, word := range strings.Fields(strings.ReplaceAll(v.attributes.text(key), ",", " ")) {
		number, ok := raw.ParseMarker(strings.TrimSuffix(word, "f"))
		if !ok && (key == scaleKey || key == offsetKey) {
			return nil, fmt.Errorf("its %s is %.40q, and must be a number", key, word)
		} else if ok {
			numbers = append(numbers, number)
		}
	}
	return numbers, nil
}

// unpack computes in the precision of the values, as other readers do. The conversions forbid a fused multiply-add.
func (e encoding) unpack(stored float64) float64 {
	if e.unpacked.Size == 4 {
		return float64(float32(float32(stored)*float32(e.scale)) + float32(e.offset))
	}
	return float64(stored*e.scale) + e.offset
}

// validRange returns the limits of the values.
func (e encoding) validRange() (low, high float64) {
	if !e.packed || e.rangeIsUnpacked {
		return e.low, e.high
	}
	low, high = e.unpack(e.low), e.unpack(e.high)
	return min(low, high), max(low, high)
}

// decode turns stored numbers into values.
func (e encoding) decode(values []float64, hasDefaultFill bool, notes *raw.Notes) {
	const mostMarkers = 16 // each takes a pass over the values
	var seen []float64
	for _, key := range []string{fillKey, missingKey} {
		for _, marker := range e.markers[key] {
			if !slices.Contains(seen, marker) && len(seen) < mostMarkers {
				notes.Hidden(e.stored.Hide(values, 1, marker), key, marker)
				seen = append(seen, marker)
			}
		}
	}
	if marker, ok := defaultFills[e.stored.In(nil)]; ok && hasDefaultFill && len(e.markers[fillKey]) == 0 {
		if hidden := e.stored.Hide(values, 1, marker); hidden > 0 {
			notes.Hidden(hidden, "default fill value", marker)
		}
	}
	invalid := 0
	for i, stored := range values {
		if e.packed {
			values[i] = e.unpack(stored)
		}
		if e.rangeIsUnpacked {
			stored = values[i]
		}
		if stored < e.low || stored > e.high {
			values[i] = math.NaN()
			invalid++
		}
	}
	if invalid > 0 {
		low, high := e.validRange()
		notes.Add("%d cells lie outside the valid range, %.7g to %.7g, and count as missing", invalid, low, high)
	}
}

func (f *File) read(v *Variable, notes *raw.Notes) (*tensor.Dense, error) {
	e, err := f.encodingOf(v)
	if err != nil {
		return nil, err
	}
	s, err := v.open()
	if err != nil {
		return nil, err
	}
	dense, err := raw.Layout{Type: e.stored, Shape: v.shape()}.Read(s, notes)
	if err != nil {
		return nil, err
	}
	e.decode(dense.Data, !f.Plain && e.stored == v.stored, notes)
	for _, key := range []string{scaleKey, offsetKey} {
		if given := v.attributes.find(key).numbers(); f.Plain && len(given) > 0 {
			notes.Add("its %s, %.7g, is not applied, since this is not a netCDF file", key, given[0])
		}
	}
	return dense, nil
}

func (f *File) loader(v *Variable) func(*raw.Notes) (*tensor.Dense, *tensor.Sampled, error) {
	return func(notes *raw.Notes) (*tensor.Dense, *tensor.Sampled, error) {
		dense, err := f.read(v, notes)
		return dense, nil, err
	}
}
