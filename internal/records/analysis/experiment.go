// Package analysis derives from stored runs what a config asks to be shown: summaries over trials, boundaries,
// tables, and verdicts on claims. It never runs a solver.
package analysis

import (
	"encoding/json"
	"fmt"

	"github.com/lacuna-tc/lacuna/results"
)

// Experiment is all that a report needs of one experiment. It comes from the store alone.
type Experiment struct {
	results.Manifest
	Presentation
	Design
	// Runs are the finished ones of the present plan, by point, trial and solver.
	Runs []Run
	// Planned is the number of runs that the plan has, finished or not.
	Planned int
	// Warnings tell of damaged records and the like.
	Warnings []string
}

// Report is what a manifest keeps under that name.
type Report struct {
	Presentation
	Design
}

// Run is a record, as metrics read it.
type Run struct {
	results.Record
	// digest, if set, stands in for the trace.
	digest *digest
}

// New returns an experiment that has no runs yet.
func New(m results.Manifest) (*Experiment, error) {
	var report Report
	err := json.Unmarshal(m.Report, &report)
	return &Experiment{Manifest: m, Presentation: report.Presentation, Design: report.Design}, err
}

// Load reads every record. So that a large experiment fits in memory, its later trials are then Digested.
func Load(s *results.Store) (*Experiment, error) {
	e, err := New(s.Manifest)
	if err != nil {
		return nil, fmt.Errorf("the plan in %s is damaged (%w): run the experiment again", s.Folder, err)
	}
	progress := s.Progress()
	e.Planned, e.Warnings = progress.Planned, progress.Warnings
	e.Runs = make([]Run, 0, progress.Planned-progress.Pending)
	configs := map[string]json.RawMessage{}
	traced, rules := e.tracedTrials(cap(e.Runs)), e.successRules()
	for record, err := range s.Records() {
		if err != nil {
			return nil, err
		}
		r := Run{Record: record}
		if shared, ok := configs[r.Setup]; ok {
			r.Config = shared
		} else if e.Trials > 1 {
			configs[r.Setup] = r.Config
		}
		if r.Trial >= traced {
			r.condense(rules)
		}
		e.Runs = append(e.Runs, r)
	}
	return e, nil
}
