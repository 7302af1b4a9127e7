package chart

import (
	"image/color"
	"math"
	"strings"
	"sync"

	"codeberg.org/go-fonts/liberation/liberationsansregular"
	"golang.org/x/image/font/opentype"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"

	"github.com/lacuna-tc/lacuna/internal/text/escape"
)

// Sizes are in points, for a figure that is printed at its own size.
const (
	labelSize  = 9.0
	tickSize   = 8.0
	noteSize   = 7.0
	powerSize  = 6.0
	leading    = 1.25
	lineWidth  = 1.2
	thinWidth  = 0.6
	markerSize = 2.3
)

var typeface = sync.OnceValue(func() *opentype.Font {
	face, err := opentype.Parse(liberationsansregular.TTF)
	if err != nil {
		panic(err) // The font is part of the program.
	}
	return face
})

func face(size float64) font.Face {
	return font.Face{Font: font.Font{Typeface: "Liberation", Variant: "Sans", Size: vg.Length(size)}, Face: typeface()}
}

func width(text string, size float64) float64 {
	f := face(size)
	return float64(f.Width(escape.Line(text)))
}

func (t tick) width() float64 { return width(t.text, tickSize) + width(t.power, powerSize) }

// wrap breaks text into at most the given number of lines that fit in room, and cuts off what does not.
func wrap(text string, size, room float64, most int) []string {
	var lines []string
	for _, word := range strings.FieldsFunc(escape.Line(text), func(r rune) bool { return r == ' ' }) {
		if n := len(lines); n > 0 && (n == most || width(lines[n-1]+" "+word, size) <= room) {
			lines[n-1] += " " + word
		} else {
			lines = append(lines, word)
		}
	}
	for i, line := range lines {
		lines[i] = shorten(line, size, room)
	}
	return lines
}

func shorten(text string, size, room float64) string {
	if width(text, size) <= room {
		return text
	}
	runes := []rune(text)
	runes = runes[:min(len(runes), int(room))]
	for len(runes) > 0 && width(string(runes)+"…", size) > room {
		runes = runes[:len(runes)-1]
	}
	return string(runes) + "…"
}

// box is a rectangle, with y running upwards.
type box struct{ left, bottom, width, height float64 }

func (b box) right() float64 { return b.left + b.width }
func (b box) top() float64   { return b.bottom + b.height }

func (b box) rectangle() vg.Rectangle {
	return vg.Rectangle{Min: point(b.left, b.bottom), Max: point(b.right(), b.top())}
}

func point(x, y float64) vg.Point { return vg.Point{X: vg.Length(x), Y: vg.Length(y)} }

// pen draws on a canvas.
type pen struct{ vg.Canvas }

// The anchors of text: the share of its width that lies to the left of its place.
const (
	fromLeft  = 0
	centred   = 0.5
	fromRight = 1
)

func (p pen) text(text string, x, baseline, size, anchor float64, ink color.Color) {
	if text != "" {
		p.SetColor(ink)
		p.FillString(face(size), point(x-anchor*width(text, size), baseline), escape.Line(text))
	}
}

// turnedText writes a label that is turned anticlockwise about its anchor.
func (p pen) turnedText(text string, x, y, angle, size, anchor float64) {
	p.Push()
	p.Translate(point(x, y))
	p.Rotate(angle)
	p.text(text, 0, 0, size, anchor, Ink)
	p.Pop()
}

func (p pen) tickLabel(t tick, x, baseline, anchor float64) {
	x += width(t.text, tickSize) - anchor*t.width()
	p.text(t.text, x, baseline, tickSize, fromRight, Ink)
	p.text(t.power, x+0.2, baseline+3.3, powerSize, fromLeft, Ink)
}

func path(points []vg.Point) vg.Path {
	var p vg.Path
	p.Move(points[0])
	for _, next := range points[1:] {
		p.Line(next)
	}
	return p
}

func (p pen) stroke(outline vg.Path, ink color.Color, width float64, dashes ...float64) {
	pattern := make([]vg.Length, len(dashes))
	for i, d := range dashes {
		pattern[i] = vg.Length(d)
	}
	p.SetColor(ink)
	p.SetLineWidth(vg.Length(width))
	p.SetLineDash(pattern, 0)
	p.Stroke(outline)
}

func (p pen) segment(x0, y0, x1, y1 float64, ink color.Color, width float64) {
	p.stroke(path([]vg.Point{point(x0, y0), point(x1, y1)}), ink, width)
}

func (p pen) fill(outline vg.Path, ink color.Color) {
	p.SetColor(ink)
	p.Fill(outline)
}

// polygons gives each marker's corners, its first corner's angle in degrees, and its radius for an even weight.
var polygons = map[Marker]struct {
	corners      int
	turn, radius float64
}{
	Circle: {16, 0, 1}, Square: {4, 45, 1.25}, Triangle: {3, 90, 1.4}, Diamond: {4, 0, 1.3}, Wedge: {3, 270, 1.4},
	Star: {10, 90, 1.55}, Arrow: {3, 0, 1.4}, Dot: {12, 0, 0.55},
}

func (p pen) marker(s Style, at vg.Point) {
	x, y := float64(at.X), float64(at.Y)
	switch s.Marker {
	case None:
		return
	case Slash:
		p.segment(x-3, y-3, x+3, y+3, s.Color, thinWidth)
		return
	case Cross:
		// A white rim keeps it visible on any ground.
		for i, ink := range []color.NRGBA{White, s.Color} {
			arm, width := 2.9-0.4*float64(i), 2.2-float64(i)
			p.segment(x-arm, y-arm, x+arm, y+arm, ink, width)
			p.segment(x-arm, y+arm, x+arm, y-arm, ink, width)
		}
		return
	}
	shape := polygons[s.Marker]
	corners := make([]vg.Point, shape.corners)
	for k := range corners {
		radius := markerSize * shape.radius
		if s.Marker == Star && k%2 == 1 {
			radius *= 0.48
		}
		sin, cos := math.Sincos(math.Pi * (shape.turn/180 + 2*float64(k)/float64(shape.corners)))
		corners[k] = point(x+radius*cos, y+radius*sin)
	}
	outline := path(corners)
	outline.Close()
	if s.Hollow {
		p.fill(outline, White)
		p.stroke(outline, s.Color, 0.8)
	} else {
		p.fill(outline, s.Color)
	}
}
