package matlab

import (
	"errors"
	"io"
	"slices"
	"strings"

	"github.com/lacuna-tc/lacuna/internal/files/formats/hdf5"
	"github.com/lacuna-tc/lacuna/internal/files/formats/raw"
	"github.com/lacuna-tc/lacuna/tensor"
)

// numericClasses includes the empty class of an array that another program added.
var numericClasses = []string{"", "double", "single", "logical", "int8", "uint8", "int16", "uint16", "int32", "uint32", "int64", "uint64"}

func openV73(file *io.SectionReader) ([]raw.Variable, error) {
	root, err := hdf5.Open(file)
	if err != nil {
		return nil, err
	}
	return members(root)
}

// members lists the variables of the file, or the fields of a struct.
func members(group *hdf5.Object) ([]raw.Variable, error) {
	links, err := group.Links()
	if err != nil {
		return nil, err
	}
	var variables []raw.Variable
	for _, link := range links {
		if strings.HasPrefix(link.Name, "#") { // the contents of cells and objects
			continue
		}
		v := raw.Variable{Name: link.Name}
		if object, err := link.Open(); err != nil {
			v.Refusal = err
		} else {
			v.Refusal = describe(&v, object)
		}
		variables = append(variables, v)
	}
	return variables, nil
}

// describe sets the shape of v and the way to load it, and returns why it cannot be read.
func describe(v *raw.Variable, object *hdf5.Object) error {
	if count(object, "MATLAB_empty") != 0 {
		return errors.New("it is an empty array")
	}
	if object.IsArray() {
		v.Shape = shapeOf(object)
	}
	_, sparse := object.Attribute("MATLAB_sparse")
	switch class := object.Text("MATLAB_class"); {
	case sparse:
		return describeSparse(v, object)
	case class == "cell":
		return errCell
	case class == "char":
		return raw.ErrText
	case !object.IsArray():
		v.Fields = func() ([]raw.Variable, error) { return members(object) }
		return errStruct
	case class == "" && object.Type().Class == hdf5.Other: // references to the field of each struct
		return errors.New("a field of an array of structs cannot be read: save the one that you need as a variable of its own")
	case !slices.Contains(numericClasses, class):
		return errObject
	}
	v.Load = func(notes *raw.Notes) (*tensor.Dense, *tensor.Sampled, error) {
		dense, err := read(object, notes)
		return dense, nil, err
	}
	return checkReal(object)
}

// count returns an attribute that is one whole number, or 0.
func count(object *hdf5.Object, name string) int {
	if numbers := object.Numbers(name); len(numbers) == 1 {
		return int(min(numbers[0], 1<<62))
	}
	return 0
}

// shapeOf returns the sizes in MATLAB's order, which is the reverse of HDF5's.
func shapeOf(array *hdf5.Object) []int {
	shape := array.Shape()
	slices.Reverse(shape)
	return shape
}

func read(array *hdf5.Object, notes *raw.Notes) (*tensor.Dense, error) {
	s, err := array.Elements(array.Shape())
	if err != nil {
		return nil, err
	}
	shape := shapeOf(array)
	return raw.Layout{Type: array.Type().Number, Shape: shape, Modes: raw.ColumnMajor(len(shape))}.Read(s, notes)
}

func checkReal(array *hdf5.Object) error {
	err := array.Type().Refusal()
	if errors.Is(err, hdf5.ErrCompound) {
		return raw.ErrComplex
	}
	return err
}

// describeSparse reads a group of rows, column starts and values. A matrix of zeros has only the starts.
func describeSparse(v *raw.Variable, group *hdf5.Object) error {
	links, err := group.Links()
	if err != nil {
		return err
	}
	var arrays [3]*hdf5.Object
	for _, link := range links {
		if i := slices.Index([]string{"ir", "jc", "data"}, link.Name); i >= 0 {
			if arrays[i], err = link.Open(); err != nil {
				return err
			}
			if err := checkReal(arrays[i]); err != nil {
				return err
			}
		}
	}
	if arrays[1] == nil {
		return errors.New("the file is damaged: the sparse matrix has no columns")
	}
	shape := []int{count(group, "MATLAB_sparse"), int(min(tensor.Entries(arrays[1].Shape()), 1<<62)) - 1}
	v.Shape = shape
	v.Load = func(notes *raw.Notes) (*tensor.Dense, *tensor.Sampled, error) {
		var parts [3][]float64
		for i, array := range arrays {
			if array != nil && tensor.Entries(array.Shape()) > 0 {
				part, err := read(array, notes)
				if err != nil {
					return nil, nil, err
				}
				parts[i] = part.Data
			}
		}
		return fromColumns(shape, parts[0], parts[1], parts[2], notes)
	}
	return raw.CheckShape(shape)
}
