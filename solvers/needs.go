package solvers

import (
	"errors"
	"fmt"

	"github.com/lacuna-tc/lacuna/tensor"
)

// Size describes a problem before it is made.
type Size struct {
	Shape, Rank []int
	// Samples is the number of observed entries, or of measurements.
	Samples int
	// Measurements is true for general linear measurements.
	Measurements bool
}

// Needs is what a solver asks of a problem.
type Needs struct {
	// Rank is true if the method must be given a rank.
	Rank bool
	// Family is that of the models whose rank it takes. NeedsOf turns nil into tensor.TuckerFamily.
	Family tensor.Family
	// AnyOperator is true if it also takes general measurements.
	AnyOperator bool
	// Order, unless 0, is the only order that it takes.
	Order int
	// Bytes is about how much memory it uses, beside the problem itself.
	Bytes float64
}

// Demander is a Solver that states its needs. Any other is taken to need entries, and nothing else.
type Demander interface {
	// Needs must cope with a Size that has no rank.
	Needs(Size) Needs
}

// ErrUnsuited is wrapped by the errors that say why a solver cannot take a problem. A comparison skips that solver.
var ErrUnsuited = errors.New("unsuited to this problem")

// NeedsOf returns the needs of any solver.
func NeedsOf(solver Solver, size Size) Needs {
	var needs Needs
	if d, ok := solver.(Demander); ok {
		needs = d.Needs(size)
	}
	if needs.Family == nil {
		needs.Family = tensor.TuckerFamily{}
	}
	return needs
}

// Check reports a wrong option or rank, or, with ErrUnsuited, why the solver cannot take a problem of this size in
// this many bytes of memory. With 0 bytes, memory is not checked.
func Check(solver Solver, size Size, memory int64) error {
	if v, ok := solver.(Validator); ok {
		if err := v.Validate(); err != nil {
			return err
		}
	}
	needs := NeedsOf(solver, size)
	switch {
	case size.Measurements && !needs.AnyOperator:
		return fmt.Errorf("%w: it needs entries, not general measurements", ErrUnsuited)
	case needs.Order != 0 && needs.Order != len(size.Shape):
		return fmt.Errorf("%w: it takes only tensors of order %d", ErrUnsuited, needs.Order)
	case needs.Rank && size.Rank == nil:
		return fmt.Errorf("%w: it needs a rank", ErrUnsuited)
	}
	if needs.Rank {
		var err error
		if size.Rank, err = needs.Family.Rank(size.Shape, size.Rank); err != nil {
			return err
		}
		needs = NeedsOf(solver, size)
	}
	if memory > 0 && needs.Bytes > float64(memory) {
		return fmt.Errorf("%w: it needs %.4g GB of memory, and there are %.3g", ErrUnsuited, needs.Bytes/1e9, float64(memory)/1e9)
	}
	return nil
}
