package experiments

import (
	"encoding/json"
	"slices"

	"github.com/lacuna-tc/lacuna/experiments/internal/pool"
	"github.com/lacuna-tc/lacuna/experiments/internal/solve"
	"github.com/lacuna-tc/lacuna/internal/records/store"
	"github.com/lacuna-tc/lacuna/results"
	"github.com/lacuna-tc/lacuna/solvers"
)

// agenda compares a plan with its store, to tell which runs are missing.
type agenda struct {
	*Plan
	index *store.Index
	// redos has the attempt that is wanted, of each stored run that is to be done again.
	redos map[store.ID]int
	// asked has the attempt that this command has asked for, of each run that it has handed out.
	asked map[store.ID]int
	// firstExtras are what the outputs need of trial 0.
	firstExtras []string
	// trials has the number that each point and solver gets. Searches raise them as they go.
	trials   [][]int
	searches []*search
}

func newAgenda(p *Plan, index *store.Index) *agenda {
	c := p.planner.Config
	a := &agenda{Plan: p, index: index, redos: map[store.ID]int{}, asked: map[store.ID]int{}, firstExtras: solve.Extras(c.Presentation, 0)}
	for _, at := range p.points {
		counts := make([]int, len(at.cells))
		if c.Search == nil {
			for series, cell := range at.cells {
				counts[series] = cell.trials
			}
		}
		a.trials = append(a.trials, counts)
	}
	if c.Search != nil {
		a.searches = newSearches(a)
	}
	return a
}

// redo asks for another attempt at the plan's stored runs that are chosen, also at those that a search has yet to
// come to.
func (a *agenda) redo(chosen func(store.Head) bool) {
	trials := map[string]int{}
	for _, p := range a.points {
		for _, c := range p.cells {
			trials[c.setup] = max(trials[c.setup], c.trials)
		}
	}
	for entry := range a.index.All() {
		count, planned := trials[entry.Setup]
		if planned && (entry.Trial < count || a.searches != nil) && chosen(entry.Head) {
			a.redos[entry.ID] = entry.Attempt + 1
		}
	}
}

// openRedos returns the attempts that are still wanted.
func (a *agenda) openRedos() []store.Redo {
	var open []store.Redo
	for id, attempt := range a.redos {
		if entry, stored := a.index.Find(id); stored && entry.Attempt < attempt {
			open = append(open, store.Redo{ID: id, Attempt: attempt})
		}
	}
	return open
}

// done returns a run's entry, and reports whether it is good enough.
func (a *agenda) done(id store.ID) (store.Entry, bool) {
	entry, stored := a.index.Find(id)
	if attempt, asked := a.asked[id]; asked || !stored {
		return entry, stored && entry.Attempt >= attempt
	}
	lacks := func(extra string) bool { return !slices.Contains(entry.Extras, extra) }
	return entry, entry.Attempt >= a.redos[id] && (id.Trial > 0 || !slices.ContainsFunc(a.firstExtras, lacks))
}

// missing moves the searches on as far as the store allows, and returns the runs to do next. They come trial by
// trial, so that an unfinished sweep already covers every point.
func (a *agenda) missing() ([]pool.Task, error) {
	for _, s := range a.searches {
		if err := s.advance(); err != nil {
			return nil, err
		}
	}
	most := 0
	for _, counts := range a.trials {
		most = max(most, slices.Max(counts))
	}
	var tasks []pool.Task
	// Two labels, or two points, may stand for the same run.
	listed := map[store.ID]bool{}
	for trial := range most {
		for i, p := range a.points {
			for series, c := range p.cells {
				id := store.ID{Setup: c.setup, Trial: trial}
				if trial >= a.trials[i][series] || c.skipped != nil || listed[id] {
					continue
				}
				if entry, done := a.done(id); !done {
					if entry.Status != "" {
						entry.Attempt++
					}
					listed[id], a.asked[id] = true, entry.Attempt
					job := solve.Job{Place: p.place, Series: series, Trial: trial, Setup: c.setup}
					tasks = append(tasks, pool.Task{Job: job, Attempt: entry.Attempt, Bytes: c.bytes})
				}
			}
		}
	}
	return tasks, nil
}

// ahead is about how many runs the searches have yet to ask for.
func (a *agenda) ahead() int {
	runs := 0
	for _, s := range a.searches {
		runs += s.ahead()
	}
	return runs
}

// stored returns the plan as the store keeps it.
func (a *agenda) stored(jobs int) (*store.Plan, error) {
	manifest, err := json.Marshal(a.manifest)
	plan := &store.Plan{Manifest: manifest, Jobs: jobs, Ahead: a.ahead(), Mended: a.index.Damage()}
	for i, p := range a.points {
		point := store.Point{Values: p.values}
		for series, c := range p.cells {
			if trials := a.trials[i][series]; trials > 0 {
				point.Cells = append(point.Cells, store.Cell{Series: series, Setup: c.setup, Trials: trials, Skipped: c.skipped})
			}
		}
		if point.Cells != nil {
			plan.Points = append(plan.Points, point)
		}
	}
	return plan, err
}

// Estimate is what a Runner would have to do for a plan.
type Estimate struct {
	// Runs counts all, and Missing those that would be done now. For a search both are estimates.
	Runs, Missing int
	// Others counts the stored runs that the plan leaves out.
	Others int
	// Skipped counts the runs that cannot be done, by solver and reason.
	Skipped map[string]int
	// Bytes is about how much memory the largest run takes.
	Bytes float64
}

func (a *agenda) estimate() (Estimate, error) {
	tasks, err := a.missing()
	if err != nil {
		return Estimate{}, err
	}
	plan, err := a.stored(1)
	if err != nil {
		return Estimate{}, err
	}
	e := Estimate{Runs: a.ahead(), Missing: len(tasks) + a.ahead(), Others: a.index.CountOthers(plan), Skipped: map[string]int{}}
	for i, p := range a.points {
		for series, c := range p.cells {
			e.Runs += a.trials[i][series]
			var record results.Record
			if c.skipped == nil {
				e.Bytes = max(e.Bytes, c.bytes)
			} else if a.trials[i][series] > 0 && json.Unmarshal(c.skipped, &record) == nil {
				e.Skipped[record.Label+": "+record.Reason] += a.trials[i][series]
			}
		}
	}
	return e, nil
}

// isFailure is true of the ends that another try, or another machine, might avoid.
func isFailure(status solvers.Status) bool {
	return status == solvers.Failed || status == solvers.Timeout || status == solvers.Skipped
}
