package tensor_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/lacuna-tc/lacuna/tensor"
)

func TestTruncationFindsTheRankAndKeepsTheTensor(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	x := tensor.RandomTucker([]int{6, 7, 5}, []int{4, 3, 3}, rng.NormFloat64)
	x.Core = tensor.Full(tensor.RandomTucker(x.Core.Shape, []int{2, 3, 2}, rng.NormFloat64))
	aboveRounding := func(_ int, values []float64) int {
		return floats.Count(func(v float64) bool { return v > 1e-12*values[0] }, values)
	}
	fromDense, err := tensor.TruncatedHOSVD(tensor.Full(x), aboveRounding)
	if err != nil {
		t.Fatal(err)
	}
	fromParts, err := x.Truncated(aboveRounding)
	if err != nil {
		t.Fatal(err)
	}
	for _, got := range []*tensor.Tucker{fromDense, fromParts} {
		if !slices.Equal(got.Rank(), []int{2, 3, 2}) || !floats.EqualApprox(tensor.Full(got).Data, tensor.Full(x).Data, 1e-11) {
			t.Errorf("the rank is %v, or the tensor has changed", got.Rank())
		}
	}
}
