package part

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/lacuna-tc/lacuna/internal/numeric/linalg"
	"github.com/lacuna-tc/lacuna/internal/numeric/random"
	"github.com/lacuna-tc/lacuna/tensor"
)

func TestInverses(t *testing.T) {
	b, rng := linalg.New(12, 7), random.Stream(1, "matrix")
	for k := range b.Data {
		b.Data[k] = rng.NormFloat64()
	}
	a, inverse := linalg.ProductTN(b, b), linalg.New(7, 7)
	root, err := Power(a, -0.5, 0)
	if err != nil || !floats.EqualApprox(Congruent(a, root).Data, linalg.Identity(7).Data, 1e-12) {
		t.Errorf("the inverse root does not whiten: %v", err)
	}
	if !Invert(inverse, a.Clone()) || !floats.EqualApprox(linalg.Product(a, inverse).Data, linalg.Identity(7).Data, 1e-12) {
		t.Error("the inverse is wrong")
	}
	if Invert(inverse, linalg.New(7, 7)) {
		t.Error("zero was inverted")
	}
}

func TestSurvey(t *testing.T) {
	shape, rng := []int{40, 40, 40}, random.Stream(1, "order")
	all, order := tensor.NewDense(shape...).Observed(), rng.Perm(40)
	for s := range all.Values {
		i := all.Index.At(s)
		all.Values[s] = math.Sin(float64(i[0])/8) + math.Sin(float64(order[i[1]])/8) + math.Sin(float64(i[2])/4)
	}
	for _, tile := range [][]int{{1, 1, 1}, {1, 1, 40}, {4, 2, 1}} {
		samples := all.Select(func(s int) bool {
			i := all.Index.At(s)
			return random.Derive(1, fmt.Sprint(i[0]/tile[0], i[1]/tile[1], i[2]/tile[2]))%10 < 3
		})
		layout := NewSurvey(samples, nil, Setting{})
		if s := layout.Smoothness; !slices.Equal(layout.Run, tile) || s[1] != 0 || s[2] == 0 || s[0] < 2*s[2] {
			t.Errorf("holes of size %v: %+v", tile, layout)
		}
		if ignored := layout.Weights()[2] == 0; ignored != (tile[2] == 40) {
			t.Errorf("holes of size %v: weights %v", tile, layout.Weights())
		}
	}
}
