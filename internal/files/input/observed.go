package input

import (
	"github.com/lacuna-tc/lacuna/internal/files/formats"
	"github.com/lacuna-tc/lacuna/tensor"
)

// ReadMask returns the positions, in a tensor of this shape, that the mask of the options calls observed. They are in
// lexicographic order. The notes tell how the file was understood.
func ReadMask(shape []int, o Options) (observed tensor.Indices, notes []string, err error) {
	blank := &formats.Data{Dense: tensor.NewDense(shape...)}
	if err := applyMask(blank, o); err != nil {
		return nil, nil, err
	}
	return blank.Dense.Observed().Index, blank.Notes, nil
}
