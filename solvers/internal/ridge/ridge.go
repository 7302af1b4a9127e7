// Package ridge solves the small least-squares problems of the alternating solvers.
package ridge

import (
	"math"

	"github.com/lacuna-tc/lacuna/internal/numeric/linalg"
)

// NoiseToSignal returns the ratio of their variances, if the misfit is taken for noise. A model that is worse than
// zero says nothing about the noise, so it is at most 1.
func NoiseToSignal(misfit, norm float64) float64 { return math.Pow(min(misfit/norm, 1), 2) }

// System is the problem min ‖y − A·x‖² + λ‖x‖², at a present x.
type System struct {
	// Matrix is AᵀA, Correlation is Aᵀ(y − A·x), and Unknowns is x.
	Matrix                linalg.Mat
	Correlation, Unknowns []float64
}

// Resize makes room for n unknowns. It leaves any numbers in the fields.
func (s *System) Resize(n int) {
	if cap(s.Unknowns) < n {
		s.Matrix, s.Correlation, s.Unknowns = linalg.New(n, n), make([]float64, n), make([]float64, n)
	}
	s.Matrix, s.Correlation, s.Unknowns = linalg.View(n, n, s.Matrix.Data), s.Correlation[:n], s.Unknowns[:n]
}

// damping, relative to the trace, keeps the matrix positive definite where the samples leave unknowns open. It acts
// on the change of x alone, so it leaves no bias.
const damping = 1e-13

// Improve moves the unknowns to the solution, and overwrites the other fields. Without a ridge, what the samples do
// not determine stays as it is.
func (s *System) Improve(lambda float64) {
	shift := lambda + damping*linalg.Trace(s.Matrix)
	for i := range s.Unknowns {
		s.Matrix.Row(i)[i] += shift
	}
	if !linalg.Cholesky(s.Matrix) {
		return
	}
	linalg.Axpy(s.Correlation, -lambda, s.Unknowns)
	linalg.CholeskySolve(s.Matrix, s.Correlation)
	linalg.Axpy(s.Unknowns, 1, s.Correlation)
}
