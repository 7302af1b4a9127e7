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
	layout := tableLayout{o, keys, all.Split(o.Across), slices.ContainsFunc(all.Runs, func(r *Run) bool { return r.Tuning != nil })}
	for _, group := range layout.groups {
		t.Columns = append(t.Columns, layout.valueColumns(group.Describe(o.Across))...)
	}
	for _, point := range all.Split(keys...) {
		t.Rows = append(t.Rows, layout.rows(point)...)
	}
	annotate(&t, all, o)
	return t
}

// tableLayout is an output with what its runs decide of its columns.
type tableLayout struct {
	Output
	// keys have a column each, and groups has a part for each value of the key in Across.
	keys   []string
	groups []Selection
	// tuned gives each group a column for what tuning chose.
	tuned bool
}

// rows returns one for each solver at a point.
func (l tableLayout) rows(point Selection) (rows [][]tabular.Cell) {
	reference := point
	reference.Runs = slices.DeleteFunc(slices.Clone(point.Runs), func(r *Run) bool { return r.Label != l.Versus })
	var costs [][]float64
	for _, part := range point.BySolver() {
		if part.LeftOut() || point.experiment.Search != "" && len(part.Runs) == 0 && l.Boundary == "" {
			continue
		}
		var r row
		for _, key := range l.keys {
			r.add(tabular.Cell{Text: label.Value(key, point.Value(key))})
		}
		r.add(tabular.Cell{Text: part.Solvers[0].Label})
		for _, group := range l.groups {
			value := group.Value(l.Across)
			l.addValues(&r, part.within(l.Across, value), reference.within(l.Across, value))
		}
		rows, costs = append(rows, r.cells), append(costs, r.costs)
	}
	if l.MarkBest && len(rows) > 0 {
		markBest(rows, costs)
	}
	return rows
}

// row has the cells of a table, and for each the cost by which it competes with the other solvers', or NaN.
type row struct {
	cells []tabular.Cell
	costs []float64
}

func (r *row) add(c tabular.Cell) { r.addRanked(c, math.NaN()) }

func (r *row) addRanked(c tabular.Cell, cost float64) {
	r.cells, r.costs = append(r.cells, c), append(r.costs, cost)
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

func (l tableLayout) valueColumns(group string) []tabular.Column {
	if l.Boundary != "" {
		return []tabular.Column{{Group: group, Name: label.Key(l.Boundary) + " at 50% success",
			Fields: []string{"boundary", "boundary_low", "boundary_high", "runs"}, Ranked: l.MarkBest}}
	}
	var columns []tabular.Column
	for _, m := range l.Metrics {
		column := tabular.Column{Group: group, Name: strings.TrimPrefix(m.Label(), "relative "),
			Fields: []string{string(m), string(m) + "_min", string(m) + "_max"}}
		if m == SuccessRate {
			column = tabular.Column{Group: group, Name: "successes", Fields: []string{"successes", "runs", "broken", "skipped", "missing"}}
		}
		column.Ranked = l.MarkBest && m.definition().nature != ofProblem
		columns = append(columns, column)
		if l.Versus != "" {
			columns = append(columns, differenceColumn(m, group))
		}
	}
	if l.showsChoices() {
		columns = append(columns, tabular.Column{Group: group, Name: "chosen"})
	}
	return columns
}

// showsChoices leaves them out of a table that is meant to be narrow.
func (l tableLayout) showsChoices() bool { return l.tuned && !l.HideSpread }

// addValues adds the cells under valueColumns, for one solver at one point.
func (l tableLayout) addValues(r *row, s, reference Selection) {
	add := func(c tabular.Cell, cost float64) {
		if l.HideSpread {
			c.Spread = ""
		}
		r.addRanked(c, cost)
	}
	if l.Boundary != "" {
		add(s.boundaryCell(l.Boundary))
		return
	}
	for _, m := range l.Metrics {
		sum := s.Summarize(m)
		add(sum.cell(m), m.cost(sum.Value))
		switch l.Versus {
		case "":
		case s.Solvers[0].Label:
			r.add(tabular.Cell{Numbers: slices.Repeat([]float64{math.NaN()}, len(differenceColumn(m, "").Fields))})
		default:
			r.add(s.differenceFrom(reference, m).cell())
		}
	}
	if l.showsChoices() {
		r.add(s.chosenCell())
	}
}

// boundaryCell also returns a cost: the boundary that leaves the most room for success is the best.
func (s Selection) boundaryCell(key string) (tabular.Cell, float64) {
	b, sum := s.Boundary(key), s.Summarize(SuccessRate)
	text := func(x float64) string {
		if label.Percent(key) && results.Number(x).Exists() {
			return label.Number(100*x) + "%"
		}
		return label.Number(x)
	}
	cost := float64(b.At)
	if b.Falling {
		cost = -cost
	}
	if !b.At.Exists() && sum.Value > 0.5 {
		cost = math.Inf(-1) // It lies beyond all that was tried, so no boundary that was found is the best.
	}
	return tabular.Cell{Text: text(float64(b.At)), Spread: text(b.Low) + " to " + text(b.High), Marks: sum.marks(),
		Numbers: []float64{float64(b.At), b.Low, b.High, float64(sum.Runs)}}, cost
}

func (s Summary) cell(m Metric) tabular.Cell {
	c := tabular.Cell{Text: m.text(s.Value), Marks: s.marks(), Numbers: []float64{s.Value, s.Low, s.High}}
	if low, high := m.text(s.Low), m.text(s.High); low != high {
		c.Spread = low + " – " + high
	}
	if m == SuccessRate {
		c.Text = fmt.Sprintf("%d/%d", s.Successes, s.Runs)
		c.Numbers = []float64{float64(s.Successes), float64(s.Runs), float64(s.Broken), float64(s.Skipped), float64(s.Missing)}
	}
	switch {
	case s.Runs == 0 && s.Skipped > 0:
		c.Text = "skipped"
	case s.Runs > 0 && s.Broken == s.Runs && math.IsInf(s.Value, 0):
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
			spread = spread || c.Spread != "" && !o.HideSpread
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
	if o.Versus != "" && o.Boundary == "" {
		t.Notes = append(t.Notes, "Δ is the mean difference from "+o.Versus+" on the same problems; in brackets, its 95% confidence interval, if the trials differ.")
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
