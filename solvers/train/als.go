package train

import (
	"context"

	"github.com/lacuna-tc/lacuna/internal/numeric/chain"
	"github.com/lacuna-tc/lacuna/internal/numeric/linalg"
	"github.com/lacuna-tc/lacuna/solvers"
	"github.com/lacuna-tc/lacuna/solvers/internal/option"
	"github.com/lacuna-tc/lacuna/solvers/internal/ridge"
	"github.com/lacuna-tc/lacuna/solvers/internal/trains"
	"github.com/lacuna-tc/lacuna/tensor"
)

// ALS is alternating least squares on a tensor train. With the other cores orthogonal towards core k, each of its
// slices is a problem of its own:
//
//	G_k(i) = argmin Σ (y − a·G·b)² + λ·‖G‖²,    over the samples with i_k = i
//
// where a and b are the products of the cores before and after it. An iteration visits the cores 1 … d−1 and then
// d … 2. The ridge λ is the one that a Gaussian prior gives if the present misfit is taken for noise. So it has no
// units, is strong while the fit is poor, and vanishes on exact data.
//
// Without the ridge it is completion_als of M. Steinlechner's toolbox TTeMPS 1.1, which accompanies "Riemannian
// optimization for high-dimensional tensor completion", SIAM Journal on Scientific Computing 38 (2016), S461–S484.
type ALS struct {
	// Ridge is the strength of the ridge, which follows the mean squared residual; 0 for plain least squares (default
	// 1).
	Ridge float64 `yaml:"ridge"`
}

// Validate implements solvers.Validator.
func (o ALS) Validate() error { return option.NotNegative("ridge", o.Ridge) }

// SetZero implements solvers.Zeroer. Ridge takes solvers.Zero.
func (o *ALS) SetZero(field any) bool { return option.SetZero(field, &o.Ridge) }

// Needs implements solvers.Demander.
func (ALS) Needs(size solvers.Size) solvers.Needs {
	stored, widest := sizes(size)
	square := float64(widest) * float64(widest)
	bytes := chain.SweepBytes(len(size.Shape), size.Samples, widest) + 8*(10*stored+4*square*square)
	return solvers.Needs{Rank: true, Family: tensor.TrainFamily{}, Bytes: bytes}
}

// Iterate implements solvers.Solver.
func (o ALS) Iterate(ctx context.Context, p solvers.Problem, yield func(solvers.Iterate) bool) error {
	start, kind, err := p.InitialOf(tensor.TrainFamily{}, p.Rank)
	if err != nil {
		return err
	}
	s := chain.NewSweep(p.Samples.Index, p.Shape(), p.Values(), p.Threads)
	s.Start(trains.Of(start))
	norm, last, systems := p.Norm(), len(s.X)-1, make([]ridge.System, p.Threads)
	for {
		misfit := linalg.Norm(s.Residuals())
		// The clone stays whole if a sweep is cancelled.
		if !yield(solvers.Iterate{Model: trains.Model(s.X.Clone()), Residual: misfit / norm, Details: solvers.Details{Start: kind}}) {
			return nil
		}
		weight := option.Or(o.Ridge, 1) * ridge.NoiseToSignal(misfit, norm)
		for visit := range 2 * last {
			if err := ctx.Err(); err != nil {
				return err
			}
			refitCentre(s, weight, systems)
			if visit < last {
				s.X.ShiftRight(s.Centre())
				s.MoveRight()
			} else {
				s.X.ShiftLeft(s.Centre())
				s.MoveLeft()
			}
		}
	}
}

// refitCentre solves each slice's problem. The entries of a slice share the tensor's mean square, so λ is the ratio
// of noise to signal times their number.
func refitCentre(s *chain.Sweep, noiseToSignal float64, systems []ridge.System) {
	core := s.X[s.Centre()]
	unknowns := core.Left * core.Right
	s.EachSlice(func(worker, i int, e chain.Equations) {
		system := &systems[worker]
		system.Resize(unknowns)
		e.Matrix(system.Matrix, 1)
		copy(system.Correlation, e.Correlation.Data)
		slice := linalg.View(core.Left, core.Right, system.Unknowns)
		slice.Copy(core.Slice(i))
		system.Improve(noiseToSignal * float64(unknowns))
		core.Slice(i).Copy(slice)
	})
}
