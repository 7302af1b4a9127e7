package part

import (
	"math"

	"github.com/lacuna-tc/lacuna/internal/numeric/linalg"
	"github.com/lacuna-tc/lacuna/tensor"
)

// White reports whether a model's residuals at the samples pass for white Gaussian noise: they have a Gaussian's
// tails, and one variance in all slices. The model has freedomShare parameters for each sample.
func White(samples *tensor.Sampled, residuals []float64, freedomShare float64) bool {
	count := float64(len(residuals))
	variance, squares := linalg.Dot(residuals, residuals)/count, make([]float64, len(residuals))
	for s, e := range residuals {
		squares[s] = e * e / variance
	}
	// Fitting shrinks some residuals more than others, which makes the tails a little heavier.
	if kurtosis := linalg.Dot(squares, squares) / count; !(kurtosis > 2.5 && kurtosis < 3.3+2*freedomShare) {
		return false
	}
	for mode, n := range samples.Shape {
		excess, counts, chiSquare := make([]float64, n), make([]float64, n), 0.0
		for s, i := range samples.Index[mode] {
			excess[i] += squares[s] - 1
			counts[i]++
		}
		for i, e := range excess {
			chiSquare += e * e / (2 * max(counts[i], 1))
		}
		if chiSquare > 1.3*float64(n)+5*math.Sqrt(2*float64(n)) {
			return false
		}
	}
	return true
}
