package alternating

import (
	"context"
	"math"
	"slices"

	"github.com/lacuna-tc/lacuna/internal/numeric/kernel"
	"github.com/lacuna-tc/lacuna/internal/numeric/linalg"
	"github.com/lacuna-tc/lacuna/solvers"
	"github.com/lacuna-tc/lacuna/solvers/internal/option"
	"github.com/lacuna-tc/lacuna/tensor"
)

// ALS is alternating least squares on the samples: every row of every factor in turn, then the core.
//
// The ridge is the one that a Gaussian prior gives if the present misfit is taken for noise. So it has no units,
// is strong while the fit is poor, and vanishes on exact data.
//
// Source: S. Oh, N. Park, L. Sael and U. Kang, "Scalable Tucker factorization for sparse tensors: algorithms and
// discoveries", ICDE (2018), for the row updates.
type ALS struct {
	// Ridge is the strength of the ridge, which follows the mean squared residual; 0 for plain least squares (default
	// 1).
	Ridge float64 `yaml:"ridge"`
}

// Validate implements solvers.Validator.
func (o ALS) Validate() error { return option.NotNegative("ridge", o.Ridge) }

// SetZero implements solvers.Zeroer. Ridge takes solvers.Zero.
func (o *ALS) SetZero(field any) bool { return option.SetZero(field, &o.Ridge) }

// Needs implements solvers.Demander.
func (ALS) Needs(size solvers.Size) solvers.Needs {
	widest, parameters := 1, tensor.Entries(size.Rank)
	for mode, r := range size.Rank[:min(len(size.Rank), len(size.Shape))] {
		widest, parameters = max(widest, r), parameters+float64(r)*float64(size.Shape[mode])
	}
	// At a high order most of it is scratch: a batch of Kronecker products, and the cores in the tree of samples.
	const coresInTree = 60
	scratch := tensor.Entries(size.Rank) * (batch/float64(widest) + coresInTree)
	return solvers.Needs{Rank: true, Bytes: 8 * (float64(size.Samples)*float64(widest+4+2*len(size.Shape)) + 8*parameters + scratch)}
}

// Iterate implements solvers.Solver.
func (o ALS) Iterate(ctx context.Context, p solvers.Problem, yield func(solvers.Iterate) bool) error {
	x, start, err := p.Initial(p.Rank)
	if err != nil {
		return err
	}
	rows, core, norm := newRowFit(p), newCoreFit(p), p.Norm()
	shown := x.Clone().(*tensor.Tucker) // stays whole if a sweep is cancelled
	for {
		misfit := core.misfit(x)
		kernel.View(shown.Core.Data, shown.Factors).Copy(kernel.View(x.Core.Data, x.Factors))
		if !yield(solvers.Iterate{Model: shown, Residual: misfit / norm, Details: solvers.Details{Start: start}}) {
			return nil
		}
		// A start that is worse than zero says nothing about the noise.
		noise := option.Or(o.Ridge, 1) * math.Pow(min(misfit, norm), 2) / float64(p.Samples.Len())
		for mode, n := range p.Shape() {
			rows.refit(ctx, x, mode, noise*float64(n)) // the entries of an orthonormal factor have variance 1/n
			if err := ctx.Err(); err != nil {
				return err
			}
			x.Orthonormalize()
		}
		core.refit(x, noise/(p.Unit()*p.Unit())*tensor.Entries(p.Rank)/tensor.Entries(p.Shape()))
	}
}

// coreFit refits the core without forming its normal equations.
type coreFit struct {
	plan            *kernel.Plan
	values, scratch []float64
	partials        kernel.Parts
	residual        []float64
	solver          linalg.CG
}

func newCoreFit(p solvers.Problem) *coreFit {
	plan := kernel.NewPlan(p.Shape(), p.Rank, p.Samples.Index, p.Threads)
	partials := kernel.NewParts(p.Shape(), p.Rank)
	return &coreFit{
		plan: plan, values: plan.Arrange(p.Values()), scratch: make([]float64, plan.Len()),
		partials: partials, residual: slices.Clone(partials.Core),
	}
}

func (c *coreFit) misfit(x *tensor.Tucker) float64 {
	c.plan.Values(c.scratch, kernel.View(x.Core.Data, x.Factors))
	linalg.Axpy(c.scratch, -1, c.values)
	return linalg.Norm(c.scratch)
}

// refit takes a few steps only: under orthonormal factors the system is close to a multiple of the identity.
func (c *coreFit) refit(x *tensor.Tucker, ridge float64) {
	const steps, reduction = 5, 0.03
	at := kernel.View(x.Core.Data, x.Factors)
	c.plan.Gradient(c.partials, at, c.values)
	linalg.Combine(c.residual, -1, c.partials.Core, -ridge, at.Core)
	c.solver.Solve(linalg.System{Apply: func(dst, core []float64) {
		c.plan.Values(c.scratch, kernel.Parts{Core: core, Factors: at.Factors})
		c.plan.Adjoint(c.partials, at, c.scratch)
		linalg.Combine(dst, 1, c.partials.Core, ridge, core)
	}}, at.Core, c.residual, steps, reduction)
}
