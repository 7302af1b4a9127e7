package auto

import (
	"slices"
	"strconv"
	"testing"

	"github.com/lacuna-tc/lacuna/datasets"
	"github.com/lacuna-tc/lacuna/solvers"
	"github.com/lacuna-tc/lacuna/solvers/internal/solvertest"
	"github.com/lacuna-tc/lacuna/tensor"
)

func TestItPicksTheFamily(t *testing.T) {
	for _, c := range []struct {
		name    string
		spec    datasets.Spec
		samples int
		family  tensor.Family
		rank    []int
		error   float64
	}{
		{"Tucker", datasets.Spec{Shape: []int{8}, Modes: 5, Rank: []int{2}}, 1500, tensor.TuckerFamily{}, []int{2, 2, 2, 2, 2}, 1e-10},
		{"train", datasets.Spec{Shape: []int{6}, Modes: 8, Family: "tt", Rank: []int{2}}, 2500, tensor.TrainFamily{}, slices.Repeat([]int{2}, 7), 1e-10},
		{"sum", datasets.Spec{Shape: []int{100}, Modes: 12, Expression: "sum(x^2/k)"}, 600, tensor.TrainFamily{}, slices.Repeat([]int{2}, 11), 1e-10},
		// Each slice has four samples, and the mean has an error of 7e-3.
		{"PDE", datasets.Spec{Kind: datasets.PDE, Decay: "algebraic", Shape: []int{30}, Modes: 8}, 120, tensor.TrainFamily{}, nil, 7e-4},
	} {
		t.Run(c.name, func(t *testing.T) {
			trial, err := new(datasets.Library).Draw(c.spec, datasets.Sampling{Count: datasets.Count(strconv.Itoa(c.samples))}, 1)
			if err != nil {
				t.Fatal(err)
			}
			r, err := solvers.Solve(t.Context(), Solver{}, solvers.Problem{Samples: trial.Samples, Seed: 1, Threads: 1}, solvers.Settings{})
			if err != nil {
				t.Fatal(err)
			}
			model, e := r.Model.(tensor.Factored), solvertest.Error(r.Model, trial.Test)
			if model.Family() != c.family || c.rank != nil && !slices.Equal(model.Rank(), c.rank) || e > c.error {
				t.Errorf("got %s of rank %v with an error of %g: %v", model.Family().Title(), model.Rank(), e, r.Details.Notes)
			}
		})
	}
}
