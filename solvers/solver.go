// Package solvers runs a completion method on a problem. A method is a Solver, which only produces iterates;
// Solve checks the problem, keeps the clock and applies the stopping rules, alike for all of them.
// The methods are in the packages below this one, and package builtin lists them by name.
package solvers

import (
	"context"
	"errors"

	"github.com/lacuna-tc/lacuna/tensor"
)

// Solver is a completion method. Its fields are its options, and its zero value has the defaults.
type Solver interface {
	// Iterate passes the start to yield, then each iterate, until yield returns false. It must not change the
	// problem, and the model it passed last must still be intact when it returns. To return nil before being told
	// to stop means that the method can get no further. An iteration that can take long must watch ctx, which is
	// how the time limit reaches it; once that is cancelled, it may still yield what it has.
	Iterate(ctx context.Context, p Problem, yield func(Iterate) bool) error
}

// Validator is a Solver whose options can be wrong.
type Validator interface {
	// Validate names the option that is wrong, and says what it may be.
	Validate() error
}

// ErrDiverged, wrapped or not, is what Iterate returns when its numbers have overflowed.
var ErrDiverged = errors.New("the iterates overflowed")

// Iterate is a solver's state after an iteration.
type Iterate struct {
	// Model may be overwritten by the next iteration: clone it to keep it.
	Model tensor.Model
	// Residual is ‖P_Ω(X − A)‖ / ‖P_Ω A‖ for Model. See Problem.Norm.
	Residual float64
	// Progress is set by a method whose residual does not tell how far it has got, such as one that always fits its
	// samples. It is relative, falls to zero, and takes the residual's place in the stopping rules.
	Progress *float64
	// Provisional marks a phase in which standing still means nothing, such as a rank below the final one.
	// It suspends the rules on stagnation and validation.
	Provisional bool
	// Outcome is set on the last iterate of a method that knows by itself how it has ended, to Converged or Stalled,
	// with the Reason. It overrules the stopping rules.
	Outcome Status
	Reason  string
	// Details tells what the method has chosen so far. Those of the returned iterate go into the Result.
	Details Details
	// Evidence is set by a method that validates itself. That of the returned iterate goes into the Result.
	Evidence *Evidence
}

// Details is what a method reports about its own choices.
type Details struct {
	// Start is the kind of start that was used, if any.
	Start Start `json:"start,omitempty"`
	// Method names the model or sub-method, for a solver that chooses one.
	Method string `json:"method,omitempty"`
	// Rank is the rank that was found, for a model that is not a tensor.Factored.
	Rank []int `json:"rank,omitempty"`
	// EstimatedError is the method's own estimate of its relative error on unobserved entries.
	EstimatedError *float64 `json:"estimated_error,omitempty"`
	// Notes are sentences for the user: a chosen weight, a warning.
	Notes []string `json:"notes,omitempty"`
	// OwnSeconds is the time so far by the method's own clock, for one that runs in another program. It takes the place
	// of Solve's clock in the Result, but not in the time limit.
	OwnSeconds *float64 `json:"own_seconds,omitempty"`
}

// Status says why a run ended.
type Status string

// The ways in which a run ends. Solve returns an error in place of the last two, which are for records.
const (
	Converged     Status = "converged"
	Stalled       Status = "stalled"
	MaxIterations Status = "max-iterations"
	Timeout       Status = "timeout"
	Diverged      Status = "diverged"
	Failed        Status = "failed"
	Skipped       Status = "skipped"
)

// Result is the outcome of Solve.
type Result struct {
	// Model is the last iterate, or the best one under a validation split. After divergence it may be nil or not finite.
	Model  tensor.Model
	Status Status
	// Reason says which rule ended the run.
	Reason string
	// Iterations is the number of the iterate that Model is.
	Iterations int
	// Seconds is the solver's own time, with its set-up and start, and without the Recorder's.
	Seconds float64
	// Residual is that of Model, and the last of the trace.
	Residual float64
	// ValidationError is Model's relative error on the validation split, if there was one.
	ValidationError *float64
	Details         Details
	// Evidence is nil unless the method validates itself.
	Evidence *Evidence
	// Trace has the start as entry 0, and ends with Model.
	Trace []Step
}

// Step is one entry of a trace.
type Step struct{ Seconds, Residual float64 }
