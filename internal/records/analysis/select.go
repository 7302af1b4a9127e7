package analysis

import (
	"cmp"
	"encoding/json"
	"maps"
	"slices"
	"strings"

	"github.com/lacuna-tc/lacuna/internal/text/label"
	"github.com/lacuna-tc/lacuna/results"
)

// Selection is a part of an experiment: some of its solvers, at some of its points.
type Selection struct {
	// Sweep has the values that are selected of each swept key.
	Sweep   []results.Axis
	Solvers []results.Series
	// Runs are the finished ones.
	Runs []*Run
	// Success is the rule in force.
	Success Success

	experiment *Experiment
}

// Select returns the runs of the solvers with these labels, in this order, at the points that where allows.
// No labels means all. An accuracy other than 0 replaces the level of the rule for success.
func (e *Experiment) Select(labels []string, where results.Point, accuracy float64) Selection {
	s := Selection{Success: e.Success, experiment: e}
	s.Success.Below = cmp.Or(accuracy, s.Success.Below)
	if len(labels) == 0 {
		s.Solvers = e.Solvers
	}
	for _, name := range labels {
		if at := slices.IndexFunc(e.Solvers, func(s results.Series) bool { return s.Label == name }); at >= 0 {
			s.Solvers = append(s.Solvers, e.Solvers[at])
		}
	}
	allowed := map[string][]results.Value{}
	for _, axis := range e.Sweep {
		if wanted, ok := where[axis.Key]; ok {
			axis.Values, _ = match(axis, wanted)
			allowed[axis.Key] = axis.Values
		}
		s.Sweep = append(s.Sweep, axis)
	}
next:
	for i := range e.Runs {
		r := &e.Runs[i]
		for key, values := range allowed {
			if !slices.Contains(values, r.Point[key]) {
				continue next
			}
		}
		if slices.ContainsFunc(s.Solvers, func(s results.Series) bool { return s.Label == r.Label }) {
			s.Runs = append(s.Runs, r)
		}
	}
	return s
}

// match returns the axis's values that are wanted, and the wanted ones that it lacks. A list is one value if the
// axis has it, as a shape is, and otherwise a choice of values.
func match(a results.Axis, wanted results.Value) (found, lacking []results.Value) {
	has := func(w results.Value) bool { return slices.ContainsFunc(a.Values, sameAs(w)) }
	var choice []results.Value
	if has(wanted) || json.Unmarshal([]byte(wanted), &choice) != nil {
		choice = []results.Value{wanted}
	}
	for _, v := range a.Values {
		if slices.ContainsFunc(choice, sameAs(v)) {
			found = append(found, v)
		}
	}
	return found, slices.DeleteFunc(choice, has)
}

// sameAs lets 100 stand for [100, 100, 100].
func sameAs(v results.Value) func(results.Value) bool {
	x, vIsNumber := v.Float()
	return func(w results.Value) bool {
		y, wIsNumber := w.Float()
		bothLists := strings.HasPrefix(string(v), "[") && strings.HasPrefix(string(w), "[")
		return v == w || vIsNumber && wIsNumber && x == y && !bothLists
	}
}

// Values returns the selected values of a swept key. Those of a searched key are the ones tried, in rising order.
func (s Selection) Values(key string) []results.Value {
	if key != "" && key == s.experiment.Search {
		tried := map[results.Value]float64{}
		for _, r := range s.Runs {
			tried[r.Point[key]], _ = r.Point[key].Float()
		}
		return slices.SortedFunc(maps.Keys(tried), func(a, b results.Value) int { return cmp.Compare(tried[a], tried[b]) })
	}
	if at := axisOf(s.Sweep, key); at >= 0 {
		return s.Sweep[at].Values
	}
	return nil
}

func axisOf(sweep []results.Axis, key string) int {
	return slices.IndexFunc(sweep, func(a results.Axis) bool { return a.Key == key })
}

// Varying returns the swept keys that have several values here, apart from the given ones.
func (s Selection) Varying(except ...string) []string {
	var keys []string
	for _, axis := range s.Sweep {
		if len(axis.Values) > 1 && !slices.Contains(except, axis.Key) {
			keys = append(keys, axis.Key)
		}
	}
	return keys
}

// Split returns a part for each combination of the keys' values, in the sweep's order, finished or not.
func (s Selection) Split(keys ...string) []Selection {
	if len(keys) == 0 {
		return []Selection{s}
	}
	at := axisOf(s.Sweep, keys[0])
	if at < 0 {
		return s.Split(keys[1:]...)
	}
	runs := map[results.Value][]*Run{}
	for _, r := range s.Runs {
		runs[r.Point[keys[0]]] = append(runs[r.Point[keys[0]]], r)
	}
	var parts []Selection
	for _, value := range s.Values(keys[0]) {
		part := s
		part.Sweep, part.Runs = slices.Clone(s.Sweep), runs[value]
		part.Sweep[at].Values = []results.Value{value}
		parts = append(parts, part.Split(keys[1:]...)...)
	}
	return parts
}

// BySolver returns a part for each solver.
func (s Selection) BySolver() []Selection {
	runs := map[string][]*Run{}
	for _, r := range s.Runs {
		runs[r.Label] = append(runs[r.Label], r)
	}
	parts := make([]Selection, len(s.Solvers))
	for i, series := range s.Solvers {
		parts[i] = s
		parts[i].Solvers, parts[i].Runs = s.Solvers[i:i+1], runs[series.Label]
	}
	return parts
}

// Value returns the first selected value of a key: its only one, in a part that Split returned.
func (s Selection) Value(key string) results.Value {
	if at := axisOf(s.Sweep, key); at >= 0 && len(s.Sweep[at].Values) > 0 {
		return s.Sweep[at].Values[0]
	}
	return ""
}

// Describe words the values that the keys have in a part that Split returned, as in "rank 5, 10% observed".
func (s Selection) Describe(keys ...string) string {
	var settings []string
	for _, key := range keys {
		if value := s.Value(key); value != "" {
			settings = append(settings, label.Setting(key, value))
		}
	}
	return strings.Join(settings, ", ")
}

// missing counts the planned runs that have not finished. A search plans as it goes, so at least one is missing
// for as long as the experiment is unfinished.
func (s Selection) missing() int {
	if e := s.experiment; e.Search != "" {
		return min(max(e.Planned-len(e.Runs), 0), 1)
	}
	planned, _ := s.plannedTrials()
	return max(planned-len(s.Runs), 0)
}
