//go:build !noasm

package simd

// Paths returns those that this processor and build have, the fastest first. Go needs NEON of every arm64 processor.
func Paths() []Path { return []Path{NEON, Plain} }

func dot(x, y []float64) float64 {
	if active == Plain {
		return dotPlain(x, y)
	}
	return dotNEON(len(x), &x[0], &y[0])
}

func combine(dst []float64, a float64, x []float64, b float64, y []float64) {
	if active == Plain {
		combinePlain(dst, a, x, b, y)
		return
	}
	combineNEON(len(dst), &dst[0], a, &x[0], b, &y[0])
}

func rotate(x, y []float64, cos, sin float64) {
	if active == Plain {
		rotatePlain(x, y, cos, sin)
		return
	}
	rotateNEON(len(x), &x[0], &y[0], cos, sin)
}

// vectorsIn returns how many vectors n numbers take.
func vectorsIn(n int) int { return (n + 1) >> 1 }

// stripVectors is the most vectors of a row that the assembly takes in one go.
const stripVectors = 8

func gatherRows(packed, table []float64, width int, index []int32) {
	if active == Plain {
		gatherRowsPlain(packed, table, width, index)
		return
	}
	for left, vectors := range strips(width) {
		gatherRowsNEON(len(index), vectors, 8*width, &packed[left], &table[left], &index[0])
	}
}

func scatterRows(table, packed []float64, width int, index []int32) {
	if active == Plain {
		scatterRowsPlain(table, packed, width, index)
		return
	}
	for left, vectors := range strips(width) {
		scatterRowsNEON(len(index), vectors, 8*width, &packed[left], &table[left], &index[0])
	}
}

func (l *Leaves) dots(dst []float64) {
	if active == Plain {
		l.dotsPlain(dst)
		return
	}
	n, stride, first := len(l.Index), 8*l.Width, int(l.Fibre[0])
	for left, vectors := range strips(l.Width) {
		rowDotsNEON(n, vectors, stride, first, &dst[0], &l.Fibres[left], &l.Fibre[0], &l.Table[left], &l.Index[0], left > 0)
	}
}

func (l *Leaves) spread(fibreSums, tableSums, weights []float64) {
	if active == Plain {
		l.spreadPlain(fibreSums, tableSums, weights)
		return
	}
	n, stride, first := len(l.Index), 8*l.Width, int(l.Fibre[0])
	for left, vectors := range strips(l.Width) {
		spreadNEON(n, vectors, stride, first, &weights[0], &l.Fibres[left], &fibreSums[left], &l.Fibre[0],
			&l.Table[left], &tableSums[left], &l.Index[0])
	}
}

func prefetchRows(table []float64, width int, index []int32) {
	if active != Plain && len(index) > 0 {
		prefetchRowsNEON(len(index), min(2, (width+7)/8), 8*width, &table[0], &index[0])
	}
}

func prefetch(from *byte, bytes int) {
	if active != Plain {
		prefetchNEON(bytes/64+1, from)
	}
}
