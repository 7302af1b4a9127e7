package riemannian

import (
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/lacuna-tc/lacuna/internal/numeric/linalg"
	"github.com/lacuna-tc/lacuna/solvers"
	"github.com/lacuna-tc/lacuna/solvers/internal/group"
	"github.com/lacuna-tc/lacuna/solvers/internal/solvertest"
	"github.com/lacuna-tc/lacuna/tensor"
)

func observe(truth *tensor.Dense, rank []int, share float64) solvers.Problem {
	return solvertest.Sample(1, truth, rank, share).Problem
}

func uniformTensor(shape, rank []int) *tensor.Dense {
	return tensor.Full(tensor.RandomTucker(shape, rank, rand.New(rand.NewPCG(7, 8)).Float64))
}

func relativeError(model tensor.Model, truth *tensor.Dense) float64 {
	return solvertest.Error(model, truth.Observed())
}

func solve(t *testing.T, solver solvers.Solver, p solvers.Problem, iterations int) solvers.Result {
	t.Helper()
	result, err := solvers.Solve(t.Context(), solver, p, solvers.Settings{Stop: solvers.Stop{Iterations: iterations}})
	must(t, err)
	return result
}

func TestIterationsToFullAccuracy(t *testing.T) {
	rank := []int{4, 5, 3}
	truth := uniformTensor([]int{60, 50, 70}, rank)
	for _, c := range []struct {
		solver solvers.Solver
		most   int
	}{
		{GeomCG{}, 60}, {GeomCG{Restart: true}, 60}, {GeomCG{Continuation: true}, 60},
		{PreconCG{}, 60}, {PreconCG{Continuation: true}, 80}, {PreconSD{}, 150}, {GaussNewton{}, 15}, {PreconSGD{}, 100},
	} {
		result := solve(t, c.solver, observe(truth, rank, 0.15), c.most)
		if e := relativeError(result.Model, truth); result.Status != solvers.Converged || e > 1e-10 {
			t.Errorf("%#v: %s after %d iterations, with error %g", c.solver, result.Status, result.Iterations, e)
		}
	}
}

func TestTheEuclideanMetricCrawlsWhereSingularValuesAreFarApart(t *testing.T) {
	rank := []int{4, 4, 4}
	p := observe(uniformTensor([]int{40, 40, 40}, rank), rank, 0.2)
	scaled := solve(t, PreconSD{}, p, 100).Residual
	for _, solver := range []solvers.Solver{EuclideanSD{}, EuclideanSD{Scale: 1}, TuckerWOPT{}} {
		if result := solve(t, solver, p, 100); result.Residual < 1e3*scaled || result.Residual > result.Trace[0].Residual/2 {
			t.Errorf("%#v reaches %g from %g, beside %g", solver, result.Residual, result.Trace[0].Residual, scaled)
		}
	}
}

func TestContinuationFitsAFunctionWithDecayingSingularValues(t *testing.T) {
	truth := tensor.NewDense(40, 40, 40)
	for i := range truth.Data {
		truth.Data[i] = 1 / (1 + float64(i/1600+i/40%40+i%40)/20)
	}
	for _, solver := range []solvers.Solver{GeomCG{Continuation: true, Delta: 0.01}, PreconCG{Continuation: true, Delta: 0.01}} {
		var ranks []int
		result, err := solvers.Solve(t.Context(), solver, observe(truth, []int{5, 5, 5}, 0.2), solvers.Settings{
			Recorder: func(_ int, it solvers.Iterate) { ranks = append(ranks, it.Model.(*tensor.Tucker).Rank()[0]) }})
		must(t, err)
		if e := relativeError(result.Model, truth); e > 1e-5 || !slices.Equal(slices.Compact(ranks), []int{1, 2, 3, 4, 5}) {
			t.Errorf("%T: error %g after %d iterations", solver, e, result.Iterations)
		}
	}
}

func TestThePenaltyKeepsSingularValuesFromZero(t *testing.T) {
	p := observe(uniformTensor([]int{20, 20, 20}, []int{2, 2, 2}), []int{3, 3, 3}, 0.6)
	smallest := func(mu float64) float64 {
		values, err := solve(t, GeomCG{Mu: mu}, p, 200).Model.(*tensor.Tucker).Core.SingularValues(0)
		must(t, err)
		return values[2]
	}
	if plain, penalised := smallest(0), smallest(1e-3); plain > 1e-4 || penalised < 1e-2 {
		t.Errorf("the smallest singular value is %g without the penalty, and %g with it", plain, penalised)
	}
}

func TestSpareComponentsAreDroppedUnlessTheRankIsFixed(t *testing.T) {
	truth, asked := uniformTensor([]int{20, 20, 20}, []int{2, 3, 2}), []int{4, 4, 4}
	p := observe(truth, asked, 0.4)
	for _, solver := range []solvers.Solver{GeomCG{}, GeomCG{Continuation: true}, PreconCG{}, PreconSD{}, GaussNewton{}, ScaledGD{}, PreconSGD{}} {
		result := solve(t, solver, p, 300)
		if e := relativeError(result.Model, truth); e > 1e-10 || !slices.Equal(result.Model.(*tensor.Tucker).Rank(), asked) {
			t.Errorf("%#v: error %g; %v", solver, e, result.Details.Notes)
		}
	}
	if result := solve(t, GeomCG{FixedRank: true}, p, 300); relativeError(result.Model, truth) < 1e3*result.Residual {
		t.Error("the fixed rank was expected to fit the samples with a wrong tensor")
	}
}

func TestTheRightRankTakesTheSameStepsFixedOrNot(t *testing.T) {
	rank := []int{3, 3, 3}
	p := observe(uniformTensor([]int{8, 9, 10}, rank), rank, 0.6)
	if free, fixed := solve(t, GeomCG{}, p, 300), solve(t, GeomCG{FixedRank: true}, p, 300); free.Residual != fixed.Residual {
		t.Errorf("the residuals are %v and %v", free.Residual, fixed.Residual)
	}
}

func TestIterationsAllocateNothingThatGrowsWithTheSamples(t *testing.T) {
	rank := []int{3, 3, 3}
	truth := uniformTensor([]int{60, 60, 60}, rank)
	for _, solver := range []solvers.Solver{GeomCG{}, PreconCG{}, PreconSD{}, ScaledGD{}, TuckerWOPT{}} {
		p := observe(truth, rank, 0.9)
		var before, after runtime.MemStats
		_, err := solvers.Solve(t.Context(), solver, p, solvers.Settings{Stop: solvers.Stop{Iterations: 6},
			Recorder: func(iteration int, _ solvers.Iterate) {
				if runtime.ReadMemStats(&after); iteration == 2 {
					before = after
				}
			}})
		must(t, err)
		if bytes := (after.TotalAlloc - before.TotalAlloc) / 4; bytes > uint64(p.Samples.Len()) {
			t.Errorf("%T allocates %d bytes an iteration, for %d samples", solver, bytes, p.Samples.Len())
		}
	}
}

func TestAStreamLearnsWithoutKnowingItsLength(t *testing.T) {
	rank := []int{3, 4, 2}
	for _, unit := range []float64{1e-6, 1e6} {
		truth := uniformTensor([]int{30, 40, 200}, rank)
		linalg.Scale(truth.Data, unit, truth.Data)
		stream, err := PreconSGD{}.NewStream(30, 40, rank, 1)
		must(t, err)
		for k, slice := range group.Frames(observe(truth, rank, 0.2).Samples) {
			must(t, stream.Add(t.Context(), slice))
			if model := stream.Model(); model.Check() != nil || model.Dims()[2] != k+1 {
				t.Fatalf("after slice %d the model has shape %v: %v", k, model.Dims(), model.Check())
			}
		}
		online := relativeError(stream.Model(), truth)
		for range 30 {
			must(t, stream.Refine(t.Context()))
		}
		if refined := relativeError(stream.Model(), truth); online > 0.02 || refined > 1e-6 {
			t.Errorf("the error is %g at the last slice, and %g after refining", online, refined)
		}
	}
}

func TestAStreamRefusesBadSlicesAndTakesEmptyOnes(t *testing.T) {
	stream, err := PreconSGD{}.NewStream(4, 5, []int{2, 2, 2}, 1)
	must(t, err)
	outside, good := &tensor.Sampled{Shape: []int{4, 5}}, &tensor.Sampled{Shape: []int{4, 5}}
	outside.Add(1, 4, 0)
	good.Add(7, 3, 0)
	if stream.Add(t.Context(), &tensor.Sampled{Shape: []int{5, 4}}) == nil || stream.Add(t.Context(), outside) == nil || stream.Model() != nil {
		t.Error("a bad slice was taken")
	}
	must(t, stream.Add(t.Context(), &tensor.Sampled{Shape: []int{4, 5}}))
	must(t, stream.Add(t.Context(), good))
	if got := tensor.Full(stream.Model()).At(3, 0, 1); math.Abs(got-7) > 1e-6 {
		t.Errorf("the only known entry is modelled as %v", got)
	}
}

func TestAStreamGoesOnAfterASliceThatIsOutOfRange(t *testing.T) {
	stream, err := PreconSGD{}.NewStream(4, 5, []int{2, 2, 2}, 1)
	must(t, err)
	add := func(value float64) error {
		slice := &tensor.Sampled{Shape: []int{4, 5}}
		slice.Add(value, 3, 0)
		return stream.Add(t.Context(), slice)
	}
	for _, value := range []float64{1e200, 1e-200} {
		if err := add(value); err == nil || !strings.Contains(err.Error(), "units") {
			t.Errorf("a first value of %v: %v", value, err)
		}
	}
	must(t, add(7))
	must(t, add(1e-200)) // beside 7 it is as good as zero
	if got := tensor.Full(stream.Model()).At(3, 0, 0); stream.Len() != 2 || math.Abs(got-7) > 1e-6 {
		t.Errorf("of %d slices, the first has %v", stream.Len(), got)
	}
}

func TestAnInfiniteStepIsRefused(t *testing.T) {
	if err := (PreconSGD{Steps: []float64{1, math.Inf(1)}}).Validate(); err == nil || !strings.Contains(err.Error(), "steps holds +Inf") {
		t.Errorf("got %v", err)
	}
}

func TestHalfOfAConstantIsFilledAtRankTwo(t *testing.T) {
	for _, shape := range [][]int{{20, 20, 20}, {8, 9, 7}, {30, 30}} {
		truth := tensor.NewDense(shape...)
		floats.AddConst(5, truth.Data)
		for seed := range uint64(3) {
			in := solvertest.Sample(seed, truth, slices.Repeat([]int{2}, len(shape)), 0.5)
			for _, solver := range []solvers.Solver{ScaledGD{}, PreconCG{}, GaussNewton{}} {
				if result := in.Solve(t, solver, solvers.Stop{}); in.TestError(result.Model) > 1e-9 {
					t.Errorf("%T on %v, seed %d: %s, with an error of %.2g", solver, shape, seed, result.Status, in.TestError(result.Model))
				}
			}
		}
	}
}
