package analysis

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/lacuna-tc/lacuna/internal/text/label"
	"github.com/lacuna-tc/lacuna/internal/text/tabular"
	"github.com/lacuna-tc/lacuna/results"
)

// The marks on a cell.
const (
	brokenMark  = "†"
	missingMark = "‡"
	sharedMark  = "*"
	versionMark = "§"
	startUpMark = "‖"
)

var markNotes = [][2]string{
	{brokenMark, "Some runs broke down; they count as the worst."},
	{missingMark, "Runs are missing."},
	{sharedMark, "Timed on shared cores."},
	{versionMark, "Timed with another version."},
	{startUpMark, "Includes starting the program and passing it files."},
}

// Table returns the table that an output of Shown asks for: a row for each point and solver.
func (e *Experiment) Table(o Output) tabular.Table {
	all := e.Select(o.Solvers, o.Where, o.Accuracy)
	keys := all.Varying(o.Across, o.Boundary)
	var t tabular.Table
	for _, key := range keys {
		t.Columns = append(t.Columns, tabular.Column{Name: label.Key(key)})
	}
	t.Columns = append(t.Columns, tabular.Column{Name: "solver"})
	groups := all.Split(o.Across)
	for _, group := range groups {
		t.Columns = append(t.Columns, valueColumns(o, group.Describe(o.Across))...)
	}

	for _, point := range all.Split(keys...) {
		for _, part := range point.BySolver() {
			if part.LeftOut() || e.Search != "" && len(part.Runs) == 0 && o.Boundary == "" {
				continue
			}
			var row []tabular.Cell
			for _, key := range keys {
				row = append(row, tabular.Cell{Text: label.Value(key, point.Value(key))})
			}
			row = append(row, tabular.Cell{Text: part.Solvers[0].Label})
			for _, group := range groups {
				row = append(row, part.within(o.Across, group.Value(o.Across)).valueCells(o)...)
			}
			if o.HideSpread {
				for i := range row {
					row[i].Spread = ""
				}
			}
			t.Rows = append(t.Rows, row)
		}
	}
	annotate(&t, all, o)
	return t
}

// within returns the part at one value of a key, which has no runs if a search never tried that value.
func (s Selection) within(key string, value results.Value) Selection {
	for _, part := range s.Split(key) {
		if part.Value(key) == value {
			return part
		}
	}
	s.Runs = nil
	return s
}

func valueColumns(o Output, group string) []tabular.Column {
	if o.Boundary != "" {
		return []tabular.Column{{Group: group, Name: label.Key(o.Boundary) + " at 50% success",
			Fields: []string{"boundary", "boundary_low", "boundary_high", "runs"}}}
	}
	var columns []tabular.Column
	for _, m := range o.Metrics {
		column := tabular.Column{Group: group, Name: strings.TrimPrefix(m.Label(), "relative "),
			Fields: []string{string(m), string(m) + "_min", string(m) + "_max"}}
		if m == SuccessRate {
			column = tabular.Column{Group: group, Name: "successes", Fields: []string{"successes", "runs", "broken", "skipped", "missing"}}
		}
		columns = append(columns, column)
	}
	return columns
}

func (s Selection) valueCells(o Output) []tabular.Cell {
	if o.Boundary != "" {
		b, sum := s.Boundary(o.Boundary), s.Summarize(SuccessRate)
		text := func(x float64) string {
			if label.Percent(o.Boundary) && results.Number(x).Exists() {
				return label.Number(100*x) + "%"
			}
			return label.Number(x)
		}
		return []tabular.Cell{{Text: text(float64(b.At)), Spread: text(b.Low) + " to " + text(b.High), Marks: sum.marks(),
			Numbers: []float64{float64(b.At), b.Low, b.High, float64(sum.Runs)}}}
	}
	var cells []tabular.Cell
	for _, m := range o.Metrics {
		cells = append(cells, s.Summarize(m).cell(m))
	}
	return cells
}

func (s Summary) cell(m Metric) tabular.Cell {
	c := tabular.Cell{Text: label.Number(s.Value), Marks: s.marks(), Numbers: []float64{s.Value, s.Low, s.High}}
	if low, high := label.Number(s.Low), label.Number(s.High); low != high {
		c.Spread = low + " – " + high
	}
	if m == SuccessRate {
		c.Text = fmt.Sprintf("%d/%d", s.Successes, s.Runs)
		c.Numbers = []float64{float64(s.Successes), float64(s.Runs), float64(s.Broken), float64(s.Skipped), float64(s.Missing)}
	}
	switch {
	case s.Runs == 0 && s.Skipped > 0:
		c.Text = "skipped"
	case s.Runs > 0 && s.Broken == s.Runs && math.IsInf(s.Value, 1):
		c.Text = "failed"
	}
	return c
}

func (s Summary) marks() string {
	marks := ""
	for i, applies := range []bool{s.Broken > 0, s.Missing > 0, s.SharedCores, s.OtherVersion, s.StartUp} {
		if applies {
			marks += markNotes[i][0]
		}
	}
	return marks
}

func annotate(t *tabular.Table, all Selection, o Output) {
	var spread bool
	var marks strings.Builder
	for _, row := range t.Rows {
		for _, c := range row {
			spread = spread || c.Spread != ""
			marks.WriteString(c.Marks)
		}
	}
	median := "Median of " + label.Count(all.experiment.Trials, "trial")
	if all.missing() > 0 {
		median = "Median of the finished trials"
	}
	switch {
	case spread && o.Boundary != "":
		t.Notes = append(t.Notes, "In brackets, the 95% confidence interval.")
	case spread:
		t.Notes = append(t.Notes, median+"; in brackets, the least and the greatest.")
	case o.HideSpread && o.Boundary == "" && all.experiment.Trials > 1:
		t.Notes = append(t.Notes, median+".")
	}
	if o.Boundary != "" || slices.ContainsFunc(o.Metrics, Metric.UsesSuccess) {
		t.Notes = append(t.Notes, fmt.Sprintf("Success: %s.", all.Success))
	}
	for _, note := range markNotes {
		if strings.Contains(marks.String(), note[0]) {
			t.Notes = append(t.Notes, note[0]+" "+note[1])
		}
	}
	t.Notes = slices.Concat(t.Notes, all.Caveats(), all.Mishaps())
}
