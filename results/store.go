package results

import (
	"encoding/json"
	"fmt"
	"iter"

	"github.com/lacuna-tc/lacuna/internal/records/store"
	"github.com/lacuna-tc/lacuna/internal/text/label"
)

// Store reads an experiment's folder as it was when opened. Runs may be added meanwhile.
type Store struct {
	Folder   string
	Manifest Manifest

	plan  *store.Plan
	index *store.Index
}

// Open reads which runs an experiment's folder has, without decoding their records.
func Open(folder string) (*Store, error) {
	plan, err := store.ReadPlan(folder)
	if err != nil {
		return nil, err
	}
	s := &Store{Folder: folder, plan: plan, index: store.NewIndex(folder)}
	if err := json.Unmarshal(plan.Manifest, &s.Manifest); err != nil {
		return nil, fmt.Errorf("the plan in %s: %w", folder, err)
	}
	for _, point := range plan.Points {
		for _, cell := range point.Cells {
			if cell.Series < 0 || cell.Series >= len(s.Manifest.Solvers) {
				return nil, fmt.Errorf("the plan in %s is damaged: run the experiment again", folder)
			}
		}
	}
	return s, s.index.Scan("")
}

// Records yields the finished runs of the present plan, by point, trial and solver. It stops after an error.
func (s *Store) Records() iter.Seq2[Record, error] {
	return func(yield func(Record, error) bool) {
		defer s.index.Close()
		for _, planned := range s.plan.Points {
			var point Point
			if err := json.Unmarshal(planned.Values, &point); err != nil {
				yield(Record{}, fmt.Errorf("the plan in %s: %w", s.Folder, err))
				return
			}
			for trial := range planned.Trials() {
				for _, cell := range planned.Cells {
					r, found, err := s.record(cell, trial)
					r.Point = point
					if found && (!yield(r, err) || err != nil) {
						return
					}
				}
			}
		}
	}
}

// record gives a run the names that it has now, which need not be those that it was made under.
func (s *Store) record(cell store.Cell, trial int) (r Record, found bool, err error) {
	if trial >= cell.Trials {
		return r, false, nil
	}
	text := []byte(cell.Skipped)
	if text == nil {
		entry, ok := s.index.Find(store.ID{Setup: cell.Setup, Trial: trial})
		if !ok {
			return r, false, nil
		}
		if text, err = s.index.Read(entry); err != nil {
			return r, true, err
		}
	}
	if err := decodeRecord(text, &r); err != nil {
		return r, true, fmt.Errorf("a record in %s: %w", s.Folder, err)
	}
	series := s.Manifest.Solvers[cell.Series]
	r.Experiment, r.Trial, r.Solver, r.Label = s.Manifest.Name, trial, series.Solver, series.Label
	return r, true, nil
}

// warnings tell of damage, and of records from other versions.
func (s *Store) warnings(outdated int) []string {
	warnings := s.index.Warnings(s.plan.Mended)
	if outdated > 0 {
		warnings = append(warnings, fmt.Sprintf("Another version of Lacuna made %s, whose times may not compare; --rerun-outdated runs them again.",
			label.Count(outdated, "record")))
	}
	return warnings
}
