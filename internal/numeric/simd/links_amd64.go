//go:build !noasm

package simd

// linkVectors is the most vectors of a row that the assembly takes in one go.
const linkVectors = 3

func (l *Links) products(dst []float64, add bool) {
	if active == Plain {
		l.productsPlain(dst, add)
		return
	}
	n, stride, step := len(l.Index), 8*l.Width, 8*l.Step
	for left := 0; left < l.Width; left += linkVectors * int(active) {
		vectors := min(linkVectors, vectorsIn(l.Width-left))
		if active == AVX512 {
			linkProductsAVX512(n, vectors, l.Depth, stride, step, &dst[left], &l.Rows[0], &l.Table[left], &l.Index[0], add)
		} else {
			linkProductsAVX2(n, vectors, l.Depth, stride, step, &dst[left], &l.Rows[0], &l.Table[left], &l.Index[0], add)
		}
	}
}

func (l *Links) addOuters(columns []float64) {
	if active == Plain {
		l.addOutersPlain(columns)
		return
	}
	n, stride, step := len(l.Index), 8*l.Width, 8*l.Step
	for left := 0; left < l.Width; left += linkVectors * int(active) {
		vectors := min(linkVectors, vectorsIn(l.Width-left))
		if active == AVX512 {
			linkOutersAVX512(n, vectors, l.Depth, stride, step, &l.Rows[0], &columns[left], &l.Table[left], &l.Index[0])
		} else {
			linkOutersAVX2(n, vectors, l.Depth, stride, step, &l.Rows[0], &columns[left], &l.Table[left], &l.Index[0])
		}
	}
}
