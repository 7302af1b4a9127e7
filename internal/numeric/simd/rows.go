package simd

// The kernels here work on tables whose rows are whole vectors wide (see Padded). They trust their indices to lie
// within the table, and need at least one.

// GatherRows sets row s of packed to row index[s] of table.
func GatherRows(packed, table []float64, width int, index []int32) {
	gatherRows(packed[:len(index)*width], table, width, index)
}

// ScatterRows adds row s of packed to row index[s] of table.
func ScatterRows(table, packed []float64, width int, index []int32) {
	scatterRows(table, packed[:len(index)*width], width, index)
}

// PrefetchRows starts to bring these rows of table into cache, where the processor can. There may be none.
func PrefetchRows(table []float64, width int, index []int32) { prefetchRows(table, width, index) }

// Leaves is a run of samples. Sample s pairs row Index[s] of Table with row Fibre[s] − Fibre[0] of Fibres.
// From one sample to the next, Fibre stays or rises by 1.
type Leaves struct {
	Width         int
	Fibres, Table []float64
	Fibre, Index  []int32
}

// fibreSpan returns how many numbers of Fibres the samples use.
func (l *Leaves) fibreSpan() int { return int(l.Fibre[len(l.Index)-1]-l.Fibre[0]+1) * l.Width }

// Dots sets dst[s] to the inner product of the two rows of sample s.
func (l *Leaves) Dots(dst []float64) {
	_ = l.Fibres[l.fibreSpan()-1]
	l.dots(dst[:len(l.Index)])
}

// Spread takes the derivatives of Σ weights[s]·Dots[s]. It sets fibreSums to that by Fibres,
// and adds that by Table to tableSums.
func (l *Leaves) Spread(fibreSums, tableSums, weights []float64) {
	_ = l.Fibres[l.fibreSpan()-1]
	l.spread(fibreSums[:l.fibreSpan()], tableSums[:len(l.Table)], weights[:len(l.Index)])
}
