package complete

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"runtime"
	"slices"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/lacuna-tc/lacuna/internal/host/machine"
	"github.com/lacuna-tc/lacuna/internal/numeric/linalg"
	"github.com/lacuna-tc/lacuna/internal/text/label"
	"github.com/lacuna-tc/lacuna/results"
	"github.com/lacuna-tc/lacuna/solvers"
	"github.com/lacuna-tc/lacuna/tensor"
)

// Run solves the problem, writes the outputs and says what it found.
func (j *Job) Run(ctx context.Context) error {
	report := j.out
	if j.JSON || j.At != "" && j.Output == "" {
		report = j.log
	}
	j.note(j.warnings()...)
	if j.summary.Missing == 0 && j.Model+j.Picture == "" && !j.Denoise && !j.JSON {
		fmt.Fprintln(report, j.describeInput())
		return j.write(nil, report)
	}
	began := time.Now()
	result, err := j.solve(ctx)
	if ctx.Err() != nil {
		return errors.New("interrupted; nothing was written")
	}
	if err != nil {
		result.Status, result.Reason, result.Model = solvers.Failed, err.Error(), nil
	}
	if j.JSON {
		if err := json.NewEncoder(j.out).Encode(j.record(result)); err != nil {
			return err
		}
	}
	if err != nil {
		return fmt.Errorf("%s failed, and nothing was written: %w", j.name, err)
	}
	if result.Status == solvers.Diverged && j.Output+j.Model+j.At+j.Picture != "" {
		return fmt.Errorf("%s diverged (%s), and nothing was written; try another solver or a lower rank", j.name, result.Reason)
	}
	fmt.Fprintln(report, j.describeInput())
	fmt.Fprintln(report, j.describeFit(result, time.Since(began)))
	j.note(j.caveats(result)...)
	return j.write(result.Model, report)
}

// minHoldoutSamples is the fewest samples of which some are set aside without being asked for.
const minHoldoutSamples = 20

// solve fits all the samples. With a holdout it first fits the others alone, to measure the error on those set aside.
func (j *Job) solve(ctx context.Context) (solvers.Result, error) {
	p := j.problem
	if j.holdout == 0 || j.Holdout == nil && p.Samples.Len() < minHoldoutSamples {
		return j.fit(ctx, "fitting", p, j.stop)
	}
	kept, aside, err := solvers.Split(p.Samples, j.holdout, p.Seed)
	if err != nil {
		return solvers.Result{}, err
	}
	stop := j.stop
	stop.Time -= stop.Time / 2
	// Going on from the model that was measured keeps the estimate true of the result. The two fits then make one run.
	goesOn, iterations := j.Solver == "" && j.name == rankedSolver, stop.WithDefaults().Iterations
	if goesOn {
		stop.Iterations = iterations - iterations/2
	}
	p.Samples = kept
	trial, err := j.fit(ctx, "estimating the error", p, stop)
	if err != nil || trial.Status == solvers.Diverged {
		return trial, err
	}
	estimate := relativeError(trial.Model, aside)

	p = j.problem
	if goesOn {
		p.StartModel, _ = trial.Model.(*tensor.Tucker)
		if stop.Iterations = iterations - trial.Iterations; stop.Iterations == 0 {
			trial.Details.EstimatedError = &estimate
			return trial, nil
		}
	}
	result, err := j.fit(ctx, "fitting", p, stop)
	if goesOn && err == nil {
		result = joined(trial, result)
	}
	result.Details.EstimatedError = &estimate
	return result, err
}

// joined makes one run of two, the second of which started where the first ended.
func joined(first, second solvers.Result) solvers.Result {
	trace := slices.Clone(first.Trace[:first.Iterations])
	for _, step := range second.Trace {
		step.Seconds += first.Seconds
		trace = append(trace, step)
	}
	second.Trace, second.Details.Start = trace, first.Details.Start
	second.Iterations += first.Iterations
	second.Seconds += first.Seconds
	if second.Status == solvers.MaxIterations {
		second.Reason = "reached " + label.Count(second.Iterations, "iteration")
	}
	return second
}

func relativeError(model tensor.Model, truth *tensor.Sampled) float64 {
	values := make([]float64, truth.Len())
	model.Gather(values, truth.Index)
	return floats.Distance(values, truth.Values, 2) / cmp.Or(linalg.Norm(truth.Values), 1)
}

func (j *Job) fit(ctx context.Context, task string, p solvers.Problem, stop solvers.Stop) (result solvers.Result, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("it panicked: %v", cause)
		}
	}()
	line := newProgress(j.log, j.name+", "+task)
	defer line.finish()
	// In a Stop, zero iterations would mean the default, so that run is ended from outside.
	onlyStart := j.Iterations != nil && *j.Iterations == 0
	inner, cancel := context.WithCancel(ctx)
	defer cancel()
	result, err = solvers.Solve(inner, j.solver, p, solvers.Settings{Stop: stop, Recorder: func(iteration int, it solvers.Iterate) {
		if line.update(iteration, it.Residual); onlyStart {
			cancel()
		}
	}})
	if onlyStart && ctx.Err() == nil && errors.Is(err, context.Canceled) {
		result.Status, result.Reason, err = solvers.MaxIterations, "reached 0 iterations", nil
	}
	return result, err
}

func rankOf(result solvers.Result) []int {
	if model, ok := result.Model.(*tensor.Tucker); ok {
		return model.Rank()
	}
	return result.Details.Rank
}

// record has no test error, since there is no truth to compare with. An estimate goes into its details.
func (j *Job) record(result solvers.Result) results.Record {
	absent := results.Absent()
	r := results.Record{
		Experiment: "complete", Point: results.Point{}, Solver: j.name, Label: j.name, Status: result.Status, Reason: result.Reason,
		Shape: j.data.Shape(), Samples: j.problem.Samples.Len(), Rank: rankOf(result), Iterations: result.Iterations,
		Seconds: results.Number(result.Seconds), Residual: results.Number(result.Residual), Details: result.Details,
		TestError: absent, NRMSE: absent, SampleRMS: results.Number(j.problem.Unit()), TestRMS: absent,
		Trace:   results.Trace{Seconds: []results.Number{}, Residual: []results.Number{}, TestError: []results.Number{}},
		Version: machine.Version(), Processor: machine.Processor(), Threads: cmp.Or(j.Threads, runtime.GOMAXPROCS(0)), PeakMemory: machine.PeakMemory(),
	}
	if result.Model == nil {
		r.Residual = absent
	}
	if e := r.Details.EstimatedError; e != nil && !results.Number(*e).Exists() {
		r.Details.EstimatedError = nil
	}
	for _, step := range result.Trace {
		r.Trace.Seconds = append(r.Trace.Seconds, results.Number(step.Seconds))
		r.Trace.Residual = append(r.Trace.Residual, results.Number(step.Residual))
		r.Trace.TestError = append(r.Trace.TestError, absent)
	}
	return r
}
