package view

import (
	"fmt"
	"slices"

	"github.com/lacuna-tc/lacuna/solvers/auto/internal/algebra"
	"github.com/lacuna-tc/lacuna/solvers/auto/internal/part"
	"github.com/lacuna-tc/lacuna/tensor"
)

// Fold cuts a mode that repeats into cycles, such as hours into days × hours, so that the parts can compare an entry
// with the same phase of other cycles.
var Fold = Kind{Reshapes: true, Propose: func(c Clues) []View {
	if !c.Storable {
		return nil
	}
	var views []View
	for mode, n := range c.Shape {
		if c.Modes[mode].Quantities {
			continue
		}
		for _, period := range periods(c.Kept, mode, c.Modes[mode].Periods) {
			views = append(views, &fold{mode: mode, size: n, period: period})
		}
	}
	return views
}}

// fold shows index i of a mode as the two indices (i / period, i mod period). The last cycle is padded with holes.
type fold struct {
	sameValues
	mode, size, period int
}

func (f *fold) cycles() int { return (f.size + f.period - 1) / f.period }

func (f *fold) Apply(samples *tensor.Sampled) *tensor.Sampled {
	split := tensor.NewIndices(2, samples.Len())
	for s, i := range samples.Index[f.mode] {
		split[0][s], split[1][s] = i/int32(f.period), i%int32(f.period)
	}
	return &tensor.Sampled{
		Shape:  slices.Replace(slices.Clone(samples.Shape), f.mode, f.mode+1, f.cycles(), f.period),
		Index:  slices.Replace(slices.Clone(samples.Index), f.mode, f.mode+1, split...),
		Values: samples.Values,
	}
}

func (f *fold) Undo(m tensor.Model) tensor.Model {
	d := algebra.AsDense(m)
	padded := &tensor.Dense{Shape: slices.Replace(slices.Clone(d.Shape), f.mode, f.mode+2, f.cycles()*f.period), Data: d.Data}
	wanted := make([]int32, f.size)
	for i := range wanted {
		wanted[i] = int32(i)
	}
	return algebra.TakeSlices(padded, f.mode, wanted)
}

func (f *fold) Modes(before []part.Mode) []part.Mode {
	return slices.Replace(slices.Clone(before), f.mode, f.mode+1, part.Mode{}, part.Mode{})
}

func (f *fold) String() string {
	return fmt.Sprintf("with mode %d folded into cycles of %d", f.mode+1, f.period)
}
