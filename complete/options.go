package complete

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/lacuna-tc/lacuna/internal/host/machine"
	"github.com/lacuna-tc/lacuna/internal/numeric/linalg"
	"github.com/lacuna-tc/lacuna/internal/text/label"
	"github.com/lacuna-tc/lacuna/solvers"
	"github.com/lacuna-tc/lacuna/solvers/builtin"
	"github.com/lacuna-tc/lacuna/tensor"
)

// Options are those of `lacuna complete`. The zero value has the command's defaults.
type Options struct {
	// Axes, if set, has an element for each mode, and gives the distances along those that have coordinates.
	Axes []solvers.Axis
	// Labels, if set, has an element for each mode: nil, or what messages call each of its indices.
	Labels [][]string
	// Region, if set, is non-zero where entries exist, and 0 or NaN elsewhere. Nothing outside is fitted or filled.
	// Its shape is the data's, or that of its leading or its trailing modes.
	Region *tensor.Dense
	// KeepEmpty, unless 0, is a mode counted from 1. Fibres along it stay missing if they hold no observation.
	KeepEmpty int
	// Bounds is the range of the filled values. If it is nil, data with no negative value gets none, unless it is
	// fitted exactly.
	Bounds *Bounds
	// Denoise gives the model's values in place of the observed ones too.
	Denoise bool
	// Uncertainty asks for the half-width of a 90% interval for each filled value.
	Uncertainty bool

	// Solver is the method, which then runs on the data as it is. If it is nil, DefaultSolver runs, with Adapt.
	Solver solvers.Solver
	// Adapt fits a model of the given Rank as `--rank` alone does. Outliers are left out, slices in different units
	// are rescaled, the error is estimated on a holdout, and the fit stops once it changes little.
	Adapt bool
	// Rank is the model's, for a solver that needs one. One number serves every mode.
	Rank []int
	// StartFrom, if set, is the first iterate, and gives the rank. Otherwise Start chooses the kind of first iterate.
	StartFrom tensor.Factored
	Start     solvers.Start
	// Stop has the stopping rules.
	Stop solvers.Stop
	// Holdout is the share of the entries, from 0 to 0.5, on which a first fit measures the error. If it is nil, the
	// share is 0.05 with Adapt and no StartFrom, and otherwise 0.
	Holdout *float64
	// Seed decides every random choice. If it is nil, the seed is 1.
	Seed *uint64
	// Threads is how many may be used; 0 means all. No result depends on it.
	Threads int
	// Progress, if set, is called at each iterate. The task is "fitting" or "estimating the error".
	Progress func(task string, iteration int, residual float64)
}

// Bounds is a range of values. Either end may be infinite.
type Bounds struct{ Low, High float64 }

// DefaultSolver returns the solver that Fill runs with these options if Solver is nil: auto, or with a rank or a start,
// alternating least squares. Its ridge makes a rank that is too high harmless, where the Riemannian methods overfit.
func (o Options) DefaultSolver() builtin.Entry {
	name := "auto"
	if o.ranked() {
		name = "als"
	}
	if o.StartFrom != nil {
		// Tensor trains have tt-als, and CP has cp-als.
		if entry, ok := builtin.Find(o.StartFrom.Family().Name() + "-als"); ok {
			return entry
		}
	}
	entry, _ := builtin.Find(name)
	return entry
}

const (
	defaultSeed    = 1
	defaultHoldout = 0.05
	largestHoldout = 0.5
	// Of fewer samples than this, none is set aside without being asked for.
	fewestForHoldout = 20
	// On real data, smaller changes of the residual take most of the time and do not show in the error.
	adaptedStagnation = 1e-4
)

func (o Options) check(shape []int) error {
	switch {
	case o.Threads < 0:
		return errors.New("--threads must not be negative")
	case o.Holdout != nil && !(*o.Holdout >= 0 && *o.Holdout <= largestHoldout):
		return fmt.Errorf("--holdout is %v, but must be a share from 0 to %v, such as 0.05", *o.Holdout, largestHoldout)
	case o.KeepEmpty < 0 || o.KeepEmpty > len(shape):
		return fmt.Errorf("--keep-empty is %d, but must be a mode from 1 to %d", o.KeepEmpty, len(shape))
	case o.Axes != nil && len(o.Axes) != len(shape):
		return fmt.Errorf("there are %d axes for %d modes; give the zero Axis for a mode without coordinates", len(o.Axes), len(shape))
	case o.Labels != nil && len(o.Labels) != len(shape):
		return fmt.Errorf("there are %d lists of labels for %d modes; give nil for a mode without labels", len(o.Labels), len(shape))
	}
	for mode, labels := range o.Labels {
		if labels != nil && len(labels) != shape[mode] {
			return fmt.Errorf("mode %d has size %d, but %d labels", mode+1, shape[mode], len(labels))
		}
	}
	for mode, axis := range o.Axes {
		if axis.Positions != nil && (len(axis.Positions) != shape[mode] || !linalg.Finite(axis.Positions)) {
			return fmt.Errorf("mode %d has size %d, and needs that many finite positions, or none", mode+1, shape[mode])
		}
		if !linalg.Finite(axis.Periods) || len(axis.Periods) > 0 && slices.Min(axis.Periods) <= 0 {
			return fmt.Errorf("mode %d has the periods %v, but they must be positive and finite", mode+1, axis.Periods)
		}
	}
	return cmp.Or(o.Bounds.check(), o.Stop.Validate(), o.Start.Validate())
}

func (o Options) ranked() bool { return o.Rank != nil || o.StartFrom != nil }

func (o Options) withDefaults() Options {
	o.Adapt = o.adapts()
	if o.Solver == nil {
		o.Solver = o.DefaultSolver().New()
	}
	if o.Adapt && o.Stop.Tolerance == 0 && o.Stop.Iterations == 0 {
		o.Stop.Stagnation = cmp.Or(o.Stop.Stagnation, adaptedStagnation)
	}
	if o.Seed == nil {
		o.Seed = new(uint64(defaultSeed))
	}
	return o
}

func (o Options) adapts() bool { return o.ranked() && (o.Adapt || o.Solver == nil) }

func (o Options) holdoutShare(samples int) float64 {
	switch {
	case o.Holdout != nil:
		return *o.Holdout
	// A given start may have been fitted to the very entries that would be set aside.
	case o.adapts() && o.StartFrom == nil && samples >= fewestForHoldout:
		return defaultHoldout
	}
	return 0
}

// pose fills in the problem beside its samples, and sees that the solver can take it.
func (j *job) pose() error {
	p, shape := &j.problem, j.observed.Shape
	p.Axes, p.Rank, p.Start, p.StartFrom, p.Seed, p.Threads = j.Axes, j.Rank, j.Start, j.StartFrom, *j.Seed, j.Threads
	if p.Rank != nil {
		var err error
		if p.Rank, err = j.needs().Family.Rank(shape, p.Rank); err != nil {
			return fmt.Errorf("the shape is %s: %w", label.Shape(shape), err)
		}
	}
	if err := j.checkStart(); err != nil {
		return err
	}
	if p.Rank == nil && j.needs().Rank {
		return errors.New("the solver needs a rank: add --rank, or leave --solver out to have one chosen")
	}
	if err := solvers.Check(j.Solver, j.size(), machine.Memory()); err != nil {
		return fmt.Errorf("the solver: %w", err)
	}
	return nil
}

func (j *job) checkStart() error {
	p, start := &j.problem, j.StartFrom
	if start == nil {
		return nil
	}
	if err := start.Check(); err != nil {
		return fmt.Errorf("--start: %w", err)
	}
	switch {
	case !slices.Equal(start.Dims(), p.Shape()):
		return fmt.Errorf("the model of --start has shape %s, but the data has %s; for a list of entries, --shape declares it",
			label.Shape(start.Dims()), label.Shape(p.Shape()))
	case p.Rank == nil:
		p.Rank = tensor.CarryRank(p.Shape(), start.Rank(), start.Family(), j.needs().Family)
	case start.Family() == j.needs().Family && !slices.Equal(start.Rank(), p.Rank) && !solvers.RaisesRank(j.Solver):
		return fmt.Errorf("the model of --start has rank %v, but --rank is %v", start.Rank(), p.Rank)
	}
	return nil
}

func (j *job) size() solvers.Size {
	return solvers.Size{Shape: j.problem.Shape(), Rank: j.problem.Rank, Samples: j.problem.Samples.Len()}
}

func (j *job) needs() solvers.Needs { return solvers.NeedsOf(j.Solver, j.size()) }

// parameters returns the number of free parameters of the model, or 0 if the solver does not work at a given rank.
func (j *job) parameters() float64 {
	if j.problem.Rank == nil || !j.needs().Rank {
		return 0
	}
	return j.needs().Family.Dimension(j.problem.Shape(), j.problem.Rank)
}
