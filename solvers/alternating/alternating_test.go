package alternating_test

import (
	"math"
	"slices"
	"testing"

	"github.com/lacuna-tc/lacuna/internal/numeric/random"
	"github.com/lacuna-tc/lacuna/solvers"
	"github.com/lacuna-tc/lacuna/solvers/alternating"
	"github.com/lacuna-tc/lacuna/solvers/internal/solvertest"
)

func TestUnequalSizesAndRanks(t *testing.T) {
	for _, c := range []struct{ shape, rank []int }{
		{[]int{20, 15}, []int{3, 3}},
		{[]int{9, 14, 11}, []int{2, 5, 3}},
		{[]int{6, 150, 7}, []int{3, 2, 2}},
		{[]int{6, 9, 5, 8}, []int{2, 4, 1, 3}},
		{[]int{5, 4, 6, 4, 5}, []int{2, 3, 2, 1, 3}},
	} {
		in := solvertest.Sample(1, solvertest.Gaussian(1, c.shape, c.rank), c.rank, 0.8)
		for _, solver := range []solvers.Solver{alternating.TuckerEM{}, alternating.ALS{}} {
			r := in.Solve(t, solver, solvers.Stop{Tolerance: 1e-10})
			if e := in.TestError(r.Model); !(e < 1e-8) {
				t.Errorf("%T on %v: %s, with a test error of %.2g", solver, c, r.Status, e)
			}
		}
	}
}

func TestTuckerEMNeverRaisesTheResidual(t *testing.T) {
	in := solvertest.LowRank(1, []int{10, 11, 12}, 4, 0.5)
	in.Rank = []int{2, 3, 2}
	trace := in.Solve(t, alternating.TuckerEM{}, solvers.Stop{Iterations: 40}).Trace
	for k := 1; k < len(trace); k++ {
		if trace[k].Residual > trace[k-1].Residual*(1+1e-12) {
			t.Errorf("iteration %d raises the residual from %v to %v", k, trace[k-1].Residual, trace[k].Residual)
		}
	}
}

// There are four and a half samples for each degree of freedom.
func TestTheRidgeLetsALSRecoverFromFewSamples(t *testing.T) {
	in, stop := solvertest.LowRank(1, []int{100, 100, 100}, 5, 0.007), solvers.Stop{Tolerance: 1e-8, Iterations: 120}
	with, without := in.Solve(t, alternating.ALS{}, stop), in.Solve(t, alternating.ALS{Ridge: 1e-9}, stop)
	in.Unseen = in.Unseen.Select(func(s int) bool { return s%101 == 0 })
	if a, b := in.TestError(with.Model), in.TestError(without.Model); !(a < 1e-6 && b > 0.1) {
		t.Errorf("the test error is %.2g with the ridge, and %.2g without", a, b)
	}
}

func TestALSAveragesNoiseAway(t *testing.T) {
	in, rng := solvertest.LowRank(1, []int{30, 30, 30}, 2, 0.2), random.Stream(1, "noise")
	const level = 0.1
	deviation := level * in.Unit()
	for s := range in.Samples.Values {
		in.Samples.Values[s] += deviation * rng.NormFloat64()
	}
	// Least squares leaves the share of the noise that lies along the manifold.
	expected := level * math.Sqrt(176/float64(in.Samples.Len()))
	r := in.Solve(t, alternating.ALS{}, solvers.Stop{})
	if e := in.TestError(r.Model); r.Status != solvers.Stalled || e > 1.3*expected {
		t.Errorf("%s with a test error of %.3g, where least squares has about %.3g", r.Status, e, expected)
	}
}

func TestTMacFindsTheRank(t *testing.T) {
	for rank, solver := range map[int]alternating.TMac{6: {Adjust: alternating.Decrease}, 2: {Adjust: alternating.Increase, MaxRank: 4}} {
		in := solvertest.LowRank(1, []int{20, 21, 22}, 4, 0.5)
		in.Rank = []int{rank, rank, rank}
		r := in.Solve(t, solver, solvers.Stop{Tolerance: 1e-8})
		if e := in.TestError(r.Model); !(e < 1e-6) || !slices.Equal(r.Details.Rank, []int{4, 4, 4}) {
			t.Errorf("%s from %d: rank %v, and a test error of %.2g", solver.Adjust, rank, r.Details.Rank, e)
		}
	}
}

func TestDINEOFStopsAtTheNoise(t *testing.T) {
	const level = 0.2
	// There are more places than times, and then fewer.
	for _, shape := range [][]int{{40, 200}, {200, 40}} {
		in, rng := solvertest.LowRank(1, shape, 3, 0.7), random.Stream(1, "noise")
		deviation := level * in.Unit()
		for s := range in.Samples.Values {
			in.Samples.Values[s] += deviation * rng.NormFloat64()
		}
		r := in.Solve(t, alternating.DINEOF{TimeMode: 1}, solvers.Stop{})
		e, estimate := in.TestError(r.Model), *r.Details.EstimatedError
		if r.Details.Rank[0] < 3 || r.Details.Rank[0] > 4 || e > 0.7*level || math.Abs(estimate/level-1) > 0.3 {
			t.Errorf("%v: %v EOFs, a test error of %.2g, and %.2g on the noisy entries set aside", shape, r.Details.Rank, e, estimate)
		}
	}
}
