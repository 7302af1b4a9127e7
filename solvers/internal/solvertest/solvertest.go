// Package solvertest makes small problems with known answers, for the tests of solvers.
package solvertest

import (
	"cmp"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/lacuna-tc/lacuna/internal/numeric/linalg"
	"github.com/lacuna-tc/lacuna/internal/numeric/random"
	"github.com/lacuna-tc/lacuna/solvers"
	"github.com/lacuna-tc/lacuna/tensor"
)

// Instance is a problem with its answer.
type Instance struct {
	solvers.Problem
	Truth *tensor.Dense
	// Unseen are the entries that are not among the samples.
	Unseen *tensor.Sampled
}

// Gaussian returns a tensor with a standard normal core and factors.
func Gaussian(seed uint64, shape, rank []int) *tensor.Dense {
	return tensor.Full(tensor.RandomTucker(shape, rank, random.Stream(seed, "truth").NormFloat64))
}

// Even returns a tensor whose core and factors have random signs and sizes between 1 and 1.5. No entry carries much
// of a row, so that even a small slice of it can be completed by itself.
func Even(seed uint64, shape, rank []int) *tensor.Dense {
	rng := random.Stream(seed, "truth")
	return tensor.Full(tensor.RandomTucker(shape, rank, func() float64 { return math.Copysign(1+rng.Float64()/2, rng.NormFloat64()) }))
}

// Smooth returns a tensor of rank 1 whose factors are each one period of a wave about 2.
func Smooth(shape []int) *tensor.Dense {
	x := tensor.RandomTucker(shape, slices.Repeat([]int{1}, len(shape)), func() float64 { return 1 })
	for mode, n := range shape {
		for i := range n {
			x.Factors[mode].Set(i, 0, 2+math.Sin(2*math.Pi*float64(i)/float64(n)+float64(mode)))
		}
	}
	return tensor.Full(x)
}

// LowRank samples a Gaussian tensor of the same rank in every mode.
func LowRank(seed uint64, shape []int, rank int, fraction float64) Instance {
	ranks := slices.Repeat([]int{rank}, len(shape))
	return Sample(seed, Gaussian(seed, shape, ranks), ranks, fraction)
}

// Sample observes each entry with the given chance, for solvers on one thread.
func Sample(seed uint64, truth *tensor.Dense, rank []int, fraction float64) Instance {
	rng, seen := random.Stream(seed, "samples"), make([]bool, len(truth.Data))
	for at := range seen {
		seen[at] = rng.Float64() < fraction
	}
	all := truth.Observed()
	return Instance{
		Problem: solvers.Problem{Samples: all.Select(func(s int) bool { return seen[s] }), Rank: rank, Seed: seed, Threads: 1},
		Truth:   truth, Unseen: all.Select(func(s int) bool { return !seen[s] }),
	}
}

// Solve runs the solver, and ends the test on an error.
func (in Instance) Solve(t testing.TB, solver solvers.Solver, stop solvers.Stop) solvers.Result {
	t.Helper()
	result, err := solvers.Solve(t.Context(), solver, in.Problem, solvers.Settings{Stop: stop})
	if err != nil {
		t.Fatal(err)
	}
	return result
}

// TestError returns the model's relative error on the unseen entries.
func (in Instance) TestError(m tensor.Model) float64 { return Error(m, in.Unseen) }

// Error returns the model's relative error on the entries, or NaN if there is no model.
func Error(m tensor.Model, on *tensor.Sampled) float64 {
	if m == nil {
		return math.NaN()
	}
	values := make([]float64, on.Len())
	m.Gather(values, on.Index)
	return floats.Distance(values, on.Values, 2) / cmp.Or(linalg.Norm(on.Values), 1)
}

// Shrink is singular value shrinkage along a mode as it is defined, by a full SVD.
func Shrink(t testing.TB, x *tensor.Dense, mode int, threshold float64) []float64 {
	t.Helper()
	u, values, v, err := linalg.SVD(linalg.Fibres(x.Data, x.Shape, mode))
	if err != nil {
		t.Fatal(err)
	}
	for k := range values {
		values[k] = max(values[k]-threshold, 0)
	}
	u.ScaleColumns(values)
	fibres, shrunk := linalg.ProductNT(u, v), make([]float64, len(x.Data))
	before, after := linalg.Around(x.Shape, mode)
	for k := range before {
		linalg.Transpose(linalg.View(fibres.Cols, after, shrunk[k*fibres.Cols*after:]), fibres.Slice(k*after, (k+1)*after, 0, fibres.Cols))
	}
	return shrunk
}

// Products returns the 8×8×8 table of (i+1)·(j+1)·(k+1) without its entry at (3, 5, 1), which is 48.
func Products() *tensor.Sampled {
	table := tensor.NewDense(8, 8, 8)
	for at := range table.Data {
		table.Data[at] = float64((at/64 + 1) * (at/8%8 + 1) * (at%8 + 1))
	}
	table.Set(math.NaN(), 3, 5, 1)
	return table.Observed()
}
