package tensor_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/lacuna-tc/lacuna/tensor"
)

func ExampleHOSVD() {
	product := tensor.NewDense(3, 4)
	for i := range 3 {
		for j := range 4 {
			product.Set(float64((i+1)*(j+1)), i, j)
		}
	}
	model, err := tensor.HOSVD(product, []int{1, 1})
	if err != nil {
		panic(err)
	}
	fmt.Printf("rank %v, last entry %.6g\n", model.Rank(), tensor.Full(model).At(2, 3))
	// Output: rank [1 1], last entry 12
}

func expectSame(t *testing.T, what string, got, want []float64) {
	t.Helper()
	if !floats.EqualApprox(got, want, 1e-11) {
		t.Errorf("%s: off by %g", what, floats.Distance(got, want, 2))
	}
}

// opaque hides a model's type, as a user's own model would.
type opaque struct{ tensor.Model }

func TestEveryWayToReadATuckerTensorAgrees(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for _, size := range [][2][]int{{{7, 5}, {3, 3}}, {{40, 6, 3}, {4, 2, 3}}, {{3, 5, 4, 6}, {2, 3, 1, 4}}} {
		model := tensor.RandomTucker(size[0], size[1], rng.NormFloat64)
		full, at := tensor.Full(model), tensor.NewIndices(len(size[0]), 50)
		want, got := make([]float64, 50), make([]float64, 50)
		for s := range want {
			for mode, n := range size[0] {
				at[mode][s] = rng.Int32N(int32(n))
			}
			want[s] = full.At(at.At(s)...)
		}
		probe := tensor.NewProbe(at, 2)
		for _, m := range []tensor.Model{model, full, model.Clone(), opaque{model}} {
			probe.Gather(got, m)
			expectSame(t, "Probe", got, want)
			expectSame(t, "Full", tensor.Full(m).Data, full.Data)
		}
		model.Orthonormalize()
		expectSame(t, "Orthonormalize", tensor.Full(model).Data, full.Data)
		expectSame(t, "the core's norm", []float64{floats.Norm(model.Core.Data, 2)}, []float64{floats.Norm(full.Data, 2)})
		truncated, err := tensor.HOSVD(full, size[1])
		if err != nil {
			t.Fatal(err)
		}
		expectSame(t, "HOSVD", tensor.Full(truncated).Data, full.Data)
	}
}

func TestSingularValuesKeepTheSmallOnes(t *testing.T) {
	want := []float64{1, 1e-6, 1e-12}
	model := tensor.RandomTucker([]int{5, 6, 7}, []int{3, 3, 3}, rand.New(rand.NewPCG(2, 2)).NormFloat64)
	model.Orthonormalize()
	clear(model.Core.Data)
	for i, value := range want {
		model.Core.Set(value, i, i, i)
	}
	for mode := range 3 {
		got, err := tensor.Full(model).SingularValues(mode)
		if err != nil || floats.Distance(got[:3], want, 1) > 1e-14 {
			t.Errorf("mode %d: %v, %v", mode, got, err)
		}
	}
}

// A square matrix of this mode's size would take 80 GB.
func TestALongModeCostsLittle(t *testing.T) {
	rank := []int{3, 2, 2}
	full := tensor.Full(tensor.RandomTucker([]int{100_000, 2, 2}, rank, rand.New(rand.NewPCG(3, 3)).NormFloat64))
	values, err := full.SingularValues(0)
	if err != nil || len(values) != 4 || values[3] > 1e-12*values[0] {
		t.Fatal(values, err)
	}
	expectSame(t, "the values' norm", []float64{floats.Norm(values, 2)}, []float64{floats.Norm(full.Data, 2)})
	truncated, err := tensor.HOSVD(full, rank)
	if err != nil {
		t.Fatal(err)
	}
	expectSame(t, "HOSVD", tensor.Full(truncated).Data, full.Data)
}

func TestObservedLeavesOutNaNAndKeepsZero(t *testing.T) {
	known := (&tensor.Dense{Shape: []int{2, 2}, Data: []float64{0, math.NaN(), math.NaN(), 4}}).Observed()
	if !slices.Equal(known.Values, []float64{0, 4}) || !slices.Equal(known.Index.At(1), []int{1, 1}) {
		t.Errorf("got %+v", known)
	}
}

func TestChecksNameTheFault(t *testing.T) {
	sampled := func(value float64, index ...int) error {
		s := &tensor.Sampled{Shape: []int{2, 3}}
		s.Add(value, index...)
		return s.Check()
	}
	for want, err := range map[string]error{
		"mode 3 allows 5":             tensor.CheckRank([]int{1000, 1000, 5}, []int{10, 10, 6}),
		"5 in mode 1 exceeds 4":       tensor.CheckRank([]int{9, 9, 9}, []int{5, 2, 2}),
		"has 2 numbers":               tensor.CheckRank([]int{9, 9, 9}, []int{2, 2}),
		"no entry is observed":        (&tensor.Sampled{Shape: []int{2, 2}}).Check(),
		"index 3 lies outside mode 2": sampled(1, 0, 3),
		"a mode has size":             (&tensor.Sampled{Shape: []int{2, math.MaxInt}, Index: tensor.NewIndices(2, 1), Values: []float64{1}}).Check(),
		"lies outside mode 1":         sampled(1, math.MaxInt, 0),
		"[1 2] (counting from 0)":     sampled(math.Inf(1), 1, 2),
		"factor 2 has 1 columns": (&tensor.Tucker{Core: tensor.NewDense(2, 2),
			Factors: []*mat.Dense{mat.NewDense(3, 2, nil), mat.NewDense(3, 1, nil)}}).Check(),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	if err := tensor.CheckRank([]int{9, 9, 9}, []int{4, 2, 2}); err != nil {
		t.Error(err)
	}
	if got := tensor.Dimension([]int{100, 100, 100}, []int{5, 5, 5}); got != 1550 {
		t.Errorf("the dimension is %d", got)
	}
}
