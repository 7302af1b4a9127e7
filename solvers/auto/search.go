package auto

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/lacuna-tc/lacuna/internal/numeric/linalg"
	"github.com/lacuna-tc/lacuna/solvers"
	"github.com/lacuna-tc/lacuna/solvers/auto/internal/lowrank"
	"github.com/lacuna-tc/lacuna/solvers/auto/internal/part"
	"github.com/lacuna-tc/lacuna/tensor"
)

// search is the state of one run.
type search struct {
	*reporter
	samples *tensor.Sampled // with a mean square of 1
	spread  float64         // their standard deviation
	parts   []Part
	seed    uint64
	threads int
	layout  part.Layout
	weights []float64 // of the modes, for smoothing
	folds   []*fold
	// handedOver has the noise at which each low-rank learner was last handed over.
	handedOver map[*lowrank.Learner]float64
}

func newSearch(ctx context.Context, p solvers.Problem, parts []Part, yield func(solvers.Iterate) bool) *search {
	scaled := *p.Samples
	scaled.Values = make([]float64, scaled.Len())
	linalg.Scale(scaled.Values, 1/p.Unit(), p.Samples.Values)
	s := &search{
		reporter: newReporter(ctx, p, yield), samples: &scaled, parts: parts, seed: p.Seed, threads: max(p.Threads, 1),
		spread: stat.PopStdDev(scaled.Values, nil), handedOver: map[*lowrank.Learner]float64{},
	}
	if sparsity(s.samples) > sparsestGrid && !slices.ContainsFunc(parts, Part.dense) {
		s.samples, s.compaction = compact(s.samples)
	}
	return s
}

// run makes the choice. A low rank that fits every sample ends it at any point: see handOver.
func (s *search) run() error {
	mean := stat.Mean(s.samples.Values, nil)
	flat := answer{model: constant(s.samples.Shape, mean), method: "mean", estimate: s.spread}
	if slices.Min(s.samples.Values) == slices.Max(s.samples.Values) {
		return s.finish(flat.noting("Every observed value is the same."))
	}
	if err := s.show(flat); err != nil {
		return err
	}
	s.layout = part.Survey(s.samples)
	s.weights = s.layout.Weights(s.samples.Shape)
	tile := tileFor(s.samples.Shape, s.layout.Run)
	if s.folds = makeFolds(s.samples, tile, s.seed, s.threads); len(s.folds) == 0 {
		return s.finish(flat.doubting(noStructure))
	}
	runners, flatMisses, err := s.validate(mean)
	if err != nil {
		return err
	}
	if len(runners) == 0 {
		return fmt.Errorf("%w: none of the parts %v can model it", solvers.ErrUnsuited, s.parts)
	}
	chosen := newChoice(runners, tile, rms(flatMisses))
	if len(s.parts) == 0 && !beats(chosen.misses, flatMisses) {
		chosen.fallBack(flat.doubting(noStructure))
	}
	if err := s.refit(chosen); err != nil {
		return err
	}
	final := chosen.answer(s.samples)
	if err := s.trySmallRanks(final); err != nil {
		return err
	}
	return s.finish(final)
}

// validate races the candidates on each fold. It returns the first fold's runners with their misses on all folds, and
// the misses of the mean.
func (s *search) validate(mean float64) (runners []*runner, flatMisses []float64, err error) {
	if runners, err = s.race(s.folds[0], s.candidates()); err != nil {
		return nil, nil, err
	}
	for _, f := range s.folds[1:] {
		for _, r := range runners {
			// It gets the work that it had on the first fold, so that its misses are those of the same method.
			again := &runner{candidate: r.candidate}
			if err := s.advance(f, again, func(a *runner) bool { return r.done || len(a.work) < len(r.work) }); err != nil {
				return nil, nil, err
			}
			r.misses = append(r.misses, again.misses...)
		}
	}
	for _, f := range s.folds {
		flatMisses, f.rough = append(flatMisses, f.misses(constant(s.samples.Shape, mean))...), nil
	}
	return runners, flatMisses, nil
}

// beats reports whether the first misses are smaller than the second by more than chance: whether the likelihood
// ratio of the two is above e⁶.
func beats(misses, others []float64) bool {
	return float64(len(misses))*math.Log(rms(others)/rms(misses)) > 6
}

// refit gives all the samples to the chosen parts. When samples are few, a low rank is tried on them in any case,
// since the last tenth may be what it lacked.
func (s *search) refit(c *choice) error {
	if err := s.show(c.answer(s.samples)); err != nil {
		return err
	}
	for k, r := range c.runners {
		l, isLowRank := r.learner.(*lowrank.Learner)
		if c.weights[k] == 0 && (!isLowRank || len(s.folds) == 1) {
			continue
		}
		before := 0.0
		if isLowRank {
			before = math.Hypot(l.Noise(), l.Error())
		}
		r.learner.Extend(s.samples)
		if isLowRank && !r.done {
			l.Settle()
		}
		for more := true; more; {
			var err error
			if more, err = s.step(r.learner); err != nil {
				return err
			}
			if err := s.tick(); err != nil {
				return err
			}
		}
		if isLowRank {
			c.reconsider(k, math.Hypot(l.Noise(), l.Error())/before, len(s.folds) > 1)
		}
	}
	return nil
}

// step takes one, and hands a low rank over if it has come close.
func (s *search) step(l part.Learner) (bool, error) {
	more, err := l.Step()
	if l, ok := l.(*lowrank.Learner); ok && err == nil {
		err = s.handOver(l)
	}
	return more, err
}

// offer shows the runner's model if it is the best so far, when an iterate is due or the runner pauses.
// Only the first fold's runners compete, since errors on different folds do not compare.
func (s *search) offer(f *fold, r *runner, pausing bool) error {
	if f != s.folds[0] || r.error() >= s.shown.estimate {
		return s.tick()
	}
	if !pausing && !s.due() {
		return s.ctx.Err()
	}
	return s.show(answer{model: r.learner.Model(), method: string(r.part), estimate: r.error()})
}
