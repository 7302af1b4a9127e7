package online_test

import (
	"errors"
	"strings"
	"testing"

	"github.com/lacuna-tc/lacuna/internal/numeric/random"
	"github.com/lacuna-tc/lacuna/solvers"
	"github.com/lacuna-tc/lacuna/solvers/internal/solvertest"
	"github.com/lacuna-tc/lacuna/solvers/online"
	"github.com/lacuna-tc/lacuna/tensor"
)

// stream is many slices of CP rank 3.
func stream(seed uint64, slices int, fraction float64) solvertest.Instance {
	rank := []int{3, 3, 3}
	x := tensor.RandomTucker([]int{30, 25, slices}, rank, random.Stream(seed, "truth").NormFloat64)
	clear(x.Core.Data)
	for c := range 3 {
		x.Core.Set(1, c, c, c)
	}
	return solvertest.Sample(seed, tensor.Full(x), rank, fraction)
}

func TestALongStreamIsLearnt(t *testing.T) {
	in := stream(1, 400, 0.2)
	for _, c := range []struct {
		solver solvers.Solver
		passes int
		bar    float64
	}{
		{online.TeCPSGD{}, 20, 1e-4},
		{online.OLSTEC{}, 2, 0.02},
		// In the data's own units.
		{online.TeCPSGD{CP: online.CP{Unit: 1}, Step: 0.01, Lambda: 0.001}, 20, 1e-4},
		{online.OLSTEC{CP: online.CP{Unit: 1}, Forgetting: 0.7, Mu: 0.1}, 2, 0.05},
	} {
		r := in.Solve(t, c.solver, solvers.Stop{Iterations: c.passes})
		if e := in.TestError(r.Model); !(e < c.bar) {
			t.Errorf("%T%+[1]v: a test error of %.2g after %d passes", c.solver, e, c.passes)
		}
	}
}

func TestOLSTECFollowsAChangeOfSubspace(t *testing.T) {
	before, after := stream(1, 300, 0.3), stream(2, 300, 0.3)
	late := func(t *tensor.Sampled) *tensor.Sampled {
		return t.Select(func(s int) bool { return t.Index[2][s] >= 150 })
	}
	after.Samples, after.Unseen = late(after.Samples), late(after.Unseen)
	for s, v := range before.Samples.Values {
		if index := before.Samples.Index.At(s); index[2] < 150 {
			after.Samples.Add(v, index...)
		}
	}
	fading := after.TestError(after.Solve(t, online.OLSTEC{}, solvers.Stop{Iterations: 1}).Model)
	lasting := after.TestError(after.Solve(t, online.OLSTEC{Forgetting: 1}, solvers.Stop{Iterations: 1}).Model)
	if !(fading < 0.05 && lasting > 0.3) {
		t.Errorf("the error on the later slices is %.2g with forgetting, and %.2g without", fading, lasting)
	}
}

func TestWhatCannotBeDoneIsNamed(t *testing.T) {
	size := solvers.Size{Shape: []int{5, 5, 5}, Samples: 20}
	for want, solver := range map[string]solvers.Solver{
		"forgetting is 2":  online.OLSTEC{Forgetting: 2},
		"components is -1": online.TeCPSGD{CP: online.CP{Components: -1}},
		"needs a rank":     online.TeCPSGD{},
	} {
		if err := solvers.Check(solver, size, 0); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	size.Shape = []int{5, 5}
	if err := solvers.Check(online.OLSTEC{CP: online.CP{Components: 2}}, size, 0); !errors.Is(err, solvers.ErrUnsuited) {
		t.Errorf("a matrix: %v", err)
	}
}
