package riemannian

import (
	"testing"

	"github.com/lacuna-tc/lacuna/internal/numeric/golden"
	"github.com/lacuna-tc/lacuna/internal/numeric/simd"
	"github.com/lacuna-tc/lacuna/solvers"
)

func TestTracesFollowTheDenseReference(t *testing.T) {
	problems, _ := golden.Load(t)
	for _, path := range simd.Paths() {
		t.Run(path.String(), func(t *testing.T) {
			defer simd.Use(path)()
			for _, p := range problems {
				for name, solver := range map[string]solvers.Solver{
					"geomcg": GeomCG{}, "precon-cg": PreconCG{}, "precon-sd": PreconSD{}, "precon-sd, optimistic": PreconSD{Optimistic: true},
				} {
					result, err := solvers.Solve(t.Context(), solver, solvers.Problem{Samples: p.Samples, StartModel: p.Start},
						solvers.Settings{Stop: solvers.Stop{Iterations: 15}})
					if err != nil {
						t.Fatal(err)
					}
					var trace []float64
					for _, step := range result.Trace {
						trace = append(trace, step.Residual)
					}
					p.Expect(t, name, trace)
				}
			}
		})
	}
}
