package alternating

import (
	"math"

	"github.com/lacuna-tc/lacuna/tensor"
)

// known are the samples, by their places in a dense array.
type known struct {
	offsets []int
	values  []float64
}

func newKnown(samples *tensor.Sampled) known {
	k := known{offsets: make([]int, samples.Len()), values: samples.Values}
	for s := range k.offsets {
		k.offsets[s] = samples.Index.Offset(s, samples.Shape)
	}
	return k
}

// impose sets the observed entries of x.
func (k known) impose(x []float64) {
	for s, at := range k.offsets {
		x[at] = k.values[s]
	}
}

// misfit returns the norm of what x misses the samples by.
func (k known) misfit(x []float64) float64 {
	sum := 0.0
	for s, at := range k.offsets {
		miss := x[at] - k.values[s]
		sum += miss * miss
	}
	return math.Sqrt(sum)
}
