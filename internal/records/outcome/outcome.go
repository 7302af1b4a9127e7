// Package outcome turns what a solver returned into a record. Experiments and `lacuna complete` both use it.
package outcome

import (
	"github.com/lacuna-tc/lacuna/internal/host/machine"
	"github.com/lacuna-tc/lacuna/results"
	"github.com/lacuna-tc/lacuna/solvers"
	"github.com/lacuna-tc/lacuna/tensor"
)

// New returns the record of a run that has no result yet: every measurement is absent, and the trace is empty.
// The caller adds what it knows of the problem.
func New(series results.Series) results.Record {
	absent := results.Absent()
	return results.Record{
		Point: results.Point{}, Solver: series.Solver, Label: series.Label,
		Seconds: absent, Residual: absent, TestError: absent, NRMSE: absent, SampleRMS: absent, TestRMS: absent,
		RMSE: absent, MAE: absent, MAPE: absent, PSNR: absent, SSIM: absent,
		Trace:   results.Trace{Seconds: []results.Number{}, Residual: []results.Number{}, TestError: []results.Number{}},
		Version: machine.Version(), Processor: machine.Processor(),
	}
}

// Add puts a result into a record from New. testErrors has one for each step of the trace, or is nil where there is
// no truth to compare with. A run that gave no model keeps the rank that the record has.
func Add(r *results.Record, result solvers.Result, testErrors []results.Number) {
	r.Status, r.Reason, r.Details = result.Status, result.Reason, result.Details
	r.PeakMemory = machine.PeakMemory()
	if result.Status != "" {
		r.Seconds = results.Number(result.Seconds)
	}
	// JSON has no way to write an estimate that is not finite.
	if estimate := r.Details.EstimatedError; estimate != nil && !results.Number(*estimate).Exists() {
		r.Details.EstimatedError = nil
	}
	if rank := Rank(result); rank != nil {
		r.Rank, r.Family = rank, Family(result)
	}
	for i, step := range result.Trace {
		r.Iterations, r.Residual, r.TestError = i, results.Number(step.Residual), results.Absent()
		if i < len(testErrors) {
			r.TestError = testErrors[i]
		}
		r.Trace.Seconds = append(r.Trace.Seconds, results.Number(step.Seconds))
		r.Trace.Residual = append(r.Trace.Residual, r.Residual)
		r.Trace.TestError = append(r.Trace.TestError, r.TestError)
	}
}

// Rank returns that of the result's model, or nil if it has none.
func Rank(result solvers.Result) []int {
	if model, ok := result.Model.(tensor.Factored); ok {
		return model.Rank()
	}
	return result.Details.Rank
}

// Family returns the name of the family of the result's model, or "" if it belongs to none.
func Family(result solvers.Result) string {
	if model, ok := result.Model.(tensor.Factored); ok {
		return model.Family().Name()
	}
	return ""
}
