package auto

import (
	"context"
	"errors"
	"math"
	"os"
	"slices"
	"sync"
	"testing"

	"github.com/lacuna-tc/lacuna/internal/numeric/random"
	"github.com/lacuna-tc/lacuna/solvers"
	"github.com/lacuna-tc/lacuna/solvers/internal/solvertest"
	"github.com/lacuna-tc/lacuna/tensor"
)

// inTiles is the solver as it treats a large tensor, but with the smallest tiles there are, 40 entries wide.
type inTiles struct{ Solver }

func (s inTiles) Iterate(ctx context.Context, p solvers.Problem, yield func(solvers.Iterate) bool) error {
	return ended(newTiledSearch(ctx, s.Solver, p, 1, yield).run())
}

// quickParts keep these tests short.
var quickParts = Solver{Parts: []Part{Smooth, Means}}

// smallScene has 3 × 3 tiles.
var smallScene = sync.OnceValue(func() *tensor.Dense { return scene(1, 100, 6) })

func skipUnlessLong(t *testing.T) {
	if os.Getenv("LACUNA_LONG_TESTS") != "1" {
		t.Skip("it needs LACUNA_LONG_TESTS=1")
	}
}

func scattered(hole func(i []int) bool) solvertest.Instance {
	const share = 0.4
	rng := random.Stream(2, "scattered")
	hidden := filled(smallScene().Shape, func(i []int) float64 {
		if rng.Float64() > share || hole != nil && hole(i) {
			return 1
		}
		return 0
	})
	return hiding(smallScene(), func(i []int) bool { return hidden.At(i...) == 1 })
}

func TestTilesAreAsGoodAsOnePiece(t *testing.T) {
	in := scattered(nil)
	whole, tiled := in.Solve(t, quickParts, solvers.Stop{}), in.Solve(t, inTiles{quickParts}, solvers.Stop{})
	if tiled.Status != solvers.Converged || !says(tiled, "9 overlapping tiles") {
		t.Fatalf("%s: %v", tiled.Status, tiled.Details.Notes)
	}
	// The tiles meet around the indices 34 and 65.
	seams := in.Unseen.Select(func(s int) bool { return math.Abs(math.Abs(float64(in.Unseen.Index[0][s])-49.5)-15.5) < 3 })
	for name, on := range map[string]*tensor.Sampled{"everywhere": in.Unseen, "on the seams": seams} {
		if ratio := solvertest.Error(tiled.Model, on) / solvertest.Error(whole.Model, on); !(ratio < 1.05) {
			t.Errorf("%s the tiles have %.3f times the error of one piece", name, ratio)
		}
	}
	checkEstimate(t, in, tiled)
	for _, fold := range tiled.Evidence.Folds {
		values := make([]float64, fold.HeldOut.Len())
		smallScene().Gather(values, fold.HeldOut.Index)
		if err := fold.HeldOut.Check(); err != nil || !slices.Equal(values, fold.HeldOut.Values) || len(fold.Predicted) != len(values) {
			t.Errorf("a fold is not a set of the samples: %v", err)
		}
	}

	in.Threads = 3
	if again := in.Solve(t, inTiles{quickParts}, solvers.Stop{}); !slices.Equal(tensor.Full(again.Model).Data, tensor.Full(tiled.Model).Data) {
		t.Error("the result depends on the threads")
	}
}

func TestTilesKeepOutliersAndUnits(t *testing.T) {
	skipUnlessLong(t)
	in := scattered(nil)
	for _, samples := range []*tensor.Sampled{in.Samples, in.Unseen} {
		for s, band := range samples.Index[2] {
			samples.Values[s] *= math.Pow(10, float64(band))
		}
	}
	// The one in the smallest units is the worst, and the other lies where tiles overlap.
	worst := slices.Index(in.Samples.Index[2], 0)
	other := slices.Index(in.Samples.Index[0], 34)
	in.Samples.Values[worst] *= 1000
	in.Samples.Values[other] *= 100
	r := in.Solve(t, inTiles{quickParts}, solvers.Stop{})
	if r.Evidence.Quantities != 3 {
		t.Errorf("the quantities are along mode %d", r.Evidence.Quantities)
	}
	if found := r.Evidence.Outliers; found == nil || !slices.Equal(found.Values, []float64{in.Samples.Values[worst], in.Samples.Values[other]}) {
		t.Errorf("the outliers are %v", found)
	}
	checkEstimate(t, in, r)
}

func TestAHoleWiderThanATile(t *testing.T) {
	skipUnlessLong(t)
	middle := func(i []int) bool { return i[0] > 27 && i[0] < 72 && i[1] > 27 && i[1] < 72 }
	for _, c := range []struct {
		name string
		hole func(i []int) bool
		// share is that of the mean's error which may be left.
		share float64
	}{
		{"in all bands", middle, 0.9},
		{"in one band", func(i []int) bool { return middle(i) && i[2] == 2 }, 0.2},
	} {
		in := scattered(c.hole)
		inside := in.Unseen.Select(func(s int) bool { return c.hole(in.Unseen.Index.At(s)) })
		r := in.Solve(t, inTiles{quickParts}, solvers.Stop{})
		share := solvertest.Error(r.Model, inside) / solvertest.Error(meanOf(in.Samples).model, inside)
		if !(share < c.share) || !says(r, "1 of the 9 tiles lie in holes") {
			t.Errorf("%s, %.2f of the mean's error is left: %v", c.name, share, r.Details.Notes)
		}
	}
}

func TestALargeLowRankTensorStaysOnePiece(t *testing.T) {
	in := solvertest.LowRank(1, []int{90, 90, 5}, 2, 0.3)
	r := in.Solve(t, inTiles{}, solvers.Stop{})
	if model, ok := r.Model.(*tensor.Tucker); !ok || !slices.Equal(model.Rank(), []int{2, 2, 2}) || !(in.TestError(model) < 1e-10) || !r.Evidence.Exact {
		t.Errorf("%s with error %g: %v", r.Status, in.TestError(r.Model), r.Details.Notes)
	}
}

func TestASceneThatIsCutShort(t *testing.T) {
	in := scattered(nil)
	r := in.Solve(t, inTiles{quickParts}, solvers.Stop{Iterations: 5})
	if r.Status != solvers.MaxIterations || !says(r, "3 of 9 tiles are done") || !(in.TestError(r.Model) < in.TestError(meanOf(in.Samples).model)) {
		t.Errorf("%s with error %g: %v", r.Status, in.TestError(r.Model), r.Details.Notes)
	}

	ctx, cancel := context.WithCancel(t.Context())
	in.Threads = 2
	_, err := solvers.Solve(ctx, inTiles{quickParts}, in.Problem, solvers.Settings{Recorder: func(int, solvers.Iterate) { cancel() }})
	if !errors.Is(err, context.Canceled) {
		t.Errorf("after cancelling: %v", err)
	}
}

func TestWhatDoesNotFitIsNamed(t *testing.T) {
	in := solvertest.Sample(1, scene(1, 12, 4), nil, 0.5)
	var last solvers.Result
	err := Solver{}.completeWithin(t.Context(), in.Problem, 1000, func(it solvers.Iterate) bool {
		last.Model, last.Details = it.Model, it.Details
		return true
	})
	if _, factored := last.Model.(tensor.Factored); ended(err) != nil || !factored || !says(last, "were left out for want of memory") {
		t.Errorf("%v: %v", err, last.Details)
	}
}

func TestOnlyLargeGridsAreTiled(t *testing.T) {
	scene := solvers.Size{Shape: []int{1000, 1000, 200}, Samples: 2e7}
	if bytes := (Solver{}).Needs(scene).Bytes; bytes > 24*tensor.Entries(scene.Shape) {
		t.Errorf("a scene needs %.3g bytes", bytes)
	}
	if (Solver{}).tileEntries([]int{181, 217, 181}, 1e6) != 0 || (Solver{}).tileEntries([]int{1e4, 1e4, 1e4}, 1e6) != 0 ||
		(Solver{Parts: []Part{LowRank}}).tileEntries(scene.Shape, scene.Samples) != 0 {
		t.Error("a scan, sparse samples and a low rank alone should each be one piece")
	}
}

func TestAShortlistAdmitsWhatWasChosen(t *testing.T) {
	l := &shortlist{entries: map[entry]bool{{"smooth", 0, 3}: true}}
	for e, want := range map[entry]bool{{"smooth", 0, 3}: true, {"smooth", 1, 3}: false, {"smooth", 1, 2}: true, {"spline", 0, 1}: false} {
		if l.admits(e) != want || !l.union(nil).admits(e) {
			t.Errorf("%v: admitted is %v", e, l.admits(e))
		}
	}
}
