package view

import (
	"fmt"
	"slices"

	"github.com/lacuna-tc/lacuna/solvers/auto/internal/algebra"
	"github.com/lacuna-tc/lacuna/solvers/auto/internal/part"
	"github.com/lacuna-tc/lacuna/tensor"
)

// Each pair needs this many samples to be learnt on its own.
const samplesForPair = 50

// Merge joins two neighbouring modes of equal size into one, such as origins and destinations into routes. Each pair
// then has parameters of its own, where a low rank would have to build it from its two ends.
var Merge = Kind{Reshapes: true, Propose: func(c Clues) []View {
	if !c.Storable || len(c.Shape) < 3 {
		return nil
	}
	for mode, n := range c.Shape[1:] {
		if n > 1 && n == c.Shape[mode] && c.unordered(mode) && c.unordered(mode+1) && c.Count >= samplesForPair*n*n {
			return []View{&merge{mode: mode, size: n}}
		}
	}
	return nil
}}

// merge shows the indices (i, j) of a mode and the next as the one index i·size + j.
type merge struct {
	sameValues
	mode, size int
}

func (m *merge) Apply(samples *tensor.Sampled) *tensor.Sampled {
	joined := make([]int32, samples.Len())
	for s, i := range samples.Index[m.mode] {
		joined[s] = i*int32(m.size) + samples.Index[m.mode+1][s]
	}
	return &tensor.Sampled{
		Shape:  slices.Replace(slices.Clone(samples.Shape), m.mode, m.mode+2, m.size*m.size),
		Index:  slices.Replace(slices.Clone(samples.Index), m.mode, m.mode+2, joined),
		Values: samples.Values,
	}
}

func (m *merge) Undo(model tensor.Model) tensor.Model {
	d := algebra.AsDense(model)
	return &tensor.Dense{Shape: slices.Replace(slices.Clone(d.Shape), m.mode, m.mode+1, m.size, m.size), Data: d.Data}
}

func (m *merge) Modes(before []part.Mode) []part.Mode {
	pairs := part.Mode{Quantities: before[m.mode].Quantities || before[m.mode+1].Quantities}
	return slices.Replace(slices.Clone(before), m.mode, m.mode+2, pairs)
}

func (m *merge) String() string {
	return fmt.Sprintf("with modes %d and %d merged", m.mode+1, m.mode+2)
}
