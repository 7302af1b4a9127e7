package convex

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/lacuna-tc/lacuna/internal/numeric/parallel"
	"github.com/lacuna-tc/lacuna/solvers"
	"github.com/lacuna-tc/lacuna/solvers/convex/internal/shrink"
	"github.com/lacuna-tc/lacuna/solvers/internal/group"
	"github.com/lacuna-tc/lacuna/solvers/internal/option"
	"github.com/lacuna-tc/lacuna/tensor"
)

// Matrix ignores the tensor's structure, as a baseline: it finds the matrix of least nuclear norm that fits the
// samples, for one unfolding or for every frame. A frame is a slice that spans the first two modes.
//
// Source: M. Signoretto, R. Van de Plas, B. De Moor and J. Suykens, "Tensor versus matrix completion: a comparison
// with application to spectral data", IEEE Signal Processing Letters 18 (2011).
type Matrix struct {
	// Unfolding is the mode, from 1, whose unfolding is completed (default: every frame, each by itself).
	Unfolding int `yaml:"unfolding"`
	// Tau is by how much singular values are shrunk, in the data's units; it sets only the speed (default: from each
	// matrix's estimated norm).
	Tau float64 `yaml:"tau"`
}

// Validate implements solvers.Validator.
func (o Matrix) Validate() error {
	if o.Unfolding < 0 {
		return fmt.Errorf("unfolding is %d, but must be a mode, counted from 1", o.Unfolding)
	}
	return option.Positive("tau", o.Tau)
}

// Needs implements solvers.Demander.
func (o Matrix) Needs(size solvers.Size) solvers.Needs {
	tensorBytes, sampleBytes := 8*tensor.Entries(size.Shape), 8*float64(size.Samples)
	if o.Unfolding > 0 && o.Unfolding <= len(size.Shape) {
		return solvers.Needs{Bytes: shrink.Bytes(size.Shape, []int{o.Unfolding - 1}) + tensorBytes + 3*sampleBytes}
	}
	if len(size.Shape) < 2 {
		return solvers.Needs{}
	}
	// Each frame has its own scratch space, of up to twice its size.
	frames := tensor.Entries(size.Shape[2:])
	return solvers.Needs{Bytes: frames*shrink.Bytes(size.Shape[:2], []int{0}) + 4*tensorBytes + 5*sampleBytes}
}

// Iterate implements solvers.Solver.
func (o Matrix) Iterate(ctx context.Context, p solvers.Problem, yield func(solvers.Iterate) bool) error {
	yield = suspendStagnation(yield)
	if o.Unfolding == 0 {
		return o.iterateFrames(ctx, p, yield)
	}
	if order := len(p.Shape()); o.Unfolding > order {
		return fmt.Errorf("%w: unfolding is %d, but the tensor has %d modes", solvers.ErrUnsuited, o.Unfolding, order)
	}
	thresholds := o.thresholds(p.Samples)
	f := newFit(p.Samples, []int{o.Unfolding - 1}, p.Threads, 0)
	var err error
	for err == nil && yield(fitted(f.x, f.squares, nil)) {
		err = f.advance(ctx, thresholds, 1)
	}
	return err
}

func (o Matrix) thresholds(samples *tensor.Sampled) []float64 {
	return []float64{cmp.Or(o.Tau, thresholdShare*fullNorm(solvers.Problem{Samples: samples}))}
}

// iterateFrames takes one step in every frame for each iteration. A frame without samples stays zero.
func (o Matrix) iterateFrames(ctx context.Context, p solvers.Problem, yield func(solvers.Iterate) bool) error {
	frames, x := group.Frames(p.Samples), tensor.NewDense(p.Shape()...)
	fits, thresholds := make([]*fit, len(frames)), make([][]float64, len(frames))
	each := func(work func(k int) error) error {
		failures := make([]error, len(frames))
		parallel.For(p.Threads, len(frames), func(_, k int) {
			if frames[k].Len() > 0 && ctx.Err() == nil {
				failures[k] = work(k)
			}
		})
		if err := cmp.Or(ctx.Err(), errors.Join(failures...)); err != nil {
			return err
		}
		for k, f := range fits {
			if f != nil {
				for at, v := range f.x.Data {
					x.Data[at*len(frames)+k] = v
				}
			}
		}
		return nil
	}
	err := each(func(k int) error {
		thresholds[k] = o.thresholds(frames[k])
		fits[k] = newFit(frames[k], []int{0}, p.Threads/len(frames), 0)
		return nil
	})
	for it := fitted(x, nil, nil); err == nil && yield(it); {
		err = each(func(k int) error { return fits[k].advance(ctx, thresholds[k], 1) })
		var total shrink.Squares
		for _, f := range fits {
			if f != nil && f.squares != nil {
				total.Add(*f.squares)
			}
		}
		it = fitted(x, &total, nil)
	}
	return err
}
