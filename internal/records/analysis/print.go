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
	"github.com/lacuna-tc/lacuna/results"
)

const mostPrintedRows = 60

// Print writes the experiment's tables and its verdicts for a terminal.
func (e *Experiment) Print(w io.Writer, j Judgement) error {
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
	if err := j.print(&text); err != nil {
		return err
	}
	_, err := io.WriteString(w, text.String())
	return err
}

// print gives a line to each claim that was tested, and the cases of those that differ. The report has them all in full.
func (j Judgement) print(text *strings.Builder) error {
	if j.Choice != nil && j.Choice.Tally != nil {
		fmt.Fprintln(text, escape.Line(j.Choice.Why))
	}
	untested := map[string]int{}
	for _, v := range j.Verdicts {
		if v.Outcome == results.NotTested {
			untested[v.Note]++
			continue
		}
		fmt.Fprintln(text, escape.Line(strings.TrimSpace(v.Statement()+" "+v.Figures())+" → "+v.Ruling()))
		if v.Outcome == results.Differs && v.Cases != nil {
			if err := v.Cases.WriteText(text); err != nil {
				return err
			}
		}
		if v.Cause != "" {
			fmt.Fprintln(text, escape.Line("Cause: "+v.Cause))
		}
	}
	for _, reason := range slices.Sorted(maps.Keys(untested)) {
		fmt.Fprintf(text, "%s not tested: %s.\n", label.Count(untested[reason], "claim"), escape.Line(reason))
	}
	return nil
}
