package train_test

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"testing"

	"github.com/lacuna-tc/lacuna/internal/numeric/position"
	"github.com/lacuna-tc/lacuna/internal/numeric/random"
	"github.com/lacuna-tc/lacuna/solvers"
	"github.com/lacuna-tc/lacuna/solvers/internal/solvertest"
	"github.com/lacuna-tc/lacuna/solvers/train"
	"github.com/lacuna-tc/lacuna/tensor"
)

func ExampleCG() {
	problem := solvers.Problem{Samples: solvertest.Products(), Rank: []int{1}} // a multiplication table with a gap
	result, err := solvers.Solve(context.Background(), train.CG{}, problem, solvers.Settings{})
	fmt.Printf("4·6·2 = %.0f, %v\n", tensor.Full(result.Model).At(3, 5, 1), err)
	// Output: 4·6·2 = 48, <nil>
}

func ExampleALS() {
	problem := solvers.Problem{Samples: solvertest.Products(), Rank: []int{1}} // a multiplication table with a gap
	result, err := solvers.Solve(context.Background(), train.ALS{}, problem, solvers.Settings{})
	fmt.Printf("4·6·2 = %.0f, %v\n", tensor.Full(result.Model).At(3, 5, 1), err)
	// Output: 4·6·2 = 48, <nil>
}

func TestATrainOfOrder12IsRecovered(t *testing.T) {
	in := solvertest.UniformTrain(1, slices.Repeat([]int{5}, 12), 2, 6000)
	for _, solver := range []solvers.Solver{train.CG{}, train.CG{FixedRank: true}, train.ALS{}} {
		r := in.Solve(t, solver, solvers.Stop{Tolerance: 1e-9})
		if e := in.TestError(r.Model); r.Status != solvers.Converged || e > 1e-7 || !slices.Equal(r.Model.(*tensor.Train).Rank(), in.Rank) {
			t.Errorf("%#v: %s after %d iterations, with a test error of %.2g", solver, r.Status, r.Iterations, e)
		}
	}
}

// 100¹²⁰ entries leave no room for a norm that sums over them.
func TestNothingOverflowsAtOrder120(t *testing.T) {
	shape, rng := slices.Repeat([]int{100}, 120), random.Stream(1, "cores")
	nearlyEven := func() *tensor.Train {
		return tensor.RandomTrain(shape, slices.Repeat([]int{1}, 119), func() float64 { return 0.99 + 0.02*rng.Float64() })
	}
	in := solvertest.Scattered(1, shape, 500, nearlyEven().Gather)
	in.StartFrom = nearlyEven()
	for _, solver := range []solvers.Solver{train.CG{FixedRank: true}, train.ALS{}} {
		if r := in.Solve(t, solver, solvers.Stop{Iterations: 2}); r.Iterations == 0 || !(r.Residual < r.Trace[0].Residual/2) {
			t.Errorf("%#v: %s, with the trace %v", solver, r.Status, r.Trace)
		}
	}
}

func TestAnIncreaseThatSpoilsTheControlSetIsUndone(t *testing.T) {
	// The samples have rank 2: a constant, and a small chequered term. The control set may lack that term.
	for _, c := range []struct {
		inControl float64
		want      int
	}{{1, 2}, {0, 1}} {
		in := solvertest.Sample(1, tensor.NewDense(40, 40), []int{2}, 0.9)
		_, control, _ := solvers.Split(in.Samples, 100/float64(in.Samples.Len()), random.Derive(in.Seed, "control"))
		share := slices.Repeat([]float64{1}, in.Samples.Len())
		position.Lookup(share, in.Samples.Index, control.Index, slices.Repeat([]float64{c.inControl}, control.Len()))
		for s := range share {
			sign := 1 - 2*((in.Samples.Index[0][s]+in.Samples.Index[1][s])%2)
			in.Samples.Values[s] = 1 + 0.1*share[s]*float64(sign)
		}
		r := in.Solve(t, train.CG{}, solvers.Stop{Iterations: 40})
		if rank := r.Model.(*tensor.Train).Rank(); rank[0] != c.want {
			t.Errorf("the rank is %v, want %d", rank, c.want)
		}
	}
}

func TestStarts(t *testing.T) {
	in := solvertest.UniformTrain(1, []int{5, 6, 7, 8}, 2, 900)
	in.StartFrom, in.Rank = in.Solve(t, train.ALS{}, solvers.Stop{}).Model.(tensor.Factored), nil
	if r := in.Solve(t, train.CG{}, solvers.Stop{Tolerance: 1e-10}); r.Iterations != 0 || r.Details.Start != solvers.Given {
		t.Errorf("from the answer, it takes %d iterations", r.Iterations)
	}
	in.StartFrom = tensor.RandomCP(in.Shape(), 2, func() float64 { return 1 })
	if _, err := solvers.Solve(t.Context(), train.CG{}, in.Problem, solvers.Settings{}); !errors.Is(err, solvers.ErrUnsuited) {
		t.Errorf("a CP start gives %v", err)
	}
}
