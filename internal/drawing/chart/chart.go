// Package chart lays out figures of several panels and draws them on gonum/plot's canvases. It knows nothing of
// experiments. It draws the axes itself, so that panels line up and no value, however odd, can make it panic.
package chart

import (
	"image"
	"image/color"
)

// Figure is a grid of panels with one legend.
type Figure struct {
	Panels []Panel
	// Columns is the number of panels side by side; 0 chooses it.
	Columns  int
	Legend   []Entry
	ColorBar *ColorBar
	// Note is small print at the foot.
	Note string
}

// Panel is a pair of axes with what is drawn on them, or a picture.
type Panel struct {
	Title   string
	X, Y    Axis
	Cells   []Cell
	Lines   []Line
	Picture image.Image
	// Remarks are written in a free corner, each in its style's colour.
	Remarks []Entry
	// Legend is written under the panel, for lines that the figure's legend leaves out.
	Legend []Entry
}

// Line is a curve. A NaN breaks it. An infinite Y breaks it too, and is marked by a cross on the frame.
type Line struct {
	Name string
	X, Y []float64
	// Low and High, if set, give a bar at each point.
	Low, High []float64
	// Crossed lists the points that are marked by a cross.
	Crossed []int
	Style   Style
	Role    Role
}

// Role decides how a line is drawn.
type Role int

// The roles.
const (
	// Points has a marker at each point.
	Points Role = iota
	// Trace has a few markers along its way.
	Trace
	// Faint is thin, pale and behind the others.
	Faint
	// Reference has no markers, and no say in the range of the axes.
	Reference
	// Band is the area between Low and High, behind everything else.
	Band
)

// Cell is a rectangle of a heat map. One whose value is NaN is struck out.
type Cell struct {
	X, Y                     float64
	Left, Right, Bottom, Top float64
	Value                    float64
	Crossed, Dotted          bool
}

// ColorBar gives the cells their colours, from dark to bright, or the reverse.
type ColorBar struct {
	Axis
	Reversed bool
}

// Entry is an item of the legend.
type Entry struct {
	Name  string
	Style Style
}

// Style is the look of a line.
type Style struct {
	Color color.NRGBA
	// Dashes alternate ink and gap, in points.
	Dashes []float64
	Marker Marker
	Hollow bool
	// NoLine leaves only the markers.
	NoLine bool
}

// Marker is the shape at a point.
type Marker int

// The markers. The first seven after None tell series apart.
const (
	None Marker = iota
	Circle
	Square
	Triangle
	Diamond
	Wedge
	Star
	Arrow
	Cross
	Dot
	Slash
)

// The colours that belong to no series.
var (
	Ink   = RGB(0x222222)
	White = RGB(0xffffff)
	Grey  = RGB(0x666666)
	grid  = RGB(0xe6e6e6)
)

// RGB returns the colour written as 0xRRGGBB.
func RGB(hex uint32) color.NRGBA {
	return color.NRGBA{uint8(hex >> 16), uint8(hex >> 8), uint8(hex), 255}
}

// viridis samples van der Walt and Smith's colour map, whose brightness rises steadily for every kind of sight.
var viridis = []uint32{0x440154, 0x472d7b, 0x3b528b, 0x2c728e, 0x21918c, 0x28ae80, 0x5ec962, 0xaddc30, 0xfde725}

// Sequential returns the colour at a share between 0 (dark) and 1 (bright).
func Sequential(share float64) color.NRGBA {
	at := min(max(share, 0), 1) * float64(len(viridis)-1)
	stop := min(int(at), len(viridis)-2)
	return blend(RGB(viridis[stop]), RGB(viridis[stop+1]), at-float64(stop))
}

func blend(a, b color.NRGBA, share float64) color.NRGBA {
	mix := func(x, y uint8) uint8 { return uint8(float64(x)*(1-share) + float64(y)*share + 0.5) }
	return color.NRGBA{mix(a.R, b.R), mix(a.G, b.G), mix(a.B, b.B), 255}
}
