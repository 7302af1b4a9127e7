package formats

import (
	"bytes"
	"errors"
	"io"
	"math"
	"path/filepath"
	"runtime/metrics"
	"slices"
	"strings"
	"testing"

	"github.com/lacuna-tc/lacuna/internal/files/formats/entries"
	"github.com/lacuna-tc/lacuna/internal/files/formats/gdal"
	"github.com/lacuna-tc/lacuna/internal/files/formats/hdf5"
	"github.com/lacuna-tc/lacuna/internal/files/formats/images"
	"github.com/lacuna-tc/lacuna/internal/files/formats/matlab"
	"github.com/lacuna-tc/lacuna/internal/files/formats/netcdf"
	"github.com/lacuna-tc/lacuna/internal/files/formats/npy"
	"github.com/lacuna-tc/lacuna/internal/files/formats/raw"
	"github.com/lacuna-tc/lacuna/tensor"
)

func section(data []byte) *io.SectionReader {
	return io.NewSectionReader(bytes.NewReader(data), 0, int64(len(data)))
}

func allocated(work func()) uint64 {
	sample := []metrics.Sample{{Name: "/gc/heap/allocs:bytes"}}
	metrics.Read(sample)
	before := sample[0].Value.Uint64()
	work()
	metrics.Read(sample)
	return sample[0].Value.Uint64() - before
}

// survive checks that a reader stays within what size bytes can hold, and that what it accepts is sound.
func survive(t *testing.T, size int, read func(*Data) error) (d *Data, ok bool) {
	t.Helper()
	// The allowance is a small sparse matrix made dense, and one-bit pixels deflated as far as they go.
	limit := uint64(40<<20 + size*raw.DeflateRatio*64)
	d = &Data{}
	var err error
	if used := allocated(func() { err = read(d) }); used > limit {
		t.Fatalf("%d bytes made the reader allocate %d", size, used)
	}
	if err != nil {
		return nil, false
	}
	if err := errors.Join(d.check(), raw.CheckShape(d.Shape())); err != nil {
		t.Fatal(err)
	}
	return d, true
}

func seeds(patterns ...string) (all [][]byte) {
	for _, pattern := range patterns {
		for _, path := range append(must(filepath.Glob(fixture(pattern))), must(filepath.Glob(kind(pattern)))...) {
			all = append(all, []byte(contents(path)))
		}
	}
	return all
}

func fuzzFile(f *testing.F, extension string, patterns ...string) {
	for _, seed := range seeds(patterns...) {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		survive(t, len(data), func(d *Data) error { return d.readFile(section(data), extension, Options{}) })
	})
}

func FuzzNIfTI(f *testing.F) { fuzzFile(f, ".nii", "*.nii", "*.nii.gz", "pair*.hdr") }
func FuzzDICOM(f *testing.F) { fuzzFile(f, ".dcm", "*.dcm", "series/?") }
func FuzzTIFF(f *testing.F)  { fuzzFile(f, ".tif", "*.tif") }
func FuzzPNG(f *testing.F)   { fuzzFile(f, ".png", "*.png") }

func FuzzNPY(f *testing.F) {
	for _, descr := range []string{"<f16", ">f2", "|b1", "<i8"} {
		f.Add([]byte(npyFile(descr, "(2, 1)") + strings.Repeat("\x3f\xff", 16)))
	}
	fuzzFile(f, ".npy", "*.npy")
}

// fuzzVariables loads one variable of a file, so that each run is short.
func fuzzVariables(f *testing.F, open func(*io.SectionReader) ([]raw.Variable, error), patterns ...string) {
	for _, seed := range seeds(patterns...) {
		variables, _ := open(section(seed))
		for i := range max(1, len(variables)) {
			f.Add(seed, uint8(i))
		}
	}
	f.Fuzz(func(t *testing.T, data []byte, which uint8) {
		survive(t, len(data), func(d *Data) error {
			variables, err := open(section(data))
			if err != nil || len(variables) == 0 {
				return errors.New("nothing to load")
			}
			return d.load(variables, variables[int(which)%len(variables)].Name)
		})
	})
}

func FuzzNPZ(f *testing.F) {
	fuzzVariables(f, func(file *io.SectionReader) ([]raw.Variable, error) {
		archive, err := npy.Open(file)
		if err != nil {
			return nil, err
		}
		return archive.Variables, nil
	}, "*.npz")
}

func FuzzMATLAB(f *testing.F) {
	fuzzVariables(f, matlab.Open, "v[467].mat", "big.mat", "wide.mat", "struct.mat")
}
func FuzzMATLAB73(f *testing.F) {
	fuzzVariables(f, matlab.Open, "v73.mat", "latest.mat", "struct73.mat")
}

func FuzzMATLABFields(f *testing.F) {
	for _, seed := range seeds("struct*.mat") {
		f.Add(seed, "X.inner.data")
	}
	var plain bytes.Buffer // not compressed, so that a change reaches the fields
	must(0, matlab.Write(&plain, "X.inner.data", tensor.NewDense(2, 3), raw.Float64))
	f.Add(plain.Bytes(), "X.inner.data")
	f.Fuzz(func(t *testing.T, data []byte, name string) {
		survive(t, len(data), func(d *Data) error { return d.readFile(section(data), ".mat", Options{Variable: name}) })
	})
}

// fuzzGridded also copies the file's other variables to an output, which must read back.
func fuzzGridded(f *testing.F, extension string, variables map[string][]string) {
	hdf5.TestChecksums = false
	f.Cleanup(func() { hdf5.TestChecksums = true })
	for file, names := range variables {
		for _, name := range names {
			f.Add(seeds(file)[0], name)
		}
	}
	f.Fuzz(func(t *testing.T, data []byte, name string) {
		d, ok := survive(t, len(data), func(d *Data) error { return d.readFile(section(data), extension, Options{Variable: name}) })
		if !ok || d.gridded == nil {
			return
		}
		var out bytes.Buffer
		if file, _ := d.asNetCDF(d.Dense); file.Write(&out) != nil {
			return // another variable is damaged
		}
		if _, err := netcdf.OpenClassic(section(out.Bytes())); err != nil {
			t.Fatalf("what was written does not read back: %v", err)
		}
	})
}

func FuzzNetCDF(f *testing.F) {
	fuzzGridded(f, ".nc", map[string][]string{"cdf1.nc": {"packed", "ranged"}, "cdf2.nc": {"unsigned"}, "cdf5.nc": {"sst"}, "records.nc": {""}})
}

func FuzzNetCDF4(f *testing.F) {
	fuzzGridded(f, ".nc", map[string][]string{"four.nc": {"packed", "unfinished"}, "groups.nc": {"sst"}})
}

func FuzzHDF5(f *testing.F) {
	fuzzGridded(f, ".h5", map[string][]string{"old.h5": {"lzf", "chunks"}, "new.h5": {"plain", "growing", "growing_twice"}})
}

// FuzzWorkbook changes the archive, and FuzzSheet the XML behind its checksums.
func FuzzWorkbook(f *testing.F) { fuzzFile(f, ".xlsx", "*.xlsx") }

func FuzzSheet(f *testing.F) {
	f.Add(everyKindOfCell, someStyles, uint8(16))
	f.Add(`<row r="2"><c r="B2"><v>1</v></c></row>`+rowsOf("'i|'j|'v", "'a|1|2.5", "|2|'3,5", "'b|1|")+`<mergeCells><mergeCell ref="A4:A5"/></mergeCells>`, someStyles, uint8(0))
	f.Fuzz(func(t *testing.T, sheet, styles string, choice uint8) {
		data := []byte(bookOf(sheet, styles, ""))
		d, ok := survive(t, len(data), func(d *Data) error { return d.readFile(section(data), ".xlsx", fuzzOptions(choice)) })
		if ok && tensor.Entries(d.Shape()) < 1000 {
			_ = filled(d).writeWorkbook(io.Discard, ".xlsx") // it may refuse the styles, but must not panic or hang
		}
	})
}

func FuzzSidecars(f *testing.F) {
	for _, seed := range seeds("*.aux.xml", "shifted_worlds/1.tfw") {
		f.Add(seed)
	}
	image := seeds("beside.tif")[0]
	f.Fuzz(func(t *testing.T, data []byte) {
		survive(t, len(data), func(d *Data) (err error) {
			gdal.ParseWorld(string(data))
			aux, err := gdal.ParseAux(data)
			if err == nil {
				d.Dense, _, err = images.ReadTIFF(section(image), aux, d.notes())
			}
			return err
		})
	})
}

func FuzzENVI(f *testing.F) {
	for _, pair := range [][2]string{{"bsq.hdr", "bsq.img"}, {"bil.hdr", "bil.dat"}, {"bip.hdr", "bip"}, {"pair.hdr", "pair.img"}, {"least.hdr", "least.img"}} {
		f.Add(seeds(pair[0])[0], seeds(pair[1])[0])
	}
	f.Fuzz(func(t *testing.T, header, numbers []byte) {
		d, ok := survive(t, len(header)+len(numbers), func(d *Data) error { return d.readPair(section(header), section(numbers), "") })
		if ok {
			_ = d.follow(d) // a grid of size 0 matches no other, but must not panic
		}
	})
}

func fuzzOptions(choice uint8) Options {
	return Options{
		Merge:   []string{"", "mean", "last", "sum"}[choice%4],
		Shape:   [][]int{nil, {2, 3, 2}}[choice/4%2],
		Columns: [][]string{nil, {"2", "1"}}[choice/8%2],
		Layout:  []string{"", "wide"}[choice/16%2],
	}
}

func FuzzTNS(f *testing.F) {
	for i, seed := range append(seeds("*.tns", "*.tns.gz"), []byte("1 1 2\n1 1 NaN\n0 1 3\n1 1 4"), []byte("2 1\n2 2\n1 1 1")) {
		f.Add(seed, uint8(i))
	}
	f.Fuzz(func(t *testing.T, data []byte, choice uint8) {
		d, ok := survive(t, len(data), func(d *Data) error { return d.readFile(section(data), ".tns", fuzzOptions(choice)) })
		if !ok || len(d.Shape()) < 2 || d.Observed().Len() == 0 || slices.Max(d.Shape()) == math.MaxInt32 {
			return
		}
		var text bytes.Buffer
		if err := entries.WriteTNS(&text, d.text()); err != nil {
			t.Fatal(err)
		}
		again, err := entries.ReadTNS(&text, Options{}, &raw.Notes{})
		if err != nil || !sameEntries(again.Entries, d.Observed()) {
			t.Fatalf("what was written does not read back: %v", err)
		}
	})
}

func sameEntries(a, b *tensor.Sampled) bool {
	return slices.Equal(a.Shape, b.Shape) && slices.EqualFunc(a.Index, b.Index, slices.Equal) &&
		slices.EqualFunc(a.Values, b.Values, func(x, y float64) bool { return x == y || math.IsNaN(x) && math.IsNaN(y) })
}

func FuzzCSV(f *testing.F) {
	for _, seed := range append(seeds("*.csv", "ratings.dat"), []byte("sep=;\nTitle\n;a;b;c\n1;\"x;y\";2;1,5\n2;z;0;1.234\n"), []byte("1 2 1 4\n1 2 1 NA\n")) {
		f.Add(seed, uint8(0))
		f.Add(seed, uint8(13))
		f.Add(seed, uint8(16))
		f.Add(seed, uint8(24))
	}
	f.Fuzz(func(t *testing.T, data []byte, choice uint8) {
		d, ok := survive(t, len(data), func(d *Data) error { return d.readFile(section(data), ".csv", fuzzOptions(choice)) })
		if ok && d.dialect.Separator != 0 {
			if err := entries.WriteCSV(io.Discard, d.text()); err != nil {
				t.Fatal(err)
			}
		}
	})
}

func FuzzIndices(f *testing.F) {
	of := []*Data{read(f, fixture("labels.csv"), Options{}), read(f, fixture("frostt.tns"), Options{})}
	f.Add([]byte("hour,city,day\n9,Århus,2024-03-01\n"), uint8(0))
	f.Add([]byte("1 2 1\n2 3 2\n"), uint8(1))
	f.Fuzz(func(t *testing.T, data []byte, which uint8) {
		survive(t, len(data), func(d *Data) error {
			at, err := entries.ReadIndices(data, of[which%2].text(), d.notes())
			d.Entries = &tensor.Sampled{Shape: of[which%2].Shape(), Index: at, Values: make([]float64, at.Len())}
			return err
		})
	})
}
