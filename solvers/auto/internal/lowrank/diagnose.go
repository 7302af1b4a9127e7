package lowrank

import (
	"math"
	"slices"

	"github.com/lacuna-tc/lacuna/solvers/auto/internal/part"
	"github.com/lacuna-tc/lacuna/tensor"
)

// Noise returns the standard deviation of what the model does not explain.
func (l *Learner) Noise() float64 { return math.Sqrt(l.noise) }

// Error estimates the model's root mean square distance from the tensor without its noise, supposing that this has
// the model's rank. The factors' own variances leave out how their errors feed each other, which the divisor restores.
func (l *Learner) Error() float64 {
	share := min(l.freedom()/l.count, mostFreedom)
	doubt := 0.0
	for _, f := range l.factors {
		doubt += f.doubt
	}
	return math.Sqrt(max(l.noise*share/(1-share), doubt))
}

// Starved reports whether the samples are too few to have revealed a somewhat higher rank.
func (l *Learner) Starved() bool {
	rank := slices.Clone(l.core.Shape)
	for mode, n := range l.all.Shape {
		rank[mode] = min(rank[mode]+2, n)
	}
	return float64(l.all.Len()) < min(2*float64(tensor.Dimension(l.all.Shape, rank)), tensor.Entries(l.all.Shape)/2)
}

// White reports whether the data looks like a tensor of the model's rank plus white Gaussian noise.
// Measured data hardly ever passes.
func (l *Learner) White() bool {
	residual := make([]float64, l.samples.Len())
	l.plan.Restore(residual, l.residual())
	return !l.Starved() && part.White(l.samples, residual, l.freedom()/l.count)
}
