package complete

import (
	"errors"
	"fmt"
	"math"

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
	errNoAnswer = errors.New("the result has no values, since its Fill failed or FormInPlace has used up its model")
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
	values = predict(a.model, &tensor.Sampled{Index: at, Values: observed})
	if a.intervals != nil {
		halfWidths = make([]float64, len(values))
	}
	if err := a.finish(values, halfWidths, at, func(s int) bool { return !math.IsNaN(observed[s]) }); err != nil {
		return nil, nil, err
	}
	for s, v := range observed {
		if !math.IsNaN(v) && a.keeps(at, s) {
			values[s] = v
		}
	}
	return values, halfWidths, nil
}

// Form sets Filled, and Uncertainty if it was asked for. It refuses a tensor that would not fit in memory.
func (r *Result) Form() error { return r.form(tensor.Full) }

// FormInPlace is Form for a caller who needs nothing more of the model. It takes a tensor's memory less, since a dense
// model becomes Filled. Afterwards Run.Model is nil, and At fails.
func (r *Result) FormInPlace() error {
	err := r.form(func(model tensor.Model) *tensor.Dense {
		if dense, ok := model.(*tensor.Dense); ok {
			return dense
		}
		return tensor.Full(model)
	})
	r.Run.Model, r.answer = nil, nil
	return err
}

// form turns the array that full makes of the model into Filled.
func (r *Result) form(full func(tensor.Model) *tensor.Dense) error {
	a := r.answer
	switch {
	case r.Filled != nil:
		return nil
	case a == nil:
		return errNoAnswer
	case !fitsInMemory(a.observed.Shape, 3*8):
		return fmt.Errorf("a tensor of shape %s is too large to form; ask for some entries with At", label.Shape(a.observed.Shape))
	}
	samples, filled := a.observed, full(a.model)
	observed := newBits(len(filled.Data))
	for s := range samples.Values {
		observed.set(samples.Index.Offset(s, samples.Shape))
	}
	var uncertainty *tensor.Dense
	if a.intervals != nil {
		uncertainty = tensor.NewDense(samples.Shape...)
	}
	for offset, at := range everyPosition(samples.Shape) {
		var halfWidths []float64
		if uncertainty != nil {
			halfWidths = uncertainty.Data[offset:][:at.Len()]
		}
		if err := a.finish(filled.Data[offset:][:at.Len()], halfWidths, at, func(s int) bool { return observed.has(offset + s) }); err != nil {
			return err
		}
	}
	for s, v := range samples.Values {
		if a.keeps(samples.Index, s) {
			filled.Data[samples.Index.Offset(s, samples.Shape)] = v
		}
	}
	r.Filled, r.Uncertainty = filled, uncertainty
	return nil
}

// bits is a set of offsets, in a 64th of the memory of their tensor.
type bits []byte

func newBits(count int) bits       { return make(bits, (count+7)/8) }
func (b bits) set(offset int)      { b[offset/8] |= 1 << (offset % 8) }
func (b bits) has(offset int) bool { return b[offset/8]&(1<<(offset%8)) != 0 }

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

// keeps reports whether an observed value at this position is passed on as it is.
func (a *answer) keeps(at tensor.Indices, s int) bool { return !a.denoise || !a.domain.has(at, s) }

// finish turns the model's values into the answer's, in place, but for the observed ones that it keeps. The half-widths
// are nil if there are no intervals, and else arrive as zeros.
func (a *answer) finish(values, halfWidths []float64, at tensor.Indices, observed func(s int) bool) error {
	if !linalg.Finite(values) {
		return errOverflow
	}
	a.constrain(values, at)
	var holes []int
	for s := range values {
		switch {
		case observed(s):
		case !a.domain.has(at, s):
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
	return nil
}

// constrain gives constant slices their value, and holds the rest within the bounds.
func (a *answer) constrain(values []float64, at tensor.Indices) {
	a.constants.apply(values, at)
	a.bounds.apply(values, at)
}
