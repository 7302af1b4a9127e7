package chart

import (
	"image"
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

func (f frame) draw(p pen, cellColor func(float64) color.NRGBA) {
	a := f.area
	for i, line := range f.title {
		p.text(line, a.left+a.width/2, a.top()+4+leading*labelSize*float64(len(f.title)-1-i), labelSize, centred, Ink)
	}
	if f.Picture != nil {
		p.DrawImage(f.pictureBox().rectangle(), enlarge(f.Picture))
		return
	}
	f.drawAxes(p)
	f.drawCells(p, cellColor)
	for _, line := range f.Lines {
		if line.Role == Band {
			f.drawBand(p, line)
		}
	}
	p.stroke(a.rectangle().Path(), Ink, thinWidth)
	for _, role := range []Role{Faint, Reference, Trace, Points} {
		number := 0
		for _, line := range f.Lines {
			if line.Role == role {
				f.drawLine(p, line, number)
				number++
			}
		}
	}
	f.drawRemarks(p)
}

// drawRemarks writes them in the corner that holds the fewest points.
func (f frame) drawRemarks(p pen) {
	const pitch, inset = leading * tickSize, 4
	a := f.area
	remarks := f.Remarks[:min(len(f.Remarks), int(a.height/pitch)-1)]
	w, h := 0.0, pitch*float64(len(remarks))
	for _, remark := range remarks {
		w = min(max(w, width(remark.Name, tickSize)), a.width-2*inset)
	}
	left, right, bottom, top := a.left+inset, a.right()-inset-w, a.bottom+inset, a.top()-inset-h
	corner := slices.MinFunc([]box{{left, top, w, h}, {right, bottom, w, h}, {right, top, w, h}, {left, bottom, w, h}},
		func(b, c box) int { return f.pointsIn(b) - f.pointsIn(c) })
	for i, remark := range remarks {
		p.text(shorten(remark.Name, tickSize, w), corner.left, corner.top()-pitch*(float64(i)+0.8), tickSize, fromLeft, remark.Style.Color)
	}
}

func (f frame) pointsIn(b box) int {
	count, within := 0, draw.Canvas{Rectangle: b.rectangle()}
	for _, line := range f.Lines {
		for _, piece := range within.ClipLinesXY(f.pieces(line)...) {
			count += len(piece)
		}
	}
	return count
}

// pictureBox keeps the pixels square, unless that would leave a sliver.
func (f frame) pictureBox() box {
	size, b := f.Picture.Bounds().Size(), f.area
	aspect := min(max(float64(size.Y)/float64(size.X), 0.25), 4)
	w, h := min(b.width, b.height/aspect), min(b.height, b.width*aspect)
	return box{b.left + (b.width-w)/2, b.top() - h, w, h}
}

// enlarge repeats pixels, since viewers would blur a small picture.
func enlarge(picture image.Image) image.Image {
	const least = 400
	size := picture.Bounds().Size()
	fx, fy := (least+size.X-1)/size.X, (least+size.Y-1)/size.Y
	bounds := image.Rect(0, 0, fx*size.X, fy*size.Y)
	if small, ok := picture.(*image.Paletted); ok { // which makes a file a third of the size
		large := image.NewPaletted(bounds, small.Palette)
		for y := range bounds.Dy() {
			for x := range bounds.Dx() {
				large.SetColorIndex(x, y, small.ColorIndexAt(x/fx, y/fy))
			}
		}
		return large
	}
	large := image.NewNRGBA(bounds)
	for y := range bounds.Dy() {
		for x := range bounds.Dx() {
			large.Set(x, y, picture.At(x/fx, y/fy))
		}
	}
	return large
}

// drawBand fills each stretch between the line's gaps.
func (f frame) drawBand(p pen, line Line) {
	var below, above []vg.Point
	for i := range len(line.X) + 1 {
		if i < len(line.X) && !math.IsNaN(line.X[i]+line.Low[i]+line.High[i]) {
			below = append(below, f.clamp(f.place(line.X[i], line.Low[i])))
			above = append(above, f.clamp(f.place(line.X[i], line.High[i])))
			continue
		}
		if len(below) > 0 {
			slices.Reverse(above)
			outline := path(append(below, above...))
			outline.Close()
			p.fill(outline, line.Style.Color)
			p.stroke(outline, line.Style.Color, thinWidth)
		}
		below, above = nil, nil
	}
}

func (f frame) drawAxes(p pen) {
	a := f.area
	for _, t := range f.xTicks {
		x := a.left + a.width*f.x.share(t.at)
		if t.text == "" {
			p.segment(x, a.bottom, x, a.bottom-tickLength/2, Ink, thinWidth/1.5)
			continue
		}
		if len(f.Cells) == 0 {
			p.segment(x, a.bottom, x, a.top(), grid, thinWidth)
		}
		p.segment(x, a.bottom, x, a.bottom-tickLength, Ink, thinWidth)
		if baseline := a.bottom - tickLength - 1.2*tickSize; f.slanted {
			p.turnedText(t.text, x+3, baseline+2, slant, tickSize, fromRight)
		} else {
			p.tickLabel(t, x, baseline, centred)
		}
	}
	below := tickLength + leading*(tickSize+labelSize) + 1
	if f.slanted {
		below += widest(f.xTicks) * math.Sin(slant)
	}
	p.text(shorten(f.X.Label, labelSize, a.width+gutter), a.left+a.width/2, a.bottom-below, labelSize, centred, Ink)

	for _, t := range f.yTicks {
		y := a.bottom + a.height*f.y.share(t.at)
		if t.text == "" {
			p.segment(a.left, y, a.left-tickLength/2, y, Ink, thinWidth/1.5)
			continue
		}
		if len(f.Cells) == 0 {
			p.segment(a.left, y, a.right(), y, grid, thinWidth)
		}
		p.segment(a.left, y, a.left-tickLength, y, Ink, thinWidth)
		if f.labelled {
			p.tickLabel(t, a.left-tickLength-2, y-0.35*tickSize, fromRight)
		}
	}
	if f.labelled {
		p.turnedText(shorten(f.Y.Label, labelSize, a.height+2*gutter), a.left-labelRoom(f.yTicks)+labelSize, a.bottom+a.height/2, math.Pi/2, labelSize, centred)
	}
}

// place returns where a point lies on the canvas. What a logarithmic axis cannot show lies on the frame.
func (f frame) place(x, y float64) vg.Point {
	rise := f.y.share(y)
	if math.IsInf(f.y.warp(y), 0) {
		rise = min(max(rise, 0), 1)
	}
	return point(f.area.left+f.area.width*f.x.share(x), f.area.bottom+f.area.height*rise)
}

func (f frame) clamp(at vg.Point) vg.Point {
	r := f.area.rectangle()
	return vg.Point{X: min(max(at.X, r.Min.X), r.Max.X), Y: min(max(at.Y, r.Min.Y), r.Max.Y)}
}

func (f frame) drawCells(p pen, cellColor func(float64) color.NRGBA) {
	for _, c := range f.Cells {
		r := vg.Rectangle{Min: f.clamp(f.place(c.Left, c.Bottom)), Max: f.clamp(f.place(c.Right, c.Top))}
		if math.IsNaN(c.Value) {
			p.fill(r.Path(), grid)
			p.stroke(path([]vg.Point{r.Min, r.Max}), Grey, thinWidth)
			continue
		}
		// The outline closes the seams that smoothing leaves between neighbours.
		p.fill(r.Path(), cellColor(c.Value))
		p.stroke(r.Path(), cellColor(c.Value), 0.4)
		centre := r.Min.Add(r.Max).Scale(0.5)
		if c.Crossed {
			p.marker(Style{Color: Ink, Marker: Cross}, centre)
		} else if c.Dotted {
			p.marker(Style{Color: Ink, Marker: Dot, Hollow: true}, centre)
		}
	}
}

// resolution is the least step, in points, that is worth drawing.
const resolution = 0.5

// pieces returns the stretches of the line between its gaps, on the canvas.
func (f frame) pieces(line Line) [][]vg.Point {
	var pieces [][]vg.Point
	var piece []vg.Point
	for i, x := range line.X {
		if y := line.Y[i]; math.IsNaN(x+y) || math.IsInf(y, 0) || math.IsInf(f.x.warp(x), 0) {
			pieces, piece = append(pieces, piece), nil
			continue
		}
		at := f.place(x, line.Y[i])
		if n := len(piece); n == 0 || line.Role == Points || i == len(line.X)-1 || distance(piece[n-1], at) >= resolution {
			piece = append(piece, at)
		}
	}
	return slices.DeleteFunc(append(pieces, piece), func(piece []vg.Point) bool { return len(piece) == 0 })
}

func distance(a, b vg.Point) float64 { return math.Hypot(float64(a.X-b.X), float64(a.Y-b.Y)) }

func (f frame) drawLine(p pen, line Line, number int) {
	for i := range line.Low {
		if low, high := line.Low[i], line.High[i]; low < high && f.x.inside(line.X[i]) {
			aside := point(f.barOffset(line.X[i], low, high, number), 0)
			from, to := f.clamp(f.place(line.X[i], low).Add(aside)), f.clamp(f.place(line.X[i], high).Add(aside))
			bar := path([]vg.Point{from, to})
			for _, end := range []vg.Point{from, to} {
				bar = append(bar, path([]vg.Point{end.Sub(point(1.8, 0)), end.Add(point(1.8, 0))})...)
			}
			p.stroke(bar, blend(line.Style.Color, White, 0.3), thinWidth)
		}
	}
	clip := draw.Canvas{Rectangle: f.area.rectangle()}
	pieces := f.pieces(line)
	for _, piece := range clip.ClipLinesXY(pieces...) {
		switch {
		case len(piece) < 2 || line.Style.NoLine:
		case line.Role == Faint:
			p.stroke(path(piece), blend(line.Style.Color, White, 0.6), thinWidth)
		default:
			p.line(piece, line.Style, len(f.Cells) > 0)
		}
	}
	for _, piece := range pieces {
		if line.Role == Trace {
			piece = spaced(piece, number)
		}
		for _, at := range piece {
			if (line.Role == Points || line.Role == Trace) && distance(f.clamp(at), at) < resolution {
				p.marker(line.Style, at)
			}
		}
	}
	for i, y := range line.Y {
		if (math.IsInf(y, 0) || slices.Contains(line.Crossed, i)) && !math.IsNaN(line.X[i]+y) {
			at := f.clamp(f.place(line.X[i], y))
			at.Y -= vg.Length(math.Copysign(5*float64(f.beyond(line.X[i], y, number)), y))
			p.marker(Style{Color: line.Style.Color, Marker: Cross}, f.clamp(at))
		}
	}
}

// barOffset moves a bar aside from those of earlier lines that it would cover.
func (f frame) barOffset(x, low, high float64, number int) float64 {
	const pitch = 1.6
	return pitch * float64(f.countEarlier(x, number, func(line Line, at int) bool {
		return line.Low != nil && line.Low[at] < high && low < line.High[at]
	}))
}

// beyond counts the earlier lines that are infinite at the same place, so that their crosses can be stacked.
func (f frame) beyond(x, y float64, number int) int {
	return f.countEarlier(x, number, func(line Line, at int) bool { return math.IsInf(y, 0) && line.Y[at] == y })
}

// countEarlier counts those of the first number lines of points whose point at x is in the way.
func (f frame) countEarlier(x float64, number int, inTheWay func(line Line, at int) bool) int {
	count := 0
	for _, line := range f.Lines {
		if line.Role != Points {
			continue
		}
		if number--; number < 0 {
			break
		}
		if at := slices.Index(line.X, x); at >= 0 && inTheWay(line, at) {
			count++
		}
	}
	return count
}

// line strokes a series, on a contrasting rim if it lies over colours.
func (p pen) line(points []vg.Point, s Style, rim bool) {
	if rim && s.Color == White {
		p.stroke(path(points), Ink, lineWidth+1)
	} else if rim {
		p.stroke(path(points), White, lineWidth+0.9, s.Dashes...)
	}
	p.stroke(path(points), s.Color, lineWidth, s.Dashes...)
}

// spaced picks the end of a curve and points at even distances along it, staggered by the curve's number.
func spaced(points []vg.Point, number int) []vg.Point {
	const pitch = 48
	picked := []vg.Point{points[len(points)-1]}
	_, phase := math.Modf(0.618 * float64(number))
	due := pitch * (0.6 + phase)
	for i := len(points) - 2; i > 0; i-- {
		if due -= distance(points[i], points[i+1]); due <= 0 {
			picked, due = append(picked, points[i]), pitch
		}
	}
	return picked
}
