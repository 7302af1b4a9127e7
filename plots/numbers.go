package plots

import (
	"math"
	"strconv"

	"github.com/lacuna-tc/lacuna/internal/drawing/chart"
	"github.com/lacuna-tc/lacuna/internal/text/tabular"
)

// numbers returns what a figure shows, a row for each point or cell.
func numbers(f *chart.Figure) tabular.Table {
	t := tabular.Table{Columns: []tabular.Column{
		{Name: "panel"}, {Name: "series"}, {Name: "x_axis"}, {Name: "y_axis"}, {Name: "x"}, {Name: "y"}, {Fields: []string{"low", "high", "value"}},
	}}
	for _, p := range f.Panels {
		add := func(series string, x, y, low, high, value float64) {
			t.Rows = append(t.Rows, []tabular.Cell{
				{Text: p.Title}, {Text: series}, {Text: p.X.Label}, {Text: p.Y.Label}, {Text: place(p.X, x)}, {Text: place(p.Y, y)},
				{Numbers: []float64{low, high, value}},
			})
		}
		none := math.NaN()
		for _, cell := range p.Cells {
			add(f.ColorBar.Label, cell.X, cell.Y, none, none, cell.Value)
		}
		for _, line := range p.Lines {
			for i, x := range line.X {
				if line.Low == nil {
					add(line.Name, x, line.Y[i], none, none, none)
				} else {
					add(line.Name, x, line.Y[i], line.Low[i], line.High[i], none)
				}
			}
		}
	}
	return t
}

func place(a chart.Axis, at float64) string {
	switch {
	case math.IsNaN(at):
		return ""
	case a.Names != nil:
		return a.Names[int(at+0.5)]
	}
	return strconv.FormatFloat(at, 'g', -1, 64)
}
