package shrink

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/lacuna-tc/lacuna/internal/numeric/linalg"
	"github.com/lacuna-tc/lacuna/internal/numeric/parallel"
	"github.com/lacuna-tc/lacuna/internal/numeric/transform"
	"github.com/lacuna-tc/lacuna/tensor"
)

// Tubal is the shrinkage of the t-SVD: it transforms the tubes, shrinks the singular values of every frontal slice,
// and transforms back. Of two conjugate slices it shrinks only one.
type Tubal struct {
	tubes        *transform.Tubes
	coefficients []float64
	slices       []linalg.Complex
	workers      []sliceWorker
}

// NewTubal returns the shrinkage for tensors of this shape.
func NewTubal(kind transform.Kind, shape []int, threads int) *Tubal {
	size := int(tensor.Entries(shape))
	threads = min(max(threads, 1), size/threadEntries+1)
	t := &Tubal{tubes: transform.New(kind, shape[2:], threads), coefficients: linalg.New(1, size).Data}
	t.slices = t.tubes.Slices(t.coefficients, shape[0], shape[1])
	t.workers = make([]sliceWorker, min(threads, len(t.slices)))
	return t
}

// TubalBytes is about the memory of a Tubal on one thread.
func TubalBytes(shape []int) float64 {
	if len(shape) < 2 {
		return 0
	}
	area, side := tensor.Entries(shape[:2]), float64(min(shape[0], shape[1]))
	return 8*(tensor.Entries(shape)+6*area+20*side*side) + transform.Bytes(tensor.Entries(shape[2:]))
}

// Shrink shrinks x in place, and returns its tubal rank afterwards. The threshold applies under the unitary transform.
// After an error, x is as it was.
func (t *Tubal) Shrink(ctx context.Context, x []float64, threshold float64) (rank int, err error) {
	t.tubes.Forward(t.coefficients, x)
	ranks, failures := make([]int, len(t.slices)), make([]error, len(t.slices))
	parallel.For(len(t.workers), len(t.slices), func(w, k int) {
		ranks[k], failures[k] = t.workers[w].shrink(ctx, t.slices[k], threshold)
	})
	if err := cmp.Or(failures...); err != nil {
		return 0, err
	}
	t.tubes.Inverse(x, t.coefficients)
	return slices.Max(ranks), nil
}

// sliceWorker is the scratch space of a thread. The second of its stages serves thresholds that the first Gram matrix
// does not resolve.
type sliceWorker struct {
	solver        linalg.Leading
	adjoint, gram []float64
	stages        [2]struct{ image, weighted []float64 }
}

func (w *sliceWorker) shrink(ctx context.Context, z linalg.Complex, threshold float64) (rank int, err error) {
	if err := ctx.Err(); err != nil {
		return 0, err
	}
	if !z.IsReal() {
		threshold *= math.Sqrt2 // as the slice itself has been
	}
	if z.Re.Rows >= z.Re.Cols {
		return w.shrinkTall(ctx, z, threshold, 0)
	}
	tall := z.Like(z.Re.Cols, z.Re.Rows, &w.adjoint)
	linalg.Adjoint(tall, z)
	rank, err = w.shrinkTall(ctx, tall, threshold, 0)
	linalg.Adjoint(z, tall)
	return rank, err
}

// shrinkTall sets Z to (Z·V)·diag(1 − τ/σ)·Vᴴ, where V and σ² are the eigenpairs of ZᴴZ with σ > τ. If τ is too small
// for that matrix, it takes the pairs that are resolved, and shrinks the rest of Z by itself.
func (w *sliceWorker) shrinkTall(ctx context.Context, z linalg.Complex, threshold float64, stage int) (rank int, err error) {
	rows, cols := z.Re.Rows, z.Re.Cols
	gram, level := z.Like(cols, cols, &w.gram), threshold*threshold
	linalg.GramComplex(gram, z)
	if stage == 0 {
		level = max(level, resolvedLevel(gram.Re))
	}
	squares, vectors, err := w.solver.Above(ctx, gram, level)
	if err != nil {
		return 0, err
	}
	rank = len(squares)
	if rank == 0 {
		z.Clear()
		return 0, nil
	}
	image, weighted := z.Like(rows, rank, &w.stages[stage].image), z.Like(rank, cols, &w.stages[stage].weighted)
	linalg.MulComplex(image, z, vectors)
	linalg.Adjoint(weighted, vectors)

	if level > threshold*threshold && rank < cols {
		linalg.MulAddComplex(z, -1, image, weighted)
		more, err := w.shrinkTall(ctx, z, threshold, stage+1)
		if err != nil {
			return 0, err
		}
		rank = min(rank+more, cols)
	} else {
		z.Clear()
	}
	for _, part := range weighted.Parts() {
		for k, square := range squares {
			linalg.Scale(part.Row(k), 1-threshold/math.Sqrt(square), part.Row(k))
		}
	}
	linalg.MulAddComplex(z, 1, image, weighted)
	return rank, nil
}
