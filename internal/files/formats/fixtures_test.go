package formats

import (
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/lacuna-tc/lacuna/tensor"
)

func fixture(name string) string { return filepath.Join("testdata", "files", name) }

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// save writes a file in a new folder.
func save(t testing.TB, name, contents string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(contents), 0o666); err != nil {
		t.Fatal(err)
	}
	return path
}

func contents(path string) string { return string(must(os.ReadFile(path))) }

func read(t testing.TB, path string, options Options) *Data {
	t.Helper()
	d, err := Read(path, options)
	if err != nil {
		t.Fatal(err)
	}
	return d
}

func wantError(t testing.TB, err error, words ...string) {
	t.Helper()
	for _, word := range words {
		if err == nil || !strings.Contains(err.Error(), word) {
			t.Errorf("got error %v, want one with %q", err, word)
		}
	}
}

func wantNote(t testing.TB, notes []string, words string) {
	t.Helper()
	if !strings.Contains(strings.Join(notes, "\n"), words) {
		t.Errorf("got notes %q, want one with %q", notes, words)
	}
}

func tsv(path string) (rows [][]string) {
	for line := range strings.Lines(contents(path)) {
		rows = append(rows, strings.Split(strings.TrimRight(line, "\r\n"), "\t"))
	}
	return rows
}

// digest is the shape and the checksum of an array, as testdata/make.py writes them.
func digest(dense *tensor.Dense) string {
	var encoded []byte
	for _, v := range dense.Data {
		bits := math.Float64bits(v)
		if math.IsNaN(v) {
			bits = 0x7ff8 << 48
		}
		encoded = binary.LittleEndian.AppendUint64(encoded, bits)
	}
	return fmt.Sprintf("%s %08x", strings.ReplaceAll(strings.Trim(fmt.Sprint(dense.Shape), "[]"), " ", "x"), crc32.ChecksumIEEE(encoded))
}

func TestFixturesReadAsTheirWritersMeant(t *testing.T) {
	readAsExpected(t, "testdata/expected.tsv", fixture(""))
}

func readAsExpected(t *testing.T, table, folder string) {
	for _, row := range tsv(table) {
		t.Run(row[0]+":"+row[1], func(t *testing.T) {
			d, err := Read(filepath.Join(folder, row[0]), Options{Variable: row[1]})
			if row[2] == "refused" {
				wantError(t, err, row[0], row[3])
				return
			}
			if err != nil {
				t.Fatal(err)
			}
			if dense := must(d.Array()); digest(dense) != row[2]+" "+row[3] {
				t.Errorf("got %s, want %s %s: %v", digest(dense), row[2], row[3], dense.Data)
			}
		})
	}
}

func integers(text, separator string) (all []int) {
	for part := range strings.SplitSeq(text, separator) {
		all = append(all, must(strconv.Atoi(part)))
	}
	return all
}

// The manifest describes files that other people's programs wrote.
func TestManifest(t *testing.T) {
	root := os.Getenv("LACUNA_TEST_DATA")
	if _, err := os.Stat(filepath.Join(root, "manifest.tsv")); root == "" || err != nil {
		t.Skip("LACUNA_TEST_DATA names no folder with a manifest.tsv")
	}
	for _, row := range tsv(filepath.Join(root, "manifest.tsv"))[1:] {
		t.Run(row[0]+":"+row[1], func(t *testing.T) {
			path, variable := filepath.Join(root, row[0]), strings.TrimPrefix(row[1], "-")
			if cause, ok := strings.CutPrefix(row[9], "refuse:"); ok {
				_, err := Read(path, Options{Variable: variable})
				wantError(t, err, path)
				// The message must name the cause itself, apart from the names of the file and the variable.
				message := strings.NewReplacer(path, "", strconv.Quote(variable), "").Replace(fmt.Sprint(err))
				words := strings.Fields(strings.Split(cause, " (")[0])
				if want := strings.Join(words[:min(3, len(words))], " "); !strings.Contains(message, want) {
					t.Errorf("got %q, want %q", message, want)
				}
				return
			}
			var shape []int
			var values []float64
			var probed float64
			probe := integers(row[7], ",")
			if filepath.Ext(path) == ".csv" {
				values = ratingsColumn(t, path, variable)
				shape, probed = []int{len(values)}, values[probe[0]]
			} else {
				d := read(t, path, Options{Variable: variable})
				shape = d.Shape()
				if probe = probe[:len(shape)]; d.Dense != nil {
					values, probed = d.Dense.Data, d.Dense.At(probe...)
				} else {
					values = d.Entries.Values
					probed = d.Entries.Select(func(s int) bool { return slices.Equal(d.Entries.Index.At(s), probe) }).Values[0]
				}
			}
			want := integers(row[2], "x")
			for len(want) > len(shape) && want[len(want)-1] == 1 {
				want = want[:len(want)-1]
			}
			if !slices.Equal(shape, want) {
				t.Errorf("got shape %v, want %v", shape, want)
			}
			missing, least, most, sum := 0.0, math.Inf(1), math.Inf(-1), 0.0
			for _, v := range values {
				if math.IsNaN(v) {
					missing++
				} else if !math.IsInf(v, 0) {
					least, most, sum = min(least, v), max(most, v), sum+v
				}
			}
			for column, got := range map[int]float64{3: missing, 4: least, 5: most, 6: sum, 8: probed} {
				if want := must(strconv.ParseFloat(row[column], 64)); !(math.Abs(got-want) <= 1e-10*math.Abs(want)) {
					t.Errorf("column %d: got %v, want %v", column+1, got, want)
				}
			}
		})
	}
}

// ratingsColumn recovers a column of ratings.csv from the tensor. The times are weeks there, so they are read as values.
func ratingsColumn(t *testing.T, path, name string) (values []float64) {
	if name == "timestamp" {
		return read(t, path, Options{Variable: name, Columns: []string{"userId", "movieId"}}).Entries.Values
	}
	d := read(t, path, Options{})
	mode := slices.Index([]string{"userId", "movieId"}, name)
	if mode < 0 {
		return d.Entries.Values
	}
	for _, i := range d.Entries.Index[mode] {
		values = append(values, must(strconv.ParseFloat(d.Labels[mode][i], 64)))
	}
	return values
}
