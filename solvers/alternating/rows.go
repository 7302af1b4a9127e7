package alternating

import (
	"context"
	"slices"

	"github.com/lacuna-tc/lacuna/internal/numeric/linalg"
	"github.com/lacuna-tc/lacuna/internal/numeric/parallel"
	"github.com/lacuna-tc/lacuna/solvers"
	"github.com/lacuna-tc/lacuna/solvers/internal/group"
	"github.com/lacuna-tc/lacuna/tensor"
)

const (
	// batch is the number of samples whose equations are made by one product.
	batch = 64
	// samplesPerThread is the least work that pays for waking another thread.
	samplesPerThread = 4096
	// leastRidge, times the trace, keeps a system definite where the core lacks rank.
	leastRidge = 1e-15
)

// rowFit solves for the rows of a factor. A sample gives its row u the equation hᵀu = value, where h is the core
// contracted with the sample's rows of the other factors.
type rowFit struct {
	samples *tensor.Sampled
	slices  []group.Slices
	places  [][]int32 // by mode, the inverse of the slices' order
	// equations has h and the value of every sample, in the order of the mode in hand.
	equations []float64
	workers   []rowWorker
}

// rowWorker is the scratch space of a thread.
type rowWorker struct{ slice, products, coefficients, normal []float64 }

func newRowFit(p solvers.Problem) *rowFit {
	count, widest := p.Samples.Len(), slices.Max(p.Rank)
	f := &rowFit{samples: p.Samples, equations: make([]float64, count*(widest+1))}
	for mode := range p.Rank {
		g, places := group.By(p.Samples, mode), make([]int32, count)
		for place, s := range g.Order {
			places[s] = int32(place)
		}
		f.slices, f.places = append(f.slices, g), append(f.places, places)
	}
	core := int(tensor.Entries(p.Rank))
	for range min(max(p.Threads, 1), count/samplesPerThread+1) {
		f.workers = append(f.workers, rowWorker{
			slice: make([]float64, core), products: make([]float64, batch*core/widest), coefficients: make([]float64, batch*widest),
			normal: make([]float64, (widest+1)*(widest+1)),
		})
	}
	return f
}

// refit replaces x's factor for the mode by the least-squares one. If ctx is cancelled, it leaves some rows out.
func (f *rowFit) refit(ctx context.Context, x *tensor.Tucker, mode int, ridge float64) {
	factor := linalg.Of(x.Factors[mode])
	equations := linalg.View(f.samples.Len(), factor.Cols+1, f.equations)
	f.assemble(ctx, equations, x, mode)
	starts := f.slices[mode].Starts
	parallel.For(len(f.workers), factor.Rows, func(worker, i int) {
		if ctx.Err() == nil {
			f.workers[worker].solve(factor.Row(i), equations.Slice(starts[i], starts[i+1], 0, equations.Cols), ridge)
		}
	})
}

// assemble goes through the slices of the other mode of highest rank, the pivot. The core is contracted with the
// pivot's row once a slice, which leaves r² operations for a sample at order 3.
func (f *rowFit) assemble(ctx context.Context, equations linalg.Mat, x *tensor.Tucker, mode int) {
	rank := x.Rank()
	var others []int
	for other := range rank {
		if other != mode {
			others = append(others, other)
		}
	}
	slices.SortStableFunc(others, func(a, b int) int { return rank[b] - rank[a] })
	pivot, r := others[0], rank[mode]
	core := linalg.View(rank[pivot], len(x.Core.Data)/rank[pivot], permuted(x.Core, append(others, mode)))
	parallel.For(len(f.workers), f.slices[pivot].Len(), func(worker, j int) {
		if ctx.Err() != nil {
			return
		}
		w, members := &f.workers[worker], f.slices[pivot].Of(j)
		linalg.Mul(linalg.View(1, core.Cols, w.slice), linalg.View(1, core.Rows, x.Factors[pivot].RawRowView(j)), core)
		slice := linalg.View(core.Cols/r, r, w.slice)
		for some := range slices.Chunk(members, batch) {
			products, h := linalg.View(len(some), slice.Rows, w.products), linalg.View(len(some), r, w.coefficients)
			f.kronecker(products, x, others[1:], some)
			linalg.Mul(h, products, slice)
			for k, s := range some {
				equation := equations.Row(int(f.places[mode][s]))
				equation[copy(equation, h.Row(k))] = f.samples.Values[s]
			}
		}
	})
}

// kronecker sets each row of dst to the Kronecker product of a sample's factor rows in the modes.
func (f *rowFit) kronecker(dst linalg.Mat, x *tensor.Tucker, modes []int, samples []int32) {
	for k := range samples {
		dst.Set(k, 0, 1)
	}
	length := 1
	for at, mode := range slices.Backward(modes) {
		factor, index := linalg.Of(x.Factors[mode]), f.samples.Index[mode]
		for k, s := range samples {
			row, product := factor.Row(int(index[s])), dst.Row(k)
			if at == len(modes)-1 {
				copy(product, row)
				continue
			}
			for c, by := range slices.Backward(row) {
				for t, v := range product[:length] {
					product[c*length+t] = by * v
				}
			}
		}
		length *= factor.Cols
	}
}

// solve sets row from its equations, or leaves it if they cannot be solved.
func (w *rowWorker) solve(row []float64, equations linalg.Mat, ridge float64) {
	r := len(row)
	if equations.Rows == 0 {
		clear(row)
		return
	}
	both := linalg.View(r+1, r+1, w.normal)
	linalg.MulTN(both, equations, equations)
	normal, right, trace := both.Slice(0, r, 0, r), both.Row(r)[:r], 0.0
	for c := range r {
		trace += normal.At(c, c)
	}
	for c := range r {
		normal.Set(c, c, normal.At(c, c)+max(ridge, leastRidge*trace))
	}
	if linalg.Cholesky(normal) {
		linalg.CholeskySolve(normal, right)
		copy(row, right)
	}
}

// permuted returns the entries of x with its modes in the given order.
func permuted(x *tensor.Dense, modes []int) []float64 {
	offsets := []int{0}
	for _, mode := range modes {
		_, stride := linalg.Around(x.Shape, mode)
		next := make([]int, 0, len(offsets)*x.Shape[mode])
		for _, offset := range offsets {
			for i := range x.Shape[mode] {
				next = append(next, offset+i*stride)
			}
		}
		offsets = next
	}
	entries := make([]float64, len(offsets))
	for k, offset := range offsets {
		entries[k] = x.Data[offset]
	}
	return entries
}
