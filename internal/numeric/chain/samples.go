package chain

import (
	"slices"

	"github.com/lacuna-tc/lacuna/internal/numeric/linalg"
	"github.com/lacuna-tc/lacuna/internal/numeric/parallel"
	"github.com/lacuna-tc/lacuna/internal/numeric/simd"
)

const (
	// A block of samples passes through one core after the other. It should use each matrix of a core a few times
	// while that is in cache, yet keep its own rows there too.
	blockPerIndex, shortestBlock, longestBlock = 8, 128, 1024
	// A chunk is what one thread takes at a time. Its gradient is then added to the total, which costs about as much
	// as one sample for each index.
	chunkPerIndex, shortestChunk = 32, 2048
)

// Samples evaluates trains of one shape, and their derivatives, at a list of positions. Each product costs r² a sample
// and a mode. No result depends on the number of threads. It is not safe for concurrent use.
type Samples struct {
	index        [][]int32
	threads      int
	block, chunk int

	left, right, delta, total []table
	workers                   []worker
}

// worker is one thread's scratch space.
type worker struct {
	rows      [][]float64
	columns   []linalg.Mat
	residuals []float64
	partials  []table
	squares   float64
}

// NewSamples takes positions within the shape, stored by mode. They must not change while it is in use.
func NewSamples(index [][]int32, shape []int, threads int) *Samples {
	n := slices.Max(shape)
	return &Samples{
		index: index, threads: max(threads, 1), workers: make([]worker, max(threads, 1)),
		block: min(max(blockPerIndex*n, shortestBlock), longestBlock, len(index[0])),
		chunk: max(chunkPerIndex*n, shortestChunk),
	}
}

// sum runs work on every block, and returns the total of the squares that it leaves in its worker. Each worker has
// room for count sets of rows of t. begin and merge, if set, come before and after each chunk; merges keep its order.
func (s *Samples) sum(t Train, count int, begin, merge func(*worker), work func(w *worker, from, to int)) (squares float64) {
	widest := 1
	for _, core := range t {
		widest = max(widest, core.Right)
	}
	samples := len(s.index[0])
	parallel.Reduce(s.threads, (samples+s.chunk-1)/s.chunk, func(number, chunk int) {
		w := &s.workers[number]
		w.rows = append(w.rows, make([][]float64, max(count-len(w.rows), 0))...)
		for i := range count {
			w.rows[i] = resized(w.rows[i], s.block*simd.Padded(widest))
		}
		w.squares = 0
		if begin != nil {
			begin(w)
		}
		for from, end := chunk*s.chunk, min((chunk+1)*s.chunk, samples); from < end; from += s.block {
			work(w, from, min(from+s.block, end))
		}
	}, func(number, _ int) {
		squares += s.workers[number].squares
		if merge != nil {
			merge(&s.workers[number])
		}
	})
	return squares
}

// Values sets dst to the entries of t.
func (s *Samples) Values(dst []float64, t Train) {
	s.left = packAll(s.left, t, (*table).pack)
	s.sum(t, 2, nil, nil, func(w *worker, from, to int) {
		a := ones(to - from)
		for k := range t {
			a = s.left[k].times(w.rows[k%2], a, s.index[k][from:to])
		}
		for i := range a.Rows {
			dst[from+i] = a.At(i, 0)
		}
	})
}

// Gradient returns the sum of the squared residuals e = x − y, and sets slice i of partials[k] to Σ e·aᵀbᵀ over the
// samples with i_k = i. Here a = U₁(i₁)⋯U_{k−1}(i_{k−1}) and b = V_{k+1}(i_{k+1})⋯V_d(i_d), where u and v are two
// forms of x with the same ranks.
func (s *Samples) Gradient(partials, u, v Train, y []float64) float64 {
	d := len(u)
	s.left = packAll(s.left, u, (*table).pack)
	s.right = packAll(s.right, v, (*table).packTransposed)
	zero := func(t *table, c Core) { t.reset(c.Size, c.Left, c.Right) }
	s.total = packAll(s.total, u, zero)

	begin := func(w *worker) {
		w.partials = packAll(w.partials, u, zero)
		w.residuals = resized(w.residuals, s.block)
		w.columns = slices.Grow(w.columns[:0], d+1)[:d+1]
	}
	merge := func(w *worker) {
		for k := range s.total {
			linalg.Axpy(s.total[k].data, 1, w.partials[k].data)
		}
	}
	squares := s.sum(u, d+3, begin, merge, func(w *worker, from, to int) {
		// Column k is V_{k+1}⋯V_d, counting cores from 1, so column 0 is the entry itself.
		b := w.columns
		b[d] = paddedOnes(w.rows[d], to-from)
		for k := d - 1; k >= 0; k-- {
			b[k] = s.right[k].times(w.rows[k], b[k+1], s.index[k][from:to])
		}
		e := w.residuals[:to-from]
		for i := range e {
			e[i] = b[0].At(i, 0) - y[from+i]
		}
		w.squares += linalg.Dot(e, e)
		// The row starts as e, and so carries that factor to every core.
		a := linalg.View(len(e), 1, e)
		for k := range d {
			w.partials[k].addOuters(a, b[k+1], s.index[k][from:to])
			if k < d-1 {
				a = s.left[k].times(w.rows[d+1+k%2], a, s.index[k][from:to])
			}
		}
	})
	for k := range partials {
		s.total[k].unpack(partials[k])
	}
	return squares
}

// paddedOnes is ones, with a whole vector of its own for each sample.
func paddedOnes(storage []float64, samples int) linalg.Mat {
	m := linalg.View(samples, simd.Padded(1), storage)
	clear(m.Data)
	for i := range samples {
		m.Set(i, 0, 1)
	}
	return m
}

// TangentSquares returns the sum of the squared entries of Σ_k U₁⋯U_{k−1}·δ_k·V_{k+1}⋯V_d.
func (s *Samples) TangentSquares(u, v, delta Train) float64 {
	s.left = packAll(s.left, u, (*table).pack)
	s.right = packAll(s.right, v, (*table).pack)
	s.delta = packAll(s.delta, delta, (*table).pack)
	return s.sum(u, 4, nil, nil, func(w *worker, from, to int) {
		// After core k, a is U₁⋯U_k, and t is the sum of the first k terms, each up to that core.
		a := ones(to - from)
		var t linalg.Mat
		for k := range u {
			index := s.index[k][from:to]
			next := s.delta[k].times(w.rows[k%2], a, index)
			if k > 0 {
				s.right[k].addTimes(next, t, index)
			}
			t = next
			if k < len(u)-1 {
				a = s.left[k].times(w.rows[2+k%2], a, index)
			}
		}
		// The padding is zero.
		w.squares += linalg.Dot(t.Data, t.Data)
	})
}
