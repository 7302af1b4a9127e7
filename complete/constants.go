package complete

import (
	"math"

	"github.com/lacuna-tc/lacuna/tensor"
)

// constants has, for each mode, the value of each slice that is constant, by the slice's index.
type constants []map[int32]float64

const (
	// A slice is constant if it has this many samples, all alike, and the chance of that in some slice is below this.
	fewestAlike, chanceOfAlike = 5, 0.01
)

// constantSlices finds the slices whose samples are all the same, and not merely because that value is common.
func constantSlices(samples *tensor.Sampled) constants {
	found := make(constants, len(samples.Shape))
	frequency := map[float64]int{}
	candidates := make([]map[int32]moments, len(samples.Shape))
	for mode := range samples.Shape {
		candidates[mode] = map[int32]moments{}
		for i, m := range newQuantities(samples, mode+1).stats {
			if m.count >= fewestAlike && m.min == m.max {
				candidates[mode][int32(i)], frequency[m.min] = m, 0
			}
		}
	}
	if len(frequency) == 0 {
		return nil
	}
	for _, v := range samples.Values {
		if count, ok := frequency[v]; ok {
			frequency[v] = count + 1
		}
	}
	for mode, n := range samples.Shape {
		found[mode] = map[int32]float64{}
		for i, m := range candidates[mode] {
			share := float64(frequency[m.min]) / float64(samples.Len())
			if share == 1 || float64(n)*math.Pow(share, float64(m.count-1)) < chanceOfAlike {
				found[mode][i] = m.min
			}
		}
	}
	return found
}

// at returns the value at a position that lies in a constant slice.
func (c constants) at(at tensor.Indices, s int) (value float64, ok bool) {
	for mode, values := range c {
		if value, ok := values[at[mode][s]]; ok {
			return value, true
		}
	}
	return 0, false
}

func (c constants) apply(values []float64, at tensor.Indices) {
	if c == nil {
		return
	}
	for s := range values {
		if value, ok := c.at(at, s); ok {
			values[s] = value
		}
	}
}
