package chart

import (
	"cmp"
	"image/color"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/plot/vg"
)

const (
	// pageWidth is that of the text on a journal's page, and columnWidth that of a lone panel with its labels.
	pageWidth   = 500.0
	columnWidth = 340.0
	edge        = 5.0
	gutter      = 13.0
	tickLength  = 3.0
	sampleWidth = 26.0
	barWidth    = 9.0
	longestName = 80.0
	slant       = math.Pi / 5
)

// layout is a figure with every size settled.
type layout struct {
	*Figure
	width, height float64
	columns       int
	panels        []frame
	// Each panel has an area of this size, with margins for its title and labels.
	areaWidth, areaHeight, above, below float64
	// legendRoom is the part of below that the panels' own legends take.
	legendRoom float64
	// margins has the room to the left of each column.
	margins       []float64
	bar           scale
	barTicks      []tick
	barRoom       float64
	legendColumns []float64
	note          []string
}

// frame is a panel with its scales.
type frame struct {
	*Panel
	x, y           scale
	xTicks, yTicks []tick
	title          []string
	// slanted is true if the names on the horizontal axis do not fit side by side.
	slanted bool
	// labelled is false if the panel to the left has the same vertical axis.
	labelled bool
	// legendRows is the length of the columns of its own legend.
	legendRows int
	area       box
}

func arrange(f *Figure) *layout {
	l := &layout{Figure: f, columns: f.Columns, width: pageWidth}
	if l.columns == 0 {
		l.columns = 3
		if len(f.Panels) == 4 {
			l.columns = 2
		}
	}
	l.columns = max(min(l.columns, len(f.Panels)), 1)
	if l.columns == 1 && len(f.Legend) <= 9 {
		l.width = columnWidth
	}
	if len(f.Panels) > 0 && f.Panels[0].Picture == nil {
		l.width = max(l.width, 110*float64(l.columns))
	}
	l.areaHeight = min(max(0.62*l.width/float64(l.columns), 108), 230)
	l.fitScales()
	l.fitWidths()
	l.fitHeights()
	return l
}

func (l *layout) fitScales() {
	type group struct {
		name     string
		vertical bool
	}
	groupOf := func(a Axis, panel int, vertical bool) group {
		return group{cmp.Or(a.Group, strconv.Itoa(panel)), vertical}
	}
	values := map[group][]float64{}
	var cellValues []float64
	for i, p := range l.Panels {
		x, y := groupOf(p.X, i, false), groupOf(p.Y, i, true)
		for _, line := range p.Lines {
			if line.Role != Reference {
				values[x] = append(values[x], line.X...)
				values[y] = append(values[y], p.Y.capped(slices.Concat(line.Y, line.Low, line.High))...)
			}
		}
		for _, cell := range p.Cells {
			cellValues = append(cellValues, cell.Value)
		}
	}
	l.panels = make([]frame, len(l.Panels))
	for i := range l.Panels {
		p := &l.Panels[i]
		f := frame{Panel: p, x: p.X.fit(values[groupOf(p.X, i, false)]), y: p.Y.fit(values[groupOf(p.Y, i, true)])}
		if p.Picture == nil {
			f.yTicks = f.y.ticks(l.areaHeight, lineRoom)
			f.labelled = i%l.columns == 0 || p.Y.Label != l.Panels[i-1].Y.Label || !slices.Equal(f.yTicks, l.panels[i-1].yTicks)
		}
		l.panels[i] = f
	}
	if l.ColorBar != nil {
		l.bar = l.ColorBar.fit(cellValues)
		l.barTicks = l.bar.ticks(l.areaHeight, lineRoom)
		l.barRoom = gutter + barWidth + labelRoom(l.barTicks)
	}
}

func lineRoom(tick) float64 { return 1.9 * tickSize }

// labelRoom is the width of a vertical axis's ticks and label.
func labelRoom(ticks []tick) float64 { return widest(ticks) + 2*tickLength + leading*labelSize + 3 }

func widest(ticks []tick) float64 {
	most := 0.0
	for _, t := range ticks {
		most = max(most, t.width())
	}
	return most
}

func (l *layout) fitWidths() {
	l.margins = make([]float64, l.columns)
	for i, p := range l.panels {
		if p.labelled {
			l.margins[i%l.columns] = max(l.margins[i%l.columns], labelRoom(p.yTicks))
		}
	}
	room := l.width - 2*edge - l.barRoom - gutter*float64(l.columns-1)
	for _, margin := range l.margins {
		room -= margin
	}
	if len(l.Panels) > 0 && l.Panels[0].Picture == nil && l.ColorBar == nil {
		room -= gutter // for the last tick's label
	}
	l.areaWidth = max(room/float64(l.columns), 60)
	l.width += l.areaWidth*float64(l.columns) - room

	// The legend takes as many columns as fit, and fills them downwards.
	for columns := len(l.Legend); columns >= 1; columns-- {
		rows := (len(l.Legend) + columns - 1) / columns
		l.legendColumns = nil
		for entries := range slices.Chunk(l.Legend, rows) {
			l.legendColumns = append(l.legendColumns, min(widestEntry(entries), l.width-2*edge))
		}
		if sum(l.legendColumns) <= l.width-2*edge {
			break
		}
	}
	l.note = wrap(l.Note, noteSize, l.width-2*edge, 6)
}

// widestEntry is the width of a legend's column, with the gap behind it.
func widestEntry(entries []Entry) float64 {
	most := 0.0
	for _, e := range entries {
		most = max(most, sampleWidth+4+width(e.Name, tickSize)+gutter)
	}
	return most
}

func sum(values []float64) float64 {
	total := 0.0
	for _, x := range values {
		total += x
	}
	return total
}

func (l *layout) legendRows() int {
	if len(l.Legend) == 0 {
		return 0
	}
	return (len(l.Legend) + len(l.legendColumns) - 1) / len(l.legendColumns)
}

const legendPitch, swatchHeight = 1.5 * tickSize, tickSize

func (l *layout) fitHeights() {
	tallest := 0.0
	l.above, l.below = 3, 4
	for i := range l.panels {
		p := &l.panels[i]
		p.title = wrap(p.Title, labelSize, l.areaWidth+gutter/2, 3)
		l.above = max(l.above, 3+leading*labelSize*float64(len(p.title)))
		if p.Picture != nil {
			size := p.Picture.Bounds().Size()
			tallest = max(tallest, l.areaWidth*min(max(float64(size.Y)/float64(size.X), 0.25), 1.6))
			continue
		}
		p.xTicks = p.x.ticks(l.areaWidth, func(t tick) float64 { return t.width() + 7 })
		labels := leading * tickSize
		if most := widest(p.xTicks); p.X.Names != nil && (most+4)*float64(len(p.xTicks)) > l.areaWidth {
			p.slanted, labels = true, labels+most*math.Sin(slant)
		}
		l.below = max(l.below, tickLength+labels+leading*labelSize+9)
		if len(p.Legend) > 0 {
			columns := max(int((l.areaWidth+gutter)/widestEntry(p.Legend)), 1)
			p.legendRows = (len(p.Legend) + columns - 1) / columns
			l.legendRoom = max(l.legendRoom, legendPitch*float64(p.legendRows)+edge)
		}
	}
	l.below += l.legendRoom
	if tallest > 0 {
		l.areaHeight = tallest
	}
	pitch := l.above + l.areaHeight + l.below
	rows := (len(l.panels) + l.columns - 1) / l.columns
	l.height = math.Ceil(2*edge + float64(rows)*pitch + legendPitch*float64(l.legendRows()) + leading*noteSize*float64(len(l.note)) + 2)
	for i := range l.panels {
		column := i % l.columns
		l.panels[i].area = box{
			left:   edge + sum(l.margins[:column+1]) + float64(column)*(l.areaWidth+gutter),
			bottom: l.height - edge - float64(i/l.columns+1)*pitch + l.below,
			width:  l.areaWidth, height: l.areaHeight,
		}
	}
}

func (l *layout) draw(canvas vg.Canvas) {
	p := pen{canvas}
	p.fill(box{0, 0, l.width, l.height}.rectangle().Path(), White)
	for _, f := range l.panels {
		f.draw(p, l.cellColor)
		for i, e := range f.Legend {
			x := f.area.left + widestEntry(f.Legend)*float64(i/f.legendRows)
			y := f.area.bottom - l.below + l.legendRoom - legendPitch*float64(i%f.legendRows) - 2
			l.drawEntry(p, e, x, y, l.areaWidth+gutter)
		}
	}
	if l.ColorBar != nil && len(l.panels) > 0 {
		l.drawColorBar(p)
	}
	for i, line := range l.note {
		p.text(line, edge, edge+leading*noteSize*float64(len(l.note)-1-i), noteSize, fromLeft, Grey)
	}
	rows := l.legendRows()
	for i, e := range l.Legend {
		x := (l.width-sum(l.legendColumns)+gutter)/2 + sum(l.legendColumns[:i/rows])
		y := edge + 2 + leading*noteSize*float64(len(l.note)) + legendPitch*(float64(rows-i%rows)-0.5)
		l.drawEntry(p, e, x, y, l.width-2*edge)
	}
}

// drawEntry draws an item of a legend from this point, within this width.
func (l *layout) drawEntry(p pen, e Entry, x, y, room float64) {
	if !e.Style.NoLine {
		// A line that lies over colours is shown on one of them: on the white page, only its rim would be seen.
		overColours := l.ColorBar != nil
		if overColours {
			p.fill(box{x - 1.5, y - swatchHeight/2, sampleWidth + 3, swatchHeight}.rectangle().Path(), Sequential(0.35))
		}
		p.line([]vg.Point{point(x, y), point(x+sampleWidth, y)}, e.Style, overColours)
	}
	p.marker(e.Style, point(x+sampleWidth/2, y))
	p.text(shorten(e.Name, tickSize, room-sampleWidth-4-gutter), x+sampleWidth+4, y-0.33*tickSize, tickSize, fromLeft, Ink)
}

func (l *layout) cellColor(value float64) color.NRGBA { return l.barColor(l.bar.share(value)) }

func (l *layout) barColor(share float64) color.NRGBA {
	if l.ColorBar.Reversed {
		share = 1 - share
	}
	return Sequential(share)
}

func (l *layout) drawColorBar(p pen) {
	const steps = 64
	beside := l.panels[l.columns-1].area
	bar := box{beside.right() + gutter, beside.bottom, barWidth, beside.height}
	for k := range steps {
		// Each strip reaches the top, so that no seam shows between two.
		rise := bar.height * float64(k) / steps
		p.fill(box{bar.left, bar.bottom + rise, barWidth, bar.height - rise}.rectangle().Path(), l.barColor(float64(k)/(steps-1)))
	}
	p.stroke(bar.rectangle().Path(), Ink, thinWidth)
	for _, t := range l.barTicks {
		if y := bar.bottom + bar.height*l.bar.share(t.at); t.text != "" {
			p.segment(bar.right(), y, bar.right()+tickLength, y, Ink, thinWidth)
			p.tickLabel(t, bar.right()+tickLength+2, y-0.35*tickSize, fromLeft)
		}
	}
	p.turnedText(l.bar.Label, bar.right()+labelRoom(l.barTicks)-3, bar.bottom+bar.height/2, math.Pi/2, labelSize, centred)
}
