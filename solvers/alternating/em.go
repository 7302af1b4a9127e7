// Package alternating fits a model of low rank by improving one part at a time: a factor, the core or the gaps.
package alternating

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/lacuna-tc/lacuna/internal/numeric/linalg"
	"github.com/lacuna-tc/lacuna/solvers"
	"github.com/lacuna-tc/lacuna/tensor"
)

// TuckerEM is the method of Andersson and Bro's N-way toolbox: a sweep of higher-order orthogonal iteration on a
// dense tensor, whose gaps are then filled from the model. Unless the problem names a start, it starts from means.
//
// Source: C. Andersson and R. Bro, "The N-way toolbox for MATLAB", Chemometrics and Intelligent Laboratory Systems 52
// (2000).
type TuckerEM struct{}

// Needs implements solvers.Demander.
func (TuckerEM) Needs(size solvers.Size) solvers.Needs {
	return solvers.Needs{Rank: true, Bytes: 8 * (5*tensor.Entries(size.Shape) + float64(size.Samples))}
}

// Iterate implements solvers.Solver.
func (TuckerEM) Iterate(_ context.Context, p solvers.Problem, yield func(solvers.Iterate) bool) error {
	e, norm := newImputation(p), p.Norm()
	var details solvers.Details
	var err error
	if p.StartModel != nil || p.Start != "" {
		e.model, details.Start, err = p.Initial(p.Rank)
	} else {
		err = e.start()
	}
	for err == nil && yield(solvers.Iterate{Model: e.model, Residual: e.impute() / norm, Details: details}) {
		err = e.sweep()
	}
	return err
}

// imputation is the state of TuckerEM.
type imputation struct {
	samples *tensor.Sampled
	rank    []int
	known   known
	filled  *tensor.Dense
	model   *tensor.Tucker
	// partial is filled, projected along its last mode; a chain of products goes to and fro between the spares.
	partial []float64
	spares  [2][]float64
}

func newImputation(p solvers.Problem) *imputation {
	return &imputation{samples: p.Samples, rank: p.Rank, known: newKnown(p.Samples), filled: tensor.NewDense(p.Shape()...)}
}

// start fills each gap of the first unfolding with the average of its row's and its column's mean, and takes
// the leading singular vectors of the result. The toolbox divides their sum by 3, which misses even a constant.
func (e *imputation) start() error {
	shape := e.samples.Shape
	columns := len(e.filled.Data) / shape[0]
	rowMeans := e.means(shape[0], func(offset int) int { return offset / columns })
	columnMeans := e.means(columns, func(offset int) int { return offset % columns })
	for at := range e.filled.Data {
		e.filled.Data[at] = (rowMeans[at/columns] + columnMeans[at%columns]) / 2
	}
	e.known.impose(e.filled.Data)
	e.model = &tensor.Tucker{Core: e.filled}
	for mode, n := range shape {
		leading := roughlyLeading
		if n > len(e.filled.Data)/n {
			leading = exactlyLeading
		}
		factor, err := leading(*e.filled, mode, e.rank[mode])
		if err != nil {
			return err
		}
		e.model.Factors = append(e.model.Factors, factor)
		e.model.Core = e.model.Core.ModeProduct(mode, factor.T())
	}
	return nil
}

// means returns the mean of the samples in each class, or 0 where there is none.
func (e *imputation) means(classes int, class func(offset int) int) []float64 {
	means, counts := make([]float64, classes), make([]float64, classes)
	for s, at := range e.known.offsets {
		k := class(at)
		counts[k]++
		means[k] += (e.samples.Values[s] - means[k]) / counts[k]
	}
	return means
}

// impute sets the gaps from the model, and returns the norm of its misfit.
func (e *imputation) impute() float64 {
	x := *e.model.Core
	for mode := len(e.rank) - 1; mode >= 0; mode-- {
		dst := &e.spares[mode%2]
		if mode == 0 {
			dst = &e.filled.Data
		}
		x = product(dst, x, mode, linalg.Of(e.model.Factors[mode]))
	}
	misfit := e.known.misfit(x.Data)
	e.known.impose(x.Data)
	return misfit
}

// sweep renews each factor, then the core. It reads the whole tensor only twice.
func (e *imputation) sweep() error {
	last := len(e.rank) - 1
	projector := func(mode int) linalg.Mat { return linalg.Of(e.model.Factors[mode]).T() }
	partial := product(&e.partial, *e.filled, last, projector(last))
	for mode, r := range e.rank {
		x, turn := partial, 0
		if mode == last {
			x = *e.filled
		}
		for other := range last {
			if other != mode {
				x, turn = product(&e.spares[turn], x, other, projector(other)), 1-turn
			}
		}
		factor, err := exactlyLeading(x, mode, r)
		if err != nil {
			return err
		}
		e.model.Factors[mode] = factor
		if mode == last {
			product(&e.model.Core.Data, x, last, projector(last))
		}
	}
	return nil
}

// product multiplies x by m along the mode, in storage that it enlarges if need be.
func product(storage *[]float64, x tensor.Dense, mode int, m linalg.Mat) tensor.Dense {
	shape := slices.Clone(x.Shape)
	shape[mode] = m.Rows
	size := int(tensor.Entries(shape))
	if len(*storage) < size {
		*storage = linalg.New(1, size).Data
	}
	linalg.ModeProduct(*storage, x.Data, x.Shape, mode, m)
	return tensor.Dense{Shape: shape, Data: (*storage)[:size]}
}

// exactlyLeading returns the first left singular vectors of an unfolding.
func exactlyLeading(x tensor.Dense, mode, count int) (*mat.Dense, error) {
	_, _, vectors, err := linalg.SVD(linalg.Fibres(x.Data, x.Shape, mode))
	if err != nil {
		return nil, err
	}
	return vectors.Columns(0, count).Clone().Dense(), nil
}

// roughlyLeading finds them from the Gram matrix, which is good enough for a start and needs no copy of x.
func roughlyLeading(x tensor.Dense, mode, count int) (*mat.Dense, error) {
	gram := linalg.New(x.Shape[mode], x.Shape[mode])
	linalg.ModeCross(gram, x.Data, x.Data, x.Shape, mode)
	_, vectors, err := linalg.Eigen(gram)
	if err != nil {
		return nil, err
	}
	return vectors.Columns(0, count).Clone().Dense(), nil
}
