package auto

import (
	"slices"

	"github.com/lacuna-tc/lacuna/internal/numeric/linalg"
	"github.com/lacuna-tc/lacuna/tensor"
)

// compaction maps each index to one of a smaller tensor, in which one slice stands for all the empty ones of its mode.
// Lists of entries often have indices with wide gaps, and work should follow the samples. Nil changes nothing.
type compaction [][]int32

// compact returns the samples in the smaller tensor, if most slices of a mode are empty.
func compact(samples *tensor.Sampled) (*tensor.Sampled, compaction) {
	small := &tensor.Sampled{Shape: slices.Clone(samples.Shape), Index: slices.Clone(samples.Index), Values: samples.Values}
	c, worthwhile := make(compaction, len(samples.Shape)), false
	for mode, n := range samples.Shape {
		c[mode] = make([]int32, n)
		for _, i := range samples.Index[mode] {
			c[mode][i] = 1
		}
		next := int32(0)
		if slices.Contains(c[mode], 0) {
			next++
		}
		for i, used := range c[mode] {
			c[mode][i], next = used*next, next+used
		}
		small.Shape[mode], worthwhile = int(next), worthwhile || int(next) < n/2
	}
	if !worthwhile {
		return samples, nil
	}
	for mode, index := range samples.Index {
		small.Index[mode] = make([]int32, len(index))
		for s, i := range index {
			small.Index[mode][s] = c[mode][i]
		}
	}
	return small, c
}

// expand returns the model of the whole tensor. With a compaction, it must be a Tucker tensor.
func (c compaction) expand(m tensor.Model) tensor.Model {
	if c == nil {
		return m
	}
	small := m.(*tensor.Tucker)
	whole := &tensor.Tucker{Core: small.Core}
	for mode, rows := range c {
		factor := linalg.New(len(rows), small.Core.Shape[mode])
		for i, row := range rows {
			copy(factor.Row(i), small.Factors[mode].RawRowView(int(row)))
		}
		whole.Factors = append(whole.Factors, factor.Dense())
	}
	return whole
}
