package shrink

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/lacuna-tc/lacuna/internal/numeric/linalg"
	"github.com/lacuna-tc/lacuna/internal/numeric/random"
	"github.com/lacuna-tc/lacuna/internal/numeric/simd"
	"github.com/lacuna-tc/lacuna/solvers/internal/solvertest"
	"github.com/lacuna-tc/lacuna/tensor"
)

// graded returns a tensor of norm 1 whose singular values fall by about the given factor in every mode.
func graded(shape []int, fall float64) *tensor.Dense {
	rank := make([]int, len(shape))
	for mode, n := range shape {
		rank[mode] = min(n, 24)
	}
	x := tensor.RandomTucker(shape, rank, random.Stream(1, "graded").NormFloat64)
	for mode, factor := range x.Factors {
		scales := make([]float64, rank[mode])
		for k := range scales {
			scales[k] = math.Pow(fall, float64(k)/float64(len(scales)))
		}
		linalg.Of(factor).ScaleColumns(scales)
	}
	full := tensor.Full(x)
	floats.Scale(1/linalg.Norm(full.Data), full.Data)
	return full
}

func filled(t *testing.T, x *tensor.Dense, modes []int, threads int, whole bool) *Copies {
	t.Helper()
	c := New(x.Shape, modes, threads, whole)
	c.Fill(func(b Block, z []float64) { copy(z, b.Of(x.Data)) })
	return c
}

// summed takes the step with D = 0, and returns the sum that Update saw.
func summed(t *testing.T, c *Copies, step Step) []float64 {
	t.Helper()
	got := make([]float64, c.size)
	step.Update = func(b Block, sum []float64) Squares {
		copy(b.Of(got), sum)
		clear(sum)
		return Squares{}
	}
	if _, err := c.Advance(t.Context(), step); err != nil {
		t.Fatal(err)
	}
	return got
}

// The shapes cover single and uneven blocks, strided and packed tiles, and a long mode in each place.
var shapes = [][]int{{7, 5}, {1, 1}, {3, 1, 4}, {6, 5, 7, 4}, {41, 43, 45}, {13, 12, 11, 7, 3}, {900, 4, 11}, {4, 900, 11}, {11, 4, 900}, {90, 130, 3}, {3, 110, 120}}

func TestShrinkageMatchesTheSVDAtEveryThreshold(t *testing.T) {
	for _, shape := range shapes {
		x := graded(shape, 1e-14)
		for mode := range shape {
			for k, threshold := range []float64{2, 0.1, 2e-4, 1e-7, 1e-9, 1e-13} {
				want := solvertest.Shrink(t, x, mode, threshold)
				got := summed(t, filled(t, x, []int{mode}, 1, k%2 == 0), Step{Thresholds: []float64{threshold}, Shrunk: true, Part: 1})
				if gap := floats.Distance(got, want, 2); !(gap < 1e-11) {
					t.Errorf("shape %v, mode %d, threshold %g: off by %.2g", shape, mode, threshold, gap)
				}
			}
		}
	}
}

// The second step sees what the first left in the copies and in their Gram matrices.
func TestStepsOverAllModesOnEveryPath(t *testing.T) {
	for _, shape := range shapes {
		for _, threshold := range []float64{0.2, 0.002} {
			x, modes := graded(shape, 1e-3), make([]int, len(shape))
			first, second := make([]float64, len(x.Data)), make([]float64, len(x.Data))
			for mode := range shape {
				modes[mode] = mode
				rest := tensor.NewDense(shape...)
				linalg.Combine(rest.Data, 1, x.Data, -1, solvertest.Shrink(t, x, mode, threshold))
				linalg.Axpy(first, -3, rest.Data)
				floats.Scale(1.5, rest.Data)
				linalg.Axpy(second, 1, solvertest.Shrink(t, rest, mode, threshold))
			}
			thresholds := slices.Repeat([]float64{threshold}, len(shape))
			for _, path := range simd.Paths() {
				t.Run(fmt.Sprint(shape, threshold, path), func(t *testing.T) {
					defer simd.Use(path)()
					var results [2][]float64
					for i := range results {
						c := filled(t, x, modes, 1+2*i, false)
						results[i] = slices.Concat(summed(t, c, Step{Thresholds: thresholds, Part: -3, Carry: 1.5}),
							summed(t, c, Step{Thresholds: thresholds, Shrunk: true, Part: 1}))
					}
					if gap := floats.Distance(results[0], slices.Concat(first, second), 2); !(gap < 1e-11) {
						t.Errorf("off by %.2g", gap)
					}
					if !slices.Equal(results[0], results[1]) {
						t.Error("three threads give another result than one")
					}
				})
			}
		}
	}
}

func TestSplitAndJoinAreTheHalvesOfAStep(t *testing.T) {
	for _, shape := range shapes {
		x, modes := graded(shape, 1e-3), make([]int, len(shape))
		for mode := range modes {
			modes[mode] = mode
		}
		step := Step{Thresholds: slices.Repeat([]float64{0.02}, len(shape)), Part: 0.5, Carry: 1.5}
		atOnce, inHalves := filled(t, x, modes, 1, false), filled(t, x, modes, 2, false)
		sum := make([]float64, len(x.Data))
		step.Update = func(b Block, got []float64) Squares {
			copy(b.Of(sum), got)
			return Squares{}
		}
		if _, err := atOnce.Advance(t.Context(), step); err != nil {
			t.Fatal(err)
		}
		clear(sum)
		if _, err := inHalves.Split(t.Context(), step); err != nil {
			t.Fatal(err)
		}
		inHalves.Join(step.Carry, func(b Block, shared []float64) Squares {
			copy(shared, b.Of(sum))
			return Squares{}
		})
		if want := summed(t, atOnce, step); linalg.Norm(want) == 0 || !slices.Equal(summed(t, inHalves, step), want) {
			t.Errorf("shape %v: the next step sees other copies", shape)
		}
	}
}
