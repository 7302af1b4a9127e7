package riemannian

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/lacuna-tc/lacuna/internal/numeric/kernel"
	"github.com/lacuna-tc/lacuna/internal/numeric/linalg"
	"github.com/lacuna-tc/lacuna/solvers/internal/option"
	"github.com/lacuna-tc/lacuna/tensor"
)

// learner takes stochastic gradient steps on a model of order 3 with orthonormal factors.
type learner struct {
	model *tensor.Tucker
	// slices holds the samples of each frontal slice; scratch lends them its workspace.
	slices           []cost
	scratch          *kernel.Plan
	firstStep, decay float64
	updates          int
}

func newLearner(start *tensor.Tucker, decay float64) *learner {
	return &learner{model: start, decay: option.Or(decay, 1e-7),
		scratch: kernel.NewPlan(start.Dims()[:2], start.Rank()[:2], tensor.NewIndices(2, 0), 1)}
}

// remember keeps the samples of the next slice. They must not change.
func (l *learner) remember(slice *tensor.Sampled) {
	plan := l.scratch.Sibling(slice.Index)
	l.slices = append(l.slices, cost{plan: plan, values: plan.Arrange(slice.Values)})
}

// frontal sets dst to slice k of x: the same first two factors, and the core contracted with a row of the third.
func frontal(dst *kernel.Parts, x kernel.Parts, k int) {
	row := x.Factors[2].Slice(k, k+1, 0, x.Factors[2].Cols)
	size := len(x.Core) / row.Cols
	dst.Core, dst.Factors = slices.Grow(dst.Core[:0], size)[:size], x.Factors[:2]
	linalg.MulNT(linalg.View(1, size, dst.Core), row, linalg.View(size, row.Cols, x.Core))
}

// learn takes one step for each of these distinct slices.
//
// A step changes every row of the third factor, but all save one only by a small matrix from the right. So for a
// window of steps the other rows are replaced by their triangular factor, and a step costs O(√T) instead of O(T).
func (l *learner) learn(ctx context.Context, order []int) error {
	x := kernel.View(l.model.Core.Data, l.model.Factors)
	third, r := x.Factors[2], x.Factors[2].Cols
	for window := range slices.Chunk(order, 1+int(math.Sqrt(float64(third.Rows)))) {
		shape := x.Shape()
		shape[2] = len(window) + r
		w := newWindow(shape, x.Rank())
		short := w.at.Factors[2]
		for i, k := range window {
			copy(short.Row(i), third.Row(k))
			clear(third.Row(k))
		}
		others := third.Clone()
		short.Slice(len(window), short.Rows, 0, r).Copy(linalg.QR(others))
		w.at.Copy(kernel.Parts{Core: x.Core, Factors: []linalg.Mat{x.Factors[0], x.Factors[1], short}})

		var err error
		for i := 0; i < len(window) && err == nil; i++ {
			step := l.firstStep / (1 + l.firstStep*l.decay*float64(l.updates))
			err = cmp.Or(w.step(l.slices[window[i]], i, step), ctx.Err())
			l.updates++
		}

		short = w.at.Factors[2]
		linalg.Mul(third, others, short.Slice(len(window), short.Rows, 0, r))
		for i, k := range window {
			copy(third.Row(k), short.Row(i))
		}
		x.Copy(kernel.Parts{Core: w.at.Core, Factors: []linalg.Mat{w.at.Factors[0], w.at.Factors[1], third}})
		if err != nil {
			return err
		}
	}
	return nil
}

// window is the model with a short third factor.
type window struct {
	geometry            *quotient
	at, next            *point
	gradient            vector
	slice, change, term kernel.Parts
}

func newWindow(shape, rank []int) *window {
	w := &window{at: newPoint(shape, rank), next: newPoint(shape, rank), gradient: kernel.NewParts(shape, rank)}
	w.geometry = newQuotient(w.at, metric{threads: 1})
	return w
}

// step moves against the gradient of the slice that belongs to row k of the third factor.
func (w *window) step(c cost, k int, step float64) error {
	x, r := w.at, w.at.rank[2]
	if len(c.values) == 0 {
		return nil
	}
	if err := w.geometry.prepareMetric(x); err != nil {
		return err
	}
	frontal(&w.slice, x.Parts, k)
	size := len(w.slice.Core)
	bySlice := kernel.Parts{Core: slices.Grow(w.term.Core[:0], size)[:size], Factors: x.partials.Factors[:2]}
	c.plan.Gradient(bySlice, w.slice, c.values)
	clear(x.partials.Factors[2].Data)
	linalg.Mul(x.partials.Factors[2].Slice(k, k+1, 0, r), linalg.View(1, size, bySlice.Core), linalg.View(size, r, x.Core))
	linalg.Mul(linalg.View(size, r, x.partials.Core), linalg.View(size, 1, bySlice.Core), x.Factors[2].Slice(k, k+1, 0, r))
	w.geometry.gradient(w.gradient, x, x.partials)

	// A slice with few samples, or one of very few slices, would overshoot. So the step is cut to one that still
	// lowers the slice's own linearised loss; the paper's steps on the paper's problems are shorter than that.
	frontal(&w.change, kernel.Parts{Core: w.gradient.Core, Factors: []linalg.Mat{w.gradient.Factors[0], w.gradient.Factors[1], x.Factors[2]}}, k)
	frontal(&w.term, kernel.Parts{Core: x.Core, Factors: w.gradient.Factors}, k)
	linalg.Axpy(w.change.Core, 1, w.term.Core)
	if curvature := c.plan.Derivative(nil, w.slice, w.change); curvature > 0 {
		step = min(step, overshoot*slope(x, w.gradient)/curvature)
	}
	if err := w.geometry.Retract(w.next, x, w.gradient, -step); err != nil {
		return err
	}
	w.at, w.next = w.next, w.at
	return nil
}

// overshoot is the longest step, as a multiple of the one that is best for the slice alone. At 2 the slice's loss
// would not fall.
const overshoot = 1.5
