// Package netcdf reads netCDF in its classic formats (CDF-1, 2 and 5) and as netCDF-4, and plain HDF5 as if it were
// netCDF-4 without dimensions. It applies the CF conventions for missing values, packing and coordinates, and writes
// the classic formats.
package netcdf

import (
	"encoding/binary"
	"fmt"
	"path"
	"slices"
	"strings"

	"github.com/lacuna-tc/lacuna/internal/files/formats/raw"
)

// character is the type of text. The zero Kind marks what no classic file can hold.
var character = raw.Type{Kind: 'c', Size: 1, Order: binary.BigEndian}

// File is the structure of a file. Within groups, names are paths such as ocean/sst.
type File struct {
	// Plain says that it is HDF5 that netCDF did not write, so that CF's conventions need not hold.
	Plain bool

	dimensions []*dimension
	attributes attributes
	variables  []*Variable
	version    byte // of a classic file, or 0
	// lost names the attributes that could not be read.
	lost []string
	// joined names those that were lists of strings.
	joined []string
}

type dimension struct {
	name      string
	size      int
	unlimited bool
	// invented says that the file has no such dimension, as is usual in plain HDF5.
	invented bool
}

// Variable is an array with its attributes.
type Variable struct {
	name       string
	dimensions []*dimension
	stored     raw.Type
	attributes attributes

	// Either unreadable says why it cannot be read, or texts returns its strings, or open its elements in NumPy's order.
	unreadable error
	texts      func() ([]string, error)
	open       func() (*raw.Stream, error)
}

func (v *Variable) shape() []int {
	shape := make([]int, len(v.dimensions))
	for mode, d := range v.dimensions {
		shape[mode] = d.size
	}
	return shape
}

// refusal says why the variable is no array of numbers.
func (v *Variable) refusal() error {
	if v.unreadable == nil && (v.texts != nil || v.stored.Kind == character.Kind) {
		return raw.ErrText
	}
	return v.unreadable
}

// attribute is text or numbers.
type attribute struct {
	name string
	kind raw.Type
	data []byte
}

func textAttribute(name, text string) attribute { return attribute{name, character, []byte(text)} }

func numberAttribute(name string, kind raw.Type, numbers ...float64) attribute {
	return attribute{name, kind, kind.Append(nil, numbers...)}
}

// numbers returns nil for text.
func (a attribute) numbers() []float64 {
	if !a.kind.Valid() {
		return nil
	}
	numbers := make([]float64, len(a.data)/a.kind.Size)
	a.kind.Decode(numbers, a.data)
	return numbers
}

type attributes []attribute

// find returns the zero value if there is no such attribute.
func (as attributes) find(name string) attribute {
	if i := slices.IndexFunc(as, func(a attribute) bool { return a.name == name }); i >= 0 {
		return as[i]
	}
	return attribute{}
}

func (as attributes) text(name string) string {
	if a := as.find(name); a.kind.Kind == character.Kind {
		return strings.TrimRight(string(a.data), "\x00")
	}
	return ""
}

// with returns a copy in which a replaces the attribute of its name, or comes last.
func (as attributes) with(a attribute) attributes {
	others := slices.Clone(as)
	if i := slices.IndexFunc(as, func(old attribute) bool { return old.name == a.name }); i >= 0 {
		others[i] = a
		return others
	}
	return append(others, a)
}

func (as attributes) without(names ...string) attributes {
	return slices.DeleteFunc(slices.Clone(as), func(a attribute) bool { return slices.Contains(names, a.name) })
}

// Variables lists the arrays of the file. Each is loaded with NaN where it has no value.
func (f *File) Variables() []raw.Variable {
	described := map[string]bool{}
	for _, v := range f.variables {
		for _, name := range strings.Fields(v.attributes.text("coordinates") + " " + v.attributes.text("bounds")) {
			described[path.Base(name)] = true
		}
	}
	variables := make([]raw.Variable, len(f.variables))
	for i, v := range f.variables {
		variables[i] = raw.Variable{
			Name: v.name, Shape: v.shape(), Refusal: v.refusal(), Load: f.loader(v),
			Auxiliary: len(v.dimensions) < 2 || v.refusal() != nil || described[path.Base(v.name)],
		}
	}
	return variables
}

// FullName returns the path of the variable that a user named, who may leave out groups that tell nothing apart.
func (f *File) FullName(name string) string {
	name = strings.TrimPrefix(name, "/")
	var found []string
	for _, v := range f.variables {
		if v.name == name {
			return name
		}
		if strings.HasSuffix(v.name, "/"+name) {
			found = append(found, v.name)
		}
	}
	if len(found) == 1 {
		return found[0]
	}
	return name
}

// Variable returns the last variable with this path, or nil.
func (f *File) Variable(name string) *Variable {
	for _, v := range slices.Backward(f.variables) {
		if v.name == name {
			return v
		}
	}
	return nil
}

func damaged(format string, args ...any) error {
	return fmt.Errorf("the file is damaged: "+format, args...)
}
