package auto

import (
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/lacuna-tc/lacuna/internal/host/stopwatch"
	"github.com/lacuna-tc/lacuna/solvers"
	"github.com/lacuna-tc/lacuna/tensor"
)

// errFinished unwinds a search that has yielded its last iterate.
var errFinished = errors.New("finished")

// After k iterates, k² over this many steps pass before the next. A search of 50,000 steps then takes 300 iterates.
const iterateSpacing = 200

// reporter turns answers into iterates. A search takes hundreds or thousands of small steps, so it lets ever more of
// them pass between two iterates, to stay within the usual limits on iterations.
type reporter struct {
	ctx     context.Context
	problem solvers.Problem
	yield   func(solvers.Iterate) bool
	probe   *tensor.Probe
	clock   *stopwatch.Stopwatch

	// spread is the standard deviation of the samples, over their root mean square.
	spread float64

	// shownError is the judge's score for the model in last.
	shownError     float64
	last           solvers.Iterate
	yields, passed int
	// caveat, if set, is a note for every iterate.
	caveat string
}

func newReporter(ctx context.Context, p solvers.Problem, yield func(solvers.Iterate) bool) *reporter {
	return &reporter{
		ctx:     ctx,
		problem: p,
		yield:   yield,
		probe:   tensor.NewProbe(p.Samples.Index, p.Threads),
		clock:   stopwatch.Start(),
		spread:  meanOf(p.Samples).estimate,
	}
}

// due counts a step, and reports whether an iterate should follow it.
func (r *reporter) due() bool {
	r.passed++
	limit := r.problem.Stop.Time
	return r.passed > r.yields*r.yields/iterateSpacing || limit > 0 && r.clock.Elapsed() >= limit
}

// tick yields the last iterate again if one is due, so that the stopping rules get their turn.
func (r *reporter) tick() error {
	if !r.due() {
		return r.ctx.Err()
	}
	return r.send()
}

// show yields the best answer so far. Some parts fit their samples exactly, so its progress is its estimated error
// where that is larger. If that is within the user's tolerance, the search is finished. Progress is relative to the
// spread of the samples, since beside a high level even their mean would be within any tolerance.
func (r *reporter) show(a answer) error {
	r.adopt(a)
	stop, progress := r.problem.Stop, max(a.estimate, r.last.Residual)/r.spread
	if progress <= stop.Tolerance || progress*r.problem.Unit() < math.Sqrt(stop.MSE) {
		return r.finish(a.noting("The search ended at the first model within the tolerance."), "the estimated error is within the tolerance")
	}
	r.last.Details.Notes = a.warning("the search was cut short, and this is the best model that it had found; allow it more time or iterations.").notes
	r.last.Provisional, r.last.Progress = true, &progress
	return r.send()
}

// finish yields the final answer. It has converged for the given reason, unless it is in doubt.
func (r *reporter) finish(a answer, reason string) error {
	r.adopt(a)
	r.last.Outcome, r.last.Reason = solvers.Converged, reason
	if a.doubt != "" {
		r.last.Outcome, r.last.Reason = solvers.Stalled, a.doubt
	}
	if err := r.send(); err != nil {
		return err
	}
	return errFinished
}

func (r *reporter) adopt(a answer) {
	if model, ok := a.model.(tensor.Factored); ok {
		model.Normalize()
	}
	p, values := r.problem, make([]float64, r.problem.Samples.Len())
	r.probe.Gather(values, a.model)
	r.last = solvers.Iterate{
		Model:    a.model,
		Residual: floats.Distance(values, p.Samples.Values, 2) / p.Norm(),
		Details:  solvers.Details{Method: a.method, Rank: a.rank, EstimatedError: &a.estimate, Notes: a.notes},
		Evidence: a.evidence,
	}
}

func (r *reporter) send() error {
	r.yields, r.passed = r.yields+1, 0
	r.clock.Pause()
	defer r.clock.Resume()
	it := r.last
	if r.caveat != "" {
		it.Details.Notes = append(slices.Clone(it.Details.Notes), r.caveat)
	}
	if !r.yield(it) {
		return errFinished
	}
	return nil
}
