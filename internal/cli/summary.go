package cli

import (
	"fmt"
	"io"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/lacuna-tc/lacuna/internal/records/analysis"
	"github.com/lacuna-tc/lacuna/internal/text/escape"
	"github.com/lacuna-tc/lacuna/internal/text/tabular"
	"github.com/lacuna-tc/lacuna/results"
	"github.com/lacuna-tc/lacuna/solvers"
)

// The summary and the line after it fit a screen of 24 lines by 80 columns.
const (
	mostSummaryRows  = 10
	mostSummaryWidth = 79
)

// summary gathers what several experiments gave, for the end of the command's output.
type summary []summed

type summed struct {
	name     string
	verdicts []results.Verdict
	progress results.Progress
}

func (s *summary) add(stored *results.Store, verdicts []results.Verdict) {
	*s = append(*s, summed{stored.Manifest.Name, verdicts, stored.Progress()})
}

// print writes a row for each paper or group, and then names the experiments that need a look. One experiment is
// its own summary.
func (s summary) print(w io.Writer) error {
	if len(s) < 2 {
		return nil
	}
	slices.SortStableFunc(s, func(a, b summed) int { return analysis.CompareNames(a.name, b.name) })
	fmt.Fprintf(w, "\nSummary of %d experiments\n", len(s))
	t := s.table()
	for _, note := range s.notes() {
		t.Notes = append(t.Notes, shorten(note, mostSummaryWidth))
	}
	return t.WriteText(w)
}

func (s summary) table() tabular.Table {
	t := tabular.Table{Columns: []tabular.Column{{Name: "experiments"}}}
	outcomes := []results.Outcome{results.Holds, results.Differs, results.NotTested}
	for _, name := range []string{"runs", "claims hold", "differ", "not tested"} {
		t.Columns = append(t.Columns, tabular.Column{Name: name, Fields: []string{name}})
	}
	var names []string
	runs, claims := map[string]int{}, map[string]map[results.Outcome]int{}
	for _, e := range s {
		name := e.name
		if group := analysis.GroupOf(name); group != "" && len(s) > mostSummaryRows {
			name = group
		}
		if claims[name] == nil && len(names) >= mostSummaryRows-1 && len(s) > mostSummaryRows {
			name = "(the others)"
		}
		if claims[name] == nil {
			names, claims[name] = append(names, name), map[results.Outcome]int{}
		}
		runs[name] += e.progress.Planned - e.progress.Pending
		for _, v := range e.verdicts {
			claims[name][v.Outcome]++
		}
	}
	for _, name := range names {
		const nameWidth = 28
		row := []tabular.Cell{{Text: shorten(name, nameWidth)}, {Text: strconv.Itoa(runs[name])}}
		for _, outcome := range outcomes {
			row = append(row, tabular.Cell{Text: strconv.Itoa(claims[name][outcome])})
		}
		t.Rows = append(t.Rows, row)
	}
	return t
}

// notes has at most six lines.
func (s summary) notes() []string {
	const mostReasons = 3
	var differing, failed, unfinished, notes []string
	reasons := map[string]int{}
	for _, e := range s {
		if anyDiffers(e.verdicts) {
			differing = append(differing, e.name)
		}
		if e.progress.Ended[solvers.Failed] > 0 {
			failed = append(failed, e.name)
		}
		if e.progress.Pending > 0 {
			unfinished = append(unfinished, e.name)
		}
		for _, v := range e.verdicts {
			if v.Outcome == results.NotTested {
				reasons[v.Note]++
			}
		}
	}
	list := func(heading string, names []string) {
		if len(names) > 0 {
			notes = append(notes, heading+": "+joinNames(names))
		}
	}
	list("Runs failed in", failed)
	list("Unfinished", unfinished)
	list("Claims differ in", differing)
	commonest := slices.Sorted(maps.Keys(reasons))
	slices.SortStableFunc(commonest, func(a, b string) int { return reasons[b] - reasons[a] })
	for _, reason := range commonest[:min(len(commonest), mostReasons)] {
		notes = append(notes, fmt.Sprintf("%d not tested: %s", reasons[reason], reason))
	}
	return notes
}

// joinNames writes each group once, as in "kasai/s2, s3; gandy/table1".
func joinNames(names []string) string {
	text := names[0]
	for i, name := range names[1:] {
		if group := analysis.GroupOf(name); group == analysis.GroupOf(names[i]) {
			text += ", " + strings.TrimPrefix(name, group+"/")
		} else {
			text += "; " + name
		}
	}
	return text
}

func shorten(text string, width int) string {
	if runes := []rune(escape.Line(text)); len(runes) > width {
		return string(runes[:width-1]) + "…"
	}
	return text
}

func anyDiffers(verdicts []results.Verdict) bool {
	return slices.ContainsFunc(verdicts, func(v results.Verdict) bool { return v.Outcome == results.Differs })
}
