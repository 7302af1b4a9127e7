//go:build !noasm

package simd

// linkVectors is the most vectors of a row that the assembly takes in one go.
const linkVectors = 6

func (l *Links) products(dst []float64, add bool) {
	if active == Plain {
		l.productsPlain(dst, add)
		return
	}
	for left := 0; left < l.Width; left += linkVectors * int(NEON) {
		vectors := min(linkVectors, vectorsIn(l.Width-left))
		linkProductsNEON(len(l.Index), vectors, l.Depth, 8*l.Width, 8*l.Step, &dst[left], &l.Rows[0], &l.Table[left], &l.Index[0], add)
	}
}

func (l *Links) addOuters(columns []float64) {
	if active == Plain {
		l.addOutersPlain(columns)
		return
	}
	for left := 0; left < l.Width; left += linkVectors * int(NEON) {
		vectors := min(linkVectors, vectorsIn(l.Width-left))
		linkOutersNEON(len(l.Index), vectors, l.Depth, 8*l.Width, 8*l.Step, &l.Rows[0], &columns[left], &l.Table[left], &l.Index[0])
	}
}
