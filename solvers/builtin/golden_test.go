package builtin_test

import (
	"testing"

	"github.com/lacuna-tc/lacuna/internal/numeric/golden"
	"github.com/lacuna-tc/lacuna/internal/numeric/simd"
	"github.com/lacuna-tc/lacuna/solvers"
	"github.com/lacuna-tc/lacuna/solvers/alternating"
	"github.com/lacuna-tc/lacuna/solvers/internal/solvertest"
	"github.com/lacuna-tc/lacuna/solvers/train"
)

func TestTrainAndCPTracesFollowTheDenseReference(t *testing.T) {
	for _, path := range simd.Paths() {
		for name, solver := range map[string]solvers.Solver{
			"tt-cg": train.CG{FixedRank: true}, "tt-als": train.ALS{}, "tt-als, no ridge": train.ALS{Ridge: solvers.Zero},
			"cp-als": alternating.CPALS{}, "cp-als, no ridge": alternating.CPALS{Ridge: solvers.Zero},
		} {
			t.Run(path.String()+"/"+name, func(t *testing.T) {
				defer simd.Use(path)()
				for _, p := range golden.LoadFamily(t, solvers.NeedsOf(solver, solvers.Size{}).Family) {
					in := solvertest.Instance{Problem: solvers.Problem{Samples: p.Samples, StartFrom: p.StartFrom}}
					var trace []float64
					for _, step := range in.Solve(t, solver, solvers.Stop{Iterations: 15, Stagnation: solvers.Zero}).Trace {
						trace = append(trace, step.Residual)
					}
					p.Expect(t, name, trace)
				}
			})
		}
	}
}
