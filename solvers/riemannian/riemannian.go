// Package riemannian holds the solvers that descend on a set of Tucker tensors: those of Kressner, Steinlechner and
// Vandereycken, those of Kasai and Mishra, and their relatives. None ever forms the full tensor.
//
// A solver pairs a geometry (embedded.go, quotient.go, flat.go) with a method of solvers/internal/descent, which has
// the papers' loop. Rank continuation and rank reduction only start that loop again from another point.
// internal/numeric/golden/reference.py has the same iterations written densely and literally, and the tests hold
// these to them.
package riemannian

import (
	"context"
	"math"
	"slices"

	"github.com/lacuna-tc/lacuna/internal/numeric/random"
	"github.com/lacuna-tc/lacuna/solvers"
	"github.com/lacuna-tc/lacuna/solvers/internal/descent"
	"github.com/lacuna-tc/lacuna/tensor"
)

type (
	search            = descent.Search[*point, vector]
	method            = descent.Method[*point, vector]
	conjugateGradient = descent.ConjugateGradient[*point, vector]
)

// algorithm is a whole solver. The geometry and the method are made anew for each rank.
type algorithm struct {
	geometry     func(x *point) geometry
	method       func(f objective) method
	mu           float64
	continuation continuation
	fixedRank    bool
}

// run is the state of an algorithm on one problem.
type run struct {
	algorithm
	problem solvers.Problem
	norm    float64
	cost    *cost
	reducer *reducer
	start   solvers.Start
	yield   func(solvers.Iterate) bool
	// stopped is set once yield has returned false.
	stopped bool
}

func (a algorithm) iterate(ctx context.Context, p solvers.Problem, yield func(solvers.Iterate) bool) error {
	start, kind, err := p.Initial(a.continuation.firstRank(p))
	if err != nil {
		return err
	}
	r := &run{algorithm: a, problem: p, norm: p.Norm(), cost: newCost(p, a.mu), start: kind, yield: yield}
	r.reducer = newReducer(p, a.fixedRank, func() *cost { return r.cost })

	s, m, err := r.begin(pointAt(start))
	if err != nil || !r.report(s.X) {
		return err
	}

	// Continuation descends at each rank below the final one, until the residual stagnates there.
	rng := random.Stream(p.Seed, "continuation")
	for !r.atFinalRank(s.X) {
		err = s.Run(ctx, m, func() bool { return r.report(s.X) && !a.continuation.timeToRaise(s) })
		if err != nil || r.stopped {
			return err
		}
		s, m, err = r.begin(a.continuation.next(s.X, p.Rank, r.cost, rng))
		if err != nil {
			return err
		}
	}

	// At the final rank the descent starts again only if a lower rank turns out to fit the samples exactly.
	for {
		var reduced *point
		err = s.Run(ctx, m, func() bool {
			reduced = r.reducer.reduce(ctx, s.X.model, r.residual(s.X))
			return reduced == nil && r.report(s.X) && !a.continuation.timeToEnd(s)
		})
		if reduced == nil {
			return err
		}
		s, m, err = r.begin(reduced)
		if err != nil || !r.report(s.X) {
			return err
		}
	}
}

// begin sets up a descent from x, at its rank.
func (r *run) begin(x *point) (*search, method, error) {
	f := objective{r.geometry(x), r.cost}
	s, err := descent.NewSearch(f.geometry, f, x)
	return s, r.method(f), err
}

func (r *run) atFinalRank(x *point) bool {
	return r.reducer.found != nil || slices.Equal(x.rank, r.problem.Rank)
}

func (r *run) residual(x *point) float64 { return math.Sqrt(x.squares) / r.norm }

// report yields an iterate, and returns whether to go on.
func (r *run) report(x *point) bool {
	it := solvers.Iterate{Model: x.model, Residual: r.residual(x), Provisional: !r.atFinalRank(x), Details: solvers.Details{Start: r.start}}
	r.stopped = !r.yield(r.reducer.present(it))
	return !r.stopped
}

// needs counts the tree of samples, some twenty copies of the model, and the cores of the given rank multiple.
func needs(size solvers.Size, coreMultiple float64) solvers.Needs {
	numbers := 0.0
	if len(size.Rank) == len(size.Shape) {
		core := tensor.Entries(size.Rank)
		numbers = core * (45 + 2*math.Pow(coreMultiple, float64(len(size.Rank))))
		for mode, r := range size.Rank {
			numbers += 20 * float64(size.Shape[mode]) * float64(r+2)
		}
	}
	return solvers.Needs{Rank: true, Bytes: 8*numbers + float64(size.Samples)*float64(8+12*len(size.Shape))}
}

// density returns the share of the entries that are observed.
func density(p solvers.Problem) float64 { return float64(p.Samples.Len()) / tensor.Entries(p.Shape()) }
