package picture

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/lacuna-tc/lacuna/internal/drawing/chart"
)

// Series are some fibres of a completed tensor, to be drawn as lines.
type Series struct {
	// Place says in which slice they lie, as that of a results.Slice does.
	Place string
	// Notes are sentences for the caption.
	Notes []string
	// X has the position of each point in ascending order, and XLabel says what it measures.
	X      []float64
	XLabel string
	Lines  []SeriesLine
}

// SeriesLine is one fibre, with a value for each point.
type SeriesLine struct {
	Name string
	// Observed is NaN where an entry was missing, and Filled where it still is.
	Observed, Filled []float64
	// HalfWidths are those of the 90% intervals, or nil.
	HalfWidths []float64
}

var (
	filledStyle   = chart.Style{Color: chart.RGB(0xd55e00)}
	observedStyle = chart.Style{Color: chart.RGB(0x0072b2), Marker: chart.Dot, NoLine: true}
	bandStyle     = chart.Style{Color: chart.RGB(0xf5d3b8), Marker: chart.Square, NoLine: true}
)

// Write draws each line in a panel of its own. The path's ending chooses SVG, PNG or PDF.
func (s Series) Write(path string) error {
	figure := chart.Figure{
		Columns: 2, Note: strings.TrimSpace(namePlace(s.Place) + ". " + strings.Join(s.Notes, " ")),
		Legend: []chart.Entry{{Name: "observed", Style: observedStyle}, {Name: "filled", Style: filledStyle}},
	}
	banded := false
	for _, line := range s.Lines {
		if len(line.Observed) != len(s.X) || len(line.Filled) != len(s.X) || line.HalfWidths != nil && len(line.HalfWidths) != len(s.X) {
			return fmt.Errorf("the series %q does not have a value for each of the %d points", line.Name, len(s.X))
		}
		panel := chart.Panel{Title: line.Name, X: chart.Axis{Label: s.XLabel}, Lines: []chart.Line{
			{X: s.X, Y: line.Filled, Role: chart.Faint, Style: chart.Style{Color: observedStyle.Color}},
			{X: s.X, Y: line.aroundHoles(), Role: chart.Trace, Style: filledStyle},
			{X: s.X, Y: line.Observed, Style: observedStyle},
		}}
		if line.HalfWidths != nil {
			band := chart.Line{X: s.X, Y: line.aroundHoles(), Role: chart.Band, Style: bandStyle}
			for i, v := range band.Y {
				band.Low, band.High = append(band.Low, v-line.HalfWidths[i]), append(band.High, v+line.HalfWidths[i])
			}
			panel.Lines, banded = append(panel.Lines, band), true
		}
		figure.Panels = append(figure.Panels, panel)
	}
	if banded {
		figure.Legend = append(figure.Legend, chart.Entry{Name: "90% interval", Style: bandStyle})
	}
	return writeFigure(path, figure)
}

// aroundHoles returns the values in the holes and next to them, and NaN elsewhere.
func (l SeriesLine) aroundHoles() []float64 {
	values := slices.Clone(l.Filled)
	for i := range values {
		if !slices.ContainsFunc(l.Observed[max(i-1, 0):min(i+2, len(values))], math.IsNaN) {
			values[i] = math.NaN()
		}
	}
	return values
}
