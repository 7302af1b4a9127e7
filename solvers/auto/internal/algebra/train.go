package algebra

import (
	"github.com/lacuna-tc/lacuna/internal/numeric/linalg"
	"github.com/lacuna-tc/lacuna/tensor"
)

// additiveTrain has the cores [1 e; 0 1] for an effect e, which carry (1, the sum so far) along.
func additiveTrain(mean float64, effects [][]float64) *tensor.Train {
	t := &tensor.Train{}
	for _, column := range effects {
		core := tensor.NewDense(2, len(column), 2)
		for i, effect := range column {
			core.Set(1, 0, i, 0)
			core.Set(effect, 0, i, 1)
			core.Set(1, 1, i, 1)
		}
		t.Cores = append(t.Cores, core)
	}
	last := len(effects) - 1
	t.Cores[0] = t.Cores[0].ModeProduct(0, linalg.View(1, 2, []float64{1, mean}).Dense())
	t.Cores[last] = t.Cores[last].ModeProduct(2, linalg.View(1, 2, []float64{0, 1}).Dense())
	return t
}

// asTrain takes a train or a Tucker tensor, which are the low-rank models that the parts return.
func asTrain(m tensor.Factored) *tensor.Train {
	if t, ok := m.(*tensor.Train); ok {
		return t
	}
	t := m.(*tensor.Tucker)
	train := unfoldedTrain(t.Core)
	for mode, factor := range t.Factors {
		train.Cores[mode] = train.Cores[mode].ModeProduct(1, factor)
	}
	return train
}

// unfoldedTrain writes d as a train without any rounding. The core in the middle holds its entries. Those on either
// side are reshaped identities, which only pass their indices on.
func unfoldedTrain(d *tensor.Dense) *tensor.Train {
	t := &tensor.Train{}
	placed := false
	for mode, n := range d.Shape {
		before, after := linalg.Around(d.Shape, mode)
		core := &tensor.Dense{}
		switch {
		case placed:
			core.Shape, core.Data = []int{n * after, n, after}, linalg.Identity(n*after).Data
		case before*n < after:
			core.Shape, core.Data = []int{before, n, before * n}, linalg.Identity(before*n).Data
		default:
			core.Shape, core.Data = []int{before, n, after}, d.Data
			placed = true
		}
		t.Cores = append(t.Cores, core)
	}
	return t
}
