package riemannian

import (
	"math"
	"slices"

	"github.com/lacuna-tc/lacuna/internal/numeric/kernel"
	"github.com/lacuna-tc/lacuna/internal/numeric/linalg"
	"github.com/lacuna-tc/lacuna/internal/numeric/parallel"
	"github.com/lacuna-tc/lacuna/tensor"
)

// vector is a change of core and factors. In every geometry it moves the tensor by the product rule,
// as kernel.Plan.Derivative evaluates it.
type vector = kernel.Parts

// geometry is all that an optimiser knows of the set that it searches. Each serves one shape and rank.
type geometry interface {
	// settle derives the metric at x from its core and factors.
	settle(x *point) error
	inner(x *point, a, b vector) float64
	// gradient sets dst to the Riemannian gradient of a cost with these partial derivatives.
	gradient(dst vector, x *point, partials vector)
	// retract sets dst's core and factors to those of x, moved by step·v.
	retract(dst, x *point, v vector, step float64) error
	// transport carries v to a new point.
	transport(dst vector, to, from *point, v vector)
	// recall is transport for a vector that only enters inner products with tangent vectors at the new point.
	recall(dst vector, to, from *point, v vector)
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

func (m metric) settle(x *point) (err error) {
	for mode, r := range x.rank {
		var matrix linalg.Mat
		if m.size > 0 {
			matrix = linalg.Identity(r)
			linalg.Scale(matrix.Data, m.size*m.size, matrix.Data)
		} else {
			matrix = cross(x.Core, x.Core, x.rank, mode)
		}
		if x.weights[mode], err = newWeight(matrix); err != nil {
			return err
		}
	}
	return nil
}

func (m metric) inner(x *point, a, b vector) float64 {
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
