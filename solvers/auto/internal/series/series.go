// Package series interpolates along a mode whose positions are uneven. Each fibre is a Gaussian process in those
// positions, and each hole is kriged from the nearest samples on either side.
package series

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/lacuna-tc/lacuna/internal/numeric/linalg"
	"github.com/lacuna-tc/lacuna/solvers/auto/internal/part"
	"github.com/lacuna-tc/lacuna/tensor"
)

const (
	// A hole is kriged from this many samples on each side. Under a Matérn covariance they screen off the rest.
	eachSide = 5
	// A covariance is judged by leaving out this many samples, one at a time.
	trialSamples = 300
	// Up to this many fibres each get a covariance of their own, if they have that many samples.
	mostSeparate, fewestSeparate = 32, 30
	// One prediction takes about this many nanoseconds.
	predictionCost = 2000
)

// Kind is the part. It has a candidate for each mode with uneven positions.
var Kind = part.Kind{Name: "series", Dense: true, Candidates: func(s *part.Survey) []part.Candidate {
	var list []part.Candidate
	for mode, m := range s.Modes {
		if m.Positions == nil {
			continue
		}
		list = append(list, part.Candidate{
			Suits:  s.Weights()[mode] > 0,
			Costly: s.Overall(predictionCost*tensor.Entries(s.Shape)) > part.CostlyStep,
			Start: func(t *part.Training) (part.Learner, error) {
				return &learner{table: part.NewTable(t.Samples, mode), mode: mode, positions: m.Positions}, nil
			},
		})
	}
	return list
}}

// learner has a row for each fibre.
type learner struct {
	table       *part.Table
	mode        int
	positions   []float64
	predictions int // in the last step
}

func (l *learner) Extend(samples *tensor.Sampled) { l.table.Set(samples) }
func (l *learner) Model() tensor.Model            { return l.table.Tensor() }
func (l *learner) Cost() float64                  { return predictionCost * float64(l.predictions) }
func (l *learner) Summary() string {
	return fmt.Sprintf("it follows the positions along mode %d", l.mode+1)
}

// fibre has the samples of one row, less their mean.
type fibre struct {
	row               int
	mean              float64
	positions, values []float64
}

// Step does the whole fit. A fibre without samples gets the mean of the others at each position.
func (l *learner) Step() (bool, error) {
	l.table.FillWithMeans()
	l.predictions = 0
	var fibres []fibre
	for row := range l.table.Holes {
		if f := l.fibre(row); len(f.values) > 0 {
			fibres = append(fibres, f)
		}
	}
	common := l.fit(fibres)
	for k, f := range fibres {
		c := common
		if len(fibres) <= mostSeparate && len(f.values) >= fewestSeparate {
			c = l.fit(fibres[k : k+1])
		}
		for _, i := range l.table.Holes[f.row] {
			next, _ := slices.BinarySearch(f.positions, l.positions[i])
			l.table.Values.Set(f.row, i, f.mean+c.predict(f, l.positions[i], next, next))
			l.predictions++
		}
	}
	return false, nil
}

func (l *learner) fibre(row int) fibre {
	f, holes := fibre{row: row}, l.table.Holes[row]
	for i, v := range l.table.Values.Row(row) {
		if len(holes) > 0 && holes[0] == i {
			holes = holes[1:]
			continue
		}
		f.positions, f.values = append(f.positions, l.positions[i]), append(f.values, v)
	}
	f.mean = stat.Mean(f.values, nil)
	floats.AddConst(-f.mean, f.values)
	return f
}

// covariance is a Matérn covariance with a variance of 1, plus white noise.
type covariance struct {
	// derivatives is how often its paths can be differentiated: 0, 1 or 2.
	derivatives   int
	length, noise float64
}

func (c covariance) at(distance float64) float64 {
	r := math.Abs(distance) / c.length
	return [...]float64{1, 1 + r, 1 + r + r*r/3}[c.derivatives] * math.Exp(-r)
}

// predict krigs the value at a position from the samples just before number end and from number next on.
func (c covariance) predict(f fibre, position float64, end, next int) float64 {
	var storage [4 * eachSide * eachSide]float64
	var places, weights [2 * eachSide]float64
	count := 0
	for k := max(end-eachSide, 0); k < min(next+eachSide, len(f.values)); k++ {
		if k < end || k >= next {
			places[count], weights[count] = f.positions[k], f.values[k]
			count++
		}
	}
	system := linalg.View(count, count, storage[:])
	for a := range count {
		for b := range a {
			system.Set(a, b, c.at(places[a]-places[b]))
		}
		system.Set(a, a, 1+c.noise)
	}
	if count == 0 || !linalg.Cholesky(system) {
		return 0
	}
	linalg.CholeskySolve(system, weights[:count])
	sum := 0.0
	for a := range count {
		sum += weights[a] * c.at(position-places[a])
	}
	return sum
}

// These are searched in turn. Lengths are in mean steps, and the least noise keeps the systems positive definite.
var (
	lengths = []float64{0.5, 1, 2, 4, 8, 16, 32, 64, 256}
	noises  = []float64{1e-8, 1e-6, 1e-5, 1e-4, 1e-3, 1e-2, 0.03, 0.1, 0.3, 1}
)

// fit returns the covariance under which samples are best predicted from their neighbours.
func (l *learner) fit(fibres []fibre) covariance {
	best, least := covariance{derivatives: 1, length: 4, noise: 1e-2}, math.Inf(1)
	try := func(c covariance) {
		if e := l.leaveOneOut(c, fibres); e < least {
			best, least = c, e
		}
	}
	for range 2 {
		for _, noise := range noises {
			try(covariance{best.derivatives, best.length, noise})
		}
		for _, length := range lengths {
			try(covariance{best.derivatives, length, best.noise})
		}
		for derivatives := range 3 {
			try(covariance{derivatives, best.length, best.noise})
		}
	}
	return best
}

func (l *learner) leaveOneOut(c covariance, fibres []fibre) float64 {
	total := 0
	for _, f := range fibres {
		total += len(f.values)
	}
	sum, stride, k := 0.0, 1+total/trialSamples, 0
	for _, f := range fibres {
		for ; k < len(f.values); k += stride {
			miss := c.predict(f, f.positions[k], k, k+1) - f.values[k]
			sum += miss * miss
			l.predictions++
		}
		k -= len(f.values)
	}
	return sum
}
