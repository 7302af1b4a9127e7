package convex

import (
	"context"
	"math"
	"sync"

	"github.com/lacuna-tc/lacuna/internal/numeric/linalg"
	"github.com/lacuna-tc/lacuna/solvers"
	"github.com/lacuna-tc/lacuna/solvers/convex/internal/shrink"
	"github.com/lacuna-tc/lacuna/tensor"
)

// observations are the equations A(x) = b, a block of the tensor at a time.
type observations interface {
	// misfit returns ‖A(x) − b‖².
	misfit(b shrink.Block, x []float64) float64
	// pull moves x to the y that minimises ‖y − x‖² + weight·‖A(y) − b‖², and returns the misfit of y.
	pull(b shrink.Block, x []float64, weight float64) float64
	// excess replaces x by x − y, for that same y.
	excess(b shrink.Block, x []float64, weight float64)
	// addGradient adds weight·A*(A(x) − b) to dst.
	addGradient(b shrink.Block, dst []float64, weight float64, x []float64)
	// gain is the typical eigenvalue of A·A*.
	gain() float64
}

// observe returns copies for every mode, and the problem's observations in their blocks.
func observe(ctx context.Context, p solvers.Problem) (*shrink.Copies, observations) {
	copies := shrink.New(p.Shape(), everyMode(p.Shape()), p.Threads, p.Samples == nil)
	if p.Samples == nil {
		return copies, newMeasurements(ctx, p.Measurements)
	}
	return copies, newEntries(p.Samples, copies)
}

// entries are samples, sorted by block.
type entries struct {
	starts  []int // block k has samples [starts[k], starts[k+1])
	offsets []int // within the block
	values  []float64
	// spare returns the same number for each sample every time, zero at first, for a method to use as it likes.
	spare func() []float64
}

func newEntries(samples *tensor.Sampled, copies *shrink.Copies) *entries {
	e := &entries{
		starts: make([]int, copies.Blocks()+2), offsets: make([]int, samples.Len()), values: make([]float64, samples.Len()),
		spare: sync.OnceValue(func() []float64 { return make([]float64, samples.Len()) }),
	}
	length := copies.BlockEntries()
	// A counting sort, in which starts[k+1] is where block k's next sample goes.
	for s := range samples.Values {
		e.starts[samples.Index.Offset(s, samples.Shape)/length+2]++
	}
	for k := 1; k < len(e.starts); k++ {
		e.starts[k] += e.starts[k-1]
	}
	for s, v := range samples.Values {
		offset := samples.Index.Offset(s, samples.Shape)
		next := &e.starts[offset/length+1]
		e.offsets[*next], e.values[*next] = offset%length, v
		*next++
	}
	return e
}

// in returns the block's samples.
func (e *entries) in(b shrink.Block) (offsets []int, values []float64) {
	return e.offsets[e.starts[b.Number]:e.starts[b.Number+1]], e.part(b, e.values)
}

// part returns the block's share of a vector with a number for each sample.
func (e *entries) part(b shrink.Block, x []float64) []float64 {
	return x[e.starts[b.Number]:e.starts[b.Number+1]]
}

// impose sets the observed entries of x.
func (e *entries) impose(b shrink.Block, x []float64) {
	offsets, values := e.in(b)
	for s, at := range offsets {
		x[at] = values[s]
	}
}

func (e *entries) misfit(b shrink.Block, x []float64) (sum float64) {
	offsets, values := e.in(b)
	for s, at := range offsets {
		miss := x[at] - values[s]
		sum += miss * miss
	}
	return sum
}

func (e *entries) pull(b shrink.Block, x []float64, weight float64) (sum float64) {
	offsets, values := e.in(b)
	left := 1 / (1 + weight)
	for s, at := range offsets {
		miss := left * (x[at] - values[s])
		x[at] = values[s] + miss
		sum += miss * miss
	}
	return sum
}

func (e *entries) excess(b shrink.Block, x []float64, weight float64) {
	offsets, values := e.in(b)
	kept, share := e.part(b, e.spare()), weight/(1+weight)
	for s, at := range offsets {
		kept[s] = share * (x[at] - values[s])
	}
	clear(x)
	for s, at := range offsets {
		x[at] = kept[s]
	}
}

func (e *entries) addGradient(b shrink.Block, dst []float64, weight float64, x []float64) {
	offsets, values := e.in(b)
	for s, at := range offsets {
		dst[at] += weight * (x[at] - values[s])
	}
}

func (e *entries) gain() float64 { return 1 }

// measurements are general observations. Their one block is the whole tensor.
type measurements struct {
	*solvers.Measurements
	ctx                 context.Context
	image               *tensor.Dense
	miss, dual, product []float64
	solver              linalg.CG
}

func newMeasurements(ctx context.Context, m *solvers.Measurements) *measurements {
	count := len(m.Values)
	return &measurements{
		Measurements: m, ctx: ctx, image: tensor.NewDense(m.Operator.Dims()...),
		miss: make([]float64, count), dual: make([]float64, count), product: make([]float64, count),
	}
}

func (m *measurements) misfit(_ shrink.Block, x []float64) float64 {
	m.Operator.Apply(m.miss, &tensor.Dense{Shape: m.image.Shape, Data: x})
	linalg.Axpy(m.miss, -1, m.Values)
	return linalg.Dot(m.miss, m.miss)
}

func (m *measurements) pull(b shrink.Block, x []float64, weight float64) float64 {
	linalg.Axpy(x, -1, m.correction(b, x, weight))
	return m.misfit(b, x)
}

func (m *measurements) excess(b shrink.Block, x []float64, weight float64) {
	copy(x, m.correction(b, x, weight))
}

// correction returns x − y, which by Woodbury's identity is A*(u), where (A·A* + I/weight)·u = A(x) − b. That system
// stays well conditioned as the weight grows, and u changes little from one iteration to the next.
func (m *measurements) correction(b shrink.Block, x []float64, weight float64) []float64 {
	const reduction, mostSteps = 1e-6, 500
	system := linalg.System{Apply: func(dst, u []float64) {
		if m.ctx.Err() != nil { // No curvature ends the solve.
			clear(dst)
			return
		}
		m.Operator.Adjoint(m.image, u)
		m.Operator.Apply(dst, m.image)
		linalg.Axpy(dst, 1/weight, u)
	}}
	m.misfit(b, x)
	system.Apply(m.product, m.dual)
	linalg.Axpy(m.miss, -1, m.product)
	m.solver.Solve(system, m.dual, m.miss, mostSteps, reduction)
	m.Operator.Adjoint(m.image, m.dual)
	return m.image.Data
}

func (m *measurements) addGradient(b shrink.Block, dst []float64, weight float64, x []float64) {
	m.misfit(b, x)
	m.Operator.Adjoint(m.image, m.miss)
	linalg.Axpy(dst, weight, m.image.Data)
}

func (m *measurements) gain() float64 {
	m.Operator.Adjoint(m.image, m.Values)
	if gain := math.Pow(linalg.Norm(m.image.Data)/linalg.Norm(m.Values), 2); gain > 0 {
		return gain
	}
	return 1
}
