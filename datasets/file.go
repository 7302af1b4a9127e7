package datasets

import (
	"cmp"
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"sort"
	"strings"

	"github.com/lacuna-tc/lacuna/internal/files/catalogue"
	"github.com/lacuna-tc/lacuna/internal/files/formats"
	"github.com/lacuna-tc/lacuna/internal/files/input"
	"github.com/lacuna-tc/lacuna/internal/numeric/linalg"
	"github.com/lacuna-tc/lacuna/internal/text/label"
	"github.com/lacuna-tc/lacuna/tensor"
)

func (s Spec) checkFile() error {
	if err := cmp.Or(
		oneOf("dataset.stand_in", s.StandIn, "any", "simulated", "none"),
		oneOf("dataset.order", s.Order, "column", "row"),
		checkSizes("dataset.simulated_shape", s.SimulatedShape, 2),
		checkSizes("dataset.reshape", s.Reshape, 2),
		checkSizes("dataset.resize", s.Resize, 2),
		checkUnambiguous("dataset.crop", s.Crop),
	); err != nil {
		return err
	}
	if err := checkUnambiguous("dataset.bands", s.Bands); err != nil && len(s.Bands) == 1 {
		return err
	}
	if err := s.readOptions().Validate(); err != nil {
		key, _, _ := strings.Cut(err.Error(), " ")
		return &KeyError{"dataset." + key, err}
	}
	switch {
	case s.Path == "" && s.Name == "":
		return faultf("dataset.path", "give a path, or a name that 'lacuna data list' shows, such as %s", catalogue.Scene)
	case s.Path != "" && s.Name != "":
		return faultf("dataset.name", "give a path or a name, not both")
	case s.Path != "" && (s.StandIn != "" || len(s.SimulatedShape) > 0):
		return faultf("dataset.path", "stand_in and simulated_shape go with a name; a path has no stand-in")
	case s.Mask == "" && (s.InvertMask || s.MaskVariable != ""):
		return faultf("dataset.mask", "invert_mask and mask_variable need a mask")
	case s.Order != "" && len(s.Reshape) == 0:
		return faultf("dataset.order", "this key goes with reshape")
	case s.Name == "":
		return nil
	}
	if _, err := catalogue.Find(s.Name); err != nil {
		return &KeyError{"dataset.name", err}
	}
	return nil
}

func (s Spec) readOptions() input.Options {
	return input.Options{
		Options: formats.Options{
			Variable: s.Variable, Shape: s.Shape, Merge: s.Merge, Columns: s.Columns, Decimal: s.Decimal, Layout: s.Layout,
			Header: s.Header, IndexBase: s.IndexBase, Missing: s.Missing,
		},
		Mask: s.Mask, MaskVariable: s.MaskVariable, InvertMask: s.InvertMask,
	}
}

// open reads or simulates the data, looking for a name in dir first, and cuts it to size.
func (s Spec) open(dir string) (d *dataset, err error) {
	if s.Name != "" {
		d, err = s.named(dir)
	} else {
		d, err = s.read(Source{Name: filepath.Base(s.Path)})
	}
	if err != nil {
		return nil, err
	}
	if s.Kind == Hyperspectral && len(d.shape) != 3 {
		return nil, faultf("dataset.reshape", "a hyperspectral cube is rows × columns × bands, and this is %s; "+
			"for a bands × pixels matrix, give reshape: [rows, columns, bands]", label.Shape(d.shape))
	}
	if err := d.trim(s); err != nil {
		return nil, err
	}
	d.identity += fmt.Sprintln(s.Crop, s.Bands, s.Resize, s.Normalize)
	return d, d.seal(s.Normalize)
}

func (s Spec) read(source Source) (*dataset, error) {
	data, err := input.Read(s.Path, s.readOptions())
	if err != nil {
		return nil, &KeyError{"dataset.path", err}
	}
	d := &dataset{shape: data.Shape(), dense: data.Dense, source: source, notes: data.Notes}
	if d.dense == nil {
		d.list = data.Observed()
	}
	if len(s.Reshape) > 0 {
		byColumn := s.Order == "column" || s.Order == "" && strings.EqualFold(filepath.Ext(s.Path), ".mat")
		if err := d.reshape(s.Reshape, byColumn); err != nil {
			return nil, &KeyError{"dataset.reshape", err}
		}
	}
	d.sortList()
	d.identity = d.digest()
	return d, nil
}

func (d *dataset) sortList() {
	if order := (*entryOrder)(d.list); order != nil && !sort.IsSorted(order) {
		sort.Sort(order)
	}
}

func (d *dataset) values() []float64 {
	if d.dense != nil {
		return d.dense.Data
	}
	return d.list.Values
}

// digest hashes the entries, so that it is the same in whatever format or place they are kept.
func (d *dataset) digest() string {
	const chunk = 1 << 12
	hash, buffer := sha256.New(), make([]byte, 0, 8*chunk)
	for values := range slices.Chunk(d.values(), chunk) {
		buffer = buffer[:0]
		for _, v := range values {
			if math.IsNaN(v) {
				v = math.NaN()
			}
			buffer = binary.LittleEndian.AppendUint64(buffer, math.Float64bits(v))
		}
		hash.Write(buffer)
	}
	if d.list != nil {
		for _, column := range d.list.Index {
			for indices := range slices.Chunk(column, chunk) {
				buffer, _ = binary.Append(buffer[:0], binary.LittleEndian, indices)
				hash.Write(buffer)
			}
		}
	}
	return fmt.Sprintf("%v %x", d.shape, hash.Sum(nil))
}

// seal counts and scales the known entries, after which they do not change.
func (d *dataset) seal(normalize string) error {
	values, largest := d.values(), 0.0
	for _, v := range values {
		if !math.IsNaN(v) {
			d.known, largest = d.known+1, max(largest, math.Abs(v))
		}
	}
	if d.known == 0 {
		return faultf("dataset.crop", "no known entry is left in the part that is kept")
	}
	if err := linalg.CheckMagnitude(largest); err != nil && normalize == "" {
		return faultf("dataset.path", "%w; add normalize: max, or mark such values with missing", err)
	}
	if unit := largest; normalize != "" && unit > 0 {
		if normalize == "rms" {
			squares := 0.0
			for _, v := range values {
				if !math.IsNaN(v) {
					squares += (v / largest) * (v / largest)
				}
			}
			unit *= math.Sqrt(squares / d.known)
		}
		for s := range values {
			values[s] /= unit
		}
	}
	d.highest = math.Inf(-1)
	for _, v := range values {
		if v > d.highest {
			d.highest = v
		}
	}
	var truth tensor.Model = d.dense
	d.bytes = 8 * float64(len(values))
	if d.listed = d.list != nil; d.listed {
		d.sortList()
		truth, d.bytes = entryList{d.list}, d.known*float64(8+4*len(d.shape))
	}
	d.truth = func(uint64) tensor.Model { return truth }
	return nil
}
