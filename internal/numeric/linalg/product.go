package linalg

import "github.com/lacuna-tc/lacuna/internal/numeric/simd"

// Mul sets c = a·b.
func Mul(c, a, b Mat) { product(c, 1, a, b, 0) }

// MulAdd sets c += alpha·a·b.
func MulAdd(c Mat, alpha float64, a, b Mat) { product(c, alpha, a, b, add) }

// MulTN sets c = aᵀ·b.
func MulTN(c, a, b Mat) { product(c, 1, a, b, transA) }

// MulAddTN sets c += alpha·aᵀ·b.
func MulAddTN(c Mat, alpha float64, a, b Mat) { product(c, alpha, a, b, transA|add) }

// MulNT sets c = a·bᵀ.
func MulNT(c, a, b Mat) { product(c, 1, a, b, transB) }

// Product returns a·b in new storage, for small matrices outside hot loops.
func Product(a, b Mat) Mat {
	c := New(a.Rows, b.Cols)
	Mul(c, a, b)
	return c
}

// ProductTN returns aᵀ·b in new storage.
func ProductTN(a, b Mat) Mat {
	c := New(a.Cols, b.Cols)
	MulTN(c, a, b)
	return c
}

// ProductNT returns a·bᵀ in new storage.
func ProductNT(a, b Mat) Mat {
	c := New(a.Rows, b.Rows)
	MulNT(c, a, b)
	return c
}

// AddGramTN adds aᵀ·a to the upper triangle of c, in about half the time of MulAddTN.
// It leaves junk below the diagonal: call Mirror after the last one.
func AddGramTN(c, a Mat) { product(c, 1, a, a, transA|add|upper) }

// AddGramNT is AddGramTN for a·aᵀ.
func AddGramNT(c, a Mat) { product(c, 1, a, a, transB|add|upper) }

// Mirror copies the upper triangle of c into the lower one.
func Mirror(c Mat) {
	for i := range c.Rows {
		for j := range i {
			c.Set(i, j, c.At(j, i))
		}
	}
}

type form uint8

const (
	transA form = 1 << iota
	transB
	add
	upper
)

func product(c Mat, alpha float64, a, b Mat, f form) {
	if f&transA != 0 {
		a.Rows, a.Cols = a.Cols, a.Rows
	}
	if f&transB != 0 {
		b.Rows, b.Cols = b.Cols, b.Rows
	}
	if c.Rows != a.Rows || c.Cols != b.Cols || a.Cols != b.Rows {
		panic("linalg: the sizes of a product do not agree")
	}
	simd.Product(&simd.Operands{
		M: c.Rows, N: c.Cols, K: a.Cols, Alpha: alpha,
		A: a.Data, B: b.Data, C: c.Data, LDA: a.Stride, LDB: b.Stride, LDC: c.Stride,
		TransA: f&transA != 0, TransB: f&transB != 0, Add: f&add != 0, Upper: f&upper != 0,
	})
}
