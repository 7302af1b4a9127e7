package convex_test

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/lacuna-tc/lacuna/internal/numeric/linalg"
	"github.com/lacuna-tc/lacuna/solvers"
	"github.com/lacuna-tc/lacuna/solvers/convex"
	"github.com/lacuna-tc/lacuna/solvers/internal/solvertest"
	"github.com/lacuna-tc/lacuna/tensor"
)

// literal writes the published updates as they stand, with every variable stored, as an oracle for the rearranged ones.
type literal struct {
	t *testing.T
	solvertest.Instance
}

const literalSteps = 12

var literalWeights = []float64{0.5, 0.3, 0.2}

func (l literal) zero() []float64 { return make([]float64, len(l.Truth.Data)) }

func (l literal) zeros() [][]float64 { return [][]float64{l.zero(), l.zero(), l.zero()} }

func (l literal) shrink(x []float64, mode int, threshold float64) []float64 {
	return solvertest.Shrink(l.t, &tensor.Dense{Shape: l.Shape(), Data: x}, mode, threshold)
}

// onSamples returns x with its observed entries replaced by f of them and the data.
func (l literal) onSamples(x []float64, f func(at int, value float64) float64) []float64 {
	x = slices.Clone(x)
	for s, v := range l.Samples.Values {
		at := l.Samples.Index.Offset(s, l.Shape())
		x[at] = f(at, v)
	}
	return x
}

func (l literal) impose(x []float64) []float64 {
	return l.onSamples(x, func(_ int, value float64) float64 { return value })
}

func mix(a float64, x []float64, b float64, y []float64) []float64 {
	z := make([]float64, len(x))
	linalg.Combine(z, a, x, b, y)
	return z
}

func total(by float64, x [][]float64) []float64 { return mix(by, mix(1, x[0], 1, x[1]), by, x[2]) }

func (l literal) halrtc(rho float64) []float64 {
	x, low, multipliers := l.zero(), l.zeros(), l.zeros()
	floats.AddConst(floats.Sum(l.Values())/float64(l.Samples.Len()), x)
	x = l.impose(x)
	for range literalSteps {
		rho *= 1.05
		for d := range low {
			low[d] = l.shrink(mix(1, x, -1/rho, multipliers[d]), d, literalWeights[d]/rho)
		}
		x = l.impose(mix(1, total(1.0/3, low), 1/rho, total(1.0/3, multipliers)))
		for d := range low {
			multipliers[d] = mix(1, multipliers[d], rho, mix(1, low[d], -1, x))
		}
	}
	return x
}

func (l literal) hard(tau float64) []float64 {
	x := l.impose(l.zero())
	copies := [][]float64{x, x, x}
	for range literalSteps {
		for d, z := range copies {
			copies[d] = mix(1, z, 1, mix(1, l.shrink(mix(2, x, -1, z), d, tau*literalWeights[d]), -1, x))
		}
		x = l.impose(total(1.0/3, copies))
	}
	return x
}

func (l literal) lrtc(alpha, beta, gamma float64) []float64 {
	x, low := l.impose(l.zero()), l.zeros()
	for range literalSteps {
		for d := range low {
			low[d] = l.shrink(mix(alpha/(alpha+beta), x, beta/(alpha+beta), l.impose(x)), d, gamma/(alpha+beta))
		}
		x = total(1.0/3, low)
	}
	return l.impose(x)
}

func (l literal) latent(lambda, eta float64) []float64 {
	q, parts, rests := l.zero(), l.zeros(), l.zeros()
	for range literalSteps {
		for d := range parts {
			moved := mix(1, parts[d], eta, q)
			parts[d] = l.shrink(moved, d, literalWeights[d]*eta)
			rests[d] = mix(1/eta, moved, -1/eta, parts[d])
		}
		pull := mix(-1, total(1, parts), eta, total(1, rests))
		q = l.onSamples(q, func(at int, value float64) float64 { return (value + pull[at]) / (lambda + 3*eta) })
	}
	return total(1, parts)
}

// inexact holds β and λ fixed. Its first step is the one that is exact on the samples.
func (l literal) inexact(beta, lambda float64) []float64 {
	x, low, multipliers := l.zero(), l.zeros(), l.zeros()
	var lastX, lastGradient []float64
	for range literalSteps {
		misfit := l.onSamples(l.zero(), func(at int, value float64) float64 { return x[at] - value })
		gradient := mix(1, mix(lambda, misfit, 3*beta, x), -1, mix(1, total(1, multipliers), beta, total(1, low)))
		step := 1 / (3*beta + lambda)
		if lastX != nil {
			turn := mix(1, gradient, -1, lastGradient)
			step = math.Abs(floats.Dot(mix(1, x, -1, lastX), turn)) / floats.Dot(turn, turn)
		}
		lastX, lastGradient, x = x, gradient, mix(1, x, -step, gradient)
		for d := range low {
			low[d] = l.shrink(mix(1, x, -1/beta, multipliers[d]), d, 1/beta)
			multipliers[d] = mix(1, multipliers[d], -beta, mix(1, x, -1, low[d]))
		}
	}
	return x
}

func TestIteratesAreThoseOfThePublishedUpdates(t *testing.T) {
	l := literal{t, solvertest.LowRank(1, []int{7, 8, 9}, 2, 0.5)}
	for _, c := range []struct {
		solver solvers.Solver
		want   []float64
	}{
		{convex.HaLRTC{Rho: 0.1, RhoLimit: 1e9, Weights: literalWeights}, l.halrtc(0.1)},
		{convex.Hard{Tau: 10, Weights: literalWeights}, l.hard(10)},
		{convex.LRTC{Alpha: 1, Beta: 2, Gamma: 3}, l.lrtc(1, 2, 3)},
		{convex.Latent{Lambda: 0.5, Eta: 8, Weights: literalWeights}, l.latent(0.5, 8)},
		{convex.InexactADM{Penalty: convex.Penalty{Beta: 0.5, Lambda: 3, Growth: 1}}, l.inexact(0.5, 3)},
	} {
		got := l.Solve(t, c.solver, solvers.Stop{Iterations: literalSteps}).Model.(*tensor.Dense)
		if gap := floats.Distance(got.Data, c.want, 2) / linalg.Norm(c.want); !(gap < 1e-10) {
			t.Errorf("%T is off by %.2g", c.solver, gap)
		}
	}
}
