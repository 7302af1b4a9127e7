package tensor_test

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/floats/scalar"
	"gonum.org/v1/gonum/stat"

	"github.com/lacuna-tc/lacuna/tensor"
)

func midpoint(i, n int) float64 { return (float64(i) + 0.5) / float64(n) }

// Sobol's g-function Π (|4x_k − 2| + a_k)/(1 + a_k) has the mean 1 and, with V_k = 1/(3(1 + a_k)²), the variance
// Π(1 + V_k) − 1. On n midpoints, V_k is smaller by the factor 1 − 4/n².
func TestStatisticsOfSobolsGFunction(t *testing.T) {
	const order, n = 20, 100
	for _, family := range tensor.Families() {
		g := family.Random(slices.Repeat([]int{n}, order), slices.Repeat([]int{1}, family.RankLength(order)), func() float64 { return 1 })
		parts, product := make([]float64, order), 1.0
		for k := range order {
			a := math.Pow(float64(k), 5)
			for i := range n {
				g.MixSlices(k, i, []int{i}, []float64{(math.Abs(4*midpoint(i, n)-2) + a) / (1 + a)})
			}
			parts[k] = (1 - 4.0/(n*n)) / (3 * (1 + a) * (1 + a))
			product *= 1 + parts[k]
		}
		s := tensor.StatisticsOf(g)
		if math.Abs(s.Mean-1) > 1e-13 || math.Abs(s.Variance-(product-1)) > 1e-13 {
			t.Errorf("%s: mean %v and variance %v, want 1 and %v", family.Name(), s.Mean, s.Variance, product-1)
		}
		// The last indices are near 1e-13.
		for k, part := range parts {
			first, total := part/(product-1), part*product/(1+part)/(product-1)
			if math.Abs(s.First[k]/first-1) > 1e-8 || math.Abs(s.Total[k]/total-1) > 1e-8 {
				t.Errorf("%s, mode %d: %v and %v, want %v and %v", family.Name(), k, s.First[k], s.Total[k], first, total)
			}
		}
	}
}

// Ishigami's function is sin x₁ + 7·sin² x₂ + 0.1·x₃⁴·sin x₁ on [−π, π]³. x₃ acts only together with x₁.
func TestStatisticsOfIshigamisFunction(t *testing.T) {
	const n = 2000
	f := tensor.RandomCP([]int{n, n, n}, 2, func() float64 { return 1 })
	for i := range n {
		x := math.Pi * (2*midpoint(i, n) - 1)
		f.Factors[0].Set(i, 0, math.Sin(x))
		f.Factors[2].Set(i, 0, 1+0.1*math.Pow(x, 4))
		f.Factors[1].Set(i, 1, 7*math.Pow(math.Sin(x), 2))
	}
	v1, v2, v13 := math.Pow(1+0.1*math.Pow(math.Pi, 4)/5, 2)/2, 49.0/8, 0.01*math.Pow(math.Pi, 8)*8/225
	v, s := v1+v2+v13, tensor.StatisticsOf(f)
	got := slices.Concat([]float64{s.Mean, s.Variance}, s.First, s.Total)
	if want := []float64{3.5, v, v1 / v, v2 / v, 0, (v1 + v13) / v, v2 / v, v13 / v}; !floats.EqualApprox(got, want, 1e-5) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestStatisticsAreThoseOfTheFullTensor(t *testing.T) {
	eachFamily(t, []int{4, 3, 5, 3}, 3, func(t *testing.T, m tensor.Factored) {
		full := tensor.Full(m)
		got, want := tensor.StatisticsOf(m), tensor.StatisticsOf(full)
		mean, variance := stat.PopMeanVariance(full.Data, nil)
		if !scalar.EqualWithinRel(got.Mean, mean, 1e-10) || !scalar.EqualWithinRel(got.Variance, variance, 1e-10) ||
			!floats.EqualApprox(got.First, want.First, 1e-10) || !floats.EqualApprox(got.Total, want.Total, 1e-10) {
			t.Errorf("got %v, want %v with mean %v and variance %v", got, want, mean, variance)
		}
		if !slices.Equal(tensor.Full(m).Data, full.Data) {
			t.Error("the model has changed")
		}
	})
}

func TestAConstantHasNoIndices(t *testing.T) {
	for _, value := range []float64{0, 0.3} {
		s := tensor.StatisticsOf(tensor.RandomTrain([]int{7, 7, 7}, []int{2, 2}, func() float64 { return value }))
		if floats.Norm(s.First, 1)+floats.Norm(s.Total, 1) != 0 {
			t.Errorf("got %v", s)
		}
	}
}
