package interval

import (
	"math"

	"gonum.org/v1/gonum/stat"

	"github.com/lacuna-tc/lacuna/internal/numeric/linalg"
)

// regression is a gamma regression with a logarithmic link: log E[target] = β₀ + Σ βₖ·xₖ, for standardised features x.
type regression struct {
	columns []column
	// weights has β₀ last.
	weights []float64
}

// column standardises a feature. It holds it to the range that was seen, and takes the mean for NaN.
type column struct{ low, high, mean, perSpread float64 }

func (c column) standardise(v float64) float64 {
	if math.IsNaN(v) || c.perSpread == 0 {
		return 0
	}
	return (min(max(v, c.low), c.high) - c.mean) * c.perSpread
}

func columnOf(features linalg.Mat, k int) column {
	// A feature that varies less than this differs only by rounding.
	const leastSpread = 1e-6
	c := column{low: math.Inf(1), high: math.Inf(-1)}
	var values []float64
	for i := range features.Rows {
		if v := features.At(i, k); !math.IsNaN(v) {
			values, c.low, c.high = append(values, v), min(c.low, v), max(c.high, v)
		}
	}
	if mean, spread := stat.PopMeanStdDev(values, nil); spread > leastSpread {
		c.mean, c.perSpread = mean, 1/spread
	}
	return c
}

const (
	// A target counts as at most this many times what is expected of it, so that one wild miss cannot decide the fit.
	largestRatio = 8
	// Fisher scoring takes at most this many steps, of this length, and ends at one that changes no weight by this much.
	mostSteps, stepLength, smallestStep = 60, 0.7, 1e-3
)

// regress minimises Σ (log μ + target/μ) + penalty·‖β‖²/2 by Fisher scoring. With X the standardised features and a
// column of ones, a step solves (XᵀX + penalty·I)·δ = Xᵀ(target/μ − 1) − penalty·β. The penalty leaves out β₀.
func regress(features linalg.Mat, targets []float64, penalty float64) *regression {
	count := features.Cols
	r := &regression{weights: make([]float64, count+1)}
	r.weights[count] = math.Log(stat.Mean(targets, nil))
	for k := range count {
		r.columns = append(r.columns, columnOf(features, k))
	}
	x := linalg.New(features.Rows, count+1)
	for i := range x.Rows {
		for k, c := range r.columns {
			x.Set(i, k, c.standardise(features.At(i, k)))
		}
		x.Set(i, count, 1)
	}
	information := linalg.ProductTN(x, x)
	for k := range count {
		information.Set(k, k, information.At(k, k)+penalty)
	}
	if !linalg.Cholesky(information) {
		return r
	}
	step := make([]float64, count+1)
	for range mostSteps {
		linalg.Scale(step, -penalty, r.weights)
		step[count] = 0
		for i, target := range targets {
			ratio := target * math.Exp(-linalg.Dot(x.Row(i), r.weights))
			linalg.Axpy(step, min(ratio, largestRatio)-1, x.Row(i))
		}
		linalg.CholeskySolve(information, step)
		linalg.Axpy(r.weights, stepLength, step)
		if linalg.Norm(step) < smallestStep {
			break
		}
	}
	return r
}

// regressNonNegative is regress with no negative weight for the features from the given one on. It sets those that would
// get one to 0, in the matrix itself.
func regressNonNegative(features linalg.Mat, first int, targets []float64, penalty float64) *regression {
	for {
		r, dropped := regress(features, targets, penalty), false
		for k := first; k < features.Cols; k++ {
			if r.weights[k] < 0 && r.columns[k].perSpread > 0 {
				dropped = true
				for i := range features.Rows {
					features.Set(i, k, 0)
				}
			}
		}
		if !dropped {
			return r
		}
	}
}

// predict returns the logarithm of the expected target.
func (r *regression) predict(features []float64) float64 {
	sum := r.weights[len(r.columns)]
	for k, c := range r.columns {
		sum += r.weights[k] * c.standardise(features[k])
	}
	return sum
}

// crossPredict returns for each row the prediction of a regression that saw nothing of the row's piece. With a single
// piece, it has nothing to go on, and predicts the same for all.
func crossPredict(features linalg.Mat, targets []float64, penalty float64, pieces [][]int) []float64 {
	const groups = 5
	predictions := make([]float64, len(targets))
	if len(pieces) < 2 {
		return predictions
	}
	others := linalg.New(features.Rows, features.Cols)
	for group := range min(groups, len(pieces)) {
		var own []int
		var otherTargets []float64
		for number, piece := range pieces {
			if number%groups == group {
				own = append(own, piece...)
				continue
			}
			for _, k := range piece {
				copy(others.Row(len(otherTargets)), features.Row(k))
				otherTargets = append(otherTargets, targets[k])
			}
		}
		r := regress(others.Slice(0, len(otherTargets), 0, others.Cols), otherTargets, penalty)
		for _, k := range own {
			predictions[k] = r.predict(features.Row(k))
		}
	}
	return predictions
}
