package train

import (
	"math"
	"slices"

	"github.com/lacuna-tc/lacuna/internal/numeric/chain"
	"github.com/lacuna-tc/lacuna/internal/numeric/linalg"
)

const (
	// The noise is never taken for less than rounding errors.
	leastNoise = linalg.Epsilon * linalg.Epsilon
	// The parameters never count for more than this share of the samples, so that the noise stays finite.
	mostFreedom = 0.9
	// A component of a bond is dropped if its mean square is below this many times that of one parameter fitted to noise.
	fadedComponent = 5
	// A new component starts at this share of the noise's standard deviation.
	newSize = 0.3
	// Each of its factors is 1, plus a random polynomial whose coefficients fall by this ratio from degree to degree.
	newVariation = 0.3
	// An extrapolation goes at most this share of the last sweep's change further.
	mostMomentum = 0.95
	// No bond grows beyond this rank, nor a core beyond this many numbers.
	highestRank, largestCore = 32, 1 << 20
)

// These are the measured times of one pass over the samples, in nanoseconds.
const sampleCost, sampleEntryCost, coreEntryCost = 4, 0.1, 8

// pass refits the cores from the first to the last and back. Each bond is left in the basis of its singular vectors,
// where a product of variances suits the cores on both sides.
func (l *learner) pass(open, prune bool) error {
	s, count := l.sweep, float64(l.samples.Len())
	floor := fadedComponent * l.noise / count
	if l.best.risk < breakthrough*l.riskBefore && !l.final {
		// The fit may be on its way to an exact one. What is no larger than its error only follows that error.
		floor = fadedComponent * l.risk
	}
	keep := func(values []float64) int {
		kept := len(values)
		for prune && kept > 1 && values[kept-1]*values[kept-1] < floor {
			kept--
		}
		return kept
	}
	l.cost = 0
	last := len(s.X) - 1
	for visit := range 2 * last {
		k := s.Centre()
		// A core also has to make up for the errors of the others, so its noise is the risk.
		squares, passes := l.modes[k].refit(s, attitude{noise: l.risk, open: open, tapered: !l.untapered})
		l.estimateNoise(squares)
		entries := float64(s.X[k].Left * s.X[k].Right)
		l.cost += float64(passes+2) * (count*(sampleCost+sampleEntryCost*entries) + coreEntryCost*float64(len(s.X[k].Data)))
		truncate, move := s.X.TruncateRight, s.MoveRight
		if visit >= last {
			truncate, move = s.X.TruncateLeft, s.MoveLeft
		}
		if err := truncate(k, keep); err != nil {
			return err
		}
		move()
	}
	return nil
}

// estimateNoise takes the sum of the squared residuals. The risk is that of generalised cross-validation.
func (l *learner) estimateNoise(squares float64) {
	count := float64(l.samples.Len())
	spare := count - l.freedom()
	l.noise = max(squares/spare, leastNoise)
	l.risk = l.noise * count / spare
}

// freedom returns the effective number of parameters. The two cores at a bond both count the r² that can be moved
// across it, as far as the samples decide those.
func (l *learner) freedom() float64 {
	var counted, twice float64
	for k, m := range l.modes {
		counted += m.freedom
		if r := float64(l.sweep.X[k].Left); k > 0 {
			twice += r * r
		}
	}
	return min(max(counted-twice, counted/2), mostFreedom*float64(l.samples.Len()))
}

// raise adds a small random term of rank 1, and so a component to every bond that has room for one. The term is mostly
// constant, so that it can carry an interaction between distant modes through the cores between them.
func (l *learner) raise() error {
	x := l.sweep.X
	term := make(chain.Train, len(x))
	for k, m := range l.modes {
		coefficients := chain.NewCore(1, m.degrees, 1)
		coefficients.Data[0] = 1
		for p := 1; p < m.degrees; p++ {
			coefficients.Data[p] = l.rng.NormFloat64() * math.Pow(newVariation, float64(p))
		}
		factor := chain.NewCore(1, x[k].Size, 1)
		m.basis.first(m.degrees).addValues(factor, 1, coefficients)
		for i := 0; m.rough && i < factor.Size; i++ {
			factor.Data[i] += newVariation * l.rng.NormFloat64()
		}
		linalg.Scale(factor.Data, 1/factor.RMS(), factor.Data)
		term[k] = factor
	}
	return l.restart(x.Plus(newSize*math.Sqrt(l.noise), term), func(bond int) int {
		longer := max(x[bond].Size, x[bond+1].Size)
		return max(min(highestRank, int(math.Sqrt(largestCore/float64(longer)))), 1)
	})
}

// extrapolate is Nesterov's acceleration: after the k-th sweep in a row that has helped slowly, X moves on to
// X + k/(k + 1)·(X − X_before), rounded to its rank. Plain sweeps creep along the narrow valleys that small components
// make, and the next rank would then fit what is left by rote.
func (l *learner) extrapolate(helped bool) error {
	x, before := slices.Clone(l.sweep.X), l.before
	l.before = x
	if !helped {
		l.streak = 0
		return nil
	}
	l.streak++
	momentum := min(float64(l.streak)/float64(l.streak+1), mostMomentum)
	sum := x.Plus(-momentum/(1+momentum), before)
	linalg.Scale(sum[0].Data, 1+momentum, sum[0].Data)
	return l.restart(sum, func(bond int) int { return x[bond].Right })
}

// restart goes on from x, rounded to at most the given rank in each bond.
func (l *learner) restart(x chain.Train, rank func(bond int) int) error {
	x.Centre(len(x) - 1)
	for k := len(x) - 1; k > 0; k-- {
		if err := x.TruncateLeft(k, func([]float64) int { return rank(k - 1) }); err != nil {
			return err
		}
	}
	l.sweep.Start(x)
	return nil
}
