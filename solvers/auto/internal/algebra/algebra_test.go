package algebra

import (
	"fmt"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/lacuna-tc/lacuna/internal/numeric/random"
	"github.com/lacuna-tc/lacuna/tensor"
)

// someModels returns one of each type, at a low order and at one above highestTuckerOrder.
func someModels(order int) []tensor.Model {
	draw, shape := random.Stream(1, "terms").NormFloat64, slices.Repeat([]int{2}, order)
	shape[1] = 5
	rank := slices.Repeat([]int{2}, order)
	rank[0], rank[1] = 1, 3
	tucker := tensor.RandomTucker(shape, rank, draw)
	return []tensor.Model{tucker, tensor.RandomTrain(shape, slices.Repeat([]int{2}, order-1), draw), tensor.Full(tucker)}
}

func checkEntries(t *testing.T, m tensor.Model, want func(index []int) float64) {
	t.Helper()
	got := tensor.Full(m).Observed()
	for s, v := range got.Values {
		if index := got.Index.At(s); !floats.EqualApprox([]float64{v}, []float64{want(index)}, 1e-11) {
			t.Fatalf("the %T has %v at %v, not %v", m, v, index, want(index))
		}
	}
}

func TestOperationsKeepModelsLowRank(t *testing.T) {
	for _, order := range []int{3, highestTuckerOrder + 1} {
		for _, a := range someModels(order) {
			t.Run(fmt.Sprintf("%T of order %d", a, order), func(t *testing.T) {
				x := tensor.Full(a)
				for _, b := range someModels(order) {
					sum, y := Sum([]tensor.Model{a, b}, []float64{0.3, 0.7}), tensor.Full(b)
					checkEntries(t, sum, func(i []int) float64 { return 0.3*x.At(i...) + 0.7*y.At(i...) })
					if _, tucker := sum.(*tensor.Tucker); isDense(sum) != (isDense(a) || isDense(b)) || tucker && order > highestTuckerOrder {
						t.Errorf("with a %T the sum is a %T", b, sum)
					}
				}
				scale, shift := []float64{1, 0, -2, 3, 4}, []float64{5, 6, 7, 8, 9}
				checkEntries(t, MapSlices(a.Clone(), 1, scale, shift), func(i []int) float64 { return scale[i[1]]*x.At(i...) + shift[i[1]] })
				from := []int32{4, 4, 0}
				checkEntries(t, TakeSlices(a, 1, from), func(i []int) float64 {
					return x.At(slices.Concat(i[:1], []int{int(from[i[1]])}, i[2:])...)
				})
			})
		}
	}
}

func TestAdditive(t *testing.T) {
	for _, order := range []int{2, highestTuckerOrder + 1} {
		var effects [][]float64
		for mode := range order {
			effects = append(effects, []float64{float64(mode), -0.5})
		}
		checkEntries(t, Additive(7, effects), func(index []int) float64 {
			sum := 7.0
			for mode, i := range index {
				sum += effects[mode][i]
			}
			return sum
		})
	}
}
