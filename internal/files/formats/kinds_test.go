package formats

import (
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"testing"

	"github.com/lacuna-tc/lacuna/tensor"
)

// The files in testdata/kinds were written by the libraries of their fields, through testdata/write_kinds.py.
var kinds = filepath.Join("testdata", "kinds")

func kind(name string) string { return filepath.Join(kinds, name) }

// The values that read_back_kinds.py expects.
const filledValue, halfWidth = 123.25, 0.5

// filled returns d with filledValue in its holes.
func filled(d *Data) *Data {
	array := tensor.Full(must(d.Array()))
	for i, v := range array.Data {
		if math.IsNaN(v) {
			array.Data[i] = filledValue
		}
	}
	return d.WithDense(array)
}

func widths(d *Data) *Data {
	array := &tensor.Dense{Shape: d.Shape(), Data: slices.Repeat([]float64{halfWidth}, len(d.Values()))}
	return d.WithDense(array).As(Uncertainty)
}

func TestKindsReadAsTheirWritersMeant(t *testing.T) { readAsExpected(t, kind("expected.tsv"), kinds) }

// The libraries that are installed write every kind anew, and then judge what we make of each.
func TestTheFieldsLibrariesAgree(t *testing.T) {
	if os.Getenv("LACUNA_LONG_TESTS") == "" {
		t.Skip("set LACUNA_LONG_TESTS to run Python's libraries")
	}
	interpreter := python(t, "netCDF4 h5py osgeo openpyxl scipy nibabel pydicom tifffile PIL")
	given, written := t.TempDir(), t.TempDir()
	run := func(args ...string) {
		t.Helper()
		if output, err := exec.Command(interpreter, append([]string{"-B"}, args...)...).CombinedOutput(); err != nil {
			t.Fatalf("%v\n%s", err, output)
		}
	}
	run("testdata/write_kinds.py", given, "--large")
	readAsExpected(t, filepath.Join(given, "expected.tsv"), given)

	open := func(name, variable string) *Data {
		return read(t, filepath.Join(given, name), Options{Variable: variable})
	}
	outputs := map[string]*Data{
		"groups.nc": filled(open("groups.nc", "sst")), "hdf5.nc": filled(open("new.h5", "plain")), "widths.nc": widths(open("four.nc", "sst")),
		"struct.mat": filled(open("struct.mat", "X.inner.data")), "widths.tif": widths(open("scene.tif", "")),
		"levels.xlsx": filled(open("book.xlsx", "")), "levels.nc": open("book.xlsx", ""), "list.xlsx": filled(open("book.xlsx", "list")),
		"new.xlsx": filled(read(t, save(t, "a.csv", "site,a,b\n007,1.5,\n=1+1,3,4\n"), Options{Layout: "wide", Columns: []string{"site"}})),
	}
	for _, name := range []string{"cdf1.nc", "cdf2.nc", "cdf5.nc", "four.nc"} {
		for _, variable := range []string{"sst", "packed", "ranged", "marked"} {
			outputs[variable+"_"+name] = filled(open(name, variable))
		}
	}
	for _, name := range []string{"scene.tif", "inner_mask.tif", "sparse.tif", "least.img"} {
		outputs[name] = filled(open(name, ""))
	}
	outputs["least.img"].Precision = "single"
	for name, d := range outputs {
		if err := Write(filepath.Join(written, name), d); err != nil {
			t.Fatal(err)
		}
	}
	run("testdata/read_back_kinds.py", given, written)
}

// Without Python, our own reader judges the outputs.
func TestKindsComeBack(t *testing.T) {
	for _, row := range tsv(kind("expected.tsv")) {
		extension := split(row[0]).extension
		if row[2] == "refused" || extension == "" {
			continue
		}
		if extension == ".h5" {
			extension = ".nc"
		}
		d, out := read(t, kind(row[0]), Options{Variable: row[1]}), filepath.Join(t.TempDir(), "out"+extension)
		options := Options{Variable: row[1]}
		if extension == ".nc" {
			options.Variable = filepath.Base(row[1]) // an output has no groups
		} else if d.dialect.IsWide() {
			options.Layout = "wide" // no blank shows it any more
		}
		for _, want := range []*Data{d, filled(d)} {
			must(0, CheckWrite(out, want))
			must(0, Write(out, want))
			if got := read(t, out, options); digest(must(got.Array())) != digest(must(want.Array())) {
				t.Errorf("%s, %s: got %v, want %v", row[0], row[1], got.Values(), want.Values())
			}
		}
	}
}

func TestNotesNameWhatIsNotApplied(t *testing.T) {
	for name, words := range map[string]string{
		"unused_marker.tif": "no cell holds the file's no-data value, -99",
		"padded.dcm":        "--missing=-3024 makes them holes",
		"dose.dcm":          "multiply the values by 0.002",
		"book.xlsx":         `read sheet "levels", the first with a table of numbers`,
	} {
		wantNote(t, read(t, kind(name), Options{}).Notes, words)
	}
}

func TestLossesAreNamed(t *testing.T) {
	for _, c := range [][4]string{
		{"four.nc", "packed", "a.nc", "unpacked to float32"},
		{"four.nc", "ranged", "a.nc", "outside the valid range"},
		{"four.nc", "sst", "a.npy", "dimensions and attributes"},
		{"groups.nc", "sst", "a.nc", `"ocean/sst" to "sst"`},
		{"groups.nc", "sst", "a.nc", `a line for each: ":keywords"`},
		{"new.h5", "plain", "a.nc", `left out: "records"`},
		{"scene.tif", "", "a.npy", "georeferencing, band names, scale and offset"},
		{"struct.mat", "X.inner.data", "a.mat", `"X.name", "X.none", "X.axis"`},
		{"book.xlsx", "", "a.csv", `"cover", "list", "sums"`},
	} {
		wantNote(t, Losses(c[2], filled(read(t, kind(c[0]), Options{Variable: c[1]}))), c[3])
	}
}

func TestCoordinatesGiveDistances(t *testing.T) {
	const day = 86400
	for _, name := range []string{"cdf1.nc", "four.nc"} {
		d := read(t, kind(name), Options{Variable: "sst"})
		axes := d.Axes()
		if !axes[0].Time || !slices.Equal(axes[0].Positions, []float64{0, day, 4 * day}) || axes[1].Time || axes[2].Positions[4] != 14.5 {
			t.Errorf("%s: got %v", name, axes)
		}
		if mode := must(d.FindMode("lon")); mode != 2 {
			t.Errorf("%s: lon is mode %d", name, mode)
		}
	}
}

func TestAnInputThatChangedIsNotCopied(t *testing.T) {
	path := save(t, "in.nc", contents(kind("cdf1.nc")))
	d := read(t, path, Options{Variable: "sst"})
	must(0, os.WriteFile(path, []byte(contents(kind("cdf2.nc"))), 0o666))
	wantError(t, Write(filepath.Join(t.TempDir(), "out.nc"), d), "changed or removed")
}

func TestMasksFollowTheGeometry(t *testing.T) {
	sea := read(t, kind("cdf1.nc"), Options{Variable: "sea"}).Dense.Data
	daily, northUp := slices.Repeat(sea, 3), read(t, kind("sea.tif"), Options{}).Dense.Data
	for _, c := range []struct {
		data, variable, mask string
		want                 []float64
		refusal              string
	}{
		{data: "cdf1.nc", variable: "sst", mask: "turned.nc", want: daily},
		{data: "cdf1.nc", variable: "sst", mask: "sea.tif", want: daily},
		{data: "cdf1.nc", variable: "sst", mask: "sea.img", want: daily},
		{data: "cdf1.nc", variable: "sst", mask: "elsewhere.nc", refusal: `its "lon" runs from 11.5`},
		{data: "cdf1.nc", variable: "sst", mask: "shifted.img", refusal: "shifted by 1 cells"},
		{data: "inner_mask.tif", mask: "south_up.tif", want: northUp},
		{data: "inner_mask.tif", mask: "turned.nc", want: northUp},
		{data: "inner_mask.tif", mask: "other_system.tif", refusal: "EPSG:32613, not EPSG:4326"},
		{data: "beside.tif", mask: "south_up.tif", want: northUp},
		{data: "least.img", mask: "south_up.tif", want: northUp},
		{data: "least.img", mask: "shifted.img", refusal: "shifted by 1 cells"},
		{data: "known.nii", mask: "known_turned.nii", want: read(t, kind("known.nii"), Options{}).Dense.Data},
		{data: "known.nii", mask: "known_coarse.nii", refusal: "another size or direction"},
	} {
		mask, err := read(t, kind(c.data), Options{Variable: c.variable}).ReadBeside(kind(c.mask), "", Options{})
		if c.refusal != "" {
			wantError(t, err, c.mask, "another grid", c.refusal)
		} else if err != nil || !slices.Equal(mask.Dense.Data, c.want) {
			t.Errorf("%s under %s: got %v, %v", c.data, c.mask, mask, err)
		}
	}
}
