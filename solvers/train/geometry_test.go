package train

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/lacuna-tc/lacuna/internal/numeric/chain"
	"github.com/lacuna-tc/lacuna/internal/numeric/linalg"
	"github.com/lacuna-tc/lacuna/internal/numeric/random"
	"github.com/lacuna-tc/lacuna/solvers/internal/solvertest"
	"github.com/lacuna-tc/lacuna/solvers/internal/trains"
	"github.com/lacuna-tc/lacuna/tensor"
)

// fixture is a random point, with a cost on every second entry, and a unit tangent vector.
type fixture struct {
	manifold
	cost
	x      *point
	v      vector
	random func() chain.Train
}

func eachFixture(t *testing.T, check func(t *testing.T, f fixture)) {
	for _, size := range [][2][]int{{{9, 7}, {3}}, {{8, 5, 7}, {5, 4}}, {{2, 4, 3, 6, 3}, {2, 5, 9, 3}}} {
		t.Run(fmt.Sprint(size), func(t *testing.T) {
			rng := random.Stream(1, "geometry")
			f := fixture{random: func() chain.Train { return trains.Of(tensor.RandomTrain(size[0], size[1], rng.NormFloat64)) }}
			samples := tensor.Full(trains.Model(f.random())).Observed().Select(func(s int) bool { return s%2 == 0 })
			f.x, f.cost = pointAt(f.random()), newCost(samples, 1)
			f.v = f.NewVector(f.x)
			f.x.project(f.v, f.random())
			f.Combine(f.v, 1/math.Sqrt(f.Inner(f.x, f.v, f.v)), f.v, 0, f.v)
			check(t, f)
		})
	}
}

func entries(t chain.Train) []float64 { return tensor.Full(trains.Model(t)).Data }

func (f fixture) moved(t *testing.T, step float64) *point {
	y := f.NewPoint(f.x)
	if err := f.Retract(y, f.x, f.v, step); err != nil {
		t.Fatal(err)
	}
	return y
}

func TestTheGradientHasSlope2AndAWrongOneDoesNot(t *testing.T) {
	eachFixture(t, func(t *testing.T, f fixture) {
		value, _ := f.Value(f.x)
		for spoil, want := range map[float64]float64{1: 2, 1.5: 1} {
			gradient := f.NewVector(f.x)
			if err := f.Gradient(gradient, f.x); err != nil {
				t.Fatal(err)
			}
			floats.Scale(spoil, gradient[1].Data)
			slope := solvertest.Order(func(step float64) float64 {
				moved, _ := f.Value(f.moved(t, step))
				return math.Abs(moved - value - step*f.Inner(f.x, gradient, f.v))
			})
			if math.Abs(slope-want) > 0.1 {
				t.Errorf("with a core of the gradient times %v, the slope is %v, want %v", spoil, slope, want)
			}
		}
	})
}

func TestTheRetractionAgreesWithTheStraightLineToFirstOrder(t *testing.T) {
	eachFixture(t, func(t *testing.T, f fixture) {
		x, v := entries(f.x.u), entries(f.x.combination(0, 1, f.v))
		slope := solvertest.Order(func(step float64) float64 {
			return floats.Distance(entries(f.moved(t, step).u), floats.AddScaledTo(make([]float64, len(x)), x, step, v), 2)
		})
		if y := f.moved(t, 1); math.Abs(slope-2) > 0.1 || !slices.Equal(y.u.Rank(), f.x.u.Rank()) || !floats.EqualApprox(entries(y.u), entries(y.v), 1e-11) {
			t.Errorf("the slope is %v, or the new point has another rank, or its forms differ", slope)
		}
	})
}

func TestTransportIsTheOrthogonalProjection(t *testing.T) {
	eachFixture(t, func(t *testing.T, f fixture) {
		y, carried, other := f.moved(t, 1), f.NewVector(f.x), f.NewVector(f.x)
		f.Transport(carried, y, f.x, f.v)
		y.project(other, f.random())
		// Against any tangent vector at y, the vector and its projection have the same inner product.
		ambient := entries(y.combination(0, 1, other))
		want := linalg.Dot(entries(f.x.combination(0, 1, f.v)), ambient) / float64(len(ambient))
		if got := f.Inner(y, carried, other); math.Abs(got-want) > 1e-11*math.Abs(want) {
			t.Errorf("got %v, want %v", got, want)
		}
	})
}

func TestRaisingABondKeepsTheTensor(t *testing.T) {
	eachFixture(t, func(t *testing.T, f fixture) {
		raised, want := pointAt(raise(f.x, len(f.v)/2-1, random.Stream(1, "raise"))), f.x.u.Rank()
		want[len(f.v)/2-1]++
		if before := entries(f.x.u); !slices.Equal(raised.u.Rank(), want) || floats.Distance(entries(raised.u), before, 2) > 1e-7*linalg.Norm(before) {
			t.Errorf("the rank is %v, want %v, or the tensor has moved", raised.u.Rank(), want)
		}
	})
}
