package algebra

import (
	"slices"

	"github.com/lacuna-tc/lacuna/internal/numeric/linalg"
	"github.com/lacuna-tc/lacuna/tensor"
)

// tuckerSum returns a + b, with their factors side by side and their cores on a diagonal.
func tuckerSum(a, b *tensor.Tucker) *tensor.Tucker {
	rank := a.Rank()
	sum := &tensor.Tucker{}
	for mode, n := range a.Dims() {
		left := rank[mode]
		rank[mode] += b.Core.Shape[mode]
		factor := linalg.New(n, rank[mode])
		factor.Columns(0, left).Copy(linalg.Of(a.Factors[mode]))
		factor.Columns(left, rank[mode]).Copy(linalg.Of(b.Factors[mode]))
		sum.Factors = append(sum.Factors, factor.Dense())
	}
	sum.Core = tensor.NewDense(rank...)
	linalg.Embed(sum.Core.Data, rank, a.Core.Data, a.Core.Shape, make([]int, len(rank)))
	linalg.Embed(sum.Core.Data, rank, b.Core.Data, b.Core.Shape, a.Core.Shape)
	return sum
}

// additiveTucker has a column of ones and a column of effects in each factor.
func additiveTucker(mean float64, effects [][]float64) *tensor.Tucker {
	t := &tensor.Tucker{Core: tensor.NewDense(slices.Repeat([]int{2}, len(effects))...)}
	t.Core.Data[0] = mean
	for mode, column := range effects {
		t.Core.Data[len(t.Core.Data)>>(mode+1)] = 1
		factor := linalg.New(len(column), 2)
		for i, effect := range column {
			copy(factor.Row(i), []float64{1, effect})
		}
		t.Factors = append(t.Factors, factor.Dense())
	}
	return t
}

func tuckerSlices(t *tensor.Tucker, mode int, from []int32) *tensor.Tucker {
	factor := linalg.New(len(from), t.Core.Shape[mode])
	for i, source := range from {
		copy(factor.Row(i), t.Factors[mode].RawRowView(int(source)))
	}
	factors := slices.Clone(t.Factors)
	factors[mode] = factor.Dense()
	return &tensor.Tucker{Core: t.Core, Factors: factors}
}
