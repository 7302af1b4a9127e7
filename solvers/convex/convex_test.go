package convex_test

import (
	"errors"
	"fmt"
	"math"
	"runtime"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/lacuna-tc/lacuna/internal/numeric/golden"
	"github.com/lacuna-tc/lacuna/internal/numeric/linalg"
	"github.com/lacuna-tc/lacuna/internal/numeric/random"
	"github.com/lacuna-tc/lacuna/internal/numeric/simd"
	"github.com/lacuna-tc/lacuna/solvers"
	"github.com/lacuna-tc/lacuna/solvers/convex"
	"github.com/lacuna-tc/lacuna/solvers/internal/solvertest"
	"github.com/lacuna-tc/lacuna/tensor"
)

// matrix is the operator that multiplies a tensor's entries by a matrix.
type matrix struct {
	shape []int
	m     linalg.Mat
}

func (a matrix) Dims() []int { return a.shape }

func (a matrix) Apply(dst []float64, x *tensor.Dense) {
	linalg.MulNT(linalg.View(1, len(dst), dst), linalg.View(1, len(x.Data), x.Data), a.m)
}

func (a matrix) Adjoint(dst *tensor.Dense, y []float64) {
	linalg.Mul(linalg.View(1, len(dst.Data), dst.Data), linalg.View(1, len(y), y), a.m)
}

// asMeasurements hides the fact that the observations are entries.
func asMeasurements(samples *tensor.Sampled) solvers.Problem {
	a := matrix{samples.Shape, linalg.New(samples.Len(), int(tensor.Entries(samples.Shape)))}
	for s := range samples.Len() {
		a.m.Set(s, samples.Index.Offset(s, samples.Shape), 1)
	}
	return solvers.Problem{Measurements: &solvers.Measurements{Operator: a, Values: samples.Values}}
}

func residuals(t *testing.T, solver solvers.Solver, p solvers.Problem) (trace []float64) {
	for _, step := range (solvertest.Instance{Problem: p}).Solve(t, solver, solvers.Stop{Iterations: 15}).Trace {
		trace = append(trace, step.Residual)
	}
	return trace
}

func TestGoldenTraces(t *testing.T) {
	problems, _ := golden.Load(t)
	for _, path := range simd.Paths() {
		for _, g := range problems {
			t.Run(fmt.Sprint(path, g.Samples.Shape), func(t *testing.T) {
				defer simd.Use(path)()
				order := float64(len(g.Samples.Shape))
				for _, p := range []solvers.Problem{{Samples: g.Samples}, asMeasurements(g.Samples)} {
					g.Expect(t, "adm", residuals(t, convex.ADM{Penalty: convex.Penalty{Beta: 1, Lambda: order, Growth: 1}}, p))
					g.Expect(t, "dr", residuals(t, convex.DouglasRachford{Penalty: convex.Penalty{Gamma: 1, Lambda: order, Growth: 1}}, p))
				}
			})
		}
	}
}

func nuclearNorms(t *testing.T, x *tensor.Dense) (sum float64) {
	for mode := range x.Shape {
		values, err := x.SingularValues(mode)
		if err != nil {
			t.Fatal(err)
		}
		sum += floats.Sum(values)
	}
	return sum
}

func TestWithTooFewSamplesAllReachOneMinimum(t *testing.T) {
	in := solvertest.LowRank(1, []int{12, 13, 14}, 3, 0.15)
	var sums []float64
	for _, solver := range []solvers.Solver{convex.ADM{}, convex.DouglasRachford{}, convex.HaLRTC{}, convex.Hard{}} {
		r := in.Solve(t, solver, solvers.Stop{})
		if e := in.TestError(r.Model); e < 0.3 || r.Residual > 1e-4 {
			t.Errorf("%T should fit the samples and miss the rest, but has errors of %.2g and %.2g", solver, r.Residual, e)
		}
		sums = append(sums, nuclearNorms(t, r.Model.(*tensor.Dense)))
	}
	if t.Log(sums); slices.Max(sums) > 1.001*slices.Min(sums) || slices.Max(sums) >= nuclearNorms(t, in.Truth) {
		t.Errorf("the sums of nuclear norms differ, or are not below the truth's %v", nuclearNorms(t, in.Truth))
	}
}

func TestRecoveryFromGaussianMeasurements(t *testing.T) {
	const count = 220
	truth, rng := solvertest.Gaussian(1, []int{6, 7, 8}, []int{2, 2, 2}), random.Stream(1, "operator")
	for _, scale := range []float64{1 / math.Sqrt(count), 1e3} {
		a, values := matrix{truth.Shape, linalg.New(count, len(truth.Data))}, make([]float64, count)
		for i := range a.m.Data {
			a.m.Data[i] = scale * rng.NormFloat64()
		}
		a.Apply(values, truth)
		in := solvertest.Instance{Problem: solvers.Problem{Measurements: &solvers.Measurements{Operator: a, Values: values}}, Unseen: truth.Observed()}
		for _, solver := range []solvers.Solver{convex.ADM{}, convex.DouglasRachford{}, convex.InexactADM{}} {
			r := in.Solve(t, solver, solvers.Stop{Tolerance: 1e-9, Iterations: 2000})
			e := in.TestError(r.Model)
			if t.Logf("%T: %s after %d iterations, with an error of %.2g", solver, r.Status, r.Iterations, e); !(e < 1e-7) {
				t.Error("that is no recovery")
			}
		}
		if _, err := solvers.Solve(t.Context(), convex.HaLRTC{}, in.Problem, solvers.Settings{}); !errors.Is(err, solvers.ErrUnsuited) {
			t.Errorf("halrtc on measurements: %v", err)
		}
	}
}

func TestEachSolvesWhatItIsMadeFor(t *testing.T) {
	// Only the last mode has a low rank.
	oneMode := solvertest.Sample(1, solvertest.Gaussian(1, []int{10, 10, 30}, []int{10, 10, 2}), nil, 0.7)
	// Every frame has rank 1, and subspaces of its own.
	frames := tensor.NewDense(24, 26, 2, 2)
	for k := range 4 {
		for at, v := range solvertest.Even(uint64(k), []int{24, 26}, []int{1, 1}).Data {
			frames.Data[4*at+k] = v
		}
	}
	lowRank := solvertest.LowRank(1, []int{12, 13, 14}, 2, 0.7)
	for _, c := range []struct {
		solver      solvers.Solver
		in          solvertest.Instance
		least, most float64
	}{
		{convex.Latent{}, oneMode, 0, 1e-4},
		{convex.Matrix{Unfolding: 3}, oneMode, 0, 1e-6},
		{convex.Hard{Weights: []float64{0.001, 0.001, 1}}, oneMode, 0, 1e-6},
		{convex.HaLRTC{Weights: []float64{0.001, 0.001, 1}}, oneMode, 0, 1e-6},
		{convex.Hard{}, oneMode, 0.1, 1},
		{convex.Matrix{Unfolding: 1}, oneMode, 0.5, 2},
		{convex.Matrix{}, solvertest.Sample(1, frames, nil, 0.75), 0, 1e-6},
		{convex.InexactADM{Momentum: true}, lowRank, 0, 1e-3},
	} {
		r := c.in.Solve(t, c.solver, solvers.Stop{Tolerance: 1e-8})
		if e := c.in.TestError(r.Model); !(c.least <= e && e <= c.most) {
			t.Errorf("%T%+[1]v: %s after %d iterations with a test error of %.2g, outside [%g, %g]", c.solver, r.Status, r.Iterations, e, c.least, c.most)
		}
	}
}

func TestTheBiasOfLRTCIsInProportionToGamma(t *testing.T) {
	in := solvertest.LowRank(1, []int{12, 13, 14}, 2, 0.7)
	bias := func(gamma float64) float64 {
		return in.TestError(in.Solve(t, convex.LRTC{Gamma: gamma}, solvers.Stop{Tolerance: 1e-8}).Model)
	}
	if ratio := bias(1) / bias(0.25); math.Abs(ratio-4) > 0.2 {
		t.Errorf("a quarter of γ divides the error by %v", ratio)
	}
}

func TestStandingStillIsNotConvergence(t *testing.T) {
	in := solvertest.LowRank(1, []int{12, 13, 14}, 2, 0.7)
	for _, solver := range []solvers.Solver{
		convex.HaLRTC{Rho: 1e-6},                                     // nothing outlives the first hundreds of shrinkages
		convex.ADM{Penalty: convex.Penalty{Lambda: 1e15, Growth: 1}}, // the first iterate fits the samples
		convex.ADM{Penalty: convex.Penalty{Beta: 1e-4}},
		convex.DouglasRachford{Penalty: convex.Penalty{Lambda: 1e-4}},
	} {
		r := in.Solve(t, solver, solvers.Stop{Tolerance: 1e-8})
		if e := in.TestError(r.Model); r.Status != solvers.Converged || e > 1e-6 {
			t.Errorf("%T%+[1]v: %s after %d iterations, with a test error of %.2g", solver, r.Status, r.Iterations, e)
		}
	}
	if r := in.Solve(t, convex.ADM{Penalty: convex.Penalty{Growth: 1}}, solvers.Stop{}); r.Status != solvers.Stalled {
		t.Errorf("a fixed λ leaves a residual of %.2g, yet the status is %s", r.Residual, r.Status)
	}
}

// A threshold of 1 is small for this tensor, so the first iterates hardly move, and the gaps start with an error of 1.
func TestAnUnlimitedBetaDoesNotFreezeTheStart(t *testing.T) {
	in, paper := solvertest.LowRank(1, []int{8, 8, 8, 8}, 2, 0.6), convex.Penalty{Beta: 1}
	for _, solver := range []solvers.Solver{
		convex.ADM{Penalty: paper, BetaLimit: 1e30}, convex.InexactADM{Penalty: paper}, convex.InexactADM{Penalty: paper, Momentum: true},
	} {
		r := in.Solve(t, solver, solvers.Stop{Tolerance: 1e-6, Iterations: 2000})
		if e := in.TestError(r.Model); !(e < 0.02) {
			t.Errorf("%T%+[1]v: %s after %d iterations, with a test error of %.2g", solver, r.Status, r.Iterations, e)
		}
	}
}

func TestValidationOutlastsTheFirstSteps(t *testing.T) {
	in := solvertest.LowRank(1, []int{20, 20, 20}, 2, 0.3)
	for _, entries := range []*tensor.Sampled{in.Samples, in.Unseen} {
		floats.AddConst(10, entries.Values)
	}
	for _, solver := range []solvers.Solver{convex.HaLRTC{}, convex.Hard{}, convex.ADM{}, convex.DouglasRachford{}} {
		r := in.Solve(t, solver, solvers.Stop{Tolerance: 1e-4, Validation: 0.1})
		if e := in.TestError(r.Model); !(e < 0.03) {
			t.Errorf("%T returned iterate %d, with a test error of %.2g", solver, r.Iterations, e)
		}
	}
}

func TestMemoryIsAsStatedAndDoesNotGrow(t *testing.T) {
	in := solvertest.LowRank(1, []int{28, 28, 28, 28}, 2, 0.3)
	tensorBytes := 8 * tensor.Entries(in.Shape())
	for _, solver := range []solvers.Solver{convex.ADM{}, convex.InexactADM{}, convex.DouglasRachford{}, convex.HaLRTC{}, convex.LRTC{}, convex.Latent{}} {
		var allocated []float64
		note := func(int, solvers.Iterate) {
			var stats runtime.MemStats
			runtime.ReadMemStats(&stats)
			allocated = append(allocated, float64(stats.TotalAlloc)/tensorBytes)
		}
		note(0, solvers.Iterate{})
		if _, err := solvers.Solve(t.Context(), solver, in.Problem, solvers.Settings{Stop: solvers.Stop{Iterations: 3}, Recorder: note}); err != nil {
			t.Fatal(err)
		}
		held, each := allocated[3]-allocated[0], allocated[4]-allocated[3]
		stated := solvers.NeedsOf(solver, solvers.Size{Shape: in.Shape(), Samples: in.Samples.Len()}).Bytes / tensorBytes
		if t.Logf("%T holds %.2f copies, states %.2f, and allocates %.3f an iteration", solver, held, stated, each); held > 4+4.3 || math.Abs(held/stated-1) > 0.1 || each > 0.05 {
			t.Error("that is too much")
		}
	}
}

func TestWrongOptionsAreNamed(t *testing.T) {
	in := solvertest.LowRank(1, []int{4, 4, 4}, 1, 0.5)
	for want, solver := range map[string]solvers.Solver{
		"beta is -1":            convex.ADM{Penalty: convex.Penalty{Beta: -1}},
		"growth is 0.5":         convex.DouglasRachford{Penalty: convex.Penalty{Growth: 0.5}},
		"rho is +Inf":           convex.HaLRTC{Rho: math.Inf(1)},
		"weights holds 0":       convex.Hard{Weights: []float64{1, 0, 1}},
		"weights has 2 numbers": convex.Latent{Weights: []float64{1, 1}},
		"gamma is NaN":          convex.LRTC{Gamma: math.NaN()},
		"unfolding is 4":        convex.Matrix{Unfolding: 4},
	} {
		if _, err := solvers.Solve(t.Context(), solver, in.Problem, solvers.Settings{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
