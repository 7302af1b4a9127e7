package chain

import (
	"github.com/lacuna-tc/lacuna/internal/numeric/linalg"
	"github.com/lacuna-tc/lacuna/internal/numeric/simd"
)

// table is a core as the kernels want it: each matrix in one piece, with its rows padded by zeros to whole vectors.
type table struct {
	depth, width int
	data         []float64
}

// reset makes the table zero, with matrices of this size. It keeps its storage if that is large enough.
func (t *table) reset(size, rows, columns int) {
	t.depth, t.width = rows, simd.Padded(columns)
	t.data = resized(t.data, size*t.depth*t.width)
	clear(t.data)
}

// resized returns n numbers of any value, in x's storage if they fit.
func resized(x []float64, n int) []float64 {
	if cap(x) < n {
		return simd.Aligned(n)
	}
	return x[:n]
}

// pack sets the table to the matrices G(i), for rows that come from the left.
func (t *table) pack(c Core) {
	t.reset(c.Size, c.Left, c.Right)
	for a := range c.Left {
		for i := range c.Size {
			copy(t.data[(i*t.depth+a)*t.width:], c.Data[(a*c.Size+i)*c.Right:][:c.Right])
		}
	}
}

// packTransposed sets the table to the matrices G(i)ᵀ, for columns that come from the right.
func (t *table) packTransposed(c Core) {
	t.reset(c.Size, c.Right, c.Left)
	for a := range c.Left {
		for i := range c.Size {
			for b, v := range c.Data[(a*c.Size+i)*c.Right:][:c.Right] {
				t.data[(i*t.depth+b)*t.width+a] = v
			}
		}
	}
}

// unpack is the reverse of pack.
func (t *table) unpack(c Core) {
	for a := range c.Left {
		for i := range c.Size {
			copy(c.Data[(a*c.Size+i)*c.Right:][:c.Right], t.data[(i*t.depth+a)*t.width:])
		}
	}
}

func (t *table) links(rows linalg.Mat, index []int32) simd.Links {
	return simd.Links{Depth: t.depth, Width: t.width, Step: rows.Stride, Table: t.data, Rows: rows.Data, Index: index}
}

// times returns each sample's row times its matrix, in the given storage.
func (t *table) times(storage []float64, rows linalg.Mat, index []int32) linalg.Mat {
	links := t.links(rows, index)
	links.Products(storage, false)
	return linalg.View(len(index), t.width, storage)
}

// addTimes adds each sample's row times its matrix to dst.
func (t *table) addTimes(dst, rows linalg.Mat, index []int32) {
	links := t.links(rows, index)
	links.Products(dst.Data, true)
}

// addOuters adds each sample's outer product of a row and a column to its matrix.
func (t *table) addOuters(rows, columns linalg.Mat, index []int32) {
	links := t.links(rows, index)
	links.AddOuters(columns.Data)
}

// ones stands for the row, or the column, of one number beyond either end of a train: every sample reads the same 1.
func ones(samples int) linalg.Mat {
	return linalg.Mat{Rows: samples, Cols: 1, Stride: 0, Data: one}
}

// one is padded to the widest vector.
var one = []float64{1, 0, 0, 0, 0, 0, 0, 0}

func packAll(tables []table, t Train, pack func(*table, Core)) []table {
	if tables == nil {
		tables = make([]table, len(t))
	}
	for k, core := range t {
		pack(&tables[k], core)
	}
	return tables
}
