package solvers_test

import (
	"testing"

	"github.com/lacuna-tc/lacuna/internal/text/strict"
	"github.com/lacuna-tc/lacuna/solvers"
	"github.com/lacuna-tc/lacuna/solvers/alternating"
	"github.com/lacuna-tc/lacuna/tensor"
)

func smallProblem() solvers.Problem {
	samples := &tensor.Sampled{Shape: []int{3, 3}}
	for at := range 8 {
		samples.Add(float64((at/3+1)*(at%3+1)), at/3, at%3)
	}
	return solvers.Problem{Samples: samples, Rank: []int{1, 1}}
}

func TestZeroIterationsGiveTheStart(t *testing.T) {
	var written solvers.Stop
	if err := strict.Apply([]string{"iterations=0"}, &written); err != nil {
		t.Fatal(err)
	}
	for _, stop := range []solvers.Stop{written, written.WithDefaults(), {Iterations: solvers.Zero}} {
		result, err := solvers.Solve(t.Context(), alternating.ALS{}, smallProblem(), solvers.Settings{Stop: stop})
		if err != nil || result.Status != solvers.MaxIterations || len(result.Trace) != 1 || result.Reason != "reached 0 iterations" {
			t.Errorf("%+v gave %+v, %v", stop, result, err)
		}
	}
}

// These values are hashed into the identity of stored runs.
func TestZeroRulesKeepTheirStoredForm(t *testing.T) {
	var written solvers.Stop
	if err := strict.Apply([]string{"tolerance=0", "stagnation=0", "mse=0", "time=0", "validation=0"}, &written); err != nil {
		t.Fatal(err)
	}
	want := solvers.Stop{Tolerance: 1e-300, Iterations: 1000, Stagnation: -1, Patience: 5}
	for _, stop := range []solvers.Stop{written, {Tolerance: solvers.Zero, Stagnation: solvers.Zero}} {
		if got := stop.WithDefaults(); got != want || stop.Validate() != nil {
			t.Errorf("%+v is in force as %+v (%v)", stop, got, stop.Validate())
		}
	}
}

func TestZeroRidgeIsNoRidge(t *testing.T) {
	residual := func(ridge float64) float64 {
		result, err := solvers.Solve(t.Context(), alternating.ALS{Ridge: ridge}, smallProblem(), solvers.Settings{Stop: solvers.Stop{Iterations: 1}})
		if err != nil {
			t.Fatal(err)
		}
		return result.Residual
	}
	if none, tiny, usual := residual(solvers.Zero), residual(1e-300), residual(0); none != tiny || none == usual {
		t.Errorf("the residual is %v without a ridge, %v with a tiny one, and %v by default", none, tiny, usual)
	}
}
