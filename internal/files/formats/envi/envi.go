// Package envi reads and writes ENVI cubes: a text header, and a file of bare numbers. A cube is lines × samples × bands.
package envi

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/lacuna-tc/lacuna/internal/files/formats/gdal"
	"github.com/lacuna-tc/lacuna/internal/files/formats/raw"
	"github.com/lacuna-tc/lacuna/internal/files/textfile"
	"github.com/lacuna-tc/lacuna/tensor"
)

const (
	maxHeader = 1 << 24
	ignoreKey = "data ignore value"
)

var (
	interleaves = map[string][]int{"bsq": {2, 0, 1}, "bil": {0, 2, 1}, "bip": {0, 1, 2}}

	dataTypes = map[int]raw.Type{
		1: {Kind: raw.Uint, Size: 1}, 2: {Kind: raw.Int, Size: 2}, 3: {Kind: raw.Int, Size: 4}, 4: {Kind: raw.Float, Size: 4},
		5: {Kind: raw.Float, Size: 8}, 12: {Kind: raw.Uint, Size: 2}, 13: {Kind: raw.Uint, Size: 4},
		14: {Kind: raw.Int, Size: 8}, 15: {Kind: raw.Uint, Size: 8},
	}

	// storageKeys say how the numbers are stored. An output has its own, and keeps every other field.
	storageKeys = []string{"samples", "lines", "bands", "header offset", "data type", "interleave", "byte order", "file compression", ignoreKey}
)

// Header is the fields of a .hdr file. The zero value describes nothing beyond the numbers.
type Header struct {
	fields []field
	legacy bool
}

type field struct {
	key, value string
	line       int
	text       string // as it was written
}

// ReadHeader parses a .hdr file.
func ReadHeader(r io.Reader) (*Header, error) {
	data, err := io.ReadAll(io.LimitReader(r, maxHeader+1))
	if err != nil {
		return nil, err
	}
	if len(data) > maxHeader {
		return nil, fmt.Errorf("the header is longer than %d bytes", maxHeader)
	}
	text, style, err := textfile.Decode(data)
	if err != nil || !strings.HasPrefix(strings.ToUpper(strings.TrimSpace(text)), "ENVI") {
		return nil, errors.New("this header is neither ENVI's, which starts with the word ENVI, nor NIfTI's")
	}
	h := &Header{legacy: style.Legacy}
	lines := strings.Split(text, "\n")
	for i := 0; i < len(lines); i++ {
		key, value, ok := strings.Cut(lines[i], "=")
		if !ok || strings.HasPrefix(strings.TrimSpace(key), ";") {
			continue
		}
		first := i
		if strings.HasPrefix(strings.TrimSpace(value), "{") {
			for !strings.Contains(lines[i], "}") {
				if i++; i == len(lines) {
					return nil, fmt.Errorf("%w: the { on line %d is never closed", raw.ErrShort, first+1)
				}
			}
		}
		key = strings.ToLower(strings.Join(strings.Fields(strings.ReplaceAll(key, "_", " ")), " "))
		if strings.ContainsFunc(key, unicode.IsControl) { // the field would go unread, with nothing in an editor to show why
			return nil, fmt.Errorf("line %d of the header: the key %.40q holds a control character: remove it", first+1, key)
		}
		value, _, _ = strings.Cut(value, ";")
		value, _, _ = strings.Cut(value, " #")
		value = strings.ToLower(strings.Trim(strings.TrimSpace(value), "{}\" \t"))
		h.fields = append(h.fields, field{key, value, first + 1, strings.Join(lines[first:i+1], "\n")})
	}
	for _, key := range storageKeys {
		first, _ := h.find(key)
		for _, f := range h.fields {
			if f.key == key && f.value != first.value {
				return nil, fmt.Errorf("lines %d and %d give %s different values: remove one", first.line, f.line, key)
			}
		}
	}
	return h, nil
}

func (h *Header) find(key string) (field, bool) {
	for _, f := range h.fields {
		if f.key == key {
			return f, true
		}
	}
	return field{}, false
}

// count reads a whole number. A field that is absent is otherwise, or an error if that is negative.
func (h *Header) count(key string, otherwise int) (int, error) {
	f, ok := h.find(key)
	if !ok && otherwise < 0 {
		return 0, fmt.Errorf("the header does not give %q", key)
	} else if !ok {
		return otherwise, nil
	}
	n, err := strconv.Atoi(f.value)
	if err != nil || n < 0 {
		return 0, fmt.Errorf("line %d of the header: %s is %.40q, and must be a whole number", f.line, key, f.value)
	}
	return n, nil
}

func (h *Header) layout(notes *raw.Notes) (l raw.Layout, err error) {
	var numbers [4]int
	for i, key := range []string{"lines", "samples", "bands", "data type"} {
		if numbers[i], err = h.count(key, -1); err != nil {
			return l, err
		}
	}
	l.Shape = numbers[:3]
	t, ok := dataTypes[numbers[3]]
	if numbers[3] == 6 || numbers[3] == 9 {
		return l, raw.ErrComplex
	} else if !ok {
		return l, fmt.Errorf("data type %d cannot be read", numbers[3])
	}
	switch f, ok := h.find("byte order"); {
	case f.value == "1":
		l.Type = t.In(binary.BigEndian)
	case ok && f.value != "0":
		return l, fmt.Errorf("line %d of the header: byte order is %.40q, and must be 0 or 1", f.line, f.value)
	case !ok && t.Size > 1:
		notes.Add("the header gives no byte order, so it is taken as little-endian")
		fallthrough
	default:
		l.Type = t.In(binary.LittleEndian)
	}
	f, ok := h.find("interleave")
	if !ok {
		if f.value = "bsq"; l.Shape[2] > 1 {
			notes.Add("the header gives no interleave, so it is taken as bsq")
		}
	}
	if l.Modes, ok = interleaves[f.value]; !ok {
		return l, fmt.Errorf("line %d of the header: interleave is %.40q, and must be bsq, bil or bip", f.line, f.value)
	}
	for _, f := range h.fields {
		if strings.HasSuffix(f.key, " frame offsets") && strings.ContainsAny(f.text, "123456789") {
			return l, fmt.Errorf("line %d of the header: a cube with %s cannot be read", f.line, f.key)
		}
	}
	return l, nil
}

// Read returns the cube in the file that the header describes, with NaN for its ignore value and for the no-data values
// that GDAL noted beside it.
func (h *Header) Read(file *io.SectionReader, beside gdal.Metadata, notes *raw.Notes) (*tensor.Dense, error) {
	layout, err := h.layout(notes)
	if err != nil {
		return nil, err
	}
	offset, err := h.count("header offset", 0)
	if err != nil {
		return nil, err
	}
	s := raw.Plain(file, file.Size())
	compression, _ := h.find("file compression")
	if compression.value == "1" {
		if s, err = raw.Open(file); err != nil {
			return nil, err
		}
	}
	if err := s.Skip(int64(offset)); err != nil {
		return nil, err
	}
	dense, err := layout.Read(s, notes)
	if err != nil {
		return nil, err
	}
	if compression.value != "1" && s.Left() > 0 {
		notes.Add("the data file has %s more than its header describes; check the sizes and the data type", raw.Size(float64(s.Left())))
	}
	if f, ok := h.find(ignoreKey); ok {
		marker, ok := raw.ParseMarker(f.value)
		if !ok {
			return nil, fmt.Errorf("line %d of the header: %s is %.40q, and must be a number", f.line, ignoreKey, f.value)
		}
		notes.Hidden(layout.Type.Hide(dense.Data, 1, marker), ignoreKey, marker)
		if repeated, ok := beside.CommonMarker(layout.Shape[2]); ok && layout.Type.Marks(repeated, marker) {
			return dense, s.Finish()
		}
	}
	if err := beside.Hide(dense.Data, layout.Type, layout.Shape[2], 1, notes); err != nil {
		return nil, err
	}
	return dense, s.Finish()
}

// Axes names the modes of a cube, and gives its wavelengths if the header has one for each band.
func (h *Header) Axes(bands int) []raw.Axis {
	axes := []raw.Axis{{Name: "line"}, {Name: "sample"}, {Name: "band"}}
	var wavelengths []float64
	for _, cell := range strings.Fields(strings.Join(h.list("wavelength"), " ")) {
		v, err := strconv.ParseFloat(cell, 64)
		if err != nil || math.IsNaN(v) || math.IsInf(v, 0) {
			return axes
		}
		wavelengths = append(wavelengths, v)
	}
	if len(wavelengths) == bands {
		axes[2].Positions = wavelengths
	}
	return axes
}

// Extras names what only an ENVI output keeps.
func (h *Header) Extras() (names []string) {
	for _, extra := range [][2]string{{"map info", "georeferencing"}, {"wavelength", "wavelengths"}, {"band names", "band names"}} {
		if _, ok := h.find(extra[0]); ok {
			names = append(names, extra[1])
		}
	}
	return names
}

// Companion returns the header of another quantity, without the offsets of the values, and without their scales
// unless it is a difference of values.
func (h *Header) Companion(isDifference bool) *Header {
	return &Header{legacy: h.legacy, fields: slices.DeleteFunc(slices.Clone(h.fields), func(f field) bool {
		scales := strings.HasSuffix(f.key, "gain values") || f.key == "reflectance scale factor"
		return strings.HasSuffix(f.key, "offset values") || f.key == "default stretch" || scales && !isDifference
	})}
}

// Check reports a shape that is not a cube or a single band.
func Check(shape []int) error {
	if len(shape) != 2 && len(shape) != 3 {
		return fmt.Errorf("ENVI holds lines × samples × bands, and this has %d modes: write .npy instead", len(shape))
	}
	return nil
}

// Writers returns what writes the header and the data. An unknown interleave stands for the header's.
func (h *Header) Writers(dense *tensor.Dense, interleave string, precision raw.Type) (header, data func(io.Writer) error) {
	cube := &tensor.Dense{Shape: append(slices.Clone(dense.Shape), 1)[:3], Data: dense.Data}
	if f, ok := h.find("interleave"); interleaves[interleave] == nil {
		if interleave = f.value; !ok {
			interleave = "bsq"
		}
	}
	dataType := map[raw.Type]int{raw.Float32: 4, raw.Float64: 5}[precision]
	text := fmt.Appendf(nil, "ENVI\nsamples = %d\nlines = %d\nbands = %d\nheader offset = 0\ndata type = %d\ninterleave = %s\nbyte order = 0\n",
		cube.Shape[1], cube.Shape[0], cube.Shape[2], dataType, interleave)
	if _, ok := h.find("file type"); !ok {
		text = append(text, "file type = ENVI Standard\n"...)
	}
	if slices.ContainsFunc(cube.Data, math.IsNaN) {
		text = append(text, ignoreKey+" = NaN\n"...)
	}
	for _, f := range h.fields {
		if !slices.Contains(storageKeys, f.key) {
			text = append(text, f.text+"\n"...)
		}
	}
	header = func(w io.Writer) error {
		_, err := w.Write(textfile.Style{Legacy: h.legacy}.Encode(text))
		return err
	}
	return header, func(w io.Writer) error {
		return raw.Layout{Type: precision.In(binary.LittleEndian), Modes: interleaves[interleave]}.Write(w, cube)
	}
}
