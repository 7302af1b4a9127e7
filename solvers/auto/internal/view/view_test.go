package view

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/lacuna-tc/lacuna/internal/numeric/random"
	"github.com/lacuna-tc/lacuna/solvers"
	"github.com/lacuna-tc/lacuna/solvers/auto/internal/part"
	"github.com/lacuna-tc/lacuna/tensor"
)

func samplesOf(shape []int, entry func(index []int) float64) *tensor.Sampled {
	samples := tensor.NewDense(shape...).Observed()
	for s := range samples.Values {
		samples.Values[s] = entry(samples.Index.At(s))
	}
	return samples
}

func TestEveryViewCanBeUndone(t *testing.T) {
	rng := random.Stream(1, "views")
	samples := samplesOf([]int{3, 3, 7}, func(i []int) float64 { return float64(1+i[0]) * rng.ExpFloat64() })
	uneven := []part.Mode{{}, {Axis: solvers.Axis{Positions: []float64{5, 1, 2}}}, {}}
	for name, chain := range map[string]Chain{
		"standard": {standardSlices(samples, 2)},
		"scaled":   {ScaledSlices(samples, 0)},
		"root":     {&root{mode: 0, origin: []float64{-1, math.NaN(), 0.5}}},
		"fold":     {&fold{mode: 2, size: 7, period: 3}},
		"merge":    {&merge{mode: 0, size: 3}},
		"sorted":   Sorted(uneven),
		"several":  {Scaled(samples), &fold{mode: 2, size: 7, period: 4}, &merge{mode: 0, size: 3}},
	} {
		viewed := chain.Apply(samples)
		model := tensor.NewDense(viewed.Shape...)
		for s, v := range viewed.Values {
			model.Set(v, viewed.Index.At(s)...)
		}
		undone, restored := tensor.Full(chain.Undo(model)), chain.Reader(samples, 1).Restored(model)
		if !slices.Equal(undone.Shape, samples.Shape) || !floats.EqualApprox(undone.Data, samples.Values, 1e-12) {
			t.Errorf("%s: the model does not come back", name)
		}
		if !floats.EqualApprox(restored, samples.Values, 1e-12) {
			t.Errorf("%s: the values do not come back", name)
		}
	}
}

func TestPeriodIsFoundAmongHoles(t *testing.T) {
	rng := random.Stream(1, "periods")
	for _, period := range []int{1, 7, 24, 108} {
		samples := samplesOf([]int{4, 900}, func(i []int) float64 {
			return math.Sin(2*math.Pi*float64(i[1])/float64(period)+float64(i[0])) + 0.3*rng.NormFloat64()
		})
		kept := samples.Select(func(s int) bool { return random.Derive(uint64(s), "kept")%3 > 0 })
		if got := Period(kept, 1); math.Abs(float64(got-period)) > 0.01*float64(period) {
			t.Errorf("period %d, found %d", period, got)
		}
	}
}

func TestQuantitiesAreToldFromPictures(t *testing.T) {
	rng := random.Stream(1, "quantities")
	units := samplesOf([]int{20, 4, 20}, func(i []int) float64 { return math.Pow(30, float64(i[1])) * rng.NormFloat64() })
	if mode, found := FindQuantities(units); !found || mode != 1 {
		t.Errorf("four units: mode %d, found %v", mode, found)
	}
	darkBorder := samplesOf([]int{100, 100, 4}, func(i []int) float64 {
		if i[1] == 0 {
			return 1e-3 * rng.NormFloat64()
		}
		return (2 + math.Sin(float64(i[1])/10)) * rng.NormFloat64()
	})
	if mode, found := FindQuantities(darkBorder); found {
		t.Errorf("a dark border makes quantities of mode %d", mode+1)
	}
	deadColumns := samplesOf([]int{100, 100, 4}, func(i []int) float64 {
		if i[1] == 37 || i[1] == 38 || i[1] == 70 {
			return 0.001 * rng.NormFloat64()
		}
		return (2 + math.Sin(float64(i[1])/9)) * rng.NormFloat64()
	})
	if mode, found := FindQuantities(deadColumns); found {
		t.Errorf("dead columns make quantities of mode %d", mode+1)
	}
}
