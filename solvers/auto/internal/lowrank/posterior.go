package lowrank

import (
	"math"
	"slices"

	"github.com/lacuna-tc/lacuna/internal/numeric/kernel"
	"github.com/lacuna-tc/lacuna/internal/numeric/linalg"
	"github.com/lacuna-tc/lacuna/internal/numeric/parallel"
	"github.com/lacuna-tc/lacuna/solvers/auto/internal/part"
	"github.com/lacuna-tc/lacuna/tensor"
)

const (
	coreSteps      = 4   // of conjugate gradients, in a sweep
	overRelaxation = 1.3 // of a row's update
	leastNoise     = 1e-26
	// mostFreedom caps the share of the samples that parameters take up, so that the noise cannot grow without end.
	mostFreedom = 0.95
)

// factor is the belief about one factor. Its rows are Gaussian, and are scaled so that their second moment over the
// samples, means and spread together, is the identity.
type factor struct {
	mean linalg.Mat
	// spread is the covariance of a typical row. One for all rows, in place of one each, is what keeps the cost of a
	// sample that of plain alternating least squares.
	spread linalg.Mat
	// centre and covariance are the rows' prior.
	centre     []float64
	covariance linalg.Mat
	// determined is how many numbers in a row the samples decide, on average.
	determined float64
	// doubt is the variance of an entry that comes from the rows' uncertainty, on average over all entries.
	doubt float64
}

// posterior is a variational approximation to the belief about a Tucker model with Gaussian noise.
type posterior struct {
	slices  []slicing
	plan    *kernel.Plan
	values  []float64 // in the plan's order
	factors []factor
	core    *tensor.Dense
	count   float64 // of samples
	noise   float64 // its variance
	caution float64 // the share of the rows' covariance that the other factors heed
	threads int
	cg      linalg.CG
}

func (p *posterior) model() *tensor.Tucker {
	t := &tensor.Tucker{Core: p.core}
	for _, f := range p.factors {
		t.Factors = append(t.Factors, f.mean.Dense())
	}
	return t
}

func (p *posterior) parts(core []float64) kernel.Parts {
	return kernel.View(core, p.model().Factors)
}

// residual returns the values less the model, in the plan's order.
func (p *posterior) residual() []float64 {
	e := make([]float64, len(p.values))
	p.plan.Values(e, p.parts(p.core.Data))
	linalg.Combine(e, 1, p.values, -1, e)
	return e
}

// sweep updates the core, each factor and the noise.
func (p *posterior) sweep(prune pruning) error {
	p.updateCore()
	for mode := range p.factors {
		if err := p.updateFactor(mode); err != nil {
			return err
		}
		if err := p.normalize(mode, prune); err != nil {
			return err
		}
	}
	e := p.residual()
	misfit := linalg.Dot(e, e) / p.count
	p.noise = max(misfit+p.noise*min(p.freedom()/p.count, mostFreedom), leastNoise)
	return nil
}

// freedom returns the number of parameters that the samples decide.
func (p *posterior) freedom() float64 {
	core, rows := 1.0, 0.0
	for _, f := range p.factors {
		core *= f.determined
		rows += f.determined * float64(f.mean.Rows-f.mean.Cols)
	}
	return core + rows
}

// blur returns g − g ×ₑ (I − spreadₑ) over all modes e but one: what the factors' uncertainty adds to the normal
// equations, for each sample. It is summed mode by mode, so that nothing cancels.
func (p *posterior) blur(g []float64, except int) []float64 {
	sum, rest, term := make([]float64, len(g)), slices.Clone(g), make([]float64, len(g))
	for mode, f := range p.factors {
		if mode != except {
			linalg.ModeProduct(term, rest, p.core.Shape, mode, f.spread)
			linalg.Axpy(sum, 1, term)
			linalg.Axpy(rest, -1, term)
		}
	}
	return sum
}

// updateCore takes a few steps on the core's normal equations, which the scaling of the factors keeps near the identity.
func (p *posterior) updateCore() {
	g := p.core.Data
	ridge := p.noise * float64(len(g))
	gradient, zeros := p.parts(g).Clone(), make([]float64, len(p.values))
	apply := func(dst, x, values []float64) {
		p.plan.Gradient(gradient, p.parts(x), values)
		copy(dst, gradient.Core)
		linalg.Axpy(dst, p.count, p.blur(x, -1))
		linalg.Axpy(dst, ridge, x)
	}
	residual := make([]float64, len(g))
	apply(residual, g, p.values)
	linalg.Scale(residual, -1, residual)
	p.cg.Solve(linalg.System{Apply: func(dst, x []float64) { apply(dst, x, zeros) }}, g, residual, coreSteps, 0.1)
}

// rowSums averages the rows' covariances: plainly, and weighted by their samples.
type rowSums struct{ plain, weighted linalg.Mat }

// updateFactor finds each row's posterior given the rest, and then the rows' prior.
func (p *posterior) updateFactor(mode int) error {
	f, by := &p.factors[mode], &p.slices[mode]
	n, r := f.mean.Rows, f.mean.Cols
	precision, err := part.Power(f.covariance, -1, 1e-10)
	if err != nil {
		return err
	}
	pull := linalg.Product(linalg.View(1, r, f.centre), precision).Data
	blur := linalg.New(r, r)
	linalg.ModeCross(blur, p.core.Data, p.blur(p.core.Data, mode), p.core.Shape, mode)
	fibres := linalg.Fibres(p.core.Data, p.core.Shape, mode)

	total := rowSums{plain: linalg.New(r, r), weighted: linalg.New(r, r)}
	sums := make([]rowSums, p.threads)
	parallel.Reduce(p.threads, by.blocks(), func(worker, block int) {
		sum := rowSums{plain: linalg.New(r, r), weighted: linalg.New(r, r)}
		normal, inverse, right, row := linalg.New(r, r), linalg.New(r, r), linalg.New(1, r), linalg.New(1, r)
		design := linalg.New(chunk, r)
		for i := by.cuts[block]; i < by.cuts[block+1]; i++ {
			count := float64(by.count(i))
			linalg.Combine(normal.Data, count, blur.Data, p.noise, precision.Data)
			linalg.Scale(right.Data, p.noise, pull)
			by.visit(worker, i, p.factors, func(products linalg.Mat, values []float64) {
				d := design.Slice(0, len(values), 0, r)
				linalg.Mul(d, products, fibres)
				linalg.MulAddTN(normal, 1, d, d)
				linalg.MulAdd(right, 1, linalg.View(1, len(values), values), d)
			})
			if !part.Invert(inverse, normal) {
				continue // singular to rounding, which leaves the row as it was
			}
			linalg.Mul(row, right, inverse)
			linalg.Combine(f.mean.Row(i), 1-overRelaxation, f.mean.Row(i), overRelaxation, row.Data)
			linalg.Axpy(sum.plain.Data, p.noise/float64(n), inverse.Data)
			linalg.Axpy(sum.weighted.Data, p.noise*count/p.count, inverse.Data)
		}
		sums[worker] = sum
	}, func(worker, _ int) {
		linalg.Axpy(total.plain.Data, 1, sums[worker].plain.Data)
		linalg.Axpy(total.weighted.Data, 1, sums[worker].weighted.Data)
	})

	f.determined = max(float64(r)-linalg.Dot(total.plain.Data, precision.Data), 0)
	f.spread = total.weighted
	linalg.Scale(f.spread.Data, p.caution, f.spread.Data)
	strength := linalg.ProductTN(fibres, fibres)
	f.doubt = linalg.Dot(total.plain.Data, strength.Data)
	f.typifyEmptyRows(by)
	clear(f.centre)
	for i := range n {
		linalg.Axpy(f.centre, 1/float64(n+1), f.mean.Row(i))
	}
	f.covariance = total.plain
	linalg.MulAddTN(f.covariance, 1/float64(n), f.mean, f.mean)
	part.AddOuter(f.covariance, -1, f.centre, f.centre)
	return nil
}

// typifyEmptyRows gives each row without samples the mean of the others. The prior's centre would not do: it is drawn
// towards 0, and would take a share of the data's level off the whole slice.
func (f *factor) typifyEmptyRows(by *slicing) {
	sum := make([]float64, f.mean.Cols)
	var empty []int
	for i := range f.mean.Rows {
		if by.count(i) == 0 {
			empty = append(empty, i)
		} else {
			linalg.Axpy(sum, 1, f.mean.Row(i))
		}
	}
	for _, i := range empty {
		linalg.Scale(f.mean.Row(i), 1/float64(f.mean.Rows-len(empty)), sum)
	}
}

// pruning returns the sum of squares that a component must explain to be kept, given what each does, all in units of
// the noise. A component has a parameter in each of the factor's rows, and in each column of the unfolded core.
type pruning func(explained []float64, rows, columns float64) float64

func keepAll([]float64, float64, float64) float64 { return 0 }

// dropFaded spares components that may yet grow. Their rows are shrunk, but the core is not: left to itself it would
// keep up components that fit noise, so each of its entries must pay for itself several times.
func dropFaded(_ []float64, rows, columns float64) float64 { return 0.1*rows + 3*columns }

// dropNoise drops those that a matrix of noise could have, if a gap parts them from the rest. Without a gap they are
// likelier the tail of the signal, and already shrunk as they should be.
func dropNoise(explained []float64, rows, columns float64) float64 {
	edge := rows + columns + 2*math.Sqrt(rows*columns) // the largest squared singular value of such a matrix
	if slices.ContainsFunc(explained, func(e float64) bool { return e > 1.5*edge && e < 10*edge }) {
		return dropFaded(explained, rows, columns)
	}
	return max(1.5*edge, dropFaded(explained, rows, columns))
}

// normalize restores the factor's scaling and orders its components by strength. It drops the weak ones.
func (p *posterior) normalize(mode int, prune pruning) error {
	f, by := &p.factors[mode], &p.slices[mode]
	n, r := f.mean.Rows, f.mean.Cols
	weighted := f.mean.Clone()
	for i := range n {
		linalg.Scale(weighted.Row(i), float64(by.count(i))/p.count, weighted.Row(i))
	}
	moment := f.spread.Clone()
	linalg.MulAddTN(moment, 1, weighted, f.mean)
	inverseRoot, err := part.Power(moment, -0.5, 1e-12)
	if err != nil {
		return err
	}
	core := p.core.ModeProduct(mode, linalg.Product(moment, inverseRoot).Dense())
	basis, explained, err := linalg.ModeSVD(core.Data, core.Shape, mode)
	if err != nil {
		return err
	}
	for k, strength := range explained {
		explained[k] = strength * strength * p.count / p.noise
	}
	for least := prune(explained, float64(n), float64(len(core.Data)/r)); r > 1 && explained[r-1] < least; {
		r--
	}
	basis = basis.Columns(0, r)
	p.core = core.ModeProduct(mode, basis.T().Dense())
	change := linalg.Product(inverseRoot, basis)
	f.mean, f.centre = linalg.Product(f.mean, change), linalg.Product(linalg.View(1, len(f.centre), f.centre), change).Data
	f.spread, f.covariance = part.Congruent(f.spread, change), part.Congruent(f.covariance, change)
	f.determined = min(f.determined, float64(r))
	return nil
}
