package datasets

import (
	"cmp"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/lacuna-tc/lacuna/internal/files/catalogue"
	"github.com/lacuna-tc/lacuna/internal/files/formats"
	"github.com/lacuna-tc/lacuna/tensor"
)

// isolateCache hides whatever the user has fetched.
func isolateCache(t *testing.T) {
	home := t.TempDir()
	for _, variable := range []string{"XDG_CACHE_HOME", "HOME", "LocalAppData"} {
		t.Setenv(variable, home)
	}
}

// counting returns a tensor that holds 0, 1, 2, … in storage order.
func counting(shape ...int) *tensor.Dense {
	x := tensor.NewDense(shape...)
	for i := range x.Data {
		x.Data[i] = float64(i)
	}
	return x
}

func save(t *testing.T, dir, name, variable string, x *tensor.Dense) {
	t.Helper()
	path := filepath.Join(dir, name)
	if err := cmp.Or(os.MkdirAll(filepath.Dir(path), 0o777), formats.Write(path, &formats.Data{Dense: x, Variable: variable})); err != nil {
		t.Fatal(err)
	}
}

func saveText(t *testing.T, dir, name, text string) {
	t.Helper()
	path := filepath.Join(dir, name)
	if err := cmp.Or(os.MkdirAll(filepath.Dir(path), 0o777), os.WriteFile(path, []byte(text), 0o666)); err != nil {
		t.Fatal(err)
	}
}

// drawFrom takes dir as the config's folder and as the data folder.
func drawFrom(t *testing.T, dir, dataset, sampling string) (*Trial, Info) {
	t.Helper()
	library := &Library{Dir: dir}
	spec, s, _, err := describe(library, dir, dataset, sampling)
	if err != nil {
		t.Fatal(err)
	}
	return mustDraw(t, library, spec, s, 1)
}

func TestCuttingToSize(t *testing.T) {
	dir := t.TempDir()
	save(t, dir, "cube.npy", "", counting(4, 6, 5))
	save(t, dir, "bands.mat", "V", counting(5, 6))
	save(t, dir, "bands.npy", "", counting(5, 6))
	save(t, dir, "frames.mat", "XO", counting(6, 5))
	for _, c := range []struct {
		dataset      string
		shape, index []int
		want         float64
	}{
		{"path: cube.npy, crop: [2-3, all, 2-5], bands: [4, 1-2]", []int{2, 6, 3}, []int{1, 2, 0}, 2*30 + 2*5 + 4},
		{"path: cube.npy, normalize: max", []int{4, 6, 5}, []int{0, 0, 1}, 1.0 / 119},
		{"path: cube.npy, reshape: [8, 15]", []int{8, 15}, []int{1, 2}, 17},
		{"path: cube.npy, reshape: [8, 15], order: column", []int{8, 15}, []int{5, 0}, 35},
		// Band 3 of pixel 1 + 2·1 by columns, and of pixel 3·1 + 1 by rows.
		{"kind: hyperspectral, path: bands.mat, reshape: [2, 3, 5]", []int{2, 3, 5}, []int{1, 1, 3}, 3*6 + 3},
		{"kind: hyperspectral, path: bands.npy, reshape: [2, 3]", []int{2, 3, 5}, []int{1, 1, 3}, 3*6 + 4},
		{"path: frames.mat, reshape: [2, 3]", []int{2, 3, 5}, []int{1, 1, 4}, 3*5 + 4},
		// Away from the edges, interpolation is exact for a linear function.
		{"path: cube.npy, resize: [8, 3]", []int{8, 3, 5}, []int{3, 1, 2}, 1.25*30 + 2.5*5 + 2},
	} {
		trial, info := drawFrom(t, dir, c.dataset, "")
		if got := truthAt(trial, c.index...); !slices.Equal(info.Shape, c.shape) || !(math.Abs(got-c.want) < 1e-12) {
			t.Errorf("%s: shape %v with %v at %v, want %v with %v", c.dataset, info.Shape, got, c.index, c.shape, c.want)
		}
	}
}

func TestResizeAgreesWithPillow(t *testing.T) {
	x := &tensor.Dense{Shape: []int{7, 1}, Data: []float64{0, 1, 4, 9, 16, 25, 36}}
	for _, want := range [][]float64{{1.285714, 9.941176, 27}, {0, 0.6666667, 2.333333, 5.111111, 9, 14.44444, 21, 28.66667, 36}} {
		if got := resized(x, 0, len(want)).Data; !floats.EqualApprox(got, want, 1e-5) {
			t.Errorf("got %v, want %v", got, want)
		}
	}
	holed := &tensor.Dense{Shape: []int{6, 1}, Data: []float64{2, math.NaN(), 2, math.NaN(), math.NaN(), math.NaN()}}
	if got := resized(holed, 0, 2).Data; got[0] != 2 || !math.IsNaN(got[1]) {
		t.Errorf("with holes: %v", got)
	}
}

func TestOnlyKnownEntriesAreDrawnAndScored(t *testing.T) {
	dir, x, mask := t.TempDir(), counting(4, 5, 5), tensor.NewDense(4, 5, 5)
	for i := range 10 {
		x.Data[i], x.Data[10+i], x.Data[90+i], mask.Data[90+i] = math.NaN(), -1, 1e9, 1
	}
	save(t, dir, "x.npy", "", x)
	save(t, dir, "gaps.npy", "", mask)
	for _, sampling := range []string{"fraction: 0.5", "fraction: 0.5, hide: fibres"} {
		trial, info := drawFrom(t, dir, "path: x.npy, missing: -1, mask: gaps.npy, invert_mask: true", sampling)
		drawn := slices.Sorted(slices.Values(slices.Concat(trial.Samples.Values, trial.Test.Values)))
		if info.Samples != 35 || !slices.Equal(drawn, x.Data[20:90]) {
			t.Fatalf("%d samples; drawn: %v", info.Samples, drawn)
		}
		// The model is wrong by 2 on the unobserved entries, and by far more on all others.
		model := tensor.NewDense(4, 5, 5)
		for s, v := range trial.Test.Values {
			model.Set(v+2, trial.Test.Index.At(s)...)
		}
		if got, want := trial.NRMSE(model), 2/(floats.Max(trial.Test.Values)-floats.Min(trial.Test.Values)); !(math.Abs(got-want) < 1e-15) {
			t.Errorf("NRMSE %v, want %v", got, want)
		}
	}
}

func TestAListOfEntries(t *testing.T) {
	dir, text := t.TempDir(), ""
	for i := 40; i > 0; i-- {
		text += fmt.Sprintln(i, 1+i%7, 1+i%3, i)
	}
	saveText(t, dir, "list.tns", text)
	for _, sampling := range []string{"", "fraction: 0.5, hide: blocks, block: [5, 7, 3]"} {
		trial, info := drawFrom(t, dir, "path: list.tns, crop: [11-40]", sampling)
		if !slices.Equal(info.Shape, []int{30, 7, 3}) || trial.Samples.Len()+trial.Test.Len() != 30 || sampling == "" && info.Samples != 27 {
			t.Errorf("%+v with %d test entries", info, trial.Test.Len())
		}
		if truthAt(trial, 0, 4, 2) != 11 || !math.IsNaN(truthAt(trial, 0, 0, 0)) || !math.IsNaN(trial.NRMSE(tensor.NewDense(30, 7, 3))) {
			t.Error("the cropped list holds other entries")
		}
	}
}

func TestHashCoversContentsAndNotPlace(t *testing.T) {
	dir, x := t.TempDir(), counting(3, 4, 5)
	save(t, dir, "a.npy", "", x)
	save(t, dir, "elsewhere/b.mat", "b", x)
	x.Data[59]++
	save(t, dir, "c.npy", "", x)
	library, hashes := new(Library), []string{}
	for _, dataset := range []string{"path: a.npy", "path: elsewhere/b.mat, rank: 2", "path: c.npy", "path: a.npy"} {
		spec, sampling, info, err := describe(library, dir, dataset, "")
		if err != nil {
			t.Fatal(err)
		}
		mustDraw(t, library, spec, sampling, 1)
		hashes = append(hashes, info.Hash)
	}
	if hashes[0] != hashes[1] || hashes[0] == hashes[2] || hashes[0] != hashes[3] {
		t.Error(hashes)
	}
}

func TestStandInsTakeTurns(t *testing.T) {
	isolateCache(t)
	dir := t.TempDir()
	check := func(extra string, want Source, bands int) {
		t.Helper()
		_, info := drawFrom(t, dir, "kind: hyperspectral, name: ribeira, simulated_shape: [9, 9, 7], bands: 2-9, resize: [6, 8]"+extra, "")
		got := info.Source
		if got.Name != want.Name || got.Simulated != want.Simulated || got.StandInFor != want.StandInFor || (got.Credit == "") != got.Simulated ||
			strings.Contains(got.HowToGet, "ref_ribeira1bbb_reg1.mat") != (want.StandInFor != "") || !slices.Equal(info.Shape, []int{6, 8, bands}) {
			t.Errorf("got %+v of shape %v, want %+v", got, info.Shape, want)
		}
	}
	simulated := Source{Name: "simulated hyperspectral scene", Simulated: true, StandInFor: "Ribeira"}
	check("", simulated, 7)
	save(t, dir, "testMSI_2.mat", "Omsi", counting(10, 10, 5))
	check("", Source{Name: "CAVE cloth", StandInFor: "Ribeira"}, 5)
	check(", stand_in: simulated", simulated, 7)
	cache, _ := catalogue.Cache()
	save(t, cache, "ref_ribeira1bbb_reg1.mat", "reflectances", counting(12, 16, 33))
	check("", Source{Name: "Ribeira"}, 8)

	if _, _, _, err := describe(&Library{Dir: filepath.Join(dir, "misspelt")}, "", "name: ribeira", ""); err == nil {
		t.Error("a data folder that does not exist was accepted")
	}
}

func TestTheOriginalsLayouts(t *testing.T) {
	isolateCache(t)
	dir := t.TempDir()
	save(t, dir, "ref_ribeira1bbb_reg1_resize_203x268x33.mat", "out", counting(5, 6, 33))
	save(t, dir, "Urban_R162.mat", "Y", counting(2, 307*307))
	save(t, dir, "hall1-200.mat", "XO", counting(144*176, 3))
	save(t, dir, "BRAINIX.nii.gz", "", counting(4, 4, 3))
	saveText(t, dir, "ml-10M100K/ratings.dat", "1::1::5::838985046\n1::2::3.5::838985046\n2::2::4::839589846\n2::1::1::838985046\n")
	if err := os.CopyFS(filepath.Join(dir, "KNIX"), os.DirFS("testdata/series")); err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct {
		name         string
		shape, index []int
		want         float64
	}{
		{"ribeira", []int{5, 6, 33}, []int{0, 1, 2}, 35},
		{"urban", []int{307, 307, 2}, []int{1, 2, 1}, 307*307 + 1 + 2*307},
		{"airport-hall", []int{144, 176, 3}, []int{1, 2, 1}, (1+2*144)*3 + 1},
		{"brainix", []int{4, 4, 3}, []int{1, 0, 2}, 14},
		{"knix", []int{3, 4, 2}, []int{1, 2, 1}, 106},
		{"movielens-10m", []int{2, 2, 2}, []int{1, 1, 1}, 4},
	} {
		trial, info := drawFrom(t, dir, "stand_in: none, name: "+c.name, "fraction: 0.5")
		if !slices.Equal(info.Shape, c.shape) || truthAt(trial, c.index...) != c.want {
			t.Errorf("%s: shape %v, want %v with %v at %v", c.name, info.Shape, c.shape, c.want, c.index)
		}
	}
}

func TestEveryNameRunsWithoutADownload(t *testing.T) {
	isolateCache(t)
	for _, entry := range catalogue.All() {
		trial, info := drawFrom(t, "", "simulated_shape: [24, 20, 12], name: "+entry.Name, "fraction: 0.5")
		if source := info.Source; !source.Simulated || !strings.Contains(source.Name, "simulated") || entry.Simulated() != (source.StandInFor == "") {
			t.Errorf("%s: %+v", entry.Name, source)
		}
		if spectra, err := trial.SingularValues(); err == nil {
			if decay := spectra[0][23] / spectra[0][0]; decay > 0.05 || spectra[2][11] == 0 {
				t.Errorf("%s should be near a low rank, but not of one: %v", entry.Name, spectra)
			}
		}
	}
}

func TestRealData(t *testing.T) {
	root := os.Getenv("LACUNA_TEST_DATA")
	if root == "" {
		t.Skip("LACUNA_TEST_DATA is not set")
	}
	isolateCache(t)
	for name, want := range map[string]string{
		"muufl": "[51 88 72] 323136", "samson": "[95 95 156] 1407900", "jasper-ridge": "[100 100 198] 1980000",
		"urban": "[100 80 162] 1296000", "ribeira": "[256 256 31] 2031616", "knix": "[181 217 22] 864094",
		"airport-hall": "[144 176 50] 1267200", "hall-24": "[144 176 24] 608256", "hangzhou-metro": "[80 25 108] 216000",
		"birmingham-parking": "[30 77 18] 35389", "il2": "[13 4 12 8] 4800", "kinetic": "[64 12 10 60] 459046",
		"movielens-10m": "[610 9724 1174] 100836",
	} {
		_, _, info, err := describe(&Library{Dir: filepath.Join(root, "real")}, "", "name: "+name, "fraction: 1")
		if got := fmt.Sprint(info.Shape, info.Samples); err != nil || got != want || info.Source.Simulated {
			t.Errorf("%s: %s from %s, want %s: %v", name, got, info.Source.Name, want, err)
		}
	}
}
