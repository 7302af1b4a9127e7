package analysis

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/lacuna-tc/lacuna/internal/text/label"
	"github.com/lacuna-tc/lacuna/internal/text/tabular"
	"github.com/lacuna-tc/lacuna/results"
)

// Verdict is a results.Verdict with all that a report shows beside it.
type Verdict struct {
	results.Verdict
	// Origin is "printed" for a figure from a paper, and "expected" for one that the config's author set or derived.
	Origin string `json:",omitempty"`
	// Cause says why the claim differs, or that no cause is known.
	Cause string `json:",omitempty"`
	// Cases has a row for each case that ran. It is nil if Printed and Ours say it all.
	Cases *tabular.Table `json:",omitempty"`
}

// Judgement has the verdicts on an experiment's claims.
type Judgement struct {
	Verdicts []Verdict
	// Choice tells under which reading they were reached. It is nil unless there are readings and claims.
	Choice *Choice `json:",omitempty"`
}

// Judge judges the experiment's claims.
func (e *Experiment) Judge() Judgement {
	hearings := e.hear()
	var j Judgement
	chosen := hearings[0]
	if e.HasReadings && len(e.Claims) > 0 {
		chosen, j.Choice = choose(hearings)
	}
	for i, c := range e.Claims {
		j.Verdicts = append(j.Verdicts, c.verdict(i, chosen, hearings))
	}
	return j
}

// hearing has the evidence on each claim under one reading.
type hearing struct {
	reading string
	claims  []evidence
}

type evidence struct {
	findings []finding
	// obstacle says why the claim as a whole cannot be tested, and caveats what weakens its times.
	obstacle string
	caveats  []string
	// inPart is true if cases that did not run may be left out of the verdict.
	inPart bool
}

// hear returns a hearing for each reading, or a single one if there are no readings.
func (e *Experiment) hear() []hearing {
	printed, readings := e.asPrinted(), []results.Value{""}
	if at := axisOf(e.Sweep, ReadingKey); e.HasReadings && at >= 0 {
		readings = e.Sweep[at].Values
	}
	hearings := make([]hearing, len(readings))
	for i, reading := range readings {
		hearings[i].reading = label.Value(ReadingKey, reading)
		for _, c := range e.Claims {
			hearings[i].claims = append(hearings[i].claims, e.examine(c, printed, reading))
		}
	}
	return hearings
}

func (e *Experiment) examine(c Claim, printed *Experiment, reading results.Value) evidence {
	if err := c.Validate(); err != nil {
		return evidence{obstacle: err.Error()}
	}
	where := results.Point{}
	maps.Copy(where, c.Where)
	if reading != "" {
		where[ReadingKey] = reading
	}
	all := printed.Select(c.Solvers, where, c.Accuracy)
	ev := evidence{findings: c.findings(all), inPart: e.Printed != nil || len(e.FewerTrials) > 0 || c.OneInstance}
	ev.obstacle = e.obstacle(c, all, ev)
	if ev.obstacle != "" {
		for i := range ev.findings {
			ev.findings[i].outcome = results.NotTested
		}
	}
	sum := all.Summarize(c.Metric)
	if sum.SharedCores {
		ev.caveats = append(ev.caveats, "timed on shared cores")
	}
	if sum.OtherVersion {
		ev.caveats = append(ev.caveats, "timed with another version")
	}
	if sum.StartUp {
		ev.caveats = append(ev.caveats, "timed with a program's start")
	}
	return ev
}

// obstacle says why the claim cannot be tested, if it cannot. all has its runs under one reading.
func (e *Experiment) obstacle(c Claim, all Selection, ev evidence) string {
	if slices.ContainsFunc(e.Data, func(s results.Source) bool { return s.StandInFor != "" }) {
		return "stand-in data"
	}
	if c.Scale != "" && c.Scale != e.Scale {
		return "needs --scale " + c.Scale
	}
	if err := c.Check(all.experiment.Sweep, all.experiment.Solvers); err != nil {
		return "its solver or swept key was not run"
	}
	for _, axis := range all.experiment.Sweep {
		if wanted, ok := c.Where[axis.Key]; ok {
			if _, lacking := match(axis, wanted); len(lacking) > 0 {
				return "no runs at " + label.Setting(axis.Key, lacking[0])
			}
		}
	}
	// A run that is missing under any reading could still change the choice among them.
	planned := e.Select(c.Solvers, c.Where, c.Accuracy).Summarize(c.Metric)
	lacks := func(obstacle string) bool {
		return slices.ContainsFunc(ev.findings, func(f finding) bool { return f.obstacle == obstacle })
	}
	switch {
	case planned.Missing > 0 || len(ev.findings) == 0:
		return "runs are missing"
	case planned.Skipped > 0:
		return "runs were skipped"
	case all.Summarize(c.Metric).OtherVersion && slices.ContainsFunc(all.Runs, func(r *Run) bool { return r.Version != all.Runs[0].Version }):
		return "times come from several versions"
	case len(c.values()) > 1 && len(c.values()) != len(ev.findings):
		return fmt.Sprintf("%d values are %s, but %d were measured", len(c.values()), c.origin(), len(ev.findings))
	case lacks(noFigure) || lacks(notRun) && !ev.inPart:
		return noFigure
	case slices.ContainsFunc(ev.findings, finding.judged):
		return ""
	case e.Printed != nil && e.Scale != e.Printed.Scale:
		return "needs --scale " + e.Printed.Scale
	case lacks(tooFewTrials):
		return fmt.Sprintf("needs %d trials", leastTrials)
	}
	return "none of its cases ran with the settings that it is about"
}

// verdict words the evidence on the claim with this number, under the chosen reading.
func (c Claim) verdict(number int, chosen hearing, hearings []hearing) Verdict {
	ev := chosen.claims[number]
	v := Verdict{Verdict: results.Verdict{Says: c.Says, Source: c.Source, Outcome: results.NotTested, Note: ev.obstacle}, Origin: c.origin()}
	if c.Validate() != nil {
		return v
	}
	v.Printed, v.Rule, v.Cases = c.claimedText(), c.rule(), c.caseTable(number, chosen, hearings)
	var ours, differing []string
	judged := 0
	for _, f := range ev.findings {
		if f.obstacle != notRun {
			ours = append(ours, c.oursText(f))
		}
		if f.judged() {
			judged++
		}
		if f.outcome == results.Differs {
			differing = append(differing, f.place)
		}
	}
	v.Ours = abridge(ours, mostListedValues)
	if ev.obstacle != "" {
		return v
	}

	v.Outcome = outcomeOf(len(differing) == 0)
	var notes []string
	switch {
	case len(differing) > 0 && judged > 1:
		notes = append(notes, fmt.Sprintf("in %d of %s", len(differing), label.Count(judged, "case")))
	case len(differing) > 0 && len(ev.findings) == 1 && (c.Kind == NumberClaim || c.Kind == MagnitudeClaim):
		notes = append(notes, describeGap(ev.findings[0].ours[0], ev.findings[0].claimed))
	}
	if ev.inPart && len(ev.findings) > 1 {
		notes = append(notes, fmt.Sprintf("judged on %d of its %d cases", judged, len(ev.findings)))
	}
	v.Note = strings.Join(append(notes, ev.caveats...), "; ")
	if v.Outcome == results.Differs {
		v.Cause = c.cause()
	}
	return v
}

// cause is empty for an unexplained claim without a source, since a missed target of one's own need not have one.
func (c Claim) cause() string {
	if c.Source == "" {
		return strings.TrimSpace(c.Cause)
	}
	return cmp.Or(strings.TrimSpace(c.Cause), "None was found.")
}

// describeGap tells a reader which way a number differs, since ours may be the better one.
func describeGap(ours, claimed float64) string {
	switch {
	case math.IsInf(ours, 1):
		return "never reached"
	case ours <= 0:
		return "ours is lower"
	case ours > claimed:
		return fmt.Sprintf("ours is %s times as high", label.Number(ours/claimed))
	}
	return fmt.Sprintf("ours is %s times lower", label.Number(claimed/ours))
}

// Count returns how many of the verdicts have this outcome.
func Count(verdicts []Verdict, outcome results.Outcome) int {
	n := 0
	for _, v := range verdicts {
		if v.Outcome == outcome {
			n++
		}
	}
	return n
}
