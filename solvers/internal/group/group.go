// Package group lists the samples of each slice or fibre of a tensor.
package group

import (
	"github.com/lacuna-tc/lacuna/internal/numeric/position"
	"github.com/lacuna-tc/lacuna/tensor"
)

// Slices lists samples by a key, such as their index in one mode: those with key k are Order[Starts[k]:Starts[k+1]].
type Slices struct {
	Order  []int32
	Starts []int
}

// By groups the samples by their index in the mode.
func By(samples *tensor.Sampled, mode int) Slices {
	return ByKey(samples.Index[mode], samples.Shape[mode], nil)
}

// ByKey sorts the samples by keys below count. Ties keep the given order of the samples; nil is their own.
func ByKey(keys []int32, count int, order []int32) Slices {
	sorted, starts := position.SortByKey(keys, count, order)
	return Slices{sorted, starts}
}

// Len returns the number of keys.
func (g Slices) Len() int { return len(g.Starts) - 1 }

// Of returns the samples with key k.
func (g Slices) Of(k int) []int32 { return g.Order[g.Starts[k]:g.Starts[k+1]] }

// Fibres groups the samples by the fibre along mode that they lie in, each in order. Empty fibres are left out.
func Fibres(samples *tensor.Sampled, mode int) Slices {
	order := By(samples, mode).Order
	for other := len(samples.Shape) - 1; other >= 0; other-- {
		if other != mode {
			order = ByKey(samples.Index[other], samples.Shape[other], order).Order
		}
	}
	g := Slices{Order: order, Starts: []int{0}}
	for at := 1; at < len(order); at++ {
		for other, index := range samples.Index {
			if other != mode && index[order[at]] != index[order[at-1]] {
				g.Starts = append(g.Starts, at)
				break
			}
		}
	}
	g.Starts = append(g.Starts, len(order))
	return g
}

// Frames returns the samples of each slice that spans the first two modes, as matrices, in storage order.
func Frames(samples *tensor.Sampled) []*tensor.Sampled {
	index, shape := samples.Index[2:], samples.Shape[2:]
	counts := make([]int, int(tensor.Entries(shape)))
	for s := range samples.Values {
		counts[index.Offset(s, shape)]++
	}
	frames := make([]*tensor.Sampled, len(counts))
	for k, count := range counts {
		frames[k] = &tensor.Sampled{Shape: samples.Shape[:2], Index: tensor.NewIndices(2, count), Values: make([]float64, 0, count)}
	}
	for s, v := range samples.Values {
		frame := frames[index.Offset(s, shape)]
		frame.Index[0][frame.Len()], frame.Index[1][frame.Len()] = samples.Index[0][s], samples.Index[1][s]
		frame.Values = append(frame.Values, v)
	}
	return frames
}
