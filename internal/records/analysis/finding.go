package analysis

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/lacuna-tc/lacuna/internal/text/label"
	"github.com/lacuna-tc/lacuna/results"
)

// finding is what was measured in one case of a claim: at one point, and for one solver unless the claim compares them.
type finding struct {
	place   string
	claimed float64
	// parts are the solvers that the claim compares, or the values of the key that it goes along, or else the case alone.
	parts []part
	// ours is what the rule is applied to: a number, or one for each part. It is nil if something does not exist.
	ours    []float64
	outcome results.Outcome
	// obstacle says why the outcome is NotTested.
	obstacle string
}

type part struct {
	name string
	Summary
	// iterations is the median of those that a time was spent on, and NaN beside any other metric.
	iterations float64
}

// The reasons for which one case gets no verdict.
const (
	notRun       = "not run"
	noFigure     = "the records do not give this figure"
	tooFewTrials = "too few trials"
)

func (f finding) judged() bool { return f.outcome != results.NotTested }

// findings returns one for each case, in the order of the claimed values.
func (c Claim) findings(all Selection) []finding {
	keys := all.Varying(c.Along, c.Boundary)
	var findings []finding
	add := func(place string, parts []Selection) {
		f := c.measure(parts)
		f.place, f.claimed, f.outcome = place, math.NaN(), results.NotTested
		if values := c.values(); len(values) > 0 {
			f.claimed = values[min(len(findings), len(values)-1)]
		}
		if f.obstacle == "" {
			f.outcome = outcomeOf(c.agrees(f))
		}
		findings = append(findings, f)
	}
	for _, point := range all.Split(keys...) {
		if c.comparesSolvers() {
			add(point.Describe(keys...), point.BySolver())
			continue
		}
		for _, solver := range point.BySolver() {
			place := point.Describe(keys...)
			if len(all.Solvers) > 1 {
				place = strings.TrimSuffix(solver.Solvers[0].Label+", "+place, ", ")
			}
			add(place, solver.Split(c.Along))
		}
	}
	return findings
}

func outcomeOf(holds bool) results.Outcome {
	if holds {
		return results.Holds
	}
	return results.Differs
}

// measure summarises each part, and reduces the values to what the claim's kind is about.
func (c Claim) measure(parts []Selection) finding {
	empty := func(s Selection) bool { return len(s.Runs) == 0 }
	if c.Kind == SlopeClaim && len(parts) > 0 && !empty(parts[0]) && !empty(parts[len(parts)-1]) {
		// A slope needs the whole range, but not every value in it.
		parts = slices.DeleteFunc(parts, empty)
	}
	if len(parts) == 0 || len(parts) < len(c.Solvers) && c.comparesSolvers() || slices.ContainsFunc(parts, empty) {
		return finding{obstacle: notRun}
	}
	var f finding
	var places, values []float64
	for _, s := range parts {
		p := c.summarize(s)
		if p.Runs < c.trialsNeeded(s) {
			f.obstacle = tooFewTrials
		}
		at, _ := s.Value(c.Along).Float()
		f.parts, places, values = append(f.parts, p), append(places, at), append(values, p.Value)
	}
	switch {
	case slices.ContainsFunc(values, math.IsNaN) || c.Along != "" && len(values) < 2:
		f.obstacle = noFigure
	case c.Kind == RatioClaim:
		f.ours = []float64{values[0] / values[1]}
	case c.Kind == SlopeClaim && math.IsInf(slices.Max(values), 1):
		f.ours = []float64{math.Inf(1)}
	case c.Kind == SlopeClaim:
		slope, _ := Slope(places, values)
		f.ours = []float64{slope}
	default:
		f.ours = values
	}
	return f
}

// iterationsBehind has the work on which each time is spent. A time mixes the method with its implementation, and
// the iterations show the method alone.
var iterationsBehind = map[Metric]Metric{Seconds: Iterations, SecondsToAccuracy: "iterations_to_accuracy"}

func (c Claim) summarize(s Selection) part {
	p := part{name: s.Solvers[0].Label, Summary: s.Summarize(cmp.Or(c.Metric, SuccessRate)), iterations: math.NaN()}
	if c.Along != "" {
		p.name = label.Setting(c.Along, s.Value(c.Along))
	}
	if c.Boundary != "" {
		b := s.Boundary(c.Boundary)
		p.Value, p.Low, p.High = float64(b.At), b.Low, b.High
	}
	if work, ok := iterationsBehind[c.Metric]; ok {
		p.iterations = s.Summarize(work).Value
	}
	return p
}

// trialsNeeded is the fewest trials on which a part is judged. Times and counts of successes vary much from trial to
// trial, so a smaller scale must keep a few of those that the printed scale has.
func (c Claim) trialsNeeded(s Selection) int {
	varies := c.Kind == SuccessesClaim || c.Metric.definition().nature == ofTime
	switch {
	case c.OneInstance:
		return leastTrials
	case varies && s.experiment.Printed != nil:
		planned, _ := s.plannedTrials()
		return min(planned, leastTrials)
	}
	return 0
}
