// Package gaussian takes the rows of a table for independent draws from a mixture of Gaussians, and fits that by
// expectation maximisation. With one component, each hole gets the regression on the rest of its row.
package gaussian

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/lacuna-tc/lacuna/internal/numeric/linalg"
	"github.com/lacuna-tc/lacuna/internal/text/label"
	"github.com/lacuna-tc/lacuna/solvers/auto/internal/part"
	"github.com/lacuna-tc/lacuna/tensor"
)

const (
	// A step costs the square of the number of columns for each row, and so there are at most this many.
	mostColumns = 128
	// With fewer samples than one entry in this many, too few pairs of columns are seen together.
	sparsest = 4
	// The fit ends after so many steps, or once no filled value moves by more than this.
	mostSteps, settled = 40, 1e-3
	// The components part only after the first steps, which fit one Gaussian.
	commonSteps = 5
	// Each component needs this many rows for each column.
	rowsPerColumn = 3
)

// model is the number of components, and the weight of the prior that the columns are uncorrelated, in rows per column.
type model struct {
	components int
	shrinkage  float64
}

// One Gaussian is tried with a weak prior, for exact relations, and a strong one, for few rows.
var models = []model{{1, 0.02}, {1, 0.5}, {2, 0.02}, {3, 0.02}, {6, 0.02}}

// Kind is the part. The columns are the quantities, or else the slices of the shortest mode.
var Kind = part.Kind{Name: "gaussian", Dense: true, Candidates: func(s *part.Survey) []part.Candidate {
	mode, quantities := part.QuantitiesOf(s.Modes)
	if !quantities {
		mode = slices.Index(s.Shape, slices.Min(s.Shape))
	}
	columns := s.Shape[mode]
	if max(columns, s.Modes[mode].Uncut) > mostColumns {
		return nil
	}
	var list []part.Candidate
	for _, m := range models {
		if m.components > 1 && s.Count < rowsPerColumn*m.components*columns*columns {
			continue
		}
		list = append(list, part.Candidate{
			// Where neighbours are much alike, rows are far from independent.
			Suits:    (quantities || len(s.Shape) == 2) && s.Sparsity() <= sparsest && (m.components == 1 || slices.Min(s.Roughness) > part.Unordered),
			Patience: commonSteps * min(m.components, 2),
			Start:    func(t *part.Training) (part.Learner, error) { return newLearner(t.Samples, mode, m), nil },
		})
	}
	return list
}}

type learner struct {
	model
	table   *part.Table
	mixture []component
	// variances are those of the columns, and so the centre of the prior.
	variances   []float64
	steps, last int
}

func newLearner(samples *tensor.Sampled, mode int, m model) *learner {
	l := &learner{model: m, table: part.NewTable(samples, mode), last: mostSteps}
	n := l.table.Values.Cols
	first := component{share: 1, mean: l.table.FillWithMeans(), covariance: linalg.New(n, n)}
	l.variances = make([]float64, n)
	counts := make([]float64, n)
	for s, j := range samples.Index[mode] {
		l.variances[j] += (samples.Values[s] - first.mean[j]) * (samples.Values[s] - first.mean[j])
		counts[j]++
	}
	for j := range n {
		// One imagined sample of the usual size keeps a constant column's variance positive.
		l.variances[j] = (l.variances[j] + 1) / (counts[j] + 1)
		first.covariance.Set(j, j, l.variances[j])
	}
	l.mixture = []component{first}
	return l
}

func (l *learner) Extend(samples *tensor.Sampled) {
	l.table.Set(samples)
	l.last = l.steps + mostSteps/2
}

func (l *learner) Model() tensor.Model { return l.table.Tensor() }

func (l *learner) Summary() string {
	return fmt.Sprintf("the rows come from %s", label.Count(len(l.mixture), "Gaussian"))
}

func (l *learner) Cost() float64 {
	n := float64(l.table.Values.Cols)
	return float64(l.table.Values.Rows*len(l.mixture)) * (400 + n*n*(1+n/200))
}

// Step fills each row with its expectation, and then fits the components to the rows.
func (l *learner) Step() (bool, error) {
	if l.steps == commonSteps && l.components > 1 {
		if err := l.split(); err != nil {
			return false, err
		}
	}
	var posteriors []*posterior
	for _, c := range l.mixture {
		p, err := newPosterior(c)
		if err != nil {
			return false, err
		}
		posteriors = append(posteriors, p)
	}
	moved, shares := 0.0, make([]float64, len(posteriors))
	for i, holes := range l.table.Holes {
		row := l.table.Values.Row(i)
		for k, p := range posteriors {
			shares[k] = p.condition(row, holes)
		}
		total := floats.LogSumExp(shares)
		for k, p := range posteriors {
			shares[k] = math.Exp(shares[k] - total)
			if len(holes) < len(row) {
				p.add(shares[k], holes)
			}
		}
		for _, j := range holes {
			expected := 0.0
			for k, p := range posteriors {
				expected += shares[k] * (p.mean[j] + p.deviation[j])
			}
			moved = max(moved, math.Abs(expected-row[j]))
			row[j] = expected
		}
	}
	l.maximize(posteriors)
	l.steps++
	return l.steps < l.last && (moved > settled || l.steps <= commonSteps), nil
}

// maximize draws the pooled covariance towards the columns' variances, and each component's towards the pooled one.
func (l *learner) maximize(posteriors []*posterior) {
	n := len(l.variances)
	pooled, rows := linalg.New(n, n), 0.0
	for k, p := range posteriors {
		l.mixture[k] = p.estimate()
		linalg.Axpy(pooled.Data, p.rows, l.mixture[k].covariance.Data)
		rows += p.rows
	}
	prior := l.shrinkage * float64(n)
	for j, v := range l.variances {
		pooled.Row(j)[j] += prior * v
	}
	linalg.Scale(pooled.Data, 1/(rows+prior), pooled.Data)
	for k, p := range posteriors {
		c, own := &l.mixture[k], 0.0
		if len(posteriors) > 1 {
			// The pooled covariance weighs as much as the fewest rows that could determine one.
			own = p.rows / (p.rows + float64(n+2))
		}
		linalg.Combine(c.covariance.Data, own, c.covariance.Data, 1-own, pooled.Data)
		c.share = (p.rows + 1) / (rows + float64(len(posteriors)))
	}
}

// split starts the components at the means of equal groups along the first principal axis, with half the covariance.
func (l *learner) split() error {
	whole, x := l.mixture[0], l.table.Values
	_, axes, err := linalg.Eigen(whole.covariance.Clone())
	if err != nil {
		return err
	}
	scores, order := linalg.Product(x, axes.Columns(0, 1).Clone()).Data, make([]int, x.Rows)
	floats.ArgsortStable(scores, order)
	l.mixture = nil
	for k := range l.components {
		c := component{share: 1 / float64(l.components), mean: make([]float64, x.Cols), covariance: whole.covariance.Clone()}
		members := order[k*x.Rows/l.components : (k+1)*x.Rows/l.components]
		for _, i := range members {
			linalg.Axpy(c.mean, 1/float64(len(members)), x.Row(i))
		}
		linalg.Scale(c.covariance.Data, 0.5, c.covariance.Data)
		l.mixture = append(l.mixture, c)
	}
	return nil
}
