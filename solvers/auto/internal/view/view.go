// Package view holds the reversible changes of the data under which the parts learn: other units, a square root,
// a mode folded by its period. Each kind of view has a file, with the rule that says when it is worth a trial.
package view

import (
	"slices"
	"strings"

	"github.com/lacuna-tc/lacuna/solvers/auto/internal/part"
	"github.com/lacuna-tc/lacuna/tensor"
)

// View is a reversible change of a tensor.
type View interface {
	// Apply returns the samples as the view shows them, in their order. The result may share storage with them.
	Apply(samples *tensor.Sampled) *tensor.Sampled
	// Restore undoes the change of some values, in place. The indices are those before the change.
	Restore(values []float64, at tensor.Indices)
	// Undo returns the model of the tensor before the change. It may overwrite m.
	Undo(m tensor.Model) tensor.Model
	// Modes returns what is known of the modes after the change.
	Modes(before []part.Mode) []part.Mode
	// String describes the data after the change, as in "as square roots". It is empty if nobody needs to know.
	String() string
}

// Kind is one kind of view, as the list of views has it.
type Kind struct {
	// Reshapes is true if its views move the entries, so that other parts may suit the result.
	Reshapes bool
	// Propose returns the views that may help, the likeliest first.
	Propose func(c Clues) []View
}

// Clues are what a proposal rests on. All of them are in the best view so far.
type Clues struct {
	*part.Survey
	// Kept are the samples that may be learnt from.
	Kept *tensor.Sampled
	// HeldOut are the others, and Predicted is what the best part expects there.
	HeldOut   *tensor.Sampled
	Predicted []float64
}

func (c Clues) unordered(mode int) bool { return c.Roughness[mode] >= part.Unordered }

// Chain is one view after another. The empty chain changes nothing.
type Chain []View

// Then returns a longer chain, and leaves c as it is.
func (c Chain) Then(views ...View) Chain { return slices.Concat(c, views) }

// Apply implements View.
func (c Chain) Apply(samples *tensor.Sampled) *tensor.Sampled {
	for _, v := range c {
		samples = v.Apply(samples)
	}
	return samples
}

// Undo returns the model of the tensor before the change, in new storage.
func (c Chain) Undo(m tensor.Model) tensor.Model {
	m = m.Clone()
	for _, v := range slices.Backward(c) {
		m = v.Undo(m)
	}
	return m
}

// Modes implements View.
func (c Chain) Modes(modes []part.Mode) []part.Mode {
	for _, v := range c {
		modes = v.Modes(modes)
	}
	return modes
}

func (c Chain) String() string {
	var words []string
	for _, v := range c {
		if text := v.String(); text != "" && !slices.Contains(words, text) {
			words = append(words, text)
		}
	}
	return strings.Join(words, ", ")
}

// Reader gives what one model after another predicts at the same samples.
type Reader struct {
	chain Chain
	// stages[k] are the samples before view k, and the last are those after all views.
	stages []*tensor.Sampled
	probe  *tensor.Probe
}

// Reader returns one for the samples, which are as they were before the change.
func (c Chain) Reader(samples *tensor.Sampled, threads int) *Reader {
	r := &Reader{chain: c, stages: []*tensor.Sampled{samples}}
	for _, v := range c {
		samples = v.Apply(samples)
		r.stages = append(r.stages, samples)
	}
	r.probe = tensor.NewProbe(samples.Index, threads)
	return r
}

// Viewed returns the samples after the change.
func (r *Reader) Viewed() *tensor.Sampled { return r.stages[len(r.chain)] }

// InView returns the values of a model of the changed tensor.
func (r *Reader) InView(m tensor.Model) []float64 {
	values := make([]float64, r.Viewed().Len())
	r.probe.Gather(values, m)
	return values
}

// Restored returns those values with the change undone.
func (r *Reader) Restored(m tensor.Model) []float64 {
	values := r.InView(m)
	for k, v := range slices.Backward(r.chain) {
		v.Restore(values, r.stages[k].Index)
	}
	return values
}

// inPlace is embedded by the views that change values, and leave each entry where it is.
type inPlace struct{}

func (inPlace) Modes(before []part.Mode) []part.Mode { return before }

// sameValues is embedded by the views that move entries, and leave their values as they are.
type sameValues struct{}

func (sameValues) Restore([]float64, tensor.Indices) {}

// mapValues returns the samples with f(i, value) for each value, where i is its index along the mode.
func mapValues(samples *tensor.Sampled, mode int, f func(i int32, value float64) float64) *tensor.Sampled {
	values := make([]float64, samples.Len())
	for s, i := range samples.Index[mode] {
		values[s] = f(i, samples.Values[s])
	}
	return &tensor.Sampled{Shape: samples.Shape, Index: samples.Index, Values: values}
}
