package train

import (
	"slices"

	"github.com/lacuna-tc/lacuna/internal/numeric/chain"
	"github.com/lacuna-tc/lacuna/internal/numeric/linalg"
)

const (
	// A degree is supported if the logarithm of its Bayes factor is above this.
	strongEvidence = 3
	// A mode is rough only if each of its slices adds this much to it, as an imperfect fit of a smooth one does not.
	sliceEvidence = 0.5
	// So many degrees beyond the supported ones are on trial: two, since an even function lacks every other one.
	spareDegrees = 2
	// What is rough may be a fast oscillation, which shows only among this many polynomials.
	probedDegrees = 16
	// What needs more polynomials than this is as well fitted slice by slice.
	mostDegrees = 48
	// With orthonormal bases and scattered samples, the normal equations are nearly diagonal. So few steps of CG, or
	// this fall of their residual, are enough for a core that the next sweep will change again.
	solverSteps, solverFall = 3, 0.1
	// leastCurvature stands in for a diagonal entry of 0, where one sample adds about 1.
	leastCurvature = 1e-6
)

// mode is what has been learnt of one core's slices.
type mode struct {
	basis polynomials
	// degrees is how many polynomials the next fit will use, and supported how many the last one found evidence for.
	degrees, supported int
	// rough is true if the slices differ from every such polynomial.
	rough bool
	// freedom is the effective number of parameters in the core.
	freedom float64
}

func newMode(n int, positions []float64) mode {
	basis := newPolynomials(n, positions, mostDegrees)
	return mode{basis: basis, degrees: min(1+spareDegrees, basis.Rows)}
}

// free reports whether polynomials spare the core no parameters.
func (m mode) free() bool { return m.rough || m.supported == m.basis.Cols }

// attitude is how a core is fitted.
type attitude struct {
	// noise is the variance of what the model does not explain.
	noise float64
	// open lets every mode be rough, whatever the evidence.
	open bool
	// tapered holds high degrees to the fall of the low ones.
	tapered bool
}

// expansion is a core in the form G(i) = Σ_p C(p)·φ_p(i) + D(i). One vector holds the numbers of C and then those of D.
type expansion struct {
	coefficients, rest chain.Core
	all                []float64
}

// fit is the problem of the core at the centre of a sweep: min ‖y − A·x‖² + Σ ridge·x², over its expansion x.
type fit struct {
	sweep *chain.Sweep
	basis polynomials
	core  chain.Core
	// gradient is Aᵀe for the residuals e at x, and curvature the diagonal of AᵀA.
	x, gradient, curvature expansion
	residuals              []float64
	// passes counts the times that it has gone over the samples.
	passes int
}

// refit replaces the core at the centre by its posterior mean, under the prior that the samples make likeliest.
// It returns the sum of the squared residuals before that, and the number of passes over the samples.
func (m *mode) refit(s *chain.Sweep, how attitude) (squares float64, passes int) {
	f := newFit(s, m.basis.first(m.degrees), m.rough || how.open)
	squares = linalg.Dot(f.residuals, f.residuals)
	n := f.core.Size

	// The variance of D(i) is one matrix for all i.
	restVariance, withRest := chain.NewCore(f.core.Left, 1, f.core.Right), false
	m.rough = false
	if m.degrees < n {
		e := f.restEstimates(how.noise, squares)
		prior := e.prior()
		// Chance gives each factor of the prior some evidence.
		m.rough = e.evidence(prior)[0] > strongEvidence+float64(f.core.Left+f.core.Right)+e.copies*sliceEvidence
		if withRest = m.rough || how.open; withRest {
			restVariance = prior
		}
	}
	ofRest := func(at [3]int) float64 { return restVariance.Data[at[0]*f.core.Right+at[2]] }

	// D has a part along each polynomial too, with 1/n of its variance, which a degree must stand out from.
	e := f.coefficientEstimates(how.noise)
	eachEntry(e.noise, func(j int, at [3]int) { e.noise.Data[j] += ofRest(at) / float64(n) })
	prior := e.prior()
	if how.tapered {
		taper(prior)
	}
	ridge := f.newExpansion()
	eachEntry(prior, func(j int, at [3]int) {
		ridge.coefficients.Data[j] = how.noise / max(prior.Data[j]+ofRest(at)/float64(n), leastVariance*e.noise.Data[j])
	})
	m.freedom = freedom(f.curvature.coefficients, ridge.coefficients)
	unknowns := len(prior.Data)
	if withRest {
		eachEntry(ridge.rest, func(j int, at [3]int) { ridge.rest.Data[j] = how.noise / ofRest(at) })
		m.freedom += freedom(f.curvature.rest, ridge.rest) * float64(n-m.degrees) / float64(n)
		unknowns = len(ridge.all)
	}
	f.solve(ridge.all[:unknowns])
	m.chooseDegrees(e.evidence(prior))
	return squares, f.passes
}

func (m *mode) chooseDegrees(evidence []float64) {
	m.supported = len(evidence)
	for m.supported > 1 && evidence[m.supported-1] <= strongEvidence {
		m.supported--
	}
	m.degrees = m.supported + spareDegrees
	if m.rough {
		m.degrees = max(m.degrees, min(m.basis.Cols/2, probedDegrees))
	}
	m.degrees = min(m.degrees, m.basis.Rows)
}

// freedom is Σ h/(h + λ): each unknown counts as far as the samples decide it, and not the prior.
func freedom(curvature, ridge chain.Core) (sum float64) {
	for j, h := range curvature.Data {
		sum += h / (h + ridge.Data[j])
	}
	return sum
}

// newFit gives the sweep a new core at its centre, which lacks the old one's rest unless that is to be kept.
func newFit(s *chain.Sweep, basis polynomials, keepRest bool) *fit {
	f := &fit{sweep: s, basis: basis, core: s.X[s.Centre()].Clone(), passes: 3}
	s.X[s.Centre()] = f.core
	f.x, f.gradient, f.curvature = f.newExpansion(), f.newExpansion(), f.newExpansion()
	basis.split(f.x.coefficients, f.x.rest, f.core)
	if !keepRest {
		clear(f.x.rest.Data)
		f.values(f.core, f.x)
	}
	f.residuals = s.Residuals()
	s.Correlate(f.gradient.rest, f.residuals)
	basis.sums(f.gradient.coefficients, f.gradient.rest)
	s.Diagonal(f.curvature.rest, nil)
	basis.squared().sums(f.curvature.coefficients, f.curvature.rest)
	return f
}

func (f *fit) newExpansion() expansion {
	return f.view(make([]float64, f.core.Left*(f.basis.Rows+f.core.Size)*f.core.Right))
}

// view takes a vector that has room for D, or one that ends after C.
func (f *fit) view(all []float64) expansion {
	count := f.core.Left * f.basis.Rows * f.core.Right
	x := expansion{f.core, f.core, all}
	x.coefficients.Size, x.coefficients.Data, x.rest.Data = f.basis.Rows, all[:count], all[count:]
	return x
}

// values sets dst to the core that x stands for.
func (f *fit) values(dst chain.Core, x expansion) {
	clear(dst.Data)
	copy(dst.Data, x.rest.Data)
	f.basis.addValues(dst, 1, x.coefficients)
}

// steps returns how far least squares would move each coefficient, if all the others stayed.
func (f *fit) steps() chain.Core {
	steps := f.gradient.coefficients.Clone()
	for j, h := range f.curvature.coefficients.Data {
		steps.Data[j] /= max(h, leastCurvature)
	}
	return steps
}

// coefficientEstimates returns where those steps lead. The variance of each is the noise over the curvature.
func (f *fit) coefficientEstimates(noise float64) estimates {
	e := newEstimates(f.core.Left, f.basis.Rows, f.core.Right, 1)
	for j, step := range f.steps().Data {
		z := f.x.coefficients.Data[j] + step
		e.squares.Data[j], e.noise.Data[j] = z*z, noise/max(f.curvature.coefficients.Data[j], leastCurvature)
	}
	return e
}

// restEstimates does the same for what the polynomials leave of each slice, and takes the mean over the slices,
// weighted by their curvatures. The residual of a smooth function is far from even, and would pass for roughness. So
// the noise here is at least White's estimate, from the residuals of the samples that bear on an entry.
func (f *fit) restEstimates(noise, squares float64) estimates {
	rest, scatter := f.x.rest.Clone(), f.core.Clone()
	f.basis.addValues(rest, -1, f.steps())
	f.sweep.Diagonal(scatter, f.residuals)
	f.passes++

	type totals struct{ squares, curvature, scatter, slices float64 }
	sums := make([]totals, f.core.Left*f.core.Right)
	eachEntry(rest, func(j int, at [3]int) {
		if h := f.curvature.rest.Data[j]; h > 0 {
			z, sum := rest.Data[j]+f.gradient.rest.Data[j]/h, &sums[at[0]*f.core.Right+at[2]]
			sum.squares += h * z * z
			sum.curvature += h
			sum.scatter += scatter.Data[j]
			sum.slices++
		}
	})
	// Residuals are smaller than the noise, since the fit has taken some of it.
	shrinkage := min(max(squares/float64(len(f.residuals))/noise, linalg.Epsilon), 1)
	e := newEstimates(f.core.Left, 1, f.core.Right, float64(f.core.Size-f.basis.Rows))
	for j, sum := range sums {
		h := max(sum.curvature, leastCurvature)
		e.squares.Data[j] = sum.squares / h * float64(f.core.Size) / e.copies
		e.noise.Data[j] = max(noise, sum.scatter/h/shrinkage) * max(sum.slices, 1) / h
	}
	return e
}

// solve changes the unknowns that have a ridge, by conjugate gradients, and writes the core.
func (f *fit) solve(ridge []float64) {
	slope := slices.Clone(f.gradient.all[:len(ridge)])
	for j, lambda := range ridge {
		slope[j] -= lambda * f.x.all[j]
	}
	direction, image := f.core.Clone(), f.core.Clone()
	system := linalg.System{
		Apply: func(dst, v []float64) {
			f.values(direction, f.view(v))
			f.sweep.Normal(image, direction)
			f.passes += 2
			f.basis.sums(f.view(dst).coefficients, image)
			copy(f.view(dst).rest.Data, image.Data)
			for j, lambda := range ridge {
				dst[j] += lambda * v[j]
			}
		},
		Precondition: func(dst, v []float64) {
			for j, lambda := range ridge {
				dst[j] = v[j] / (f.curvature.all[j] + lambda)
			}
		},
	}
	new(linalg.CG).Solve(system, f.x.all[:len(ridge)], slope, solverSteps, solverFall)
	f.values(f.core, f.x)
}
