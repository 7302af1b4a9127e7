// Package convex completes a tensor by minimising nuclear norms: those of its unfoldings, or that of the t-SVD.
// TruncatedLRTC is a relative that is not convex. No method here needs a rank or takes a start,
// and each holds about order + 3 dense copies of the tensor. Every model is a *tensor.Dense.
package convex

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/lacuna-tc/lacuna/internal/numeric/linalg"
	"github.com/lacuna-tc/lacuna/solvers"
	"github.com/lacuna-tc/lacuna/solvers/convex/internal/shrink"
	"github.com/lacuna-tc/lacuna/solvers/internal/option"
	"github.com/lacuna-tc/lacuna/tensor"
)

// thresholdShare of the tensor's norm is the default threshold. Where it sets only the speed, a larger one is
// quicker to remove what the gaps add to the spectrum, and a smaller one to find weak components.
const thresholdShare = 0.05

// firstThresholdShare takes its place at the start of a method whose threshold falls in every iteration.
const firstThresholdShare = 6 * thresholdShare

// needs is the memory of a method that shrinks every mode, and holds so many more tensors and numbers per sample.
func needs(size solvers.Size, tensors, perSample float64) solvers.Needs {
	extra := tensors*tensor.Entries(size.Shape) + perSample*float64(size.Samples)
	return solvers.Needs{Bytes: shrink.Bytes(size.Shape, everyMode(size.Shape)) + 8*extra}
}

func everyMode(shape []int) []int {
	modes := make([]int, len(shape))
	for mode := range modes {
		modes[mode] = mode
	}
	return modes
}

// fullNorm estimates the norm of the whole tensor from its samples. Default thresholds are shares of it, and so
// follow both the data's units and its size.
func fullNorm(p solvers.Problem) float64 { return p.Unit() * math.Sqrt(tensor.Entries(p.Shape())) }

// modeWeights returns the weights of the nuclear norms, which are all `usual` unless given.
func modeWeights(given []float64, shape []int, usual float64) ([]float64, error) {
	if len(given) == 0 {
		return slices.Repeat([]float64{usual}, len(shape)), nil
	}
	if len(given) != len(shape) {
		return nil, fmt.Errorf("%w: weights has %d numbers, but the tensor has %d modes", solvers.ErrUnsuited, len(given), len(shape))
	}
	return given, nil
}

func checkGrowth(growth float64) error {
	if growth != 0 && !(growth >= 1 && growth <= math.MaxFloat64) {
		return fmt.Errorf("growth is %v, but must be at least 1, which holds the parameters fixed", growth)
	}
	return nil
}

// checkLimit refuses a limit on a rising parameter if it could have no effect. The first value is 0 unless given.
func checkLimit(key string, first, limit, growth float64) error {
	switch {
	case limit > 0 && growth == 1:
		return fmt.Errorf("%s_limit has no effect with growth: 1, which holds %[1]s fixed: leave one of them out", key)
	case limit > 0 && limit < first:
		return fmt.Errorf("%s_limit is %v, but %[1]s starts above that, at %[3]v: raise the limit", key, limit, first)
	}
	return option.Positive(key+"_limit", limit)
}

func scaled(by float64, x []float64) []float64 {
	y := make([]float64, len(x))
	for i, v := range x {
		y[i] = by * v
	}
	return y
}

// replace sets x to next, and returns the squares of the change and of the new size.
func replace(x, next []float64) shrink.Squares {
	linalg.Combine(x, 1, next, -1, x)
	change := linalg.Dot(x, x)
	copy(x, next)
	return shrink.Squares{Change: change, Size: linalg.Dot(x, x)}
}

// gauge measures the steps of a method that only approaches its observations.
type gauge struct{ norm, gain float64 }

// change is relative to the model or, while that is smaller, to the part of the tensor that is observed.
func (g gauge) change(s shrink.Squares) float64 {
	return math.Sqrt(s.Change / max(s.Size, g.norm*g.norm/g.gain))
}

// iterate takes the change as the measure of progress while it exceeds the residual: a heavy penalty makes the
// residual small long before the gaps have settled.
func (g gauge) iterate(x *tensor.Dense, s shrink.Squares, rank []int) solvers.Iterate {
	it := solvers.Iterate{Model: x, Residual: math.Sqrt(s.Misfit) / g.norm, Details: solvers.Details{Rank: rank}}
	if change := g.change(s); change > it.Residual {
		it.Progress = &change
	}
	return it
}

// roundingLevel is a relative residual or change that counts as none.
const roundingLevel = 1e-14

// suspendStagnation wraps yield for a method that is bound to fit its observations in the end. While multipliers build
// up towards a threshold, or a subproblem is all but solved, such a method seems to stand still; that is no stagnation.
// And its first, large steps may make the gaps worse than the start had them; that is no overfitting.
func suspendStagnation(yield func(solvers.Iterate) bool) func(solvers.Iterate) bool {
	const still, settling = 1e-4, 0.01
	last := math.NaN()
	return func(it solvers.Iterate) bool {
		measure := *cmp.Or(it.Progress, &it.Residual)
		nothingKept := it.Details.Rank != nil && slices.Max(it.Details.Rank) == 0
		it.Provisional = measure > roundingLevel && (nothingKept || measure > settling || math.Abs(measure-last) <= still*measure)
		last = measure
		return yield(it)
	}
}

// zeroStart is the first iterate of the methods that start from nothing.
func zeroStart(p solvers.Problem, x *tensor.Dense) solvers.Iterate {
	return solvers.Iterate{Model: x, Residual: linalg.Norm(p.Values()) / p.Norm()}
}
