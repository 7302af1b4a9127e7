package auto

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"github.com/lacuna-tc/lacuna/internal/numeric/linalg"
	"github.com/lacuna-tc/lacuna/solvers/auto/internal/lowrank"
	"github.com/lacuna-tc/lacuna/solvers/auto/internal/part"
)

const (
	// A runner gets this much work, in nanoseconds, however it does, and that much over all folds if it is near the best.
	allowance, contenderAllowance = 5e7, 3e8
	// A heat goes on while each doubling of the work leaves less than this share of the error.
	racing = 0.4
	// A runner goes on while it is set to come within this factor of the best, and to gain this much itself.
	contending, worthwhile = 1.1, 0.97
	// A runner that ends this far behind the best is left out of the blend.
	outclassed = 1.6
	// Once a low rank leaves this share of the standard deviation, nothing that relies on neighbours can do better.
	beyondGrids = 1e-3
)

// runner is a candidate at work on a fold.
type runner struct {
	candidate
	learner part.Learner
	misses  []float64 // on the samples aside
	// work and errors have an entry for each step: the cost so far, and the root mean square of the misses.
	work, errors []float64
	done         bool
}

func (r *runner) spent() float64 { return r.work[len(r.work)-1] }
func (r *runner) error() float64 { return r.errors[len(r.errors)-1] }

// gain returns the factor by which the second half of the work so far has lowered the error.
func (r *runner) gain() float64 {
	if len(r.work) == 1 {
		return 0.8 // a guess
	}
	half, _ := slices.BinarySearch(r.work, r.spent()/2)
	return min(r.error()/r.errors[max(min(half, len(r.work)-2), 0)], 1)
}

// young reports whether it is too soon to judge the runner.
func (r *runner) young() bool { return len(r.work) < r.patience || r.spent() < allowance }

// starved reports whether the runner is a low rank that comes near the error, and has too few samples to rise.
func (r *runner) starved(best float64) bool {
	l, ok := r.learner.(*lowrank.Learner)
	return ok && l.Starved() && rms(r.misses) < 1.2*best
}

func byError(a, b *runner) int { return cmp.Compare(a.error(), b.error()) }

// race fits the candidates to a fold, and returns those that are worth blending. Each has a short heat, and then
// goes on only while three more doublings of its work would bring it near the best. The dear ones come last, so that
// they can be spared. Work is counted, not timed, so that the result does not depend on the clock.
func (s *search) race(f *fold, candidates []candidate) ([]*runner, error) {
	var runners []*runner
	best := func() float64 { return slices.MinFunc(runners, byError).error() }
	promising := func(r *runner) bool {
		near := contending * best()
		early := r.spent()*float64(len(s.folds)) < contenderAllowance || len(r.work) < 2*r.patience
		outlook := r.error() * math.Pow(r.gain(), 3)
		return r.young() || early && r.error() < near || outlook < worthwhile*min(r.error(), near)
	}
	hopeless := func(r *runner) bool {
		return r.part != LowRank && r.error() > outclassed*best() && (r.done || !promising(r))
	}
	for _, dear := range []bool{false, true} {
		for _, c := range candidates {
			if c.dear != dear || s.needless(c, f, runners) {
				continue
			}
			r := &runner{candidate: c}
			switch err := s.advance(f, r, func(r *runner) bool { return r.young() || r.gain() < racing }); {
			case errors.Is(err, linalg.ErrNotFinite): // the others may do without it
			case err != nil:
				return nil, err
			default:
				runners = append(runners, r)
				runners = slices.DeleteFunc(slices.Clone(runners), hopeless) // at once, since they may be large
			}
		}
		slices.SortStableFunc(runners, byError)
		for _, r := range runners {
			if err := s.advance(f, r, promising); err != nil {
				return nil, err
			}
		}
	}
	return slices.DeleteFunc(slices.Clone(runners), hopeless), nil
}

// advance starts the runner if need be, and takes steps while the condition holds.
func (s *search) advance(f *fold, r *runner, condition func(*runner) bool) (err error) {
	if r.learner == nil {
		if r.learner, err = r.start(f); err != nil {
			return err
		}
	}
	for !r.done && (len(r.work) == 0 || condition(r)) {
		more, err := s.step(r.learner)
		if err != nil {
			return err
		}
		work := r.learner.Cost()
		if len(r.work) > 0 {
			work += r.spent()
		}
		r.misses = f.misses(r.learner.Model())
		if !linalg.Finite(r.misses) {
			return linalg.ErrNotFinite
		}
		r.done, r.work, r.errors = !more, append(r.work, work), append(r.errors, rms(r.misses))
		if err := s.offer(f, r, false); err != nil {
			return err
		}
	}
	return s.offer(f, r, true)
}

func rms(x []float64) float64 { return linalg.Norm(x) / math.Sqrt(float64(len(x))) }
