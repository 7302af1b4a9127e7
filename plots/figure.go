package plots

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/lacuna-tc/lacuna/internal/drawing/chart"
	"github.com/lacuna-tc/lacuna/internal/records/analysis"
	"github.com/lacuna-tc/lacuna/internal/text/label"
	"github.com/lacuna-tc/lacuna/results"
)

// builder makes the figure of one output.
type builder struct {
	analysis.Output
	chart.Figure
	all    analysis.Selection
	styles map[string]chart.Style
	// heading and guide serve where the config gives no title or caption.
	heading, guide string
	// references and marks are the legend's entries that follow those of the lines.
	references, marks []chart.Entry
}

// mostPanels bounds the work that one output can cause, and pagePanels what one figure holds.
const (
	mostPanels = 96
	pagePanels = 24
)

func build(e *analysis.Experiment, o analysis.Output) *builder {
	b := &builder{Output: o, all: e.Select(o.Solvers, o.Where, o.Accuracy), styles: solverStyles(e.Solvers)}
	switch o.Kind {
	case analysis.ConvergenceOutput:
		b.convergence()
	case analysis.SweepOutput:
		b.sweep()
	case analysis.PhaseOutput:
		b.phase()
	case analysis.BoundaryOutput:
		b.boundary()
	case analysis.ProfileOutput:
		b.profile()
	case analysis.SingularValuesOutput:
		b.singularValues()
	case analysis.SlicesOutput:
		b.slices()
	}
	b.Legend = slices.Concat(b.Legend, b.references, b.marks)
	b.Figure.Columns = cmp.Or(o.Columns, b.Figure.Columns)
	if b.Figure.Columns == 0 && slices.ContainsFunc(b.Panels, func(p chart.Panel) bool { return p.Legend != nil }) {
		b.Figure.Columns = 2 // A narrower panel has room for only one column of its legend.
	}
	notes := b.all.Caveats(append(slices.Clone(o.Metrics), o.Metric, analysis.Metric(o.X))...)
	if len(b.Panels) > mostPanels {
		b.Panels = b.Panels[:mostPanels]
		notes = append(notes, "Further panels are left out: choose among them with where.")
	}
	b.Note = strings.TrimSpace(b.Note + " " + strings.Join(notes, " "))
	return b
}

// pages splits a figure that has too many panels, between rows.
func (b *builder) pages() []*chart.Figure {
	var pages []*chart.Figure
	for panels := range slices.Chunk(b.Panels, pagePanels-pagePanels%cmp.Or(b.Figure.Columns, 1)) {
		page := b.Figure
		page.Panels = panels
		pages = append(pages, &page)
	}
	return pages
}

func (b *builder) full() bool { return len(b.Panels) > mostPanels }

func addEntry(entries *[]chart.Entry, name string, style chart.Style) {
	if !slices.ContainsFunc(*entries, func(e chart.Entry) bool { return e.Name == name }) {
		*entries = append(*entries, chart.Entry{Name: name, Style: style})
	}
}

func (b *builder) explain(marker chart.Marker, meaning string) {
	addEntry(&b.marks, meaning, chart.Style{Color: chart.Ink, Marker: marker, Hollow: true, NoLine: true})
}

// series is the runs behind one line.
type series struct {
	analysis.Selection
	name  string
	style chart.Style
}

// group is the series of one panel.
type group struct {
	title  string
	series []series
	// family is true if the series are one family among many solvers. The panel then has its own legend.
	family bool
}

// groups gives each solver a line, or each value of the key in Lines, and a panel to each combination of the rest.
// The keys that the axes show are left whole.
func (b *builder) groups(axes ...string) []group {
	keys := b.all.Varying(append(axes, b.Lines)...)
	var groups []group
	for _, point := range slices.DeleteFunc(b.all.Split(keys...), analysis.Selection.LeftOut) {
		if b.Lines == "" {
			groups = append(groups, b.solverGroups(point, point.Describe(keys...))...)
			continue
		}
		for _, solver := range slices.DeleteFunc(point.BySolver(), analysis.Selection.LeftOut) {
			g := group{title: join(solver.Solvers[0].Label, point.Describe(keys...))}
			parts := solver.Split(b.Lines)
			for i, part := range parts {
				g.series = append(g.series, series{part, part.Describe(b.Lines), valueStyle(i, len(parts))})
			}
			groups = append(groups, g)
		}
	}
	return groups
}

func join(parts ...string) string {
	return strings.Join(slices.DeleteFunc(parts, func(part string) bool { return part == "" }), ", ")
}

// keyAxis is the axis of a swept key. Values that are not distinct numbers are categories.
type keyAxis struct {
	chart.Axis
	places map[results.Value]float64
}

func (b *builder) keyAxis(key, text, scale string) keyAxis {
	a := keyAxis{chart.Axis{Label: cmp.Or(text, label.Key(key)), Percent: label.Percent(key), Whole: true}, map[results.Value]float64{}}
	values, numeric := b.all.Values(key), true
	for _, v := range values {
		x, ok := v.Float()
		numeric, a.Whole = numeric && ok, a.Whole && x == math.Trunc(x)
		a.At, a.places[v] = append(a.At, x), x
	}
	slices.Sort(a.At)
	if numeric && len(slices.Compact(slices.Clone(a.At))) == len(values) {
		a.Log = len(a.At) > 0 && a.At[0] > 0 && isLog(scale, spacedByFactors(a.At))
		return a
	}
	a.At = nil
	for i, v := range values {
		a.Names, a.places[v] = append(a.Names, label.Value(key, v)), float64(i)
	}
	return a
}

func isLog(scale string, suits bool) bool { return scale == "log" || scale == "" && suits }

// spacedByFactors reports whether rising positive values lie more evenly on a logarithmic axis.
func spacedByFactors(xs []float64) bool {
	first, last, middle := xs[0], xs[len(xs)-1], xs[(len(xs)-1)/2]/2+xs[len(xs)/2]/2
	return last >= 100*first || last >= 4*first && middle < ((first+last)/2+math.Sqrt(first*last))/2
}

// metricAxis is logarithmic if the values span more than a factor of 20, or if an error's span more than 3.
func metricAxis(m analysis.Metric, values []float64, text, scale string) chart.Axis {
	a := chart.Axis{Label: cmp.Or(text, m.Label())}
	if m == analysis.SuccessRate || m == analysis.ConvergenceFactor {
		a.Min, a.Max = -0.04, 1.04
		return a
	}
	factor := 20.0
	if m.IsError() {
		factor = 3
	}
	low, high := positiveRange(values)
	a.Log = isLog(scale, high > factor*low)
	return a
}

func positiveRange(values []float64) (low, high float64) {
	low = math.Inf(1)
	for _, x := range values {
		if x > 0 && !math.IsInf(x, 1) {
			low, high = min(low, x), max(high, x)
		}
	}
	return low, high
}

// addCurves draws the reference curves at xs, beside the given runs. A fitted one is scaled to the line ys.
func (b *builder) addCurves(panel *chart.Panel, xs, ys []float64, runs []*analysis.Run) {
	for i, curve := range b.Curves {
		name, style := cmp.Or(curve.Label, curve.Expression), referenceStyle(i, b.Kind == analysis.PhaseOutput)
		heights := curve.Along(xs, runs)
		if curve.Fit {
			factor := bestFactor(heights, ys)
			for k := range heights {
				heights[k] *= factor
			}
			if !math.IsNaN(factor) {
				panel.Remarks = append(panel.Remarks, chart.Entry{Name: label.Number(factor) + " · " + name, Style: style})
			}
			name = "c · " + name
		}
		for k, y := range heights {
			if math.IsInf(y, 0) {
				heights[k] = math.NaN()
			}
		}
		panel.Lines = append(panel.Lines, chart.Line{Name: name, X: xs, Y: heights, Style: style, Role: chart.Reference})
		addEntry(&b.references, name, style)
	}
}

// bestFactor is the geometric mean of the ratios that exist.
func bestFactor(curve, line []float64) float64 {
	sum, count := 0.0, 0.0
	for i := range line {
		if ratio := math.Log(line[i] / curve[i]); results.Number(ratio).Exists() {
			sum, count = sum+ratio, count+1
		}
	}
	return math.Exp(sum / count)
}

// anyRun returns a run that tells the problem's shape, or nil.
func anyRun(s analysis.Selection) *analysis.Run {
	if at := slices.IndexFunc(s.Runs, func(r *analysis.Run) bool { return len(r.Shape) > 0 }); at >= 0 {
		return s.Runs[at]
	}
	return nil
}

func capitalize(text string) string {
	if text == "" || text[0] >= 0x80 {
		return text
	}
	return strings.ToUpper(text[:1]) + text[1:]
}

func metricLabels(metrics []analysis.Metric) string {
	labels := make([]string, len(metrics))
	for i, m := range metrics {
		labels[i] = m.Label()
	}
	return capitalize(strings.Join(labels, " and "))
}
