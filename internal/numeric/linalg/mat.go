// Package linalg is the dense algebra that the solvers spend their time in. Products run on the kernels of package
// simd, on one thread; decompositions are gonum's, behind guards. A destination comes first, has its final size
// already, and must not overlap an input unless the function says so.
package linalg

import (
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/mat"

	"github.com/lacuna-tc/lacuna/internal/numeric/simd"
)

// Mat is a view of a row-major matrix. Unlike mat.Dense it may be empty, and slicing it allocates nothing.
type Mat blas64.General

// New returns a matrix of zeros.
func New(rows, cols int) Mat { return View(rows, cols, simd.Aligned(rows*cols)) }

// View returns the matrix whose rows follow each other in data.
func View(rows, cols int, data []float64) Mat {
	return Mat{Rows: rows, Cols: cols, Stride: cols, Data: data[:rows*cols]}
}

// Identity returns the identity matrix.
func Identity(n int) Mat {
	m := New(n, n)
	for i := range n {
		m.Set(i, i, 1)
	}
	return m
}

// Of returns a view of m.
func Of(m *mat.Dense) Mat { return Mat(m.RawMatrix()) }

// Dense returns a gonum matrix that shares m's storage.
func (m Mat) Dense() *mat.Dense {
	var d mat.Dense
	d.SetRawMatrix(blas64.General(m))
	return &d
}

// At returns an entry.
func (m Mat) At(i, j int) float64 { return m.Data[i*m.Stride+j] }

// Set changes an entry.
func (m Mat) Set(i, j int, v float64) { m.Data[i*m.Stride+j] = v }

// Row returns a view of row i.
func (m Mat) Row(i int) []float64 { return m.Data[i*m.Stride:][:m.Cols] }

// Slice returns a view of rows [top, bottom) and columns [left, right).
func (m Mat) Slice(top, bottom, left, right int) Mat {
	if top == bottom || left == right {
		return Mat{Rows: bottom - top, Cols: right - left}
	}
	return Mat{Rows: bottom - top, Cols: right - left, Stride: m.Stride,
		Data: m.Data[top*m.Stride+left : (bottom-1)*m.Stride+right]}
}

// Columns returns a view of columns [left, right).
func (m Mat) Columns(left, right int) Mat { return m.Slice(0, m.Rows, left, right) }

// Copy sets m to src, which has the same size.
func (m Mat) Copy(src Mat) {
	if m.Stride == m.Cols && src.Stride == m.Cols {
		copy(m.Data[:m.Rows*m.Cols], src.Data)
		return
	}
	for i := range m.Rows {
		copy(m.Row(i), src.Row(i))
	}
}

// Clone returns a copy with storage of its own.
func (m Mat) Clone() Mat {
	c := New(m.Rows, m.Cols)
	c.Copy(m)
	return c
}

// T returns a transposed copy.
func (m Mat) T() Mat {
	t := New(m.Cols, m.Rows)
	Transpose(t, m)
	return t
}

// Transpose sets dst = srcᵀ.
func Transpose(dst, src Mat) {
	i := 0
	for ; i+8 <= src.Rows && src.Cols > 0; i += 8 { // a cache line of dst at a time
		a := src.Row(i)
		b, c, d := src.Row(i + 1)[:len(a)], src.Row(i + 2)[:len(a)], src.Row(i + 3)[:len(a)]
		e, f, g, h := src.Row(i + 4)[:len(a)], src.Row(i + 5)[:len(a)], src.Row(i + 6)[:len(a)], src.Row(i + 7)[:len(a)]
		for j := range a {
			to := dst.Data[j*dst.Stride+i:][:8]
			to[0], to[1], to[2], to[3] = a[j], b[j], c[j], d[j]
			to[4], to[5], to[6], to[7] = e[j], f[j], g[j], h[j]
		}
	}
	for ; i < src.Rows; i++ {
		for j := range src.Cols {
			dst.Set(j, i, src.At(i, j))
		}
	}
}

// ScaleColumns multiplies column j by by[j].
func (m Mat) ScaleColumns(by []float64) {
	for i := range m.Rows {
		row := m.Row(i)
		for j := range row {
			row[j] *= by[j]
		}
	}
}
