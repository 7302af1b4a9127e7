package linalg

// System is a positive definite system of linear equations.
type System struct {
	// Apply sets dst to the matrix times x; Precondition, if there is one, to roughly the inverse times x.
	Apply, Precondition func(dst, x []float64)
}

// CG holds the work space of preconditioned conjugate gradients.
type CG struct{ direction, image []float64 }

// Solve improves x, given its residual b − A·x, until that has shrunk by the factor or the steps are used up.
// It overwrites the residual.
func (c *CG) Solve(s System, x, residual []float64, steps int, factor float64) {
	if len(c.image) != len(x) {
		c.direction, c.image = New(1, len(x)).Data, New(1, len(x)).Data
	}
	preconditioned := residual
	precondition := func() {}
	if s.Precondition != nil {
		preconditioned, precondition = c.image, func() { s.Precondition(c.image, residual) }
	}
	precondition()
	copy(c.direction, preconditioned)
	size := Dot(residual, c.direction)
	goal := factor * factor * size
	for step := range steps {
		if !(size > goal) {
			return
		}
		s.Apply(c.image, c.direction)
		curvature := Dot(c.direction, c.image)
		if !(curvature > 0) {
			return
		}
		Axpy(x, size/curvature, c.direction)
		if step == steps-1 {
			break
		}
		Axpy(residual, -size/curvature, c.image)
		precondition()
		next := Dot(residual, preconditioned)
		Combine(c.direction, 1, preconditioned, next/size, c.direction)
		size = next
	}
}
