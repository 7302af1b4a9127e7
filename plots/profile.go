package plots

import (
	"cmp"
	"math"
	"slices"

	"github.com/lacuna-tc/lacuna/internal/drawing/chart"
	"github.com/lacuna-tc/lacuna/internal/records/analysis"
)

// profile draws Dolan and Moré's performance profile. A problem is one trial at one point.
func (b *builder) profile() {
	b.heading = "Performance profile of " + b.Metric.Label()
	b.guide = "A line gives the share of the problems that a solver solved within that factor of the best solver's cost. Higher is better."
	ratios, problems := costRatios(b.all, b.Metric)
	reach := 2.0
	for _, own := range ratios {
		reach = max(reach, 1.2*slices.Max(own))
	}
	for _, g := range b.solverGroups(b.all, "") {
		panel := chart.Panel{
			Title: g.title,
			X:     chart.Axis{Label: cmp.Or(b.XLabel, b.Metric.Label()+", as a multiple of the best"), Log: isLog(b.XScale, true), Min: 1, Max: reach},
			Y:     chart.Axis{Label: cmp.Or(b.YLabel, "share of the problems"), Min: -0.04, Max: 1.04},
		}
		for _, s := range g.series {
			line := chart.Line{Name: s.name, X: []float64{1}, Y: []float64{0}, Style: s.style, Role: chart.Trace}
			for i, ratio := range slices.Sorted(slices.Values(ratios[s.name])) {
				if share := float64(i+1) / float64(problems); ratio == 1 {
					line.Y[0] = share
				} else {
					line.X, line.Y = append(line.X, ratio, ratio), append(line.Y, line.Y[len(line.Y)-1], share)
				}
			}
			line.X, line.Y = append(line.X, reach), append(line.Y, line.Y[len(line.Y)-1])
			panel.Lines = append(panel.Lines, line)
			b.name(&panel, g, s.name, line.Style)
		}
		b.Panels = append(b.Panels, panel)
	}
	b.noteSuccess(b.Metric)
}

// costRatios returns each solver's finite costs as multiples of the least, on the problems that all have finished.
func costRatios(all analysis.Selection, cost analysis.Metric) (ratios map[string][]float64, problems int) {
	ratios = map[string][]float64{}
	for _, point := range all.Split(all.Varying()...) {
		trials := map[int][]*analysis.Run{}
		for _, r := range point.Runs {
			trials[r.Trial] = append(trials[r.Trial], r)
		}
		for _, runs := range trials {
			if len(runs) < len(all.Solvers) {
				continue
			}
			problems++
			costs := make([]float64, len(runs))
			for i, r := range runs {
				costs[i] = cost.Of(r, all.Success)
			}
			// A cost of zero ties with the least of the others, since no multiple of it means anything.
			least, _ := positiveRange(costs)
			for i, r := range runs {
				if costs[i] < math.Inf(1) {
					ratios[r.Label] = append(ratios[r.Label], max(costs[i]/least, 1))
				}
			}
		}
	}
	return ratios, problems
}
