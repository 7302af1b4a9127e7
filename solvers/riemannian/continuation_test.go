package riemannian

import (
	"slices"
	"testing"

	"github.com/lacuna-tc/lacuna/solvers"
	"github.com/lacuna-tc/lacuna/tensor"
)

func TestContinuationTakesTheAskedStepsAtEachRank(t *testing.T) {
	rank := []int{3, 3, 3}
	p := observe(uniformTensor([]int{20, 20, 20}, rank), rank, 0.3)
	// So large a δ would raise the rank after every step.
	for steps, want := range map[int][]int{0: {1, 1, 2, 3, 3, 3}, 2: {1, 1, 1, 2, 2, 3}} {
		var ranks []int
		_, err := solvers.Solve(t.Context(), GeomCG{Continuation: true, RandomColumns: true, Delta: 1e9, RankSteps: steps}, p, solvers.Settings{
			Stop:     solvers.Stop{Iterations: 5},
			Recorder: func(_ int, it solvers.Iterate) { ranks = append(ranks, it.Model.(*tensor.Tucker).Rank()[0]) },
		})
		if err != nil || !slices.Equal(ranks, want) {
			t.Errorf("with %d steps the ranks are %v: %v", steps, ranks, err)
		}
	}
}
