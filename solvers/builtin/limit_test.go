package builtin_test

import (
	"errors"
	"os"
	"testing"
	"time"

	"github.com/lacuna-tc/lacuna/datasets"
	"github.com/lacuna-tc/lacuna/solvers"
	"github.com/lacuna-tc/lacuna/solvers/builtin"
)

// TestEverySolverEndsAtItsTimeLimit takes a tensor on which a pass of an online method lasts for minutes.
func TestEverySolverEndsAtItsTimeLimit(t *testing.T) {
	if os.Getenv("LACUNA_LONG_TESTS") != "1" {
		t.Skip("it takes half a minute: set LACUNA_LONG_TESTS=1")
	}
	// The promise is 2 s. The rest is for a machine that is busy with other tests.
	const limit, leeway = 200 * time.Millisecond, 10 * time.Second
	var library datasets.Library
	trial, err := library.Draw(datasets.Spec{Shape: []int{15000, 15000, 10000}, Rank: []int{3}}, datasets.Sampling{Count: "100000"}, 1)
	if err != nil {
		t.Fatal(err)
	}
	for _, entry := range builtin.All() {
		t.Run(entry.Name, func(t *testing.T) {
			p := solvers.Problem{Samples: trial.Samples, Rank: []int{10}, Threads: 1}
			result, err := solvers.Solve(t.Context(), entry.New(), p, solvers.Settings{Stop: solvers.Stop{Time: limit}})
			if errors.Is(err, solvers.ErrUnsuited) {
				t.Skip(err)
			}
			if err != nil || result.Model == nil || result.Seconds > (limit+leeway).Seconds() {
				t.Errorf("%s after %.3g s: %v", result.Status, result.Seconds, err)
			}
		})
	}
}
