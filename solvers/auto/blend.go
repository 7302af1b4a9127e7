package auto

import (
	"math"
	"slices"

	"github.com/lacuna-tc/lacuna/internal/numeric/linalg"
)

const (
	// A move towards another model must lower the squared error by this share, to be worth that model's refit,
	leastGain = 0.004
	// and by as much as this many misses of the usual size, which chance would hardly give.
	chanceMisses = 4
	// One set of misses beats another if the logarithm of their likelihood ratio is above this.
	decisiveEvidence = 6
)

// blendWeights returns weights, with a sum of 1, under which the models' misses are small, and the misses of that
// blend. It starts from the best model and moves towards another as long as that gains more than chance would.
func blendWeights(misses [][]float64) (weights, blended []float64) {
	first := 0
	for k, m := range misses {
		if rms(m) < rms(misses[first]) {
			first = k
		}
	}
	weights, blended = make([]float64, len(misses)), slices.Clone(misses[first])
	weights[first] = 1
	towards := make([]float64, len(blended))
	for range 2 * len(misses) {
		chosen, share := -1, 0.0
		most := max(leastGain, chanceMisses/float64(len(blended))) * linalg.Dot(blended, blended)
		for k, m := range misses {
			// Along blended + t·towards, the squared error falls by t·(2·slope − t·curvature).
			linalg.Combine(towards, 1, m, -1, blended)
			slope, curvature := -linalg.Dot(towards, blended), linalg.Dot(towards, towards)
			t := min(slope/curvature, 1)
			if gain := t * (2*slope - t*curvature); t > 0 && gain > most {
				chosen, share, most = k, t, gain
			}
		}
		if chosen < 0 {
			break
		}
		linalg.Combine(blended, 1-share, blended, share, misses[chosen])
		linalg.Scale(weights, 1-share, weights)
		weights[chosen] += share
	}
	return weights, blended
}

// beats reports whether the first misses are smaller than the second by more than chance.
func beats(misses, others []float64) bool { return evidence(misses, others) > decisiveEvidence }

// evidence returns the logarithm of the ratio of their Gaussian likelihoods.
func evidence(misses, others []float64) float64 {
	return float64(len(misses)) * math.Log(rms(others)/rms(misses))
}
