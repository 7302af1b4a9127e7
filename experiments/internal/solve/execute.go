package solve

import (
	"context"
	"errors"
	"fmt"
	"runtime/debug"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/lacuna-tc/lacuna/experiments/internal/config"
	"github.com/lacuna-tc/lacuna/internal/host/stopwatch"
	"github.com/lacuna-tc/lacuna/internal/records/analysis"
	"github.com/lacuna-tc/lacuna/internal/records/outcome"
	"github.com/lacuna-tc/lacuna/results"
	"github.com/lacuna-tc/lacuna/solvers"
	"github.com/lacuna-tc/lacuna/tensor"
)

// A solver is stopped at its first iterate past the time limit. If none comes, its context is cancelled; if that
// does not help, it is abandoned with its last iterate; and if its process is too stuck for that, it is killed.
const (
	cancelAfter  = 500 * time.Millisecond
	abandonAfter = time.Second
	// KillAfter is how long past the limit a parent should wait for its worker.
	KillAfter  = 1400 * time.Millisecond
	watchEvery = 100 * time.Millisecond
)

// Job names one run.
type Job struct {
	Place  config.Place `json:"place"`
	Series int          `json:"series"`
	Trial  int          `json:"trial"`
	// Setup is what the run was planned as.
	Setup string `json:"setup"`
}

// Executor does one run after another, and keeps the last problem for the next solver.
type Executor struct {
	Planner *Planner
	Threads int
	// Watch, if set, is told again and again how much time a solver with a limit has left, and at last that it is done.
	Watch func(left time.Duration, done bool)

	place   config.Place
	current *Case
	problem *problem
}

// Execute does a run. Whatever goes wrong in the run is in its record; an error means that the sweep cannot go on.
func (e *Executor) Execute(ctx context.Context, job Job) (results.Record, error) {
	if e.current == nil || !slices.Equal(e.place, job.Place) {
		c, err := e.Planner.Prepare(job.Place, 0)
		if err != nil {
			return results.Record{}, err
		}
		e.place, e.current = job.Place, c
	}
	if e.current.Runs[job.Series].Setup != job.Setup {
		return results.Record{}, errors.New("a file that the experiment reads has changed since it was planned: run the command again")
	}
	record := e.current.Unsolved(job.Series, job.Trial, solvers.Failed, "")
	if err := guard(func() error { return e.solve(ctx, job, &record) }); errors.Is(err, solvers.ErrUnsuited) {
		record.Status, record.Reason = solvers.Skipped, err.Error()
	} else if err != nil {
		record.Status, record.Reason = solvers.Failed, err.Error()
	}
	if record.Status == solvers.Timeout || record.Status == solvers.Failed {
		e.problem = nil // a solver that was abandoned may still be using it
	}
	return record, ctx.Err()
}

// guard turns a panic into an error that says where it happened.
func guard(work func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("panic: %v%s", cause, panicPlace(string(debug.Stack())))
		}
	}()
	return work()
}

// panicPlace finds the first function below the panic, outside the runtime, in a stack trace.
func panicPlace(stack string) string {
	_, below, _ := strings.Cut(stack, "\npanic(")
	for _, line := range strings.Split(below, "\n")[1:] {
		if end := strings.LastIndex(line, "("); end > 0 && line[0] != '\t' && !strings.HasPrefix(line, "runtime.") {
			return ", in " + line[strings.LastIndex(line[:end], "/")+1:end]
		}
	}
	return ""
}

func (e *Executor) solve(ctx context.Context, job Job, record *results.Record) error {
	c, run := e.current, &e.current.Runs[job.Series]
	if e.problem == nil || e.problem.seed != record.Seeds.Data {
		e.problem = nil
		spec, sampling := e.Planner.located(c.Setting)
		trial, err := e.Planner.library.Draw(spec, sampling, record.Seeds.Data)
		if err != nil {
			return fmt.Errorf("making the problem: %w", err)
		}
		e.problem = newProblem(trial, record.Seeds.Data, e.Threads)
	}
	p := e.problem.observed
	p.Seed = record.Seeds.Solver
	record.Samples, record.SampleRMS, record.TestRMS = len(p.Values()), e.problem.sampleRMS, e.problem.testRMS

	w := &witness{problem: e.problem, clock: stopwatch.Start(), run: run}
	result, err := e.supervise(ctx, run, p, w)
	run = w.fill(record, result)
	if err != nil {
		return err
	}
	if result.Model == nil || result.Status == solvers.Diverged {
		return nil
	}
	if !solvers.NeedsOf(run.Solver, solvers.Size{Shape: c.Info.Shape, Rank: run.rank}).Rank {
		// The rank in the config played no part.
		record.Rank, record.Family = outcome.Rank(result), outcome.Family(result)
	}
	e.problem.score(record, result.Model)
	if job.Trial == 0 {
		return e.addExtras(record, result.Model)
	}
	return nil
}

func (e *Executor) addExtras(record *results.Record, model tensor.Model) (err error) {
	shown := e.Planner.Config.Presentation
	for _, cut := range shown.Cuts() {
		record.Slices = append(record.Slices, analysis.NewSlice(cut, e.problem.Truth, e.problem.Samples, model))
	}
	if shown.ShowsSingularValues() {
		if record.SingularValues, err = e.problem.singularValues(); err != nil {
			return fmt.Errorf("the data's singular values: %w", err)
		}
	}
	return nil
}

// supervise runs the solver, and holds it to its time limit.
func (e *Executor) supervise(ctx context.Context, run *Run, p solvers.Problem, w *witness) (solvers.Result, error) {
	solverCtx, cancel := context.WithCancel(ctx)
	defer cancel()
	var solved solvers.Result
	done := make(chan error, 1)
	go func() {
		done <- guard(func() (err error) {
			if run.Tuning != nil {
				solved, err = run.solveTuned(solverCtx, p, w)
			} else {
				solved, err = solvers.Solve(solverCtx, run.Solver, run.pose(p), solvers.Settings{Stop: run.Stop, Recorder: w.see})
			}
			return err
		})
	}()

	limit, watch := run.Stop.Time, e.Watch
	if watch == nil {
		watch = func(time.Duration, bool) {}
	}
	var ticks <-chan time.Time
	if limit > 0 {
		ticks = time.Tick(watchEvery)
		watch(limit, false)
		defer watch(0, true)
	}
	timeout := func(result solvers.Result) solvers.Result {
		result.Status, result.Seconds = solvers.Timeout, w.clock.Elapsed().Seconds()
		result.Reason = fmt.Sprintf("reached the limit of %v in the middle of an iteration", limit)
		return result
	}
	for {
		select {
		case err := <-done:
			if solverCtx.Err() != nil && ctx.Err() == nil && (err != nil || solved.Status == "") {
				return timeout(solved), nil
			}
			return solved, err
		case <-ctx.Done():
			return solvers.Result{}, ctx.Err()
		case <-ticks:
			over := w.clock.Elapsed() - limit
			if over >= abandonAfter {
				return timeout(solvers.Result{}), nil
			} else if over >= cancelAfter {
				cancel()
			}
			watch(-over, false)
		}
	}
}

// witness scores each iterate, and keeps enough for a record in case the solver never returns.
type witness struct {
	problem *problem
	clock   *stopwatch.Stopwatch

	mutex      sync.Mutex
	steps      []solvers.Step
	testErrors []results.Number
	// run is the one whose iterates are seen: after tuning, the chosen candidate.
	run    *Run
	tuning *results.Tuning
}

func (w *witness) seeChoice(tuning *results.Tuning, chosen *Run) {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	w.tuning, w.run = tuning, chosen
}

func (w *witness) see(_ int, it solvers.Iterate) {
	elapsed := w.clock.Pause()
	defer w.clock.Resume()
	testError := w.problem.testError(it.Model)

	w.mutex.Lock()
	defer w.mutex.Unlock()
	w.steps = append(w.steps, solvers.Step{Seconds: elapsed.Seconds(), Residual: it.Residual})
	w.testErrors = append(w.testErrors, testError)
}

// fill completes a record from the result, or from what was seen where the result is silent.
// It returns the run that the result belongs to.
func (w *witness) fill(r *results.Record, result solvers.Result) *Run {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	if len(result.Trace) == 0 {
		result.Trace = w.steps
	}
	r.Tuning = w.tuning
	w.run.describeRank(r)
	outcome.Add(r, result, w.testErrors)
	return w.run
}
