package gaussian

import (
	"math"
	"slices"

	"github.com/lacuna-tc/lacuna/internal/numeric/linalg"
	"github.com/lacuna-tc/lacuna/solvers/auto/internal/part"
)

// component is one Gaussian of the mixture.
type component struct {
	share      float64
	mean       []float64
	covariance linalg.Mat
}

// posterior conditions a component on one row after another, and sums up what they say about it. It works with the
// precision P, so that a row with m holes costs a system of size m.
type posterior struct {
	component
	precision      linalg.Mat
	logDeterminant float64

	// deviation is the last row's expected distance from the mean, and uncertainty the covariance of its holes.
	deviation   []float64
	uncertainty linalg.Mat
	block, pull linalg.Mat

	// These are sums over the rows, each weighted by the share of it that falls to this component.
	rows     float64
	sum      []float64
	products linalg.Mat
}

func newPosterior(c component) (*posterior, error) {
	n := len(c.mean)
	p := &posterior{
		component: c, precision: linalg.New(n, n),
		deviation: make([]float64, n), uncertainty: linalg.New(n, n), block: linalg.New(n, n), pull: linalg.New(1, n),
		sum: make([]float64, n), products: linalg.New(n, n),
	}
	var ok bool
	if p.logDeterminant, ok = invert(p.precision, c.covariance.Clone()); !ok {
		return nil, linalg.ErrNotFinite
	}
	return p, nil
}

// invert is part.Invert, and also returns the logarithm of a's determinant.
func invert(dst, a linalg.Mat) (logDeterminant float64, ok bool) {
	if !part.Invert(dst, a) {
		return 0, false
	}
	for i := range a.Rows {
		logDeterminant -= 2 * math.Log(a.At(i, i))
	}
	return logDeterminant, true
}

// condition finds the expectation of the holes h given the observed entries o, which is μ[h] − P[h, h]⁻¹·P[h, o]·d[o]
// for the deviations d. It returns the logarithm of the component's share times the density of the observed entries,
// up to a constant. Their covariance has the determinant det C · det P[h, h].
func (p *posterior) condition(row []float64, holes []int) float64 {
	linalg.Combine(p.deviation, 1, row, -1, p.mean)
	for _, j := range holes {
		p.deviation[j] = 0
	}
	linalg.Mul(p.pull, linalg.View(1, len(row), p.deviation), p.precision)
	energy := linalg.Dot(p.pull.Data, p.deviation) + p.logDeterminant
	if m := len(holes); m > 0 {
		block := linalg.View(m, m, p.block.Data)
		p.uncertainty = linalg.View(m, m, p.uncertainty.Data[:m*m])
		for a, j := range holes {
			for b, k := range holes {
				block.Set(a, b, p.precision.At(j, k))
			}
		}
		// A principal block of a positive definite matrix is one too.
		logDeterminant, _ := invert(p.uncertainty, block)
		energy += logDeterminant
		for a, j := range holes {
			for b, k := range holes {
				p.deviation[j] -= p.uncertainty.At(a, b) * p.pull.Data[k]
			}
			energy += p.deviation[j] * p.pull.Data[j]
		}
	}
	return math.Log(p.share) - energy/2
}

// add counts the last row, with this weight.
func (p *posterior) add(weight float64, holes []int) {
	p.rows += weight
	linalg.Axpy(p.sum, weight, p.deviation)
	part.AddOuter(p.products, weight, p.deviation, p.deviation)
	for a, j := range holes {
		for b, k := range holes {
			p.products.Row(j)[k] += weight * p.uncertainty.At(a, b)
		}
	}
}

// estimate returns the Gaussian of greatest likelihood for the rows so far.
func (p *posterior) estimate() component {
	rows := p.rows + linalg.Epsilon
	c := component{mean: slices.Clone(p.mean), covariance: p.products}
	linalg.Axpy(c.mean, 1/rows, p.sum)
	linalg.Scale(c.covariance.Data, 1/rows, c.covariance.Data)
	part.AddOuter(c.covariance, -1/(rows*rows), p.sum, p.sum)
	return c
}
