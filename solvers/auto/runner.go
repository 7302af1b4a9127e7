package auto

import (
	"cmp"
	"math"
	"slices"

	"github.com/lacuna-tc/lacuna/solvers/auto/internal/part"
)

const (
	// A runner gets this much work, in nanoseconds, however it does.
	allowance = 5e7
	// After one step, this is the guess for the factor by which a doubling of the work lowers the error.
	firstGain = 0.8
	// A runner's outlook is its error after so many more doublings of its work.
	doublingsAhead = 3
	// A runner that lacks samples matters only if it is within this factor of the best error.
	nearlyBest = 1.2
)

// runner is a candidate at work in an arena.
type runner struct {
	candidate
	frame   *frame
	arena   *arena
	learner part.Learner
	misses  []float64 // on the samples aside, as the judge counts them
	// work and errors have an entry for each step: the cost so far, and the score of the misses.
	work, errors []float64
	done         bool
}

func (r *runner) spent() float64 { return r.work[len(r.work)-1] }
func (r *runner) error() float64 { return r.errors[len(r.errors)-1] }

// gain returns the factor by which the second half of the work so far has lowered the error.
func (r *runner) gain() float64 {
	if len(r.work) == 1 {
		return firstGain
	}
	half, _ := slices.BinarySearch(r.work, r.spent()/2)
	return min(r.error()/r.errors[max(min(half, len(r.work)-2), 0)], 1)
}

// outlook returns the error that the runner would reach if it went on as it has.
func (r *runner) outlook() float64 {
	if r.done {
		return r.error()
	}
	return r.error() * math.Pow(r.gain(), doublingsAhead)
}

// young reports whether it is too soon to judge the runner.
func (r *runner) young() bool { return len(r.work) < r.Patience || r.spent() < allowance }

// protected reports whether the runner stays however far behind it is: with the held-out samples too, it may yet fit exactly.
func (r *runner) protected() bool { return r.Structural && r.frame.measured }

// supersededBy reports whether the other runner is the same candidate under another change of the values, and was
// ahead after as many steps.
func (r *runner) supersededBy(other *runner) bool {
	twins := r.name == other.name && r.number == other.number && r.frame.survey == other.frame.survey
	if !twins || r.protected() || other.frame.unitBound {
		return false
	}
	last := min(len(r.errors), len(other.errors)) - 1
	return other.errors[last] < r.errors[last]
}

// starved reports whether the runner comes near the best error, and has too few samples to raise its rank.
func (r *runner) starved(best float64) bool {
	model, ok := r.learner.(part.NoiseModel)
	return ok && model.Starved() && rms(r.misses) < nearlyBest*best
}

// white reports whether the runner has found a low rank plus white noise, in the units of the data.
func (r *runner) white() bool {
	model, ok := r.learner.(part.NoiseModel)
	return ok && r.frame.uniform && model.White()
}

func byError(a, b *runner) int { return cmp.Compare(a.error(), b.error()) }
