package train

import (
	"math"
	"slices"

	"github.com/lacuna-tc/lacuna/internal/numeric/chain"
)

const (
	// The factors of a prior settle within this many passes over its three axes.
	priorPasses = 12
	// Each factor counts this much of a made-up estimate that is twice too large. So no variance falls to 0, and a new
	// component can turn towards the residual before it is judged.
	curiosity = 0.25
	// A variance is at least this share of its estimate's noise, which keeps the ridge finite.
	leastVariance = 1e-8
	// The fall of the variances from degree 1 to this one predicts those of higher degrees.
	anchorDegree = 4
)

// estimates are measurements z = x + ε of the entries x of a core, which are taken to be independent.
type estimates struct {
	// squares has the z², and noise the variances of the ε.
	squares, noise chain.Core
	// copies is the number of measurements that each square is the mean of.
	copies float64
}

func newEstimates(left, size, right int, copies float64) estimates {
	return estimates{chain.NewCore(left, size, right), chain.NewCore(left, size, right), copies}
}

// prior returns the variances s[a, p, b] = u[a]·v[p]·w[b] under which z ~ N(0, s + noise) is likeliest. With
// γ = s/(s + noise), MacKay's iteration multiplies a factor by Σ γ·z²/(s + noise) / Σ γ, summed over its entries.
func (e estimates) prior() chain.Core {
	s := e.noise.Clone()
	for j := range s.Data {
		s.Data[j] = 1
	}
	squares, noise := e.squares.Data, e.noise.Data
	for axis := range 3 {
		rescale(s, axis, 0, func(j int) (sum, count float64) { return (squares[j] + noise[j]) / s.Data[j], 1 })
	}
	for step := range 3 * priorPasses {
		rescale(s, step%3, curiosity/e.copies, func(j int) (sum, count float64) {
			inverse := 1 / (s.Data[j] + noise[j])
			gamma := s.Data[j] * inverse
			return gamma * squares[j] * inverse, gamma
		})
	}
	return s
}

// rescale multiplies the entries that share an index along the axis by (Σ sum + 2·extra) / (Σ count + extra).
func rescale(s chain.Core, axis int, extra float64, term func(j int) (sum, count float64)) {
	size := [3]int{s.Left, s.Size, s.Right}[axis]
	sums, counts := slices.Repeat([]float64{2 * extra}, size), slices.Repeat([]float64{extra}, size)
	eachEntry(s, func(j int, at [3]int) {
		sum, count := term(j)
		sums[at[axis]] += sum
		counts[at[axis]] += count
	})
	eachEntry(s, func(j int, at [3]int) { s.Data[j] *= sums[at[axis]] / counts[at[axis]] })
}

// eachEntry visits the entries of a core, each with its place in Data and its three indices.
func eachEntry(c chain.Core, visit func(j int, at [3]int)) {
	j := 0
	for a := range c.Left {
		for i := range c.Size {
			for b := range c.Right {
				visit(j, [3]int{a, i, b})
				j++
			}
		}
	}
}

// evidence returns, for each slice, the logarithm of the likelihood of its estimates under the prior, over their
// likelihood if all its entries were 0.
func (e estimates) evidence(prior chain.Core) []float64 {
	gains := make([]float64, prior.Size)
	eachEntry(prior, func(j int, at [3]int) {
		ratio := prior.Data[j] / e.noise.Data[j]
		gains[at[1]] += e.copies / 2 * (e.squares.Data[j]/e.noise.Data[j]*ratio/(1+ratio) - math.Log1p(ratio))
	})
	return gains
}

// taper lowers the variances of high degrees to the geometric fall that the low ones show, as an analytic function's
// coefficients have it. Otherwise high degrees are spent on the few samples that the present rank misses most, and
// spoil the model around them.
func taper(prior chain.Core) {
	if prior.Size <= anchorDegree+1 {
		return
	}
	v := func(degree int) float64 { return prior.Slice(degree).At(0, 0) }
	// An even or odd function lacks every other degree.
	low, high := max(v(1), v(2)), max(v(anchorDegree), v(anchorDegree+1))
	fall := math.Pow(high/low, 1/float64(anchorDegree-1))
	factors := slices.Repeat([]float64{1}, prior.Size)
	for degree := anchorDegree + 2; degree < prior.Size; degree++ {
		factors[degree] = min(high*math.Pow(fall, float64(degree-anchorDegree))/v(degree), 1)
	}
	eachEntry(prior, func(j int, at [3]int) { prior.Data[j] *= factors[at[1]] })
}
