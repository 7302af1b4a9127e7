package datasets

import (
	"math"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/lacuna-tc/lacuna/internal/numeric/golden"
	"github.com/lacuna-tc/lacuna/internal/text/strict"
	"github.com/lacuna-tc/lacuna/tensor"
)

var cusp = Spec{
	Expression: "exp(-sqrt(x1^2 + x2^2 + x3^2))", Shape: []int{201, 201, 201},
	Domain: [][]float64{{-1, 1}}, Exclude: [][]float64{{-0.1, 0.1}},
}

func truthAt(trial *Trial, index ...int) float64 {
	one := &tensor.Sampled{Shape: index}
	one.Add(0, index...)
	trial.Truth(one.Values, one.Index)
	return one.Values[0]
}

func TestPDEMatchesTheReference(t *testing.T) {
	_, entries := golden.Load(t)
	if len(entries) == 0 {
		t.Fatal("there is nothing to compare with")
	}
	for _, want := range entries {
		trial, _ := mustDraw(t, new(Library), Spec{Kind: PDE, Decay: want.Decay, Shape: []int{100, 100, 100}}, Sampling{Count: "1"}, 1)
		if got := truthAt(trial, want.Index...); !(math.Abs(got-want.Value) <= 1e-12*want.Value) {
			t.Errorf("%s %v: %v, want %v", want.Decay, want.Index, got, want.Value)
		}
	}
}

func TestPDEWithAnotherLoad(t *testing.T) {
	// In the middle of the grid a = 1. Then u = (1 − x⁴)/12 solves −u″ = x², and its mean on [−1, 1] is 1/15.
	spec := Spec{Kind: PDE, Shape: []int{3, 3, 3}, Nodes: 2000, Load: "x^2"}
	trial, info := mustDraw(t, new(Library), spec, Sampling{Count: "1"}, 1)
	if got := truthAt(trial, 1, 1, 1); !(math.Abs(15*got-1) < 1e-3) {
		t.Errorf("the mean is %v", got)
	}
	spec.Load = ""
	if _, plain := mustDraw(t, new(Library), spec, Sampling{Count: "1"}, 1); plain.Hash == info.Hash {
		t.Error("the load is no part of the identity")
	}
	spec.Load = "log(x)"
	if err := spec.Validate(); err == nil {
		t.Error("a load that is not finite was accepted")
	}
}

func TestTheExcludedBoxIsNeverDrawn(t *testing.T) {
	wide := cusp
	wide.Exclude = [][]float64{{-0.9, 0.9}}
	for _, c := range []struct {
		spec     Spec
		sampling Sampling
		side     int
	}{
		{cusp, Sampling{Fraction: 0.01}, 21},
		{wide, Sampling{Count: "2000"}, 181},
		{wide, Sampling{Count: "20000", Hide: "fibres"}, 181},
	} {
		// An excluded entry reads as NaN, which mustDraw would refuse.
		trial, info := mustDraw(t, new(Library), c.spec, c.sampling, 1)
		edge := 100 - c.side/2
		if info.Excluded != c.side*c.side*c.side || !math.IsNaN(truthAt(trial, edge, edge, 200-edge)) {
			t.Errorf("%d entries are excluded, want %d³", info.Excluded, c.side)
		}
		if got, want := truthAt(trial, edge-1, 100, 100), math.Exp(-float64(101-edge)/100); !(math.Abs(got-want) < 1e-15) {
			t.Errorf("beside the box: %v, want %v", got, want)
		}
	}
}

func TestSyntheticSpectra(t *testing.T) {
	spec := Spec{Shape: []int{12, 9, 10}, Rank: []int{3}, Condition: 100}
	trial, _ := mustDraw(t, new(Library), spec, Sampling{}, 1)
	full := tensor.Full(trial.truth)
	spectra, err := trial.SingularValues()
	if err != nil {
		t.Fatal(err)
	}
	for mode, values := range spectra {
		formed, _ := full.SingularValues(mode)
		if !floats.EqualApprox(values, formed[:3], 1e-10) || formed[3] > 1e-12 || math.Abs(values[0]/values[2]-100) > 1e-8 {
			t.Errorf("mode %d: %v, and from the whole tensor %v", mode, values, formed)
		}
	}
	spec.Condition, spec.Normalize, spec.Distribution = 0, "rms", "gaussian"
	trial, _ = mustDraw(t, new(Library), spec, Sampling{}, 1)
	gaussian := tensor.Full(trial.truth).Data
	if rms := floats.Norm(gaussian, 2) / math.Sqrt(1080); math.Abs(rms-1) > 1e-12 || floats.Min(gaussian) >= 0 {
		t.Errorf("the root mean square is %v, and the least entry %v", rms, floats.Min(gaussian))
	}
	if !math.IsNaN(trial.NRMSE(trial.truth)) {
		t.Error("a tensor that is never formed has an NRMSE")
	}
}

// describe reads the two blocks of a config as the program does.
func describe(library *Library, dir, dataset, sampling string) (spec Spec, s Sampling, info Info, err error) {
	config := struct {
		Dataset  *Spec     `yaml:"dataset"`
		Sampling *Sampling `yaml:"sampling"`
	}{&spec, &s}
	tree, err := strict.Parse("dataset: {" + dataset + "}\nsampling: {" + sampling + "}")
	if err == nil {
		err = strict.Decode(tree, &config)
	}
	for _, path := range []*string{&spec.Path, &spec.Mask} {
		if *path != "" {
			*path = filepath.Join(dir, *path)
		}
	}
	if err == nil {
		info, err = library.Describe(spec, s)
	}
	return spec, s, info, err
}

func TestRefusals(t *testing.T) {
	const cube = "shape: [10, 10, 5], rank: 2"
	for _, c := range [][3]string{
		{"kind: synthetik", "", "not one of synthetic"},
		{"rank: 2", "", "needs a shape"},
		{"shape: 10, rank: 2", "", "a size for each mode"},
		{"shape: [10, 0], rank: 2", "", "mode 2 has 0"},
		{"shape: [10, 10]", "", "needs a rank"},
		{"shape: [1000, 1000, 5], rank: [10, 10, 6]", "", "mode 3 allows 5"},
		{"shape: [9, 9, 9], rank: [5, 2, 2]", "", "exceeds 4"},
		{cube + ", nodes: 3", "", "belongs to kind pde, not synthetic"},
		{cube + ", kind: pde, distribution: gaussian", "", "belongs to kind synthetic, not pde"},
		{cube + ", noise: -1", "", "0 or more"},
		{cube + ", condition: 0.5", "", "1 or more"},
		{"shape: [9, 9, 9], rank: [2, 2, 3], condition: 5", "", "same rank"},
		{cube + ", expression: x4", "", "x4 is unknown"},
		{cube + ", expression: 1/x1", "", "+Inf at grid point [0 0 0]"},
		{cube + ", expression: x1, domain: [1, -1]", "", "must be below"},
		{cube + ", expression: x1, domain: [[0, 1], [0, 1]]", "", "3 such pairs"},
		{cube + ", expression: x1, exclude: [5, 6]", "", "0% of the grid"},
		{cube + ", expression: x1, exclude: [0, 0.2]", "measurements: gaussian", "need every entry"},
		{"kind: hyperspectral", "", "simulated-scene"},
		{"name: ribiera", "", "ribeira"},
		{"name: ribeira, stand_in: none", "", "lacuna data fetch ribeira"},
		{"name: simulated-scene, bands: 5", "", "write 1-5"},
		{"name: simulated-scene, bands: [0, 1]", "", "counting from 1"},
		{"name: simulated-scene, bands: [1-4, 3]", "", "repeats"},
		{"name: simulated-scene, crop: [all, 1-500]", "", "beyond its size of 120"},
		{"name: simulated-scene, shape: [100000, 100000, 1000]", "", "GB of memory"},
		{"name: simulated-ratings, shape: [9, 9, 9], resize: [5, 5]", "", "cannot be resized"},
		{"name: knix, simulated_shape: [8, 8, 4], rank: 5", "", "standing in for KNIX"},
		{"path: absent.npy", "", "absent.npy"},
		{"path: a.csv, merge: median", "", "mean, sum"},
		{cube, "fraction: 10", "write 0.1"},
		{cube, "fraction: 0.1, count: 5", "one of fraction"},
		{cube, "fraction: 1e-9", "at least 1"},
		{cube, "count: 2.7", "whole number"},
		{cube, "count: 010", "leading zero"},
		{cube, "count: 10*m", "m is unknown"},
		{cube, "count: sqrt(-n)", "at least 1"},
		{cube, "hide: blocks", "go together"},
		{cube, "hide: blocks, block: 10", "whole tensor"},
		{cube, "hide: fibres, mode: 4", "from 1 to 3"},
		{"kind: pde, shape: [5, 5, 5]", "oversampling: 2", "needs a rank"},
	} {
		isolateCache(t)
		if _, _, _, err := describe(new(Library), "", c[0], c[1]); err == nil || !strings.Contains(err.Error(), c[2]) {
			t.Errorf("{%s} {%s}: got %v, want %q", c[0], c[1], err, c[2])
		}
	}
}

func TestEveryKeyIsInTheManual(t *testing.T) {
	manual, err := os.ReadFile("../docs/datasets.md")
	if err != nil {
		t.Fatal(err)
	}
	for _, block := range []reflect.Type{reflect.TypeFor[Spec](), reflect.TypeFor[Sampling]()} {
		for _, key := range strict.Keys(block) {
			if !strings.Contains(string(manual), "`"+key+"`") {
				t.Errorf("docs/datasets.md lacks the key %s", key)
			}
		}
	}
}
