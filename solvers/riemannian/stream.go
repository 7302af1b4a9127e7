package riemannian

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/lacuna-tc/lacuna/internal/numeric/kernel"
	"github.com/lacuna-tc/lacuna/internal/numeric/linalg"
	"github.com/lacuna-tc/lacuna/internal/numeric/random"
	"github.com/lacuna-tc/lacuna/solvers"
	"github.com/lacuna-tc/lacuna/tensor"
)

// Stream completes a tensor of order 3 whose frontal slices arrive one at a time, in any number.
// It keeps their samples, to learn from them again. It is not safe for concurrent use.
type Stream struct {
	options     PreconSGD
	shape, rank []int
	rng         *rand.Rand
	// The model's first rank[2] slices are made up and have no samples: they give it full rank from the start.
	learner *learner
	samples int
	largest float64 // magnitude so far
}

// replays is how many earlier slices are learnt from again with each new one.
const replays = 7

// NewStream returns a stream of slices of this size. With no slices to try them on, it takes the first of Steps;
// by default, one over the share that has been observed so far.
func (o PreconSGD) NewStream(rows, columns int, rank []int, seed uint64) (*Stream, error) {
	if err := errors.Join(o.Validate(), tensor.CheckRank([]int{rows, columns, math.MaxInt32}, rank)); err != nil {
		return nil, err
	}
	return &Stream{options: o, shape: []int{rows, columns}, rank: slices.Clone(rank), rng: random.Stream(seed, "slices")}, nil
}

// Len returns the number of slices so far.
func (s *Stream) Len() int {
	if s.learner == nil {
		return 0
	}
	return len(s.learner.slices) - s.rank[2]
}

// Add learns from the known entries of the next slice, a matrix, and again from a few earlier ones.
// A slice that is refused changes nothing. If ctx is cancelled, the slice is kept and only the learning is cut short.
func (s *Stream) Add(ctx context.Context, slice *tensor.Sampled) error {
	if !slices.Equal(slice.Shape, s.shape) {
		return fmt.Errorf("slice %d has shape %v, but the stream's have %v", s.Len(), slice.Shape, s.shape)
	}
	if slice.Len() == 0 {
		slice = s.emptySlice()
	} else if err := slice.Check(); err != nil {
		return fmt.Errorf("slice %d: %w", s.Len(), err)
	}
	largest := max(s.largest, floats.Norm(slice.Values, math.Inf(1)))
	if err := linalg.CheckMagnitude(largest); err != nil {
		return fmt.Errorf("slice %d: %w: change the data's units", s.Len(), err)
	}
	if s.learner == nil {
		s.learner = newLearner(tensor.RandomTucker(append(slices.Clone(s.shape), s.rank[2]), s.rank, s.rng.Float64), s.options.Decay)
		s.learner.model.Orthonormalize()
		clear(s.learner.model.Core.Data)
		for range s.rank[2] {
			s.learner.remember(s.emptySlice())
		}
	}
	l := s.learner
	l.remember(slice.Select(func(int) bool { return true }))
	if err := s.extend(slice); err != nil {
		l.slices = l.slices[:len(l.slices)-1] // the model has no row for it
		return err
	}
	s.samples, s.largest = s.samples+slice.Len(), largest
	order := []int{len(l.slices) - 1}
	for range replays {
		if k := s.rank[2] + s.rng.IntN(s.Len()); !slices.Contains(order, k) {
			order = append(order, k)
		}
	}
	return s.learn(ctx, order)
}

func (s *Stream) emptySlice() *tensor.Sampled {
	return &tensor.Sampled{Shape: s.shape, Index: tensor.NewIndices(2, 0)}
}

// extend gives the third factor the row that fits the new slice best.
func (s *Stream) extend(slice *tensor.Sampled) error {
	model, c, r := s.learner.model, s.learner.slices[len(s.learner.slices)-1], s.rank[2]
	if linalg.Norm(model.Core.Data) == 0 && linalg.Norm(c.values) > 0 {
		// The first slice that is not zero tells the data's units.
		p := solvers.Problem{Samples: slice}
		for i := range model.Core.Data {
			model.Core.Data[i] = s.rng.NormFloat64() * p.Unit() * math.Sqrt(tensor.Entries(s.shape)/float64(len(model.Core.Data)))
		}
	}
	x := kernel.View(model.Core.Data, model.Factors)
	old := x.Factors[2]
	x.Factors[2] = linalg.Identity(r)
	design := linalg.New(r, len(c.values))
	var basis kernel.Parts
	for k := 0; k < r && len(c.values) > 0; k++ {
		frontal(&basis, x, k)
		c.plan.Values(design.Row(k), basis)
	}
	normal, err := newWeight(linalg.ProductNT(design, design))
	if err != nil {
		return fmt.Errorf("slice %d: %w", s.Len()-1, solvers.ErrDiverged)
	}
	third := linalg.New(old.Rows+1, r)
	third.Slice(0, old.Rows, 0, r).Copy(old)
	// The made-up slices fade, or they would outweigh the weak components of the real ones in the metric.
	kept := float64(s.Len()) / float64(s.Len()+1)
	linalg.Scale(third.Data[:r*r], kept*kept, third.Data)
	linalg.Mul(third.Slice(old.Rows, third.Rows, 0, r), linalg.ProductNT(linalg.View(1, len(c.values), c.values), design), normal.inverse)
	model.Factors[2] = third.Dense()
	model.Orthonormalize()
	return nil
}

// Refine makes one more pass over all the slices so far.
func (s *Stream) Refine(ctx context.Context) error {
	if s.learner == nil {
		return nil
	}
	return s.learn(ctx, s.rng.Perm(len(s.learner.slices)))
}

func (s *Stream) learn(ctx context.Context, order []int) error {
	s.learner.firstStep = tensor.Entries(s.shape) * float64(s.Len()) / float64(max(s.samples, 1))
	if len(s.options.Steps) > 0 {
		s.learner.firstStep = s.options.Steps[0]
	}
	return s.learner.learn(ctx, order)
}

// Model returns a copy of the present model of all the slices so far, or nil before the first.
func (s *Stream) Model() *tensor.Tucker {
	if s.learner == nil {
		return nil
	}
	model := s.learner.model.Clone().(*tensor.Tucker)
	third := linalg.Of(model.Factors[2])
	model.Factors[2] = third.Slice(s.rank[2], third.Rows, 0, third.Cols).Dense()
	return model
}
