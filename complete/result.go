package complete

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/lacuna-tc/lacuna/complete/internal/interval"
	"github.com/lacuna-tc/lacuna/internal/host/machine"
	"github.com/lacuna-tc/lacuna/internal/numeric/linalg"
	"github.com/lacuna-tc/lacuna/internal/numeric/position"
	"github.com/lacuna-tc/lacuna/internal/text/label"
	"github.com/lacuna-tc/lacuna/solvers"
	"github.com/lacuna-tc/lacuna/tensor"
)

// Result is a completed tensor, with what is known of its errors.
type Result struct {
	// Filled has the observed entries as they were, and the others filled. Entries that Options.Region or
	// Options.KeepEmpty leave out are still NaN. For sampled data it is nil until Form is called.
	Filled *tensor.Dense
	// Uncertainty, if it was asked for, comes with Filled. It is the half-width of a 90% interval around each filled
	// value, 0 where the entry is observed, and NaN where Filled is.
	Uncertainty *tensor.Dense

	// Error is the estimated root mean square error of the filled values, in the data's units, or NaN if there is no
	// estimate. Spread is the standard deviation of the observed values: the error of filling with their mean.
	Error, Spread float64
	// Noise is 0 unless Error leaves out the noise in the data, and is then about its standard deviation. A filled value
	// differs from a new reading by both.
	Noise float64
	// Quantities is the mode, counted from 1, whose slices were taken for different quantities, or 0.
	Quantities int
	// Slices has an element for each slice of that mode. Error and Spread above then mix different units.
	Slices []SliceError
	// Outliers are the observed entries that were left out of the fit, the worst first, or nil if there are none.
	// They are unchanged in Filled.
	Outliers *tensor.Sampled

	// Warnings are reasons to doubt the result, each with what to do about it. Notes say what was assumed.
	Warnings, Notes []string
	// Run is the solver's outcome. Its Model knows nothing of bounds, regions and constant slices, and need not pass
	// through the observed entries.
	Run solvers.Result

	answer *answer
}

// SliceError is the estimate for one slice, in that slice's units.
type SliceError struct {
	// Error is the root mean square error on its held-out entries, or NaN if none was held out.
	Error float64
	// Spread is the standard deviation of its observed values, or NaN if it has none.
	Spread float64
	// HeldOut is the number of entries on which Error was measured.
	HeldOut int
}

var (
	errOverflow = fmt.Errorf("the model's values are not finite (%w); try another solver or a lower rank", solvers.ErrDiverged)
	errNoAnswer = errors.New("the result has no values, since it does not come from a Fill that succeeded")
)

// At returns the values that Filled has at these positions, without forming it. If Options.Uncertainty was set, it
// also returns their half-widths.
func (r *Result) At(at tensor.Indices) (values, halfWidths []float64, err error) {
	a := r.answer
	if a == nil {
		return nil, nil, errNoAnswer
	}
	if err := at.Check(a.observed.Shape); err != nil {
		return nil, nil, err
	}
	observed := missing(at.Len())
	position.Lookup(observed, at, a.observed.Index, a.observed.Values)
	return a.entries(at, observed)
}

// Form sets Filled, and Uncertainty if it was asked for. It refuses a tensor that would not fit in memory.
func (r *Result) Form() error {
	a := r.answer
	switch {
	case r.Filled != nil:
		return nil
	case a == nil:
		return errNoAnswer
	case !fitsInMemory(a.observed.Shape, 3*8):
		return fmt.Errorf("a tensor of shape %s is too large to form; ask for some entries with At", label.Shape(a.observed.Shape))
	}
	shape := a.observed.Shape
	filled := &tensor.Dense{Shape: slices.Clone(shape), Data: missing(int(tensor.Entries(shape)))}
	for s, v := range a.observed.Values {
		filled.Data[a.observed.Index.Offset(s, shape)] = v
	}
	var uncertainty *tensor.Dense
	if a.intervals != nil {
		uncertainty = tensor.NewDense(shape...)
	}
	model, dense := a.model.(*tensor.Dense)
	if !dense {
		model = tensor.Full(a.model)
	}
	var values []float64
	for offset, at := range everyPosition(shape) {
		batch := filled.Data[offset:][:at.Len()]
		values = append(values[:0], model.Data[offset:][:at.Len()]...)
		halfWidths, err := a.finish(values, at, batch)
		if err != nil {
			return err
		}
		copy(batch, values)
		if uncertainty != nil {
			copy(uncertainty.Data[offset:], halfWidths)
		}
	}
	r.Filled, r.Uncertainty = filled, uncertainty
	return nil
}

// fitsInMemory reports whether there is room for so many bytes for each entry of a tensor.
func fitsInMemory(shape []int, bytes float64) bool {
	const assumed = 8e9 // where the system does not tell
	memory := float64(machine.Memory())
	if memory <= 0 {
		memory = assumed
	}
	return bytes*tensor.Entries(shape) <= memory
}

// answer turns a model into the values that the user gets.
type answer struct {
	model     tensor.Model
	observed  *tensor.Sampled
	domain    domain
	constants constants
	bounds    bounds
	denoise   bool
	// intervals is nil unless they were asked for.
	intervals *interval.Model
}

// entries returns the values and half-widths at positions whose observed values are given, with NaN for none.
func (a *answer) entries(at tensor.Indices, observed []float64) (values, halfWidths []float64, err error) {
	values = make([]float64, at.Len())
	if at.Len() > 0 {
		a.model.Gather(values, at)
	}
	halfWidths, err = a.finish(values, at, observed)
	if err != nil {
		return nil, nil, err
	}
	return values, halfWidths, nil
}

// finish turns the model's values into the answer's, in place, and returns their half-widths if there are any.
func (a *answer) finish(values []float64, at tensor.Indices, observed []float64) (halfWidths []float64, err error) {
	if !linalg.Finite(values) {
		return nil, errOverflow
	}
	a.constrain(values, at)
	if a.intervals != nil {
		halfWidths = make([]float64, len(values))
	}
	var holes []int
	for s, v := range observed {
		exists := a.domain.has(at, s)
		switch {
		case !math.IsNaN(v):
			if !a.denoise || !exists {
				values[s] = v
			}
		case !exists:
			values[s] = math.NaN()
			if halfWidths != nil {
				halfWidths[s] = math.NaN()
			}
		case halfWidths != nil:
			holes = append(holes, s)
		}
	}
	if len(holes) > 0 {
		a.intervals.HalfWidths(halfWidths, values, at, holes)
	}
	return halfWidths, nil
}

// constrain gives constant slices their value, and holds the rest within the bounds.
func (a *answer) constrain(values []float64, at tensor.Indices) {
	a.constants.apply(values, at)
	a.bounds.apply(values, at)
}
