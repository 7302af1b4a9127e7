package chain

import (
	"github.com/lacuna-tc/lacuna/internal/numeric/linalg"
	"github.com/lacuna-tc/lacuna/internal/numeric/parallel"
)

// The methods in this file pose the centre's problem min ‖y − A·g‖² without its matrix, for iterative solvers. Row s
// of A takes a core G to a·G(i)·b. Each costs r² a sample, where the normal equations of the slices cost r⁴.

const (
	// operatorBlock samples have rows that fit in the first-level cache.
	operatorBlock = 128
	// operatorChunk samples are worth waking a thread for.
	operatorChunk = 8192
)

// Correlate sets dst = Aᵀ·e.
func (s *Sweep) Correlate(dst Core, e []float64) {
	s.sumOuters(dst, func(w *sweepScratch, a, b linalg.Mat, first int) {
		columns := w.paddedColumns(b.Rows)
		scaleRows(columns, e[first:], b)
		w.partial.addOuters(a, columns, s.index[s.centre][first:][:b.Rows])
	})
}

// Normal sets dst = AᵀA·v.
func (s *Sweep) Normal(dst, v Core) {
	s.table.pack(v)
	s.sumOuters(dst, func(w *sweepScratch, a, b linalg.Mat, first int) {
		var values [operatorBlock]float64
		index := s.index[s.centre][first:][:b.Rows]
		columns := s.table.times(w.paddedColumns(b.Rows).Data, a, index)
		rowDots(values[:b.Rows], columns, b)
		scaleRows(columns, values[:], b)
		w.partial.addOuters(a, columns, index)
	})
}

// Diagonal sets dst to that of AᵀA, or if e is not nil, to that of Aᵀ·diag(e²)·A.
func (s *Sweep) Diagonal(dst Core, e []float64) {
	s.sumOuters(dst, func(w *sweepScratch, a, b linalg.Mat, first int) {
		w.rows = resized(w.rows, a.Rows*a.Cols)
		rows, columns := linalg.View(a.Rows, a.Cols, w.rows), w.paddedColumns(b.Rows)
		squareRows(rows, a)
		if e != nil {
			scaleRows(columns, e[first:], b)
			b.Data, b.Stride = columns.Data, columns.Stride
		}
		squareRows(columns, b)
		w.partial.addOuters(rows, columns, s.index[s.centre][first:][:b.Rows])
	})
}

// sumOuters sets dst to the sum of what add leaves in the workers' partial tables. add gets the rows a and the columns
// b of a block of samples, and the number of the first.
func (s *Sweep) sumOuters(dst Core, add func(w *sweepScratch, a, b linalg.Mat, first int)) {
	chunk := max(operatorChunk, chunkPerIndex*dst.Size)
	s.total.reset(dst.Size, dst.Left, dst.Right)
	parallel.Reduce(s.threads, (len(s.y)+chunk-1)/chunk, func(worker, number int) {
		w := &s.scratch[worker]
		w.partial.reset(dst.Size, dst.Left, dst.Right)
		w.columns = resized(w.columns, operatorBlock*w.partial.width)
		clear(w.columns)
		for first, end := number*chunk, min((number+1)*chunk, len(s.y)); first < end; first += operatorBlock {
			a, b := rowsFrom(s.bonds[s.centre], first), rowsFrom(s.bonds[s.centre+1], first)
			a.Rows, a.Cols = min(operatorBlock, end-first), dst.Left
			b.Rows, b.Cols = a.Rows, dst.Right
			add(w, a, b, first)
		}
	}, func(worker, _ int) {
		linalg.Axpy(s.total.data, 1, s.scratch[worker].partial.data)
	})
	s.total.unpack(dst)
}

// paddedColumns returns room for the columns of a block, with the padding that the kernels need.
func (w *sweepScratch) paddedColumns(samples int) linalg.Mat {
	return linalg.View(samples, w.partial.width, w.columns)
}

// The rows here are so short that loops run faster down the columns, and calls into assembly would not pay.

// scaleRows sets row s of dst to by[s] times that of m.
func scaleRows(dst linalg.Mat, by []float64, m linalg.Mat) {
	to, from, toStep, fromStep := dst.Data, m.Data, dst.Stride, m.Stride
	for j := range m.Cols {
		for s, factor := range by[:m.Rows] {
			to[s*toStep+j] = factor * from[s*fromStep+j]
		}
	}
}

// squareRows sets dst to the squares of the entries of m.
func squareRows(dst, m linalg.Mat) {
	to, from, toStep, fromStep, rows := dst.Data, m.Data, dst.Stride, m.Stride, m.Rows
	for j := range m.Cols {
		for s := range rows {
			v := from[s*fromStep+j]
			to[s*toStep+j] = v * v
		}
	}
}

// rowDots sets dst[s] to the inner product of row s of x with that of y, over the columns of y.
func rowDots(dst []float64, x, y linalg.Mat) {
	clear(dst)
	xs, ys, xStep, yStep := x.Data, y.Data, x.Stride, y.Stride
	for j := range y.Cols {
		for s := range dst {
			dst[s] += xs[s*xStep+j] * ys[s*yStep+j]
		}
	}
}
