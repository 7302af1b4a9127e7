package convex

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/lacuna-tc/lacuna/solvers"
	"github.com/lacuna-tc/lacuna/solvers/convex/internal/shrink"
	"github.com/lacuna-tc/lacuna/solvers/internal/option"
	"github.com/lacuna-tc/lacuna/tensor"
)

// biasedShare takes the place of thresholdShare, since here the threshold sets the bias as well as the speed.
const biasedShare = 0.002

// LRTC is Liu et al.'s first method: block descent on Σ α/2·‖M_d − X‖² + β/2·‖M_d − Y‖² + γ·‖M_d‖_*, where Y agrees
// with the samples. The model is Y. As a penalty method it keeps a bias, in proportion to γ.
//
// Source: J. Liu, P. Musialski, P. Wonka and J. Ye, "Tensor completion for estimating missing values in visual data",
// ICCV (2009).
type LRTC struct {
	// Alpha is the weight α of the distance to the low-rank estimate (default 1).
	Alpha float64 `yaml:"alpha"`
	// Beta is the weight β of the distance to the tensor that fits the samples (default 1).
	Beta float64 `yaml:"beta"`
	// Gamma is the weight γ of the nuclear norms, in the data's units; less is slower and less biased (default: from
	// the tensor's estimated norm).
	Gamma float64 `yaml:"gamma"`
}

// Validate implements solvers.Validator.
func (o LRTC) Validate() error {
	return errors.Join(option.Positive("alpha", o.Alpha), option.Positive("beta", o.Beta), option.Positive("gamma", o.Gamma))
}

// Needs implements solvers.Demander.
func (LRTC) Needs(size solvers.Size) solvers.Needs { return needs(size, 1, 3) }

// Iterate implements solvers.Solver.
func (o LRTC) Iterate(ctx context.Context, p solvers.Problem, yield func(solvers.Iterate) bool) error {
	shape, alpha, beta := p.Shape(), cmp.Or(o.Alpha, 1), cmp.Or(o.Beta, 1)
	copies := shrink.New(shape, everyMode(shape), p.Threads, false)
	known, y := newEntries(p.Samples, copies), tensor.NewDense(shape...)
	step := shrink.Step{
		Thresholds: slices.Repeat([]float64{cmp.Or(o.Gamma/(alpha+beta), biasedShare*fullNorm(p))}, len(shape)),
		Shrunk:     true, Part: 1 / float64(len(shape)),
		Update: func(b shrink.Block, x []float64) shrink.Squares {
			// Every copy becomes (αX + βY)/(α + β), which is X in the gaps.
			known.pull(b, x, beta/alpha)
			offsets, _ := known.in(b)
			gaps, last := b.Of(y.Data), known.part(b, known.spare())
			for s, at := range offsets {
				gaps[at], last[s] = last[s], x[at]
			}
			squares := replace(gaps, x)
			known.impose(b, gaps)
			return squares
		},
	}
	copies.Fill(func(b shrink.Block, z []float64) {
		known.impose(b, b.Of(y.Data))
		copy(z, b.Of(y.Data))
	})
	var err error
	for it := fitted(y, nil, nil); err == nil && yield(it); {
		var squares shrink.Squares
		squares, err = copies.Advance(ctx, step)
		it = fitted(y, &squares, copies.Rank())
	}
	return err
}
