package builtin_test

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/lacuna-tc/lacuna/internal/numeric/linalg"
	"github.com/lacuna-tc/lacuna/internal/numeric/random"
	"github.com/lacuna-tc/lacuna/solvers"
	"github.com/lacuna-tc/lacuna/solvers/alternating"
	"github.com/lacuna-tc/lacuna/solvers/builtin"
	"github.com/lacuna-tc/lacuna/solvers/internal/solvertest"
	"github.com/lacuna-tc/lacuna/tensor"
)

// usualBar is the test error that counts as a right answer.
const usualBar = 1e-5

// allowance eases the checks for a method that is not made for exact recovery of any Tucker tensor.
type allowance struct {
	bar float64
	// truth, if set, makes the kind of tensor that the method is for.
	truth *kind
	// told, if set, is the solver with an option that the case calls for.
	told solvers.Solver
}

// kind makes a tensor of a shape, and returns it with the rank to give a solver.
type kind func(shape []int) (*tensor.Dense, int)

var (
	// easy has rank 1, and entries of like size.
	easy kind = func(shape []int) (*tensor.Dense, int) {
		return solvertest.Even(1, shape, slices.Repeat([]int{1}, len(shape))), 1
	}
	// smooth has rank 1, and is periodic and smooth along every mode.
	smooth kind = func(shape []int) (*tensor.Dense, int) { return solvertest.Smooth(shape), 1 }
)

// allowances are by solver, or by solver and check. Each is a limit of the method, not of its code.
var allowances = map[string]allowance{
	// A penalty or a ridge leaves a bias.
	"lrtc": {bar: 0.02}, "tecpsgd": {bar: 1e-4}, "olstec": {bar: 0.02},
	// These see one mode at a time, so at these sizes they need an easier tensor.
	"latent": {truth: &easy}, "matrix": {truth: &easy},
	// The latent norm favours the unfoldings of the very short modes, which are too thin to complete.
	"latent/order 4": {bar: 0.1, truth: &easy}, "latent/order 5": {bar: 0.1, truth: &easy},
	// Spare rank fits whatever the gaps were first filled with, as in Gandy et al.'s table 1 (N-way-IM).
	"tucker-em/high rank": {bar: 0.3}, "tmac/high rank": {bar: 0.3},
	// The t-SVD sees one small frontal slice at a time, so it needs tubal rank 1 here. The others also need smoothness.
	"tnn": {truth: &easy}, "t-ctv": {truth: &smooth},
	// The adaptive weights go to the mode of size 3, which fits the samples most easily and says least about the gaps.
	"tmac/order 5": {bar: 0.01},
	// The filter and the inner tolerance leave a bias.
	"dineof": {bar: 0.01, truth: &smooth},
	// It would take the mode of size 5 for time, and some places would then have fewer samples than EOFs.
	"dineof/order 4": {bar: 0.01, truth: &smooth, told: alternating.DINEOF{TimeMode: 1}},
}

// subject is a solver under one check.
type subject struct {
	solver solvers.Solver
	allowance
}

func newSubject(solver solvers.Solver, a allowance) subject {
	a.bar = cmp.Or(a.bar, usualBar)
	return subject{cmp.Or(a.told, solver), a}
}

var checks = []struct {
	name string
	run  func(subject) error
}{
	{"order 2", recovers([]int{24, 26}, 0.7)},
	{"order 3", recovers([]int{12, 13, 14}, 0.7)},
	{"order 4", recovers([]int{12, 11, 4, 5}, 0.8)},
	{"order 5", recovers([]int{10, 11, 3, 4, 3}, 0.9)},
	{"inputs", leavesInputsAlone},
	{"residual", reportsItsResidual},
	{"seed", repeats},
	{"threads", ignoresThreads},
	{"cancellation", obeysCancellation},
	{"constant", fillsAConstant},
	{"empty slice", survivesAnEmptySlice},
	{"high rank", toleratesAHighRank},
	{"units", ignoresUnits},
	{"tiny", survivesTinyProblems},
}

// TestConformance holds every listed solver to the contract, with its default options.
func TestConformance(t *testing.T) {
	for _, entry := range builtin.All() {
		for _, check := range checks {
			t.Run(entry.Name+"/"+check.name, func(t *testing.T) {
				err := check.run(newSubject(entry.New(), cmp.Or(allowances[entry.Name+"/"+check.name], allowances[entry.Name])))
				if errors.Is(err, solvers.ErrUnsuited) && check.name != "order 3" && strings.HasPrefix(check.name, "order") {
					t.Skip(err)
				} else if err != nil {
					t.Error(err)
				}
			})
		}
	}
}

var (
	toTheEnd = solvers.Stop{Tolerance: 1e-8, Iterations: 1000}
	briefly  = solvers.Stop{Iterations: 4}
)

func (s subject) instance(shape []int, fraction float64) solvertest.Instance {
	if s.truth != nil {
		truth, rank := (*s.truth)(shape)
		return solvertest.Sample(1, truth, slices.Repeat([]int{rank}, len(shape)), fraction)
	}
	truth := s.random(shape, random.Stream(1, "truth").NormFloat64)
	return solvertest.Sample(1, tensor.Full(truth), truth.Rank(), fraction)
}

// random returns a model of rank 2 in the solver's own family.
func (s subject) random(shape []int, draw func() float64) tensor.Factored {
	family := solvers.NeedsOf(s.solver, solvers.Size{Shape: shape}).Family
	return family.Random(shape, slices.Repeat([]int{2}, family.RankLength(len(shape))), draw)
}

// usual has its samples in no order, so that sorting them in place would show.
func (s subject) usual() solvertest.Instance {
	in := s.instance([]int{12, 13, 14}, 0.7)
	random.Stream(1, "shuffle").Shuffle(in.Samples.Len(), func(a, b int) {
		in.Samples.Values[a], in.Samples.Values[b] = in.Samples.Values[b], in.Samples.Values[a]
		for _, column := range in.Samples.Index {
			column[a], column[b] = column[b], column[a]
		}
	})
	return in
}

func (s subject) solve(p solvers.Problem, stop solvers.Stop) (solvers.Result, error) {
	r, err := solvers.Solve(context.Background(), s.solver, p, solvers.Settings{Stop: stop})
	if err == nil && (r.Model == nil || !slices.Equal(r.Model.Dims(), p.Shape()) || !linalg.Finite(tensor.Full(r.Model).Data)) {
		err = fmt.Errorf("%s (%s), without a finite model of the right shape", r.Status, r.Reason)
	}
	return r, err
}

// answer returns the test error, which must be within the bar.
func (s subject) answer(in solvertest.Instance) (float64, error) {
	r, err := s.solve(in.Problem, toTheEnd)
	if err != nil {
		return 0, err
	}
	e := in.TestError(r.Model)
	if !(e <= s.bar) {
		err = fmt.Errorf("%s after %d iterations, with a test error of %.2g, above %g", r.Status, r.Iterations, e, s.bar)
	}
	return e, err
}

func recovers(shape []int, fraction float64) func(subject) error {
	return func(s subject) error {
		_, err := s.answer(s.instance(shape, fraction))
		return err
	}
}

func leavesInputsAlone(s subject) error {
	for _, started := range []bool{false, true} {
		problem := func() solvers.Problem {
			p := s.usual().Problem
			if started {
				p.StartFrom = solvers.NeedsOf(s.solver, solvers.Size{Shape: p.Shape()}).Family.Random(p.Shape(), p.Rank, random.Stream(2, "given").NormFloat64)
			}
			return p
		}
		p, options := problem(), fmt.Sprintf("%+v", s.solver)
		if _, err := s.solve(p, briefly); err != nil {
			return err
		}
		if !reflect.DeepEqual(p, problem()) || options != fmt.Sprintf("%+v", s.solver) {
			return errors.New("the problem or the options have changed")
		}
	}
	return nil
}

func reportsItsResidual(s subject) error {
	in := s.usual()
	var wrong error
	compare := func(iteration int, residual float64, model tensor.Model) {
		if want := solvertest.Error(model, in.Samples); !(math.Abs(residual-want) <= 1e-8*want+1e-13) {
			wrong = fmt.Errorf("iteration %d reports a residual of %v, but its model has %v", iteration, residual, want)
		}
	}
	for _, stop := range []solvers.Stop{{Iterations: 1}, {Iterations: 60}} {
		r, err := solvers.Solve(context.Background(), s.solver, in.Problem, solvers.Settings{
			Stop: stop, Recorder: func(iteration int, it solvers.Iterate) { compare(iteration, it.Residual, it.Model) },
		})
		if err != nil {
			return err
		}
		compare(r.Iterations, r.Trace[len(r.Trace)-1].Residual, r.Model)
	}
	return wrong
}

// same solves two problems, and compares the results bit for bit.
func (s subject) same(first, second solvers.Problem) error {
	a, err := s.solve(first, briefly)
	if err != nil {
		return err
	}
	b, err := s.solve(second, briefly)
	if err != nil {
		return err
	}
	if !slices.EqualFunc(a.Trace, b.Trace, func(x, y solvers.Step) bool { return x.Residual == y.Residual }) ||
		!slices.Equal(tensor.Full(a.Model).Data, tensor.Full(b.Model).Data) {
		return errors.New("the results differ")
	}
	return nil
}

func repeats(s subject) error { return s.same(s.usual().Problem, s.usual().Problem) }

// ignoresThreads takes a problem that is large enough to be shared out.
func ignoresThreads(s subject) error {
	one := solvertest.LowRank(1, []int{41, 40, 42}, 3, 0.5).Problem
	two := one
	two.Threads = 2
	return s.same(one, two)
}

// counted counts a solver's iterates, which Solve would ignore once it has said to stop.
type counted struct {
	solvers.Solver
	iterates int
}

func (c *counted) Needs(size solvers.Size) solvers.Needs { return solvers.NeedsOf(c.Solver, size) }

func (c *counted) Iterate(ctx context.Context, p solvers.Problem, yield func(solvers.Iterate) bool) error {
	return c.Solver.Iterate(ctx, p, func(it solvers.Iterate) bool {
		c.iterates++
		return yield(it)
	})
}

func obeysCancellation(s subject) error {
	ctx, cancel := context.WithCancel(context.Background())
	defer cancel()
	in, watched := s.usual(), &counted{Solver: s.solver}
	r, err := solvers.Solve(ctx, watched, in.Problem, solvers.Settings{Recorder: func(iteration int, _ solvers.Iterate) {
		if iteration == 1 {
			cancel()
		}
	}})
	if !errors.Is(err, context.Canceled) || watched.iterates != 2 {
		return fmt.Errorf("cancelled after 1 iteration, it ended after %d with the error %v", watched.iterates-1, fmt.Sprint(err))
	}
	if e := solvertest.Error(r.Model, in.Samples); !(math.Abs(e-r.Residual) <= 1e-8*e+1e-13) {
		return errors.New("the last iterate did not survive")
	}
	return nil
}

func fillsAConstant(s subject) error {
	for _, c := range []struct {
		value float64
		rank  int
	}{{-3, 1}, {5, 2}, {0, 2}} {
		truth := tensor.NewDense(12, 13, 14)
		floats.AddConst(c.value, truth.Data)
		if _, err := s.answer(solvertest.Sample(1, truth, []int{c.rank, c.rank, c.rank}, 0.7)); err != nil {
			return fmt.Errorf("%v at rank %d: %w", c.value, c.rank, err)
		}
	}
	return nil
}

// survivesAnEmptySlice leaves one out in every mode. The other entries must still be right.
func survivesAnEmptySlice(s subject) error {
	in := s.usual()
	outside := func(t *tensor.Sampled) *tensor.Sampled {
		return t.Select(func(s int) bool { return t.Index[0][s] != 0 && t.Index[1][s] != 5 && t.Index[2][s] != 13 })
	}
	in.Samples, in.Unseen = outside(in.Samples), outside(in.Unseen)
	_, err := s.answer(in)
	return err
}

func toleratesAHighRank(s subject) error {
	in := s.usual()
	in.Rank = []int{3, 3, 3}
	_, err := s.answer(in)
	return err
}

func ignoresUnits(s subject) error {
	plain, err := s.answer(s.usual())
	if err != nil {
		return err
	}
	s.bar = max(3*plain, 1e-7)
	for _, unit := range []float64{1e-6, 1e6} {
		in := s.usual()
		floats.Scale(unit, in.Samples.Values)
		floats.Scale(unit, in.Unseen.Values)
		if _, err := s.answer(in); err != nil {
			return fmt.Errorf("in units of %g: %w", unit, err)
		}
	}
	return nil
}

// survivesTinyProblems asks only for a finite model.
func survivesTinyProblems(s subject) error {
	for _, shape := range [][]int{{1, 1, 1}, {4, 1, 3}, {1, 5, 1}, {2, 30, 2}} {
		for _, fraction := range []float64{0, 1} {
			in := solvertest.LowRank(1, shape, 1, fraction)
			if in.Samples.Len() == 0 {
				in.Samples.Add(2, 0, 0, 0)
			}
			if _, err := s.solve(in.Problem, solvers.Stop{Iterations: 30}); err != nil {
				return fmt.Errorf("shape %v with %d samples: %w", shape, in.Samples.Len(), err)
			}
		}
	}
	return nil
}

// Needs is asked before a size is checked.
func TestNeedsCopeWithAnyOrderAndRank(t *testing.T) {
	for _, entry := range builtin.All() {
		for _, size := range []solvers.Size{{Shape: []int{5}}, {Shape: []int{5, 6, 7}}, {Shape: []int{5, 6}, Rank: []int{2, 2, 2}}} {
			if bytes := solvers.NeedsOf(entry.New(), size).Bytes; !(bytes >= 0 && bytes < 1e6) {
				t.Errorf("%s needs %g bytes for %+v", entry.Name, bytes, size)
			}
		}
	}
}
