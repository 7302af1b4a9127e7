package chart

import (
	"bytes"
	"fmt"
	"image/png"
	"io"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgsvg"
)

// Formats are the file endings that a figure can be written under.
var Formats = []string{"svg", "png", "pdf"}

const dotsPerInch = 200

// Drawing is a figure that has been laid out.
type Drawing struct{ layout *layout }

// Arrange lays the figure out. It must not change afterwards.
func (f *Figure) Arrange() Drawing { return Drawing{arrange(f)} }

// Size returns the width and the height in points.
func (d Drawing) Size() (width, height float64) { return d.layout.width, d.layout.height }

// Write draws the figure in one of the Formats.
func (d Drawing) Write(w io.Writer, format string) error {
	width, height := vg.Length(d.layout.width), vg.Length(d.layout.height)
	switch format {
	case "svg":
		canvas := vgsvg.New(width, height)
		d.layout.draw(canvas)
		var text bytes.Buffer
		if _, err := canvas.WriteTo(&text); err != nil {
			return err
		}
		_, err := w.Write(mendSVG(text.Bytes()))
		return err
	case "png":
		canvas := vgimg.NewWith(vgimg.UseWH(width, height), vgimg.UseDPI(dotsPerInch))
		d.layout.draw(canvas)
		return (&png.Encoder{CompressionLevel: png.BestSpeed}).Encode(w, canvas.Image())
	case "pdf":
		canvas := newPDF(d.layout.width, d.layout.height)
		d.layout.draw(canvas)
		return canvas.document.Output(w)
	}
	return fmt.Errorf("a figure cannot be written as %q: use svg, png or pdf", format)
}

// mendSVG names fonts of the same widths for readers without ours, rounds the joins of lines as the other formats
// do, and corrects the type that vgsvg gives its pictures. Users' text cannot match, since its quotes are escaped.
func mendSVG(text []byte) []byte {
	for _, change := range [][2]string{
		{`style="font-family:Liberation Sans;`, `style="font-family:'Liberation Sans',Arial,Helvetica,sans-serif;`},
		{`<svg width="`, `<svg stroke-linejoin="round" width="`},
		{`xlink:href="data:image/jpg;`, `preserveAspectRatio="none" xlink:href="data:image/png;`},
	} {
		text = bytes.ReplaceAll(text, []byte(change[0]), []byte(change[1]))
	}
	return text
}
