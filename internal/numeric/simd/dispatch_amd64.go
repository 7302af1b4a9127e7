//go:build !noasm

package simd

import "golang.org/x/sys/cpu"

// The assembly is called by name, since a call through a function value would move every argument to the heap.

// Paths returns those that this processor and build have, the fastest first.
func Paths() []Path {
	var paths []Path
	if cpu.X86.HasAVX512F && cpu.X86.HasAVX512DQ {
		paths = append(paths, AVX512)
	}
	if cpu.X86.HasAVX2 && cpu.X86.HasFMA {
		paths = append(paths, AVX2)
	}
	return append(paths, Plain)
}

func dot(x, y []float64) float64 {
	switch active {
	case AVX512:
		return dotAVX512(len(x), &x[0], &y[0])
	case AVX2:
		return dotAVX2(len(x), &x[0], &y[0])
	}
	return dotPlain(x, y)
}

func combine(dst []float64, a float64, x []float64, b float64, y []float64) {
	switch active {
	case AVX512:
		combineAVX512(len(dst), &dst[0], a, &x[0], b, &y[0])
	case AVX2:
		combineAVX2(len(dst), &dst[0], a, &x[0], b, &y[0])
	default:
		combinePlain(dst, a, x, b, y)
	}
}

func rotate(x, y []float64, cos, sin float64) {
	switch active {
	case AVX512:
		rotateAVX512(len(x), &x[0], &y[0], cos, sin)
	case AVX2:
		rotateAVX2(len(x), &x[0], &y[0], cos, sin)
	default:
		rotatePlain(x, y, cos, sin)
	}
}

// vectorsIn returns how many vectors n numbers take.
func vectorsIn(n int) int {
	if active == AVX512 {
		return (n + 7) >> 3
	}
	return (n + 3) >> 2
}

// stripVectors is the most vectors of a row that the assembly takes in one go.
const stripVectors = 4

func gatherRows(packed, table []float64, width int, index []int32) {
	if active == Plain {
		gatherRowsPlain(packed, table, width, index)
		return
	}
	for left, vectors := range strips(width) {
		if active == AVX512 {
			gatherRowsAVX512(len(index), vectors, 8*width, &packed[left], &table[left], &index[0])
		} else {
			gatherRowsAVX2(len(index), vectors, 8*width, &packed[left], &table[left], &index[0])
		}
	}
}

func scatterRows(table, packed []float64, width int, index []int32) {
	if active == Plain {
		scatterRowsPlain(table, packed, width, index)
		return
	}
	for left, vectors := range strips(width) {
		if active == AVX512 {
			scatterRowsAVX512(len(index), vectors, 8*width, &packed[left], &table[left], &index[0])
		} else {
			scatterRowsAVX2(len(index), vectors, 8*width, &packed[left], &table[left], &index[0])
		}
	}
}

func (l *Leaves) dots(dst []float64) {
	if active == Plain {
		l.dotsPlain(dst)
		return
	}
	n, stride, first := len(l.Index), 8*l.Width, int(l.Fibre[0])
	for left, vectors := range strips(l.Width) {
		if active == AVX512 {
			rowDotsAVX512(n, vectors, stride, first, &dst[0], &l.Fibres[left], &l.Fibre[0], &l.Table[left], &l.Index[0], left > 0)
		} else {
			rowDotsAVX2(n, vectors, stride, first, &dst[0], &l.Fibres[left], &l.Fibre[0], &l.Table[left], &l.Index[0], left > 0)
		}
	}
}

func (l *Leaves) spread(fibreSums, tableSums, weights []float64) {
	if active == Plain {
		l.spreadPlain(fibreSums, tableSums, weights)
		return
	}
	n, stride, first := len(l.Index), 8*l.Width, int(l.Fibre[0])
	for left, vectors := range strips(l.Width) {
		if active == AVX512 {
			spreadAVX512(n, vectors, stride, first, &weights[0], &l.Fibres[left], &fibreSums[left], &l.Fibre[0],
				&l.Table[left], &tableSums[left], &l.Index[0])
		} else {
			spreadAVX2(n, vectors, stride, first, &weights[0], &l.Fibres[left], &fibreSums[left], &l.Fibre[0],
				&l.Table[left], &tableSums[left], &l.Index[0])
		}
	}
}

func prefetchRows(table []float64, width int, index []int32) {
	if active != Plain && len(index) > 0 {
		prefetchRowsSSE(len(index), min(2, (width+7)/8), 8*width, &table[0], &index[0])
	}
}

func prefetch(from *byte, bytes int) {
	if active != Plain {
		prefetchSSE(bytes/64+1, from)
	}
}
