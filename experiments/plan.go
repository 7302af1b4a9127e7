// Package experiments runs the comparisons that configs describe. Load turns a config into a Plan, and a Runner
// does those of its runs that its folder lacks. Package results reads them back, and package plots draws them.
package experiments

import (
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/lacuna-tc/lacuna/experiments/internal/config"
	"github.com/lacuna-tc/lacuna/experiments/internal/solve"
	"github.com/lacuna-tc/lacuna/internal/files/textfile"
	"github.com/lacuna-tc/lacuna/internal/host/machine"
	"github.com/lacuna-tc/lacuna/internal/records/analysis"
	"github.com/lacuna-tc/lacuna/results"
	"github.com/lacuna-tc/lacuna/solvers"
	"github.com/lacuna-tc/lacuna/solvers/builtin"
)

// Options adjust a config. The zero value takes it as it is written.
type Options struct {
	// Scale names one of the config's scales. With ScaleOptional, a config that lacks it stands as it is.
	Scale         string
	ScaleOptional bool
	// Set has overrides of the form KEY=VALUE, which apply after the scale.
	Set []string
	// Solvers, unless empty, chooses solvers by label or name.
	Solvers []string
	// Data is a folder to search first for named datasets.
	Data string
	// Extra are solvers of your own, which the config can then name. Only Name and New are needed, and the fields
	// with yaml tags are the options. A run's identity does not cover their code.
	Extra []builtin.Entry
	// Slurm plans for a cluster: the runs go to its queue, and need not fit in this machine's memory.
	Slurm bool
	// Command is shown in the report, as the way to make the experiment again.
	Command string
}

// Plan is an experiment whose every point has been checked against its data.
type Plan struct {
	planner  *solve.Planner
	manifest results.Manifest
	design   analysis.Design
	points   []point
	notes    []string
	slurm    bool
}

// point has a cell for each solver.
type point struct {
	place  config.Place
	values json.RawMessage
	cells  []cell
}

type cell struct {
	setup  string
	trials int
	bytes  float64
	// skipped is the record of a cell that cannot be run.
	skipped json.RawMessage
}

const maxConfigBytes = 16 << 20

// Load plans the experiment in a config file. Paths in it are relative to the file.
func Load(path string, options Options) (*Plan, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	text, err := io.ReadAll(io.LimitReader(file, maxConfigBytes+1))
	if err != nil {
		return nil, err
	}
	if len(text) > maxConfigBytes {
		return nil, fmt.Errorf("%s is not a config: it passes the limit of %d MB", path, maxConfigBytes>>20)
	}
	name := strings.TrimSuffix(filepath.Base(path), filepath.Ext(path))
	plan, err := newPlan(text, name, filepath.Dir(path), options)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return plan, nil
}

// Parse plans the experiment in the text of a config. Paths in it are relative to the working folder.
func Parse(text []byte, options Options) (*Plan, error) {
	return newPlan(text, "experiment", ".", options)
}

func newPlan(raw []byte, name, dir string, options Options) (*Plan, error) {
	source := config.Source{Name: name, Scale: options.Scale, ScaleOptional: options.ScaleOptional, Set: options.Set, Solvers: options.Solvers}
	text, style, err := textfile.Decode(raw)
	if err != nil {
		return nil, err
	}
	source.Text = text
	// Tasks on a cluster start in another folder.
	if source.Dir, err = filepath.Abs(dir); err == nil && options.Data != "" {
		source.Data, err = filepath.Abs(options.Data)
	}
	if err != nil {
		return nil, err
	}
	c, err := config.Compile(source, options.Extra)
	if err != nil {
		return nil, err
	}
	p := &Plan{planner: solve.NewPlanner(c), design: c.Design(), slurm: options.Slurm, manifest: results.Manifest{
		Name: c.Name, Scale: options.Scale, Config: source.Text, Command: options.Command, Version: machine.Version(),
		Sweep: c.SweepAxes(), Solvers: c.Series, Trials: c.Trials,
	}}
	if style.Legacy {
		p.notes = append(p.notes, "the config is not UTF-8, so it is read as Windows-1252; save it as UTF-8 if its labels look wrong")
	}
	if c.Search != nil {
		p.manifest.Search = c.Search.Key
	}
	if err := p.addPoints(); err != nil {
		return nil, err
	}
	if p.manifest.Report, err = json.Marshal(analysis.Report{Presentation: c.Presentation, Design: p.design}); err != nil {
		return nil, err
	}
	p.planner = solve.NewPlanner(c) // lets go of the data
	return p, nil
}

func (p *Plan) addPoints() error {
	c, memory := p.planner.Config, machine.Memory()
	if p.slurm {
		memory = c.Slurm.Bytes()
	}
	printed, err := c.Printed()
	if err != nil {
		return err
	}
	if printed != nil {
		p.design.Printed = printed.Plan()
	}
	var impossible error
	possible := false
	p.points = make([]point, c.Points())
	for i := range p.points {
		place := c.Place(i)
		prepared, err := p.planner.Prepare(place, memory)
		if err != nil {
			return c.Whereabouts(place, err)
		}
		impossible, possible = cmp.Or(impossible, prepared.Impossible), possible || prepared.Impossible == nil
		if p.points[i], err = p.newPoint(place, prepared); err != nil {
			return err
		}
		if err := p.notePrinted(printed, prepared); err != nil {
			return c.Whereabouts(place, err)
		}
		if source := results.Source(prepared.Info.Source); source.Name != "" && !slices.Contains(p.manifest.Data, source) {
			p.manifest.Data = append(p.manifest.Data, source)
		}
		for _, note := range prepared.Info.Notes {
			if !slices.Contains(p.notes, note) {
				p.notes = append(p.notes, note)
			}
		}
	}
	if !possible {
		return impossible
	}
	return nil
}

func (p *Plan) newPoint(place config.Place, c *solve.Case) (at point, err error) {
	at = point{place: place, cells: make([]cell, len(c.Runs))}
	for series, run := range c.Runs {
		at.cells[series] = cell{setup: run.Setup, trials: p.design.TrialsAt(p.manifest, c.Point, run.Label), bytes: run.Bytes}
		if run.Skip != "" {
			record := c.Unsolved(series, 0, solvers.Skipped, run.Skip)
			if at.cells[series].skipped, err = json.Marshal(record); err != nil {
				return at, err
			}
		}
	}
	at.values, err = json.Marshal(c.Point)
	return at, err
}

// notePrinted records which of a point's runs are as the printed scale has them, if the config names one.
func (p *Plan) notePrinted(printed *config.Printed, c *solve.Case) error {
	possible := c.Impossible == nil
	if printed == nil || !possible {
		return nil
	}
	shared, err := printed.Shares(c.Setting)
	for _, series := range shared {
		p.design.Printed.Setups = append(p.design.Printed.Setups, c.Runs[series].Setup)
	}
	return err
}

// Manifest describes the experiment. The caller must not change its lists.
func (p *Plan) Manifest() results.Manifest { return p.manifest }

// Notes tell how the data's files were understood, where there was a choice.
func (p *Plan) Notes() []string { return slices.Clone(p.notes) }
