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
	// Rank is the multilinear rank, for the methods that need one.
	Rank []int
	// Start chooses the first iterate of the methods that take one; StartModel, if set, overrules it.
	Start      Start
	StartModel *tensor.Tucker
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

// checked returns the problem with the rank that its start implies, or what is wrong with it.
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
	if p.StartModel != nil {
		if err := p.StartModel.Check(); err != nil {
			return p, fmt.Errorf("the start: %w", err)
		}
		if !slices.Equal(p.StartModel.Dims(), p.Shape()) {
			return p, fmt.Errorf("the start has shape %v, but the data has %v", p.StartModel.Dims(), p.Shape())
		}
		if p.Rank == nil {
			p.Rank = p.StartModel.Rank()
		}
	}
	return p, p.Start.Validate()
}
