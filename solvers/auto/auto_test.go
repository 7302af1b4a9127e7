package auto

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/lacuna-tc/lacuna/internal/host/stopwatch"
	"github.com/lacuna-tc/lacuna/internal/numeric/random"
	"github.com/lacuna-tc/lacuna/solvers"
	"github.com/lacuna-tc/lacuna/solvers/auto/internal/algebra"
	"github.com/lacuna-tc/lacuna/solvers/internal/solvertest"
	"github.com/lacuna-tc/lacuna/tensor"
)

// filled returns the tensor with these entries.
func filled(shape []int, entry func(index []int) float64) *tensor.Dense {
	d := tensor.NewDense(shape...)
	all := d.Observed().Index
	for s := range d.Data {
		d.Data[s] = entry(all.At(s))
	}
	return d
}

// scene returns a cube of three rough maps with smooth spectra, and a little noise. No small Tucker rank fits it.
func scene(seed uint64, side, bands int) *tensor.Dense {
	rng := random.Stream(seed, "scene")
	var waves [3][60][3]float64
	for k := range waves {
		for w := range waves[k] {
			size, angle := 0.05*math.Pow(30, rng.Float64()), 7*rng.Float64()
			waves[k][w] = [3]float64{size * math.Cos(angle), size * math.Sin(angle), 7 * rng.Float64()}
		}
	}
	maps := filled([]int{side, side, 3}, func(i []int) (sum float64) {
		for _, w := range waves[i[2]] {
			sum += math.Cos(w[0]*float64(i[0])+w[1]*float64(i[1])+w[2]) / (1 + 3*math.Hypot(w[0], w[1]))
		}
		return sum
	})
	return filled([]int{side, side, bands}, func(i []int) float64 {
		sum := 10 + 0.05*rng.NormFloat64()
		for k := range waves {
			sum += maps.At(i[0], i[1], k) * math.Cos(3*float64(k*i[2])/float64(bands))
		}
		return sum
	})
}

// hiding observes the entries that are not hidden.
func hiding(truth *tensor.Dense, hidden func(index []int) bool) solvertest.Instance {
	all := truth.Observed()
	return solvertest.Instance{
		Problem: solvers.Problem{Samples: all.Select(func(s int) bool { return !hidden(all.Index.At(s)) }), Threads: 1},
		Unseen:  all.Select(func(s int) bool { return hidden(all.Index.At(s)) }),
	}
}

// allParts are those that suit any samples when asked for.
var allParts = []Part{LowRank, Means, Neighbours, Spline, Smooth, Kriging}

func says(r solvers.Result, words string) bool {
	return strings.Contains(strings.Join(r.Details.Notes, " "), words)
}

func checkEstimate(t *testing.T, in solvertest.Instance, r solvers.Result) {
	t.Helper()
	if ratio := *r.Details.EstimatedError / in.TestError(r.Model); !(ratio > 1/1.5 && ratio < 1.5) {
		t.Errorf("the estimate is %.2f times the error of %.3g; %v", ratio, in.TestError(r.Model), r.Details.Notes)
	}
}

func TestFindsTheRank(t *testing.T) {
	for _, c := range []struct {
		shape, rank  []int
		oversampling float64
	}{
		{[]int{60, 50}, []int{9, 9}, 2},
		{[]int{40, 40, 40}, []int{4, 4, 4}, 2},
		{[]int{20, 60, 15}, []int{3, 8, 5}, 3},
		{[]int{15, 15, 15, 15}, []int{2, 3, 4, 3}, 3},
		{[]int{6, 6, 6, 6, 6}, []int{2, 2, 2, 2, 2}, 8},
		{[]int{30, 1, 30}, []int{2, 1, 2}, 4},
	} {
		t.Run(fmt.Sprint(c.shape), func(t *testing.T) {
			truth := tensor.Full(tensor.RandomTucker(c.shape, c.rank, random.Stream(1, "truth").Float64))
			in := solvertest.Sample(1, truth, nil, c.oversampling*float64(tensor.Dimension(c.shape, c.rank))/tensor.Entries(c.shape))
			r := in.Solve(t, Solver{}, solvers.Stop{Iterations: 300})
			model, _ := r.Model.(*tensor.Tucker)
			if e := in.TestError(r.Model); r.Status != solvers.Converged || !(e < 1e-10) || !slices.Equal(model.Rank(), c.rank) {
				t.Errorf("%s with error %g: %v", r.Status, e, r.Details.Notes)
			}
		})
	}
}

func TestTinyMatrix(t *testing.T) {
	truth := filled([]int{5, 6}, func(i []int) float64 { return float64(1 + i[0]*i[0] + 3*i[1]) })
	in := hiding(truth, func(i []int) bool { return i[0] == i[1] })
	if r := in.Solve(t, Solver{}, solvers.Stop{}); !(in.TestError(r.Model) < 1e-10) {
		t.Errorf("error %g: %v", in.TestError(r.Model), r.Details.Notes)
	}
}

// Whatever the shape and however few the samples, there is a finite answer from every part.
func TestOddProblems(t *testing.T) {
	rng := random.Stream(1, "odd")
	for trial := range 105 {
		shape := make([]int, 2+rng.IntN(3))
		for mode := range shape {
			shape[mode] = 1 + rng.IntN(5)
		}
		entry := []func(i []int) float64{
			func([]int) float64 { return rng.NormFloat64() },
			func([]int) float64 { return float64(rng.IntN(9) / 8) },
			func(i []int) float64 { return float64(i[0]) },
			func(i []int) float64 { return 1e9 + float64(i[0]*i[1]) },
			func([]int) float64 { return math.Exp(20 * rng.NormFloat64()) },
		}[trial%5]
		in := solvertest.Sample(uint64(trial), filled(shape, entry), nil, 1.2*rng.Float64())
		if in.Samples.Len() == 0 {
			continue
		}
		solver := Solver{}
		if k := trial % 7; k < len(allParts) && trial%2 == 0 {
			solver.Parts = allParts[k : k+1]
		}
		r, err := solvers.Solve(t.Context(), solver, in.Problem, solvers.Settings{})
		if err != nil || r.Model == nil || math.IsNaN(rms(tensor.Full(r.Model).Data)+*r.Details.EstimatedError) {
			t.Errorf("trial %d, %v of shape %v with %d samples: %v, %s", trial, solver.Parts, shape, in.Samples.Len(), err, r.Status)
		}
	}
}

func TestNoisyLowRank(t *testing.T) {
	in := solvertest.LowRank(1, []int{40, 40, 40}, 3, 0.05)
	rng, sigma := random.Stream(1, "noise"), 0.01*in.Unit()
	for s := range in.Samples.Values {
		in.Samples.Values[s] += sigma * rng.NormFloat64()
	}
	r := in.Solve(t, Solver{}, solvers.Stop{})
	if e := in.TestError(r.Model); e > 0.005 || !says(r, "white noise") || !says(r, "[3 3 3]") {
		t.Errorf("error %g: %v", e, r.Details.Notes)
	}
	checkEstimate(t, in, r)
}

func TestPureNoise(t *testing.T) {
	for seed := range uint64(3) {
		rng := random.Stream(seed, "noise")
		in := solvertest.Sample(seed, filled([]int{12, 14, 16}, func([]int) float64 { return 3 + rng.NormFloat64() }), nil, 0.5)
		r := in.Solve(t, Solver{}, solvers.Stop{})
		got, mean := tensor.Full(r.Model).Data, stat.Mean(in.Samples.Values, nil)
		if r.Status == solvers.Converged || !says(r, "no structure") || slices.Max(got)-mean > 1e-12 || mean-slices.Min(got) > 1e-12 {
			t.Errorf("seed %d: %s by %s: %v", seed, r.Status, r.Details.Method, r.Details.Notes)
		}
		checkEstimate(t, in, r)
	}
}

func TestTooFewSamples(t *testing.T) {
	shape, rank := []int{60, 60, 60}, []int{5, 5, 5}
	in := solvertest.Sample(1, tensor.Full(tensor.RandomTucker(shape, rank, random.Stream(1, "truth").Float64)), nil, 0.003)
	r := in.Solve(t, Solver{}, solvers.Stop{})
	if r.Status != solvers.Stalled || !says(r, "too few samples") {
		t.Errorf("%s: %v", r.Status, r.Details.Notes)
	}
	checkEstimate(t, in, r)
}

func TestEmptySliceIsOwnedUpTo(t *testing.T) {
	truth := solvertest.Gaussian(1, []int{20, 20, 20}, []int{2, 2, 2})
	in := hiding(truth, func(i []int) bool { return i[0] == 7 || (i[0]+2*i[1]+3*i[2])%5 == 0 })
	if r := in.Solve(t, Solver{}, solvers.Stop{}); !says(r, "some slices") || *r.Details.EstimatedError < 0.05 {
		t.Errorf("estimate %g: %v", *r.Details.EstimatedError, r.Details.Notes)
	}
}

func TestIndicesWithWideGaps(t *testing.T) {
	in := solvertest.LowRank(1, []int{15, 15, 15}, 2, 0.3)
	for _, samples := range []*tensor.Sampled{in.Samples, in.Unseen} {
		samples.Shape = []int{15, 15000, 15000}
		for _, index := range samples.Index[1:] {
			for s := range index {
				index[s] *= 1000
			}
		}
	}
	if r := in.Solve(t, Solver{}, solvers.Stop{}); !(in.TestError(r.Model) < 1e-10) || !slices.Equal(r.Model.Dims(), in.Shape()) {
		t.Errorf("error %g: %v", in.TestError(r.Model), r.Details.Notes)
	}
}

func TestAnOffsetDoesNoHarm(t *testing.T) {
	skipUnlessLong(t)
	var errs []float64
	for _, offset := range []float64{0, 1e4} {
		truth := scene(6, 32, 12)
		floats.AddConst(offset, truth.Data)
		in := solvertest.Sample(6, truth, nil, 0.3)
		errs = append(errs, in.TestError(in.Solve(t, Solver{}, solvers.Stop{}).Model)*in.Unit())
	}
	if errs[1] > 1.15*errs[0] {
		t.Errorf("an offset raises the error from %.3g to %.3g", errs[0], errs[1])
	}
}

func TestScene(t *testing.T) {
	skipUnlessLong(t)
	in := solvertest.Sample(1, scene(1, 32, 24), nil, 0.15)
	r := in.Solve(t, Solver{}, solvers.Stop{})
	checkEstimate(t, in, r)
	best := in.TestError(r.Model)
	flat := in.TestError(algebra.Constant(in.Shape(), stat.Mean(in.Samples.Values, nil)))
	for _, p := range allParts {
		alone := in.Solve(t, Solver{Parts: []Part{p}}, solvers.Stop{})
		e := in.TestError(alone.Model)
		if alone.Details.Method != string(p) || e > flat || e < best/1.05 || p == Neighbours && e < 2*best {
			t.Errorf("%s (%s) has error %.3g, the choice %.3g and the mean %.3g", p, alone.Details.Method, e, best, flat)
		}
	}
}

func TestShuffledModes(t *testing.T) {
	skipUnlessLong(t)
	truth := scene(2, 32, 24)
	errorOf := func(parts []Part, modes ...int) float64 {
		orders := map[int][]int{}
		for _, mode := range modes {
			orders[mode] = random.Stream(uint64(mode), "order").Perm(truth.Shape[mode])
		}
		in := solvertest.Sample(2, filled(truth.Shape, func(i []int) float64 {
			for mode, order := range orders {
				i[mode] = order[i[mode]]
			}
			return truth.At(i...)
		}), nil, 0.25)
		return in.TestError(in.Solve(t, Solver{Parts: parts}, solvers.Stop{}).Model)
	}
	if plain, bands := errorOf(nil), errorOf(nil, 2); bands > 1.3*plain {
		t.Errorf("shuffling the bands raises the error from %.3g to %.3g", plain, bands)
	}
	if all, unordered := errorOf(nil, 0, 1, 2), errorOf([]Part{LowRank}, 0, 1, 2); all > 1.05*unordered {
		t.Errorf("with every mode shuffled the error is %.3g, and that of a low rank %.3g", all, unordered)
	}
}

func TestHolesOfOtherShapes(t *testing.T) {
	truth := scene(3, 48, 8)
	for name, tile := range map[string][]int{"fibres": {1, 1, 8}, "blocks": {6, 6, 1}} {
		t.Run(name, func(t *testing.T) {
			in := hiding(truth, func(i []int) bool {
				return random.Derive(1, fmt.Sprint(i[0]/tile[0], i[1]/tile[1], i[2]/tile[2]))%10 < 3
			})
			r := in.Solve(t, Solver{}, solvers.Stop{})
			if !says(r, "the estimate may be off") {
				checkEstimate(t, in, r)
			}
			plain := in.TestError(in.Solve(t, Solver{Parts: []Part{Neighbours}}, solvers.Stop{}).Model)
			if e := in.TestError(r.Model); e > plain || !says(r, "own holes") {
				t.Errorf("error %.3g, and %.3g from neighbours: %v", e, plain, r.Details.Notes)
			}
		})
	}
}

func TestThreadsChangeNothing(t *testing.T) {
	in := solvertest.Sample(4, scene(4, 48, 20), nil, 0.5)
	for _, p := range []Part{LowRank, Smooth, Spline} {
		var models [][]float64
		for _, in.Threads = range []int{1, 3} {
			models = append(models, tensor.Full(in.Solve(t, Solver{Parts: []Part{p}}, solvers.Stop{Iterations: 8}).Model).Data)
		}
		if !slices.Equal(models[0], models[1]) {
			t.Errorf("%s depends on the number of threads", p)
		}
	}
}

func TestLimitsReturnTheBestSoFar(t *testing.T) {
	in := solvertest.Sample(5, scene(5, 24, 12), nil, 0.3)
	previous := math.Inf(1)
	for _, limit := range []int{1, 6, 20} {
		r := in.Solve(t, Solver{}, solvers.Stop{Iterations: limit})
		e := in.TestError(r.Model)
		if r.Status != solvers.MaxIterations || !says(r, "cut short") || e >= previous ||
			math.Abs(r.Residual-solvertest.Error(r.Model, in.Samples)) > 1e-12 {
			t.Errorf("after %d iterations: %s, error %.3g after %.3g, residual %g", limit, r.Status, e, previous, r.Residual)
		}
		previous = e
	}
	if r := in.Solve(t, Solver{}, solvers.Stop{Time: time.Nanosecond}); r.Status != solvers.Timeout || r.Model == nil {
		t.Errorf("with no time: %s", r.Status)
	}
}

func TestAnIterateIsDueWhenTimeIsUp(t *testing.T) {
	r := &reporter{yields: 200, clock: stopwatch.Start()}
	time.Sleep(time.Millisecond)
	for limit, want := range map[time.Duration]bool{0: false, time.Hour: false, time.Microsecond: true} {
		if r.problem.Stop.Time = limit; r.due() != want {
			t.Errorf("with a limit of %v, due is %v", limit, !want)
		}
	}
}

func TestCancellation(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	r, err := solvers.Solve(ctx, Solver{}, solvertest.Sample(5, scene(5, 24, 12), nil, 0.3).Problem, solvers.Settings{
		Recorder: func(k int, _ solvers.Iterate) {
			if k == 15 {
				cancel()
			}
		},
	})
	if !errors.Is(err, context.Canceled) || r.Iterations != 15 || r.Model == nil {
		t.Errorf("%v after %d iterations", err, r.Iterations)
	}
}

func TestUnknownPart(t *testing.T) {
	if err := (Solver{Parts: []Part{"splines"}}).Validate(); err == nil || !strings.Contains(err.Error(), "kriging") {
		t.Errorf("got %v", err)
	}
}

func TestBlendWeights(t *testing.T) {
	rng, misses := random.Stream(1, "misses"), make([][]float64, 3)
	for range 20000 {
		a := rng.NormFloat64()
		for k, m := range []float64{2 * rng.NormFloat64(), a, 3 * a} {
			misses[k] = append(misses[k], m)
		}
	}
	// Independent errors are weighted by their inverse variances.
	if w, blended := blendWeights(misses); math.Abs(w[0]-0.2) > 0.02 || w[2] != 0 || math.Abs(rms(blended)-math.Sqrt(0.8)) > 0.02 {
		t.Errorf("weights %v, error %g", w, rms(blended))
	}
}
