package riemannian

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"github.com/lacuna-tc/lacuna/solvers"
	"github.com/lacuna-tc/lacuna/solvers/internal/descent"
	"github.com/lacuna-tc/lacuna/solvers/internal/option"
	"github.com/lacuna-tc/lacuna/tensor"
)

// GeomCG is nonlinear CG on the manifold of tensors of one multilinear rank, for f(X) = ½‖P_Ω(X − A)‖²:
//
//	ξ_k     = P_T(P_Ω(X_k − A))                                 the projection on the tangent space (7)
//	β_k     = max(0, ⟨ξ_k, ξ_k − P_T(ξ_{k−1})⟩ / ‖ξ_{k−1}‖²)    Polak–Ribière+ (12)
//	η_k     = −ξ_k + β_k·P_T(η_{k−1})                           transport is the same projection (13)
//	α_k     = ⟨P_Ω η_k, P_Ω(A − X_k)⟩ / ‖P_Ω η_k‖²              the linearised step (14)
//	X_{k+1} = HOSVD(X_k + 2⁻ᵐ·α_k·η_k)                          with m by Armijo's rule (10)
//
// It is algorithm 1 of D. Kressner, M. Steinlechner and B. Vandereycken, "Low-rank tensor completion by Riemannian
// optimization", BIT Numerical Mathematics 54 (2014), 447–468. Equations have the numbers of the report of 2013.
type GeomCG struct {
	// Continuation raises the rank from 1, by equation 19 (default false).
	Continuation bool `yaml:"continuation"`
	// Delta is the relative change of the residual below which continuation raises the rank (default 1).
	Delta float64 `yaml:"delta"`
	// FinalDelta is the relative change below which continuation ends the run at the final rank; 0 for never (default
	// 0.001).
	FinalDelta float64 `yaml:"final_delta"`
	// RandomColumns leaves each factor column that continuation adds random, as Kressner et al.'s code does (default
	// false: it is turned towards the residual).
	RandomColumns bool `yaml:"random_columns"`
	// RankSteps is the fewest steps that continuation takes at each rank below the final one. Kressner et al.'s code
	// takes 2, since the first leaves a random column as it is (default 1).
	RankSteps int `yaml:"rank_steps"`
	// Restart restarts CG when two gradients in a row overlap by 0.1 or more, as the authors' code does (default
	// false).
	Restart bool `yaml:"restart"`
	// Mu is μ of the regularised cost, equation 16, in the data's units (default 0).
	Mu float64 `yaml:"mu"`
	// FixedRank keeps every component, as published, even if a lower rank fits the samples exactly (default false).
	FixedRank bool `yaml:"fixed_rank"`
}

// Iterate implements solvers.Solver.
func (o GeomCG) Iterate(ctx context.Context, p solvers.Problem, yield func(solvers.Iterate) bool) error {
	return algorithm{
		geometry: func(x *point) geometry { return newEmbedded(x, p.Threads) },
		method: func(objective) method {
			return &conjugateGradient{Beta: descent.PolakRibiere, PowellRestart: o.Restart}
		},
		mu:           o.Mu,
		continuation: o.continuation(),
		fixedRank:    o.FixedRank || o.Mu > 0,
	}.iterate(ctx, p, yield)
}

// Validate implements solvers.Validator.
func (o GeomCG) Validate() error {
	if o.Mu > 0 && o.Continuation {
		return errors.New("mu cannot go with continuation, since its penalty is infinite at a rank that was just raised: use one of them")
	}
	return cmp.Or(option.Positive("mu", o.Mu), o.continuation().validate())
}

// SetZero implements solvers.Zeroer. FinalDelta takes solvers.Zero.
func (o *GeomCG) SetZero(field any) bool {
	return field == &o.Mu || option.SetZero(field, &o.FinalDelta)
}

// RaisesRank implements solvers.RankRaiser.
func (o GeomCG) RaisesRank() bool { return o.Continuation }

func (o GeomCG) continuation() continuation {
	return continuation{on: o.Continuation, randomColumns: o.RandomColumns, delta: o.Delta, finalDelta: o.FinalDelta, rankSteps: o.RankSteps}
}

// Needs implements solvers.Demander.
func (GeomCG) Needs(size solvers.Size) solvers.Needs { return needs(size, 2) }

// PreconCG is nonlinear CG on orthonormal factors U_d and a core G, up to the rotations that cancel between them,
// under a metric that suits least squares. With M_d = G_(d)·G_(d)ᵀ, and E the partial derivatives of the cost:
//
//	⟨ξ, η⟩  = Σ_d tr(ξ_dᵀ·η_d·M_d) + ⟨ξ_G, η_G⟩                 the metric (9)
//	ξ_k     = Ψ(E_1·M_1⁻¹, …, E_N·M_N⁻¹, E_G)                   the gradient (proposition 4)
//	T       = Π∘Ψ                                               the two projectors (propositions 2 and 3)
//	β_k     = max(0, ⟨ξ_k, y⟩ / ⟨y, T(η_{k−1})⟩)                Hestenes–Stiefel+, with y = ξ_k − T(ξ_{k−1})
//	η_k     = −ξ_k + β_k·T(η_{k−1})
//	x_{k+1} = (polar(U_d + α·η_d), G + α·η_G)                   α is the linearised step, cut by Armijo's rule
//
// It is the method of H. Kasai and B. Mishra, "Low-rank tensor completion: a Riemannian manifold preconditioning
// approach", International Conference on Machine Learning, PMLR 48 (2016), 1012–1021.
type PreconCG struct {
	// Continuation raises the rank from 1, as geomcg does (default false).
	Continuation bool `yaml:"continuation"`
	// Delta is the relative change of the residual below which continuation raises the rank (default 1).
	Delta float64 `yaml:"delta"`
	// FinalDelta is the relative change below which continuation ends the run at the final rank; 0 for never (default
	// 0.001).
	FinalDelta float64 `yaml:"final_delta"`
	// RandomColumns leaves each factor column that continuation adds random, as Kressner et al.'s code does (default
	// false: it is turned towards the residual).
	RandomColumns bool `yaml:"random_columns"`
	// FixedRank keeps every component, as published, even if a lower rank fits the samples exactly (default false).
	FixedRank bool `yaml:"fixed_rank"`
}

// Iterate implements solvers.Solver.
func (o PreconCG) Iterate(ctx context.Context, p solvers.Problem, yield func(solvers.Iterate) bool) error {
	return algorithm{
		geometry: func(x *point) geometry { return newQuotient(x, metric{threads: p.Threads}) },
		method: func(objective) method {
			return &conjugateGradient{Beta: descent.HestenesStiefel, SkipGradientTransport: true}
		},
		continuation: o.continuation(),
		fixedRank:    o.FixedRank,
	}.iterate(ctx, p, yield)
}

// Validate implements solvers.Validator.
func (o PreconCG) Validate() error {
	return o.continuation().validate()
}

// SetZero implements solvers.Zeroer. FinalDelta takes solvers.Zero.
func (o *PreconCG) SetZero(field any) bool { return option.SetZero(field, &o.FinalDelta) }

// RaisesRank implements solvers.RankRaiser.
func (o PreconCG) RaisesRank() bool { return o.Continuation }

func (o PreconCG) continuation() continuation {
	return continuation{on: o.Continuation, randomColumns: o.RandomColumns, delta: o.Delta, finalDelta: o.FinalDelta}
}

// Needs implements solvers.Demander.
func (PreconCG) Needs(size solvers.Size) solvers.Needs { return needs(size, 1) }

// PreconSD is steepest descent under Kasai and Mishra's metric.
//
// Source: experiment S1 of the paper of PreconCG.
type PreconSD struct {
	// Optimistic starts each line search from the last decrease of the cost, as Manopt does (default false: from the
	// linearised step).
	Optimistic bool `yaml:"optimistic"`
	// FixedRank keeps every component, as published, even if a lower rank fits the samples exactly (default false).
	FixedRank bool `yaml:"fixed_rank"`
}

// Iterate implements solvers.Solver.
func (o PreconSD) Iterate(ctx context.Context, p solvers.Problem, yield func(solvers.Iterate) bool) error {
	return algorithm{
		geometry:  func(x *point) geometry { return newQuotient(x, metric{threads: p.Threads}) },
		method:    func(objective) method { return steepest(o.Optimistic) },
		fixedRank: o.FixedRank,
	}.iterate(ctx, p, yield)
}

// Needs implements solvers.Demander.
func (PreconSD) Needs(size solvers.Size) solvers.Needs { return needs(size, 1) }

func steepest(optimistic bool) method {
	if optimistic {
		return descent.Optimistic[*point, vector]{}
	}
	return descent.Steepest[*point, vector]{}
}

// EuclideanSD is PreconSD under the Euclidean metric of the core and factors.
//
// Source: experiment S1 of the paper of PreconCG.
type EuclideanSD struct {
	// Optimistic starts each line search from the last decrease of the cost, as Manopt does (default false: from the
	// linearised step).
	Optimistic bool `yaml:"optimistic"`
	// Scale is the unit in which the core is measured; 1 is the paper's metric (default: a typical singular value, from
	// the samples).
	Scale float64 `yaml:"scale"`
}

// Iterate implements solvers.Solver.
func (o EuclideanSD) Iterate(ctx context.Context, p solvers.Problem, yield func(solvers.Iterate) bool) error {
	return algorithm{
		geometry:  func(x *point) geometry { return newQuotient(x, euclidean(p, o.Scale)) },
		method:    func(objective) method { return steepest(o.Optimistic) },
		fixedRank: true,
	}.iterate(ctx, p, yield)
}

// Validate implements solvers.Validator.
func (o EuclideanSD) Validate() error { return option.Positive("scale", o.Scale) }

// Needs implements solvers.Demander.
func (EuclideanSD) Needs(size solvers.Size) solvers.Needs { return needs(size, 1) }

// TuckerWOPT is Euclidean CG over a core and factors without constraints. It is a reconstruction of Filipović and
// Jukić's method from its usual description.
//
// Source: M. Filipović and A. Jukić, "Tucker factorization with missing data with application to low-n-rank tensor
// completion", Multidimensional Systems and Signal Processing 26 (2015).
type TuckerWOPT struct {
	// Scale is the unit in which the core is measured; 1 is the plain gradient (default: a typical singular value, from
	// the samples).
	Scale float64 `yaml:"scale"`
}

// Iterate implements solvers.Solver.
func (o TuckerWOPT) Iterate(ctx context.Context, p solvers.Problem, yield func(solvers.Iterate) bool) error {
	return algorithm{
		geometry:  func(*point) geometry { return flat{euclidean(p, o.Scale)} },
		method:    func(objective) method { return &conjugateGradient{Beta: descent.HestenesStiefel} },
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
//
// Source: T. Tong, C. Ma, A. Prater-Bennette, E. Tripp and Y. Chi, "Scaling and scalability: provable nonconvex
// low-rank tensor estimation from incomplete measurements", Journal of Machine Learning Research 23, no. 163 (2022).
type ScaledGD struct {
	// Step is the paper's η (default 0.3).
	Step float64 `yaml:"step"`
	// FixedRank keeps every component, as published, even if a lower rank fits the samples exactly (default false).
	FixedRank bool `yaml:"fixed_rank"`
}

// Iterate implements solvers.Solver. The default start is the paper's spectral one.
func (o ScaledGD) Iterate(ctx context.Context, p solvers.Problem, yield func(solvers.Iterate) bool) error {
	p.Start = cmp.Or(p.Start, solvers.Spectral)
	return algorithm{
		geometry: func(*point) geometry { return scaled{flat{metric{threads: p.Threads}}} },
		method: func(objective) method {
			return descent.FixedStep[*point, vector]{Alpha: cmp.Or(o.Step, 0.3) / density(p)}
		},
		fixedRank: o.FixedRank,
	}.iterate(ctx, p, yield)
}

// Validate implements solvers.Validator.
func (o ScaledGD) Validate() error { return option.Positive("step", o.Step) }

// Needs implements solvers.Demander.
func (ScaledGD) Needs(size solvers.Size) solvers.Needs { return needs(size, 1) }

// GaussNewton is Luo and Zhang's Riemannian Gauss–Newton method (2023), made matrix-free and damped.
//
// Source: Y. Luo and A. R. Zhang, "Low-rank tensor estimation via Riemannian Gauss-Newton: statistical optimality and
// second-order convergence", Journal of Machine Learning Research 24, no. 381 (2023).
type GaussNewton struct {
	// Damping is the shift of the equations, as a multiple of the observed share times the relative residual; 0 for
	// none, as published (default 1).
	Damping float64 `yaml:"damping"`
	// InnerSteps is the most steps of linear CG in an iteration (default 50).
	InnerSteps int `yaml:"inner_steps"`
	// FixedRank keeps every component, as published, even if a lower rank fits the samples exactly (default false).
	FixedRank bool `yaml:"fixed_rank"`
}

// Iterate implements solvers.Solver.
func (o GaussNewton) Iterate(ctx context.Context, p solvers.Problem, yield func(solvers.Iterate) bool) error {
	return algorithm{
		geometry: func(x *point) geometry { return newEmbedded(x, p.Threads) },
		method: func(f objective) method {
			return &gaussNewton{
				objective: f, density: density(p), dataSquares: p.Norm() * p.Norm(),
				damping: option.Or(o.Damping, 1), steps: cmp.Or(o.InnerSteps, 50),
			}
		},
		fixedRank: o.FixedRank,
	}.iterate(ctx, p, yield)
}

// Validate implements solvers.Validator.
func (o GaussNewton) Validate() error {
	return cmp.Or(option.NotNegative("damping", o.Damping), option.Positive("inner_steps", float64(o.InnerSteps)))
}

// SetZero implements solvers.Zeroer. Damping takes solvers.Zero.
func (o *GaussNewton) SetZero(field any) bool { return option.SetZero(field, &o.Damping) }

// Needs implements solvers.Demander.
func (GaussNewton) Needs(size solvers.Size) solvers.Needs { return needs(size, 2) }
