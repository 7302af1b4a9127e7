// Package kriging fits a Gaussian process whose covariance is a Kronecker product, with one learnt matrix for each
// mode. It is a Tucker model of full rank whose core is integrated out, so that a weak component is shrunk, not cut.
package kriging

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
	steps, refitSteps = 14, 2
	stationarySteps   = 1  // before the covariances are set free
	solveSteps        = 12 // of conjugate gradients, in a step
	// leastNoise, as a share of the error of prediction, keeps the equations well conditioned.
	leastNoise = 0.03
	// The noise starts at this share of the variance.
	firstNoise = 0.05
	// Twice the steps gain a few percent, which is worth having if each takes less than this, in nanoseconds.
	cheapStep = 2e7
)

const (
	// The covariances need a sample among this many entries.
	sparsest = 50
	// A mode that is not smooth may have this many slices for each of its fibres.
	mostSlicesPerFibre = 8
	// A step must not take longer than this, in nanoseconds.
	dearestStep = 2e9
	// The first steps are spent on the covariances, and say little.
	patience = 4
)

// Kind is the part.
var Kind = part.Kind{Name: "kriging", Dense: true, Candidates: func(s *part.Survey) []part.Candidate {
	// The covariance of an unordered mode is learnt from its fibres alone, and the rows of a table have too few.
	learnable := true
	for mode, n := range s.Shape {
		fibres := tensor.Entries(s.Shape) / float64(n)
		learnable = learnable && (s.Smoothness[mode] > 0 || float64(n) <= mostSlicesPerFibre*fibres)
	}
	return []part.Candidate{{
		Suits:    learnable && s.Sparsity() <= sparsest && s.Overall(Cost(s.Shape)) <= dearestStep,
		Patience: patience,
		Costly:   s.Overall(Cost(s.Shape)) > part.CostlyStep,
		Start:    func(t *part.Training) (part.Learner, error) { return New(t.Samples, s.Smoothness), nil },
	}}
}}

// Learner is a part.Learner.
type Learner struct {
	shape   []int
	modes   []covariance
	offsets []int     // of the samples
	values  []float64 // measured from the floor, divided by their scales, and less the mean
	floor   float64
	mean    float64
	scales  []float64 // of each entry

	core        []float64 // the posterior mean, in the modes' eigenvectors
	size, noise float64   // the variances of signal and noise
	steps, last int

	full    *tensor.Dense
	scratch [2][]float64
	cg      linalg.CG
}

// New returns a learner that has taken no step.
func New(samples *tensor.Sampled, smoothness []float64) *Learner {
	l := &Learner{shape: samples.Shape, full: tensor.NewDense(samples.Shape...)}
	entries := len(l.full.Data)
	l.core, l.scratch = make([]float64, entries), [2][]float64{make([]float64, entries), make([]float64, entries)}
	l.floor = min(slices.Min(samples.Values), 0)
	var scales [][]float64
	for mode, n := range l.shape {
		l.modes = append(l.modes, newCovariance(n, smoothness[mode] > 0))
		scales = append(scales, sliceScales(samples, mode, l.floor))
	}
	l.scales = kronecker(scales)
	l.Extend(samples)
	l.mean = floats.Sum(l.values) / float64(len(l.values))
	l.Extend(samples)
	l.size = linalg.Dot(l.values, l.values)/float64(len(l.values)) + 1e-20
	l.noise, l.last = firstNoise*l.size, steps
	if l.Cost() < cheapStep {
		l.last = 2 * steps
	}
	return l
}

// sliceScales returns the root of each slice's typical value above the floor.
// Large values tend to have larger errors, as counts do.
func sliceScales(samples *tensor.Sampled, mode int, floor float64) []float64 {
	const imagined = 2 // samples of the usual size, in every slice
	squares, counts := make([]float64, samples.Shape[mode]), make([]float64, samples.Shape[mode])
	for s, i := range samples.Index[mode] {
		squares[i] += (samples.Values[s] - floor) * (samples.Values[s] - floor)
		counts[i]++
	}
	for i := range squares {
		squares[i] = math.Pow((squares[i]+imagined)/(counts[i]+imagined), 0.25)
	}
	return squares
}

// kronecker returns the outer product of the vectors, as the entries of a tensor.
func kronecker(vectors [][]float64) []float64 {
	product := []float64{1}
	for _, v := range vectors {
		product = linalg.Product(linalg.View(len(product), 1, product), linalg.View(1, len(v), v)).Data
	}
	return product
}

// Extend replaces the samples.
func (l *Learner) Extend(samples *tensor.Sampled) {
	l.offsets, l.values = make([]int, samples.Len()), make([]float64, samples.Len())
	for s, v := range samples.Values {
		l.offsets[s] = samples.Index.Offset(s, l.shape)
		l.values[s] = (v-l.floor)/l.scales[l.offsets[s]] - l.mean
	}
	l.last = l.steps + refitSteps
}

// Model returns a *tensor.Dense.
func (l *Learner) Model() tensor.Model { return l.full }

// Summary gives the effective ranks.
func (l *Learner) Summary() string {
	var rank []float64
	for _, c := range l.modes {
		rank = append(rank, math.Exp(stat.Entropy(floats.ScaleTo(make([]float64, len(c.values)), 1/float64(len(c.values)), c.values))))
	}
	return fmt.Sprintf("the modes' covariances have effective ranks %.1f", rank)
}

// Cost is that of a step.
func (l *Learner) Cost() float64 { return Cost(l.shape) }

// Cost is roughly the nanoseconds that a step takes on a tensor of this shape.
func Cost(shape []int) float64 {
	entries := tensor.Entries(shape)
	cost := 80 * entries
	for _, n := range shape {
		cost += 0.7*entries*float64(n) + 5*math.Pow(float64(n), 3)
	}
	return cost
}

// transform multiplies x along each mode by a matrix. dst may be x.
func (l *Learner) transform(dst, x []float64, by func(mode int) linalg.Mat) {
	for mode := range l.shape {
		out := l.scratch[mode%2]
		if mode == len(l.shape)-1 {
			out = dst
		}
		linalg.ModeProduct(out, x, l.shape, mode, by(mode))
		x = out
	}
}

func (l *Learner) vectors(mode int) linalg.Mat    { return l.modes[mode].vectors }
func (l *Learner) transposed(mode int) linalg.Mat { return l.modes[mode].vectors.T() }

// Step finds the posterior mean, and then moves the covariances towards the greatest evidence.
func (l *Learner) Step() (bool, error) {
	var values [][]float64
	for _, c := range l.modes {
		values = append(values, c.values)
	}
	variances := kronecker(values)
	linalg.Scale(variances, l.size, variances)
	l.solve(variances)

	x, misfit := slices.Clone(l.core), 0.0
	l.transform(x, x, l.vectors)
	for s, at := range l.offsets {
		misfit += (x[at] - l.values[s]) * (x[at] - l.values[s])
	}
	for at, v := range x {
		l.full.Data[at] = (v+l.mean)*l.scales[at] + l.floor
	}
	if err := l.learn(variances, misfit); err != nil {
		return false, err
	}
	l.transform(l.core, x, l.transposed)
	l.steps++
	return l.steps < l.last, nil
}

func (l *Learner) share() float64 { return float64(len(l.values)) / float64(len(l.core)) }

func (l *Learner) solve(variances []float64) {
	misfits := make([]float64, len(l.values))
	apply := func(dst, x []float64, data float64) {
		l.transform(dst, x, l.vectors)
		for s, at := range l.offsets {
			misfits[s] = dst[at] - data*l.values[s]
		}
		clear(dst)
		for s, at := range l.offsets {
			dst[at] = misfits[s]
		}
		l.transform(dst, dst, l.transposed)
		for at, v := range variances {
			dst[at] += l.noise / v * x[at]
		}
	}
	residual, share := make([]float64, len(l.core)), l.share()
	apply(residual, l.core, 1)
	linalg.Scale(residual, -1, residual)
	l.cg.Solve(linalg.System{
		Apply: func(dst, x []float64) { apply(dst, x, 0) },
		Precondition: func(dst, x []float64) {
			for at, v := range variances {
				dst[at] = x[at] * v / (share*v + l.noise)
			}
		},
	}, l.core, residual, solveSteps, 0.03)
}

// surprise returns the variance with which the other samples predict one, were they spread evenly.
func (l *Learner) surprise(variances []float64) float64 {
	s, share := l.noise+l.size, l.share()
	for range 30 {
		// Newton's method on s = noise + mean(v·s/(share·v + s)), which is concave, from above.
		var sum, slope float64
		for _, v := range variances {
			t := v / (share*v + s)
			sum, slope = sum+t*s, slope+share*t*t
		}
		n := float64(len(variances))
		step := (s - l.noise - sum/n) / (1 - slope/n)
		if s -= step; step < 0.02*s {
			break
		}
	}
	return s
}

// learn is MacKay's update: each variance becomes the energy found, over the number of coefficients that the samples decide.
func (l *Learner) learn(variances []float64, misfit float64) error {
	surprise, share := l.surprise(variances), l.share()
	determined, whitened := variances, make([]float64, len(variances))
	for at, v := range variances {
		whitened[at], determined[at] = l.core[at]/math.Sqrt(v), share*v/(share*v+surprise)
	}
	ratio := (linalg.Dot(whitened, whitened) + 1e-20) / (floats.Sum(determined) + 1e-20)
	linalg.Scale(whitened, 1/math.Sqrt(ratio), whitened)
	l.size = max(l.size*ratio, 1e-20)
	for mode, n := range l.shape {
		energy, counts := linalg.New(n, n), make([]float64, n)
		linalg.ModeCross(energy, whitened, whitened, l.shape, mode)
		before, after := linalg.Around(l.shape, mode)
		for row := range before * n {
			for _, d := range determined[row*after:][:after] {
				counts[row%n] += d
			}
		}
		scale, err := l.modes[mode].update(energy, counts, l.steps >= stationarySteps)
		if err != nil {
			return err
		}
		l.size *= scale
	}
	l.noise = max(misfit*surprise/(l.noise*float64(len(l.values))), leastNoise*surprise, 1e-12)
	return nil
}
