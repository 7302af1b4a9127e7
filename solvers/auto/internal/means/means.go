// Package means fits a constant plus an effect for each index of each mode: for ratings, the user and film means.
// An effect is shrunk by how few samples it rests on, against a variance that is learnt for its mode.
package means

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/lacuna-tc/lacuna/internal/numeric/linalg"
	"github.com/lacuna-tc/lacuna/solvers/auto/internal/algebra"
	"github.com/lacuna-tc/lacuna/solvers/auto/internal/part"
	"github.com/lacuna-tc/lacuna/tensor"
)

// The effects and their variances settle within this many sweeps.
const sweeps = 15

// Kind is the part. It is cheap, and always tried.
var Kind = part.Kind{Name: "means", Candidates: func(*part.Survey) []part.Candidate {
	return []part.Candidate{{Suits: true, Start: func(t *part.Training) (part.Learner, error) { return New(t.Samples), nil }}}
}}

// Learner is a part.Learner.
type Learner struct {
	samples   *tensor.Sampled
	mean      float64
	effects   [][]float64
	variances []float64 // of each mode's effects, over that of the noise
}

// New returns a learner that has taken no step.
func New(samples *tensor.Sampled) *Learner {
	l := &Learner{samples: samples, variances: slices.Repeat([]float64{1}, len(samples.Shape))}
	for _, n := range samples.Shape {
		l.effects = append(l.effects, make([]float64, n))
	}
	return l
}

// Extend replaces the samples.
func (l *Learner) Extend(samples *tensor.Sampled) { l.samples = samples }

// Step does the whole fit, a mode at a time.
func (l *Learner) Step() (bool, error) {
	l.mean = stat.Mean(l.samples.Values, nil)
	residual := slices.Clone(l.samples.Values)
	for s := range residual {
		residual[s] -= l.mean
		for mode, effects := range l.effects {
			residual[s] -= effects[l.samples.Index[mode][s]]
		}
	}
	for range sweeps {
		for mode := range l.effects {
			l.update(mode, residual)
		}
	}
	return false, nil
}

func (l *Learner) update(mode int, residual []float64) {
	effects, index := l.effects[mode], l.samples.Index[mode]
	sums, counts := make([]float64, len(effects)), make([]float64, len(effects))
	for s, i := range index {
		sums[i] += residual[s] + effects[i]
		counts[i]++
	}
	determined := 1e-9
	for i, count := range counts {
		next := sums[i] / (count + 1/l.variances[mode])
		sums[i], effects[i] = next-effects[i], next
		determined += count / (count + 1/l.variances[mode])
	}
	for s, i := range index {
		residual[s] -= sums[i]
	}
	noise := linalg.Dot(residual, residual)/max(float64(len(residual))-determined, 1) + 1e-30
	l.variances[mode] = min(max(linalg.Dot(effects, effects)/determined/noise, 1e-12), 1e12)
}

// Model returns a tensor.Factored of rank 2.
func (l *Learner) Model() tensor.Model { return algebra.Additive(l.mean, l.effects) }

// Cost is that of the fit.
func (l *Learner) Cost() float64 { return 3 * sweeps * float64(l.samples.Len()*len(l.effects)) }

// Summary gives the size of the effects.
func (l *Learner) Summary() string {
	var sizes []float64
	for _, v := range l.variances {
		sizes = append(sizes, math.Sqrt(v))
	}
	return fmt.Sprintf("the modes' effects are %.2f times the size of the rest", sizes)
}
