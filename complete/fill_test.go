package complete

import (
	"context"
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/lacuna-tc/lacuna/solvers"
	"github.com/lacuna-tc/lacuna/solvers/convex"
	"github.com/lacuna-tc/lacuna/tensor"
)

var rankTwo = []int{2}

func TestSampledDataGivesWhatAnArrayDoes(t *testing.T) {
	rng := stream(1)
	given := scattered(lowRank(rng, 0.05, 12, 14, 16), 0.4, rng)
	o := Options{Rank: rankTwo, Uncertainty: true, Bounds: &Bounds{-1, 1}}
	dense := fill(t, given, o)
	sampled, err := Fill(t.Context(), given.Observed(), o)
	if err != nil || sampled.Filled != nil {
		t.Fatalf("got %v, formed: %v", err, sampled.Filled != nil)
	}
	values, halfWidths, err := sampled.At(dense.Filled.Observed().Index)
	if err != nil || !floats.EqualApprox(values, dense.Filled.Data, 1e-12) || !floats.EqualApprox(halfWidths, dense.Uncertainty.Data, 1e-9) {
		t.Errorf("At gives other values: %v", err)
	}
	if err := sampled.Form(); err != nil || !slices.Equal(sampled.Filled.Data, dense.Filled.Data) {
		t.Errorf("Form gives other values: %v", err)
	}
	if _, _, err := sampled.At(tensor.Indices{{0}, {14}, {0}}); err == nil {
		t.Error("a position outside the shape is accepted")
	}
}

func TestATensorTooLargeToFormGivesValues(t *testing.T) {
	rng := stream(1)
	samples := lowRank(rng, 0.01, 10, 10, 10).Observed()
	samples.Shape = []int{9000, 9000, 9000}
	result, err := Fill(t.Context(), samples, Options{Rank: rankTwo, Uncertainty: true, Stop: solvers.Stop{Iterations: 4}})
	if err != nil {
		t.Fatal(err)
	}
	values, halfWidths, err := result.At(tensor.Indices{{0, 8999}, {0, 3}, {0, 3}})
	if err != nil || values[0] != samples.Values[0] || halfWidths[0] != 0 || !(halfWidths[1] > 1) || result.Form() == nil {
		t.Errorf("got %v ± %v: %v", values, halfWidths, err)
	}
}

func TestBadInputIsRefused(t *testing.T) {
	good := scattered(lowRank(stream(1), 0, 4, 5, 6), 0.2, stream(2))
	everywhere := func(v float64) *tensor.Dense { return generate(good.Shape, func([]int) float64 { return v }) }
	for want, c := range map[string]struct {
		x *tensor.Dense
		o Options
	}{
		"is nil":              {},
		"but 3 entries":       {x: &tensor.Dense{Shape: []int{2, 2}, Data: make([]float64, 3)}},
		"at least 2 modes":    {x: tensor.NewDense(3)},
		"no entry":            {x: everywhere(math.NaN())},
		"+Inf":                {x: everywhere(math.Inf(1))},
		"change the units":    {x: everywhere(1e-200)},
		"mode 1 allows 4":     {good, Options{Rank: []int{5}}},
		"needs a rank":        {good, Options{Solver: named("geomcg")}},
		"--holdout is 0.9":    {good, Options{Holdout: new(0.9)}},
		"--bounds is 1,0":     {good, Options{Bounds: &Bounds{1, 0}}},
		"--bounds is NaN":     {good, Options{Bounds: &Bounds{math.NaN(), 0}}},
		"mode from 1 to 3":    {good, Options{KeepEmpty: 4}},
		"--region has shape":  {good, Options{Region: tensor.NewDense(4, 6)}},
		"the wrong way round": {good, Options{Region: tensor.NewDense(4, 5)}},
		"1 axes for 3 modes":  {good, Options{Axes: make([]solvers.Axis, 1)}},
		"finite positions":    {good, Options{Axes: []solvers.Axis{{Positions: []float64{1}}, {}, {}}}},
		"must be positive":    {good, Options{Axes: []solvers.Axis{{Periods: []float64{0}}, {}, {}}}},
		"but 1 labels":        {good, Options{Labels: [][]string{{"a"}, nil, nil}}},
	} {
		result, err := Fill(t.Context(), c.x, c.o)
		if result != nil || err == nil || !strings.Contains(err.Error(), want) || Check(c.x, c.o) == nil {
			t.Errorf("want %q, got %v", want, err)
		}
	}
}

func TestCancellingGivesNoValues(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	given := scattered(lowRank(stream(1), 0.1, 8, 8, 8), 0.2, stream(2))
	result, err := Fill(ctx, given, Options{Rank: rankTwo, Progress: func(string, int, float64) { cancel() }})
	if !errors.Is(err, context.Canceled) || result.Filled != nil || result.Form() == nil {
		t.Errorf("got %v", err)
	}
}

func TestCleanDataGetsNoMessage(t *testing.T) {
	for seed := range 10 {
		rng := stream(seed)
		given := scattered(lowRank(rng, 0.05, 12, 14, 16), 0.4, rng)
		for _, o := range []Options{{Rank: rankTwo}, {Solver: named("precon-cg"), Rank: rankTwo, Stop: solvers.Stop{Iterations: 30}}} {
			if r := fill(t, given, o); len(r.Warnings)+len(r.Notes) > 0 {
				t.Errorf("seed %d, solver %T: %q %q", seed, o.Solver, r.Warnings, r.Notes)
			}
		}
	}
}

// shore is a map of 10 × 12 pixels, of which the last third or so are land.
var shore = generate([]int{10, 12}, func(i []int) float64 { return max(0, min(1, float64(13-i[0]-i[1]))) })

func TestWhatDoesNotExistStaysEmpty(t *testing.T) {
	for timeMode, shape := range map[int][]int{3: {10, 12, 14}, 1: {14, 10, 12}} {
		rng := stream(1)
		truth := lowRank(rng, 0.01, shape...)
		onLand := func(i []int) bool { return shore.At(slices.Delete(slices.Clone(i), timeMode-1, timeMode)...) == 0 }
		given := scattered(hidden(truth, onLand), 0.3, rng)

		unasked := fill(t, given, Options{Rank: rankTwo})
		wantSaid(t, unasked.Notes, "36 of the 120 fibres along mode "+string(rune('0'+timeMode)), "--keep-empty", "--region")

		for _, o := range []Options{{Rank: rankTwo, Region: shore, Uncertainty: true}, {Rank: rankTwo, KeepEmpty: timeMode, Uncertainty: true}} {
			r := fill(t, given, o)
			changed(r.Filled, func(i []int, v float64) float64 {
				if math.IsNaN(v) != onLand(i) || math.IsNaN(r.Uncertainty.At(i...)) != onLand(i) {
					t.Fatalf("%v is %v ± %v", i, v, r.Uncertainty.At(i...))
				}
				return 0
			})
			if miss := missWhere(r.Filled, truth, given, func(i []int) bool { return !onLand(i) }); !(miss < 0.02) || len(r.Warnings)+len(r.Notes) > 0 {
				t.Errorf("the sea is off by %v: %q %q", miss, r.Warnings, r.Notes)
			}
		}
	}
}

func TestValuesOutsideTheRegionAreKeptButNotFitted(t *testing.T) {
	rng := stream(1)
	given := scattered(lowRank(rng, 0.01, 10, 12, 14), 0.3, rng)
	withLand := func(value float64) *Result {
		return fill(t, changed(given, func(i []int, v float64) float64 {
			if shore.At(i[0], i[1]) == 0 {
				return value
			}
			return v
		}), Options{Rank: rankTwo, Region: shore})
	}
	empty, marked := withLand(math.NaN()), withLand(1e100)
	wantSaid(t, marked.Notes, "504 observed values lie outside --region")
	for i, v := range empty.Filled.Data {
		if !math.IsNaN(v) && marked.Filled.Data[i] != v {
			t.Fatal("what lies on land changes the sea")
		}
	}
}

func TestARegionThatFitsBothEndsFollowsTheObservations(t *testing.T) {
	corner := generate([]int{8, 8}, func(i []int) float64 { return float64(min(1, i[0]/2+i[1]/2)) })
	for want, modes := range map[string][2]int{"leading ones": {0, 1}, "trailing ones": {1, 2}} {
		outside := func(i []int) bool { return corner.At(i[modes[0]], i[modes[1]]) == 0 }
		r := fill(t, hidden(lowRank(stream(1), 0, 8, 8, 8), outside), Options{Rank: rankTwo, Region: corner})
		wantSaid(t, r.Notes, want)
		if empty := countIf(r.Filled.Data, math.IsNaN); empty != 32 {
			t.Errorf("%s: %d entries are empty", want, empty)
		}
	}
}

func TestBounds(t *testing.T) {
	rng := stream(1)
	sunshine := changed(lowRank(rng, 0.05, 12, 14, 16), func(_ []int, v float64) float64 { return max(v, 0) })
	given := scattered(sunshine, 0.3, rng)
	extremes := func(b *Bounds) (low, high float64, r *Result) {
		r = fill(t, given, Options{Rank: rankTwo, Bounds: b})
		fills := hidden(r.Filled, func(i []int) bool { return !math.IsNaN(given.At(i...)) }).Observed().Values
		return slices.Min(fills), slices.Max(fills), r
	}
	if low, _, r := extremes(nil); low != 0 || !says(r.Notes, "--bounds -inf,inf") {
		t.Errorf("by default the least value is %v: %q", low, r.Notes)
	}
	if low, _, _ := extremes(&Bounds{math.Inf(-1), math.Inf(1)}); low >= 0 {
		t.Errorf("without bounds the least value is %v", low)
	}
	if low, high, r := extremes(&Bounds{0.25, 0.5}); low != 0.25 || high != 0.5 || !says(r.Warnings, "outside --bounds") {
		t.Errorf("the values run from %v to %v: %q", low, high, r.Warnings)
	}

	percent := changed(given, func(_ []int, v float64) float64 { return min(100*v, 100) })
	wantSaid(t, fill(t, percent, Options{Rank: rankTwo}).Notes, "observed values stop at 100, but some filled ones lie above")

	ramp := generate([]int{8, 8}, func(i []int) float64 { return float64(i[0] + i[1] - 1) })
	ramp.Data[0] = math.NaN()
	if got := fill(t, ramp, Options{Rank: rankTwo}).Filled.Data[0]; math.Abs(got+1) > 1e-6 {
		t.Errorf("an exact fit gives %v for -1", got)
	}
}

func TestClusteredHolesAreToldFromScatteredOnes(t *testing.T) {
	rng := stream(1)
	pixels := scattered(tensor.NewDense(12, 14), 0.4, rng)
	given := hidden(lowRank(rng, 0.05, 12, 14, 16), func(i []int) bool { return math.IsNaN(pixels.At(i[0], i[1])) })
	wantSaid(t, fill(t, given, Options{Rank: rankTwo}).Warnings, "runs or blocks")
}

func TestIntervalsWithARankAreCalibratedOnTheShapeOfTheHoles(t *testing.T) {
	// Each fibre has a level of its own, which a scattered holdout sees and a missing fibre does not.
	rng := stream(1)
	levels := generate([]int{24, 26}, func([]int) float64 { return rng.NormFloat64() })
	gone := generate([]int{24, 26}, func([]int) float64 { return rng.Float64() })
	truth := generate([]int{24, 26, 6}, func(i []int) float64 { return 5 + levels.At(i[0], i[1]) + 0.05*rng.NormFloat64() })
	given := hidden(truth, func(i []int) bool { return gone.At(i[0], i[1]) < 0.25 })
	r := fill(t, given, Options{Rank: []int{5, 5, 1}, Uncertainty: true, Stop: brief})
	if covered, _ := scoreIntervals(t, r, without(truth.Observed(), given.Observed())); covered < 0.8 || says(r.Warnings, "scattered") {
		t.Errorf("%.3f of the holes are covered: %q", covered, r.Warnings)
	}
}

func TestHolesThatDependOnTheValueAreSuspected(t *testing.T) {
	truth := lowRank(stream(1), 0, 12, 14, 16)
	sorted := slices.Sorted(slices.Values(truth.Data))
	for side, hide := range map[string]func([]int) bool{
		"above": func(i []int) bool { return truth.At(i...) > quantile(sorted, 0.9) },
		"below": func(i []int) bool { return truth.At(i...) < quantile(sorted, 0.1) },
	} {
		wantSaid(t, fill(t, hidden(truth, hide), Options{Rank: rankTwo}).Warnings, "100% of the filled values are "+side)
	}
}

func TestFormInPlaceGivesWhatFormDoes(t *testing.T) {
	rng := stream(1)
	samples := scattered(lowRank(rng, 0.05, 8, 9, 10), 0.4, rng).Observed()
	for _, denoise := range []bool{false, true} {
		o := Options{Solver: convex.HaLRTC{}, Stop: solvers.Stop{Iterations: 20}, Uncertainty: true, Denoise: denoise}
		var results [2]*Result
		for k := range results {
			var err error
			if results[k], err = Fill(t.Context(), samples, o); err != nil {
				t.Fatal(err)
			}
		}
		copied, inPlace := results[0], results[1]
		model := inPlace.Run.Model
		if err := errors.Join(copied.Form(), inPlace.FormInPlace()); err != nil {
			t.Fatal(err)
		}
		if !slices.Equal(copied.Filled.Data, inPlace.Filled.Data) || !slices.Equal(copied.Uncertainty.Data, inPlace.Uncertainty.Data) {
			t.Errorf("denoise %v: the values differ", denoise)
		}
		if copied.Run.Model == tensor.Model(copied.Filled) || model != tensor.Model(inPlace.Filled) || inPlace.Run.Model != nil {
			t.Error("only FormInPlace should take the model's storage")
		}
		if _, _, err := inPlace.At(samples.Index); err == nil {
			t.Error("At answers without a model")
		}
	}
}
