package lowrank

import (
	"math"
	"slices"

	"github.com/lacuna-tc/lacuna/internal/numeric/linalg"
	"github.com/lacuna-tc/lacuna/solvers/internal/group"
	"github.com/lacuna-tc/lacuna/tensor"
)

const (
	// newSpread is the share of a new component's second moment that starts as uncertainty.
	newSpread   = 0.1
	krylovDepth = 8
)

// gram is the Gram matrix of a sparse matrix, without the product of each sample with itself: under sparse sampling
// those drown the signal.
type gram struct {
	rows    []int32
	columns group.Slices
	values  []float64
}

// addProduct sets dst += g·x.
func (g gram) addProduct(dst, x linalg.Mat) {
	sum := make([]float64, x.Cols)
	for column := range g.columns.Len() {
		members := g.columns.Of(column)
		if len(members) < 2 {
			continue
		}
		clear(sum)
		for _, s := range members {
			v := g.values[s]
			for k, u := range x.Row(int(g.rows[s]))[:len(sum)] {
				sum[k] += v * u
			}
		}
		for _, s := range members {
			v, out := g.values[s], dst.Row(int(g.rows[s]))[:len(sum)]
			for k, u := range x.Row(int(g.rows[s]))[:len(sum)] {
				out[k] += v * (sum[k] - v*u)
			}
		}
	}
}

// grow raises the rank, with directions from the spectrum of the residual.
func (l *Learner) grow(rank []int) error {
	residual := slices.Clone(l.samples.Values)
	if l.core != nil {
		l.plan.Restore(residual, l.residual())
	}
	// A few large values would make the eigenvectors point at their own rows.
	scale := 2 * linalg.Norm(residual) / math.Sqrt(l.count)
	for s, e := range residual {
		residual[s] = math.Tanh(e / max(scale, 1e-100))
	}
	grown := make([]factor, len(rank))
	for mode, f := range l.factors {
		basis := f.mean.Clone()
		if l.core == nil {
			// Most data has a mean, which few samples reveal better than any spectrum.
			basis = linalg.View(basis.Rows, 1, slices.Repeat([]float64{1}, basis.Rows))
		}
		linalg.QR(basis)
		views := l.views(mode, residual)
		for v, view := range views {
			var err error
			// The views share the new columns, and take turns at the odd one.
			count := (rank[mode] - basis.Cols + (len(views)-1-v)*(l.growths%2)) / (len(views) - v)
			if basis, err = l.extendBasis(basis, view, count); err != nil {
				return err
			}
		}
		grown[mode] = f.with(basis.Columns(f.mean.Cols, basis.Cols))
	}
	core := tensor.NewDense(rank...)
	if l.core != nil {
		core = l.core
		for mode, r := range rank {
			core = core.ModeProduct(mode, linalg.Identity(r).Columns(0, core.Shape[mode]).Dense())
		}
	}
	l.core, l.factors = core, grown
	return nil
}

// views returns sums of Gram matrices whose leading eigenvectors may be missing from a factor: that of the unfolded
// residual, and those of its contractions with the strongest components of all but one other mode. Contractions are
// far denser, but see only what interacts with these components.
func (l *Learner) views(mode int, residual []float64) [][]gram {
	rows := l.samples.Index[mode]
	unfolded := []gram{{rows, l.fibres[mode], residual}}
	if l.core == nil || len(l.factors) == 2 {
		return [][]gram{unfolded}
	}
	var contracted []gram
	for kept := range l.samples.Index {
		if kept == mode {
			continue
		}
		values := slices.Clone(residual)
		for other, f := range l.factors {
			if other != mode && other != kept {
				for s, i := range l.samples.Index[other] {
					values[s] *= f.mean.At(int(i), 0)
				}
			}
		}
		contracted = append(contracted, gram{rows, group.By(l.samples, kept), values})
	}
	return [][]gram{contracted, unfolded}
}

// extendBasis adds to an orthonormal basis the count leading eigenvectors of the view outside it.
// They are Ritz vectors of a block Krylov space.
func (l *Learner) extendBasis(basis linalg.Mat, view []gram, count int) (linalg.Mat, error) {
	if count == 0 {
		return basis, nil
	}
	n, have := basis.Rows, basis.Cols
	width := min(count+1, n-have)
	depth := min(krylovDepth*width, n-have)
	space, image := linalg.New(n, have+depth), linalg.New(n, depth)
	space.Columns(0, have).Copy(basis)
	for from := 0; from < depth; from += width {
		to := min(from+width, depth)
		block := space.Columns(have+from, have+to)
		if from > 0 {
			block.Copy(image.Columns(from-width, to-width))
		}
		l.orthonormalize(block, space.Columns(0, have+from))
		for _, g := range view {
			g.addProduct(image.Columns(from, to), block)
		}
	}
	krylov := space.Columns(have, have+depth)
	_, vectors, err := linalg.Eigen(linalg.ProductTN(krylov, image))
	if err != nil {
		return basis, err
	}
	space.Columns(have, have+count).Copy(linalg.Product(krylov, vectors.Columns(0, count)))
	return space.Columns(0, have+count), nil
}

// orthonormalize makes block orthonormal, and orthogonal to the basis. A little noise fills in what it lacks in rank.
func (l *Learner) orthonormalize(block, basis linalg.Mat) {
	size := 1e-8 * (linalg.Norm(block.Clone().Data) + 1e-100) / math.Sqrt(float64(block.Rows))
	for i := range block.Rows {
		for k := range block.Cols {
			block.Row(i)[k] += size * l.rng.NormFloat64()
		}
	}
	for pass := 0; pass < 2 && basis.Cols > 0; pass++ {
		linalg.MulAdd(block, -1, basis, linalg.ProductTN(basis, block))
	}
	linalg.QR(block)
}

// with returns the factor with more components, along the orthonormal directions.
func (f factor) with(directions linalg.Mat) factor {
	n, have := f.mean.Rows, f.mean.Cols
	r := have + directions.Cols
	g := factor{
		mean: linalg.New(n, r), spread: linalg.New(r, r), centre: make([]float64, r), covariance: linalg.Identity(r),
		determined: f.determined, doubt: f.doubt,
	}
	g.mean.Columns(0, have).Copy(f.mean)
	g.spread.Slice(0, have, 0, have).Copy(f.spread)
	g.covariance.Slice(0, have, 0, have).Copy(f.covariance)
	copy(g.centre, f.centre)
	for k := have; k < r; k++ {
		g.spread.Set(k, k, newSpread)
		for i := range n {
			g.mean.Set(i, k, directions.At(i, k-have)*math.Sqrt((1-newSpread)*float64(n)))
		}
	}
	return g
}
