package riemannian

import (
	"context"
	"math"

	"github.com/lacuna-tc/lacuna/internal/numeric/linalg"
)

// search is a descent at one rank.
type search struct {
	ctx      context.Context
	geometry geometry
	cost     *cost
	// at is the iterate. other is the one before it, until the line search tries new points there.
	at, other *point
	gradient  vector
}

// rule chooses where to go from the iterate, whose gradient is known.
type rule interface {
	// propose returns a direction, and the first step to try along it.
	propose(s *search) (direction vector, step float64)
	// retry is told that the proposal led nowhere, and reports whether it has another.
	retry() bool
}

func newSearch(ctx context.Context, g geometry, c *cost, start *point) (*search, error) {
	s := &search{ctx: ctx, geometry: g, cost: c, at: start, other: newPoint(start.Shape(), start.rank), gradient: start.newVector()}
	return s, c.evaluate(start)
}

// advance takes a step, and reports false if none lowers the cost.
func (s *search) advance(r rule) (bool, error) {
	if err := s.geometry.settle(s.at); err != nil {
		return false, err
	}
	s.geometry.gradient(s.gradient, s.at, s.at.partials)
	for !s.backtrack(r.propose(s)) {
		if !r.retry() {
			return false, nil
		}
	}
	s.at, s.other = s.other, s.at
	return true, nil
}

// backtrack is Armijo's rule, from the full step on: the "m > 0" of Kressner et al.'s algorithm 1 is a misprint.
func (s *search) backtrack(direction vector, step float64) bool {
	const sufficient, mostTrials = 1e-4, 40
	decrease := -step * slope(s.at, direction)
	for range mostTrials {
		if !(decrease > linalg.Epsilon*s.at.cost) || math.IsInf(decrease, 0) || s.ctx.Err() != nil {
			break
		}
		// A step so long that the numbers overflow is one more step that is too long.
		if s.geometry.retract(s.other, s.at, direction, step) == nil && s.cost.evaluate(s.other) == nil &&
			s.at.cost-s.other.cost >= sufficient*decrease {
			return true
		}
		step, decrease = step/2, decrease/2
	}
	return false
}
