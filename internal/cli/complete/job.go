// Package complete fills the missing entries of a user's file: it is `lacuna complete` without the flags.
package complete

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"time"

	"github.com/lacuna-tc/lacuna/internal/files/formats"
	"github.com/lacuna-tc/lacuna/internal/files/input"
	"github.com/lacuna-tc/lacuna/internal/host/machine"
	"github.com/lacuna-tc/lacuna/internal/numeric/linalg"
	"github.com/lacuna-tc/lacuna/internal/text/label"
	"github.com/lacuna-tc/lacuna/internal/text/strict"
	"github.com/lacuna-tc/lacuna/results"
	"github.com/lacuna-tc/lacuna/solvers"
	"github.com/lacuna-tc/lacuna/solvers/builtin"
	"github.com/lacuna-tc/lacuna/tensor"
)

// Request is what the user asked for. Its fields are named after the flags, and nil means that one was not given.
type Request struct {
	Input   string
	Reading input.Options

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

	Output, Model, At, Picture string
	Slice                      []int
	Denoise, JSON              bool
}

// Job is a request that has been checked, with its input in memory.
type Job struct {
	Request
	// out takes results, and log notes and progress.
	out, log io.Writer

	data    *formats.Data
	summary input.Summary
	// wanted are the positions to write, if not all.
	wanted tensor.Indices

	name    string
	solver  solvers.Solver
	problem solvers.Problem
	stop    solvers.Stop
	holdout float64
}

const (
	// rankedSolver serves a user who gives a rank or a start, but no solver. Its ridge makes a rank that is too high
	// harmless, where the Riemannian methods overfit.
	rankedSolver   = "als"
	defaultHoldout = 0.05
	// On real data, smaller changes of the residual take most of the time and do not show in the error.
	rankedStagnation = "stagnation=1e-4"
)

// Prepare finds everything that can be wrong with a request before any solving, and writes nothing but notes.
func Prepare(r Request, out, log io.Writer) (*Job, error) {
	j := &Job{Request: r, out: out, log: log}
	if err := cmp.Or(r.check(), j.chooseSolver()); err != nil {
		return nil, err
	}
	var err error
	if j.data, err = input.Read(r.Input, r.Reading); err != nil {
		return nil, err
	}
	j.note(j.data.Notes...)
	j.summary = input.Summarize(j.data)
	if err := linalg.CheckMagnitude(max(j.summary.Max, -j.summary.Min)); err != nil {
		return nil, fmt.Errorf("%s: %w; change the units, or if such values stand for no reading, mark them with --missing", r.Input, err)
	}
	if j.Holdout != nil && j.holdout > 0 && j.summary.Finite < 2 {
		return nil, fmt.Errorf("%s has one observed entry, so --holdout can set none aside", r.Input)
	}
	if err := j.pose(); err != nil {
		return nil, err
	}
	return j, j.checkOutputs()
}

func (j *Job) note(notes ...string) { input.PrintNotes(j.log, notes) }

func (r Request) check() error {
	switch {
	case r.Output+r.Model+r.At+r.Picture == "" && !r.JSON:
		return errors.New("say where the result goes: -o OUTPUT, or for a tensor too large to form, --model MODEL.npz or --at INDICES")
	case r.At != "" && r.Output == "" && r.JSON:
		return errors.New("the values for --at and the record for --json would both go to standard output; add -o FILE for the values")
	case r.Threads < 0:
		return errors.New("--threads must not be negative")
	case r.Holdout != nil && !(*r.Holdout >= 0 && *r.Holdout <= 0.5):
		return fmt.Errorf("--holdout is %v, but must be a share from 0 to 0.5, such as 0.05", *r.Holdout)
	case len(r.Slice) > 0 && (len(r.Slice) > 2 || r.Picture == ""):
		return errors.New("--slice takes MODE or MODE,INDEX, and goes with --picture")
	case r.Model != "" && !strings.EqualFold(filepath.Ext(r.Model), ".npz"):
		return fmt.Errorf("--model %s: a model is a .npz file", r.Model)
	case r.Picture != "" && !slices.Contains([]string{".png", ".svg", ".pdf"}, strings.ToLower(filepath.Ext(r.Picture))):
		return fmt.Errorf("--picture %s: a picture is a .png, .svg or .pdf file", r.Picture)
	}
	return nil
}

func (j *Job) chooseSolver() error {
	name, settings := cmp.Or(j.Solver, "auto"), j.Set
	if j.Solver == "" && (j.Rank != nil || j.Start != "") {
		name = rankedSolver
		// A given start may have been fitted to the very entries that would be set aside.
		if j.Start == "" {
			j.holdout = defaultHoldout
		}
		if j.Tolerance == nil && j.Iterations == nil {
			settings = slices.Concat([]string{rankedStagnation}, settings)
		}
	}
	if j.Holdout != nil {
		j.holdout = *j.Holdout
	}
	entry, ok := builtin.Find(name)
	if !ok {
		var names []string
		for _, e := range builtin.All() {
			names = append(names, e.Name)
		}
		return strict.Unknown("solver", name, names)
	}
	j.name, j.solver = entry.Name, entry.New()
	if err := j.apply(settings); err != nil {
		return err
	}
	if j.Iterations != nil {
		j.stop.Iterations = *j.Iterations
	}
	if j.Tolerance != nil {
		// In a Stop, zero would mean the default.
		j.stop.Tolerance = cmp.Or(*j.Tolerance, math.SmallestNonzeroFloat64)
	}
	j.stop.Time = cmp.Or(j.Time, j.stop.Time)
	return j.stop.Validate()
}

// apply gives each KEY=VALUE to the solver, but for the keys that a config has beside a solver's options.
func (j *Job) apply(settings []string) error {
	var general struct {
		Stop  solvers.Stop  `yaml:"stop"`
		Start solvers.Start `yaml:"start"`
		Rank  []int         `yaml:"rank"`
	}
	var own, others []string
	options := strict.Keys(reflect.TypeOf(j.solver).Elem())
	for _, setting := range settings {
		key, _, _ := strings.Cut(setting, "=")
		key, _, _ = strings.Cut(key, ".")
		switch {
		case slices.Contains(options, key):
			own = append(own, setting)
		case slices.Contains(strict.Keys(reflect.TypeOf(general)), key):
			others = append(others, setting)
		case slices.Contains(strict.Keys(reflect.TypeFor[solvers.Stop]()), key):
			others = append(others, "stop."+setting)
		default:
			own = append(own, setting)
		}
	}
	if err := cmp.Or(strict.Apply(own, j.solver), strict.Apply(others, &general)); err != nil {
		return fmt.Errorf("the options of %s (--set KEY=VALUE): %w", j.name, err)
	}
	if j.stop, j.problem.Start = general.Stop, general.Start; j.Rank == nil {
		j.Rank = general.Rank
	}
	return nil
}

// pose fills in the problem, and sees that the solver can take it.
func (j *Job) pose() (err error) {
	p, shape := &j.problem, j.data.Shape()
	p.Samples, p.Rank, p.Seed, p.Threads = j.data.Observed(), j.Rank, j.Seed, j.Threads
	if p.Rank != nil {
		if p.Rank, err = solvers.NeedsOf(j.solver, solvers.Size{Shape: shape}).Family.Rank(shape, p.Rank); err != nil {
			return fmt.Errorf("%s is %s: %w", j.Input, label.Shape(shape), err)
		}
	}
	if j.Start != "" {
		if err := j.readStart(); err != nil {
			return err
		}
	}
	size := solvers.Size{Shape: shape, Rank: p.Rank, Samples: p.Samples.Len()}
	if p.Rank == nil && solvers.NeedsOf(j.solver, size).Rank {
		return fmt.Errorf("%s needs a rank: add --rank, or leave --solver out to have one chosen", j.name)
	}
	if err := cmp.Or(p.Samples.Check(), solvers.Check(j.solver, size, machine.Memory())); err != nil {
		return fmt.Errorf("%s on %s: %w", j.name, j.Input, err)
	}
	return nil
}

func (j *Job) readStart() error {
	start, err := formats.ReadModel(j.Start)
	switch {
	case err != nil:
		return err
	case !slices.Equal(start.Dims(), j.data.Shape()):
		return fmt.Errorf("the start %s has shape %s, but the data has %s; for a list of entries, --shape declares it",
			j.Start, label.Shape(start.Dims()), label.Shape(j.data.Shape()))
	case j.problem.Rank == nil:
		j.problem.Rank = start.Rank()
	case !slices.Equal(start.Rank(), j.problem.Rank) && !j.continues():
		return fmt.Errorf("the start %s has rank %v, but --rank is %v", j.Start, start.Rank(), j.problem.Rank)
	}
	j.problem.StartModel = start
	return nil
}

// continues reports whether the solver raises its rank as it goes, and so may start below the final one.
func (j *Job) continues() bool {
	option := reflect.ValueOf(j.solver).Elem().FieldByName("Continuation")
	return option.IsValid() && !option.IsZero()
}

func (j *Job) cut() (cut results.Cut) {
	if len(j.Slice) > 0 {
		cut.Mode = j.Slice[0]
	}
	if len(j.Slice) > 1 {
		cut.Index = j.Slice[1]
	}
	return cut
}
