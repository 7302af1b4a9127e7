package riemannian

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/lacuna-tc/lacuna/internal/numeric/kernel"
	"github.com/lacuna-tc/lacuna/internal/numeric/linalg"
	"github.com/lacuna-tc/lacuna/solvers/internal/solvertest"
	"github.com/lacuna-tc/lacuna/tensor"
)

// fixture is a random point of a geometry, with a cost on every second entry.
type fixture struct {
	geometry
	rng   *rand.Rand
	x     *point
	cost  *cost
	every *kernel.Plan
}

func eachGeometry(t *testing.T, check func(t *testing.T, f fixture)) {
	t.Helper()
	makers := map[string]func(*point) geometry{
		"embedded":  func(x *point) geometry { return newEmbedded(x, 1) },
		"quotient":  func(x *point) geometry { return newQuotient(x, metric{}) },
		"euclidean": func(x *point) geometry { return newQuotient(x, metric{size: 3}) },
		"flat":      func(*point) geometry { return flat{metric{size: 3}} },
		"scaled":    func(*point) geometry { return scaled{} },
	}
	for name, newGeometry := range makers {
		for _, size := range [][2][]int{{{9, 7}, {3, 3}}, {{8, 5, 7}, {2, 3, 4}}, {{5, 4, 3, 6}, {2, 2, 3, 2}}} {
			t.Run(fmt.Sprint(name, size), func(t *testing.T) {
				shape, rank, rng := size[0], size[1], rand.New(rand.NewPCG(1, 2))
				start := tensor.RandomTucker(shape, rank, rng.NormFloat64)
				if name != "scaled" {
					start.Orthonormalize()
				}
				all := tensor.Full(tensor.RandomTucker(shape, rank, rng.NormFloat64)).Observed()
				samples := all.Select(func(s int) bool { return s%2 == 0 })
				plan := kernel.NewPlan(shape, rank, samples.Index, 1)
				f := fixture{rng: rng, x: pointAt(start), cost: &cost{plan: plan, values: plan.Arrange(samples.Values)},
					every: kernel.NewPlan(shape, rank, all.Index, 1)}
				f.geometry = newGeometry(f.x)
				must(t, f.prepareMetric(f.x))
				check(t, f)
			})
		}
	}
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func (f fixture) randomVector() vector {
	v := f.x.newVector()
	for i := range v.Flat {
		v.Flat[i] = f.rng.NormFloat64()
	}
	return v
}

// project maps any change of core and factors into the tangent space.
func (f fixture) project(v vector) vector {
	projected := f.x.newVector()
	f.Transport(projected, f.x, f.x, v)
	return projected
}

func (f fixture) unitTangent() vector {
	v := f.project(f.randomVector())
	linalg.Scale(v.Flat, 1/linalg.Norm(v.Flat), v.Flat)
	return v
}

func (f fixture) moved(t *testing.T, v vector, step float64) *point {
	y := newPoint(f.x.Shape(), f.x.rank)
	must(t, f.Retract(y, f.x, v, step))
	return y
}

func (f fixture) entries(x *point) []float64 {
	entries := make([]float64, f.every.Len())
	f.every.Values(entries, x.Parts)
	return entries
}

func (f fixture) ambient(x *point, v vector) []float64 {
	entries := make([]float64, f.every.Len())
	f.every.Derivative(entries, x.Parts, v)
	return entries
}

func (f fixture) gradientOrder(t *testing.T, spoil float64) float64 {
	must(t, f.cost.evaluate(f.x))
	gradient, v := f.x.newVector(), f.unitTangent()
	f.gradient(gradient, f.x, f.x.partials)
	if gap := floats.Distance(f.project(gradient).Flat, gradient.Flat, 2); gap > 1e-8*linalg.Norm(gradient.Flat) {
		t.Errorf("the gradient is %g away from the tangent space", gap)
	}
	linalg.Scale(gradient.Factors[0].Data, spoil, gradient.Factors[0].Data)
	return solvertest.Order(func(step float64) float64 {
		y := f.moved(t, v, step)
		must(t, f.cost.evaluate(y))
		return math.Abs(y.cost - f.x.cost - step*f.Inner(f.x, gradient, v))
	})
}

func TestGradientsAreRightToSecondOrder(t *testing.T) {
	eachGeometry(t, func(t *testing.T, f fixture) {
		if slope := f.gradientOrder(t, 1); math.Abs(slope-2) > 0.05 {
			t.Errorf("the linear model's error has slope %.3f", slope)
		}
		if slope := f.gradientOrder(t, 2); math.Abs(slope-1) > 0.2 {
			t.Errorf("a wrong gradient has slope %.3f, so the check cannot tell", slope)
		}
	})
}

func TestThePenaltyHasTheGradientOfEquation17(t *testing.T) {
	eachGeometry(t, func(t *testing.T, f fixture) {
		if _, ok := f.geometry.(*embedded); ok {
			f.cost.mu = 3
			if slope := f.gradientOrder(t, 1); math.Abs(slope-2) > 0.05 {
				t.Errorf("the linear model's error has slope %.3f", slope)
			}
		}
	})
}

func TestRetractionsAreRightToSecondOrder(t *testing.T) {
	eachGeometry(t, func(t *testing.T, f fixture) {
		v := f.unitTangent()
		slope := solvertest.Order(func(step float64) float64 {
			straight := f.entries(f.x)
			linalg.Axpy(straight, step, f.ambient(f.x, v))
			return floats.Distance(f.entries(f.moved(t, v, step)), straight, 2)
		})
		if math.Abs(slope-2) > 0.05 {
			t.Errorf("the distance from the straight line has slope %.3f", slope)
		}
	})
}

func TestLongStepsKeepFactorsOrthonormal(t *testing.T) {
	eachGeometry(t, func(t *testing.T, f fixture) {
		switch f.geometry.(type) {
		case flat, scaled:
			return
		}
		for _, step := range []float64{1, 1e4, 1e9} {
			for _, u := range f.moved(t, f.unitTangent(), step).Factors {
				if gap := floats.Distance(linalg.ProductTN(u, u).Data, linalg.Identity(u.Cols).Data, 2); gap > 1e-13 {
					t.Errorf("after a step of %g, UᵀU is %g from I", step, gap)
				}
			}
		}
	})
}

func TestProjectionsAreIdempotentAndSelfAdjoint(t *testing.T) {
	eachGeometry(t, func(t *testing.T, f fixture) {
		projections := []func(vector) vector{f.project}
		inner := func(a, b vector) float64 { return f.Inner(f.x, a, b) }
		switch f.geometry.(type) {
		case *quotient:
			projections = append(projections, func(v vector) vector {
				v = v.Clone()
				for mode, u := range f.x.Factors {
					makeTangent(v.Factors[mode], u, f.x.weights[mode])
				}
				return v
			})
		case *embedded:
			// Its projection acts on whole tensors, which the gradient takes as their partial derivatives.
			projectTensor := func(z []float64) []float64 {
				partials, v := f.x.newVector(), f.x.newVector()
				f.every.Adjoint(partials, f.x.Parts, z)
				f.gradient(v, f.x, partials)
				return f.ambient(f.x, v)
			}
			y := f.moved(t, f.unitTangent(), 1)
			a, b := f.entries(y), f.ambient(y, f.randomVector())
			expectNear(t, "P² and P", projectTensor(projectTensor(a)), projectTensor(a))
			expectNear(t, "⟨Pa, b⟩ and ⟨a, Pb⟩", []float64{linalg.Dot(projectTensor(a), b)}, []float64{linalg.Dot(a, projectTensor(b))})
			v, carried := f.randomVector(), f.x.newVector()
			f.Transport(carried, f.x, y, v)
			expectNear(t, "transport and projection", f.ambient(f.x, carried), projectTensor(f.ambient(y, v)))
			inner = func(a, b vector) float64 { return linalg.Dot(f.ambient(f.x, a), f.ambient(f.x, b)) }
		}
		for _, project := range projections {
			a, b := f.randomVector(), f.randomVector()
			expectNear(t, "P² and P", project(project(a)).Flat, project(a).Flat)
			expectNear(t, "⟨Pa, b⟩ and ⟨a, Pb⟩", []float64{inner(project(a), b)}, []float64{inner(a, project(b))})
		}
	})
}

func TestRaisingTheRankKeepsTheTensor(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	start := tensor.RandomTucker([]int{6, 7, 3}, []int{2, 2, 2}, rng.NormFloat64)
	start.Orthonormalize()
	raised := continuation{randomColumns: true}.next(pointAt(start), []int{5, 3, 2}, nil, rng)
	if !slices.Equal(raised.rank, []int{3, 3, 2}) {
		t.Errorf("the rank is %v", raised.rank)
	}
	expectNear(t, "the tensors", tensor.Full(raised.model).Data, tensor.Full(start).Data)
}

func expectNear(t *testing.T, what string, got, want []float64) {
	t.Helper()
	if gap := floats.Distance(got, want, 2); !(gap <= 1e-8*linalg.Norm(want)) {
		t.Errorf("%s differ by %g, of %g", what, gap, linalg.Norm(want))
	}
}
