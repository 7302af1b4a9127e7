// Package picture draws a tensor before and after completion: a slice, a colour image, or some series.
package picture

import (
	"fmt"
	"image"
	"image/color"
	"io"
	"path/filepath"
	"strings"

	"github.com/lacuna-tc/lacuna/internal/drawing/chart"
	"github.com/lacuna-tc/lacuna/internal/files/atomicfile"
	"github.com/lacuna-tc/lacuna/internal/text/label"
	"github.com/lacuna-tc/lacuna/results"
)

// Whole reports whether the slice's pictures have the size that it states.
func Whole(s results.Slice) bool {
	pixels := s.Rows * s.Columns
	return s.Rows > 0 && s.Columns > 0 && len(s.Observed) == pixels && len(s.Recovered) == pixels && (len(s.Original) == pixels || len(s.Original) == 0)
}

// Known returns the panels of the original, if there is one, and of the observed entries, under this title.
func Known(s results.Slice, title string) []chart.Panel {
	if len(s.Original) == 0 {
		return []chart.Panel{Panel(title, s, s.Observed)}
	}
	return []chart.Panel{Panel("original", s, s.Original), Panel(title, s, s.Observed)}
}

// Note says where the slice lies, and what its greys mean.
func Note(s results.Slice) string {
	return fmt.Sprintf("%s, from black at %s to white at %s; missing entries are blue.", namePlace(s.Place), label.Number(s.Low), label.Number(s.High))
}

// namePlace words the Place of a slice.
func namePlace(brackets string) string {
	// Brackets would read as NumPy's, which count from 0.
	var fixed []string
	for mode, index := range strings.Split(strings.Trim(brackets, "[]"), ", ") {
		if index != ":" && index != "" {
			fixed = append(fixed, fmt.Sprintf("%s of mode %d", index, mode+1))
		}
	}
	if fixed == nil {
		return "The whole matrix"
	}
	return "Slice " + strings.Join(fixed, " and ") + " (counting from 1)"
}

// Panel shows one of a slice's pictures in grey.
func Panel(title string, s results.Slice, pixels []byte) chart.Panel {
	palette := color.Palette{chart.RGB(0x16335c)}
	for level := range 255 {
		palette = append(palette, color.Gray{Y: uint8(level * 255 / 254)})
	}
	return chart.Panel{Title: title, Picture: &image.Paletted{Pix: pixels, Stride: s.Columns, Rect: image.Rect(0, 0, s.Columns, s.Rows), Palette: palette}}
}

func writeFigure(path string, figure chart.Figure) error {
	format := strings.ToLower(strings.TrimPrefix(filepath.Ext(path), "."))
	return atomicfile.Write(path, func(w io.Writer) error { return figure.Arrange().Write(w, format) })
}
