package picture

import (
	"errors"
	"fmt"
	"image"
	"image/color"
	"math"
	"slices"

	"github.com/lacuna-tc/lacuna/internal/drawing/chart"
	"github.com/lacuna-tc/lacuna/internal/text/label"
	"github.com/lacuna-tc/lacuna/results"
)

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
	broken := func(s results.Slice) bool { return !Whole(s) || s.Rows != first.Rows || s.Columns != first.Columns }
	if slices.ContainsFunc(m.Channels, broken) || m.HalfWidths != nil && broken(*m.HalfWidths) {
		return errors.New("the slice's pictures do not have the size that it states")
	}
	figure := chart.Figure{Panels: append(Known(first, "observed"), Panel("completed", first, first.Recovered)), Note: Note(first)}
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
