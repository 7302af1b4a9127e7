//go:build unix

package benchmarks

import (
	"fmt"
	"syscall"
	"testing"
	"time"

	"github.com/lacuna-tc/lacuna/datasets"
	"github.com/lacuna-tc/lacuna/solvers"
	"github.com/lacuna-tc/lacuna/solvers/convex"
)

// BenchmarkRivalIteration sets tnn and lrtc-tnn beside rivals.py. An iteration grows dearer as the threshold falls, so
// both take the same number from the start. The data has noise, so that they end by keeping most singular values, as
// they do on measured data. Both count the processor's time.
func BenchmarkRivalIteration(b *testing.B) {
	const noise, fraction = 0.05, 0.3
	for _, c := range []struct {
		method           string
		shape            []int
		rank, iterations int
	}{
		{"fourier", []int{100, 100, 24}, 5, 60}, {"cosine", []int{100, 100, 24}, 5, 60},
		{"fourier", []int{256, 256, 3}, 10, 60}, {"cosine", []int{256, 256, 3}, 10, 60},
		{"lrtc-tnn", []int{80, 25, 108}, 8, 100}, {"lrtc-tnn", []int{144, 176, 12}, 8, 100},
	} {
		b.Run(fmt.Sprintf("%s/%s", c.method, joined(c.shape, "x")), func(b *testing.B) {
			spec := datasets.Spec{Shape: c.shape, Rank: []int{c.rank}, Distribution: "gaussian", Noise: noise}
			var solver solvers.Solver = convex.TruncatedLRTC{}
			if c.method != "lrtc-tnn" {
				spec = datasets.Spec{Shape: c.shape, TubalRank: c.rank, Transform: c.method, Noise: noise}
				solver = convex.TNN{Tubal: convex.Tubal{Transform: convex.Transform(c.method)}}
			}
			trial, err := new(datasets.Library).Draw(spec, datasets.Sampling{Fraction: fraction}, 1)
			if err != nil {
				b.Fatal(err)
			}
			script := python(b)
			best := bestOf(
				func() float64 {
					return script("rivals.py", c.method, joined(c.shape, ","), c.rank, fraction, noise, c.iterations)
				},
				func() float64 {
					return processorSeconds(b, solver, solvers.Problem{Samples: trial.Samples, Threads: 1}, c.iterations)
				},
			)
			report(b, map[string]float64{"baseline-ms": 1e3 * best[0], "ms": 1e3 * best[1], "x": best[0] / best[1]})
		})
	}
}

// processorSeconds returns the mean of so many iterations, after the first.
func processorSeconds(b *testing.B, solver solvers.Solver, p solvers.Problem, iterations int) float64 {
	b.Helper()
	var used []time.Duration
	r, err := solvers.Solve(b.Context(), solver, p, solvers.Settings{
		Stop: solvers.Stop{Iterations: iterations + 1},
		Recorder: func(int, solvers.Iterate) {
			var usage syscall.Rusage
			if err := syscall.Getrusage(syscall.RUSAGE_SELF, &usage); err != nil {
				b.Fatal(err)
			}
			used = append(used, time.Duration(usage.Utime.Nano()+usage.Stime.Nano()))
		},
	})
	if err != nil || r.Iterations != iterations+1 {
		b.Fatalf("%T ended after %d iterations: %s %v", solver, r.Iterations, r.Reason, err)
	}
	return (used[iterations+1] - used[1]).Seconds() / float64(iterations)
}
