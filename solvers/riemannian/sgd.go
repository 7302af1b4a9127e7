package riemannian

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/lacuna-tc/lacuna/internal/numeric/linalg"
	"github.com/lacuna-tc/lacuna/internal/numeric/random"
	"github.com/lacuna-tc/lacuna/solvers"
	"github.com/lacuna-tc/lacuna/solvers/internal/group"
	"github.com/lacuna-tc/lacuna/solvers/internal/option"
	"github.com/lacuna-tc/lacuna/tensor"
)

// PreconSGD is Kasai and Mishra's stochastic gradient descent, one frontal slice at a time, for order 3.
// An iteration is a pass over the slices. For slices that arrive one by one, see NewStream.
//
// It is a reconstruction: the paper does not say how a slice's loss is scaled. Here it is half the sum of squares,
// for which the paper's steps are the natural ones.
//
// Source: the online experiments of the paper of PreconCG.
type PreconSGD struct {
	// Steps are the candidates for the first step γ₀, of which a trial on a tenth of the slices picks one (default 0.6,
	// 0.8, 1 and 1.2 over the observed share).
	Steps []float64 `yaml:"steps"`
	// Decay is λ in the step γ₀/(1 + γ₀·λ·j) of update j; 0 for a constant step (default 1e-7).
	Decay float64 `yaml:"decay"`
	// FixedRank keeps every component, as published, even if a lower rank fits the samples exactly (default false).
	FixedRank bool `yaml:"fixed_rank"`
}

// Validate implements solvers.Validator.
func (o PreconSGD) Validate() error {
	return errors.Join(option.AllPositive("steps", o.Steps), option.NotNegative("decay", o.Decay))
}

// SetZero implements solvers.Zeroer. Decay takes solvers.Zero.
func (o *PreconSGD) SetZero(field any) bool { return option.SetZero(field, &o.Decay) }

// Needs implements solvers.Demander.
func (PreconSGD) Needs(size solvers.Size) solvers.Needs {
	n := needs(size, 1)
	n.Order, n.Bytes = 3, 2*n.Bytes
	return n
}

// Iterate implements solvers.Solver.
func (o PreconSGD) Iterate(ctx context.Context, p solvers.Problem, yield func(solvers.Iterate) bool) error {
	start, kind, err := p.Initial(p.Rank)
	if err != nil {
		return err
	}
	l := newLearner(start, o.Decay)
	for _, slice := range group.Frames(p.Samples) {
		l.remember(slice)
	}
	details, norm, misfit := solvers.Details{Start: kind}, p.Norm(), misfitOn(p.Samples, p.Threads)
	rng := random.Stream(p.Seed, "slices")
	reducer := newReducer(p, o.FixedRank, sync.OnceValue(func() *cost { return newCost(p, 0) }))
	residual := misfit(l.model) / norm
	for yield(reducer.present(solvers.Iterate{Model: l.model, Residual: residual, Details: details})) {
		order := rng.Perm(p.Shape()[2])
		if l.firstStep == 0 {
			l.firstStep = o.chooseStep(ctx, l, order[:(len(order)+9)/10], p)
			details.Notes = []string{fmt.Sprintf("first step %.4g", l.firstStep)}
		}
		// On a copy, so that the last iterate is whole if this pass fails.
		l.model = l.model.Clone().(*tensor.Tucker)
		if err := l.learn(ctx, order); err != nil && ctx.Err() == nil {
			return err
		}
		residual = misfit(l.model) / norm
		if ctx.Err() != nil {
			// A pass may take minutes, so what it has learnt so far is worth a last iterate.
			details.Notes = append(slices.Clip(details.Notes), "the last pass was cut short")
			yield(reducer.present(solvers.Iterate{Model: l.model, Residual: residual, Details: details}))
			return ctx.Err()
		}
		if reduced := reducer.reduce(ctx, l.model, residual); reduced != nil {
			l.model, residual = reduced.model, math.Sqrt(reduced.squares)/norm
		}
	}
	return nil
}

// chooseStep returns the candidate that fits the trial's slices best after one pass over them.
func (o PreconSGD) chooseStep(ctx context.Context, l *learner, trial []int, p solvers.Problem) float64 {
	candidates := o.Steps
	if len(candidates) == 0 {
		share := density(p)
		candidates = []float64{0.6 / share, 0.8 / share, 1 / share, 1.2 / share}
	}
	best, least := slices.Min(candidates), math.Inf(1)
	if len(candidates) == 1 {
		return best
	}
	inTrial := make([]bool, p.Shape()[2])
	for _, k := range trial {
		inTrial[k] = true
	}
	misfit := misfitOn(p.Samples.Select(func(s int) bool { return inTrial[p.Samples.Index[2][s]] }), p.Threads)
	for _, step := range candidates {
		if ctx.Err() != nil {
			break
		}
		attempt := *l
		attempt.model, attempt.firstStep = l.model.Clone().(*tensor.Tucker), step
		if attempt.learn(ctx, trial) != nil {
			continue
		}
		if miss := misfit(attempt.model); miss < least {
			best, least = step, miss
		}
	}
	return best
}

// misfitOn returns a function that gives the norm of what a model misses the samples by. It takes them all at once,
// since to go slice by slice would load the factors again for each.
func misfitOn(samples *tensor.Sampled, threads int) func(tensor.Model) float64 {
	probe, misses := tensor.NewProbe(samples.Index, threads), make([]float64, samples.Len())
	return func(model tensor.Model) float64 {
		probe.Gather(misses, model)
		linalg.Axpy(misses, -1, samples.Values)
		return linalg.Norm(misses)
	}
}
