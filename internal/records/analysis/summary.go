package analysis

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat"

	"github.com/lacuna-tc/lacuna/internal/text/label"
	"github.com/lacuna-tc/lacuna/results"
	"github.com/lacuna-tc/lacuna/solvers"
)

// Summary is a metric over the runs of a selection.
type Summary struct {
	// Value is the median, or the mean for the success rate; Low and High are the least and the greatest.
	// They are NaN if no run has the metric, and +Inf as Metric.Of says.
	Value, Low, High float64
	// Runs counts those that were not skipped, and Missing those that have yet to finish.
	Runs, Successes, Broken, Skipped, Missing int
	// SharedCores and OtherVersion are set for a time, if any run shared the cores or came from another version.
	SharedCores, OtherVersion bool
	// StartUp is set for a time, if that of any run includes the start of another program.
	StartUp bool
	// finiteHigh is the greatest value short of +Inf, or NaN if there is none.
	finiteHigh float64
}

// Summarize returns the summary of a metric.
func (s Selection) Summarize(m Metric) Summary {
	sum := Summary{Value: math.NaN(), Low: math.NaN(), High: math.NaN(), Missing: s.missing(), finiteHigh: math.NaN()}
	timed := m.definition().nature == ofTime
	var values []float64
	for _, r := range s.Runs {
		if r.Status == solvers.Skipped {
			sum.Skipped++
			continue
		}
		sum.Runs++
		if r.Broken() {
			sum.Broken++
		} else if s.Success.Met(r) {
			sum.Successes++
		}
		sum.SharedCores = sum.SharedCores || timed && r.SharedCores
		sum.OtherVersion = sum.OtherVersion || timed && s.experiment.isOther(r)
		sum.StartUp = sum.StartUp || timed && r.timedWithStartUp()
		if x := m.Of(r, s.Success); !math.IsNaN(x) {
			values = append(values, x)
		}
	}
	if n := len(values); n > 0 {
		slices.Sort(values)
		sum.Value, sum.Low, sum.High = values[(n-1)/2]/2+values[n/2]/2, values[0], values[n-1]
	}
	if finite, _ := slices.BinarySearch(values, math.Inf(1)); finite > 0 {
		sum.finiteHigh = values[finite-1]
	}
	if m == SuccessRate && sum.Runs > 0 {
		sum.Value = float64(sum.Successes) / float64(sum.Runs)
		sum.Low, sum.High = sum.Value, sum.Value
	}
	return sum
}

func (e *Experiment) isOther(r *Run) bool { return e.Version != "" && r.Version != e.Version }

// Boundary returns the value of a swept key at which half of the selection's runs succeed.
func (s Selection) Boundary(key string) Boundary {
	var tallies []Tally
	for _, part := range s.Split(key) {
		if at, ok := part.Value(key).Float(); ok {
			sum := part.Summarize(SuccessRate)
			tallies = append(tallies, Tally{at, sum.Successes, sum.Runs})
		}
	}
	return FindBoundary(tallies)
}

// Slope returns the exponent of the power law that fits the points best on logarithmic axes, and its factor.
// It leaves out points that such axes cannot show, and gives NaN unless two places remain.
func Slope(xs, ys []float64) (exponent, factor float64) {
	var logX, logY []float64
	for i := range xs {
		if x, y := math.Log(xs[i]), math.Log(ys[i]); results.Number(x + y).Exists() {
			logX, logY = append(logX, x), append(logY, y)
		}
	}
	if len(logX) < 2 || slices.Min(logX) == slices.Max(logX) {
		return math.NaN(), math.NaN()
	}
	intercept, slope := stat.LinearRegression(logX, logY, nil, false)
	return slope, math.Exp(intercept)
}

// Caveats returns what a reader must know beside these metrics of the selection, in short sentences: stand-in or
// simulated data, runs that are missing, and times that are not comparable.
func (s Selection) Caveats(metrics ...Metric) []string {
	var notes []string
	for _, source := range s.experiment.Data {
		switch {
		case source.StandInFor != "":
			notes = append(notes, fmt.Sprintf("Stand-in data: %s, in place of %s.", source.Name, source.StandInFor))
		case source.Simulated:
			notes = append(notes, fmt.Sprintf("Not real data: %s.", source.Name))
		}
	}
	switch missing := s.missing(); {
	case missing > 0 && s.experiment.Search != "":
		notes = append(notes, "Incomplete: the search has not finished.")
	case missing > 0:
		notes = append(notes, fmt.Sprintf("Incomplete: %d of %d runs have finished.", len(s.Runs), len(s.Runs)+missing))
	}
	if _, fewest := s.plannedTrials(); fewest < s.experiment.Trials {
		notes = append(notes, fmt.Sprintf("Some cases have only %d of the %d trials.", fewest, s.experiment.Trials))
	}
	if at := slices.IndexFunc(metrics, func(m Metric) bool { return m.definition().nature == ofTime }); at >= 0 {
		sum := s.Summarize(metrics[at])
		if sum.SharedCores {
			notes = append(notes, "Timed while runs shared the cores.")
		}
		if sum.OtherVersion {
			notes = append(notes, "Some times come from another version of Lacuna.")
		}
		if sum.StartUp {
			notes = append(notes, "Some times include the start of another program.")
		}
	}
	return notes
}

// Mishaps returns a sentence for each solver and status of runs that broke down, timed out or were skipped.
func (s Selection) Mishaps() []string {
	var notes []string
	for _, part := range s.BySolver() {
		counts, reasons := map[solvers.Status]int{}, map[solvers.Status]string{}
		for _, r := range part.Runs {
			if r.Broken() || r.Status == solvers.Skipped || r.Status == solvers.Timeout {
				counts[r.Status]++
				reasons[r.Status] = cmp.Or(reasons[r.Status], r.Reason)
			}
		}
		for _, status := range slices.Sorted(maps.Keys(counts)) {
			note := fmt.Sprintf("%s: %d of %s %s", part.Solvers[0].Label, counts[status], label.Count(len(part.Runs), "run"),
				strings.Replace(string(status), "timeout", "timed out", 1))
			if reason, _, _ := strings.Cut(reasons[status], "\n"); reason != "" {
				note += fmt.Sprintf(" (%.200s)", reason)
			}
			notes = append(notes, note+".")
		}
	}
	return notes
}

// timedWithStartUp reports whether Seconds includes starting another program and passing it files, as it does for an
// external solver that does not report its own time.
func (r *Run) timedWithStartUp() bool {
	return r.Solver == "external" && r.Details.OwnSeconds == nil && !r.Broken()
}
