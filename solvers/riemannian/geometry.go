package riemannian

import (
	"math"
	"slices"

	"github.com/lacuna-tc/lacuna/internal/numeric/kernel"
	"github.com/lacuna-tc/lacuna/internal/numeric/linalg"
	"github.com/lacuna-tc/lacuna/internal/numeric/parallel"
	"github.com/lacuna-tc/lacuna/solvers/internal/descent"
	"github.com/lacuna-tc/lacuna/tensor"
)

// vector is a change of core and factors. In every geometry it moves the tensor by the product rule,
// as kernel.Plan.Derivative evaluates it.
type vector = kernel.Parts

// geometry is a manifold of Tucker tensors of one shape and rank.
type geometry interface {
	descent.Manifold[*point, vector]
	// prepareMetric derives the metric at x from its core and factors.
	prepareMetric(x *point) error
	// gradient sets dst to the Riemannian gradient of a cost with these partial derivatives (Manopt's egrad2rgrad).
	gradient(dst vector, x *point, partials vector)
}

// point is a Tucker tensor, with what the geometry and the cost have derived from it.
type point struct {
	kernel.Parts
	rank    []int
	model   *tensor.Tucker // shares the storage
	weights []weight       // by mode
	grams   []weight       // of the factors, where they are not orthonormal

	partials vector
	// squares is ‖P_Ω(X − A)‖², and cost is half of that plus any penalty.
	squares, cost float64
}

func newPoint(shape, rank []int) *point {
	x := &point{Parts: kernel.NewParts(shape, rank), rank: slices.Clone(rank),
		weights: make([]weight, len(rank)), partials: kernel.NewParts(shape, rank)}
	x.model = &tensor.Tucker{Core: &tensor.Dense{Shape: x.rank, Data: x.Core}}
	for _, factor := range x.Factors {
		x.model.Factors = append(x.model.Factors, factor.Dense())
	}
	return x
}

func pointAt(t *tensor.Tucker) *point {
	x := newPoint(t.Dims(), t.Rank())
	x.Copy(kernel.View(t.Core.Data, t.Factors))
	return x
}

func (x *point) newVector() vector { return kernel.NewParts(x.Shape(), x.rank) }

// weight is the matrix M of one mode in the metric ⟨ξ_G, η_G⟩ + Σ tr(ξᵀ·η·M).
type weight struct {
	linalg.Spectrum
	matrix, inverse linalg.Mat
}

// newWeight takes the pseudo-inverse, since a core that was just enlarged, or whose rank is too high, lacks rank.
func newWeight(matrix linalg.Mat) (weight, error) {
	const cutoff = 1e-14 // on singular values, relative to the largest
	s, err := linalg.GramSpectrum(matrix)
	if err != nil {
		return weight{}, err
	}
	for j, value := range s.Values {
		if value < cutoff*cutoff*s.Values[0] {
			s.Values[j] = 0
		}
	}
	return weight{s, matrix, s.Map(reciprocal)}, nil
}

func reciprocal(x float64) float64 {
	if x == 0 {
		return 0
	}
	return 1 / x
}

// lyapunov returns the B with M·B + B·M = c.
func (w weight) lyapunov(c linalg.Mat) linalg.Mat {
	b := linalg.ProductTN(w.Vectors, linalg.Product(c, w.Vectors))
	for i, left := range w.Values {
		row := b.Row(i)
		for j, right := range w.Values {
			row[j] *= reciprocal(left + right)
		}
	}
	return linalg.ProductNT(linalg.Product(w.Vectors, b), w.Vectors)
}

// metric is the part that the geometries have in common. Each mode is weighed by the Gram matrix of the core's
// unfolding; or, if size is set, by the constant size².
type metric struct {
	size    float64
	threads int
}

func (metric) NewPoint(x *point) *point { return newPoint(x.Shape(), x.rank) }

func (metric) NewVector(x *point) vector { return x.newVector() }

func (metric) Combine(dst vector, a float64, u vector, b float64, v vector) {
	linalg.Combine(dst.Flat, a, u.Flat, b, v.Flat)
}

func (m metric) prepareMetric(x *point) (err error) {
	for mode, r := range x.rank {
		var matrix linalg.Mat
		if m.size > 0 {
			matrix = linalg.Identity(r)
			linalg.Scale(matrix.Data, m.size*m.size, matrix.Data)
		} else {
			matrix = cross(x.Core, x.Core, x.rank, mode)
		}
		x.weights[mode], err = newWeight(matrix)
		if err != nil {
			return err
		}
	}
	return nil
}

// Inner is ⟨ξ_G, η_G⟩ + Σ_d tr(ξ_dᵀ·η_d·M_d). With M_d = G_(d)·G_(d)ᵀ that is Kasai and Mishra's metric (9), and on
// the embedded manifold it is the Euclidean inner product of the two tangent tensors.
func (m metric) Inner(x *point, a, b vector) float64 {
	sum, terms := linalg.Dot(a.Core, b.Core), make([]float64, len(x.rank))
	m.eachMode(x, func(mode int) {
		terms[mode] = linalg.Dot(linalg.ProductTN(a.Factors[mode], b.Factors[mode]).Data, x.weights[mode].matrix.Data)
	})
	for _, term := range terms {
		sum += term
	}
	return sum
}

// eachMode uses the threads where the factors are large enough to repay waking them.
func (m metric) eachMode(x *point, work func(mode int)) {
	threads := m.threads
	if len(x.Flat)-len(x.Core) < 50_000 {
		threads = 1
	}
	parallel.For(threads, len(x.rank), func(_, mode int) { work(mode) })
}

// cross returns the product of a's unfolding with the transpose of b's, for two cores of the same rank.
func cross(a, b []float64, rank []int, mode int) linalg.Mat {
	c := linalg.New(rank[mode], rank[mode])
	linalg.ModeCross(c, a, b, rank, mode)
	return c
}

// antisymmetrize sets a = a − aᵀ, and returns it.
func antisymmetrize(a linalg.Mat) linalg.Mat {
	for i := range a.Rows {
		for j := range i + 1 {
			d := a.At(i, j) - a.At(j, i)
			a.Set(j, i, -d)
			a.Set(i, j, d)
		}
	}
	return a
}

func inverseRoot(x float64) float64 { return 1 / math.Sqrt(x) }
