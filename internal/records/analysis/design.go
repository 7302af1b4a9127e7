package analysis

import (
	"cmp"
	"errors"
	"slices"

	"github.com/lacuna-tc/lacuna/results"
)

// ReadingKey is the swept key whose values are a config's readings.
const ReadingKey = "reading"

// Design is what a report must know of an experiment's plan, beyond its sweep and its solvers.
type Design struct {
	// HasReadings is true if the values of ReadingKey are ways to fill a gap in a paper.
	HasReadings bool         `json:"has_readings,omitempty"`
	FewerTrials []TrialLimit `json:"fewer_trials,omitempty"`
	// Printed is set if the claims are about the settings of one scale.
	Printed *PrintedPlan `json:"printed,omitempty"`
}

// PrintedPlan is the experiment at the scale that has the paper's own settings.
type PrintedPlan struct {
	Scale       string           `json:"scale"`
	Sweep       []results.Axis   `json:"sweep,omitempty"`
	Solvers     []results.Series `json:"solvers"`
	Trials      int              `json:"trials"`
	FewerTrials []TrialLimit     `json:"fewer_trials,omitempty"`
	// Setups are the identities of the runs that the present plan shares with it.
	Setups []string `json:"setups,omitempty"`
}

// TrialLimit gives costly runs fewer trials than the experiment has.
type TrialLimit struct {
	Solvers []string      `yaml:"solvers" json:"solvers,omitempty" doc:"labels (default all)"`
	Where   results.Point `yaml:"where" json:"where,omitempty" doc:"for any swept key, a value or a list of values (default all)"`
	Trials  *int          `yaml:"trials" json:"trials" doc:"the most trials of these runs; 0 leaves them out"`
}

// Validate reports a limit without a number.
func (l TrialLimit) Validate() error {
	if l.Trials == nil || *l.Trials < 0 {
		return errors.New("trials must be the most trials of these runs, or 0 to leave them out")
	}
	return nil
}

// Check reports a swept key, a value or a solver's label that the experiment does not have.
func (l TrialLimit) Check(sweep []results.Axis, solvers []results.Series) error {
	return cmp.Or(checkNames(sweep, solvers, l.Solvers, l.Where), CheckWhere(sweep, l.Where))
}

// covers reports whether the limit is about this solver at this point. The sweep tells a list that is one value,
// such as a shape, from a choice of values.
func (l TrialLimit) covers(sweep []results.Axis, point results.Point, label string) bool {
	for key, wanted := range l.Where {
		at := axisOf(sweep, key)
		if at < 0 {
			return false
		}
		if found, _ := match(sweep[at], wanted); !slices.Contains(found, point[key]) {
			return false
		}
	}
	return len(l.Solvers) == 0 || slices.Contains(l.Solvers, label)
}

// TrialsAt returns the number of trials that a solver gets at a point: the least that the manifest and the limits allow.
func (d Design) TrialsAt(m results.Manifest, point results.Point, label string) int {
	trials := m.Trials
	for _, limit := range d.FewerTrials {
		if limit.Trials != nil && limit.covers(m.Sweep, point, label) {
			trials = min(trials, *limit.Trials)
		}
	}
	return trials
}

// plannedTrials returns how many runs the plan has in the selection, and the fewest trials that any of its solvers
// gets at a point where it is run at all.
func (s Selection) plannedTrials() (runs, fewest int) {
	e := s.experiment
	if len(e.FewerTrials) == 0 {
		runs = e.Trials * len(s.Solvers)
		for _, axis := range s.Sweep {
			runs *= len(axis.Values)
		}
		return runs, e.Trials
	}
	fewest, point := e.Trials, results.Point{}
	var visit func(axes []results.Axis)
	visit = func(axes []results.Axis) {
		if len(axes) > 0 {
			for _, value := range axes[0].Values {
				point[axes[0].Key] = value
				visit(axes[1:])
			}
			return
		}
		for _, series := range s.Solvers {
			if trials := e.TrialsAt(e.Manifest, point, series.Label); trials > 0 {
				runs, fewest = runs+trials, min(fewest, trials)
			}
		}
	}
	visit(s.Sweep)
	return runs, fewest
}

// LeftOut reports whether the limits on trials leave out every run of the selection.
func (s Selection) LeftOut() bool {
	runs, _ := s.plannedTrials()
	return runs == 0 && len(s.experiment.FewerTrials) > 0
}

// asPrinted returns the experiment with the sweep and solvers of its printed scale, and only the runs that belong to
// that scale. A claim's cases, and their printed values, then come in the same order at every scale.
func (e *Experiment) asPrinted() *Experiment {
	if e.Printed == nil {
		return e
	}
	printed := *e
	printed.Sweep, printed.Solvers, printed.Trials = e.Printed.Sweep, e.Printed.Solvers, e.Printed.Trials
	printed.FewerTrials, printed.Runs = e.Printed.FewerTrials, nil
	shared := map[string]bool{}
	for _, setup := range e.Printed.Setups {
		shared[setup] = true
	}
	for _, r := range e.Runs {
		if shared[r.Setup] {
			printed.Runs = append(printed.Runs, r)
		}
	}
	return &printed
}
