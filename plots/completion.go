package plots

import (
	"errors"
	"fmt"
	"image"
	"image/color"
	"io"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"github.com/lacuna-tc/lacuna/internal/files/atomicfile"
	"github.com/lacuna-tc/lacuna/internal/text/label"
	"github.com/lacuna-tc/lacuna/plots/internal/chart"
	"github.com/lacuna-tc/lacuna/results"
)

// WriteSlice draws a slice before and after completion. The path's ending chooses SVG, PNG or PDF.
func WriteSlice(path string, s results.Slice) error {
	return Image{Channels: []results.Slice{s}}.Write(path)
}

// Image is a slice of a completed tensor, or a colour image, to be drawn before and after.
type Image struct {
	// Channels has one slice, which is drawn in grey, or those of red, green and blue.
	Channels []results.Slice
	// HalfWidths, if set, has those of the 90% intervals as its Recovered picture.
	HalfWidths *results.Slice
}

// Write draws the image. The path's ending chooses SVG, PNG or PDF.
func (m Image) Write(path string) error {
	if len(m.Channels) != 1 && len(m.Channels) != 3 {
		return fmt.Errorf("an image has 1 or 3 channels, not %d", len(m.Channels))
	}
	first := m.Channels[0]
	broken := func(s results.Slice) bool { return !whole(s) || s.Rows != first.Rows || s.Columns != first.Columns }
	if slices.ContainsFunc(m.Channels, broken) || m.HalfWidths != nil && broken(*m.HalfWidths) {
		return errors.New("the slice's pictures do not have the size that it states")
	}
	figure := chart.Figure{Panels: append(knownPanels(first, ""), picturePanel("completed", first, first.Recovered)), Note: sliceNote(first)}
	if len(m.Channels) == 3 {
		figure = m.inColour()
	}
	if s := m.HalfWidths; s != nil {
		palette := color.Palette{chart.White}
		for level := range 255 {
			palette = append(palette, chart.Sequential(float64(level)/254))
		}
		picture := &image.Paletted{Pix: s.Recovered, Stride: s.Columns, Rect: image.Rect(0, 0, s.Columns, s.Rows), Palette: palette}
		figure.Panels = append(figure.Panels, chart.Panel{Title: "uncertainty", Picture: picture})
		figure.Columns = len(figure.Panels)
		figure.ColorBar = &chart.ColorBar{Axis: chart.Axis{Label: "± for 90%", Min: s.Low, Max: s.High}}
	}
	return writeFigure(path, figure)
}

// inColour draws the three channels on one scale, so that their balance is kept.
func (m Image) inColour() chart.Figure {
	low, high := math.Inf(1), math.Inf(-1)
	for _, s := range m.Channels {
		low, high = min(low, s.Low), max(high, s.High)
	}
	panel := func(title string, pixelsOf func(results.Slice) []byte) chart.Panel {
		picture := image.NewNRGBA(image.Rect(0, 0, m.Channels[0].Columns, m.Channels[0].Rows))
		for i := range len(picture.Pix) / 4 {
			pixel := picture.Pix[4*i:][:4]
			pixel[3] = math.MaxUint8
			for channel, s := range m.Channels {
				if level := pixelsOf(s)[i]; level > 0 && low < high {
					value := s.Low + (s.High-s.Low)*float64(level-1)/254
					pixel[channel] = uint8(math.Round(math.MaxUint8 * (value - low) / (high - low)))
				}
			}
		}
		return chart.Panel{Title: title, Picture: picture}
	}
	return chart.Figure{
		Panels: []chart.Panel{
			panel("observed", func(s results.Slice) []byte { return s.Observed }),
			panel("completed", func(s results.Slice) []byte { return s.Recovered }),
		},
		Note: fmt.Sprintf("Red, green and blue, from dark at %s to bright at %s; missing entries are dark.", label.Number(low), label.Number(high)),
	}
}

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

func writeFigure(path string, figure chart.Figure) error {
	format := strings.ToLower(strings.TrimPrefix(filepath.Ext(path), "."))
	return atomicfile.Write(path, func(w io.Writer) error { return figure.Arrange().Write(w, format) })
}
