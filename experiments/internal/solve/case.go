// Package solve makes the problem of a run, solves it under a time limit, and scores it.
package solve

import (
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"sync"

	"github.com/lacuna-tc/lacuna/datasets"
	"github.com/lacuna-tc/lacuna/datasets/formats"
	"github.com/lacuna-tc/lacuna/experiments/internal/config"
	"github.com/lacuna-tc/lacuna/internal/records/analysis"
	"github.com/lacuna-tc/lacuna/internal/records/outcome"
	"github.com/lacuna-tc/lacuna/results"
	"github.com/lacuna-tc/lacuna/solvers"
	"github.com/lacuna-tc/lacuna/tensor"
)

// Planner joins a config with its data. It is safe for concurrent use.
type Planner struct {
	Config  *config.Config
	library datasets.Library

	mutex  sync.Mutex
	models map[string]tensor.Factored
	hashes map[string]string
}

// NewPlanner returns the planner of a config.
func NewPlanner(c *config.Config) *Planner {
	return &Planner{Config: c, library: datasets.Library{Dir: c.Source.Data}, models: map[string]tensor.Factored{}, hashes: map[string]string{}}
}

// Case is a point of the sweep, ready to be run.
type Case struct {
	*config.Setting
	Info datasets.Info
	// Impossible, unless nil, says why the point has no problem: it asks for more samples than there are entries.
	Impossible error
	// Runs has an item for each series.
	Runs []Run
}

// Run is a solver at a point, in any trial.
type Run struct {
	*config.Method
	// Setup is the hash of all that decides the result, but for the trial.
	Setup string
	// Skip, unless empty, says why it cannot be run.
	Skip string
	// Bytes is about how much memory it takes, with its problem.
	Bytes float64

	// rank is as the config gives it, for models of this family.
	rank   []int
	family tensor.Family
	model  tensor.Factored
	spec   runSpec
	// candidates are set if the run is tuned. Each has its own rank, family and model.
	candidates []candidate
}

// pose returns the problem with the run's rank and start.
func (r *Run) pose(p solvers.Problem) solvers.Problem {
	p.Rank, p.StartFrom = slices.Clone(r.rank), r.model
	if r.model == nil {
		p.Start = solvers.Start(r.Start)
	}
	return p
}

// describeRank gives a record the rank that the run is told, in its family's form if it has one.
func (r *Run) describeRank(record *results.Record) {
	record.Rank = r.rank
	if r.family != nil {
		if rank, err := r.family.Rank(record.Shape, r.rank); err == nil {
			record.Rank, record.Family = rank, r.family.Name()
		}
	}
}

// Prepare checks a point against its data. A run that needs more than memory bytes is skipped; 0 means no limit.
func (p *Planner) Prepare(place config.Place, memory int64) (*Case, error) {
	setting, err := p.Config.At(place)
	if err != nil {
		return nil, err
	}
	c := &Case{Setting: setting, Runs: make([]Run, len(setting.Methods))}
	c.Info, err = p.library.Describe(p.located(setting))
	if errors.Is(err, datasets.ErrTooManySamples) {
		c.Impossible = setting.Locate(err)
		for i := range c.Runs {
			c.Runs[i] = Run{Method: &setting.Methods[i], Skip: err.Error()}
		}
		return c, nil
	} else if err != nil {
		return nil, setting.Locate(err)
	}
	for i := range c.Runs {
		c.Runs[i].Method = &setting.Methods[i]
		if err := p.prepareRun(c, &c.Runs[i], memory); err != nil {
			return nil, c.Runs[i].Locate(err)
		}
	}
	return c, nil
}

func (p *Planner) prepareRun(c *Case, r *Run, memory int64) (err error) {
	if r.Tuning != nil {
		return p.prepareTuned(c, r, memory)
	}
	r.spec = runSpec{seed: c.Seed, solver: r.Series.Solver, options: r.Options(), start: r.Start, stop: r.Stop}
	r.family = solvers.NeedsOf(r.Solver, solvers.Size{Shape: c.Info.Shape}).Family
	if r.rank, err = r.Rank.For(c.Info.Shape, tensor.CarryRank(c.Info.Shape, c.Info.Rank, c.Info.Family, r.family)); err != nil {
		return err
	}
	if err := errors.Join(p.loadStart(r, c.Info.Shape), p.locateCommand(r)); err != nil {
		return err
	}
	r.spec.rank = r.rank

	size := solvers.Size{Shape: c.Info.Shape, Rank: r.rank, Samples: c.Info.Samples, Measurements: c.Info.Measurements}
	needs := solvers.NeedsOf(r.Solver, size)
	rank, rankErr := r.family.Rank(size.Shape, size.Rank)
	if rankErr == nil {
		size.Rank = rank
		needs = solvers.NeedsOf(r.Solver, size)
	}
	r.Bytes = c.Info.Bytes + needs.Bytes
	switch err := solvers.Check(r.Solver, size, 0); {
	case r.Listed && needs.Rank && r.rank == nil && !size.Measurements:
		return errors.New("it needs a rank: set rank for this solver, for all, or in the dataset")
	case errors.Is(err, solvers.ErrUnsuited):
		r.Skip = err.Error()
	case err != nil && rankErr != nil && !r.Listed && r.family != c.Info.Family:
		// Among all solvers, the rank of one family need not suit another.
		r.Skip = err.Error()
	case err != nil:
		return err
	case memory > 0 && r.Bytes > float64(memory):
		r.Skip = fmt.Sprintf("it needs %.4g GB of memory, and there are %.3g", r.Bytes/1e9, float64(memory)/1e9)
	}

	r.Setup, err = r.spec.identity(c.Info.Hash)
	return err
}

func (p *Planner) path(written string) string {
	if filepath.IsAbs(written) {
		return written
	}
	return filepath.Join(p.Config.Source.Dir, written)
}

// located returns a setting's problem, with its relative paths taken from the config's folder.
func (p *Planner) located(setting *config.Setting) (datasets.Spec, datasets.Sampling) {
	spec, sampling := setting.Dataset, setting.Sampling
	if sampling.Mask != "" && sampling.Mask != datasets.PublishedMask {
		sampling.Mask = p.path(sampling.Mask)
	}
	for _, path := range []*string{&spec.Path, &spec.Mask} {
		if *path != "" {
			*path = p.path(*path)
		}
	}
	return spec, sampling
}

func (p *Planner) loadStart(r *Run, shape []int) (err error) {
	if !r.Start.IsModel() {
		return nil
	}
	path := p.path(string(r.Start))
	p.mutex.Lock()
	if r.model = p.models[path]; r.model == nil {
		if r.model, err = formats.ReadFactored(path); err == nil {
			p.models[path] = r.model
		}
	}
	p.mutex.Unlock()
	if err != nil {
		return fmt.Errorf("start: %w", err)
	}
	if !slices.Equal(r.model.Dims(), shape) {
		return fmt.Errorf("the start has shape %v, but the data has %v", r.model.Dims(), shape)
	}
	if r.rank == nil {
		r.rank = tensor.CarryRank(shape, r.model.Rank(), r.model.Family(), r.family)
	}
	return p.addFile(r, path)
}

// addFile makes a file's contents part of the run's identity.
func (p *Planner) addFile(r *Run, path string) error {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if p.hashes[path] == "" {
		text, err := os.ReadFile(path)
		if err != nil {
			return err
		}
		p.hashes[path] = shortHash(text)
	}
	r.spec.files = append(r.spec.files, p.hashes[path])
	return nil
}

// Unsolved returns the record of a run that ended without an iterate.
func (c *Case) Unsolved(series, trial int, status solvers.Status, reason string) results.Record {
	run := &c.Runs[series]
	r := outcome.New(run.Series)
	r.Point, r.Trial, r.Status, r.Reason = c.Point, trial, status, reason
	r.Shape, r.Samples, r.DataRank, r.Excluded = c.Info.Shape, c.Info.Samples, c.Info.Rank, c.Info.Excluded
	if r.DataRank != nil {
		r.DataFamily = c.Info.Family.Name()
	}
	run.describeRank(&r)
	if status != solvers.Skipped {
		r.Setup, r.Seeds = run.Setup, c.seeds(trial)
		data := object{{"dataset", c.Dataset}, {"sampling", c.Sampling}}
		r.Config, _ = json.Marshal(append(data, run.spec.object()...)) // the decoder admits only finite numbers
	}
	return r
}

// Extras names what the outputs need a trial's records to hold, beside the usual.
func Extras(p analysis.Presentation, trial int) []string {
	if trial != 0 {
		return nil
	}
	var extras []string
	for _, cut := range p.Cuts() {
		extras = append(extras, fmt.Sprintf("slice %d %d", cut.Mode, cut.Index))
	}
	if p.ShowsSingularValues() {
		extras = append(extras, "singular values")
	}
	return extras
}
