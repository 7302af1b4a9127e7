package convex

import (
	"cmp"
	"context"
	"slices"

	"github.com/lacuna-tc/lacuna/internal/numeric/linalg"
	"github.com/lacuna-tc/lacuna/solvers"
	"github.com/lacuna-tc/lacuna/solvers/convex/internal/shrink"
	"github.com/lacuna-tc/lacuna/tensor"
)

// DouglasRachford is Gandy, Recht and Yamada's DR-TR, with t = 1. It takes samples or general measurements.
//
// Source: section 4 of the paper of ADM.
type DouglasRachford struct {
	Penalty `yaml:",inline"`
}

// Needs implements solvers.Demander.
func (DouglasRachford) Needs(size solvers.Size) solvers.Needs { return penaltyNeeds(size, 2) }

// Iterate implements solvers.Solver.
//
// In place of the paper's X_d it keeps their mean X and the reflections Z_d = 2X − X_d. With C_d = Z_d − prox(Z_d),
// the next mean is X′ = X − mean(C_d), and Z_d becomes C_d + 2X′ − X.
func (o DouglasRachford) Iterate(ctx context.Context, p solvers.Problem, yield func(solvers.Iterate) bool) error {
	copies, data := observe(ctx, p)
	plan := o.schedule(p, data.gain())
	gamma, share := cmp.Or(o.Gamma, 1/plan.beta()), 1/float64(len(p.Shape())+1)
	mean, reflection := tensor.NewDense(p.Shape()...), tensor.NewDense(p.Shape()...) // X and Z_0
	step := shrink.Step{
		Thresholds: slices.Repeat([]float64{gamma}, len(mean.Shape)), Part: share, Carry: 1,
		Update: func(b shrink.Block, sum []float64) shrink.Squares {
			x, z := b.Of(mean.Data), b.Of(reflection.Data)
			data.excess(b, z, gamma*plan.lambda())
			linalg.Axpy(sum, share, z)
			linalg.Axpy(x, -1, sum)
			squares := shrink.Squares{Misfit: data.misfit(b, x), Change: linalg.Dot(sum, sum), Size: linalg.Dot(x, x)}
			linalg.Combine(sum, 1, x, -1, sum)
			linalg.Axpy(z, 1, sum)
			return squares
		},
	}
	if plan.growth > 1 {
		yield = suspendStagnation(yield)
	}
	for it := zeroStart(p, mean); yield(it); {
		squares, err := copies.Advance(ctx, step)
		if err != nil {
			return err
		}
		it = plan.review(mean, squares, copies.Rank())
	}
	return nil
}
