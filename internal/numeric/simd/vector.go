package simd

// shortVector is the length below which a call into assembly costs more than it saves.
const shortVector = 8

// Dot returns xᵀy, over the length of x.
func Dot(x, y []float64) float64 {
	if len(x) < shortVector {
		return dotPlain(x, y)
	}
	return dot(x, y[:len(x)])
}

// Combine sets dst = a·x + b·y. dst may be x or y.
func Combine(dst []float64, a float64, x []float64, b float64, y []float64) {
	if len(dst) < shortVector {
		combinePlain(dst, a, x, b, y)
		return
	}
	combine(dst, a, x[:len(dst)], b, y[:len(dst)])
}

// Rotate sets x, y = cos·x − sin·y, sin·x + cos·y.
func Rotate(x, y []float64, cos, sin float64) {
	if len(x) < shortVector {
		rotatePlain(x, y, cos, sin)
		return
	}
	rotate(x, y[:len(x)], cos, sin)
}
