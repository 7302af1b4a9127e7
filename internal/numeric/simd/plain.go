package simd

// The plain Go twins. Each is documented at the function that chooses between it and the assembly.

func productPlain(o *Operands) {
	rowStep, step := o.steps()
	const panel = 512 // columns at a time, so that b's stay in cache
	for left := 0; left < o.N; left += panel {
		right := min(left+panel, o.N)
		for i := range o.M {
			from := left
			if o.Upper {
				from = min(max(left, i), right)
			}
			c, a, b := o.C[i*o.LDC+from:i*o.LDC+right], o.A[i*rowStep:], o.B[from:]
			if !o.Add {
				clear(c)
			}
			p := 0
			for ; p+4 <= o.K; p += 4 {
				a0, a1, a2, a3 := o.Alpha*a[p*step], o.Alpha*a[(p+1)*step], o.Alpha*a[(p+2)*step], o.Alpha*a[(p+3)*step]
				b0, b1, b2, b3 := b[p*o.LDB:][:len(c)], b[(p+1)*o.LDB:][:len(c)], b[(p+2)*o.LDB:][:len(c)], b[(p+3)*o.LDB:][:len(c)]
				for j := range c {
					c[j] += a0*b0[j] + a1*b1[j] + a2*b2[j] + a3*b3[j]
				}
			}
			for ; p < o.K; p++ {
				axpyPlain(c, o.Alpha*a[p*step], b[p*o.LDB:])
			}
		}
	}
}

func productNTPlain(o *Operands) {
	for i := range o.M {
		a, c := o.A[i*o.LDA:][:o.K], o.C[i*o.LDC:][:o.N]
		if !o.Add {
			clear(c)
		}
		j := 0
		if o.Upper {
			j = i
		}
		for ; j+4 <= o.N; j += 4 {
			b0, b1, b2, b3 := o.B[j*o.LDB:][:len(a)], o.B[(j+1)*o.LDB:][:len(a)], o.B[(j+2)*o.LDB:][:len(a)], o.B[(j+3)*o.LDB:][:len(a)]
			var s0, s1, s2, s3 float64
			for p, v := range a {
				s0, s1, s2, s3 = s0+v*b0[p], s1+v*b1[p], s2+v*b2[p], s3+v*b3[p]
			}
			c[j], c[j+1], c[j+2], c[j+3] = c[j]+o.Alpha*s0, c[j+1]+o.Alpha*s1, c[j+2]+o.Alpha*s2, c[j+3]+o.Alpha*s3
		}
		for ; j < o.N; j++ {
			c[j] += o.Alpha * dotPlain(a, o.B[j*o.LDB:])
		}
	}
}

func dotPlain(x, y []float64) (sum float64) {
	y = y[:len(x)]
	for i, v := range x {
		sum += v * y[i]
	}
	return sum
}

func axpyPlain(dst []float64, a float64, x []float64) {
	x = x[:len(dst)]
	for i := range dst {
		dst[i] += a * x[i]
	}
}

func combinePlain(dst []float64, a float64, x []float64, b float64, y []float64) {
	x, y = x[:len(dst)], y[:len(dst)]
	for i := range dst {
		dst[i] = a*x[i] + b*y[i]
	}
}

func rotatePlain(x, y []float64, cos, sin float64) {
	y = y[:len(x)]
	for i, p := range x {
		x[i], y[i] = cos*p-sin*y[i], cos*y[i]+sin*p
	}
}

func gatherRowsPlain(packed, table []float64, width int, index []int32) {
	for s, i := range index {
		copy(packed[s*width:][:width], table[int(i)*width:])
	}
}

func scatterRowsPlain(table, packed []float64, width int, index []int32) {
	for s, i := range index {
		axpyPlain(table[int(i)*width:][:width], 1, packed[s*width:])
	}
}

func (l *Leaves) dotsPlain(dst []float64) {
	for s, i := range l.Index {
		dst[s] = dotPlain(l.Fibres[int(l.Fibre[s]-l.Fibre[0])*l.Width:][:l.Width], l.Table[int(i)*l.Width:])
	}
}

func (l *Leaves) spreadPlain(fibreSums, tableSums, weights []float64) {
	clear(fibreSums[:l.fibreSpan()])
	for s, i := range l.Index {
		f, row := int(l.Fibre[s]-l.Fibre[0])*l.Width, int(i)*l.Width
		axpyPlain(fibreSums[f:][:l.Width], weights[s], l.Table[row:])
		axpyPlain(tableSums[row:][:l.Width], weights[s], l.Fibres[f:])
	}
}
