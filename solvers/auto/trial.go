package auto

import (
	"cmp"
	"slices"

	"github.com/lacuna-tc/lacuna/internal/numeric/holdout"
	"github.com/lacuna-tc/lacuna/solvers/auto/internal/part"
	"github.com/lacuna-tc/lacuna/solvers/auto/internal/view"
	"github.com/lacuna-tc/lacuna/tensor"
)

const (
	// A view is built on if it lowers the best error to this share, which a second fit of the same model would not.
	helpfulView = 0.998
	// A view that only changes values is tried with the runners that have this weight in the blend.
	carriedWeight = 0.2
	// Folds that only sharpen the estimate get this much work, in nanoseconds, or this share of the work so far.
	optionalWork, optionalShare = 1e9, 0.3
	// A spare fold gets at most this much.
	spareWork = 2e9
)

// trial is one comparison of all views and parts, with one set of samples left out as suspects.
type trial struct {
	*search
	suspects []int32
	trusted  *tensor.Sampled
	judge    judge
	folds    []*fold
	// runners are the contenders on the first fold. Their misses are those on all folds that have been run.
	runners []*runner
	work    float64
	// unchecked is true while outliers may remain. An exact fit then proves nothing: each could have a component of its own.
	unchecked bool
	choice
}

func (s *search) newTrial(suspects []int32) *trial {
	t := &trial{search: s, suspects: suspects, trusted: without(s.samples, suspects)}
	t.judge = newJudge(t.trusted, s.modes)
	for _, f := range s.plan.Folds {
		if f := newFold(s.samples, f, suspects); f.aside.Len() > 0 && f.aside.Len() < t.trusted.Len() {
			t.folds = append(t.folds, f)
		}
	}
	if len(t.folds) > 0 {
		s.shownError = piecesOf(t.judge.missesOfMean(t.folds[0]), t.folds[0]).score()
	}
	return t
}

// validate races the parts in each view, runs the survivors on the other folds, and blends them.
func (t *trial) validate() error {
	measured, standard := t.firstFrames()
	var entrants []*runner
	for _, f := range measured {
		structural := slices.DeleteFunc(t.candidates(f), func(c candidate) bool { return !c.Structural })
		entrants = append(entrants, entered(f, structural)...)
	}
	others := slices.DeleteFunc(t.candidates(standard), func(c candidate) bool { return c.MeasuredOnly && len(measured) > 0 })
	if err := t.enter(append(entrants, entered(standard, others)...)); err != nil {
		return err
	}
	if err := t.tryViews(standard); err != nil || len(t.runners) == 0 {
		return err
	}
	if err := t.finishRace(); err != nil {
		return err
	}
	if err := t.runOtherFolds(); err != nil {
		return err
	}
	t.choose()
	return t.runSpareFolds()
}

// candidates returns the parts that were asked for, or else those that suit the samples in this frame.
func (t *trial) candidates(f *frame) []candidate {
	var list []candidate
	for _, kind := range parts {
		if kind.Dense && !t.setting.Storable {
			continue
		}
		offered := kind.Candidates(f.survey)
		for number, c := range offered {
			e := entry{name: kind.Name, number: number, offered: len(offered)}
			if wanted := t.solver.asksFor(kind) || len(t.solver.Parts) == 0 && c.Suits; wanted && t.admitted.admits(e) {
				list = append(list, candidate{Candidate: c, entry: e})
			}
		}
	}
	return list
}

func entered(f *frame, candidates []candidate) []*runner {
	var runners []*runner
	for _, c := range candidates {
		runners = append(runners, &runner{candidate: c, frame: f})
	}
	return runners
}

// tryViews tries each kind of view on top of the best frame so far. What a view's runners have learnt counts in the
// blend even if that view does not take the lead.
func (t *trial) tryViews(best *frame) error {
	for number, kind := range views {
		if !t.admitted.admitsView(number) {
			continue
		}
		base := best
		leader := t.leaderIn(base)
		if leader == nil || t.settled() {
			return nil
		}
		candidates := t.carriedFrom(base)
		for _, v := range kind.Propose(t.clues(leader)) {
			f := t.frameWith(base, v, kind.Reshapes)
			f.kinds = append(slices.Clone(base.kinds), number)
			if kind.Reshapes {
				candidates = t.candidates(f)
			}
			if err := t.enter(entered(f, candidates)); err != nil {
				return err
			}
			if r := t.leaderIn(f); r != nil && r.error() < helpfulView*leader.error() {
				best, leader = f, r
			}
		}
	}
	return nil
}

func (t *trial) runnersIn(f *frame) []*runner {
	return slices.DeleteFunc(slices.Clone(t.runners), func(r *runner) bool { return r.frame != f })
}

func (t *trial) leaderIn(f *frame) *runner {
	if runners := t.runnersIn(f); len(runners) > 0 {
		return slices.MinFunc(runners, byError)
	}
	return nil
}

// carriedFrom returns the candidates that matter in a frame.
func (t *trial) carriedFrom(f *frame) []candidate {
	runners := t.runnersIn(f)
	weights, _ := t.blendOf(runners)
	// A slow starter may have no weight yet, and be the best in the end.
	hopeful := slices.MinFunc(runners, func(a, b *runner) int { return cmp.Compare(a.outlook(), b.outlook()) })
	var carried []candidate
	for k, r := range runners {
		if weights[k] >= carriedWeight || r == hopeful && len(r.work) > 1 {
			carried = append(carried, r.candidate)
		}
	}
	return carried
}

func (t *trial) clues(leader *runner) view.Clues {
	return view.Clues{
		Survey:    leader.frame.survey,
		Kept:      leader.arena.training.Samples,
		HeldOut:   leader.arena.reader.Viewed(),
		Predicted: leader.arena.reader.InView(leader.learner.Model()),
	}
}

// runOtherFolds adds the misses on further folds to each runner's, and drops the folds that it has not run.
func (t *trial) runOtherFolds() error {
	if t.folds[0].aside.Len() >= holdout.Enough {
		// One fold has told which runners matter.
		kept := slices.Concat(t.blended(t.runners), t.blended(t.unitFree()))
		t.runners = slices.DeleteFunc(t.runners, func(r *runner) bool { return !r.protected() && !slices.Contains(kept, r) })
	}
	optional := int(max(optionalWork, optionalShare*t.work) / t.foldWork())
	t.folds = t.folds[:min(len(t.folds), t.plan.Needed+optional)]
	for _, f := range t.folds[1:] {
		if err := t.runFold(f); err != nil {
			return err
		}
	}
	return nil
}

// blended returns those of the runners that have a weight in their blend.
func (t *trial) blended(runners []*runner) (chosen []*runner) {
	if len(runners) == 0 {
		return nil
	}
	weights, _ := t.blendOf(runners)
	for k, r := range runners {
		if weights[k] > 0 {
			chosen = append(chosen, r)
		}
	}
	return chosen
}

func (t *trial) runFold(f *fold) error {
	arenas := map[*frame]*arena{}
	for _, r := range t.runners {
		if arenas[r.frame] == nil {
			arenas[r.frame] = t.newArena(r.frame, f)
		}
		again, err := t.repeat(r, arenas[r.frame])
		if err != nil {
			return err
		}
		r.misses = append(r.misses, again.misses...)
	}
	return nil
}

// runSpareFolds goes on while a few misses decide the error of an accurate model. Nearly all of that error then lies
// in a corner of the tensor, such as a cusp, of which one fold holds too little: as a rule it flatters the model.
func (t *trial) runSpareFolds() error {
	for _, planned := range t.plan.Spare {
		f := newFold(t.samples, planned, t.suspects)
		if rms(t.misses) >= accurate || t.effectivePieces() >= fewestEffective || t.foldWork() > spareWork || f.aside.Len() == 0 {
			break
		}
		if err := t.runFold(f); err != nil {
			return err
		}
		t.folds = append(t.folds, f)
		t.choose()
	}
	return nil
}

// foldWork returns what one more fold would cost.
func (t *trial) foldWork() (work float64) {
	for _, r := range t.runners {
		work += r.spent()
	}
	return work
}

// repeat gives a runner's candidate as many steps in another arena, so that its misses are those of the same method.
func (t *trial) repeat(r *runner, a *arena) (*runner, error) {
	again := &runner{candidate: r.candidate, frame: r.frame, arena: a}
	return again, t.advance(again, func(again *runner) bool { return r.done || len(again.work) < len(r.work) })
}

// candidate is a way to try a part, with the part's name.
type candidate struct {
	part.Candidate
	entry
}
