package simd

// Links is a run of samples at one core of a tensor train. Sample s has matrix Index[s] of Table, which has Depth rows
// of Width numbers, and row s of Rows, which is Depth numbers long and lies Step after the one before.
// Width is whole vectors (see Padded). The kernels trust the indices to lie within the table, and need at least one.
type Links struct {
	Depth, Width, Step int
	Table, Rows        []float64
	Index              []int32
}

// Products sets row s of dst, which is Width long, to the row of sample s times its matrix, or adds that to it.
func (l *Links) Products(dst []float64, add bool) {
	_ = l.Rows[(len(l.Index)-1)*l.Step+l.Depth-1]
	l.products(dst[:len(l.Index)*l.Width], add)
}

// AddOuters adds to the matrix of each sample s the outer product of its row with row s of columns, which is Width long.
func (l *Links) AddOuters(columns []float64) {
	_ = l.Rows[(len(l.Index)-1)*l.Step+l.Depth-1]
	l.addOuters(columns[:len(l.Index)*l.Width])
}

func (l *Links) matrix(i int32) []float64 { return l.Table[int(i)*l.Depth*l.Width:][:l.Depth*l.Width] }

func (l *Links) productsPlain(dst []float64, add bool) {
	if !add {
		clear(dst)
	}
	for s, i := range l.Index {
		sum, matrix := dst[s*l.Width:][:l.Width], l.matrix(i)
		for a, weight := range l.Rows[s*l.Step:][:l.Depth] {
			for b, v := range matrix[a*len(sum):][:len(sum)] {
				sum[b] += weight * v
			}
		}
	}
}

func (l *Links) addOutersPlain(columns []float64) {
	for s, i := range l.Index {
		column, matrix := columns[s*l.Width:][:l.Width], l.matrix(i)
		for a, weight := range l.Rows[s*l.Step:][:l.Depth] {
			sum := matrix[a*len(column):][:len(column)]
			for b, v := range column {
				sum[b] += weight * v
			}
		}
	}
}
