// Package trains converts between the tensor trains that solvers return and those that they compute with.
package trains

import (
	"github.com/lacuna-tc/lacuna/internal/numeric/chain"
	"github.com/lacuna-tc/lacuna/tensor"
)

// Model returns the train as a model, which shares its numbers.
func Model(t chain.Train) *tensor.Train {
	m := &tensor.Train{Cores: make([]*tensor.Dense, len(t))}
	for k, core := range t {
		m.Cores[k] = &tensor.Dense{Shape: []int{core.Left, core.Size, core.Right}, Data: core.Data}
	}
	return m
}

// Of returns the cores of a model of the train family, which share its numbers.
func Of(m tensor.Factored) chain.Train {
	var t chain.Train
	for _, core := range m.Arrays() {
		t = append(t, chain.CoreOf(core.Shape, core.Data))
	}
	return t
}
