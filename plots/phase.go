package plots

import (
	"math"
	"slices"

	"github.com/lacuna-tc/lacuna/internal/drawing/chart"
	"github.com/lacuna-tc/lacuna/internal/records/analysis"
	"github.com/lacuna-tc/lacuna/internal/text/label"
)

func (b *builder) phase() {
	b.heading = "Phase diagram: " + b.Metric.Label() + " by " + label.Key(b.X) + " and " + label.Key(b.Y)
	b.guide = "Bright is good and dark is bad. Half of the runs succeed on the white line."
	x, y := b.keyAxis(b.X, b.XLabel, b.XScale), b.keyAxis(b.Y, b.YLabel, b.YScale)
	x.coverCells()
	y.coverCells()
	keys := b.all.Varying(b.X, b.Y)
	var values []float64
	for _, point := range b.all.Split(keys...) {
		for _, part := range point.BySolver() {
			if b.full() {
				break
			}
			panel := b.phasePanel(part, x, y)
			panel.Title = join(part.Solvers[0].Label, point.Describe(keys...))
			// Text would hide the cells.
			for _, remark := range panel.Remarks {
				panel.Title += " (" + remark.Name + ")"
			}
			panel.Remarks = nil
			for _, cell := range panel.Cells {
				values = append(values, cell.Value)
			}
			b.Panels = append(b.Panels, panel)
		}
	}
	b.ColorBar = &chart.ColorBar{Axis: metricAxis(b.Metric, values, "", ""), Reversed: b.Metric != analysis.SuccessRate}
	if b.ColorBar.Min != b.ColorBar.Max {
		b.ColorBar.Min, b.ColorBar.Max = 0, 1
	}
	b.noteSuccess(analysis.SuccessRate)
}

func (b *builder) phasePanel(s analysis.Selection, x, y keyAxis) chart.Panel {
	panel := chart.Panel{X: x.Axis, Y: y.Axis}
	boundary := chart.Line{Name: "50% success", Style: chart.Style{Color: chart.White}, Role: chart.Reference}
	var runs []*analysis.Run
	columns := x.inOrder(s, b.X)
	across := x.edges(columns, b.X)
	for i, column := range columns {
		at := x.places[column.Value(b.X)]
		cells := y.inOrder(column, b.Y)
		up := y.edges(cells, b.Y)
		for j, part := range cells {
			sum := part.Summarize(b.Metric)
			cell := chart.Cell{
				X: at, Y: y.places[part.Value(b.Y)], Left: across[i], Right: across[i+1], Bottom: up[j], Top: up[j+1],
				Value: sum.Value, Crossed: sum.Broken > 0, Dotted: sum.Missing > 0,
			}
			switch {
			case math.IsNaN(cell.Value):
				b.explain(chart.Slash, "no result")
			case cell.Crossed:
				b.explain(chart.Cross, "a run broke down")
			case cell.Dotted:
				b.explain(chart.Dot, "runs are missing")
			}
			panel.Cells = append(panel.Cells, cell)
		}
		boundary.X, boundary.Y = append(boundary.X, at), append(boundary.Y, float64(column.Boundary(b.Y).At))
		runs = append(runs, anyRun(column))
	}
	if y.Names != nil {
		return panel
	}
	b.addCurves(&panel, boundary.X, boundary.Y, runs)
	if slices.ContainsFunc(boundary.Y, func(y float64) bool { return !math.IsNaN(y) }) {
		boundary.Role, boundary.Style.Marker = chart.Points, chart.Dot
		panel.Lines = append(panel.Lines, boundary)
		addEntry(&b.Legend, boundary.Name, boundary.Style)
	}
	return panel
}

// coverCells ends the axis at the outer edges of its first and last cells.
func (a *keyAxis) coverCells() {
	n := len(a.At)
	if n == 0 {
		return
	}
	first, last := a.At[0], a.At[n-1]
	switch {
	case a.Log && n == 1:
		a.Min, a.Max = first/2, first*2
	case a.Log:
		a.Min, a.Max = first*math.Sqrt(first/a.At[1]), last*math.Sqrt(last/a.At[n-2])
	case n == 1:
		a.Min, a.Max = first-max(math.Abs(first), 1e-300)/2, first+max(math.Abs(first), 1e-300)/2
	default:
		a.Min, a.Max = first-(a.At[1]-first)/2, last+(last-a.At[n-2])/2
	}
}

// edges returns the borders of the parts' cells, halfway between neighbours.
func (a keyAxis) edges(parts []analysis.Selection, key string) []float64 {
	low, high := a.Min, a.Max
	if a.Names != nil {
		low, high = -0.5, float64(len(a.Names))-0.5
	}
	edges := []float64{low}
	for i := 1; i < len(parts); i++ {
		p, q := a.places[parts[i-1].Value(key)], a.places[parts[i].Value(key)]
		if a.Log {
			edges = append(edges, math.Sqrt(p*q))
		} else {
			edges = append(edges, (p+q)/2)
		}
	}
	return append(edges, high)
}
