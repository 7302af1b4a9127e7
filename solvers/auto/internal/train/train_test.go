package train

import (
	"math"
	"slices"
	"strconv"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/lacuna-tc/lacuna/datasets"
	"github.com/lacuna-tc/lacuna/internal/numeric/linalg"
	"github.com/lacuna-tc/lacuna/solvers"
	"github.com/lacuna-tc/lacuna/solvers/auto/internal/part"
	"github.com/lacuna-tc/lacuna/solvers/internal/solvertest"
	"github.com/lacuna-tc/lacuna/tensor"
)

// draw returns samples with a mean square of 1, and test entries in the same unit.
func draw(t *testing.T, spec datasets.Spec, count int) (samples, test *tensor.Sampled) {
	t.Helper()
	trial, err := new(datasets.Library).Draw(spec, datasets.Sampling{Count: datasets.Count(strconv.Itoa(count))}, 1)
	if err != nil {
		t.Fatal(err)
	}
	scale := math.Sqrt(float64(count)) / linalg.Norm(trial.Samples.Values)
	floats.Scale(scale, trial.Samples.Values)
	floats.Scale(scale, trial.Test.Values)
	return trial.Samples, trial.Test
}

func learn(t *testing.T, samples *tensor.Sampled, modes []part.Mode) *learner {
	t.Helper()
	if modes == nil {
		modes = make([]part.Mode, len(samples.Shape))
	}
	l := newLearner(samples, modes, part.Setting{Seed: 1, Threads: 1})
	for more := true; more; {
		var err error
		if more, err = l.Step(); err != nil {
			t.Fatal(err)
		}
	}
	return l
}

func TestPolynomialsAreOrthonormal(t *testing.T) {
	for _, c := range []struct {
		n, count  int
		positions []float64
	}{{1, 1, nil}, {2, 2, nil}, {20, 20, nil}, {1000, mostDegrees, nil}, {5, 3, []float64{0, 0, 1, 7, 7}}} {
		b := newPolynomials(c.n, c.positions, mostDegrees)
		gram := linalg.ProductNT(b.Mat, b.Mat)
		floats.Scale(1/float64(c.n), gram.Data)
		if b.Rows != c.count || !floats.EqualApprox(gram.Data, linalg.Identity(c.count).Data, 1e-12) {
			t.Errorf("%d points: the %d polynomials are not %d orthonormal ones", c.n, b.Rows, c.count)
		}
	}
}

func TestRanksAndDegreesAreFoundOneByOne(t *testing.T) {
	spec := datasets.Spec{Expression: "sin(3*x1) + x1*x6^2 + x2*abs(x4 - 0.3)", Shape: []int{60}, Modes: 6}
	samples, test := draw(t, spec, 2500)
	l := learn(t, samples.Select(func(s int) bool { return s%10 > 0 }), nil)
	fit, err := l.FitExactly(t.Context(), part.Attempt{Samples: samples, Tick: func() error { return nil }})
	if fit == nil || err != nil {
		t.Fatalf("no exact fit: %s, %v", l.Summary(), err)
	}
	if e, rank := solvertest.Error(fit.Model, test), fit.Model.Rank(); e > 1e-11 || !slices.Equal(rank, []int{3, 3, 3, 2, 2}) {
		t.Errorf("the error is %g at the rank %v", e, rank)
	}
	if modes := l.best.modes; modes[0].free() || !modes[3].free() || modes[5].free() {
		t.Errorf("only the mode with the kink should be free, but %s", l.Summary())
	}
}

func TestNoModeIsSmooth(t *testing.T) {
	spec := datasets.Spec{Family: "tt", Rank: []int{2, 3, 1, 2}, Shape: []int{12}, Modes: 5}
	samples, test := draw(t, spec, 3000)
	l := learn(t, samples, nil)
	if e := solvertest.Error(l.Model(), test); e > 1e-11 || !slices.Equal(l.best.x.Rank(), spec.Rank) {
		t.Errorf("the error is %g; %s", e, l.Summary())
	}
	if fit, _ := l.FitExactly(t.Context(), part.Attempt{Samples: samples}); fit != nil {
		t.Error("a fit was called exact without a sample that it had not seen")
	}

	spec.Noise = 0.01
	samples, test = draw(t, spec, 3000)
	l = learn(t, samples, nil)
	e := solvertest.Error(l.Model(), test)
	if !l.White() || math.Abs(l.Noise()/spec.Noise-1) > 0.1 || e > spec.Noise/2 || math.Abs(math.Log(l.Error()/e)) > math.Log(1.5) {
		t.Errorf("white %v, noise %g, error %g for an estimate of %g; %s", l.White(), l.Noise(), e, l.Error(), l.Summary())
	}
}

func TestPolynomialsFollowUnevenPositions(t *testing.T) {
	samples, test := draw(t, datasets.Spec{Expression: "sqrt(x1) * x2 + x3", Shape: []int{200}, Modes: 3}, 150)
	modes, positions := make([]part.Mode, 3), make([]float64, 200)
	for i := range positions {
		positions[i] = math.Sqrt(float64(i))
	}
	modes[0].Axis = solvers.Axis{Positions: positions}
	l := learn(t, samples, modes)
	if e := solvertest.Error(l.Model(), test); e > 1e-10 || l.best.modes[0].free() {
		t.Errorf("the error is %g; %s", e, l.Summary())
	}
}

func TestPicturesAndTablesAreSpared(t *testing.T) {
	for _, c := range []struct {
		shape     []int
		count     int
		roughness float64
		suits     bool
	}{
		{[]int{5000, 5000}, 1e4, 1, false}, {[]int{256, 256, 3}, 2e4, 0.05, false}, {[]int{100, 100, 100}, 1e5, 0.01, false},
		{[]int{144, 176, 3, 50}, 4e5, 0.2, false}, {[]int{600, 9000, 200}, 1e4, 1, false},
		{[]int{100, 100, 100}, 1000, 1, true}, {[]int{20, 20, 20, 20}, 8000, 0.02, true}, {slices.Repeat([]int{3}, 5), 100, 1, true},
	} {
		order := len(c.shape)
		s := &part.Survey{
			Setting: part.Setting{Storable: true}, Shape: c.shape, Count: c.count, Run: slices.Repeat([]int{1}, order),
			Roughness: slices.Repeat([]float64{c.roughness}, order), Smoothness: slices.Repeat([]float64{1/c.roughness - 1}, order),
		}
		if Kind.Candidates(s)[0].Suits != c.suits {
			t.Errorf("%d samples of %v: suits should be %v", c.count, c.shape, c.suits)
		}
	}
}
