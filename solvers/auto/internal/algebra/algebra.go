// Package algebra adds models and moves their slices. A low-rank model stays one, so that large tensors are never formed.
package algebra

import (
	"slices"

	"github.com/lacuna-tc/lacuna/internal/numeric/linalg"
	"github.com/lacuna-tc/lacuna/solvers/internal/trains"
	"github.com/lacuna-tc/lacuna/tensor"
)

// Ranks add up in a sum, so a Tucker core has at least 2^order entries. Above this order a sum is a train.
const highestTuckerOrder = 8

// Sum returns Σ weights[k]·models[k] in new storage. It is dense if a term is, and else a Tucker tensor or a train.
func Sum(models []tensor.Model, weights []float64) tensor.Model {
	if slices.ContainsFunc(models, isDense) {
		return denseSum(models, weights)
	}
	var sum tensor.Factored
	for k, m := range models {
		term := m.Clone().(tensor.Factored)
		term.Scale(weights[k])
		if sum != nil {
			term = plus(sum, term)
		}
		sum = term
	}
	return sum
}

func isDense(m tensor.Model) bool {
	_, factored := m.(tensor.Factored)
	return !factored
}

func denseSum(models []tensor.Model, weights []float64) *tensor.Dense {
	sum := tensor.NewDense(models[0].Dims()...)
	for k, m := range models {
		linalg.Axpy(sum.Data, weights[k], AsDense(m).Data)
	}
	return sum
}

// AsDense returns m itself if it is dense, and else its entries.
func AsDense(m tensor.Model) *tensor.Dense {
	if d, ok := m.(*tensor.Dense); ok {
		return d
	}
	return tensor.Full(m)
}

func plus(a, b tensor.Factored) tensor.Factored {
	left, leftIsTucker := a.(*tensor.Tucker)
	right, rightIsTucker := b.(*tensor.Tucker)
	if leftIsTucker && rightIsTucker && len(a.Dims()) <= highestTuckerOrder {
		return tuckerSum(left, right)
	}
	return trains.Model(trains.Of(asTrain(a)).Plus(1, trains.Of(asTrain(b))))
}

// Constant returns the tensor whose entries all have this value.
func Constant(shape []int, value float64) *tensor.Tucker {
	t := tensor.RandomTucker(shape, slices.Repeat([]int{1}, len(shape)), func() float64 { return 1 })
	t.Core.Data[0] = value
	return t
}

// Additive returns the tensor with the entries mean + Σₖ effects[k][iₖ].
func Additive(mean float64, effects [][]float64) tensor.Factored {
	if len(effects) <= highestTuckerOrder {
		return additiveTucker(mean, effects)
	}
	return additiveTrain(mean, effects)
}

// MapSlices returns the tensor whose slice i along mode is scale[i] times that of m, plus shift[i]. It overwrites m.
func MapSlices(m tensor.Model, mode int, scale, shift []float64) tensor.Model {
	shape := m.Dims()
	if isDense(m) {
		d := AsDense(m)
		_, after := linalg.Around(shape, mode)
		for row := range len(d.Data) / after {
			i := row % shape[mode]
			for at := row * after; at < (row+1)*after; at++ {
				d.Data[at] = scale[i]*d.Data[at] + shift[i]
			}
		}
		return d
	}
	f := m.(tensor.Factored)
	for i := range scale {
		f.MixSlices(mode, i, []int{i}, scale[i:i+1])
	}
	if !slices.ContainsFunc(shift, func(c float64) bool { return c != 0 }) {
		return f
	}
	levels := Constant(shape, 1)
	levels.Factors[mode].SetCol(0, shift)
	return plus(f, levels)
}

// TakeSlices returns the tensor whose slice i along mode is slice from[i] of m. It may share storage with m.
func TakeSlices(m tensor.Model, mode int, from []int32) tensor.Model {
	switch m := m.(type) {
	case *tensor.Tucker:
		return tuckerSlices(m, mode, from)
	case *tensor.Train:
		cores := slices.Clone(m.Cores)
		cores[mode] = denseSlices(cores[mode], 1, from)
		return &tensor.Train{Cores: cores}
	}
	return denseSlices(AsDense(m), mode, from)
}

func denseSlices(d *tensor.Dense, mode int, from []int32) *tensor.Dense {
	shape := slices.Clone(d.Shape)
	shape[mode] = len(from)
	out := tensor.NewDense(shape...)
	before, after := linalg.Around(shape, mode)
	for k := range before {
		for i, source := range from {
			copy(out.Data[(k*len(from)+i)*after:][:after], d.Data[(k*d.Shape[mode]+int(source))*after:])
		}
	}
	return out
}
