package formats

import (
	"bufio"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
)

func TestChoosingAVariable(t *testing.T) {
	d := read(t, fixture("several.npz"), Options{})
	if d.Variable != "cube" {
		t.Errorf("read %q", d.Variable)
	}
	wantNote(t, d.Notes, `"cube" (3×4×5), the only one`)
	_, err := Read(fixture("v7.mat"), Options{})
	wantError(t, err, "--var", `"x_i1" (2×3×2)`, `"x_f8" (2×3×2)`, `"s" (6×5)`)
}

func TestAnArrayMustHaveTheDeclaredShape(t *testing.T) {
	read(t, fixture("version1.npy"), Options{Shape: []int{3, 4, 5}})
	_, err := Read(fixture("version1.npy"), Options{Shape: []int{5, 4, 3}})
	wantError(t, err, "3×4×5", "5×4×3")
}

func TestALargeSparseMatrixStaysAList(t *testing.T) {
	d := read(t, fixture("wide.mat"), Options{})
	if got := listing(d); got != "[1000000001 3]: 7,0=2.5 1000000000,2=4" {
		t.Error(got)
	}
	wantNote(t, d.Notes, "2 stored entries")
	if got := listing(read(t, fixture("wide.mat"), Options{Missing: []float64{4}})); got != "[1000000001 3]: 7,0=2.5 1000000000,2=NaN" {
		t.Error(got)
	}
}

func TestNumbersBeyondFloat64(t *testing.T) {
	zeros := strings.Repeat("\x00", 13)
	quadruple := read(t, save(t, "arm.npy", npyFile("<f16", "(2,)")+zeros+"\x80\xff\x3f"+zeros+"\x00\x01\xc0"), Options{})
	if !slices.Equal(quadruple.Dense.Data, []float64{1.5, -4}) || quadruple.Notes != nil {
		t.Errorf("got %v, %q", quadruple.Dense.Data, quadruple.Notes)
	}
	large := read(t, save(t, "large.npy", npyFile("<u8", "(1,)")+strings.Repeat("\xff", 8)), Options{})
	if large.Dense.Data[0] != 1<<64 {
		t.Errorf("got %v", large.Dense.Data)
	}
	wantNote(t, large.Notes, "rounded")
}

func TestFiles(t *testing.T) {
	for path, want := range map[string]string{
		"version1.npy": "version1.npy", "bil.hdr": "bil.hdr bil.dat", "bip": "bip.hdr bip", "pair.img": "pair.hdr pair.img",
		"series": "series/a series/b series/c", "png": "png/slice1.png png/slice2.png png/slice10.png",
	} {
		got := read(t, fixture(path), Options{}).Files
		if !slices.EqualFunc(got, strings.Fields(want), func(a, b string) bool { return a == fixture(b) }) {
			t.Errorf("%s: got %v, want %s", path, got, want)
		}
	}
}

func TestENVIHeaders(t *testing.T) {
	header, want := contents(fixture("bil.hdr")), digest(read(t, fixture("bil.hdr"), Options{}).Dense)
	for _, c := range []struct{ header, numbers, refusal string }{
		{header: wide(strings.ToUpper(strings.ReplaceAll(header, "\n", "\r\n"))), numbers: contents(fixture("bil.dat"))},
		{header: header + "file compression = 1\n", numbers: zipped(contents(fixture("bil.dat")))},
		{header: strings.Replace(header, "samples = 4", `samples = "4" # checked`, 1), numbers: contents(fixture("bil.dat"))},
		{strings.Replace(header, "data ignore", "\x1b[0mdata ignore", 1), "1", "control character"},
		{header + "bands = 6\n", "1", "lines 7 and 18"},
		{header[:len(header)-5], "1", "line 15 is never closed"},
		{strings.Replace(header, "samples", "sample", 1), "1", `"samples"`},
		{strings.Replace(header, "= bil", "= bli", 1), "1", "line 10"},
		{header, contents(fixture("bil.dat"))[:100], "cut short"},
	} {
		path := save(t, "CUBE.HDR", c.header)
		must(0, os.WriteFile(filepath.Join(filepath.Dir(path), "CUBE.DAT"), []byte(c.numbers), 0o666))
		if d, err := Read(path, Options{}); c.refusal != "" {
			wantError(t, err, c.refusal)
		} else if err != nil || digest(d.Dense) != want {
			t.Errorf("%.30q is misread: %v", c.header, err)
		}
	}
}

func TestFoldersThatAreNoVolume(t *testing.T) {
	a, b := contents(fixture("series/a")), contents(fixture("series/b"))
	for words, files := range map[string][2]string{
		"same position":    {a, a},
		"different series": {a, strings.Replace(b, "2.25.2", "2.25.3", 1)},
		"not parallel":     {a, strings.Replace(b, `\-1.0`, `\ 1.0`, 1)},
		"cut short":        {a, b[:len(b)-9]},
		"differ in size":   {contents(fixture("bits.png")), contents(fixture("colour.png"))},
	} {
		folder, extension := t.TempDir(), ".png"
		if files[0] == a {
			extension = ""
		}
		for i, file := range files {
			must(0, os.WriteFile(filepath.Join(folder, "slice"+strconv.Itoa(i)+extension), []byte(file), 0o666))
		}
		_, err := Read(folder, Options{})
		wantError(t, err, words, "slice1")
	}
}

// BenchmarkReadTNS reads entries of a 10000³ tensor in random order, which is the slower one.
// The time and the bytes for each line should not grow with the file.
func BenchmarkReadTNS(b *testing.B) {
	for _, lines := range []int{150_000, 1_500_000, 15_000_000} {
		b.Run(strconv.Itoa(lines), func(b *testing.B) {
			path := filepath.Join(b.TempDir(), "large.tns")
			file := must(os.Create(path))
			w, random := bufio.NewWriter(file), rand.New(rand.NewPCG(1, 2))
			for s := range lines {
				at := s * 61803398861 % 1e12 // prime to 10¹², so no index comes twice
				fmt.Fprintln(w, at/1e8+1, at/1e4%1e4+1, at%1e4+1, random.NormFloat64())
			}
			must(0, w.Flush())
			b.SetBytes(must(file.Stat()).Size())
			must(0, file.Close())
			var bytes uint64
			for b.Loop() {
				bytes = allocated(func() { read(b, path, Options{}) })
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*lines), "ns/line")
			b.ReportMetric(float64(bytes)/float64(lines), "B/line")
		})
	}
}
