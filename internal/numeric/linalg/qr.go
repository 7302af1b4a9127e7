package linalg

import (
	"math"
	"sync"

	"gonum.org/v1/gonum/floats"
)

// columnBuffers spares the collector a copy of a tall factor in every iteration.
var columnBuffers = sync.Pool{New: func() any { return new(Mat) }}

// QR overwrites the first min(rows, columns) columns of a with an orthonormal Q, and returns R with a = Q·R and no
// negative diagonal entry. It uses Householder reflections, so Q is orthonormal even where a lacks rank.
func QR(a Mat) Mat {
	buffer := columnBuffers.Get().(*Mat)
	defer columnBuffers.Put(buffer)
	stride := (a.Rows + 7) &^ 7
	if len(buffer.Data) < a.Cols*stride {
		*buffer = New(a.Cols, stride)
	}
	columns := View(a.Cols, stride, buffer.Data).Columns(0, a.Rows)
	Transpose(columns, a)
	h := triangularize(columns)

	// Q is the first k columns of I − V·T·Vᵀ, each with the sign of its row of R.
	k := h.r.Rows
	signs := make([]float64, k)
	for j := range signs {
		signs[j] = math.Copysign(1, h.r.At(j, j))
		Scale(h.r.Row(j), signs[j], h.r.Row(j))
	}
	mix := Product(h.t, columns.Slice(0, k, 0, k))
	mix.ScaleColumns(signs)
	product(a.Columns(0, k), -1, columns.Slice(0, k, 0, a.Rows), mix, transA)
	for j, sign := range signs {
		a.Row(j)[j] += sign
	}
	return h.r
}

// householder is a factorisation (I − V·T·Vᵀ)·R in the making. It is recursive, as in Elmroth and Gustavson (2000),
// so that the work is in matrix products.
type householder struct {
	// Row j of columns is column j of the matrix, until it becomes that of V.
	columns, t, r Mat
	scratch       []float64
}

// triangularize factors the matrix whose columns are the rows of columns, so that every loop runs along memory.
func triangularize(columns Mat) *householder {
	k := min(columns.Rows, columns.Cols)
	h := &householder{columns, New(k, k), New(k, columns.Rows), make([]float64, 2*k*columns.Rows)}
	if k > 0 {
		h.factor(0, k)
		h.reflect(0, k, columns.Rows)
		Transpose(h.r.Columns(k, columns.Rows), columns.Slice(k, columns.Rows, 0, k))
	}
	return h
}

func (h *householder) factor(from, to int) {
	if to-from == 1 {
		h.makeReflector(from)
		return
	}
	middle := (from + to) / 2
	h.factor(from, middle)
	h.reflect(from, middle, to)
	h.factor(middle, to)
	overlap, scaled := h.pair(middle-from, to-middle)
	MulNT(overlap, h.rows(from, middle, middle), h.rows(middle, to, middle))
	Mul(scaled, h.t.Slice(from, middle, from, middle), overlap)
	product(h.t.Slice(from, middle, middle, to), -1, scaled, h.t.Slice(middle, to, middle, to), 0)
}

// reflect applies the reflectors [from, middle) to the columns [middle, to).
func (h *householder) reflect(from, middle, to int) {
	v, y := h.rows(from, middle, from), h.rows(middle, to, from)
	overlap, scaled := h.pair(to-middle, middle-from)
	MulNT(overlap, y, v)
	Mul(scaled, overlap, h.t.Slice(from, middle, from, middle))
	MulAdd(y, -1, scaled, v)
}

// rows returns some columns without the entries before first, in which the reflectors are zero; in whole cache lines.
func (h *householder) rows(from, to, first int) Mat {
	return h.columns.Slice(from, to, first&^7, h.columns.Cols)
}

func (h *householder) pair(rows, cols int) (Mat, Mat) {
	return View(rows, cols, h.scratch), View(rows, cols, h.scratch[rows*cols:])
}

func (h *householder) makeReflector(j int) {
	column := h.columns.Row(j)
	for i, v := range column[:j+1] {
		h.r.Set(i, j, v)
	}
	clear(column[:j])
	v := column[j:]
	if below := safeNorm(v[1:]); !(below < 1e-290) {
		diagonal := -math.Copysign(math.Hypot(v[0], below), v[0])
		h.r.Set(j, j, diagonal)
		h.t.Set(j, j, (diagonal-v[0])/diagonal)
		Scale(v, 1/(v[0]-diagonal), v)
	}
	v[0] = 1
}

func safeNorm(x []float64) float64 {
	if norm := Norm(x); norm > 1e-140 && norm < 1e140 {
		return norm
	}
	return floats.Norm(x, 2)
}
