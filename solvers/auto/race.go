package auto

import (
	"errors"
	"slices"

	"github.com/lacuna-tc/lacuna/internal/numeric/linalg"
	"github.com/lacuna-tc/lacuna/solvers/auto/internal/part"
	"github.com/lacuna-tc/lacuna/tensor"
)

const (
	// A runner near the best gets this much work over all folds, in nanoseconds, whatever its progress.
	contenderAllowance = 3e8
	// Below this much work, it is not worth the risk to choose among views before their runners have finished.
	cheapWork = 1.5e8
	// A heat goes on while each doubling of the work leaves less than this share of the error.
	racing = 0.4
	// A runner goes on while its outlook is within this factor of the best error, and this share of its own.
	contending, worthwhile = 1.1, 0.97
	// Once a search has taken this much work, a good outlook is not enough: a runner must be within this factor already.
	ampleWork, closeBehind = 5e9, 1.25
	// A runner that ends this far behind the best is left out of the blend.
	outclassed = 1.6
	// Once a model leaves this share of the standard deviation, nothing that relies on likeness can do better.
	accurate = 1e-3
)

// enter gives each entrant a short heat on the first fold. Those that are cheap, or whose lead could spare the costly
// ones their heats, go on at once. The others wait for finishRace, since a view may yet put them out of the running.
// Work is counted, not timed, so that the result does not depend on the clock.
func (t *trial) enter(entrants []*runner) error {
	for _, costly := range []bool{false, true} {
		for k, r := range entrants {
			if r == nil || r.Costly != costly {
				continue
			}
			entrants[k] = nil // so that a runner that is dropped can be freed
			if err := t.heat(r); err != nil {
				return err
			}
		}
		waiting := slices.ContainsFunc(entrants, func(r *runner) bool { return r != nil })
		urgent := func(r *runner) bool {
			return t.cheap(r) || r.Decisive != nil && (waiting && !r.Costly || r.protected())
		}
		if err := t.advanceAll(func(r *runner) bool { return urgent(r) && t.promising(r) }); err != nil {
			return err
		}
	}
	return nil
}

// finishRace lets each runner go on while its outlook is good, and keeps those that are worth blending.
func (t *trial) finishRace() error { return t.advanceAll(t.promising) }

// advanceAll begins with the best runners, which set the mark for the others.
func (t *trial) advanceAll(condition func(*runner) bool) error {
	slices.SortStableFunc(t.runners, byError)
	for _, r := range t.runners {
		if err := t.advance(r, condition); err != nil {
			return err
		}
	}
	t.dropHopeless()
	return nil
}

func (t *trial) heat(r *runner) error {
	if t.needless(r) {
		return nil
	}
	if r.frame.first == nil {
		r.frame.first = t.newArena(r.frame, t.folds[0])
	}
	r.arena = r.frame.first
	err := t.advance(r, func(r *runner) bool { return r.young() || r.gain() < racing })
	if errors.Is(err, linalg.ErrNotFinite) {
		return nil // The others may do without it.
	}
	if err == nil {
		t.runners = append(t.runners, r)
		t.dropHopeless()
	}
	return err
}

// leader returns the runner that sets the mark for the others. Among different quantities it must not depend on their
// units, or the race would.
func (t *trial) leader() *runner {
	if _, separately := part.QuantitiesOf(t.modes); separately && len(t.unitFree()) > 0 {
		return slices.MinFunc(t.unitFree(), byError)
	}
	return slices.MinFunc(t.runners, byError)
}

func (t *trial) cheap(r *runner) bool { return r.spent()*float64(t.plan.Needed) < cheapWork }

func (t *trial) promising(r *runner) bool {
	if !r.young() && !t.cheap(r) && slices.ContainsFunc(t.runners, r.supersededBy) {
		return false
	}
	if !r.young() && !r.protected() && t.work > ampleWork && r.error() > closeBehind*t.leader().error() {
		return false
	}
	near := contending * t.leader().error()
	early := r.spent()*float64(t.plan.Needed) < contenderAllowance || len(r.work) < 2*r.Patience
	return r.young() || early && r.error() < near || r.outlook() < worthwhile*min(r.error(), near)
}

// dropHopeless is called at once after each heat, since runners may be large.
func (t *trial) dropHopeless() {
	if len(t.runners) == 0 {
		return
	}
	limit := outclassed * t.leader().error()
	t.runners = slices.DeleteFunc(slices.Clone(t.runners), func(r *runner) bool {
		return !r.protected() && r.error() > limit && (r.done || !t.promising(r))
	})
}

// settled reports whether the leader has found the structure of the data, so that no other view can help.
func (t *trial) settled() bool { return t.leader().error() < accurate || t.leader().white() }

// needless reports whether the leader is so far ahead that a candidate is not worth a trial.
func (t *trial) needless(r *runner) bool {
	if len(t.runners) == 0 {
		return false
	}
	leader := t.leader()
	switch {
	case r.SecondTry:
		starved := slices.ContainsFunc(t.runnersIn(r.frame), func(first *runner) bool {
			return first.name == r.name && first.starved(rms(leader.misses))
		})
		return leader.error() < accurate || !starved || !r.frame.measured
	case !r.protected() && (leader.error() < accurate || r.name == leader.name && leader.white()):
		return true
	}
	errorOf := func(m tensor.Model) float64 { return rms(t.judge.misses(leader.arena, m)) }
	return r.Costly && leader.Decisive != nil && leader.Decisive(leader.learner, leader.arena.training, errorOf)
}

// advance starts the runner if need be, and takes steps while the condition holds.
func (t *trial) advance(r *runner, condition func(*runner) bool) (err error) {
	if r.learner == nil {
		if r.learner, err = r.Start(r.arena.training); err != nil {
			return err
		}
	}
	for !r.done && (len(r.work) == 0 || condition(r)) {
		more, err := t.step(r)
		if err != nil {
			return err
		}
		r.misses = t.judge.misses(r.arena, r.learner.Model())
		if !linalg.Finite(r.misses) {
			return linalg.ErrNotFinite
		}
		work := r.learner.Cost()
		t.work += work
		if len(r.work) > 0 {
			work += r.spent()
		}
		r.done, r.work, r.errors = !more, append(r.work, work), append(r.errors, piecesOf(r.misses, r.arena.fold).score())
		if err := t.offer(r, false); err != nil {
			return err
		}
	}
	return t.offer(r, true)
}

// step takes one, and tries for an exact fit from there.
func (t *trial) step(r *runner) (more bool, err error) {
	if more, err = r.learner.Step(); err != nil {
		return false, err
	}
	return more, t.tryExact(r, nil)
}

// offer shows the runner's model if it is the best so far, when an iterate is due or the runner pauses.
// Only the first fold's runners compete, since errors on different folds do not compare.
func (t *trial) offer(r *runner, pausing bool) error {
	if r.arena != r.frame.first || r.error() >= t.shownError {
		return t.tick()
	}
	if !pausing && !t.due() {
		return t.ctx.Err()
	}
	t.shownError = r.error()
	return t.show(answer{model: r.model(), method: r.name, estimate: t.judge.relative(r.misses, t.folds[:1])})
}

// model returns the runner's model of the data as it was given.
func (r *runner) model() tensor.Model { return r.frame.view.Undo(r.learner.Model()) }
