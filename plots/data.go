package plots

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/lacuna-tc/lacuna/internal/drawing/chart"
	"github.com/lacuna-tc/lacuna/internal/drawing/picture"
	"github.com/lacuna-tc/lacuna/internal/records/analysis"
	"github.com/lacuna-tc/lacuna/internal/text/label"
	"github.com/lacuna-tc/lacuna/results"
)

// WriteSlice draws a slice before and after completion. The path's ending chooses SVG, PNG or PDF.
func WriteSlice(path string, s results.Slice) error {
	return picture.Image{Channels: []results.Slice{s}}.Write(path)
}

func (b *builder) singularValues() {
	b.heading = "Singular values of the data's unfoldings"
	b.guide = "The faster a line falls, the lower the rank that its mode needs."
	keys := b.all.Varying()
	var modes [][]float64
	for _, point := range b.all.Split(keys...) {
		at := slices.IndexFunc(point.Runs, func(r *analysis.Run) bool { return len(r.SingularValues) > 0 })
		if at < 0 || slices.EqualFunc(modes, point.Runs[at].SingularValues, slices.Equal) {
			continue
		}
		panel := chart.Panel{
			Title: point.Describe(keys...),
			X:     chart.Axis{Label: cmp.Or(b.XLabel, "index"), Log: isLog(b.XScale, false), Whole: true},
			Y:     chart.Axis{Label: cmp.Or(b.YLabel, "singular value"), Log: isLog(b.YScale, true)},
		}
		modes = point.Runs[at].SingularValues
		for mode, values := range modes {
			// They would take most of the axis, and say only that the unfolding lacks rank.
			if noise := slices.IndexFunc(values, func(v float64) bool { return v < 1e-13*values[0] }); noise > 0 {
				values, b.Note = values[:noise], "Values at rounding level are left out."
			}
			line := chart.Line{Name: fmt.Sprint("mode ", mode+1), Y: values, Style: valueStyle(mode, len(modes)), Role: chart.Trace}
			for i := range values {
				line.X = append(line.X, float64(i+1))
			}
			panel.Lines = append(panel.Lines, line)
			addEntry(&b.Legend, line.Name, line.Style)
		}
		b.Panels = append(b.Panels, panel)
	}
	// Points that differ only in their sampling share the data.
	if len(b.Panels) == 1 {
		b.Panels[0].Title = ""
	}
}

func (b *builder) slices() {
	b.heading = "A slice: original, observed and recovered"
	b.guide = "The pictures are those of the first trial. The error in a title is that of the whole tensor."
	perPoint := 0
	keys := b.all.Varying()
	for _, point := range b.all.Split(keys...) {
		first := len(b.Panels)
		for _, part := range point.BySolver() {
			for _, r := range part.Runs {
				at := slices.IndexFunc(r.Slices, func(s results.Slice) bool { return s.Cut == results.Cut{Mode: b.Mode, Index: b.Index} })
				if at < 0 || !picture.Whole(r.Slices[at]) {
					continue
				}
				s := r.Slices[at]
				if len(b.Panels) == first {
					b.Panels = append(b.Panels, picture.Known(s, join("observed", point.Describe(keys...)))...)
					if b.Note = cmp.Or(b.Note, picture.Note(s)); b.Note != picture.Note(s) {
						b.Note = "Each original has its own range of greys; missing entries are blue."
					}
				}
				b.Panels = append(b.Panels, picture.Panel(recoveredTitle(r), s, s.Recovered))
				break
			}
		}
		perPoint = max(perPoint, len(b.Panels)-first)
	}
	// Each point starts a row, if some number of columns allows it.
	widest := 4
	if len(b.Panels) > perPoint {
		widest = 6
	}
	for columns := 3; columns <= widest; columns++ {
		if perPoint%columns == 0 {
			b.Figure.Columns = columns
		}
	}
}

func recoveredTitle(r *analysis.Run) string {
	switch {
	case r.NRMSE.Exists():
		return r.Label + ": NRMSE\u00a0" + label.Number(float64(r.NRMSE))
	case r.TestError.Exists():
		return r.Label + ": test\u00a0error\u00a0" + label.Number(float64(r.TestError))
	}
	return r.Label
}
