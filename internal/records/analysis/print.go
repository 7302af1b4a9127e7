package analysis

import (
	"cmp"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/lacuna-tc/lacuna/internal/text/escape"
	"github.com/lacuna-tc/lacuna/internal/text/label"
	"github.com/lacuna-tc/lacuna/internal/text/tabular"
	"github.com/lacuna-tc/lacuna/results"
)

const mostPrintedRows = 60

// Print writes the experiment's tables and its Verdicts for a terminal.
func (e *Experiment) Print(w io.Writer, verdicts []results.Verdict) error {
	var text strings.Builder
	fmt.Fprintf(&text, "\n%s\n", escape.Line(strings.TrimSuffix(e.Name+": "+e.Title, ": ")))
	tables := slices.DeleteFunc(e.Shown(), func(o Output) bool { return o.Kind != TableOutput })
	for _, o := range tables {
		if len(tables) > 1 {
			fmt.Fprintln(&text, escape.Line(cmp.Or(o.Title, o.Name)))
		}
		if err := e.Table(o).Head(mostPrintedRows, o.Name+".csv").WriteText(&text); err != nil {
			return err
		}
	}
	if len(tables) == 0 {
		all := e.Select(nil, nil, 0)
		for _, note := range slices.Concat(all.Caveats(), all.Mishaps()) {
			fmt.Fprintln(&text, escape.Line(note))
		}
	}
	for _, source := range e.Data {
		if source.HowToGet != "" && source.StandInFor != "" {
			fmt.Fprintln(&text, escape.Line(source.HowToGet))
		}
	}
	if err := printVerdicts(&text, verdicts); err != nil {
		return err
	}
	_, err := io.WriteString(w, text.String())
	return err
}

// printVerdicts only counts the claims that were not tested; the report has them in full.
func printVerdicts(text *strings.Builder, verdicts []results.Verdict) error {
	var tested []results.Verdict
	untested := map[string]int{}
	for _, v := range verdicts {
		if v.Outcome == results.NotTested {
			untested[v.Note]++
		} else {
			tested = append(tested, v)
		}
	}
	if len(tested) > 0 {
		if err := VerdictTable(tested).WriteText(text); err != nil {
			return err
		}
	}
	for _, reason := range slices.Sorted(maps.Keys(untested)) {
		fmt.Fprintf(text, "%s not tested: %s.\n", label.Count(untested[reason], "claim"), escape.Line(reason))
	}
	return nil
}

// VerdictTable lays verdicts out as a table.
func VerdictTable(verdicts []results.Verdict) tabular.Table {
	t := tabular.Table{Columns: []tabular.Column{{Name: "claim"}, {Name: "printed"}, {Name: "ours"}, {Name: "verdict"}}}
	aside := func(text, remark string) tabular.Cell {
		return tabular.Cell{Text: strings.TrimSuffix(text+" ("+remark+")", " ()")}
	}
	for _, v := range verdicts {
		t.Rows = append(t.Rows, []tabular.Cell{aside(v.Says, v.Source), {Text: v.Printed}, {Text: v.Ours}, aside(string(v.Outcome), v.Note)})
	}
	return t
}
