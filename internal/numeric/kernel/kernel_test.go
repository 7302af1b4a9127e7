package kernel

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/lacuna-tc/lacuna/internal/numeric/linalg"
	"github.com/lacuna-tc/lacuna/internal/numeric/simd"
)

func randomVector(rng *rand.Rand, n int) []float64 {
	x := make([]float64, n)
	for i := range x {
		x[i] = rng.NormFloat64()
	}
	return x
}

func randomParts(rng *rand.Rand, shape, rank []int) Parts {
	x := NewParts(shape, rank)
	copy(x.Flat, randomVector(rng, len(x.Flat)))
	return x
}

func randomIndex(rng *rand.Rand, shape []int, samples int) [][]int32 {
	index := make([][]int32, len(shape))
	for mode, n := range shape {
		for range samples {
			index[mode] = append(index[mode], rng.Int32N(int32(n)))
		}
	}
	return index
}

// literalValues is the papers' sum over every entry of the core.
func literalValues(x Parts, index [][]int32) []float64 {
	values := make([]float64, len(index[0]))
	for s := range values {
		for at, term := range x.Core {
			for mode, factor := range slices.Backward(x.Factors) {
				term *= factor.At(int(index[mode][s]), at%factor.Cols)
				at /= factor.Cols
			}
			values[s] += term
		}
	}
	return values
}

// literalDerivative is the product rule, one part at a time.
func literalDerivative(x, direction Parts, index [][]int32) []float64 {
	sum := literalValues(Parts{Core: direction.Core, Factors: x.Factors}, index)
	for mode := range x.Factors {
		factors := slices.Clone(x.Factors)
		factors[mode] = direction.Factors[mode]
		floats.Add(sum, literalValues(Parts{Core: x.Core, Factors: factors}, index))
	}
	return sum
}

func expectClose(t *testing.T, what string, got, want []float64) {
	t.Helper()
	if gap := floats.Distance(got, want, 2); !(gap <= 1e-11*(1+linalg.Norm(want))) {
		t.Fatalf("%s is off by %g", what, gap)
	}
}

func TestContractionsMatchTheLiteralSums(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for trial := range 60 {
		order := 2 + trial%4
		shape, rank := make([]int, order), make([]int, order)
		for mode := range shape {
			shape[mode], rank[mode] = 1+rng.IntN([]int{300, 60, 12, 6}[order-2]), 1+rng.IntN([]int{40, 11, 5, 3}[order-2])
		}
		index := randomIndex(rng, shape, 1+rng.IntN(1500))
		x, direction, y := randomParts(rng, shape, rank), randomParts(rng, shape, rank), randomVector(rng, len(index[0]))
		values, derivative := literalValues(x, index), literalDerivative(x, direction, index)
		residual := floats.SubTo(make([]float64, len(y)), values, y)
		// Every order of the modes and any number of blocks must give the same answer.
		plan := newPlan(&workspace{shape: shape, modes: rng.Perm(order), threads: 2}, index, min(1+trial%5, len(y)))
		for _, path := range simd.Paths() {
			t.Run(fmt.Sprint(shape, rank, path), func(t *testing.T) {
				defer simd.Use(path)()
				got, gradient, adjoint := make([]float64, len(y)), NewParts(shape, rank), NewParts(shape, rank)
				squares := plan.Derivative(got, x, direction)
				expectClose(t, "Derivative", got, plan.Arrange(derivative))
				expectClose(t, "its sum of squares", []float64{squares}, []float64{linalg.Dot(derivative, derivative)})
				plan.Values(got, x)
				restored := make([]float64, len(y))
				plan.Restore(restored, got)
				expectClose(t, "Values", restored, values)

				squares = plan.Gradient(gradient, x, plan.Arrange(y))
				expectClose(t, "Gradient", []float64{squares, linalg.Dot(gradient.Flat, direction.Flat)},
					[]float64{linalg.Dot(residual, residual), linalg.Dot(residual, derivative)})
				plan.Adjoint(adjoint, x, plan.Arrange(residual))
				expectClose(t, "Adjoint", adjoint.Flat, gradient.Flat)
			})
		}
	}
}

func TestThreadsDoNotChangeABit(t *testing.T) {
	rng, shape, rank := rand.New(rand.NewPCG(2, 2)), []int{60, 70, 80}, []int{4, 5, 6}
	index := randomIndex(rng, shape, 100_000)
	x, y := randomParts(rng, shape, rank), randomVector(rng, 100_000)
	run := func(threads int) []float64 {
		plan, gradient := NewPlan(shape, rank, index, threads), NewParts(shape, rank)
		if len(plan.blocks) < 5 {
			t.Fatalf("%d blocks are too few to tell", len(plan.blocks)-1)
		}
		squares := plan.Gradient(gradient, x, plan.Arrange(y))
		return append(gradient.Flat, squares, plan.Derivative(nil, x, gradient))
	}
	for _, threads := range []int{2, 5} {
		if !slices.Equal(run(1), run(threads)) {
			t.Errorf("1 and %d threads differ", threads)
		}
	}
}

func TestAPlanServesAnyRankAndForgetsOverflow(t *testing.T) {
	rng, shape := rand.New(rand.NewPCG(3, 3)), []int{9, 8, 7}
	index := randomIndex(rng, shape, 200)
	plan, got := NewPlan(shape, []int{3, 3, 3}, index, 1), make([]float64, 200)
	for _, rank := range [][]int{{1, 1, 1}, {3, 2, 5}} {
		x, want, gradient := randomParts(rng, shape, rank), NewParts(shape, rank), NewParts(shape, rank)
		y := randomVector(rng, 200)
		plan.Gradient(want, x, y)
		overflowed := x.Clone()
		floats.AddConst(math.NaN(), overflowed.Flat)
		plan.Gradient(gradient, overflowed, y)
		plan.Derivative(nil, overflowed, overflowed)
		plan.Values(got, x)
		expectClose(t, "Values", got, plan.Arrange(literalValues(x, index)))
		plan.Gradient(gradient, x, y)
		expectClose(t, "Gradient", gradient.Flat, want.Flat)
	}
}

func TestAShortModeComesFirstWhereSamplesAreSparse(t *testing.T) {
	if modes := cheapestModes([]int{50000, 50000, 7}, []int{5, 5, 5}, 300_000); modes[0] != 2 {
		t.Errorf("chose %v, which contracts the whole core for every few samples", modes)
	}
}

func BenchmarkPasses(b *testing.B) {
	for _, c := range []struct {
		shape, rank []int
		samples     int
	}{
		{[]int{100, 100, 100}, []int{5, 5, 5}, 100_000},
		{[]int{200, 200, 200}, []int{10, 10, 10}, 134_000},
		{[]int{10000, 10000, 10000}, []int{5, 5, 5}, 1_500_500},
		{[]int{203, 268, 33}, []int{65, 65, 7}, 180_000},
		{[]int{100, 100, 100, 100}, []int{4, 4, 4, 4}, 100_000},
	} {
		rng := rand.New(rand.NewPCG(4, 4))
		plan := NewPlan(c.shape, c.rank, randomIndex(rng, c.shape, c.samples), 1)
		x, gradient, y := randomParts(rng, c.shape, c.rank), NewParts(c.shape, c.rank), randomVector(rng, c.samples)
		b.Run(fmt.Sprint(c.shape, c.rank), func(b *testing.B) {
			for b.Loop() {
				plan.Gradient(gradient, x, y)
				plan.Derivative(nil, x, gradient)
			}
			b.ReportMetric(float64(b.Elapsed())/float64(b.N*c.samples), "ns/sample")
		})
	}
}
