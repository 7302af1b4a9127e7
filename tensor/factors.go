package tensor

import (
	"fmt"

	"gonum.org/v1/gonum/mat"

	"github.com/lacuna-tc/lacuna/internal/numeric/linalg"
	"github.com/lacuna-tc/lacuna/internal/text/label"
)

// The functions here serve the families that have a factor matrix, size × rank, for each mode.

func randomFactors(shape, rank []int, draw func() float64) []*mat.Dense {
	factors := make([]*mat.Dense, len(shape))
	for mode, n := range shape {
		factor := linalg.New(n, rank[mode])
		fill(factor.Data, draw)
		factors[mode] = factor.Dense()
	}
	return factors
}

func factorSizes(factors []*mat.Dense) []int {
	shape := make([]int, len(factors))
	for mode, factor := range factors {
		shape[mode], _ = factor.Dims()
	}
	return shape
}

func cloneFactors(factors []*mat.Dense) []*mat.Dense {
	clones := make([]*mat.Dense, len(factors))
	for mode, factor := range factors {
		clones[mode] = linalg.Of(factor).Clone().Dense()
	}
	return clones
}

// checkFactor reports a factor that is empty, is not finite, or lacks the columns that the other array calls for.
func checkFactor(factor *mat.Dense, mode, columns int, because string) error {
	if factor == nil || factor.IsEmpty() {
		return fmt.Errorf("factor %d is empty", mode+1)
	}
	m := linalg.Of(factor)
	if m.Cols != columns {
		return fmt.Errorf("factor %d has %d columns, but %s", mode+1, m.Cols, because)
	}
	if !linalg.Finite(m.Clone().Data) {
		return fmt.Errorf("factor %d holds NaN or an infinity", mode+1)
	}
	return nil
}

func factorArrays(factors []*mat.Dense) []*Dense {
	arrays := make([]*Dense, len(factors))
	for mode, factor := range factors {
		m := linalg.Of(factor).Clone()
		arrays[mode] = &Dense{Shape: []int{m.Rows, m.Cols}, Data: m.Data}
	}
	return arrays
}

// assembleFactors returns factor1 … factorOrder.
func assembleFactors(arrays map[string]*Dense, order int) ([]*mat.Dense, error) {
	var factors []*mat.Dense
	for _, name := range numbered("factor", order) {
		factor := arrays[name]
		if factor == nil {
			return nil, fmt.Errorf("the model needs factor1 to factor%d, and %s is missing", order, name)
		}
		if len(factor.Shape) != 2 || len(factor.Data) == 0 {
			return nil, fmt.Errorf("%s has shape %s, and must be a matrix, size × rank", name, label.Shape(factor.Shape))
		}
		factors = append(factors, mat.NewDense(factor.Shape[0], factor.Shape[1], factor.Data))
	}
	return factors, nil
}
