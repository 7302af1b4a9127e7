package linalg

// Complex is a complex matrix in two real ones, so that its products run on the real kernels.
// A real matrix has no Im, and costs no more than a Mat. The operands of one call are all real or all complex.
type Complex struct{ Re, Im Mat }

// IsReal reports whether the matrix lacks an imaginary part.
func (m Complex) IsReal() bool { return m.Im.Rows == 0 }

// Parts returns Re, and Im if there is one.
func (m Complex) Parts() []Mat {
	if m.IsReal() {
		return []Mat{m.Re}
	}
	return []Mat{m.Re, m.Im}
}

// Like returns a matrix of the given size, which is real if m is. It lies in storage, which grows if need be, and its
// entries are arbitrary.
func (m Complex) Like(rows, cols int, storage *[]float64) Complex {
	data := reserve(storage, len(m.Parts())*rows*cols)
	like := Complex{Re: View(rows, cols, data)}
	if !m.IsReal() {
		like.Im = View(rows, cols, data[rows*cols:])
	}
	return like
}

// Clear sets a matrix without gaps between its rows to zero.
func (m Complex) Clear() {
	clear(m.Re.Data)
	clear(m.Im.Data)
}

// Slice returns a view of rows [top, bottom) and columns [left, right).
func (m Complex) Slice(top, bottom, left, right int) Complex {
	view := Complex{Re: m.Re.Slice(top, bottom, left, right)}
	if !m.IsReal() {
		view.Im = m.Im.Slice(top, bottom, left, right)
	}
	return view
}

// MulComplex sets c = a·b.
func MulComplex(c, a, b Complex) { productComplex(c, 1, a, b, 0) }

// MulAddComplex sets c += alpha·a·b.
func MulAddComplex(c Complex, alpha float64, a, b Complex) { productComplex(c, alpha, a, b, add) }

// Adjoint sets dst = srcᴴ.
func Adjoint(dst, src Complex) {
	Transpose(dst.Re, src.Re)
	if !src.IsReal() {
		Transpose(dst.Im, src.Im)
		for i := range dst.Im.Rows {
			Scale(dst.Im.Row(i), -1, dst.Im.Row(i))
		}
	}
}

// productComplex is product, in which an operand that is transposed is conjugated too.
func productComplex(c Complex, alpha float64, a, b Complex, f form) {
	product(c.Re, alpha, a.Re, b.Re, f)
	if c.IsReal() {
		return
	}
	signA, signB := 1.0, 1.0
	if f&transA != 0 {
		signA = -1
	}
	if f&transB != 0 {
		signB = -1
	}
	product(c.Re, -alpha*signA*signB, a.Im, b.Im, f|add)
	product(c.Im, alpha*signB, a.Re, b.Im, f)
	product(c.Im, alpha*signA, a.Im, b.Re, f|add)
}

// GramComplex sets the upper triangle of c to that of aᴴ·a.
func GramComplex(c, a Complex) {
	clear(c.Re.Data)
	for _, part := range a.Parts() {
		AddGramTN(c.Re, part)
	}
	if a.IsReal() {
		return
	}
	MulTN(c.Im, a.Re, a.Im)
	for i := range c.Im.Rows {
		row := c.Im.Row(i)
		for j := i; j < len(row); j++ {
			row[j] -= c.Im.At(j, i)
		}
	}
}
