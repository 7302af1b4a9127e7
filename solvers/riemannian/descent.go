// Package riemannian holds the solvers that descend on a set of Tucker tensors: those of Kressner, Steinlechner and
// Vandereycken (2013), those of Kasai and Mishra (2016), and their relatives. Each pairs a geometry with a rule for
// the direction; the line search and the rank continuation are shared. None ever forms the full tensor.
package riemannian

import (
	"context"
	"math"
	"slices"

	"github.com/lacuna-tc/lacuna/internal/numeric/random"
	"github.com/lacuna-tc/lacuna/solvers"
	"github.com/lacuna-tc/lacuna/tensor"
)

// descent is a whole method. The geometry and the rule are made anew for each rank.
type descent struct {
	geometry     func(x *point) geometry
	rule         func() rule
	mu           float64
	continuation continuation
	fixedRank    bool
}

func (d descent) iterate(ctx context.Context, p solvers.Problem, yield func(solvers.Iterate) bool) error {
	start, kind, err := p.Initial(d.continuation.firstRank(p))
	if err != nil {
		return err
	}
	c, norm, rng := newCost(p, d.mu), p.Norm(), random.Stream(p.Seed, "continuation")
	reducer := newReducer(p, d.fixedRank, func() *cost { return c })
	var (
		s     *search
		r     rule
		steps int
	)
	begin := func(x *point) (err error) {
		s, err = newSearch(ctx, d.geometry(x), c, x)
		r, steps = d.rule(), 0
		return err
	}
	final := func() bool { return reducer.found != nil || slices.Equal(s.at.rank, p.Rank) }
	residual := func() float64 { return math.Sqrt(s.at.squares) / norm }

	err = begin(pointAt(start))
	for err == nil && yield(reducer.present(solvers.Iterate{
		Model: s.at.model, Residual: residual(), Provisional: !final(), Details: solvers.Details{Start: kind},
	})) {
		moved := false
		if !d.continuation.settled(s.other.cost, s.at.cost, final(), steps) {
			moved, err = s.advance(r)
		}
		for err == nil && !moved && !final() {
			if err = begin(d.continuation.next(s.at, p.Rank, c, rng)); err == nil {
				moved, err = s.advance(r)
			}
		}
		if !moved {
			break
		}
		steps++
		if final() {
			if reduced := reducer.reduce(ctx, s.at.model, residual()); reduced != nil {
				err = begin(reduced)
			}
		}
	}
	return err
}

// needs counts the tree of samples, some twenty copies of the model, and the cores of the given rank multiple.
func needs(size solvers.Size, coreMultiple float64) solvers.Needs {
	numbers := 0.0
	if len(size.Rank) == len(size.Shape) {
		core := tensor.Entries(size.Rank)
		numbers = core * (30 + 2*math.Pow(coreMultiple, float64(len(size.Rank))))
		for mode, r := range size.Rank {
			numbers += 20 * float64(size.Shape[mode]) * float64(r+2)
		}
	}
	return solvers.Needs{Rank: true, Bytes: 8*numbers + float64(size.Samples)*float64(8+12*len(size.Shape))}
}

// density returns the share of the entries that are observed.
func density(p solvers.Problem) float64 { return float64(p.Samples.Len()) / tensor.Entries(p.Shape()) }
