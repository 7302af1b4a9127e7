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
		columns := w.scaledColumns(b.Rows)
		for at := range b.Rows {
			scaleInto(columns.Row(at), e[first+at], b.Row(at))
		}
		w.partial.addOuters(a, columns, s.index[s.centre][first:][:b.Rows])
	})
}

// Normal sets dst = AᵀA·v.
func (s *Sweep) Normal(dst, v Core) {
	s.table.pack(v)
	s.sumOuters(dst, func(w *sweepScratch, a, b linalg.Mat, first int) {
		index := s.index[s.centre][first:][:b.Rows]
		columns := s.table.times(w.scaledColumns(b.Rows).Data, a, index)
		for at := range b.Rows {
			column, value := b.Row(at), 0.0
			product := columns.Data[at*columns.Stride:][:len(column)]
			for j, x := range column {
				value += product[j] * x
			}
			scaleInto(product, value, column)
		}
		w.partial.addOuters(a, columns, index)
	})
}

// Diagonal sets dst to that of AᵀA, or if e is not nil, to that of Aᵀ·diag(e²)·A.
func (s *Sweep) Diagonal(dst Core, e []float64) {
	s.sumOuters(dst, func(w *sweepScratch, a, b linalg.Mat, first int) {
		w.rows = resized(w.rows, a.Rows*a.Cols)
		rows, columns := linalg.View(a.Rows, a.Cols, w.rows), w.scaledColumns(b.Rows)
		for at := range b.Rows {
			weight := 1.0
			if e != nil {
				weight = e[first+at] * e[first+at]
			}
			squareInto(rows.Row(at), weight, a.Row(at))
			squareInto(columns.Row(at), 1, b.Row(at))
		}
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

// scaledColumns returns room for the columns of a block, with the padding that the kernels need.
func (w *sweepScratch) scaledColumns(samples int) linalg.Mat {
	return linalg.View(samples, w.partial.width, w.columns)
}

// scaleInto is for vectors so short that a call into assembly would cost more than it saves.
func scaleInto(dst []float64, by float64, x []float64) {
	dst = dst[:len(x)]
	for j, v := range x {
		dst[j] = by * v
	}
}

func squareInto(dst []float64, by float64, x []float64) {
	dst = dst[:len(x)]
	for j, v := range x {
		dst[j] = by * v * v
	}
}
