package alternating

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/lacuna-tc/lacuna/solvers"
	"github.com/lacuna-tc/lacuna/solvers/internal/option"
	"github.com/lacuna-tc/lacuna/tensor"
)

// DINEOF fills the matrix of times × places from its own empirical orthogonal functions (EOFs). It subtracts the mean,
// puts 0 in the gaps, and sets about 1% of the matrix's entries aside. For k = 1, 2, …, it replaces the gaps by the
// SVD truncated to k EOFs until they settle. Then it returns to the k that did best on the entries set aside, restores
// those, and lets the gaps settle again. An iteration is all the work for one k, and the model is the best so far.
//
// It is the method of J.-M. Beckers and M. Rixen, "EOF calculations and data filling from incomplete oceanographic
// datasets", Journal of Atmospheric and Oceanic Technology 20 (2003), 1839–1856, with the temporal filter of the
// authors' program.
type DINEOF struct {
	// TimeMode is the mode of time, counted from 1; all others make up the places (default: the mode with timestamps,
	// or else the shortest with more than 4 indices).
	TimeMode int `yaml:"time_mode"`
	// MaxEOFs is the most EOFs to try; the search also ends once three in a row have done worse (default 50).
	MaxEOFs int `yaml:"max_eofs"`
	// Alpha is the strength of the filter that smooths the EOFs in time, in squares of the least time step; 0 for none
	// (default 0.01).
	Alpha float64 `yaml:"alpha"`
	// FilterSteps is how often the filter is applied (default 3).
	FilterSteps int `yaml:"filter_steps"`
	// InnerTolerance is the change of the gaps, relative to the data's standard deviation, at which they have settled
	// (default 0.001).
	InnerTolerance float64 `yaml:"inner_tolerance"`
	// InnerSteps is the most SVDs for one number of EOFs (default 300).
	InnerSteps int `yaml:"inner_steps"`
}

// worseRun is how many numbers of EOFs in a row must each do worse than the one before, to end the search.
const worseRun = 3

// Validate implements solvers.Validator.
func (o DINEOF) Validate() error {
	switch alpha := option.Or(o.Alpha, 0); {
	case !(alpha >= 0 && alpha <= 0.5):
		return fmt.Errorf("alpha is %v, but must lie between 0 and 0.5, above which the filter is unstable", alpha)
	case o.Alpha == solvers.Zero && o.FilterSteps != 0:
		return errors.New("filter_steps has no effect with alpha: 0: leave one of them out")
	}
	return errors.Join(option.Positive("time_mode", float64(o.TimeMode)), option.Positive("max_eofs", float64(o.MaxEOFs)),
		option.Positive("filter_steps", float64(o.FilterSteps)), option.Positive("inner_tolerance", o.InnerTolerance),
		option.Positive("inner_steps", float64(o.InnerSteps)))
}

// SetZero implements solvers.Zeroer. Alpha takes solvers.Zero.
func (o *DINEOF) SetZero(field any) bool { return option.SetZero(field, &o.Alpha) }

// Needs implements solvers.Demander. The Gram matrix and its decomposition count as four copies of the tensor.
func (DINEOF) Needs(size solvers.Size) solvers.Needs {
	return solvers.Needs{Bytes: 8 * (9*tensor.Entries(size.Shape) + float64(size.Samples)*float64(4+len(size.Shape)))}
}

// timeMode counts from 0.
func (o DINEOF) timeMode(p solvers.Problem) int {
	if o.TimeMode > 0 {
		return o.TimeMode - 1
	}
	if mode := slices.IndexFunc(p.Axes, func(a solvers.Axis) bool { return len(a.Periods) > 0 }); mode >= 0 {
		return mode
	}
	const mostChannels = 4 // A mode this short holds colours or quantities, and allows too few EOFs.
	sizes := slices.DeleteFunc(slices.Clone(p.Shape()), func(n int) bool { return n <= mostChannels })
	if len(sizes) == 0 {
		return slices.Index(p.Shape(), slices.Max(p.Shape()))
	}
	return slices.Index(p.Shape(), slices.Min(sizes))
}

// Iterate implements solvers.Solver. The model is a *tensor.Dense that keeps the samples.
func (o DINEOF) Iterate(ctx context.Context, p solvers.Problem, yield func(solvers.Iterate) bool) error {
	mode := o.timeMode(p)
	if mode >= len(p.Shape()) {
		return fmt.Errorf("%w: time_mode is %d, but the tensor has %d modes", solvers.ErrUnsuited, o.TimeMode, len(p.Shape()))
	}
	mean, deviation := stat.PopMeanStdDev(p.Values(), nil)
	m := newEOFMatrix(p, mode, mean)
	m.filter = newTimeFilter(p, mode, option.Or(o.Alpha, 0.01), cmp.Or(o.FilterSteps, 3))
	m.tolerance, m.mostSteps = cmp.Or(o.InnerTolerance, 1e-3)*deviation, cmp.Or(o.InnerSteps, 300)

	model, all := tensor.NewDense(p.Shape()...), m.locate(p.Samples)
	it := solvers.Iterate{Model: model, Progress: new(1.0), Provisional: true}
	m.export(model, p.Samples)
	if !yield(it) {
		return nil
	}

	// With as many EOFs as the shorter side has entries, the gaps would never move.
	most, best := min(cmp.Or(o.MaxEOFs, 50), m.x.Rows-1, m.x.Cols-1), 0
	if most > 0 && p.Samples.Len() > 1 {
		entries := float64(len(m.x.Data))
		share := min(0.01*entries+40, 0.03*entries) / float64(p.Samples.Len())
		kept, aside, err := solvers.Split(p.Samples, min(share, 0.5), p.Seed)
		if err != nil {
			return err
		}
		training, heldOut := m.locate(kept), m.locate(aside)
		bestX, least, last := slices.Clone(m.x.Data), math.Inf(1), math.Inf(1)
		for k, worse := 1, 0; k <= most && worse < worseRun; k++ {
			if err := m.settle(ctx, k, training); err != nil {
				return err
			}
			rmse := heldOut.misfit(m.x.Data) / math.Sqrt(float64(aside.Len()))
			worse++
			if !(rmse > last) {
				worse = 0
			}
			last = rmse
			if rmse < least {
				best, least = k, rmse
				copy(bestX, m.x.Data)
				m.export(model, p.Samples)
				it.Details = solvers.Details{Rank: []int{k}, EstimatedError: new(rmse / p.Unit()), Notes: []string{
					fmt.Sprintf("with mode %d as time, the best number of EOFs is %d: its RMSE is %.4g on %d entries set aside", mode+1, k, rmse, aside.Len()),
				}}
			}
			if !yield(it) {
				return nil
			}
		}
		copy(m.x.Data, bestX)
	}

	if best == 0 {
		it.Details.Notes = []string{fmt.Sprintf("warning: with mode %d as time there are too few times or places for an EOF, so the gaps hold the mean", mode+1)}
	} else if err := m.settle(ctx, best, all); err != nil {
		return err
	}
	m.export(model, p.Samples)
	it.Progress, it.Provisional = new(0.0), false
	yield(it)
	return nil
}
