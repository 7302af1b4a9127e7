package tensor

import (
	"iter"

	"github.com/lacuna-tc/lacuna/internal/numeric/linalg"
)

// Multilinear is a model whose slices can be scaled and combined without forming it: a *Dense, or any Factored.
type Multilinear interface {
	Model
	// MixSlices sets slice i of the mode to the sum over k of weights[k] times slice from[k], which may include i.
	MixSlices(mode, i int, from []int, weights []float64)
	// Scale multiplies every entry.
	Scale(by float64)
	// Normalize brings the arrays to the family's standard form, in which the tensor is the same, and returns the
	// root mean square of all its entries.
	Normalize() (rms float64)
	// SingularValues returns those of the unfolding along mode, largest first. Any beyond the model's rank are left out.
	SingularValues(mode int) ([]float64, error)

	// carriers yields views of the storage in which row i stands for index i of the mode. To apply one linear map to
	// the rows of each is to apply it along that mode of the tensor.
	carriers(mode int) iter.Seq[linalg.Mat]
	full() *Dense
}

func mixSlices(m Multilinear, mode, i int, from []int, weights []float64) {
	var sum []float64
	size := m.Dims()[mode]
	for _, index := range append([]int{i}, from...) {
		if index < 0 || index >= size {
			panic("tensor: index out of range")
		}
	}
	for rows := range m.carriers(mode) {
		sum = append(sum[:0], make([]float64, rows.Cols)...)
		for k, index := range from {
			linalg.Axpy(sum, weights[k], rows.Row(index))
		}
		copy(rows.Row(i), sum)
	}
}

// only yields one matrix.
func only(m linalg.Mat) iter.Seq[linalg.Mat] {
	return func(yield func(linalg.Mat) bool) { yield(m) }
}
