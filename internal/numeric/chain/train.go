// Package chain is the algebra of tensor trains: orthogonal forms and rounding, values and derivatives at samples, and
// the least-squares problems of one core.
//
// Orthogonality is in the mean over a mode, not in the sum: a core is left-orthogonal if (1/n)·Σ_i G(i)ᵀG(i) = I. The
// norm that goes with it is the root mean square of the entries. So every number stays near the size of the data,
// where the usual sums would overflow at a high order.
package chain

import (
	"math"
	"slices"

	"github.com/lacuna-tc/lacuna/internal/numeric/linalg"
)

// Core is Size matrices G(i), each Left × Right. Entry (a, b) of G(i) is Data[(a·Size + i)·Right + b].
type Core struct {
	Left, Size, Right int
	Data              []float64
}

// NewCore returns a core of zeros.
func NewCore(left, size, right int) Core {
	return Core{left, size, right, make([]float64, left*size*right)}
}

// CoreOf returns a view of a row-major array of three modes.
func CoreOf(shape []int, data []float64) Core { return Core{shape[0], shape[1], shape[2], data} }

// Tall returns the left unfolding, (Left·Size) × Right, as a view.
func (c Core) Tall() linalg.Mat { return linalg.View(c.Left*c.Size, c.Right, c.Data) }

// Wide returns the right unfolding, Left × (Size·Right), as a view.
func (c Core) Wide() linalg.Mat { return linalg.View(c.Left, c.Size*c.Right, c.Data) }

// Slice returns a view of G(i).
func (c Core) Slice(i int) linalg.Mat { return c.Wide().Columns(i*c.Right, (i+1)*c.Right) }

// Clone returns a copy with storage of its own.
func (c Core) Clone() Core { return Core{c.Left, c.Size, c.Right, slices.Clone(c.Data)} }

// RMS returns the root of the mean over i of ‖G(i)‖². It is that of the tensor's entries if the cores on either side
// are orthogonal towards this one.
func (c Core) RMS() float64 { return linalg.Norm(c.Data) / math.Sqrt(float64(c.Size)) }

// Times returns the core of the matrices G(i)·m.
func (c Core) Times(m linalg.Mat) Core {
	return Core{c.Left, c.Size, m.Cols, linalg.Product(c.Tall(), m).Data}
}

// After returns the core of the matrices m·G(i).
func (c Core) After(m linalg.Mat) Core {
	return Core{m.Rows, c.Size, c.Right, linalg.Product(m, c.Wide()).Data}
}

// Place sets the block of every G(i) whose corner is (top, left) to scale times the matrix i of src.
func (c Core) Place(top, left int, scale float64, src Core) {
	for a := range src.Left {
		for i := range src.Size {
			to := c.Data[((top+a)*c.Size+i)*c.Right+left:][:src.Right]
			for b, v := range src.Data[(a*src.Size+i)*src.Right:][:src.Right] {
				to[b] = scale * v
			}
		}
	}
}

// Train is the tensor whose entry at (i₁, …, i_d) is G₁(i₁)⋯G_d(i_d). Its methods replace cores, and never write into
// one, so a copy of the slice keeps its value.
type Train []Core

// Clone returns a copy with storage of its own.
func (t Train) Clone() Train {
	c := make(Train, len(t))
	for k, core := range t {
		c[k] = core.Clone()
	}
	return c
}

// Rank returns the ranks of the d − 1 bonds.
func (t Train) Rank() []int {
	rank := make([]int, len(t)-1)
	for k := range rank {
		rank[k] = t[k].Right
	}
	return rank
}

// CanRaise reports whether the cores on both sides of a bond could span a rank that is higher by 1.
func (t Train) CanRaise(bond int) bool {
	left, right := t[bond], t[bond+1]
	return left.Right < min(left.Left*left.Size, right.Size*right.Right)
}

// ShiftRight makes core k left-orthogonal, and changes core k+1 so that the tensor stays the same.
// The bond's rank falls if it is more than core k can span.
func (t Train) ShiftRight(k int) {
	q, r := meanQR(t[k].Tall().Clone(), t[k].Size)
	t.setBondFromLeft(k, q, r)
}

// ShiftLeft makes core k right-orthogonal, and changes core k−1 so that the tensor stays the same.
func (t Train) ShiftLeft(k int) {
	q, r := meanQR(t[k].Wide().T(), t[k].Size)
	t.setBondFromRight(k, q, r)
}

// TruncateRight is ShiftRight into the basis of the bond's singular vectors, of which it keeps the leading ones. The
// singular values that keep gets are the tensor's if the other cores are orthogonal towards core k.
func (t Train) TruncateRight(k int, keep func(values []float64) int) error {
	q, r, err := meanSVD(t[k].Tall().Clone(), t[k].Size, keep)
	if err == nil {
		t.setBondFromLeft(k, q, r)
	}
	return err
}

// TruncateLeft is to ShiftLeft what TruncateRight is to ShiftRight.
func (t Train) TruncateLeft(k int, keep func(values []float64) int) error {
	q, r, err := meanSVD(t[k].Wide().T(), t[k].Size, keep)
	if err == nil {
		t.setBondFromRight(k, q, r)
	}
	return err
}

func (t Train) setBondFromLeft(k int, q, r linalg.Mat) {
	t[k] = Core{t[k].Left, t[k].Size, q.Cols, q.Data}
	t[k+1] = t[k+1].After(r)
}

func (t Train) setBondFromRight(k int, q, r linalg.Mat) {
	t[k] = Core{q.Cols, t[k].Size, t[k].Right, q.T().Data}
	t[k-1] = t[k-1].Times(r.T())
}

// Centre makes the cores before k left-orthogonal and those after it right-orthogonal.
func (t Train) Centre(k int) {
	for j := range k {
		t.ShiftRight(j)
	}
	for j := len(t) - 1; j > k; j-- {
		t.ShiftLeft(j)
	}
}

// Round is the TT-SVD: it truncates bond after bond from the left, and leaves the centre at the last core.
func (t Train) Round(keep func(bond int, values []float64) int) error {
	t.Centre(0)
	for k := range len(t) - 1 {
		if err := t.TruncateRight(k, func(values []float64) int { return keep(k, values) }); err != nil {
			return err
		}
	}
	return nil
}

// meanQR returns m = q·r with qᵀq = size·I. It overwrites m.
func meanQR(m linalg.Mat, size int) (q, r linalg.Mat) {
	r = linalg.QR(m)
	if r.Rows < m.Cols {
		m = m.Columns(0, r.Rows).Clone()
	}
	root := math.Sqrt(float64(size))
	linalg.Scale(m.Data, root, m.Data)
	linalg.Scale(r.Data, 1/root, r.Data)
	return m, r
}

// meanSVD is meanQR with the leading left singular vectors for q. At least one is kept.
func meanSVD(m linalg.Mat, size int, keep func(values []float64) int) (q, r linalg.Mat, err error) {
	q, r = meanQR(m, size)
	u, values, _, err := linalg.SVD(r)
	if err != nil {
		return q, r, err
	}
	u = u.Columns(0, min(max(keep(values), 1), len(values)))
	return linalg.Product(q, u), linalg.ProductTN(u, r), nil
}

// Plus returns t + scale·u, in new storage. Its cores are
// diag(T_k(i), U_k(i)), but for a row at the start and a column at the end.
func (t Train) Plus(scale float64, u Train) Train {
	sum := make(Train, len(t))
	for k, first := range t {
		top, left := first.Left, first.Right
		if k == 0 {
			top = 0
		}
		if k == len(t)-1 {
			left = 0
		}
		sum[k] = NewCore(top+u[k].Left, first.Size, left+u[k].Right)
		sum[k].Place(0, 0, 1, first)
		sum[k].Place(top, left, scale, u[k])
		scale = 1
	}
	return sum
}
