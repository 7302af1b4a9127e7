package chart

import (
	"bytes"
	"fmt"
	"image"
	"image/color"
	"image/png"
	"math"
	"slices"
	"strings"
	"time"

	"codeberg.org/go-fonts/liberation/liberationsansregular"
	"codeberg.org/go-pdf/fpdf"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
)

// pdfCanvas is a vg.Canvas for what this package draws: opaque colours and straight lines. It stands in for vgpdf,
// which garbles all text but ASCII and embeds its font whole.
type pdfCanvas struct {
	document *fpdf.Fpdf
	height   float64
	pictures int
	// origin is where Translate has put it, for Rotate to turn about.
	origin vg.Point
}

func newPDF(width, height float64) *pdfCanvas {
	document := fpdf.NewCustom(&fpdf.InitType{UnitStr: "pt", Size: fpdf.SizeType{Wd: width, Ht: height}})
	// The same figure gives the same bytes.
	document.SetCreationDate(time.Unix(0, 0).UTC())
	document.SetModificationDate(time.Unix(0, 0).UTC())
	document.SetCatalogSort(true)
	// fpdf writes into the font's bytes as it picks out the glyphs.
	document.AddUTF8FontFromBytes("sans", "", slices.Clone(liberationsansregular.TTF))
	document.SetAutoPageBreak(false, 0)
	document.AddPage()
	document.SetFont("sans", "", labelSize)
	document.SetLineJoinStyle("round")
	return &pdfCanvas{document: document, height: height}
}

// at turns to fpdf's coordinates, which run downwards.
func (c *pdfCanvas) at(p vg.Point) (x, y float64) {
	p = p.Add(c.origin)
	return float64(p.X), c.height - float64(p.Y)
}

func (c *pdfCanvas) SetLineWidth(width vg.Length) { c.document.SetLineWidth(float64(width)) }

func (c *pdfCanvas) SetLineDash(pattern []vg.Length, offset vg.Length) {
	dashes := make([]float64, len(pattern))
	for i, d := range pattern {
		dashes[i] = float64(d)
	}
	c.document.SetDashPattern(dashes, float64(offset))
}

func (c *pdfCanvas) SetColor(ink color.Color) {
	r, g, b, _ := ink.RGBA()
	c.document.SetDrawColor(int(r>>8), int(g>>8), int(b>>8))
	c.document.SetFillColor(int(r>>8), int(g>>8), int(b>>8))
	c.document.SetTextColor(int(r>>8), int(g>>8), int(b>>8))
}

func (c *pdfCanvas) Push()                { c.document.TransformBegin() }
func (c *pdfCanvas) Translate(p vg.Point) { c.origin = p }

func (c *pdfCanvas) Pop() {
	c.document.TransformEnd()
	c.origin = vg.Point{}
}

func (c *pdfCanvas) Rotate(angle float64) {
	x, y := c.at(vg.Point{})
	c.document.TransformRotate(angle*180/math.Pi, x, y)
}

func (c *pdfCanvas) Scale(sx, sy float64) {
	x, y := c.at(vg.Point{})
	c.document.TransformScale(100*sx, 100*sy, x, y)
}

func (c *pdfCanvas) Stroke(p vg.Path) { c.trace(p, "D") }
func (c *pdfCanvas) Fill(p vg.Path)   { c.trace(p, "F") }

func (c *pdfCanvas) trace(p vg.Path, style string) {
	for _, step := range p {
		switch step.Type {
		case vg.MoveComp:
			c.document.MoveTo(c.at(step.Pos))
		case vg.CloseComp:
			c.document.ClosePath()
		default:
			c.document.LineTo(c.at(step.Pos))
		}
	}
	c.document.DrawPath(style)
}

func (c *pdfCanvas) FillString(face font.Face, p vg.Point, text string) {
	c.document.SetFontSize(float64(face.Font.Size))
	x, y := c.at(p)
	// fpdf cannot take a character beyond 16 bits, and the font has none.
	c.document.Text(x, y, strings.Map(func(r rune) rune {
		if r > 0xffff {
			return '□'
		}
		return r
	}, text))
}

func (c *pdfCanvas) DrawImage(r vg.Rectangle, picture image.Image) {
	var data bytes.Buffer
	if err := png.Encode(&data, picture); err != nil {
		c.document.SetError(err)
		return
	}
	c.pictures++
	name, options := fmt.Sprint(c.pictures), fpdf.ImageOptions{ImageType: "png"}
	c.document.RegisterImageOptionsReader(name, options, &data)
	x, y := c.at(vg.Point{X: r.Min.X, Y: r.Max.Y})
	c.document.ImageOptions(name, x, y, float64(r.Size().X), float64(r.Size().Y), false, options, 0, "")
}
