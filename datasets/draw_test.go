package datasets

import (
	"errors"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"
	"pgregory.net/rapid"

	"github.com/lacuna-tc/lacuna/internal/numeric/position"
	"github.com/lacuna-tc/lacuna/internal/numeric/random"
	"github.com/lacuna-tc/lacuna/solvers"
	"github.com/lacuna-tc/lacuna/tensor"
)

var _ solvers.Operator = (*Gaussian)(nil)

type fataler interface {
	Helper()
	Fatalf(format string, arguments ...any)
}

// mustDraw also checks what every trial must meet: sorted, distinct, disjoint, known entries of the promised number.
func mustDraw(t fataler, library *Library, spec Spec, sampling Sampling, seed uint64) (*Trial, Info) {
	t.Helper()
	info, err := library.Describe(spec, sampling)
	if err != nil {
		t.Fatalf("%v", err)
	}
	trial, err := library.Draw(spec, sampling, seed)
	if err != nil {
		t.Fatalf("%v", err)
	}
	for _, entries := range []*tensor.Sampled{trial.Samples, trial.Test} {
		if entries == nil {
			continue
		}
		if err := entries.Check(); err != nil || !slices.Equal(entries.Shape, info.Shape) {
			t.Fatalf("shape %v, described as %v: %v", entries.Shape, info.Shape, err)
		}
		for s := 1; s < entries.Len(); s++ {
			if position.Compare(entries.Index, s-1, entries.Index, s) >= 0 {
				t.Fatalf("%v comes before %v", entries.Index.At(s-1), entries.Index.At(s))
			}
		}
	}
	if trial.Samples != nil && sampling.Hide == "" && sampling.NumPySeed == nil && trial.Samples.Len() != info.Samples {
		t.Fatalf("%d samples, described as %d", trial.Samples.Len(), info.Samples)
	}
	for s := 0; trial.Samples != nil && trial.Test != nil && s < trial.Test.Len(); s++ {
		if _, both := find(trial.Samples.Index, trial.Test.Index, s); both {
			t.Fatalf("%v is both a sample and a test entry", trial.Test.Index.At(s))
		}
	}
	return trial, info
}

func synthetic(rank int, shape ...int) Spec { return Spec{Shape: shape, Rank: []int{rank}} }

func TestAnyDrawIsSortedDistinctAndRepeatable(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		spec := synthetic(1, rapid.SliceOfN(rapid.IntRange(2, 14), 2, 4).Draw(t, "shape")...)
		entries := tensor.Entries(spec.Shape)
		sampling := Sampling{Fraction: max(rapid.SampledFrom([]float64{0.002, 0.007, 0.1, 0.8, 1}).Draw(t, "fraction"), 1/entries)}
		switch rapid.IntRange(0, 3).Draw(t, "pattern") {
		case 0:
			sampling.Hide, sampling.Mode = "fibres", rapid.IntRange(1, len(spec.Shape)).Draw(t, "mode")
		case 1:
			sampling.Hide, sampling.Block = "blocks", []int{rapid.IntRange(1, slices.Max(spec.Shape)-1).Draw(t, "block")}
		}
		seed := rapid.Uint64().Draw(t, "seed")
		first, _ := mustDraw(t, new(Library), spec, sampling, seed)
		second, _ := mustDraw(t, new(Library), spec, sampling, seed)
		if !reflect.DeepEqual(first, second) {
			t.Fatalf("one seed gave two trials")
		}
		if (first.Test == nil) != (float64(first.Samples.Len()) == entries) {
			t.Fatalf("%d of %v entries are observed, and the test set is %v", first.Samples.Len(), entries, first.Test)
		}
	})
}

// Each way of drawing must make every position equally likely, in the second batch as in the first.
func TestPositionsAreUniform(t *testing.T) {
	shape := []int{3, 40, 17}
	for name, c := range map[string]struct{ count, rounds int }{"sparse": {7, 6000}, "guessed": {200, 300}, "crowded": {900, 300}} {
		rng, hits := random.Stream(1, name), [2][2040]float64{}
		for range c.rounds {
			u := &gridUrn{shape: shape}
			for batch := range hits {
				at := u.draw(c.count, rng)
				for s := range at.Len() {
					hits[batch][at.Offset(s, shape)]++
				}
			}
			if (u.taken == nil) != (name == "sparse") {
				t.Fatalf("%s took the other path", name)
			}
		}
		for batch := range hits {
			p, statistic := float64(c.count)/2040, 0.0
			for _, n := range hits[batch] {
				statistic += math.Pow(n-p*float64(c.rounds), 2) / (float64(c.rounds) * p * (1 - p))
			}
			if tail := (distuv.ChiSquared{K: 2040}).Survival(statistic); tail < 1e-4 || tail > 1-1e-4 {
				t.Errorf("%s, batch %d: χ² is %.0f on 2040 positions", name, batch, statistic)
			}
		}
	}
}

func TestShapesBeyondInt64(t *testing.T) {
	spec := Spec{Expression: "x1 + x5", Shape: []int{100_000, 100_000, 100_000, 100_000, math.MaxInt32}}
	trial, _ := mustDraw(t, new(Library), spec, Sampling{Count: "5000", TestCount: "n1/100"}, 1)
	for mode, n := range spec.Shape {
		if top := float64(slices.Max(trial.Samples.Index[mode])); top < 0.99*float64(n) {
			t.Errorf("mode %d reaches only %v of %d", mode, top, n)
		}
	}
	if trial.Test.Len() != 1000 {
		t.Errorf("%d test entries", trial.Test.Len())
	}
}

func TestCounts(t *testing.T) {
	for _, c := range []struct {
		spec           Spec
		sampling       Sampling
		samples, tests int
	}{
		{synthetic(5, 100, 100, 100), Sampling{}, 100_000, 10_000},
		{synthetic(5, 100, 100, 100), Sampling{Oversampling: 3}, 4650, 4650},
		{synthetic(5, 100, 100, 100), Sampling{Count: "2*dimension + r3"}, 3105, 3105},
		{synthetic(2, 30, 50, 40), Sampling{Count: "10*n"}, 500, 1000},
		{synthetic(2, 2000, 50, 40), Sampling{Count: "50000"}, 50_000, 40_000},
		{synthetic(2, 10, 10, 10), Sampling{Fraction: 0.9}, 900, 100},
		{synthetic(2, 5, 5, 5), Sampling{Fraction: 0.9, TestFraction: 0.1}, 113, 12},
		{synthetic(2, 10, 10, 10), Sampling{Count: "entries/2", TestCount: "7"}, 500, 7},
	} {
		if trial, _ := mustDraw(t, new(Library), c.spec, c.sampling, 1); trial.Samples.Len() != c.samples || trial.Test.Len() != c.tests {
			t.Errorf("%+v: %d samples and %d test entries, want %d and %d", c.sampling, trial.Samples.Len(), trial.Test.Len(), c.samples, c.tests)
		}
	}
}

func TestFibresAndBlocksGoMissingWhole(t *testing.T) {
	for tile, sampling := range map[[3]int]Sampling{
		{1, 12, 1}: {Fraction: 0.25, Hide: "fibres", Mode: 2},
		{1, 1, 6}:  {Fraction: 0.25, Hide: "fibres"},
		{4, 3, 1}:  {Fraction: 0.25, Hide: "blocks", Block: []int{4, 3, 1}},
	} {
		trial, _ := mustDraw(t, new(Library), synthetic(2, 8, 12, 6), sampling, 3)
		filled := map[[3]int]int{}
		for s := range trial.Samples.Len() {
			i := trial.Samples.Index.At(s)
			filled[[3]int{i[0] / tile[0], i[1] / tile[1], i[2] / tile[2]}]++
		}
		if size := tile[0] * tile[1] * tile[2]; trial.Samples.Len() != 144 || len(filled) != 144/size {
			t.Errorf("%v: %d samples lie in %d pieces", tile, trial.Samples.Len(), len(filled))
		}
	}
}

func TestNoiseTouchesOnlyTheSamples(t *testing.T) {
	spec := synthetic(3, 30, 30, 30)
	clean, _ := mustDraw(t, new(Library), spec, Sampling{}, 5)
	spec.Noise = 1e-3
	noisy, _ := mustDraw(t, new(Library), spec, Sampling{}, 5)
	level := floats.Distance(noisy.Samples.Values, clean.Samples.Values, 2) / floats.Norm(clean.Samples.Values, 2)
	if math.Abs(level-1e-3) > 1e-12 || !reflect.DeepEqual(noisy.Test, clean.Test) {
		t.Errorf("the noise is %v, or it reached the test entries", level)
	}
	spec.Noise, spec.NoiseSigma = 0, 0.5
	noisy, _ = mustDraw(t, new(Library), spec, Sampling{}, 5)
	if sigma := floats.Distance(noisy.Samples.Values, clean.Samples.Values, 2) / math.Sqrt(2700); math.Abs(sigma-0.5) > 0.03 {
		t.Errorf("the deviation is %v", sigma)
	}
}

func TestGaussianMeasurements(t *testing.T) {
	trial, info := mustDraw(t, new(Library), synthetic(2, 5, 6, 7), Sampling{Count: "150", Measurements: "gaussian"}, 1)
	if !info.Measurements || trial.Samples != nil || len(trial.Measurements) != 150 || trial.Test.Len() != 210 {
		t.Fatalf("%+v", info)
	}
	x, back := tensor.Full(trial.truth), tensor.NewDense(5, 6, 7)
	trial.Operator.Adjoint(back, trial.Measurements)
	energy := floats.Dot(trial.Measurements, trial.Measurements)
	if got := floats.Dot(back.Data, x.Data); math.Abs(got-energy) > 1e-12*energy {
		t.Errorf("⟨A*Ax, x⟩ = %v, but ⟨Ax, Ax⟩ = %v", got, energy)
	}
	if ratio := energy / floats.Dot(x.Data, x.Data); ratio < 0.6 || ratio > 1.4 {
		t.Errorf("the operator scales energy by %v", ratio)
	}
}

func TestHashFollowsWhatIsDrawn(t *testing.T) {
	hash := func(spec Spec, sampling Sampling) string {
		info, err := new(Library).Describe(spec, sampling)
		if err != nil {
			t.Fatal(err)
		}
		return info.Hash
	}
	shape := []int{10, 10, 10}
	base := hash(synthetic(2, shape...), Sampling{Fraction: 0.2})
	if hash(Spec{Kind: Synthetic, Shape: shape, Rank: []int{2, 2, 2}, Distribution: "uniform"}, Sampling{Count: "2e2"}) != base {
		t.Error("another spelling has another hash")
	}
	if hash(Spec{Kind: PDE, Shape: shape, Rank: []int{2}}, Sampling{}) != hash(Spec{Kind: PDE, Shape: shape, Nodes: 50}, Sampling{}) {
		t.Error("a rank that only solvers use changes the hash")
	}
	seen := map[string]bool{base: true}
	for i, change := range []func(*Spec, *Sampling){
		func(s *Spec, _ *Sampling) { s.Rank = []int{3} },
		func(s *Spec, _ *Sampling) { s.Noise = 0.1 },
		func(s *Spec, _ *Sampling) { s.NoiseSigma = 0.1 },
		func(s *Spec, _ *Sampling) { s.Condition = 10 },
		func(s *Spec, _ *Sampling) { s.Normalize = "rms" },
		func(s *Spec, _ *Sampling) { s.Distribution = "gaussian" },
		func(s *Spec, _ *Sampling) { s.Shape = []int{20, 5, 10} },
		func(_ *Spec, s *Sampling) { s.Fraction = 0.3 },
		func(_ *Spec, s *Sampling) { s.TestCount = "5" },
		func(_ *Spec, s *Sampling) { s.Hide = "fibres" },
		func(_ *Spec, s *Sampling) { s.Measurements = "gaussian" },
	} {
		spec, sampling := synthetic(2, shape...), Sampling{Fraction: 0.2}
		change(&spec, &sampling)
		if seen[hash(spec, sampling)] = true; len(seen) != i+2 {
			t.Fatalf("change %d leaves the hash as it was", i)
		}
	}
}

func TestTooManySamplesCanBeToldApart(t *testing.T) {
	for _, c := range []struct {
		spec     Spec
		sampling Sampling
	}{
		{synthetic(2, 5, 5, 5), Sampling{Count: "126"}},
		{synthetic(2, 5, 5, 5), Sampling{Oversampling: 10}},
		{synthetic(2, 5, 5, 5), Sampling{Count: "100", TestCount: "26"}},
		{synthetic(2, 10000, 10000, 10000), Sampling{Fraction: 0.1}},
	} {
		if _, err := new(Library).Describe(c.spec, c.sampling); !errors.Is(err, ErrTooManySamples) || !strings.HasPrefix(err.Error(), "sampling.") {
			t.Errorf("%+v: %v", c.sampling, err)
		}
	}
}

func BenchmarkDraw(b *testing.B) {
	for _, c := range []struct {
		name     string
		spec     Spec
		sampling Sampling
	}{
		{"100^3 at 10%", synthetic(5, 100, 100, 100), Sampling{Fraction: 0.1}},
		{"10000^3 at oversampling 10", synthetic(5, 10_000, 10_000, 10_000), Sampling{Oversampling: 10}},
		{"100000^3 at oversampling 10", synthetic(5, 100_000, 100_000, 100_000), Sampling{Oversampling: 10}},
		{"PDE at 5%", Spec{Kind: PDE, Shape: []int{100, 100, 100}}, Sampling{Fraction: 0.05}},
		{"cusp at 5%", cusp, Sampling{Fraction: 0.05}},
	} {
		b.Run(c.name, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				if _, err := new(Library).Draw(c.spec, c.sampling, 1); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
