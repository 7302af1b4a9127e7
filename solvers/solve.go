package solvers

import (
	"context"
	"errors"
	"fmt"
	"math"
	"runtime"
	"slices"
	"time"

	"github.com/lacuna-tc/lacuna/internal/host/machine"
	"github.com/lacuna-tc/lacuna/internal/host/stopwatch"
	"github.com/lacuna-tc/lacuna/internal/numeric/linalg"
	"github.com/lacuna-tc/lacuna/tensor"
)

// Settings says how long a run goes on, and who watches it.
type Settings struct {
	Stop Stop
	// Recorder, if set, sees the start and each iterate, with the clock stopped.
	Recorder func(iteration int, it Iterate)
}

// Solve runs the solver until a stopping rule ends it. Not to converge is a Status, not an error.
// The rules are applied at each iterate. If none comes within a second of the time limit, the solver's context is
// cancelled, and the result is its last iterate. If ctx is cancelled, Solve returns ctx's error together with the last
// iterate, if there is one.
func Solve(ctx context.Context, solver Solver, p Problem, settings Settings) (Result, error) {
	p, err := p.checked()
	if err != nil {
		return Result{}, err
	}
	size := p.size(solver)
	if err := errors.Join(settings.Stop.Validate(), Check(solver, size, machine.Memory()), ctx.Err()); err != nil {
		return Result{}, err
	}
	p.Rank = size.Rank
	if needs := NeedsOf(solver, size); needs.Rank {
		if p.Rank, err = needs.Family.Rank(size.Shape, size.Rank); err != nil {
			return Result{}, err
		}
	}
	if p.Threads <= 0 {
		p.Threads = runtime.GOMAXPROCS(0)
	}
	r := &run{ctx: ctx, shape: size.Shape, recorder: settings.Recorder, clock: stopwatch.Start()}
	r.referee.Stop = settings.Stop.WithDefaults()
	if share := settings.Stop.Validation; share > 0 {
		if p.Samples == nil {
			return Result{}, fmt.Errorf("%w: a validation split needs entries", ErrUnsuited)
		}
		var aside *tensor.Sampled
		if p.Samples, aside, err = Split(p.Samples, share, p.Seed); err != nil {
			return Result{}, err
		}
		r.validator = newValidator(aside, p.Threads)
	}
	r.referee.unit, p.Stop = p.Unit(), r.referee.Stop
	limited, cancel := context.WithCancel(ctx)
	defer cancel()
	r.alarm = alarm{limit: settings.Stop.Time, cancel: cancel}
	defer r.alarm.stop()
	return r.finish(solver.Iterate(limited, p, r.yield), limited.Err() != nil)
}

// run is the state of one call of Solve.
type run struct {
	ctx       context.Context
	shape     []int
	recorder  func(int, Iterate)
	clock     *stopwatch.Stopwatch // stands still for the recorder
	alarm     alarm
	referee   referee
	validator *validator
	result    Result
	fault     error // of an iterate
}

func (r *run) yield(it Iterate) bool {
	if r.result.Status != "" || r.fault != nil {
		return false
	}
	r.alarm.stop()
	iteration := len(r.result.Trace)
	if it.Model == nil || !slices.Equal(it.Model.Dims(), r.shape) {
		r.fault = fmt.Errorf("the solver's iterate %d has no model of the problem's shape, %v", iteration, r.shape)
		return false
	}
	if r.validator != nil {
		r.validator.score(iteration, it)
	}
	elapsed := r.clock.Pause()
	r.result.Seconds = elapsed.Seconds()
	if own := it.Details.OwnSeconds; own != nil {
		r.result.Seconds = *own
	}
	r.result.Trace = append(r.result.Trace, Step{r.result.Seconds, it.Residual})
	r.adopt(iteration, it)
	r.result.Status, r.result.Reason = r.verdict(iteration, it, elapsed)
	if r.recorder != nil {
		r.recorder(iteration, it)
	}
	r.clock.Resume()
	r.alarm.set(elapsed)
	return r.result.Status == "" && r.ctx.Err() == nil
}

func (r *run) verdict(iteration int, it Iterate, elapsed time.Duration) (Status, string) {
	rules := r.referee.Stop
	switch status, reason := r.referee.judge(iteration, it); {
	case it.Outcome != "" && status != Diverged:
		return it.Outcome, it.Reason
	case status != "":
		return status, reason
	case r.validator != nil && r.validator.worse >= rules.Patience:
		return Stalled, "the validation error has started to worsen"
	case iteration >= rules.IterationLimit():
		return MaxIterations, fmt.Sprintf("reached %d iterations", rules.IterationLimit())
	case rules.Time > 0 && elapsed >= rules.Time:
		return Timeout, fmt.Sprintf("reached the limit of %v", rules.Time)
	}
	return "", ""
}

func (r *run) adopt(iteration int, it Iterate) {
	r.result.Model, r.result.Iterations, r.result.Residual, r.result.Details = it.Model, iteration, it.Residual, it.Details
	r.result.Evidence = it.Evidence
}

func (r *run) finish(err error, cancelled bool) (Result, error) {
	switch {
	case r.fault != nil:
		return Result{}, r.fault
	case r.result.Status != "":
		if cancelled && errors.Is(err, context.Canceled) && r.ctx.Err() == nil {
			err = nil // The solver yielded what it had when the alarm rang.
		}
	case r.ctx.Err() != nil:
		err = r.ctx.Err()
	case cancelled:
		r.result.Status, r.result.Seconds, err = Timeout, r.clock.Elapsed().Seconds(), nil
		r.result.Reason = fmt.Sprintf("reached the limit of %v in the middle of an iteration", r.referee.Time)
	case errors.Is(err, ErrDiverged) || errors.Is(err, linalg.ErrNotFinite):
		r.result.Status, r.result.Reason, err = Diverged, err.Error(), nil
		r.result.Model, r.result.Residual = nil, math.NaN()
	case err == nil && len(r.result.Trace) == 0:
		err = errors.New("the solver returned without an iterate")
	case err == nil:
		r.result.Status, r.result.Reason = Stalled, "the method can get no further"
	}
	if v := r.validator; v != nil && v.best.Model != nil {
		if r.result.Status == Converged && v.bestAt < r.result.Iterations {
			r.result.Status, r.result.Reason = Stalled, "the samples were fitted, but an earlier iterate had the best validation error"
		}
		r.adopt(v.bestAt, v.best)
		r.result.Trace, r.result.ValidationError = r.result.Trace[:v.bestAt+1], &v.bestError
	}
	return r.result, err
}
