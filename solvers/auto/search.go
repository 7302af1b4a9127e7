package auto

import (
	"context"
	"fmt"
	"slices"

	"github.com/lacuna-tc/lacuna/internal/numeric/holdout"
	"github.com/lacuna-tc/lacuna/solvers"
	"github.com/lacuna-tc/lacuna/solvers/auto/internal/outlier"
	"github.com/lacuna-tc/lacuna/solvers/auto/internal/part"
	"github.com/lacuna-tc/lacuna/solvers/auto/internal/view"
	"github.com/lacuna-tc/lacuna/tensor"
)

// search is the state of one run.
type search struct {
	*reporter
	solver  Solver
	samples *tensor.Sampled // as they were given
	modes   []part.Mode
	setting part.Setting
	screen  *outlier.Screen
	plan    holdout.Plan
	// admitted is what may be tried in a tile.
	admitted *shortlist
	// chosen is what the final blend is made of.
	chosen *shortlist
}

func newSearch(ctx context.Context, solver Solver, p solvers.Problem, yield func(solvers.Iterate) bool) *search {
	s := &search{reporter: newReporter(ctx, p, yield), solver: solver, samples: p.Samples, modes: make([]part.Mode, len(p.Shape()))}
	for mode, axis := range p.Axes {
		s.modes[mode].Axis = axis
	}
	worthStoring := tensor.Entries(p.Shape()) <= part.SparsestGrid*float64(p.Samples.Len())
	s.setting = part.Setting{
		Seed:     p.Seed,
		Threads:  max(p.Threads, 1),
		Storable: solver.asksForDense() || worthStoring,
	}
	return s
}

// run makes the choice. A model that fits every sample ends it at any point: see trial.tryExact.
func (s *search) run() error {
	if slices.Min(s.samples.Values) == slices.Max(s.samples.Values) {
		return s.finish(meanOf(s.samples).noting("Every observed value is the same."), "every observed value is the same")
	}
	if err := s.show(meanOf(s.samples)); err != nil {
		return err
	}
	s.survey()
	t := s.newTrial(s.screen.FarOut())
	if len(t.folds) == 0 {
		return s.finish(meanOf(t.trusted).doubting(noStructure), "")
	}
	if err := t.validate(); err != nil {
		return err
	}
	if len(t.runners) == 0 {
		return fmt.Errorf("%w: none of the parts %v can model it", solvers.ErrUnsuited, s.solver.Parts)
	}
	t, err := s.weed(t)
	if err != nil {
		return err
	}
	t.unchecked = false
	if err := t.refit(); err != nil {
		return err
	}
	s.chosen = t.shortlist()
	final := t.answer()
	if err := t.tryLastGuess(final.model); err != nil {
		return err
	}
	return s.finish(t.completed(final), "the search has finished")
}

// survey finds what no model is needed for: which slices are different quantities, and what the holes look like.
func (s *search) survey() {
	mode, found := part.QuantitiesOf(s.modes)
	if s.setting.Pieces == 0 { // A tile is told.
		mode, found = view.FindQuantities(s.samples)
	}
	s.modes[mode].Quantities = found
	s.screen = outlier.NewScreen(s.samples, mode, found)
	period := func(mode int) int { return view.Period(s.samples, mode) }
	var run []int
	if !s.setting.Storable {
		run = part.NewSurvey(s.samples, nil, s.setting).Run
	}
	s.plan = holdout.New(s.samples, s.problem.Region, period, run, s.setting.Seed)
}
