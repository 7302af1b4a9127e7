package solvers

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"time"
)

// Stop holds the stopping rules. A zero field takes its default; Tolerance, Iterations and Stagnation also take Zero.
type Stop struct {
	// Tolerance is the relative residual at which a run has converged (default 1e-12, or none if MSE is set).
	Tolerance float64 `yaml:"tolerance" json:"tolerance,omitempty"`
	// MSE is the mean squared error on the samples, in the data's units, at which a run has converged (default none).
	MSE float64 `yaml:"mse" json:"mse,omitempty"`
	// Iterations is the most iterations (default 1000). With Zero, the result is the solver's start.
	Iterations int `yaml:"iterations" json:"iterations,omitempty"`
	// Time is the most solver time (default none).
	Time time.Duration `yaml:"time" json:"time,omitempty"`
	// Stagnation ends a run as stalled once the residual changes by less than this share of itself in 3 iterations
	// running, or has reached rounding level (default 1e-8). With Zero or any negative number, that never happens.
	Stagnation float64 `yaml:"stagnation" json:"stagnation,omitempty"`
	// Validation is the share of the samples to set aside (default none). A run has stalled once the error on them
	// worsens, and its best iterate is returned.
	Validation float64 `yaml:"validation" json:"validation,omitempty"`
	// Patience is how many iterations may pass without a better validation error (default 5).
	Patience int `yaml:"patience" json:"patience,omitempty"`
}

// The rules in force hold these in place of Zero. They are part of the identity of stored runs.
const (
	leastTolerance = 1e-300
	neverStagnant  = -1
)

// SetZero implements Zeroer. For MSE, Time and Validation, 0 means that there is no such rule.
func (s *Stop) SetZero(field any) bool {
	switch field {
	case &s.Tolerance:
		s.Tolerance = leastTolerance
	case &s.Stagnation:
		s.Stagnation = neverStagnant
	case &s.Iterations:
		s.Iterations = Zero
	case &s.MSE, &s.Time, &s.Validation:
	default:
		return false
	}
	return true
}

// Validate names a rule that is out of range.
func (s Stop) Validate() error {
	switch {
	case s.Tolerance != Zero && !(s.Tolerance >= 0 && s.Tolerance < 1):
		return fmt.Errorf("tolerance is %v, but must lie between 0 and 1: it is a relative residual", s.Tolerance)
	case !(s.MSE >= 0):
		return errors.New("mse must not be negative")
	case s.IterationLimit() < 0 || s.Patience < 0 || s.Time < 0:
		return errors.New("iterations, patience and time must not be negative")
	case !(s.Validation >= 0 && s.Validation < 1):
		return fmt.Errorf("validation is %v, but must be a share below 1, such as 0.1", s.Validation)
	case math.IsNaN(s.Stagnation):
		return errors.New("stagnation must be a number")
	}
	return nil
}

// WithDefaults returns the rules that are in force. Iterations may still be Zero: IterationLimit gives the number.
func (s Stop) WithDefaults() Stop {
	if s.Tolerance == Zero {
		s.Tolerance = leastTolerance
	}
	if s.Stagnation == Zero {
		s.Stagnation = neverStagnant
	}
	if s.MSE == 0 {
		s.Tolerance = cmp.Or(s.Tolerance, 1e-12)
	}
	s.Iterations = cmp.Or(s.Iterations, defaultIterations)
	s.Stagnation = cmp.Or(s.Stagnation, 1e-8)
	s.Patience = cmp.Or(s.Patience, 5)
	return s
}

// IterationLimit returns the most iterations that the rules allow, which may be 0.
func (s Stop) IterationLimit() int {
	if s.Iterations == Zero {
		return 0
	}
	return cmp.Or(s.Iterations, defaultIterations)
}

const (
	defaultIterations  = 1000
	stagnantIterations = 3
	// Below roundingLevel a residual only jitters, so the lack of a new low marks the end.
	roundingLevel      = 1e-14
	jitteryIterations  = 10
	divergenceMultiple = 1e12
)

// referee applies the rules that look at the residual.
type referee struct {
	Stop
	unit               float64
	first, last, least float64
	stagnant, jittery  int
}

func (r *referee) judge(iteration int, it Iterate) (Status, string) {
	measure, name := it.Residual, "residual"
	if it.Progress != nil {
		measure, name = *it.Progress, "change"
	}
	if iteration == 0 {
		r.first, r.last, r.least = it.Residual, math.NaN(), math.Inf(1)
	}
	r.stagnant, r.jittery = r.stagnant+1, r.jittery+1
	if it.Provisional || !(math.Abs(measure-r.last) <= r.Stagnation*measure) {
		r.stagnant = 0
	}
	if it.Provisional || measure > roundingLevel || measure < r.least {
		r.jittery = 0
	}
	r.last, r.least = measure, min(r.least, measure)

	switch {
	case !(it.Residual <= divergenceMultiple*max(r.first, 1)):
		return Diverged, fmt.Sprintf("the residual reached %.3g", it.Residual)
	case measure <= r.Tolerance:
		return Converged, fmt.Sprintf("the relative %s is within the tolerance", name)
	case measure*r.unit < math.Sqrt(r.MSE):
		return Converged, fmt.Sprintf("the mean squared %s is within the tolerance", name)
	case r.Stagnation > 0 && r.stagnant >= stagnantIterations:
		return Stalled, fmt.Sprintf("the %s has stopped falling", name)
	case r.Stagnation > 0 && r.jittery >= jitteryIterations:
		return Stalled, fmt.Sprintf("the %s has reached rounding level", name)
	}
	return "", ""
}
