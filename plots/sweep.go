package plots

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/lacuna-tc/lacuna/internal/drawing/chart"
	"github.com/lacuna-tc/lacuna/internal/records/analysis"
	"github.com/lacuna-tc/lacuna/internal/text/label"
)

func (b *builder) sweep() {
	b.heading = metricLabels(b.Metrics) + " against " + label.Key(b.X)
	b.guide = "Points are medians over the trials, and bars run from the least to the greatest."
	groups := b.groups(b.X)
	for _, metric := range b.Metrics {
		first := len(b.Panels)
		var heights []float64
		for _, g := range groups[:min(len(groups), mostPanels+1)] {
			panel := b.linesPanel(g, "broke down, or missed the accuracy", func(part analysis.Selection) estimate {
				sum := part.Summarize(metric)
				heights = append(heights, sum.Value)
				return estimate{sum.Value, sum.Low, sum.High, sum.Broken > 0 || math.IsInf(sum.High, 1)}
			})
			b.Panels = append(b.Panels, panel)
		}
		axis := metricAxis(metric, heights, b.YLabel, b.fitScale(b.YScale))
		axis.Group = string(metric)
		for i := first; i < len(b.Panels); i++ {
			b.Panels[i].Y = axis
		}
		b.noteSuccess(metric)
	}
	b.arrangeRows(len(groups))
}

func (b *builder) boundary() {
	b.heading = "The boundary of recovery: " + label.Key(b.Y) + " against " + label.Key(b.X)
	b.guide = "Half of the runs succeed on a line. Bars are 95% confidence intervals."
	y := b.keyAxis(b.Y, b.YLabel, b.fitScale(b.YScale)).Axis
	y.At, y.Group, y.Label = nil, b.Y, cmp.Or(b.YLabel, y.Label+" at 50% success")
	for _, g := range b.groups(b.X, b.Y) {
		panel := b.linesPanel(g, "beyond the values tried", func(part analysis.Selection) estimate { return boundaryOf(part, b.Y) })
		panel.Y = y
		b.Panels = append(b.Panels, panel)
	}
	b.noteSuccess(analysis.SuccessRate)
}

// estimate is a point of a line, with its bar.
type estimate struct {
	value, low, high float64
	crossed          bool
}

// boundaryOf is infinite if the 50% point lies beyond the values that were tried.
func boundaryOf(part analysis.Selection, key string) estimate {
	found, rate := part.Boundary(key), part.Summarize(analysis.SuccessRate).Value
	switch {
	case found.At.Exists():
		return estimate{float64(found.At), found.Low, found.High, false}
	case math.IsNaN(rate):
		return estimate{rate, rate, rate, false}
	case (rate < 0.5) != found.Falling:
		return estimate{math.Inf(1), math.NaN(), math.NaN(), true}
	}
	return estimate{math.Inf(-1), math.NaN(), math.NaN(), true}
}

// fitScale makes an axis logarithmic by default when slopes are fitted.
func (b *builder) fitScale(scale string) string {
	if b.Fit {
		return cmp.Or(scale, "log")
	}
	return scale
}

func (b *builder) noteSuccess(metric analysis.Metric) {
	if metric.UsesSuccess() {
		b.Note = fmt.Sprintf("Success: %s.", b.all.Success)
	}
}

// linesPanel draws a line for each series, of what measure gives at each value of the horizontal key.
func (b *builder) linesPanel(g group, crossMeans string, measure func(analysis.Selection) estimate) chart.Panel {
	x := b.keyAxis(b.X, b.XLabel, b.fitScale(b.XScale))
	x.Group = b.X
	panel := chart.Panel{Title: g.title, X: x.Axis}
	var first chart.Line
	var firstRuns []*analysis.Run
	for number, s := range g.series {
		line := chart.Line{Name: s.name, Style: s.style}
		var runs []*analysis.Run
		for i, part := range x.inOrder(s.Selection, b.X) {
			e := measure(part)
			line.X, line.Y = append(line.X, x.places[part.Value(b.X)]), append(line.Y, e.value)
			line.Low, line.High = append(line.Low, e.low), append(line.High, e.high)
			runs = append(runs, anyRun(part))
			if e.crossed {
				line.Crossed = append(line.Crossed, i)
				b.explain(chart.Cross, crossMeans)
			}
		}
		if !slices.ContainsFunc(line.Y, func(y float64) bool { return !math.IsNaN(y) }) {
			continue
		}
		if x.Names != nil {
			// Categories have no order to draw a line along, so the series stand side by side.
			line.Style.NoLine = true
			for i := range line.X {
				line.X[i] += (float64(number) - float64(len(g.series)-1)/2) * min(0.12, 0.7/float64(len(g.series)))
			}
		}
		if firstRuns == nil {
			first, firstRuns = line, runs
		}
		b.name(&panel, g, s.name, line.Style)
		panel.Lines = append(panel.Lines, line)
		if b.Fit && x.Names == nil {
			addFit(&panel, line)
		}
	}
	b.addCurves(&panel, first.X, first.Y, firstRuns)
	return panel
}

// inOrder splits the selection by the axis's key, from left to right.
func (a keyAxis) inOrder(s analysis.Selection, key string) []analysis.Selection {
	parts := s.Split(key)
	slices.SortFunc(parts, func(p, q analysis.Selection) int { return cmp.Compare(a.places[p.Value(key)], a.places[q.Value(key)]) })
	return parts
}

func addFit(panel *chart.Panel, line chart.Line) {
	slope, factor := analysis.Slope(line.X, line.Y)
	if math.IsNaN(slope) {
		return
	}
	fit := chart.Line{Name: line.Name + ", fit", X: line.X, Style: line.Style, Role: chart.Faint}
	for _, x := range line.X {
		fit.Y = append(fit.Y, factor*math.Pow(x, slope))
	}
	panel.Lines = append(panel.Lines, fit)
	panel.Remarks = append(panel.Remarks, chart.Entry{Name: fmt.Sprintf("slope %.2f: %s", slope, line.Name), Style: line.Style})
}
