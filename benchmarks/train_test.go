package benchmarks

import (
	"fmt"
	"os/exec"
	"strconv"
	"testing"

	"github.com/lacuna-tc/lacuna/datasets"
	"github.com/lacuna-tc/lacuna/internal/numeric/simd"
	"github.com/lacuna-tc/lacuna/solvers"
	"github.com/lacuna-tc/lacuna/solvers/train"
)

type trainSize struct{ order, n, rank, samples int }

func (s trainSize) String() string {
	return fmt.Sprintf("%d^%d_rank%d_%d", s.n, s.order, s.rank, s.samples)
}

// iteration returns a measurement of the mean seconds of whole iterations, from the second on.
func (s trainSize) iteration(b *testing.B, solver solvers.Solver, threads, iterations int) func() float64 {
	spec := datasets.Spec{Shape: []int{s.n}, Modes: s.order, Family: "tt", Rank: []int{s.rank}, Normalize: "rms"}
	trial, err := new(datasets.Library).Draw(spec, datasets.Sampling{Count: datasets.Count(strconv.Itoa(s.samples))}, 1)
	if err != nil {
		b.Fatal(err)
	}
	p := solvers.Problem{Samples: trial.Samples, Rank: spec.Rank, Seed: 1, Threads: threads}
	return func() float64 {
		r, err := solvers.Solve(b.Context(), solver, p, solvers.Settings{Stop: solvers.Stop{Iterations: iterations + 1}})
		if err != nil || r.Iterations != iterations+1 {
			b.Fatalf("it ended after %d iterations: %s %v", r.Iterations, r.Reason, err)
		}
		return (r.Trace[iterations+1].Seconds - r.Trace[1].Seconds) / float64(iterations)
	}
}

// BenchmarkTrainIteration has an oversampling of about 20 in each case.
func BenchmarkTrainIteration(b *testing.B) {
	for _, s := range []trainSize{{10, 20, 4, 51_520}, {10, 20, 8, 200_000}, {10, 20, 10, 310_000}, {10, 100, 5, 415_000}} {
		b.Run(s.String(), func(b *testing.B) {
			program := compile(b, "train")
			baseline := func() float64 {
				return number(b, exec.Command(program, words(s.order, s.n, s.rank, s.samples)...)) * 1e-9 * float64(s.samples)
			}
			ours, measurements := s.iteration(b, train.CG{FixedRank: true}, 1, 3), []func() float64{baseline}
			for _, path := range simd.Paths() {
				measurements = append(measurements, func() float64 {
					defer simd.Use(path)()
					return ours()
				})
			}
			best := bestOf(append(measurements, s.iteration(b, train.CG{FixedRank: true}, 2, 3))...)
			figures := map[string]float64{"baseline-ns/sample": 1e9 * best[0] / float64(s.samples), "x-two-threads": best[1] / best[len(best)-1]}
			for i, path := range simd.Paths() {
				figures["x-"+path.String()] = best[0] / best[i+1]
			}
			report(b, figures)
		})
	}
}

// BenchmarkTrainGrowth compares the time of an iteration at ten times the order, and at ten times the samples.
func BenchmarkTrainGrowth(b *testing.B) {
	for name, solver := range map[string]solvers.Solver{"tt-cg": train.CG{FixedRank: true}, "tt-als": train.ALS{}} {
		b.Run(name, func(b *testing.B) {
			var measurements []func() float64
			for _, s := range []trainSize{{10, 20, 4, 20_000}, {100, 20, 4, 20_000}, {10, 20, 4, 200_000}} {
				measurements = append(measurements, s.iteration(b, solver, 1, 2))
			}
			best := bestOf(measurements...)
			report(b, map[string]float64{"ms": 1e3 * best[0], "x-order": best[1] / best[0], "x-samples": best[2] / best[0]})
		})
	}
}
