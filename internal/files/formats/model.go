package formats

import (
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/mat"

	"github.com/lacuna-tc/lacuna/internal/files/formats/raw"
	"github.com/lacuna-tc/lacuna/internal/numeric/linalg"
	"github.com/lacuna-tc/lacuna/internal/text/label"
	"github.com/lacuna-tc/lacuna/tensor"
)

// The version is in the archive's comment, so that the arrays are the core and the factors and nothing else.
const (
	modelMark    = "lacuna model, format "
	modelVersion = "1"
)

var modelPart = regexp.MustCompile(`^(core|factor\d+)$`)

func factorName(mode int) string { return "factor" + strconv.Itoa(mode+1) }

// WriteModel saves a .npz file with the arrays core and factor1 … factorD, each factor size × rank.
// The file is whole or absent.
func WriteModel(path string, model *tensor.Tucker) error {
	if err := model.Check(); err != nil {
		return fmt.Errorf("writing %s: %w", path, err)
	}
	return writeArchive(path, modelMark+modelVersion, ModelArrays(model))
}

// ModelArrays returns the core and the factors under their names in a file.
func ModelArrays(model *tensor.Tucker) []Array {
	arrays := []Array{{Name: "core", Dense: model.Core}}
	for mode, factor := range model.Factors {
		m := linalg.Of(factor).Clone()
		arrays = append(arrays, Array{Name: factorName(mode), Dense: &tensor.Dense{Shape: []int{m.Rows, m.Cols}, Data: m.Data}})
	}
	return arrays
}

// ReadModel returns the model in a .npz file that WriteModel or numpy.savez wrote. Other arrays in it are ignored.
func ReadModel(path string) (*tensor.Tucker, error) {
	arrays, comment, err := readArchive(path, func(v raw.Variable) bool { return modelPart.MatchString(v.Name) })
	if err != nil {
		return nil, err
	}
	if version, ok := strings.CutPrefix(comment, modelMark); ok && version != modelVersion {
		return nil, fmt.Errorf("%s: the model has format %.20q, and this Lacuna reads format %s: use a newer one", path, version, modelVersion)
	}
	model, err := assemble(arrays)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return model, nil
}

func assemble(arrays map[string]*tensor.Dense) (*tensor.Tucker, error) {
	model := &tensor.Tucker{Core: arrays["core"]}
	if model.Core == nil || len(model.Core.Shape) == 0 {
		return nil, errors.New("a model needs the arrays core and factor1 … factorD, and this has no core")
	}
	order := len(model.Core.Shape)
	for mode := range order {
		factor := arrays[factorName(mode)]
		if factor == nil {
			return nil, fmt.Errorf("the core has %d modes, so the model needs factor1 to factor%d, and %s is missing", order, order, factorName(mode))
		}
		if len(factor.Shape) != 2 {
			return nil, fmt.Errorf("%s has shape %s, and must be a matrix, size × rank", factorName(mode), label.Shape(factor.Shape))
		}
		model.Factors = append(model.Factors, mat.NewDense(factor.Shape[0], factor.Shape[1], factor.Data))
	}
	if len(arrays) != order+1 {
		return nil, fmt.Errorf("the core has %d modes, but there are %d factors", order, len(arrays)-1)
	}
	return model, model.Check()
}
