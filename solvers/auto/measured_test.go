package auto

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/lacuna-tc/lacuna/internal/numeric/random"
	"github.com/lacuna-tc/lacuna/solvers"
	"github.com/lacuna-tc/lacuna/solvers/internal/solvertest"
	"github.com/lacuna-tc/lacuna/tensor"
)

// quick are parts that keep the tests of the search itself short.
var quick = Solver{Parts: []Part{LowRank, Gaussian, Means}}

// noisy returns a tensor of rank 2 with a standard deviation of about 1, and noise of 0.05.
func noisy(seed uint64, shape ...int) *tensor.Dense {
	d := solvertest.Gaussian(seed, shape, slices.Repeat([]int{2}, len(shape)))
	d.Normalize()
	rng := random.Stream(seed, "noise")
	for at := range d.Data {
		d.Data[at] += 0.05 * rng.NormFloat64()
	}
	return d
}

// aFifth hides a fifth of the entries, the same ones for each seed.
func aFifth(seed uint64) func(index []int) bool {
	return func(index []int) bool { return random.Derive(seed, fmt.Sprint(index))%5 == 0 }
}

func fillOf(t *testing.T, s Solver, in solvertest.Instance) *tensor.Dense {
	t.Helper()
	return tensor.Full(in.Solve(t, s, solvers.Stop{}).Model)
}

// distance returns the root mean square difference over the entries that no solver saw.
func distance(in solvertest.Instance, a, b *tensor.Dense) float64 {
	var differences []float64
	for s := range in.Unseen.Len() {
		index := in.Unseen.Index.At(s)
		differences = append(differences, a.At(index...)-b.At(index...))
	}
	return rms(differences)
}

func TestUnitsAndLevelsOfQuantitiesDoNotMatter(t *testing.T) {
	for seed, c := range []struct {
		shape []int
		mode  int
	}{{[]int{80, 6}, 1}, {[]int{6, 80}, 0}, {[]int{10, 5, 12}, 1}} {
		truth, hidden := noisy(uint64(seed), c.shape...), aFifth(uint64(seed))
		var fills []*tensor.Dense
		for _, name := range []string{"some units", "other units"} {
			rng, n := random.Stream(uint64(seed), name), c.shape[c.mode]
			scales, shifts := make([]float64, n), make([]float64, n)
			for i, exponent := range rng.Perm(n) {
				scales[i] = math.Pow(10, float64(exponent-2))
				shifts[i] = 50 * rng.NormFloat64() * scales[i]
			}
			given := filled(c.shape, func(i []int) float64 { return truth.At(i...)*scales[i[c.mode]] + shifts[i[c.mode]] })
			fill := fillOf(t, Solver{}, hiding(given, hidden))
			fills = append(fills, filled(c.shape, func(i []int) float64 { return (fill.At(i...) - shifts[i[c.mode]]) / scales[i[c.mode]] }))
		}
		in := hiding(truth, hidden)
		if apart, off := distance(in, fills[0], fills[1]), distance(in, fills[0], truth); apart > 1e-3 || off > 0.3 {
			t.Errorf("shape %v: the fills in two sets of units are %.3g apart, and off by %.3g", c.shape, apart, off)
		}
	}
}

func TestACommonUnitAndLevelDoNotMatter(t *testing.T) {
	skipUnlessLong(t)
	truth, hidden := scene(7, 12, 6), aFifth(7)
	in := hiding(truth, hidden)
	plain := distance(in, fillOf(t, Solver{}, in), truth)
	for _, c := range []struct{ scale, shift float64 }{{1e-6, 0}, {1, 101325}, {1, 1e12}} {
		given := filled(truth.Shape, func(i []int) float64 { return c.scale*truth.At(i...) + c.shift })
		if e := distance(in, fillOf(t, Solver{}, hiding(given, hidden)), given) / c.scale; math.Abs(e/plain-1) > 0.05 {
			t.Errorf("%+v: error %.4g, and %.4g without", c, e, plain)
		}
	}
}

// Other samples are held out after a shuffle, so the fills agree only to a part of their error.
func TestTheOrderOfUnorderedSlicesDoesNotMatter(t *testing.T) {
	truth, hidden := noisy(4, 12, 10, 8), aFifth(4)
	in := hiding(truth, hidden)
	plain := fillOf(t, Solver{}, in)
	for mode, n := range truth.Shape {
		order := random.Stream(uint64(mode), "order").Perm(n)
		source := func(i []int) []int { return slices.Replace(slices.Clone(i), mode, mode+1, order[i[mode]]) }
		shuffled := func(d *tensor.Dense) *tensor.Dense {
			return filled(d.Shape, func(i []int) float64 { return d.At(source(i)...) })
		}
		other := hiding(shuffled(truth), func(i []int) bool { return hidden(source(i)) })
		if apart, off := distance(other, fillOf(t, Solver{}, other), shuffled(plain)), distance(in, plain, truth); apart > off/4 {
			t.Errorf("mode %d: the fills are %.3g apart, beside an error of %.3g", mode+1, apart, off)
		}
	}
}

func TestOutliersCostLittle(t *testing.T) {
	skipUnlessLong(t)
	for seed, shape := range [][]int{{14, 12, 10}, {150, 8}} {
		truth := noisy(uint64(seed), shape...)
		in := hiding(truth, aFifth(uint64(seed)))
		clean := distance(in, fillOf(t, quick, in), truth)
		rng := random.Stream(uint64(seed), "outliers")
		spoilt := rng.Perm(in.Samples.Len())[:in.Samples.Len()/50]
		for _, s := range spoilt {
			in.Samples.Values[s] += math.Copysign(8+8*rng.Float64(), rng.NormFloat64())
		}
		r := in.Solve(t, quick, solvers.Stop{})
		if r.Evidence.Outliers == nil {
			t.Fatalf("shape %v: no outliers found: %v", shape, r.Details.Notes)
		}
		e, found := distance(in, tensor.Full(r.Model), truth), r.Evidence.Outliers.Len()
		if e > 1.25*clean || found < len(spoilt) || found > len(spoilt)+2 {
			t.Errorf("shape %v: error %.3g against %.3g; found %d of %d outliers", shape, e, clean, found, len(spoilt))
		}
	}
}

func TestARealPeakIsNoOutlier(t *testing.T) {
	rng := random.Stream(1, "peak")
	truth := filled([]int{30, 30}, func(i []int) float64 {
		radius := math.Hypot(float64(i[0]-12), float64(i[1]-17))
		return math.Sin(float64(i[0]+2*i[1])/9) + 40*math.Exp(-radius*radius/4) + 0.05*rng.NormFloat64()
	})
	if r := hiding(truth, aFifth(1)).Solve(t, Solver{}, solvers.Stop{}); r.Evidence.Outliers != nil {
		t.Errorf("%d samples were left out", r.Evidence.Outliers.Len())
	}
}

func TestAToleranceEndsTheSearchWithOneStory(t *testing.T) {
	in := hiding(noisy(2, 14, 12, 10), aFifth(2))
	r := in.Solve(t, Solver{}, solvers.Stop{Tolerance: 0.3})
	if r.Status != solvers.Converged || says(r, "cut short") || in.TestError(r.Model) > 0.3 {
		t.Errorf("%s with error %.3g: %v", r.Status, in.TestError(r.Model), r.Details.Notes)
	}
}

// One held-out hole with a huge miss must not outvote the many in which the other runner is better.
func TestOnePieceDoesNotDecide(t *testing.T) {
	f := &fold{}
	var steady, lucky []float64
	for piece := range int32(60) {
		f.Pieces = append(f.Pieces, piece)
		steady, lucky = append(steady, 0.1), append(lucky, 0.2)
	}
	steady[0], lucky[0] = 3, 2
	if a, b := piecesOf(steady, f).score(), piecesOf(lucky, f).score(); !(a < b && rms(steady) > rms(lucky)) {
		t.Errorf("scores %.3g and %.3g", a, b)
	}
}
