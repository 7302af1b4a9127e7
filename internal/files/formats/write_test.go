package formats

import (
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/lacuna-tc/lacuna/tensor"
)

func TestValuesSurviveEveryFormat(t *testing.T) {
	folder := t.TempDir()
	random := rand.New(rand.NewPCG(3, 4))
	awkward := []float64{math.NaN(), 0, math.Copysign(0, -1), math.MaxFloat64, 5e-324, 1.234, 1e21, 0.1, math.Inf(-1)}
	for _, shape := range [][]int{{2, 1, 3}, {3, 4, 1}, {7, 40, 30}, {5, 2}, {2, 3, 2, 4}} {
		want := tensor.NewDense(shape...)
		for i := range want.Data {
			if want.Data[i] = math.Float64frombits(random.Uint64()); i%2 == 1 {
				want.Data[i] = awkward[random.IntN(len(awkward))]
			}
		}
		for _, name := range strings.Fields("a.npy a.NPZ a.mat a.nc a.nii a.nii.gz a.tns a.tns.gz a.csv a.csv.gz a.tsv a.xlsx a.hdr b.bil c.bip d.raw.hdr") {
			if byExtension[split(name).extension] == "" && len(shape) != 3 {
				continue
			}
			path := filepath.Join(folder, name)
			must(0, Write(path, &Data{Dense: want}))
			got := read(t, path, Options{})
			if digest(must(got.Array())) != digest(want) {
				t.Errorf("%s of shape %v differs", name, shape)
			}
			if IsList(path) != (got.Entries != nil) {
				t.Errorf("IsList(%s) is wrong", name)
			}
		}
	}
}

func TestTNSKeepsEmptyLastSlices(t *testing.T) {
	want := &tensor.Sampled{Shape: []int{10000, 10000, 10000}}
	want.Add(1.5, 9999, 0, 3)
	path := filepath.Join(t.TempDir(), "a.tns")
	if must(0, Write(path, &Data{Entries: want})); !sameEntries(read(t, path, Options{}).Entries, want) {
		t.Errorf("got %q", contents(path))
	}
}

func TestUnwritableOutputs(t *testing.T) {
	folder := t.TempDir()
	in := func(name string) string { return filepath.Join(folder, name) }
	must(0, Write(in("cube.raw"), read(t, fixture("bsq.hdr"), Options{})))
	must(0, os.Link(in("cube.raw"), in("link.npy")))
	must(0, os.Mkdir(in("taken.hdr"), 0o777))
	before := contents(in("cube.hdr")) + contents(in("cube.raw"))
	cube := read(t, in("cube.hdr"), Options{})
	huge := read(t, save(t, "huge.tns", "100000 100000 100000 1\n"), Options{})
	for _, c := range []struct {
		name  string
		d     *Data
		words string
	}{
		{"cube.raw", cube, "replace the input"},
		{"cube.img", cube, "replace the input"},
		{"link.npy", cube, "replace the input"},
		{"taken.img", cube, "folder"},
		{"absent/a.npy", cube, "no folder"},
		{"a.jpg", cube, "extension must be"},
		{"a.png", cube, "only from one grey or colour image"},
		{"a", cube, "extension must be"},
		{"a.mat.gz", cube, "gzipped"},
		{"a.npy", huge, ".tns or .csv"},
		{"a.hdr", cube.WithDense(tensor.NewDense(2, 2, 2, 2)), "4 modes"},
		{"a.nii", cube.WithDense(tensor.NewDense(1, 1, 1, 1, 1, 1, 1, 1)), "7 modes"},
		{"a.npy", &Data{}, "either Dense or Entries"},
	} {
		wantError(t, CheckWrite(in(c.name), c.d), c.words)
		wantError(t, Write(in(c.name), c.d), c.words)
	}
	wantError(t, CheckWrite(in("link.npy"), huge.WithDense(cube.Dense), in("cube.raw")), "replace the input")
	wantError(t, Write(in("a.npy"), &Data{Dense: &tensor.Dense{Shape: []int{2, 2}}}), "0 entries")
	must(0, CheckWrite(in("fine.nii.gz"), cube))
	if left := must(os.ReadDir(folder)); len(left) != 4 || contents(in("cube.hdr"))+contents(in("cube.raw")) != before {
		t.Errorf("the folder changed: %v", left)
	}
}

func TestENVIKeepsItsHeader(t *testing.T) {
	d := read(t, fixture("bil.hdr"), Options{})
	out := filepath.Join(t.TempDir(), "out.hdr")
	must(0, Write(out, d.WithDense(tensor.NewDense(3, 4, 5))))
	for _, want := range []string{"interleave = bil", "map info = {UTM, 1, 1, 500000, 4000000, 30, 30, 13, North}\n", "wavelength = {\n 400.5, 410,\n 420, 430, 440}\n"} {
		if !strings.Contains(contents(out), want) {
			t.Errorf("%q is not in %q", want, contents(out))
		}
	}
	if strings.Contains(contents(out), "ignore") {
		t.Error("a full cube has an ignore value")
	}
	if must(0, Write(out, d.WithDense(tensor.NewDense(3, 4, 2)))); strings.Contains(contents(out), "wavelength") {
		t.Error("a cube with other bands keeps the wavelengths")
	}
}

func TestAnImageComesBackAsPNG(t *testing.T) {
	out := filepath.Join(t.TempDir(), "out.png")
	for _, name := range []string{"colour.png", "sixteen.png", "alpha.png", "palette.png", "png/slice1.png", "tif/slice1.tif"} {
		d := read(t, fixture(name), Options{})
		want, top := slices.Clone(d.Dense.Data), float64(int(1)<<d.bits-1)
		copy(d.Dense.Data, []float64{-3, 1e6, 6.6})
		copy(want, []float64{0, top, 7})
		must(0, Write(out, d))
		if got := read(t, out, Options{}); got.bits != d.bits || !slices.Equal(got.Shape(), d.Shape()) || !slices.Equal(got.Dense.Data, want) {
			t.Errorf("%s: got %v in %d bits, want %v in %d", name, got.Dense, got.bits, want, d.bits)
		}
		wantNote(t, Losses(out, d), "clips 2 of them")
		d.Dense.Data[0] = math.NaN()
		wantError(t, Write(out, d), "cannot hold missing entries")
	}
	wantError(t, CheckWrite(out, read(t, fixture("png"), Options{})), "only from one")
	wantError(t, CheckWrite(out, read(t, fixture("floats.tif"), Options{})), "only from one")
}

func TestImagesThatTheEncoderLacksAreWidened(t *testing.T) {
	out := filepath.Join(t.TempDir(), "out.png")
	for _, c := range []struct {
		bits        int
		shape       []int
		given, want []float64
	}{
		{2, []int{1, 3}, []float64{0, 1, 3}, []float64{0, 85, 255}},
		{8, []int{1, 1, 2}, []float64{9, 100}, []float64{9, 9, 9, 100}},
		{16, []int{1, 1, 2}, []float64{300, 40000}, []float64{300, 300, 300, 40000}},
	} {
		must(0, Write(out, &Data{Dense: &tensor.Dense{Shape: c.shape, Data: c.given}, carried: carried{bits: c.bits}}))
		if got := read(t, out, Options{}).Dense.Data; !slices.Equal(got, c.want) {
			t.Errorf("got %v, want %v", got, c.want)
		}
	}
}

func TestModels(t *testing.T) {
	plain := must(ReadModel(fixture("model.npz")))
	if !slices.Equal(plain.Dims(), []int{4, 5, 3}) || plain.Core.At(1, 2, 0) != 10 || plain.Factors[1].At(3, 1) != 10 {
		t.Errorf("got %v", plain)
	}
	path := filepath.Join(t.TempDir(), "model.npz")
	must(0, WriteModel(path, plain))
	if got := must(ReadModel(path)); digest(tensor.Full(got)) != digest(tensor.Full(plain)) {
		t.Error("the model changed")
	}
	_, err := ReadModel(save(t, "newer.npz", strings.Replace(contents(path), "format 1", "format 3", 1)))
	wantError(t, err, `format "3"`)

	core, factor := Array{Name: "core", Dense: tensor.NewDense(2, 2)}, tensor.NewDense(3, 2)
	first := Array{Name: "factor1", Dense: factor}
	for words, arrays := range map[string][]Array{
		"no core":            {first},
		"factor2 is missing": {core, first, {Name: "factor0", Dense: factor}},
		"3 factors":          {core, first, {Name: "factor2", Dense: factor}, {Name: "factor3", Dense: factor}},
		"must be a matrix":   {core, first, {Name: "factor2", Dense: tensor.NewDense(3)}},
		"3 columns":          {core, first, {Name: "factor2", Dense: tensor.NewDense(2, 3)}},
		"NaN":                {core, first, {Name: "factor2", Dense: &tensor.Dense{Shape: []int{1, 2}, Data: []float64{1, math.NaN()}}}},
	} {
		must(0, WriteArrays(path, arrays...))
		_, err := ReadModel(path)
		wantError(t, err, "model.npz", words)
	}
}

// python returns an interpreter that has the modules.
func python(t *testing.T, modules string) string {
	for _, candidate := range []string{"/usr/bin/python3", "python3"} {
		if exec.Command(candidate, "-c", "import importlib.util as u, sys; sys.exit(not all(map(u.find_spec, sys.argv[1].split())))", modules).Run() == nil {
			return candidate
		}
	}
	t.Skip("there is no Python with " + modules)
	return ""
}

func TestPythonReadsWhatWeWrite(t *testing.T) {
	interpreter, folder := python(t, "numpy scipy nibabel"), t.TempDir()
	for _, conversion := range [][2]string{
		{"version2.npy", "a.npy"}, {"version2.npy", "a.mat"}, {"version2.npy", "a.nii"}, {"version2.npy", "a.tns"}, {"version2.npy", "a.csv"},
		{"version2.npy", "a.bil"}, {"several.npz", "named.npz"}, {"several.npz", "named.mat"}, {"series", "series.nii.gz"},
		{"scaled.nii", "scaled.nii.gz"}, {"big.nii.gz", "big.hdr"}, {"second.nii", "second.nii"}, {"pair.hdr", "pair.nii"}, {"pair2.img", "pair2.img"},
	} {
		must(0, Write(filepath.Join(folder, conversion[1]), read(t, fixture(conversion[0]), Options{})))
	}
	must(0, Write(filepath.Join(folder, "long.nii"), &Data{Dense: tensor.NewDense(40000, 1)}))
	must(0, WriteModel(filepath.Join(folder, "model.npz"), must(ReadModel(fixture("model.npz")))))
	must(0, WriteArrays(filepath.Join(folder, "arrays.npz"),
		Array{Name: "counts", Dense: &tensor.Dense{Shape: []int{2}, Data: []float64{-1, 5}}, Integers: true},
		Array{Name: "scalar", Dense: &tensor.Dense{Data: []float64{0.5}}}))
	if arrays := must(ReadArrays(filepath.Join(folder, "arrays.npz"))); len(arrays) != 2 || arrays["counts"].Data[0] != -1 || arrays["scalar"].Data[0] != 0.5 {
		t.Errorf("got %v", arrays)
	}
	if output, err := exec.Command(interpreter, "testdata/read_back.py", fixture(""), folder).CombinedOutput(); err != nil {
		t.Errorf("%v\n%s", err, output)
	}
}
