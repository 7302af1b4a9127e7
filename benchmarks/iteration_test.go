package benchmarks

import (
	"fmt"
	"math"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/lacuna-tc/lacuna/datasets"
	"github.com/lacuna-tc/lacuna/internal/numeric/simd"
	"github.com/lacuna-tc/lacuna/solvers"
	"github.com/lacuna-tc/lacuna/solvers/builtin"
)

var cgSolvers = []string{"geomcg", "precon-cg"}

type size struct {
	shape, rank []int
	samples     int
}

func cube(order, n, rank, samples int) size {
	return size{slices.Repeat([]int{n}, order), slices.Repeat([]int{rank}, order), samples}
}

func joined(numbers []int, by string) string {
	return strings.ReplaceAll(strings.Trim(fmt.Sprint(numbers), "[]"), " ", by)
}

func (s size) String() string {
	return fmt.Sprintf("%s_rank%s_%d", joined(s.shape, "x"), joined(s.rank, ","), s.samples)
}

func (s size) draw(b *testing.B, distribution string) solvers.Problem {
	b.Helper()
	var library datasets.Library
	trial, err := library.Draw(datasets.Spec{Shape: s.shape, Rank: s.rank, Distribution: distribution},
		datasets.Sampling{Count: datasets.Count(strconv.Itoa(s.samples))}, 1)
	if err != nil {
		b.Fatal(err)
	}
	return solvers.Problem{Samples: trial.Samples, Rank: s.rank, Seed: 1, Threads: 1}
}

func solve(b *testing.B, name string, p solvers.Problem, settings solvers.Settings) solvers.Result {
	b.Helper()
	entry, _ := builtin.Find(name)
	result, err := solvers.Solve(b.Context(), entry.New(), p, settings)
	if err != nil || result.Iterations != settings.Stop.Iterations {
		b.Fatalf("%s ended after %d iterations: %s %v", name, result.Iterations, result.Reason, err)
	}
	return result
}

// iteration returns a measurement of the mean seconds of whole iterations, from the second on: the first has no
// earlier direction to carry over.
func iteration(b *testing.B, name string, p solvers.Problem, iterations int) func() float64 {
	return func() float64 {
		trace := solve(b, name, p, solvers.Settings{Stop: solvers.Stop{Iterations: iterations + 1}}).Trace
		return (trace[iterations+1].Seconds - trace[1].Seconds) / float64(iterations)
	}
}

// usefulOperations counts those of the two passes over a cube's samples, without the padding of the vectors.
func usefulOperations(s size) float64 {
	n, r, samples := float64(s.shape[0]), float64(s.rank[0]), float64(s.samples)
	fibres := -n * n * math.Expm1(-samples/(n*n))
	return 2 * (6*r*r*r*n + 6*r*r*fibres + 5*r*samples)
}

func BenchmarkSampledIteration(b *testing.B) {
	for _, s := range []size{cube(3, 100, 5, 100_000), cube(3, 200, 10, 134_000), cube(3, 10_000, 5, 1_500_500)} {
		b.Run(s.String(), func(b *testing.B) {
			p, baseline := s.draw(b, "uniform"), cBaseline(b)
			var names []string
			var measurements []func() float64
			for _, path := range simd.Paths() {
				for _, name := range cgSolvers {
					names = append(names, fmt.Sprintf("x-%v-%s", path, name))
					measurements = append(measurements, func() float64 {
						defer simd.Use(path)()
						return iteration(b, name, p, 10)()
					})
				}
			}
			// The baseline goes first and last, since a slow spell of the machine must not flatter the ratios.
			timeBaseline := func() float64 { return baseline(s.shape[0], s.rank[0], s.samples) }
			best := bestOf(append([]func() float64{timeBaseline}, append(measurements, timeBaseline)...)...)
			reference := min(best[0], best[len(best)-1])
			figures := map[string]float64{"baseline-ns/sample": 1e9 * reference / float64(s.samples),
				"%-of-peak": 100 * usefulOperations(s) / slices.Min(best) / peak(b)}
			for i, name := range names {
				figures[name] = reference / best[i+1]
			}
			report(b, figures)
		})
	}
}

// BenchmarkAwkwardShapes compares the vector code with the plain Go path, where the C baseline has no counterpart.
func BenchmarkAwkwardShapes(b *testing.B) {
	for _, s := range []size{
		{[]int{203, 268, 33}, []int{65, 65, 7}, 179_500},
		{[]int{10_000, 10_000, 10_000}, []int{15, 4, 4}, 2_300_000},
		cube(3, 300, 100, 27_000), cube(3, 100, 5, 900_000), cube(4, 50, 4, 2_500_000), cube(4, 100, 4, 100_000), cube(5, 20, 2, 960_000),
	} {
		b.Run(s.String(), func(b *testing.B) {
			p, iterations := s.draw(b, "uniform"), 4
			if s.rank[0] == 100 {
				iterations = 1
			}
			best := bestOf(iteration(b, cgSolvers[0], p, iterations), iteration(b, cgSolvers[1], p, iterations))
			defer simd.Use(simd.Plain)()
			report(b, map[string]float64{"geomcg-ms": 1e3 * best[0], "precon-cg-ms": 1e3 * best[1],
				"geomcg-x-plain-go": iteration(b, cgSolvers[0], p, iterations)() / best[0]})
		})
	}
}

func BenchmarkTwoThreads(b *testing.B) {
	for _, c := range []struct {
		size
		names []string
	}{
		{cube(3, 20, 2, 2_000), cgSolvers}, {cube(3, 100, 5, 100_000), cgSolvers}, {cube(3, 200, 10, 134_000), cgSolvers},
		{cube(3, 10_000, 5, 1_500_500), cgSolvers}, {cube(3, 20, 2, 4_000), []string{"adm"}}, {cube(4, 50, 4, 2_500_000), []string{"adm"}},
	} {
		b.Run(c.String(), func(b *testing.B) {
			one, figures := c.draw(b, "uniform"), map[string]float64{}
			two := one
			two.Threads = 2
			for _, name := range c.names {
				best := bestOf(iteration(b, name, one, 10), iteration(b, name, two, 10))
				figures["x-"+name] = best[0] / best[1]
			}
			report(b, figures)
		})
	}
}

// BenchmarkGrowth compares ten times the samples. Memory is the live heap during an iteration, the problem included.
func BenchmarkGrowth(b *testing.B) {
	measure := func(s size, name string) (seconds, bytes float64) {
		p := s.draw(b, "uniform")
		solve(b, name, p, solvers.Settings{Stop: solvers.Stop{Iterations: 2}, Recorder: func(int, solvers.Iterate) {
			var memory runtime.MemStats
			runtime.GC()
			runtime.ReadMemStats(&memory)
			bytes = max(bytes, float64(memory.HeapAlloc))
		}})
		return bestOf(iteration(b, name, p, 3))[0], bytes
	}
	for _, name := range cgSolvers {
		b.Run(name, func(b *testing.B) {
			smallTime, smallBytes := measure(cube(3, 10_000, 5, 1_500_500), name)
			largeTime, largeBytes := measure(cube(3, 100_000, 5, 15_000_500), name)
			report(b, map[string]float64{"x-time": largeTime / smallTime, "x-memory": largeBytes / smallBytes, "large-MB": largeBytes / 1e6})
		})
	}
}
