package complete

import (
	"context"
	"math"
	"slices"
	"testing"

	"github.com/lacuna-tc/lacuna/solvers"
	"github.com/lacuna-tc/lacuna/tensor"
)

// These tests give measured data to solvers that know only a sum of squares.

var (
	units = []float64{4e5, 900, 12, 5, 1, 0.1, 0.02, 1e-3}
	brief = solvers.Stop{Iterations: 30}
)

// inUnits returns a tensor of rank 2 whose slices along the mode have those spreads, with noise of a twentieth of each.
func inUnits(seed, mode int, shape []int) (truth, given *tensor.Dense) {
	rng := stream(seed)
	x := lowRank(rng, 0, shape...)
	stats := newQuantities(x.Observed(), mode+1).stats
	truth = changed(x, func(i []int, v float64) float64 {
		return (v/stats[i[mode]].spread() + 0.05*rng.NormFloat64()) * units[i[mode]]
	})
	return truth, scattered(truth, 0.15, rng)
}

func TestARankIsFittedToEveryUnitAlike(t *testing.T) {
	for seed := range 3 {
		for mode, shape := range [][]int{{8, 20, 15}, {300, 8}, {5, 6, 8, 10}} {
			truth, given := inUnits(seed, mode, shape)
			r := fill(t, given, Options{Rank: rankTwo, Holdout: new(0.1)})
			if r.Quantities != mode+1 || len(r.Warnings) > 0 {
				t.Fatalf("shape %v: the quantities are in mode %d: %q", shape, r.Quantities, r.Warnings)
			}
			for k, slice := range r.Slices {
				miss := missWhere(r.Filled, truth, given, func(i []int) bool { return i[mode] == k })
				if !(miss < 0.25*units[k] && slice.Error > miss/3 && slice.Error < 3*miss && math.Abs(slice.Spread/units[k]-1) < 0.2) {
					t.Errorf("seed %d, shape %v, unit %v: off by %v, and estimated as %+v", seed, shape, units[k], miss, slice)
				}
			}
		}
	}
}

func TestAQuantityThatNothingPredictsIsNamed(t *testing.T) {
	_, given := inUnits(1, 1, []int{600, 8})
	rng := stream(2)
	given = changed(given, func(i []int, v float64) float64 {
		if i[1] == 3 {
			return 0*v + rng.NormFloat64()
		}
		return v
	})
	labels := [][]string{nil, {"a", "b", "c", "lottery", "e", "f", "g", "h"}}
	r := fill(t, given, Options{Rank: rankTwo, Labels: labels})
	wantSaid(t, r.Warnings, `slice [:, "lottery"] is filled no better than by its mean`)
}

func TestOutliersAreLeftOutAndNamed(t *testing.T) {
	for seed := range 5 {
		for name, spoil := range map[string]struct {
			count int
			by    func(float64) float64
		}{
			"spikes":       {5, func(v float64) float64 { return 100 * v }},
			"a marker":     {3, func(float64) float64 { return -777 }},
			"two per cent": {80, func(v float64) float64 { return v + 200 }},
		} {
			rng := stream(seed)
			truth := demand(rng)
			given := scattered(truth, 0.2, rng)
			observed := given.Observed()
			for _, s := range rng.Perm(observed.Len())[:spoil.count] {
				given.Set(spoil.by(observed.Values[s]), observed.Index.At(s)...)
			}
			r := fill(t, given, Options{Rank: rankTwo})
			if miss := missWhere(r.Filled, truth, given, nil); r.Outliers == nil || r.Outliers.Len() != spoil.count || miss > 1.2 || r.Error > 1.3*miss {
				t.Errorf("seed %d, %s: off by %v, estimated as %v: %q", seed, name, miss, r.Error, r.Warnings)
			}
			if says(r.Warnings, "--missing=-777") != (name == "a marker") {
				t.Errorf("seed %d, %s: %q", seed, name, r.Warnings)
			}
		}
	}
}

func TestAMarkerTooCommonForAnOutlierIsNamed(t *testing.T) {
	rng := stream(1)
	given := changed(scattered(demand(rng), 0.1, rng), func(_ []int, v float64) float64 {
		if rng.Float64() < 0.2 {
			return 65535
		}
		return v
	})
	wantSaid(t, fill(t, given, Options{Rank: rankTwo, Stop: brief}).Warnings, "--missing=65535")

	// Among other quantities, a marker need not be the least value of all.
	_, mixed := inUnits(1, 1, []int{200, 8})
	narrowest := 0
	stats := newQuantities(mixed.Observed(), 2).stats
	for k, m := range stats {
		if m.spread() < stats[narrowest].spread() {
			narrowest = k
		}
	}
	marker := stats[narrowest].min - 5*stats[narrowest].spread()
	mixed = changed(mixed, func(i []int, v float64) float64 {
		if i[1] == narrowest && i[0]%5 == 0 {
			return marker
		}
		return v
	})
	wantSaid(t, fill(t, mixed, Options{Rank: rankTwo, Stop: brief}).Warnings, markerAdvice(40, marker))
}

func TestNoiseThatTheEstimateLeavesOutIsStated(t *testing.T) {
	rng := stream(1)
	given := scattered(lowRank(rng, 0.2, 12, 12, 12), 0.2, rng)
	for _, o := range []Options{{}, {Stop: solvers.Stop{Tolerance: 0.3}}, {Rank: rankTwo}} {
		r := fill(t, given, o)
		if total := math.Hypot(r.Error, r.Noise); total < 0.16 || total > 0.3 || len(r.Warnings) > 0 {
			t.Errorf("%+v: the error is %v and the noise %v, with the warnings %q", o, r.Error, r.Noise, r.Warnings)
		}
	}
}

func TestANamedSolverGetsTheDataAsItIsAndAWarning(t *testing.T) {
	rng := stream(1)
	clean := scattered(demand(rng), 0.2, rng)
	spiked := tensor.Full(clean)
	spiked.Set(-9999, 3, 4, 5)
	_, mixed := inUnits(1, 2, []int{15, 20, 8})
	for want, given := range map[string]*tensor.Dense{
		"-9999 at [3, 4, 5] (counting from 0)":   spiked,
		"mode 3 seem to be in different units":   mixed,
		"subtract the level first, or leave --r": changed(clean, func(_ []int, v float64) float64 { return v + 101325 }),
	} {
		for _, name := range []string{"geomcg", "halrtc"} {
			r := fill(t, given, Options{Solver: named(name), Rank: rankTwo, Stop: brief})
			wantSaid(t, r.Warnings, want)
			if r.Outliers != nil {
				t.Errorf("%s had samples taken away", name)
			}
		}
	}
}

func TestConstantSlicesAreFilledWithTheirValue(t *testing.T) {
	rng := stream(1)
	truth := changed(lowRank(rng, 0.1, 150, 8), func(i []int, v float64) float64 {
		return []float64{v, v, v, v, v, v, 0, 230}[i[1]]
	})
	given := scattered(truth, 0.15, rng)
	flat := generate([]int{6, 7, 8}, func([]int) float64 { return 7 })
	half := scattered(flat, 0.5, rng)
	for _, solver := range []solvers.Solver{nil, named("scaled-gd"), named("halrtc")} {
		o := Options{Solver: solver, Rank: rankTwo, Stop: brief}
		if miss := missWhere(fill(t, given, o).Filled, truth, given, func(i []int) bool { return i[1] >= 6 }); miss != 0 {
			t.Errorf("%T: constant columns are off by %v", solver, miss)
		}
		if !slices.Equal(fill(t, half, o).Filled.Data, flat.Data) {
			t.Errorf("%T: a constant tensor is not filled with its value", solver)
		}
	}
}

func TestACommonValueMakesNoConstantSlice(t *testing.T) {
	rng := stream(1)
	rare := generate([]int{500, 10}, func([]int) float64 { return math.Floor(1.25 * rng.Float64()) })
	for mode, found := range constantSlices(rare.Observed()) {
		if len(found) > 0 {
			t.Errorf("mode %d has %d constant slices", mode+1, len(found))
		}
	}
}

// chooser stands for a solver that chooses its method, and has come to this model.
type chooser struct{ model tensor.Model }

func (c chooser) Iterate(_ context.Context, _ solvers.Problem, yield func(solvers.Iterate) bool) error {
	yield(solvers.Iterate{Model: c.model, Details: solvers.Details{Method: "chosen"}})
	return nil
}

func TestAnEmptySliceGetsTheTypicalOne(t *testing.T) {
	truth := demand(stream(1))
	given := hidden(truth, func(i []int) bool { return i[1] == 9 })
	meanDay := generate(truth.Shape, func(i []int) float64 { return meanOfOtherDays(truth, i) })
	goal := 1.3 * missWhere(meanDay, truth, given, nil)
	for _, solver := range []solvers.Solver{nil, named("geomcg"), named("halrtc"), named("dineof")} {
		r := fill(t, given, Options{Solver: solver, Rank: rankTwo, Stop: brief})
		wantSaid(t, r.Warnings, "mode 2 has no observation in slice [:, 9, :] (counting from 0)")
		if miss := missWhere(r.Filled, truth, given, nil); !(miss < goal) {
			t.Errorf("%T: off by %v, and the goal is %v", solver, miss, goal)
		}
	}

	// The values that auto gives an empty slice are replaced only if they are implausible.
	for _, c := range []struct {
		day  func(i []int) float64
		miss float64
	}{{func(i []int) float64 { return truth.At(i...) }, 0}, {func(i []int) float64 { return meanDay.At(i...) / 2 }, goal}} {
		model := changed(truth, func(i []int, v float64) float64 {
			if i[1] == 9 {
				return c.day(i)
			}
			return v
		})
		if miss := missWhere(fill(t, given, Options{Solver: chooser{model}}).Filled, truth, given, nil); !(miss <= c.miss) {
			t.Errorf("a solver that chooses its method is off by %v, and may be by %v", miss, c.miss)
		}
	}

	// As a table of hours × stations, it has no other days to look at but through the period.
	asTable := func(x *tensor.Dense) *tensor.Dense {
		return generate([]int{504, 10}, func(i []int) float64 { return x.At(i[1], i[0]/24, i[0]%24) })
	}
	r := fill(t, asTable(given), Options{Rank: rankTwo, Axes: []solvers.Axis{{Periods: []float64{24}}, {}}})
	if miss := missWhere(r.Filled, asTable(truth), asTable(given), nil); !(miss < goal) {
		t.Errorf("the table is off by %v, and the goal is %v", miss, goal)
	}
}

// The days are independent, so any likeness of neighbours among them is chance.
func TestNeighboursThatAreAlikeByChanceAreNotTrusted(t *testing.T) {
	for seed := range 12 {
		truth := demand(stream(seed))
		given := hidden(truth, func(i []int) bool { return i[1] == 9 })
		meanDay := generate(truth.Shape, func(i []int) float64 { return meanOfOtherDays(truth, i) })
		r := fill(t, given, Options{Solver: named("geomcg"), Rank: rankTwo, Stop: brief})
		if apart := missWhere(r.Filled, meanDay, given, nil); !(apart < 1) {
			t.Errorf("seed %d: the fill is %v from the mean day, and the noise is 1", seed, apart)
		}
	}
}

// meanOfOtherDays returns that of a station and hour, without day 9.
func meanOfOtherDays(truth *tensor.Dense, i []int) (mean float64) {
	for day := range 21 {
		if day != 9 {
			mean += truth.At(i[0], day, i[2]) / 20
		}
	}
	return mean
}

func TestAnEmptySliceOfASmoothModeGetsItsNeighbours(t *testing.T) {
	rng := stream(1)
	times := make([]float64, 80)
	for k := range times {
		times[k] = 10 * rng.Float64()
	}
	truth := generate([]int{6, 80}, func(i []int) float64 { return math.Sin(times[i[1]]/2 + float64(i[0])) })
	given := hidden(truth, func(i []int) bool { return i[1]%10 == 5 })
	r := fill(t, given, Options{Rank: rankTwo, Axes: []solvers.Axis{{}, {Positions: times}}})
	if miss := missWhere(r.Filled, truth, given, nil); !(miss < 0.03) {
		t.Errorf("off by %v", miss)
	}
}

func TestIntervalsCoverANarrowTable(t *testing.T) {
	// Each of two columns is predicted from the other, so their held-out misses in a row are alike. A hole has no such twin.
	var coverage float64
	for seed := range 5 {
		rng := stream(seed)
		rows := generate([]int{300}, func([]int) float64 { return 5 + rng.NormFloat64() })
		truth := generate([]int{300, 2}, func(i []int) float64 { return rows.At(i[0]) + 0.2*rng.NormFloat64() })
		given := hidden(truth, func(i []int) bool { return i[0]%3 == 0 && i[1] == i[0]%2 })
		r := fill(t, given, Options{Rank: []int{1}, Uncertainty: true, Stop: brief})
		covered, _ := scoreIntervals(t, r, without(truth.Observed(), given.Observed()))
		coverage += covered / 5
	}
	if coverage < 0.85 || coverage > 0.95 {
		t.Errorf("%.3f of the holes are covered", coverage)
	}
}
