package view

import (
	"math"
	"slices"

	"github.com/lacuna-tc/lacuna/tensor"
)

// A slice counts as constant if the chance that any slice of its mode would look so by accident is below this.
const accidentalConstant = 1e-3

// Constants returns the views whose undoing gives a constant slice its value, one for each mode that has such slices.
func Constants(samples *tensor.Sampled) Chain {
	var chain Chain
	var tally map[float64]float64 // how often each value occurs
	for mode, n := range samples.Shape {
		m := sliceMoments(samples, mode)
		pin := &Affine{mode: mode, shift: make([]float64, n), scale: slices.Repeat([]float64{1}, n)}
		for i, count := range m.count {
			if count < 2 || m.deviation[i] > 0 {
				continue
			}
			if tally == nil {
				tally = occurrences(samples.Values)
			}
			// The samples of the other slices say how likely this value is. One that they lack is as likely as any of them.
			likelihood := (tally[m.mean[i]] - count + 1) / (float64(samples.Len()) - count + 1)
			if float64(n)*math.Pow(likelihood, count-1) < accidentalConstant {
				pin.shift[i], pin.scale[i] = m.mean[i], 0
			}
		}
		if slices.Contains(pin.scale, 0) {
			chain = append(chain, pin)
		}
	}
	return chain
}

func occurrences(values []float64) map[float64]float64 {
	tally := map[float64]float64{}
	for _, x := range values {
		tally[x]++
	}
	return tally
}
