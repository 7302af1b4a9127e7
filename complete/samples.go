package complete

import (
	"iter"
	"math"
	"slices"

	"github.com/lacuna-tc/lacuna/internal/numeric/position"
	"github.com/lacuna-tc/lacuna/tensor"
)

// missing returns so many NaNs.
func missing(count int) []float64 { return slices.Repeat([]float64{math.NaN()}, count) }

// without returns the samples less those at the positions of others, which may be nil.
func without(samples, others *tensor.Sampled) *tensor.Sampled {
	if others == nil {
		return samples
	}
	among := position.Among(others.Index)
	return samples.Select(func(s int) bool { return !among(samples.Index, s) })
}

// pick returns the samples with these numbers, in this order, or nil if there are none.
func pick(samples *tensor.Sampled, numbers []int32) *tensor.Sampled {
	if len(numbers) == 0 {
		return nil
	}
	picked := &tensor.Sampled{Shape: slices.Clone(samples.Shape), Values: position.Permuted(samples.Values, numbers)}
	for _, column := range samples.Index {
		picked.Index = append(picked.Index, position.Permuted(column, numbers))
	}
	return picked
}

// predict returns the model's values at the positions of the samples.
func predict(model tensor.Model, samples *tensor.Sampled) []float64 {
	values := make([]float64, samples.Len())
	if len(values) > 0 {
		model.Gather(values, samples.Index)
	}
	return values
}

// sliceCounts returns the number of samples in each slice of a mode.
func sliceCounts(samples *tensor.Sampled, mode int) []int32 {
	counts := make([]int32, samples.Shape[mode])
	for _, i := range samples.Index[mode] {
		counts[i]++
	}
	return counts
}

// everyPosition yields all positions of a shape in storage order, in batches, each with the offset of its first.
// The next batch overwrites the last.
func everyPosition(shape []int) iter.Seq2[int, tensor.Indices] {
	const batchSize = 1 << 15
	return func(yield func(int, tensor.Indices) bool) {
		total := int(tensor.Entries(shape))
		at, index := tensor.NewIndices(len(shape), min(batchSize, total)), make([]int32, len(shape))
		for offset := 0; offset < total; offset += batchSize {
			for mode := range at {
				at[mode] = at[mode][:min(batchSize, total-offset)]
			}
			for s := range at.Len() {
				for mode, i := range index {
					at[mode][s] = i
				}
				advance(index, shape)
			}
			if !yield(offset, at) {
				return
			}
		}
	}
}

// advance moves an index on to the next position in storage order.
func advance(index []int32, shape []int) {
	for mode := len(index) - 1; mode >= 0; mode-- {
		index[mode]++
		if int(index[mode]) < shape[mode] {
			return
		}
		index[mode] = 0
	}
}

// quantile interpolates between the sorted values, of which there must be some.
func quantile(sorted []float64, share float64) float64 {
	below, fraction := math.Modf(share * float64(len(sorted)-1))
	low, high := sorted[int(below)], sorted[min(int(below)+1, len(sorted)-1)]
	return low + fraction*(high-low)
}
