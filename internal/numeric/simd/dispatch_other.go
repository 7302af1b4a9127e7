//go:build (!amd64 && !arm64) || noasm

package simd

// Paths returns those that this processor and build have, the fastest first.
func Paths() []Path { return []Path{Plain} }

func product(o *Operands)                     { productPlain(o) }
func productNT(o *Operands)                   { productNTPlain(o) }
func dot(x, y []float64) float64              { return dotPlain(x, y) }
func rotate(x, y []float64, cos, sin float64) { rotatePlain(x, y, cos, sin) }
func (l *Leaves) dots(dst []float64)          { l.dotsPlain(dst) }

func combine(dst []float64, a float64, x []float64, b float64, y []float64) {
	combinePlain(dst, a, x, b, y)
}

func gatherRows(packed, table []float64, width int, index []int32) {
	gatherRowsPlain(packed, table, width, index)
}

func scatterRows(table, packed []float64, width int, index []int32) {
	scatterRowsPlain(table, packed, width, index)
}

func (l *Leaves) spread(fibreSums, tableSums, weights []float64) {
	l.spreadPlain(fibreSums, tableSums, weights)
}

func prefetchRows([]float64, int, []int32) {}
func prefetch(*byte, int)                  {}
