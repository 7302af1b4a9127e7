package alternating

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/lacuna-tc/lacuna/internal/numeric/linalg"
	"github.com/lacuna-tc/lacuna/internal/numeric/parallel"
	"github.com/lacuna-tc/lacuna/solvers"
	"github.com/lacuna-tc/lacuna/solvers/internal/group"
	"github.com/lacuna-tc/lacuna/solvers/internal/option"
	"github.com/lacuna-tc/lacuna/solvers/internal/ridge"
	"github.com/lacuna-tc/lacuna/tensor"
)

// CPALS is alternating least squares on a CP model. An iteration refits each factor in turn, row by row:
//
//	A_k[i, :] = (Σ h·hᵀ + λ·I)⁻¹ · Σ y·h,    over the samples with i_k = i
//
// where h is the elementwise product of the sample's rows of the other factors, whose columns have a mean square of 1.
// The ridge λ follows the residual, as that of ALS does.
//
// The row update is that of S. Smith, J. Park and G. Karypis, "An exploration of optimization algorithms for high
// performance tensor completion", SC 2016, whose ridge is a constant in the data's units.
type CPALS struct {
	// Ridge is the strength of the ridge, which follows the mean squared residual; 0 for plain least squares (default
	// 1).
	Ridge float64 `yaml:"ridge"`
}

// Validate implements solvers.Validator.
func (o CPALS) Validate() error { return option.NotNegative("ridge", o.Ridge) }

// SetZero implements solvers.Zeroer. Ridge takes solvers.Zero.
func (o *CPALS) SetZero(field any) bool { return option.SetZero(field, &o.Ridge) }

// Needs implements solvers.Demander.
func (CPALS) Needs(size solvers.Size) solvers.Needs {
	family := tensor.CPFamily{}
	needs := solvers.Needs{Rank: true, Family: family, Bytes: float64(size.Samples) * float64(8+4*len(size.Shape))}
	if rank, err := family.Rank(size.Shape, size.Rank); err == nil {
		needs.Bytes += 8 * (3*family.Stored(size.Shape, rank) + 4*float64(rank[0])*float64(rank[0]+cpBatch))
	}
	return needs
}

// Iterate implements solvers.Solver.
func (o CPALS) Iterate(ctx context.Context, p solvers.Problem, yield func(solvers.Iterate) bool) error {
	start, kind, err := p.InitialOf(tensor.CPFamily{}, p.Rank)
	if err != nil {
		return err
	}
	fit := &cpFit{x: start.(*tensor.CP), samples: p.Samples, workers: make([]cpWorker, p.Threads)}
	for mode := range p.Shape() {
		fit.slices = append(fit.slices, group.By(p.Samples, mode))
	}
	probe, values, norm := tensor.NewProbe(p.Samples.Index, p.Threads), make([]float64, p.Samples.Len()), p.Norm()
	for {
		probe.Gather(values, fit.x)
		floats.Sub(values, p.Values())
		misfit := linalg.Norm(values)
		// The clone stays whole if a sweep is cancelled.
		if !yield(solvers.Iterate{Model: fit.x.Clone(), Residual: misfit / norm, Details: solvers.Details{Start: kind}}) {
			return nil
		}
		// The terms share the tensor's mean square, so λ is the ratio of noise to signal times their number.
		lambda := option.Or(o.Ridge, 1) * ridge.NoiseToSignal(misfit, norm) * float64(p.Rank[0])
		for mode := range p.Shape() {
			fit.refit(ctx, mode, lambda)
			if err := ctx.Err(); err != nil {
				return err
			}
		}
	}
}

// cpBatch is how many samples of a slice enter its equations in one matrix product.
const cpBatch = 64

type cpFit struct {
	x       *tensor.CP
	samples *tensor.Sampled
	slices  []group.Slices
	workers []cpWorker
}

type cpWorker struct {
	ridge.System
	design    linalg.Mat
	residuals [cpBatch]float64
}

// refit solves for one factor, with the weights moved into it.
func (f *cpFit) refit(ctx context.Context, mode int, lambda float64) {
	factor := linalg.Of(f.x.Factors[mode])
	factor.ScaleColumns(f.x.Weights)
	parallel.For(len(f.workers), factor.Rows, func(worker, i int) {
		if ctx.Err() != nil {
			return
		}
		w := &f.workers[worker]
		f.pose(w, mode, i)
		w.Improve(lambda)
		copy(factor.Row(i), w.Unknowns)
	})
	for j := range f.x.Weights {
		f.x.Weights[j] = 1
	}
	f.x.Normalize()
}

// pose sets up the problem of one row.
func (f *cpFit) pose(w *cpWorker, mode, i int) {
	terms := len(f.x.Weights)
	if w.design.Rows == 0 {
		w.design = linalg.New(cpBatch, terms)
		w.Resize(terms)
	}
	clear(w.Matrix.Data)
	clear(w.Correlation)
	copy(w.Unknowns, f.x.Factors[mode].RawRowView(i))
	for batch := range slices.Chunk(f.slices[mode].Of(i), cpBatch) {
		design := w.design.Slice(0, len(batch), 0, terms)
		for at := range design.Data {
			design.Data[at] = 1
		}
		for other, factor := range f.x.Factors {
			if other == mode {
				continue
			}
			rows, index := linalg.Of(factor), f.samples.Index[other]
			for at, s := range batch {
				floats.Mul(design.Row(at), rows.Row(int(index[s])))
			}
		}
		for at, s := range batch {
			w.residuals[at] = f.samples.Values[s] - linalg.Dot(design.Row(at), w.Unknowns)
		}
		linalg.MulAddTN(w.Matrix, 1, design, design)
		linalg.MulAdd(linalg.View(1, terms, w.Correlation), 1, linalg.View(1, len(batch), w.residuals[:]), design)
	}
}
