package convex

import (
	"context"
	"math"

	"github.com/lacuna-tc/lacuna/internal/numeric/transform"
	"github.com/lacuna-tc/lacuna/solvers"
	"github.com/lacuna-tc/lacuna/solvers/convex/internal/shrink"
	"github.com/lacuna-tc/lacuna/tensor"
)

// TNN finds the tensor of least t-SVD nuclear norm that fits the samples. Let M be the data with zeros in the gaps,
// and D_τ the shrinkage by τ of the singular values of every frontal slice, under the unnormalised Fourier transform
// or the orthonormal cosine transform. From E = Y = 0, it repeats
//
//	X ← D_{1/μ}(M − E + Y/μ)
//	E ← M − X + Y/μ in the gaps, and 0 on Ω
//	Y ← Y + μ·(M − X − E),    μ ← min(Growth·μ, MuLimit)
//
// It is the method of C. Lu, J. Feng, Z. Lin and S. Yan, "Exact low tubal rank tensor recovery from Gaussian
// measurements", IJCAI (2018), and with the cosine transform that of C. Lu, X. Peng and Y. Wei, "Low-rank tensor
// completion with a new tensor nuclear norm induced by invertible linear transforms", CVPR (2019).
// Details.Rank is the tubal rank.
type TNN struct {
	Tubal `yaml:",inline"`
}

// Needs implements solvers.Demander.
func (TNN) Needs(size solvers.Size) solvers.Needs { return tubalNeeds(size, 2) }

// tubalNeeds is the memory of a method that holds so many tensors beside the shrinkage.
func tubalNeeds(size solvers.Size, tensors float64) solvers.Needs {
	return solvers.Needs{Bytes: shrink.TubalBytes(size.Shape) + 8*(tensors*tensor.Entries(size.Shape)+2*float64(size.Samples))}
}

// Iterate implements solvers.Solver.
func (o TNN) Iterate(ctx context.Context, p solvers.Problem, yield func(solvers.Iterate) bool) error {
	// The papers' transform is this multiple of the unitary one.
	shape, scale := p.Shape(), 1.0
	if o.Transform != Cosine {
		scale = math.Sqrt(tensor.Entries(shape[2:]))
	}
	// No singular value of the data exceeds its norm. From half of that the threshold falls through all of them.
	mu := o.penalty(2 / (scale * p.Norm()))
	shrinkage, fit := shrink.NewTubal(transform.Kind(o.Transform), shape, p.Threads), newConstraint(p, o.MaxChange)
	model, x := tensor.NewDense(shape...), tensor.NewDense(shape...).Data

	yield = suspendStagnation(yield)
	for it := zeroStart(p, model); yield(it); {
		fit.target(x)
		rank, err := shrinkage.Shrink(ctx, x, 1/(scale*mu.value))
		if err != nil {
			return err
		}
		it = fit.accept(model, x, mu.raise(), rank)
	}
	return nil
}
