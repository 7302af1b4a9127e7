// Package autoregression fills long series from a few channels, such as hourly readings at some dozens of stations.
// The model is xₜ = c + A₁xₜ₋₁ + … + Aₚxₜ₋ₚ + eₜ, where the innovation eₜ has a full covariance, and a size that
// changes with time. It is fitted by stochastic expectation maximisation: the holes are drawn from their posterior, and
// the model is fitted to the completed series.
package autoregression

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/lacuna-tc/lacuna/internal/numeric/linalg"
	"github.com/lacuna-tc/lacuna/internal/numeric/random"
	"github.com/lacuna-tc/lacuna/solvers/auto/internal/grid"
	"github.com/lacuna-tc/lacuna/solvers/auto/internal/part"
	"github.com/lacuna-tc/lacuna/tensor"
)

const (
	mostChannels, mostLags = 64, 4
	// Each coefficient of a channel's regression needs this many times.
	timesPerCoefficient = 10
	// At least one entry in this many must be observed, or the draws would mostly confirm themselves.
	sparsest = 3
	// The fill is the mean of the posterior means after the first steps, in which the model still changes.
	burnIn, steps, refitSteps = 4, 10, 4
	// The size of an innovation is drawn towards the usual one by so many imagined channels.
	imaginedChannels = 4
	// This share of each value's variance is added as a ridge, which keeps the regression defined for equal channels.
	ridge = 1e-6
)

// Kind is the part. Time is the longest mode, and the channels run through all the others.
var Kind = part.Kind{Name: "autoregression", Dense: true, Candidates: func(s *part.Survey) []part.Candidate {
	time := slices.Index(s.Shape, slices.Max(s.Shape))
	channels := tensor.Entries(s.Shape) / float64(s.Shape[time])
	lags := min(int(float64(s.Shape[time])/(timesPerCoefficient*channels)), mostLags)
	if channels > mostChannels || lags < 1 {
		return nil
	}
	return []part.Candidate{{
		Suits:    s.Weights()[time] > 0 && s.Sparsity() <= sparsest,
		Patience: burnIn,
		Start: func(t *part.Training) (part.Learner, error) {
			l := &learner{table: part.NewTable(t.Samples, part.Others(len(s.Shape), time)...), lags: lags, last: steps}
			l.rng = random.Stream(s.Seed, "autoregression")
			l.table.Load(grid.RoughOf(t, s))
			l.draw = l.table.Values.Clone()
			l.weights = slices.Repeat([]float64{1}, l.draw.Rows)
			return l, nil
		},
	}}
}}

type learner struct {
	// table has the fill, and draw the last draw from the posterior.
	table *part.Table
	draw  linalg.Mat
	lags  int
	// weights are the inverse squared sizes of the innovations.
	weights []float64
	rng     *rand.Rand

	steps, last, averaged int
	cost                  float64
}

func (l *learner) Extend(samples *tensor.Sampled) {
	l.table.Set(samples)
	for t, holes := range l.table.Holes {
		drawn := slices.Clone(l.draw.Row(t))
		copy(l.draw.Row(t), l.table.Values.Row(t))
		for _, j := range holes {
			l.draw.Set(t, j, drawn[j])
		}
	}
	l.last, l.averaged = l.steps+refitSteps, 0
}

func (l *learner) Model() tensor.Model { return l.table.Tensor() }
func (l *learner) Cost() float64       { return l.cost }
func (l *learner) Summary() string {
	return fmt.Sprintf("each time depends on the %d before it", l.lags)
}

// windows returns the matrix whose row t is (xₜ, …, xₜ₊ₚ) of the draw. The rows overlap in storage.
func (l *learner) windows() linalg.Mat {
	n := l.draw.Cols
	return linalg.Mat{Rows: l.draw.Rows - l.lags, Cols: (l.lags + 1) * n, Stride: n, Data: l.draw.Data}
}

func (l *learner) Step() (bool, error) {
	f, err := l.regress()
	if err != nil {
		return false, err
	}
	l.reweigh(f)
	system := newHoles(l.table.Holes, l.draw.Cols, l.lags)
	means, err := system.solve(f, l.draw, l.weights)
	if err != nil {
		return false, err
	}
	l.steps++
	if l.steps > burnIn {
		l.averaged++
	}
	share := 1 / float64(max(l.averaged, 1))
	for k, deviation := range system.deviations(l.rng) {
		at := system.cells[k]
		l.table.Values.Data[at] += share * (means[k] - l.table.Values.Data[at])
		l.draw.Data[at] = means[k] + deviation
	}
	width := float64(l.windows().Cols)
	l.cost = 0.2*float64(l.draw.Rows)*width*width + system.cost()
	return l.steps < l.last, nil
}

// filter turns a window z into its whitened innovation, matrix·(z − centre).
type filter struct {
	matrix linalg.Mat
	centre []float64
}

// innovations returns a row for each window.
func (f filter) innovations(windows linalg.Mat) linalg.Mat {
	e := linalg.ProductNT(windows, f.matrix)
	offset := linalg.ProductNT(linalg.View(1, len(f.centre), f.centre), f.matrix).Data
	for t := range e.Rows {
		linalg.Axpy(e.Row(t), -1, offset)
	}
	return e
}

// regress fits the model by weighted least squares. If the windows have the covariance L·Lᵀ, then L⁻¹ whitens each
// value given those before it, so its last rows are the filter.
func (l *learner) regress() (filter, error) {
	z := l.windows().Clone()
	f := filter{centre: make([]float64, z.Cols)}
	total := floats.Sum(l.weights[:z.Rows])
	for t := range z.Rows {
		linalg.Axpy(f.centre, l.weights[t]/total, z.Row(t))
	}
	for t := range z.Rows {
		root := math.Sqrt(l.weights[t] / float64(z.Rows))
		linalg.Combine(z.Row(t), root, z.Row(t), -root, f.centre)
	}
	covariance := linalg.New(z.Cols, z.Cols)
	linalg.AddGramTN(covariance, z)
	linalg.Mirror(covariance)
	for j := range z.Cols {
		covariance.Row(j)[j] += ridge
	}
	if !part.Invert(linalg.New(z.Cols, z.Cols), covariance) {
		return f, linalg.ErrNotFinite
	}
	f.matrix = covariance.Slice(z.Cols-l.draw.Cols, z.Cols, 0, z.Cols).Clone()
	return f, nil
}

// reweigh sets each weight to the expected precision of its innovation, as under a Student's t distribution.
func (l *learner) reweigh(f filter) {
	e := f.innovations(l.windows())
	for t := range e.Rows {
		l.weights[t] = (imaginedChannels + float64(e.Cols)) / (imaginedChannels + linalg.Dot(e.Row(t), e.Row(t)))
	}
}
