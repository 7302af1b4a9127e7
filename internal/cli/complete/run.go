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

	"github.com/lacuna-tc/lacuna/complete"
	"github.com/lacuna-tc/lacuna/internal/records/outcome"
	"github.com/lacuna-tc/lacuna/results"
	"github.com/lacuna-tc/lacuna/solvers"
	"github.com/lacuna-tc/lacuna/tensor"
)

// Run fills the tensor, writes the outputs and says what it found.
func (j *Job) Run(ctx context.Context) error {
	report := j.out
	if j.JSON || j.printsEntries() {
		report = j.log
	}
	if j.summary.Missing == 0 {
		j.note("nothing is missing; " + j.summary.Hint())
		needsFit := j.Denoise || j.JSON || j.Statistics || slices.ContainsFunc(j.files(), func(path string) bool { return path != j.Output })
		if !needsFit {
			fmt.Fprintln(report, j.describeInput())
			return j.write(nil, report)
		}
	}

	j.releaseArray()
	began, line := time.Now(), newProgress(j.log, j.name, j.Progress)
	j.options.Progress = line.update
	result, err := complete.Fill(ctx, j.samples, j.options)
	line.finish()
	switch {
	case ctx.Err() != nil:
		return errors.New("interrupted; nothing was written")
	case result == nil:
		return err
	}
	statistics, fault := j.statistics(result, err == nil)
	if fault != nil {
		return fault
	}
	if j.JSON {
		if err := json.NewEncoder(j.out).Encode(j.record(result, statistics)); err != nil {
			return err
		}
	}
	// Divergence is a result for someone who asked only for the record.
	diverged, onlyRecord := errors.Is(err, solvers.ErrDiverged), len(j.files()) == 0 && j.At == "" && !j.Statistics
	switch {
	case diverged && !onlyRecord:
		return fmt.Errorf("%s diverged, and nothing was written: %w", j.name, err)
	case err != nil && !diverged:
		return fmt.Errorf("%s failed, and nothing was written: %w", j.name, err)
	}
	fmt.Fprintln(report, j.describeInput())
	fmt.Fprintln(report, j.describeFit(result, time.Since(began)))
	j.tell(result)
	if statistics != nil && !j.JSON {
		if err := j.printStatistics(report, statistics); err != nil {
			return err
		}
	}
	return j.write(result, report)
}

// record is what --json prints: the record of a run, and what Fill adds to it.
type record struct {
	results.Record
	Fill       fillRecord         `json:"fill"`
	Statistics *tensor.Statistics `json:"statistics,omitempty"`
}

type fillRecord struct {
	Error      results.Number `json:"error"`
	Spread     results.Number `json:"spread"`
	Noise      float64        `json:"noise,omitempty"`
	Quantities int            `json:"quantities,omitempty"`
	Slices     []sliceRecord  `json:"slices,omitempty"`
	Outliers   int            `json:"outliers"`
	Warnings   []string       `json:"warnings,omitempty"`
	Notes      []string       `json:"notes,omitempty"`
}

type sliceRecord struct {
	Label   string         `json:"label,omitempty"`
	Error   results.Number `json:"error"`
	Spread  results.Number `json:"spread"`
	HeldOut int            `json:"held_out"`
}

// record has no test error, since there is no truth to compare with. An estimate goes into its details.
func (j *Job) record(result *complete.Result, statistics *tensor.Statistics) record {
	r := record{Record: outcome.New(results.Series{Solver: j.name, Label: j.name}), Statistics: statistics}
	outcome.Add(&r.Record, result.Run, nil)
	r.Experiment, r.Shape, r.Samples = "complete", j.data.Shape(), j.samples.Len()
	r.SampleRMS, r.Threads = results.Number(solvers.Problem{Samples: j.samples}.Unit()), cmp.Or(j.Threads, runtime.GOMAXPROCS(0))

	r.Fill = fillRecord{
		Error: results.Number(result.Error), Spread: results.Number(result.Spread), Noise: result.Noise,
		Quantities: result.Quantities, Warnings: result.Warnings, Notes: result.Notes,
	}
	if result.Outliers != nil {
		r.Fill.Outliers = result.Outliers.Len()
	}
	for i, slice := range result.Slices {
		r.Fill.Slices = append(r.Fill.Slices, sliceRecord{
			Label: j.labelOf(result.Quantities-1, i), Error: results.Number(slice.Error), Spread: results.Number(slice.Spread), HeldOut: slice.HeldOut,
		})
	}
	return r
}

// labelOf returns that of an index, or "" if its mode has none.
func (j *Job) labelOf(mode, i int) string {
	if labels := j.options.Labels[mode]; labels != nil {
		return labels[i]
	}
	return ""
}
