package solve

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/lacuna-tc/lacuna/internal/numeric/linalg"
	"github.com/lacuna-tc/lacuna/internal/numeric/random"
	"github.com/lacuna-tc/lacuna/results"
	"github.com/lacuna-tc/lacuna/solvers"
)

// candidate is one of the settings that a tuned run chooses among.
type candidate struct {
	Run
	values results.Point
}

// prepareTuned checks every candidate. The run is skipped if any of them is, so that its result does not depend on the machine.
func (p *Planner) prepareTuned(c *Case, r *Run, memory int64) (err error) {
	var specs []object
	for i := range r.Tuning.Candidates {
		written := &r.Tuning.Candidates[i]
		next := candidate{Run{Method: &written.Method}, written.Values}
		if err := p.prepareRun(c, &next.Run, memory); err != nil {
			return err
		}
		if _, tuned := written.Values["rank"]; tuned && !solvers.NeedsOf(next.Solver, solvers.Size{Shape: c.Info.Shape, Rank: next.rank}).Rank {
			return errors.New("tune has a rank, but this solver takes none")
		}
		// Formulas such as min(n, 40) can come to the same rank.
		if !slices.ContainsFunc(r.candidates, func(old candidate) bool { return old.Setup == next.Setup }) {
			r.candidates, specs = append(r.candidates, next), append(specs, next.spec.tunable())
			r.Skip, r.Bytes = cmp.Or(r.Skip, next.Skip), max(r.Bytes, next.Bytes)
		}
	}
	if c.Info.Measurements {
		r.Skip = cmp.Or(r.Skip, "tuning needs entries, not general measurements")
	}
	// The split is a second copy of the samples.
	r.Bytes += float64(c.Info.Samples) * float64(8+4*len(c.Info.Shape))
	r.spec = r.candidates[0].spec
	r.spec.options, r.spec.rank, r.spec.files = nil, nil, nil
	r.spec.tune = object{{"share", r.Tuning.Share}, {"candidates", specs}}
	r.Setup, err = r.spec.identity(c.Info.Hash)
	return err
}

// solveTuned fits each candidate to most of the samples, and runs the one that predicts the rest best on them all.
// Each of these fits gets an equal part of the time that is left, and the result's times count them all.
func (r *Run) solveTuned(ctx context.Context, p solvers.Problem, w *witness) (solvers.Result, error) {
	kept, aside, err := solvers.Split(p.Samples, r.Tuning.Share, random.Derive(p.Seed, "tuning"))
	if err != nil {
		return solvers.Result{}, fmt.Errorf("tuning: %w", err)
	}
	stop := func(fitsLeft int) solvers.Stop {
		rules := r.Stop
		if rules.Time > 0 {
			rules.Time = max((rules.Time-w.clock.Elapsed())/time.Duration(fitsLeft), time.Nanosecond)
		}
		return rules
	}
	training, predicted := p, make([]float64, aside.Len())
	training.Samples = kept

	var tuning results.Tuning
	var best *candidate
	var failure error
	least := math.Inf(1)
	for i := range r.candidates {
		c, miss := &r.candidates[i], math.NaN()
		fit, err := solvers.Solve(ctx, c.Solver, c.pose(training), solvers.Settings{Stop: stop(len(r.candidates) - i + 1)})
		switch {
		case ctx.Err() != nil || errors.Is(err, solvers.ErrUnsuited):
			return solvers.Result{}, cmp.Or(ctx.Err(), err)
		case err != nil || fit.Status == solvers.Diverged:
			failure = cmp.Or(failure, err, errors.New(fit.Reason))
		default:
			fit.Model.Gather(predicted, aside.Index)
			miss = floats.Distance(predicted, aside.Values, 2) / cmp.Or(linalg.Norm(aside.Values), 1)
		}
		tuning.Candidates = append(tuning.Candidates, results.Candidate{Values: c.values, Error: results.Number(miss)})
		if miss < least {
			best, least = c, miss
		}
	}
	if best == nil {
		return solvers.Result{}, fmt.Errorf("tuning: no candidate gave a model: %w", cmp.Or(failure, solvers.ErrDiverged))
	}

	spent := w.clock.Elapsed().Seconds()
	tuning.Chosen, tuning.Seconds = best.values, results.Number(spent)
	w.seeChoice(&tuning, &best.Run)
	result, err := solvers.Solve(ctx, best.Solver, best.pose(p), solvers.Settings{Stop: stop(1), Recorder: w.see})
	result.Seconds += spent
	for i := range result.Trace {
		result.Trace[i].Seconds += spent
	}
	if result.Status == solvers.Timeout {
		result.Reason = fmt.Sprintf("reached the limit of %v, with the tuning", r.Stop.Time)
	}
	return result, err
}
