package analysis

import (
	"maps"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/lacuna-tc/lacuna/internal/text/label"
	"github.com/lacuna-tc/lacuna/internal/text/tabular"
	"github.com/lacuna-tc/lacuna/results"
)

// confidence is the level of the interval of a paired difference.
const confidence = 0.95

// difference is a metric of one solver less that of another, on the same problems.
type difference struct {
	// mean is over the trials that both have. The ends of Student's interval are NaN unless the trials differ.
	mean, low, high float64
	pairs           int
	// broken is set if a run of a pair has no finite value. The mean is then not finite either.
	broken bool
}

// differenceFrom pairs the runs of two solvers at one point by their trials.
func (s Selection) differenceFrom(reference Selection, m Metric) difference {
	theirs := map[int]float64{}
	for _, r := range reference.Runs {
		theirs[r.Trial] = m.Of(r, s.Success)
	}
	d := difference{mean: math.NaN(), low: math.NaN(), high: math.NaN()}
	var differences []float64
	for _, r := range s.Runs {
		ours := m.Of(r, s.Success)
		if other, paired := theirs[r.Trial]; paired && !math.IsNaN(ours) && !math.IsNaN(other) {
			differences = append(differences, ours-other)
			d.broken = d.broken || !results.Number(ours-other).Exists()
		}
	}
	if d.pairs = len(differences); d.pairs == 0 {
		return d
	}
	d.mean = stat.Mean(differences, nil)
	// Trials that repeat one problem, as under a fixed mask, say nothing of how much the difference varies.
	if !d.broken && slices.Min(differences) < slices.Max(differences) {
		n := float64(d.pairs)
		t := distuv.StudentsT{Sigma: 1, Nu: n - 1}.Quantile((1 + confidence) / 2)
		half := t * stat.StdDev(differences, nil) / math.Sqrt(n)
		d.low, d.high = d.mean-half, d.mean+half
	}
	return d
}

func differenceColumn(m Metric, group string) tabular.Column {
	stem := string(m) + "_difference"
	return tabular.Column{Group: group, Name: "Δ " + strings.TrimPrefix(m.Label(), "relative "), Fields: []string{stem, stem + "_low", stem + "_high", stem + "_pairs"}}
}

func (d difference) cell() tabular.Cell {
	signed := func(x float64) string {
		if x > 0 {
			return "+" + label.Number(x)
		}
		return label.Number(x)
	}
	c := tabular.Cell{Text: signed(d.mean), Numbers: []float64{d.mean, d.low, d.high, float64(d.pairs)}}
	if !math.IsNaN(d.low) {
		c.Spread = signed(d.low) + " to " + signed(d.high)
	}
	if d.broken {
		c.Marks = brokenMark
	}
	return c
}

// markBest marks, among the rows of one point, the cells that have the best cost in their column, and all that tie with
// them. A cost is the lower the better, and NaN where a cell does not compete. One row alone is not marked.
func markBest(rows [][]tabular.Cell, costs [][]float64) {
	for column := range costs[0] {
		least, rivals := math.Inf(1), 0
		for _, row := range costs {
			if !math.IsNaN(row[column]) {
				least, rivals = min(least, row[column]), rivals+1
			}
		}
		for i, row := range rows {
			row[column].Best = rivals > 1 && !math.IsInf(least, 0) && costs[i][column] == least
		}
	}
}

// chosenCell gives what tuning chose most often, and in how many trials if not in all.
func (s Selection) chosenCell() tabular.Cell {
	counts, total := map[string]int{}, 0
	for _, r := range s.Runs {
		if r.Tuning == nil {
			continue
		}
		var settings []string
		for _, key := range slices.Sorted(maps.Keys(r.Tuning.Chosen)) {
			settings = append(settings, key+" "+label.Value(key, r.Tuning.Chosen[key]))
		}
		counts[strings.Join(settings, ", ")]++
		total++
	}
	if total == 0 {
		return tabular.Cell{}
	}
	commonest := slices.MaxFunc(slices.Sorted(maps.Keys(counts)), func(a, b string) int { return counts[a] - counts[b] })
	c := tabular.Cell{Text: commonest}
	if commonest == "" {
		c.Text = "the defaults"
	}
	if counts[commonest] < total {
		c.Text += " in " + label.Number(float64(counts[commonest])) + " of " + label.Count(total, "trial")
	}
	return c
}
