package solvers

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/lacuna-tc/lacuna/internal/numeric/linalg"
	"github.com/lacuna-tc/lacuna/tensor"
)

// Problem is all that a solver is told.
type Problem struct {
	// Samples are the observed entries. Exactly one of Samples and Measurements is set.
	Samples      *tensor.Sampled
	Measurements *Measurements
	// Axes, if set, has an element for each mode. Only methods that smooth use it.
	Axes []Axis
	// Region, if set, is true for the entries that exist, in the order of a tensor.Dense. The others are not holes:
	// nobody wants their values.
	Region []bool
	// Rank is for the methods that need one, in any form that their family takes: see tensor.Family. Solve hands it to
	// them in the family's own form.
	Rank []int
	// Start chooses the first iterate of the methods that take one. StartModel, or StartFrom for a model of any
	// family, overrules it; at most one of the two is set.
	Start      Start
	StartModel *tensor.Tucker
	StartFrom  tensor.Factored
	// Seed decides the start, and every other random choice.
	Seed uint64
	// Threads is how many the solver may use; 0 means all. No result depends on it.
	Threads int
	// Stop is set by Solve to the rules in force, for a solver that takes several steps between iterates.
	Stop Stop
}

// Measurements are general linear observations of a tensor.
type Measurements struct {
	Operator Operator
	Values   []float64
}

// Operator is a linear map from dense tensors to vectors.
type Operator interface {
	// Dims returns the shape of the tensors.
	Dims() []int
	// Apply sets dst to the measurements of x.
	Apply(dst []float64, x *tensor.Dense)
	// Adjoint sets dst to the adjoint map of y.
	Adjoint(dst *tensor.Dense, y []float64)
}

// Shape returns the shape of the unknown tensor.
func (p Problem) Shape() []int {
	if p.Samples == nil {
		return p.Measurements.Operator.Dims()
	}
	return p.Samples.Shape
}

// Values returns the observed values or measurements.
func (p Problem) Values() []float64 {
	if p.Samples == nil {
		return p.Measurements.Values
	}
	return p.Samples.Values
}

// Norm returns what residuals are relative to: the norm of the values, or 1 if they are all zero.
func (p Problem) Norm() float64 {
	if norm := linalg.Norm(p.Values()); norm > 0 {
		return norm
	}
	return 1
}

// Unit returns the size of a typical value, for setting parameters in the data's units.
func (p Problem) Unit() float64 { return p.Norm() / math.Sqrt(float64(len(p.Values()))) }

// checked returns the problem as solvers get it, or what is wrong with it.
func (p Problem) checked() (Problem, error) {
	switch {
	case (p.Samples == nil) == (p.Measurements == nil):
		return p, errors.New("a problem needs either samples or measurements")
	case p.Samples != nil:
		if err := p.Samples.Check(); err != nil {
			return p, err
		}
	case p.Measurements.Operator == nil || len(p.Values()) == 0 || !linalg.Finite(p.Values()):
		return p, errors.New("measurements need an operator, and finite values")
	case len(p.Shape()) < 2 || slices.Min(p.Shape()) < 1:
		return p, fmt.Errorf("the operator has shape %v, but a tensor needs at least 2 modes, and none that is empty", p.Shape())
	}
	// The norm is far quicker to find than the largest value, and clears all ordinary data.
	if norm := linalg.Norm(p.Values()); norm < 1e-30 || norm > 1e30 {
		if err := linalg.CheckMagnitude(floats.Norm(p.Values(), math.Inf(1))); err != nil {
			return p, fmt.Errorf("%w: change the data's units", err)
		}
	}
	if start := p.GivenStart(); start != nil {
		if p.StartFrom != nil && p.StartModel != nil && p.StartFrom != tensor.Factored(p.StartModel) {
			return p, errors.New("a problem takes StartModel or StartFrom, not both")
		}
		if err := start.Check(); err != nil {
			return p, fmt.Errorf("the start: %w", err)
		}
		if !slices.Equal(start.Dims(), p.Shape()) {
			return p, fmt.Errorf("the start has shape %v, but the data has %v", start.Dims(), p.Shape())
		}
		// A solver that knows only StartModel finds a Tucker start there, however it was given.
		if tucker, ok := start.(*tensor.Tucker); ok {
			p.StartModel, p.StartFrom = tucker, nil
		}
	}
	return p, p.Start.Validate()
}

// GivenStart returns StartFrom or StartModel, whichever is set, or else nil.
func (p Problem) GivenStart() tensor.Factored {
	if p.StartFrom == nil && p.StartModel != nil {
		return p.StartModel
	}
	return p.StartFrom
}

// size describes the problem to a solver, with the rank that its start implies if it has no other.
func (p Problem) size(solver Solver) Size {
	size := Size{Shape: p.Shape(), Rank: p.Rank, Samples: len(p.Values()), Measurements: p.Measurements != nil}
	if start := p.GivenStart(); size.Rank == nil && start != nil {
		size.Rank = tensor.CarryRank(size.Shape, start.Rank(), start.Family(), NeedsOf(solver, size).Family)
	}
	return size
}
