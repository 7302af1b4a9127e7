package formats

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/lacuna-tc/lacuna/internal/files/formats/raw"
	"github.com/lacuna-tc/lacuna/tensor"
)

// The version is in the archive's comment, so that the arrays are the model's and nothing else.
const (
	modelMark = "lacuna model, format "
	// Format 1 holds a Tucker model, and format 2 may also hold a tensor train or a CP model.
	newestModelFormat = 2
)

// strayNumbers is how far beyond a file's count of arrays their numbers are looked for, so that a factor7 beside
// factor1 and factor2 is a fault, and not an unrelated array.
const strayNumbers = 100

// errNoModel is the fault of a file that holds the arrays of no family.
var errNoModel = errors.New("a model needs the arrays core and factor1 … factorD (Tucker), core1 … coreD (a tensor train), " +
	"or weights and factor1 … factorD (CP), and this has no core, core1 or weights")

// WriteModel saves a .npz file with the model's arrays, in its family's format. The file is whole or absent.
func WriteModel(path string, model tensor.Factored) error {
	if err := model.Check(); err != nil {
		return fmt.Errorf("writing %s: %w", path, err)
	}
	return writeArchive(path, modelMark+strconv.Itoa(model.Family().FileFormat()), ModelArrays(model))
}

// ModelArrays returns a model's arrays under their names in a file.
func ModelArrays(model tensor.Factored) []Array {
	names := model.Family().ArrayNames(len(model.Dims()))
	arrays := make([]Array, len(names))
	for i, array := range model.Arrays() {
		arrays[i] = Array{Name: names[i], Dense: array}
	}
	return arrays
}

// ReadModel is ReadFactored for a file that must hold a Tucker model.
func ReadModel(path string) (*tensor.Tucker, error) {
	model, err := ReadFactored(path)
	if err != nil {
		return nil, err
	}
	tucker, ok := model.(*tensor.Tucker)
	if !ok {
		return nil, fmt.Errorf("%s holds %s, not a Tucker model", path, model.Family().Title())
	}
	return tucker, nil
}

// ReadFactored returns the model in a .npz file that WriteModel or numpy.savez wrote. Other arrays in it are ignored.
func ReadFactored(path string) (tensor.Factored, error) {
	var names []string
	_, comment, err := readArchive(path, func(v raw.Variable) bool {
		names = append(names, v.Name)
		return false
	})
	if err != nil {
		return nil, err
	}
	if version, ok := strings.CutPrefix(comment, modelMark); ok {
		if number, err := strconv.Atoi(version); err != nil || number < 1 || number > newestModelFormat {
			return nil, fmt.Errorf("%s: the model has format %.20q, and this Lacuna reads formats up to %d: use a newer one", path, version, newestModelFormat)
		}
	}
	family, parts := ModelFamily(names)
	if family == nil {
		return nil, fmt.Errorf("%s: %w", path, errNoModel)
	}
	arrays, _, err := readArchive(path, func(v raw.Variable) bool { return slices.Contains(parts, v.Name) })
	if err != nil {
		return nil, err
	}
	model, err := family.Assemble(arrays)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return model, nil
}

// ModelFamily returns the family of the model in a file with these arrays, and those that belong to the model.
// The family is nil if there is none.
func ModelFamily(names []string) (family tensor.Family, parts []string) {
	for _, family := range tensor.Families() {
		own := family.ArrayNames(len(names) + strayNumbers)
		if slices.Contains(names, own[0]) {
			return family, slices.DeleteFunc(own, func(name string) bool { return !slices.Contains(names, name) })
		}
	}
	return nil, nil
}
