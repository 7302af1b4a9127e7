// Package train holds the solvers that fit a tensor train of a given rank. Their time and memory grow linearly with
// the order. internal/numeric/golden/trains.py has the same iterations written densely and literally, and the tests
// hold these to them.
package train

import (
	"slices"

	"github.com/lacuna-tc/lacuna/solvers"
	"github.com/lacuna-tc/lacuna/tensor"
)

// sizes returns how many numbers a train of the problem's rank holds, and its largest rank. Both are 0 without one.
func sizes(size solvers.Size) (stored float64, widest int) {
	rank, err := tensor.TrainFamily{}.Rank(size.Shape, size.Rank)
	if err != nil || len(rank) == 0 {
		return 0, 0
	}
	return tensor.TrainFamily{}.Stored(size.Shape, rank), slices.Max(rank)
}
