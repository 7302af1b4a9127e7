package benchmarks

import (
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/lacuna-tc/lacuna/datasets"
	"github.com/lacuna-tc/lacuna/solvers"
	"github.com/lacuna-tc/lacuna/solvers/auto"
	"github.com/lacuna-tc/lacuna/tensor"
)

// corner returns the samples of a scene that lie in its first side × side pixels.
func corner(samples *tensor.Sampled, side int) *tensor.Sampled {
	part := samples.Select(func(s int) bool { return int(max(samples.Index[0][s], samples.Index[1][s])) < side })
	part.Shape[0], part.Shape[1] = side, side
	return part
}

// BenchmarkScene compares a scene that auto fills in tiles with a ninth of it, which auto fills in one piece.
func BenchmarkScene(b *testing.B) {
	const side, cropSide = 768, 256
	spec := datasets.Spec{Kind: "hyperspectral", Name: "simulated-scene", Shape: []int{side, side, 31}}
	trial, err := new(datasets.Library).Draw(spec, datasets.Sampling{Fraction: 0.1, TestFraction: 0.1}, 1)
	if err != nil {
		b.Fatal(err)
	}
	test := corner(trial.Test, cropSide)
	solve := func(samples *tensor.Sampled, threads int) (seconds, miss float64) {
		r, err := solvers.Solve(b.Context(), auto.Solver{}, solvers.Problem{Samples: samples, Seed: 1, Threads: threads}, solvers.Settings{})
		if err != nil || r.Status != solvers.Converged {
			b.Fatalf("it ended as %s: %s %v", r.Status, r.Reason, err)
		}
		values := make([]float64, test.Len())
		r.Model.Gather(values, test.Index)
		return r.Seconds, floats.Distance(values, test.Values, 2)
	}
	cropSeconds, cropMiss := solve(corner(trial.Samples, cropSide), 1)
	seconds, miss := solve(trial.Samples, 1)
	twoThreads, _ := solve(trial.Samples, 2)
	report(b, map[string]float64{
		"seconds": seconds, "x-crop-time": seconds / cropSeconds, "x-crop-error": miss / cropMiss, "x-two-threads": seconds / twoThreads,
	})
}
