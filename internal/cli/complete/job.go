// Package complete is `lacuna complete` without the flags: it reads the user's files, calls complete.Fill, and writes
// what that returns.
package complete

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/lacuna-tc/lacuna/complete"
	"github.com/lacuna-tc/lacuna/internal/files/formats"
	"github.com/lacuna-tc/lacuna/internal/files/input"
	"github.com/lacuna-tc/lacuna/internal/records/method"
	"github.com/lacuna-tc/lacuna/solvers"
	"github.com/lacuna-tc/lacuna/tensor"
)

// Request is what the user asked for. Its fields are named after the flags, and nil means that one was not given.
type Request struct {
	Input   string
	Reading input.Options

	Labels                 string
	Region, RegionVariable string
	KeepEmpty              string
	Bounds                 []float64

	Solver     string
	Rank       []int
	Set        []string
	Start      string
	Iterations *int
	Tolerance  *float64
	Holdout    *float64
	Time       time.Duration
	Seed       uint64
	Threads    int

	Output, Uncertainty, Outliers, Model, At, Picture string
	Slice                                             []int
	Denoise, Statistics, JSON, Progress               bool
}

// Job is a request that has been checked, with its input in memory.
type Job struct {
	Request
	// out takes results, and log notes and progress.
	out, log io.Writer

	data    *formats.Data
	axes    []formats.Axis
	samples *tensor.Sampled
	summary input.Summary
	// wanted are the positions to write, if not all.
	wanted tensor.Indices

	// name is that of the solver.
	name    string
	options complete.Options
}

// Prepare finds everything that can be wrong with a request before any solving, and writes nothing but notes.
func Prepare(r Request, out, log io.Writer) (*Job, error) {
	j := &Job{Request: r, out: out, log: log}
	j.options = complete.Options{
		Rank: r.Rank, Holdout: r.Holdout, Seed: &r.Seed, Threads: r.Threads, Denoise: r.Denoise, Uncertainty: r.Uncertainty != "",
	}
	for _, step := range []func() error{r.check, j.chooseSolver, j.read} {
		if err := step(); err != nil {
			return nil, err
		}
	}
	if r.Bounds != nil {
		j.options.Bounds = &complete.Bounds{Low: r.Bounds[0], High: r.Bounds[1]}
	}
	if err := complete.Check(j.samples, j.options); err != nil {
		return nil, fmt.Errorf("%s on %s: %w", j.name, r.Input, err)
	}
	return j, j.checkOutputs()
}

func (j *Job) note(notes ...string) { input.PrintNotes(j.log, notes) }

// files returns the paths of the outputs that were asked for.
func (r Request) files() []string {
	return slices.DeleteFunc([]string{r.Output, r.Uncertainty, r.Outliers, r.Model, r.Picture}, func(path string) bool { return path == "" })
}

// printsEntries reports whether the values for --at go to standard output.
func (r Request) printsEntries() bool { return r.At != "" && r.Output == "" }

func (r Request) check() error {
	switch {
	case len(r.files()) == 0 && r.At == "" && !r.JSON && !r.Statistics:
		return errors.New("say where the result goes: -o OUTPUT, or for a tensor too large to form, --model MODEL.npz or --at INDICES")
	case r.printsEntries() && r.JSON:
		return errors.New("the values for --at and the record for --json would both go to standard output; add -o FILE for the values")
	case r.Statistics && (r.Region != "" || r.RegionVariable != "" || r.KeepEmpty != ""):
		return errors.New("--statistics are over all entries, so they cannot go with --region or --keep-empty")
	case r.Bounds != nil && len(r.Bounds) != 2:
		return errors.New("--bounds takes two numbers, as in 0,100 or 0,inf")
	case len(r.Slice) > 0 && (len(r.Slice) > 2 || r.Picture == ""):
		return errors.New("--slice takes MODE or MODE,INDEX, and goes with --picture")
	case r.Model != "" && !strings.EqualFold(filepath.Ext(r.Model), ".npz"):
		return fmt.Errorf("--model %s: a model is a .npz file", r.Model)
	case r.Picture != "" && !slices.Contains([]string{".png", ".svg", ".pdf"}, strings.ToLower(filepath.Ext(r.Picture))):
		return fmt.Errorf("--picture %s: a picture is a .png, .svg or .pdf file", r.Picture)
	}
	return nil
}

// chooseSolver sets the solver with its options, its start and its stopping rules.
func (j *Job) chooseSolver() (err error) {
	o := &j.options
	if j.Start != "" {
		if o.StartFrom, err = formats.ReadFactored(j.Start); err != nil {
			return err
		}
	}
	entry, err := method.Find(cmp.Or(j.Solver, o.DefaultSolver().Name))
	if err != nil {
		return err
	}
	solver, general, err := method.Set(entry, j.Set)
	if err != nil {
		return fmt.Errorf("the options of %s (--set KEY=VALUE): %w", entry.Name, err)
	}
	j.name, o.Solver, o.Start, o.Stop = entry.Name, solver, general.Start, general.Stop
	o.Adapt = j.Solver == "" && (j.Rank != nil || j.Start != "")
	if j.Rank == nil {
		o.Rank = general.Rank
	}
	if j.Iterations != nil {
		o.Stop.Iterations = cmp.Or(*j.Iterations, solvers.Zero)
	}
	if j.Tolerance != nil {
		o.Stop.Tolerance = cmp.Or(*j.Tolerance, solvers.Zero)
	}
	o.Stop.Time = cmp.Or(j.Time, o.Stop.Time)
	return o.Stop.Validate()
}

// read reads the input, and what says where its entries lie and which of them exist.
func (j *Job) read() (err error) {
	if j.data, err = input.Read(j.Input, j.Reading); err != nil {
		return err
	}
	j.note(j.data.Notes...)
	j.collectSooner()
	j.samples, j.summary = j.data.Observed(), input.Summarize(j.data)
	if err := j.readAxes(); err != nil {
		return err
	}
	if j.KeepEmpty != "" {
		mode, err := j.data.FindMode(j.KeepEmpty)
		if err != nil {
			// The name may be one that --labels gives.
			mode = slices.IndexFunc(j.axes, func(axis formats.Axis) bool { return axis.Name == j.KeepEmpty })
		}
		if err != nil && mode < 0 {
			return fmt.Errorf("--keep-empty: %w", err)
		}
		j.options.KeepEmpty = mode + 1
	}
	if j.Region != "" || j.RegionVariable != "" {
		shown := len(j.data.Notes)
		j.options.Region, err = input.ReadRegion(j.data, cmp.Or(j.Region, j.Input), j.RegionVariable, j.Reading)
		j.note(j.data.Notes[shown:]...)
	}
	return err
}
