package complete

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/lacuna-tc/lacuna/complete"
	"github.com/lacuna-tc/lacuna/internal/drawing/picture"
	"github.com/lacuna-tc/lacuna/internal/numeric/position"
	"github.com/lacuna-tc/lacuna/internal/records/analysis"
	"github.com/lacuna-tc/lacuna/internal/text/label"
	"github.com/lacuna-tc/lacuna/tensor"
)

const (
	// A picture shows at most this many series, over this many points.
	mostSeries, mostPoints = 6, 150
	// Without times or quantities to show it, a slice holds series if it is this many times as long as it is wide.
	seriesAspect = 8
)

// seriesPlane is a slice that holds series. They run along one mode, and lie side by side across the other.
type seriesPlane struct {
	fixed         []int
	place         string
	along, across int
}

// seriesPlane returns the slice for the picture, if it is better drawn as lines than as an image.
func (j *Job) seriesPlane(result *complete.Result) (p seriesPlane, ok bool) {
	shape := j.data.Shape()
	p.fixed, p.place = analysis.Plane(j.cut(), shape)
	p.along = slices.Index(p.fixed, -1)
	p.across = p.along + 1 + slices.Index(p.fixed[p.along+1:], -1)
	turned := shape[p.across] > shape[p.along]
	switch {
	case j.data.IsImage():
		return p, false
	case j.axes[p.along].Time != j.axes[p.across].Time:
		turned = j.axes[p.across].Time
	case result.Quantities == p.along+1 || result.Quantities == p.across+1:
		turned = result.Quantities == p.along+1
	case max(shape[p.along], shape[p.across]) < seriesAspect*min(shape[p.along], shape[p.across]):
		return p, false
	}
	if turned {
		p.along, p.across = p.across, p.along
	}
	return p, true
}

// drawSeries shows the series and the stretch in which holes and observations mix the most.
func (j *Job) drawSeries(result *complete.Result, p seriesPlane) (drawing, error) {
	shape := j.data.Shape()
	onPlane := j.samples.Select(func(s int) bool {
		for mode, i := range p.fixed {
			if i >= 0 && int(j.samples.Index[mode][s]) != i {
				return false
			}
		}
		return true
	})
	lines := mostMixed(onPlane, p.across, shape[p.along])
	onLines := onPlane.Select(func(s int) bool { return slices.Contains(lines, int(onPlane.Index[p.across][s])) })
	points := j.stretch(onLines, p.along, len(lines))

	series := picture.Series{Place: p.place}
	series.X, series.XLabel = j.abscissa(p.along, points)
	if len(lines) < shape[p.across] {
		series.Notes = append(series.Notes, fmt.Sprintf("It has %d series.", shape[p.across]))
	}
	if len(points) < shape[p.along] {
		series.Notes = append(series.Notes, fmt.Sprintf("Shown are %d of %d points.", len(points), shape[p.along]))
	}
	outliers := 0
	at := make(tensor.Indices, len(shape))
	for mode, i := range p.fixed {
		at[mode] = slices.Repeat([]int32{int32(i)}, len(points))
	}
	at[p.along] = points
	for _, i := range lines {
		at[p.across] = slices.Repeat([]int32{int32(i)}, len(points))
		line := picture.SeriesLine{
			Name:     cmp.Or(j.labelOf(p.across, i), fmt.Sprintf("%d of mode %d", i+1, p.across+1)),
			Observed: slices.Repeat([]float64{math.NaN()}, len(points)),
		}
		position.Lookup(line.Observed, at, onLines.Index, onLines.Values)
		var err error
		if line.Filled, line.HalfWidths, err = result.At(at); err != nil {
			return nil, err
		}
		outliers += leaveOut(line, at, result.Outliers)
		series.Lines = append(series.Lines, line)
	}
	if outliers > 0 {
		series.Notes = append(series.Notes, fmt.Sprintf("Left out: %s.", label.Count(outliers, "outlier")))
	}
	return series, nil
}

// leaveOut makes a gap in the line for each outlier, which would flatten the rest, and counts them.
func leaveOut(line picture.SeriesLine, at tensor.Indices, outliers *tensor.Sampled) (count int) {
	if outliers == nil {
		return 0
	}
	found := slices.Repeat([]float64{math.NaN()}, at.Len())
	position.Lookup(found, at, outliers.Index, outliers.Values)
	for s, v := range found {
		if !math.IsNaN(v) {
			line.Observed[s], line.Filled[s] = math.NaN(), math.NaN()
			count++
		}
	}
	return count
}

// mixing is greatest where half of the entries are observed, and 0 where all or none are.
func mixing(observed, entries int) int { return min(observed, entries-observed) }

// mostMixed returns the indices of a mode whose series, of this length, have the most to show.
func mostMixed(samples *tensor.Sampled, mode, length int) []int {
	counts, indices := make([]int, samples.Shape[mode]), make([]int, samples.Shape[mode])
	for _, i := range samples.Index[mode] {
		counts[i]++
	}
	for i := range indices {
		indices[i] = i
	}
	slices.SortStableFunc(indices, func(a, b int) int { return mixing(counts[b], length) - mixing(counts[a], length) })
	return slices.Sorted(slices.Values(indices[:min(len(indices), mostSeries)]))
}

// stretch returns the successive indices of a mode, in the order of their positions, at which so many series have the
// most to show.
func (j *Job) stretch(samples *tensor.Sampled, mode, series int) []int32 {
	counts, order := make([]int, samples.Shape[mode]), make([]int32, samples.Shape[mode])
	for _, i := range samples.Index[mode] {
		counts[i]++
	}
	for i := range order {
		order[i] = int32(i)
	}
	if positions := j.axes[mode].Positions; positions != nil {
		slices.SortStableFunc(order, func(a, b int32) int { return cmp.Compare(positions[a], positions[b]) })
	}
	length := min(len(order), mostPoints)
	var observed, best, first int
	for k, i := range order {
		observed += counts[i]
		if k >= length {
			observed -= counts[order[k-length]]
		}
		if score := mixing(observed, length*series); k >= length-1 && score > best {
			best, first = score, k-length+1
		}
	}
	return order[first:][:length]
}

// abscissa returns where the points lie on the horizontal axis, and its label.
func (j *Job) abscissa(mode int, points []int32) (x []float64, name string) {
	axis := j.axes[mode]
	if axis.Positions == nil {
		for _, i := range points {
			x = append(x, float64(i+1))
		}
		return x, cmp.Or(axis.Name, fmt.Sprintf("mode %d", mode+1)) + " (counting from 1)"
	}
	x = position.Permuted(axis.Positions, points)
	if !axis.Time {
		return x, cmp.Or(axis.Name, fmt.Sprintf("position in mode %d", mode+1))
	}
	// The unit is the largest of which the stretch has a few.
	const fewestUnits = 3
	origin, span := x[0], x[len(x)-1]-x[0]
	unit, name := time.Second, "seconds"
	for _, larger := range []struct {
		unit time.Duration
		name string
	}{{time.Minute, "minutes"}, {time.Hour, "hours"}, {24 * time.Hour, "days"}} {
		if span >= fewestUnits*larger.unit.Seconds() {
			unit, name = larger.unit, larger.name
		}
	}
	for k := range x {
		x[k] = (x[k] - origin) / unit.Seconds()
	}
	return x, name + " from " + cmp.Or(j.labelOf(mode, int(points[0])), fmt.Sprintf("step %d", points[0]+1))
}
