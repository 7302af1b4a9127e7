package solvers_test

import (
	"context"
	"errors"
	"math"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/lacuna-tc/lacuna/solvers"
	"github.com/lacuna-tc/lacuna/solvers/internal/solvertest"
	"github.com/lacuna-tc/lacuna/tensor"
)

// scripted reports the iterates that a function gives it, one a second, in a model that it overwrites.
type scripted func(k int, model *tensor.Dense) solvers.Iterate

func (s scripted) Iterate(_ context.Context, p solvers.Problem, yield func(solvers.Iterate) bool) error {
	model := tensor.NewDense(p.Shape()...)
	for k := 0; ; k++ {
		time.Sleep(time.Second)
		it := s(k, model)
		if it.Model = model; !yield(it) {
			return nil
		}
	}
}

func residuals(of func(k float64) float64) scripted {
	return func(k int, _ *tensor.Dense) solvers.Iterate { return solvers.Iterate{Residual: of(float64(k))} }
}

// tens is a matrix whose entries are all 10, all of them observed.
func tens() solvers.Problem {
	return solvers.Problem{Samples: (&tensor.Dense{Shape: []int{4, 5}, Data: slices.Repeat([]float64{10}, 20)}).Observed()}
}

func TestStoppingRules(t *testing.T) {
	halving := residuals(func(k float64) float64 { return math.Exp2(-k) })
	for name, c := range map[string]struct {
		solver     scripted
		stop       solvers.Stop
		status     solvers.Status
		iterations int
	}{
		"default tolerance": {halving, solvers.Stop{}, solvers.Converged, 40},
		"tolerance":         {halving, solvers.Stop{Tolerance: 1e-3}, solvers.Converged, 10},
		"mse has units":     {halving, solvers.Stop{MSE: 1e-4}, solvers.Converged, 10},
		"mse alone":         {halving, solvers.Stop{MSE: 1e-28}, solvers.Converged, 50},
		"iterations":        {halving, solvers.Stop{Iterations: 7}, solvers.MaxIterations, 7},
		"time":              {halving, solvers.Stop{Time: 5 * time.Second}, solvers.Timeout, 4},
		"stagnation":        {residuals(func(float64) float64 { return 0.5 }), solvers.Stop{}, solvers.Stalled, 3},
		"never stagnant":    {residuals(func(float64) float64 { return 0.5 }), solvers.Stop{Stagnation: -1, Iterations: 9}, solvers.MaxIterations, 9},
		"rounding": {residuals(func(k float64) float64 { return 1e-16 * (2 + math.Mod(k, 2)) }),
			solvers.Stop{Tolerance: 1e-20}, solvers.Stalled, 10},
		"growth":   {residuals(func(k float64) float64 { return math.Pow(1e5, k) }), solvers.Stop{}, solvers.Diverged, 3},
		"overflow": {residuals(func(k float64) float64 { return math.Sqrt(1.5 - k) }), solvers.Stop{}, solvers.Diverged, 2},
		"provisional": {func(k int, _ *tensor.Dense) solvers.Iterate {
			return solvers.Iterate{Residual: 0.5, Provisional: k < 8}
		},
			solvers.Stop{}, solvers.Stalled, 10},
		"own progress": {func(k int, _ *tensor.Dense) solvers.Iterate {
			return solvers.Iterate{Progress: new(math.Exp2(-float64(k)))}
		},
			solvers.Stop{Tolerance: 1e-3}, solvers.Converged, 10},
	} {
		synctest.Test(t, func(t *testing.T) {
			got, err := solvers.Solve(t.Context(), c.solver, tens(), solvers.Settings{Stop: c.stop})
			if err != nil || got.Status != c.status || got.Iterations != c.iterations || len(got.Trace) != c.iterations+1 {
				t.Errorf("%s: %s after %d iterations (%v), want %s after %d", name, got.Status, got.Iterations, err, c.status, c.iterations)
			}
		})
	}
}

func TestTheRecorderIsOffTheClock(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		got, err := solvers.Solve(t.Context(), residuals(func(k float64) float64 { return 1 / (1 + k) }), tens(),
			solvers.Settings{Stop: solvers.Stop{Iterations: 3}, Recorder: func(int, solvers.Iterate) { time.Sleep(time.Hour) }})
		if err != nil || got.Seconds != 4 || got.Trace[1].Seconds != 2 {
			t.Errorf("%+v, %v", got, err)
		}
	})
}

func TestValidationReturnsTheBestIterate(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		rising := scripted(func(k int, model *tensor.Dense) solvers.Iterate {
			copy(model.Data, slices.Repeat([]float64{3 * float64(k)}, 20))
			return solvers.Iterate{Residual: 1 / float64(1+k)}
		})
		seen := 0
		got, err := solvers.Solve(t.Context(), rising, tens(), solvers.Settings{
			Stop: solvers.Stop{Validation: 0.2, Patience: 2}, Recorder: func(int, solvers.Iterate) { seen++ }})
		if err != nil || got.Status != solvers.Stalled || got.Iterations != 3 || seen != 6 || got.Trace[len(got.Trace)-1].Residual != got.Residual ||
			tensor.Full(got.Model).At(0, 0) != 9 || math.Abs(*got.ValidationError-0.1) > 1e-15 {
			t.Errorf("%+v after %d iterates, %v", got, seen, err)
		}
	})
}

func TestSplitPartsAreDisjointAndComplete(t *testing.T) {
	samples := solvertest.LowRank(1, []int{10, 10, 10}, 2, 0.5).Samples
	kept, aside, err := solvers.Split(samples, 0.1, 1)
	if err != nil || aside.Len() != int(math.Round(0.1*float64(samples.Len()))) {
		t.Fatal(aside.Len(), err)
	}
	if !slices.Equal(slices.Sorted(slices.Values(slices.Concat(kept.Values, aside.Values))), slices.Sorted(slices.Values(samples.Values))) {
		t.Error("the parts do not make up the whole")
	}
}

func TestCancellationReturnsTheLastIterate(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		ctx, cancel := context.WithTimeout(t.Context(), 2500*time.Millisecond)
		defer cancel()
		got, err := solvers.Solve(ctx, residuals(func(k float64) float64 { return 1 / (1 + k) }), tens(), solvers.Settings{})
		if !errors.Is(err, context.DeadlineExceeded) || got.Model == nil || got.Iterations != 2 {
			t.Errorf("%+v, %v", got, err)
		}
	})
}

func TestStartsFollowTheUnitsOfTheData(t *testing.T) {
	in := solvertest.LowRank(1, []int{30, 20, 25}, 2, 0.3)
	for _, kind := range []solvers.Start{solvers.Uniform, solvers.Gaussian, solvers.Spectral} {
		p := in.Problem
		p.Start = kind
		start, got, err := p.Initial(p.Rank)
		if err != nil || got != kind {
			t.Fatal(got, err)
		}
		p.Samples = p.Samples.Select(func(int) bool { return true })
		want := tensor.Full(start).Observed()
		for _, values := range [][]float64{p.Samples.Values, want.Values} {
			for s := range values {
				values[s] *= 1e6
			}
		}
		// The spectral start iterates for its eigenvectors, and only to a few digits.
		if scaled, _, _ := p.Initial(p.Rank); solvertest.Error(scaled, want) > 1e-4 {
			t.Errorf("%s: off by %g", kind, solvertest.Error(scaled, want))
		}
	}
}

func TestTheSpectralStartIsNearTheTruth(t *testing.T) {
	// The second shape is too long for its Gram matrix to be formed.
	for _, shape := range [][]int{{40, 30, 50}, {1100, 16, 16}} {
		in := solvertest.LowRank(2, shape, 2, 0.4)
		start, kind, err := in.Initial(in.Rank)
		if err != nil || kind != solvers.Spectral || in.TestError(start) > 0.4 {
			t.Errorf("%v: %s start with error %g, %v", shape, kind, in.TestError(start), err)
		}
	}
}

func TestValuesWhoseSquaresUnderflowAreRefused(t *testing.T) {
	p := tens()
	p.Samples.Values = slices.Repeat([]float64{1e-200}, p.Samples.Len())
	if _, err := solvers.Solve(t.Context(), scripted(nil), p, solvers.Settings{}); err == nil || !strings.Contains(err.Error(), "units") {
		t.Errorf("got %v", err)
	}
}

// careless yields its model whatever the problem is, and again though told to stop.
type careless struct{ model tensor.Model }

func (c careless) Iterate(_ context.Context, _ solvers.Problem, yield func(solvers.Iterate) bool) error {
	yield(solvers.Iterate{Model: c.model})
	yield(solvers.Iterate{Model: tensor.NewDense(4, 5)})
	return nil
}

// shapeOnly is an operator that is never applied.
type shapeOnly struct {
	solvers.Operator
	shape []int
}

func (o shapeOnly) Dims() []int { return o.shape }

func TestMisuseIsAnError(t *testing.T) {
	solve := func(solver solvers.Solver, p solvers.Problem, stop solvers.Stop) error {
		_, err := solvers.Solve(t.Context(), solver, p, solvers.Settings{Stop: stop})
		return err
	}
	measured := func(shape ...int) solvers.Problem {
		return solvers.Problem{Measurements: &solvers.Measurements{Operator: shapeOnly{shape: shape}, Values: []float64{1}}}
	}
	start := func(p solvers.Problem, rank ...int) error {
		_, _, err := p.Initial(rank)
		return err
	}
	split := func(share float64) error {
		_, _, err := solvers.Split(tens().Samples, share, 1)
		return err
	}
	for _, c := range []struct {
		err  error
		want string
	}{
		{solve(careless{}, tens(), solvers.Stop{}), "iterate 0 has no model"},
		{solve(careless{}, tens(), solvers.Stop{Validation: 0.2}), "iterate 0 has no model"},
		{solve(careless{tensor.NewDense(5, 4)}, tens(), solvers.Stop{}), "the problem's shape, [4 5]"},
		{solve(careless{}, measured(3, 0), solvers.Stop{}), "the operator has shape [3 0]"},
		{solve(careless{}, measured(), solvers.Stop{}), "the operator has shape []"},
		{start(tens()), "has 0 numbers"},
		{start(tens(), 5, 5), "mode 1 allows 4"},
		{start(measured(3, 3), 1, 1), "made from entries"},
		{split(10), "is 10, but"},
		{split(math.NaN()), "is NaN, but"},
	} {
		if c.err == nil || !strings.Contains(c.err.Error(), c.want) {
			t.Errorf("got %v, want %q", c.err, c.want)
		}
	}
}
