package plots

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/lacuna-tc/lacuna/internal/drawing/chart"
	"github.com/lacuna-tc/lacuna/internal/records/analysis"
	"github.com/lacuna-tc/lacuna/results"
	"github.com/lacuna-tc/lacuna/solvers"
)

// Beyond this many curves in a panel, only the median trial of each series is drawn, and those that broke down.
const mostFaintCurves = 40

// errorUnits lets errors on the samples and on the test entries share a range.
var errorUnits = map[analysis.Metric]string{analysis.Residual: "relative", analysis.TestError: "relative", "mse": "squared", "test_mse": "squared"}

func (b *builder) convergence() {
	b.heading = metricLabels(b.Metrics) + " against " + b.X
	b.guide = "Each marked line is the trial with the median outcome. Pale lines, where there is room, are the other trials."
	if slices.ContainsFunc(b.all.Runs, (*analysis.Run).Digested) {
		b.guide += " In a sweep this large, only the first trials are considered."
	}
	groups := b.groups()
	for _, metric := range b.Metrics {
		for _, g := range groups {
			if !b.full() {
				b.Panels = append(b.Panels, b.convergencePanel(g, metric))
			}
		}
	}
	b.arrangeRows(len(groups))

	// The horizontal axes are logarithmic if some runs would otherwise be squeezed against the axis, and share their
	// range unless that would squeeze a whole panel.
	squeezed := false
	var reaches []float64
	for _, panel := range b.Panels {
		var ends []float64
		for _, line := range panel.Lines {
			if line.Role == chart.Trace && len(line.X) > 2 {
				ends = append(ends, line.X[len(line.X)-1])
			}
		}
		shortest, longest := positiveRange(ends)
		squeezed, reaches = squeezed || longest > 25*shortest, append(reaches, longest)
	}
	least, most := positiveRange(reaches)
	for i := range b.Panels {
		x := &b.Panels[i].X
		if x.Log = isLog(b.XScale, squeezed); x.Log || most <= 4*least {
			x.Group = b.X
		}
	}
}

// arrangeRows gives each metric a row of its own, if its panels fit in one.
func (b *builder) arrangeRows(panelsPerMetric int) {
	if len(b.Metrics) > 1 && panelsPerMetric > 1 && panelsPerMetric <= 4 {
		b.Figure.Columns = panelsPerMetric
	}
}

func (b *builder) convergencePanel(g group, metric analysis.Metric) chart.Panel {
	x := analysis.Metric(b.X)
	panel := chart.Panel{
		Title: g.title,
		X:     chart.Axis{Label: cmp.Or(b.XLabel, x.Label()), Whole: x == analysis.Iterations},
		Y:     chart.Axis{Label: cmp.Or(b.YLabel, metric.Label()), Log: isLog(b.YScale, true), Group: errorUnits[metric]},
	}
	curves := 0
	for _, s := range g.series {
		curves += len(s.Runs)
	}
	var longest chart.Line
	var example *analysis.Run
	for _, s := range g.series {
		runs := slices.DeleteFunc(slices.Clone(s.Runs), func(r *analysis.Run) bool { return r.Status == solvers.Skipped || r.Digested() })
		// One metric orders the trials, so that each panel marks the same one.
		slices.SortStableFunc(runs, func(p, q *analysis.Run) int { return compareRuns(p, q, b.Metrics[len(b.Metrics)-1], x, s.Success) })
		for i, r := range runs {
			line := chart.Line{Name: fmt.Sprintf("%s, trial %d", s.name, r.Trial), X: x.Trace(r), Y: metric.Trace(r), Style: s.style, Role: chart.Faint}
			count := min(len(line.X), len(line.Y))
			line.X, line.Y = line.X[:count], line.Y[:count]
			if i == len(runs)/2 {
				line.Role = chart.Trace
				b.name(&panel, g, s.name, s.style)
			} else if curves > mostFaintCurves && !r.Broken() {
				continue
			}
			if count > 0 && line.Y[0] > 0 {
				panel.Y.Ceiling = max(panel.Y.Ceiling, 1e4*line.Y[0])
			}
			dropGaps(&line)
			if r.Broken() {
				markEnd(&line)
				b.explain(chart.Cross, "broke down")
			}
			if len(line.X) > len(longest.X) {
				longest, example = line, r
			}
			panel.Lines = append(panel.Lines, line)
		}
	}
	b.addCurves(&panel, longest.X, longest.Y, slices.Repeat([]*analysis.Run{example}, len(longest.X)))
	return panel
}

// compareRuns puts successes first, the quickest foremost, and then the others by their last error.
func compareRuns(p, q *analysis.Run, metric, cost analysis.Metric, rule analysis.Success) int {
	switch pMet, qMet := rule.Met(p), rule.Met(q); {
	case pMet && qMet:
		return cmp.Compare(cost.Of(p, rule), cost.Of(q, rule))
	case pMet:
		return -1
	case qMet:
		return 1
	}
	return cmp.Compare(metric.Of(p, rule), metric.Of(q, rule))
}

// dropGaps joins a trace across the iterations that were not scored.
func dropGaps(line *chart.Line) {
	kept := 0
	for i, y := range line.Y {
		if results.Number(line.X[i] + y).Exists() {
			line.X[kept], line.Y[kept] = line.X[i], y
			kept++
		}
	}
	line.X, line.Y = line.X[:kept], line.Y[:kept]
}

// markEnd puts a cross where the trace ends, or in the top left corner if there is none.
func markEnd(line *chart.Line) {
	if len(line.X) == 0 {
		line.X, line.Y = []float64{0}, []float64{math.Inf(1)}
	}
	line.Crossed = []int{len(line.X) - 1}
}
