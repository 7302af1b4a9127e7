package riemannian

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"github.com/lacuna-tc/lacuna/solvers"
	"github.com/lacuna-tc/lacuna/solvers/internal/option"
	"github.com/lacuna-tc/lacuna/tensor"
)

// GeomCG is Kressner, Steinlechner and Vandereycken's algorithm 1: CG on the manifold of tensors of one
// multilinear rank.
type GeomCG struct {
	Continuation  bool    `yaml:"continuation" doc:"raise the rank from 1, by equation 19 (default false)"`
	Delta         float64 `yaml:"delta" doc:"with continuation, the relative change of the residual below which the rank is raised (default 1)"`
	FinalDelta    float64 `yaml:"final_delta" doc:"with continuation, the relative change below which the run ends at the final rank (default 0.001)"`
	RandomColumns bool    `yaml:"random_columns" doc:"with continuation, leave each new factor column random, as Kressner et al.'s code does (default false: it is turned towards the residual)"`
	Restart       bool    `yaml:"restart" doc:"restart CG when two gradients in a row overlap by 0.1 or more, as the authors' code does (default false)"`
	Mu            float64 `yaml:"mu" doc:"μ of the regularised cost, equation 16, in the data's units (default 0)"`
	FixedRank     bool    `yaml:"fixed_rank" doc:"keep every component, as published, even if a lower rank fits the samples exactly (default false)"`
}

// Iterate implements solvers.Solver.
func (o GeomCG) Iterate(ctx context.Context, p solvers.Problem, yield func(solvers.Iterate) bool) error {
	return descent{
		geometry:     func(x *point) geometry { return newEmbedded(x, p.Threads) },
		rule:         func() rule { return &conjugate{restart: o.Restart} },
		mu:           o.Mu,
		continuation: continuation{o.Continuation, o.RandomColumns, o.Delta, o.FinalDelta},
		fixedRank:    o.FixedRank || o.Mu > 0,
	}.iterate(ctx, p, yield)
}

// Validate implements solvers.Validator.
func (o GeomCG) Validate() error {
	if o.Mu > 0 && o.Continuation {
		return errors.New("mu cannot go with continuation, since its penalty is infinite at a rank that was just raised: use one of them")
	}
	return cmp.Or(option.Positive("mu", o.Mu), continuation{o.Continuation, o.RandomColumns, o.Delta, o.FinalDelta}.validate())
}

// Needs implements solvers.Demander.
func (GeomCG) Needs(size solvers.Size) solvers.Needs { return needs(size, 2) }

// PreconCG is Kasai and Mishra's CG, under a metric that suits the least-squares cost.
type PreconCG struct {
	Continuation  bool    `yaml:"continuation" doc:"raise the rank from 1, as geomcg does (default false)"`
	Delta         float64 `yaml:"delta" doc:"with continuation, the relative change of the residual below which the rank is raised (default 1)"`
	FinalDelta    float64 `yaml:"final_delta" doc:"with continuation, the relative change below which the run ends at the final rank (default 0.001)"`
	RandomColumns bool    `yaml:"random_columns" doc:"with continuation, leave each new factor column random, as Kressner et al.'s code does (default false: it is turned towards the residual)"`
	FixedRank     bool    `yaml:"fixed_rank" doc:"keep every component, as published, even if a lower rank fits the samples exactly (default false)"`
}

// Iterate implements solvers.Solver.
func (o PreconCG) Iterate(ctx context.Context, p solvers.Problem, yield func(solvers.Iterate) bool) error {
	return descent{
		geometry:     func(x *point) geometry { return newQuotient(x, metric{threads: p.Threads}) },
		rule:         func() rule { return &conjugate{hestenesStiefel: true} },
		continuation: continuation{o.Continuation, o.RandomColumns, o.Delta, o.FinalDelta},
		fixedRank:    o.FixedRank,
	}.iterate(ctx, p, yield)
}

// Validate implements solvers.Validator.
func (o PreconCG) Validate() error {
	return continuation{o.Continuation, o.RandomColumns, o.Delta, o.FinalDelta}.validate()
}

// Needs implements solvers.Demander.
func (PreconCG) Needs(size solvers.Size) solvers.Needs { return needs(size, 1) }

// PreconSD is steepest descent under Kasai and Mishra's metric.
type PreconSD struct {
	Optimistic bool `yaml:"optimistic" doc:"start each line search from the last decrease of the cost, as Manopt does (default false: from the linearised step)"`
	FixedRank  bool `yaml:"fixed_rank" doc:"keep every component, as published, even if a lower rank fits the samples exactly (default false)"`
}

// Iterate implements solvers.Solver.
func (o PreconSD) Iterate(ctx context.Context, p solvers.Problem, yield func(solvers.Iterate) bool) error {
	return descent{
		geometry:  func(x *point) geometry { return newQuotient(x, metric{threads: p.Threads}) },
		rule:      steepestRule(o.Optimistic),
		fixedRank: o.FixedRank,
	}.iterate(ctx, p, yield)
}

// Needs implements solvers.Demander.
func (PreconSD) Needs(size solvers.Size) solvers.Needs { return needs(size, 1) }

// EuclideanSD is PreconSD under the Euclidean metric of the core and factors.
type EuclideanSD struct {
	Optimistic bool    `yaml:"optimistic" doc:"start each line search from the last decrease of the cost, as Manopt does (default false: from the linearised step)"`
	Scale      float64 `yaml:"scale" doc:"the unit in which the core is measured; 1 is the paper's metric (default: a typical singular value, from the samples)"`
}

// Iterate implements solvers.Solver.
func (o EuclideanSD) Iterate(ctx context.Context, p solvers.Problem, yield func(solvers.Iterate) bool) error {
	return descent{
		geometry:  func(x *point) geometry { return newQuotient(x, euclidean(p, o.Scale)) },
		rule:      steepestRule(o.Optimistic),
		fixedRank: true,
	}.iterate(ctx, p, yield)
}

// Validate implements solvers.Validator.
func (o EuclideanSD) Validate() error { return option.Positive("scale", o.Scale) }

// Needs implements solvers.Demander.
func (EuclideanSD) Needs(size solvers.Size) solvers.Needs { return needs(size, 1) }

// TuckerWOPT is Euclidean CG over a core and factors without constraints. It is a reconstruction of Filipović and
// Jukić's method from its usual description.
type TuckerWOPT struct {
	Scale float64 `yaml:"scale" doc:"the unit in which the core is measured; 1 is the plain gradient (default: a typical singular value, from the samples)"`
}

// Iterate implements solvers.Solver.
func (o TuckerWOPT) Iterate(ctx context.Context, p solvers.Problem, yield func(solvers.Iterate) bool) error {
	return descent{
		geometry:  func(*point) geometry { return flat{euclidean(p, o.Scale)} },
		rule:      func() rule { return &conjugate{hestenesStiefel: true} },
		fixedRank: true,
	}.iterate(ctx, p, yield)
}

// Validate implements solvers.Validator.
func (o TuckerWOPT) Validate() error { return option.Positive("scale", o.Scale) }

// Needs implements solvers.Demander.
func (TuckerWOPT) Needs(size solvers.Size) solvers.Needs { return needs(size, 1) }

// euclidean adds the core's change to the factors', which have no unit, so it depends on the unit of the core.
func euclidean(p solvers.Problem, scale float64) metric {
	typical := p.Unit() * math.Sqrt(tensor.Entries(p.Shape())/float64(slices.Max(p.Rank)))
	return metric{size: cmp.Or(scale, typical), threads: p.Threads}
}

// ScaledGD is the scaled gradient descent of Tong, Ma, Prater-Bennette, Tripp and Chi (2022).
// Unlike theirs, it halves a step that would not lower the cost.
type ScaledGD struct {
	Step      float64 `yaml:"step" doc:"the paper's η (default 0.3)"`
	FixedRank bool    `yaml:"fixed_rank" doc:"keep every component, as published, even if a lower rank fits the samples exactly (default false)"`
}

// Iterate implements solvers.Solver. The default start is the paper's spectral one.
func (o ScaledGD) Iterate(ctx context.Context, p solvers.Problem, yield func(solvers.Iterate) bool) error {
	p.Start = cmp.Or(p.Start, solvers.Spectral)
	return descent{
		geometry:  func(*point) geometry { return scaled{flat{metric{threads: p.Threads}}} },
		rule:      func() rule { return steepest{cmp.Or(o.Step, 0.3) / density(p)} },
		fixedRank: o.FixedRank,
	}.iterate(ctx, p, yield)
}

// Validate implements solvers.Validator.
func (o ScaledGD) Validate() error { return option.Positive("step", o.Step) }

// Needs implements solvers.Demander.
func (ScaledGD) Needs(size solvers.Size) solvers.Needs { return needs(size, 1) }

// GaussNewton is Luo and Zhang's Riemannian Gauss–Newton method (2023), made matrix-free and damped.
type GaussNewton struct {
	Damping    float64 `yaml:"damping" doc:"the shift of the equations, as a multiple of the observed share times the relative residual (default 1)"`
	InnerSteps int     `yaml:"inner_steps" doc:"the most steps of linear CG in an iteration (default 50)"`
	FixedRank  bool    `yaml:"fixed_rank" doc:"keep every component, as published, even if a lower rank fits the samples exactly (default false)"`
}

// Iterate implements solvers.Solver.
func (o GaussNewton) Iterate(ctx context.Context, p solvers.Problem, yield func(solvers.Iterate) bool) error {
	return descent{
		geometry: func(x *point) geometry { return newEmbedded(x, p.Threads) },
		rule: func() rule {
			return &newton{density: density(p), damping: cmp.Or(o.Damping, 1), dataSquares: p.Norm() * p.Norm(), steps: cmp.Or(o.InnerSteps, 50)}
		},
		fixedRank: o.FixedRank,
	}.iterate(ctx, p, yield)
}

// Validate implements solvers.Validator.
func (o GaussNewton) Validate() error {
	return cmp.Or(option.Positive("damping", o.Damping), option.Positive("inner_steps", float64(o.InnerSteps)))
}

// Needs implements solvers.Demander.
func (GaussNewton) Needs(size solvers.Size) solvers.Needs { return needs(size, 2) }
