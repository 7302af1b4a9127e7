package linalg

// Around returns the number of entries that the modes before and after mode span. A row-major tensor is `before`
// matrices of size shape[mode] × `after`, one behind the other, so no unfolding needs to be formed.
func Around(shape []int, mode int) (before, after int) {
	before, after = 1, 1
	for _, n := range shape[:mode] {
		before *= n
	}
	for _, n := range shape[mode+1:] {
		after *= n
	}
	return before, after
}

// narrow reports whether a mode of size n has many matrices that are tall and thin, as the columns of a colour picture
// do. A product with each would read the whole other operand for a few columns, so it pays to form the fibres.
func narrow(n, before, after int) bool {
	const tall, thin, many = 64, 16, 8
	return n >= tall && after < thin && before >= many
}

// ModeProduct sets dst to the product of the tensor src, of the given shape, with m along mode.
// m has shape[mode] columns.
func ModeProduct(dst, src []float64, shape []int, mode int, m Mat) {
	before, after := Around(shape, mode)
	if after == 1 {
		Mul(View(before, m.Rows, dst), View(before, m.Cols, src), m.T())
		return
	}
	if narrow(m.Cols, before, after) {
		fibres := ProductNT(Fibres(src, shape, mode), m)
		for k := range before {
			Transpose(View(m.Rows, after, dst[k*m.Rows*after:]), fibres.Slice(k*after, (k+1)*after, 0, m.Rows))
		}
		return
	}
	for k := range before {
		Mul(View(m.Rows, after, dst[k*m.Rows*after:]), m, View(m.Cols, after, src[k*m.Cols*after:]))
	}
}

// ModeCross sets c to the product of x's unfolding along mode with the transpose of y's. The two tensors have the
// given shape, but for c.Rows and c.Cols entries along mode. With x = y it is the mode's Gram matrix.
func ModeCross(c Mat, x, y []float64, shape []int, mode int) {
	before, after := Around(shape, mode)
	if after == 1 {
		MulTN(c, View(before, c.Rows, x), View(before, c.Cols, y))
		return
	}
	if c.Rows == c.Cols && narrow(c.Rows, before, after) {
		MulTN(c, Fibres(x, shape, mode), Fibres(y, shape, mode))
		return
	}
	f := transB
	for k := range before {
		product(c, 1, View(c.Rows, after, x[k*c.Rows*after:]), View(c.Cols, after, y[k*c.Cols*after:]), f)
		f |= add
	}
}

// Fibres returns the fibres along mode as rows: the transpose of the unfolding.
func Fibres(x []float64, shape []int, mode int) Mat {
	before, after := Around(shape, mode)
	n := shape[mode]
	rows := New(before*after, n)
	for k := range before {
		Transpose(rows.Slice(k*after, (k+1)*after, 0, n), View(n, after, x[k*n*after:]))
	}
	return rows
}

// ThinModeSVD returns the left singular vectors of the unfolding along mode, as columns, and the singular values,
// largest first: as many as its shorter side. Small values are as accurate as from a full SVD.
func ThinModeSVD(x []float64, shape []int, mode int) (vectors Mat, values []float64, err error) {
	_, values, vectors, err = SVD(triangularize(Fibres(x, shape, mode).T()).r)
	return vectors, values, err
}

// ModeSVD is ThinModeSVD with all shape[mode] vectors. It costs the cube of that, so it is for cores.
func ModeSVD(x []float64, shape []int, mode int) (vectors Mat, values []float64, err error) {
	square, r := New(shape[mode], shape[mode]), triangularize(Fibres(x, shape, mode).T()).r
	square.Slice(0, r.Rows, 0, r.Cols).Copy(r)
	_, values, vectors, err = SVD(square)
	return vectors, values, err
}

// Embed copies the tensor src into dst, with its first entry at the index corner.
func Embed(dst []float64, dstShape []int, src []float64, srcShape, corner []int) {
	if len(srcShape) == 1 {
		copy(dst[corner[0]:], src[:srcShape[0]])
		return
	}
	_, dstStep := Around(dstShape, 0)
	_, srcStep := Around(srcShape, 0)
	for i := range srcShape[0] {
		Embed(dst[(corner[0]+i)*dstStep:], dstShape[1:], src[i*srcStep:], srcShape[1:], corner[1:])
	}
}
