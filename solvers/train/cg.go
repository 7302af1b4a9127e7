package train

import (
	"cmp"
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/lacuna-tc/lacuna/internal/numeric/chain"
	"github.com/lacuna-tc/lacuna/internal/numeric/linalg"
	"github.com/lacuna-tc/lacuna/internal/numeric/random"
	"github.com/lacuna-tc/lacuna/internal/numeric/simd"
	"github.com/lacuna-tc/lacuna/solvers"
	"github.com/lacuna-tc/lacuna/solvers/internal/descent"
	"github.com/lacuna-tc/lacuna/solvers/internal/option"
	"github.com/lacuna-tc/lacuna/solvers/internal/trains"
	"github.com/lacuna-tc/lacuna/tensor"
)

// CG is nonlinear CG on the manifold of tensors of one TT rank, for f(X) = ½‖P_Ω(X − A)‖²:
//
//	ξ_k     = P_T(P_Ω(X_k − A))                    the projection on the tangent space
//	β_k     = ‖ξ_k‖² / ‖ξ_{k−1}‖²                  or 0, if ⟨P_T(ξ_{k−1}), ξ_k⟩ ≥ 0.1·‖ξ_k‖²
//	η_k     = −ξ_k + β_k·P_T(η_{k−1})              transport is the same projection
//	α_k     = ⟨P_Ω η_k, P_Ω(A − X_k)⟩ / ‖P_Ω η_k‖²  the linearised step
//	X_{k+1} = TT-SVD(X_k + 2⁻ᵐ·α_k·η_k)            with m by Armijo's rule
//
// It starts at rank 1, and passes over the bonds again and again. Each time it raises one bond's rank by 1 and takes a
// few steps, and it undoes that if the error on a control set more than doubles.
//
// It is the method of M. Steinlechner, "Riemannian optimization for high-dimensional tensor completion", SIAM Journal
// on Scientific Computing 38 (2016), S461–S484, as his toolbox TTeMPS 1.1 has it, where m is always 0.
type CG struct {
	// FixedRank starts at the given rank, without the rank increase (default false).
	FixedRank bool `yaml:"fixed_rank"`
	// RankSteps is the number of iterations after each increase of a bond's rank (default 10).
	RankSteps int `yaml:"rank_steps"`
	// Control is the number of samples, at most a tenth of them, that are set aside to judge each increase. They are
	// fitted too once the ranks are settled (default 100).
	Control int `yaml:"control"`
}

// Validate implements solvers.Validator.
func (o CG) Validate() error {
	if o.FixedRank && (o.RankSteps != 0 || o.Control != 0) {
		return errors.New("rank_steps and control belong to the rank increase, which fixed_rank turns off")
	}
	return cmp.Or(option.Positive("rank_steps", float64(o.RankSteps)), option.Positive("control", float64(o.Control)))
}

// RaisesRank implements solvers.RankRaiser.
func (o CG) RaisesRank() bool { return !o.FixedRank }

// Needs implements solvers.Demander. It counts a copy of the samples, some fifty copies of the model with its rows
// padded, and the rows of a block of samples.
func (CG) Needs(size solvers.Size) solvers.Needs {
	stored, widest := sizes(size)
	order, padded := float64(len(size.Shape)), float64(simd.Padded(widest))
	numbers := stored*(40+10*padded/float64(max(widest, 1))) + float64(min(size.Samples, 1024))*order*padded
	return solvers.Needs{Rank: true, Family: tensor.TrainFamily{}, Bytes: 8*numbers + float64(size.Samples)*(9+4*order)}
}

// Iterate implements solvers.Solver.
func (o CG) Iterate(ctx context.Context, p solvers.Problem, yield func(solvers.Iterate) bool) error {
	start, kind, err := p.InitialOf(tensor.TrainFamily{}, o.firstRank(p))
	if err != nil {
		return err
	}
	r := &run{problem: p, norm: p.Norm(), start: kind, yield: yield, cost: newCost(p.Samples, p.Threads)}
	x := pointAt(trains.Of(start))
	if _, err := r.cost.Value(x); err != nil {
		return err
	}
	r.raising = !o.FixedRank && !slices.Equal(x.u.Rank(), p.Rank)
	if !r.report(x) {
		return nil
	}
	if r.raising {
		x, err = r.increaseRank(ctx, x, o)
		if err != nil || r.stopped {
			return err
		}
	}
	_, err = r.descend(ctx, x, math.MaxInt)
	return err
}

func (o CG) firstRank(p solvers.Problem) []int {
	if o.FixedRank {
		return p.Rank
	}
	rank := slices.Repeat([]int{1}, len(p.Rank))
	if start := p.GivenStart(); start != nil && len(start.Rank()) == len(rank) {
		for bond, r := range start.Rank() {
			rank[bond] = min(r, p.Rank[bond])
		}
	}
	return rank
}

// run is the state of CG on one problem.
type run struct {
	problem solvers.Problem
	norm    float64
	start   solvers.Start
	yield   func(solvers.Iterate) bool
	// While the rank is being raised, the cost leaves out the control set.
	raising bool
	cost    cost
	control *control
	// stopped is set once yield has returned false.
	stopped bool
}

// descend is the paper's loop. It returns the iterate after that many steps, or an earlier one if no step helps.
func (r *run) descend(ctx context.Context, x *point, steps int) (*point, error) {
	s, err := descent.NewSearch(manifold{}, r.cost, x)
	if err != nil {
		return nil, err
	}
	method := &descent.ConjugateGradient[*point, vector]{Beta: descent.FletcherReeves, PowellRestart: true}
	err = s.Run(ctx, method, func() bool { return r.report(s.X) && s.Steps < steps })
	return s.X, err
}

// report yields an iterate, and returns whether to go on.
func (r *run) report(x *point) bool {
	residual := math.Hypot(math.Sqrt(x.squares), r.control.misfit(x)) / r.norm
	r.stopped = !r.yield(solvers.Iterate{Model: trains.Model(x.u), Residual: residual, Provisional: r.raising, Details: solvers.Details{Start: r.start}})
	return !r.stopped
}

const (
	defaultRankSteps, defaultControl = 10, 100
	// An increase is undone if it multiplies the error on the control set by more than this.
	toleratedWorsening = 2
	// newWeight is the size of what an increase adds, relative to the tensor: it opens a direction, and moves nothing.
	newWeight = 1e-8
)

// increaseRank returns the iterate at the highest rank, up to the problem's, that the control set tolerates.
func (r *run) increaseRank(ctx context.Context, x *point, o CG) (*point, error) {
	p, all := r.problem, r.cost
	if aside := min(cmp.Or(o.Control, defaultControl), p.Samples.Len()/10); aside > 0 {
		kept, held, err := solvers.Split(p.Samples, float64(aside)/float64(p.Samples.Len()), random.Derive(p.Seed, "control"))
		if err != nil {
			return nil, err
		}
		r.cost, r.control = newCost(kept, p.Threads), &control{newCost(held, 1), make([]float64, held.Len())}
	}
	defer func() { r.raising, r.cost, r.control = false, all, nil }()

	steps, rng := cmp.Or(o.RankSteps, defaultRankSteps), random.Stream(p.Seed, "rank increase")
	x, err := r.descend(ctx, x, steps)
	for range slices.Max(p.Rank) - 1 {
		for bond, final := range p.Rank {
			if err != nil || r.stopped {
				return nil, err
			}
			if x.u[bond].Right >= final || !x.u.CanRaise(bond) {
				continue
			}
			var raised *point
			raised, err = r.descend(ctx, pointAt(raise(x, bond, rng)), steps)
			if err == nil && r.control.misfit(raised) <= toleratedWorsening*r.control.misfit(x) {
				x = raised
			}
		}
	}
	return x, err
}

// raise returns nearly the same tensor, with a random column added to the core on the left of the bond, and a tiny
// random row to that on its right.
func raise(x *point, bond int, rng *rand.Rand) chain.Train {
	raised := slices.Clone(x.u)
	raised.Centre(bond + 1)
	left, right := raised[bond], raised[bond+1]
	column, row := chain.NewCore(left.Left, left.Size, 1), chain.NewCore(1, right.Size, right.Right)
	for _, added := range []chain.Core{column, row} {
		for i := range added.Data {
			added.Data[i] = rng.NormFloat64()
		}
	}
	raised[bond], raised[bond+1] = chain.NewCore(left.Left, left.Size, left.Right+1), chain.NewCore(right.Left+1, right.Size, right.Right)
	raised[bond].Place(0, 0, 1, left)
	raised[bond].Place(0, left.Right, 1, column)
	raised[bond+1].Place(0, 0, 1, right)
	raised[bond+1].Place(right.Left, 0, newWeight*right.RMS(), row)
	return raised
}

// control is the samples that judge an increase of the rank. A nil one has none, and tolerates any.
type control struct {
	cost
	predicted []float64
}

func (c *control) misfit(x *point) float64 {
	if c == nil {
		return 0
	}
	c.samples.Values(c.predicted, x.u)
	floats.Sub(c.predicted, c.values)
	return linalg.Norm(c.predicted)
}
