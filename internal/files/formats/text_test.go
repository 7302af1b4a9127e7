package formats

import (
	"fmt"
	"math"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/lacuna-tc/lacuna/tensor"
)

// listing spells entries as "shape: index=value …", with indices from 0.
func listing(d *Data) string {
	text := fmt.Sprint(d.Shape(), ":")
	for s, v := range d.Entries.Values {
		text += fmt.Sprintf(" %s=%v", strings.ReplaceAll(strings.Trim(fmt.Sprint(d.Entries.Index.At(s)), "[]"), " ", ","), v)
	}
	return text
}

func wide(text string) string {
	out := []byte{0xff, 0xfe}
	for _, unit := range utf16.Encode([]rune(text)) {
		out = append(out, byte(unit), byte(unit>>8))
	}
	return string(out)
}

func TestListsRead(t *testing.T) {
	const pair = "[2 2]: 0,1=1.5 1,0=-2000"
	for _, c := range []struct {
		name, text string
		options    Options
		want, note string
	}{
		{name: "plain.tns", text: "# c\n1 2 1.5\n\n 2\t1  -2D3 # c", want: pair},
		{name: "wide.tns", text: wide("1 2 1.5\r\n2 1 -2e3\r\n"), want: pair},
		{name: "zero.tns", text: "1 1 1.5\n\n1 0 2\n", want: "[2 2]: 1,1=1.5 1,0=2", note: "line 3 has an index 0"},
		{name: "shape.tns", text: "1 2 1.5\n", options: Options{Shape: []int{3, 4}}, want: "[3 4]: 0,1=1.5"},
		{name: "header.tns", text: "2 1\n3 4\n1 2 1.5\n", want: "[3 4]: 0,1=1.5"},
		{name: "blank.tns", text: "1 1 NaN\n1 2 NA\n1 1 3\n", want: "[1 2]: 0,0=3 0,1=NaN"},
		{name: "same.tns", text: "1 1 3\n1 2 4\n1 1 3\n", want: "[1 2]: 0,0=3 0,1=4", note: "1 line repeats"},
		{name: "marker.tns", text: "1 1 5\n1 1 -9\n1 2 -9\n", options: Options{Missing: []float64{-9}}, want: "[1 2]: 0,0=5 0,1=NaN"},
		{name: "marker.csv", text: "1,1,-9\n1,1,5\n1,1,7\n", options: Options{Merge: "mean", Missing: []float64{-9}}, want: "[1 1]: 0,0=6"},
		{name: "cancels.tns", text: "1 1 4\n1 1 -4\n", options: Options{Merge: "sum", Missing: []float64{0}}, want: "[1 1]: 0,0=0", note: "no entry has the value 0"},
		{name: "toolbox.txt", text: "sptensor\n2\n3 4\n1\n1 2 1.5\n", want: "[3 4]: 0,1=1.5"},
		{name: "bare.csv", text: "1,2,1.5\n2,1,-2000\n", want: pair},
		{name: "spaces.txt", text: "# i j v\n 1  2 1.5 \n2\t1 -2000\n", want: pair},
		{name: "german.csv", text: "sep=;\nMessung, roh\n;;\ni;j;v;\n1;2;1,5;\n2;1;-2.000;\n", want: pair, note: "Messung"},
		{name: "grouped.csv", text: "i,j,v\n1,2,1.5\n2,1,\"-2,000\"\n", want: pair},
		{name: "quoted.csv", text: "\"i\",\"j\",\"v\"\n1,2,\"1,5\"\n2,1,\"−2 000\"\n", want: pair},
		{name: "pandas.csv", text: ",i,j,v\n0,1,2,1.5\n1,2,1,-2000\n", want: pair, note: "numbers the rows"},
		{name: "series.csv", text: "i,j,0\n1,2,1.5\n2,1,-2000\n", want: pair},
		{name: "r.txt", text: "\"i\" \"j\" \"v\"\n\"1\" 1 2 1.5\n\"2\" 2 1 -2000\n", want: pair},
		{name: "joined.csv", text: "i,j,v\n1,2,1.5\ni,j,v\n2,1,-2000\n", want: pair},
		{name: "chosen.csv", text: "j,V,i,w\n2,1.5,1,x\n1,-2000,2,y\n", options: Options{Variable: "v", Columns: []string{"i", "1"}}, want: pair},
		{name: "remarks.csv", text: "i,j,Value,note\n1,2,1.5,checked\n2,1,-2000,\n", want: pair, note: `"note" and any later`},
		{name: "first.csv", text: "value,i,j\n1.5,1,2\n-2000,2,1\n", want: pair},
		{name: "trailing.csv", text: "1,2,1.5,\n2,1,-2000,\n", want: pair, note: "column 4 is empty"},
		{name: "unended.csv", text: "1,2,1.5\n2,1,-2000", want: pair, note: "cut short"},
		{name: "unended.tns", text: "1 2 1.5\n2 1 -2000", want: pair, note: "cut short"},
		{name: "typo_index.csv", text: "l,1,5\n1,1,6\n2,1,7\n", want: "[3 1]: 2,0=5 0,0=6 1,0=7", note: `"l" on line 1`},
		{name: "heading_is_label.csv", text: "a,x,v\na,y,1.5\nb,x,-2000\n", want: pair},
		{name: "numbered.csv", text: "0,1,2\n1,1,3\n", want: "[2 1]: 0,0=2 1,0=3", note: "numbers the columns"},
		{name: "case.csv", text: "Oslo,2,1.5\noslo,1,-2000\n", want: pair, note: `both "Oslo" and "oslo"`},
		{name: "accent.csv", text: "e\u0301,2,1.5\n\u00e9,1,-2000\n", want: pair, note: `both "e\u0301" and "\u00e9"`},
		{name: "gaps.csv", text: "9,100,1.5\n10,07,-2000\n9,7.0,NA\n", want: pair + " 0,0=NaN", note: "2 ids from 9 to 10"},
		{name: "positions.csv", text: "a,3,1\nb,0,\n", options: Options{Shape: []int{2, 5}}, want: "[2 5]: 0,3=1 1,0=NaN", note: "index 0"},
		{name: "natural.csv", text: "s2,y,1.5\ns10,5\" x,-2000\n", want: pair},
		{name: "hash.csv", text: "#a,y,1.5\n# remark\n#b,x,-2000\n", want: pair},
		{name: "long_ids.csv", text: "9007199254740992,2,1.5\n9007199254740993,1,-2000\n", want: pair},
		{name: "doubt.csv", text: "1;1;1,234\n", want: "[1 1]: 0,0=1.234", note: "--decimal point"},
		{name: "told.tsv", text: "1\t1\t1,234\n", options: Options{Decimal: "point"}, want: "[1 1]: 0,0=1234"},
	} {
		t.Run(c.name, func(t *testing.T) {
			d := read(t, save(t, c.name, c.text), c.options)
			if got := listing(d); got != c.want {
				t.Errorf("got %s, want %s", got, c.want)
			}
			wantNote(t, d.Notes, c.note)
		})
	}
}

func TestListsRefused(t *testing.T) {
	for _, c := range []struct {
		name, text string
		options    Options
		words      []string
	}{
		{name: "twice.tns", text: "# c\n2 2 1\n1 3 2\n\n1 1 3\n1 3 4\n", words: []string{"lines 3 and 6", "(1, 3)", "--merge"}},
		{name: "twice.csv", text: "i,j,v\na,x,\n\"b\nc\",x,1\na,x,2\na,x,3\n", words: []string{"lines 5 and 6", "(a, x)"}},
		{name: "beyond.tns", text: "1 1 1\n1 5 1\n", options: Options{Shape: []int{4, 4}}, words: []string{"line 2", "mode 2"}},
		{name: "beyond_zero.tns", text: "0 1 1\n4 1 1\n", options: Options{Shape: []int{4, 4}}, words: []string{"line 2", "mode 1", "from 0"}},
		{name: "beyond_own.tns", text: "sptensor\n2\n2 2\n1\n3 1 1\n", words: []string{"line 5", "mode 1"}},
		{name: "beyond.csv", text: "i,j,v\n1,1,1\n1,5,1\n", options: Options{Shape: []int{4, 4}}, words: []string{"line 3", "mode 2"}},
		{name: "beyond_label.csv", text: "a,1,1\nb,1,1\n", options: Options{Shape: []int{1, 4}}, words: []string{"line 2", "mode 1"}},
		{name: "beyond_week.dat", text: "1::1::3::0\n1::2::3::9999999\n", options: Options{Shape: []int{2, 2, 2}}, words: []string{"line 2", "mode 3"}},
		{name: "order.tns", text: "1 1 1\n", options: Options{Shape: []int{4, 4, 4}}, words: []string{"3 modes", "2 indices"}},
		{name: "cut.tns", text: "1 1 1 1\n1 2 ", words: []string{"line 2", "cut short"}},
		{name: "cut.csv", text: "1,1,1,1\n1,2,1,1\n1,3", words: []string{"line 3", "cut short"}},
		{name: "cut_count.tns", text: "sptensor\n2\n2 2\n3\n1 1 1\n", words: []string{"cut short"}},
		{name: "negative.tns", text: "1 -1 1\n", words: []string{"line 1", "mode 2"}},
		{name: "fraction.tns", text: "1 1.5 1\n", words: []string{"line 1", "mode 2"}},
		{name: "large.tns", text: "1 4294967297 1\n", words: []string{"line 1", "mode 2"}},
		{name: "overflow.tns", text: "1 1 1e999\n", words: []string{"line 1", "1e999"}},
		{name: "comments.tns", text: "# nothing\n", words: []string{"no entry"}},
		{name: "header.csv", text: "i,j,v\n", words: []string{"no entry"}},
		{name: "typo.csv", text: "1,1,1.o\n1,2,2\n", words: []string{"line 1", "1.o"}},
		{name: "typo_labels.csv", text: "a,x,1.o\na,y,2\n", words: []string{"line 1", "1.o"}},
		{name: "no_index.csv", text: ",1,1\n1,2,2\n", words: []string{"line 1", "column 1 is blank"}},
		{name: "total.csv", text: "i,j,v\n1,1,1\nTotal,,1\n", words: []string{"line 3", `"j" is blank`}},
		{name: "extra.csv", text: "i,j,v\n1,1,1\n1,2,1,5\n", words: []string{"line 3", "4 fields"}},
		{name: "open.csv", text: "i,j,v\n1,1,1\n\"a,2,1\n\"b\",3,1\n", words: []string{"line 3", "quote"}},
		{name: "marks.csv", text: "1;1;1,5\n1;2;2.5\n", words: []string{"line 2", "line 1", "decimal mark"}},
		{name: "doubt.tsv", text: "1\t1\t1,234\n", words: []string{"1,234 on line 1", "--decimal"}},
		{name: "matrix.csv", text: "0.1,0.2,0.3\n0.4,0.5,0.6\n0.7,0.8,0.9\n", words: []string{"looks like values"}},
		{name: "column.csv", text: "i,j,v\n1,1,1\n", options: Options{Variable: "w"}, words: []string{`no column "w"`, `"v"`}},
		{name: "millis.dat", text: "1::2::3::1000000000000\n", words: []string{"line 1", "timestamp"}},
	} {
		t.Run(c.name, func(t *testing.T) {
			_, err := Read(save(t, c.name, c.text), c.options)
			wantError(t, err, append(c.words, c.name)...)
		})
	}
}

func TestMergeRules(t *testing.T) {
	path := save(t, "a.tns", "1 1 4\n1 2 7\n1 1 1\n1 1 NaN\n1 1 10\n1 1 5\n")
	for rule, want := range map[string]float64{"mean": 5, "sum": 20, "min": 1, "max": 10, "first": 4, "last": 5} {
		if got := read(t, path, Options{Merge: rule}).Entries.Values; !slices.Equal(got, []float64{want, 7}) {
			t.Errorf("%s: got %v, want %v and 7", rule, got, want)
		}
	}
	_, err := Read(path, Options{Merge: "median"})
	wantError(t, err, "median", "mean")
}

func TestEveryRepeatIsFound(t *testing.T) {
	random, want := rand.New(rand.NewPCG(1, 2)), tensor.NewDense(9, 8, 7)
	var text strings.Builder
	for range 3000 {
		i, j, k := random.IntN(9), random.IntN(8), random.IntN(7)
		fmt.Fprintln(&text, i+1, j+1, k+1, 1)
		want.Set(want.At(i, j, k)+1, i, j, k)
	}
	got := read(t, save(t, "a.tns", text.String()), Options{Merge: "sum"}).Entries
	if !sameEntries(must((&Data{Entries: got}).Array()).Observed(), want.Observed().Select(func(s int) bool { return want.Data[s] > 0 })) {
		t.Error("the sums are not the counts")
	}
}

// A table comes back byte for byte, and with its blanks filled it differs in nothing else.
func TestTablesKeepTheirDialect(t *testing.T) {
	for _, c := range []struct {
		name, text, blank, filled string
		options                   Options
	}{
		{name: "a.csv", text: "who,what,v\n\"b, \"\"c\"\"\",=x,0.1\né,007,\n", blank: "007,", filled: "007,2.5"},
		{name: "a.csv", text: "\xef\xbb\xbfsep=;\r\ni;j;v\r\nx;1;-1,25\r\ny;3;NA\r\n", blank: "NA", filled: "2,5"},
		{name: "a.csv", text: "i,j,v\n\xe9\x81\x80,1,1\ny,3,NA\n", blank: "NA", filled: "2.5"},
		{name: "a.csv", text: wide("i\tj\tv\r\n東京\t1\t1\r\ny\t3\t?\r\n"), blank: "?\x00", filled: wide("2.5")[2:]},
		{name: "a.txt", text: "0 4 1e-07\n2 0 NaN\n", blank: "NaN", filled: "2.5", options: Options{Shape: []int{5, 5}}},
	} {
		d := read(t, save(t, c.name, c.text), c.options)
		out := filepath.Join(t.TempDir(), c.name)
		if must(0, Write(out, d)); contents(out) != c.text {
			t.Errorf("got %q, want %q", contents(out), c.text)
		}
		if d.Entries.Len() != 2 || d.Observed().Len() != 1 || !math.IsNaN(d.Entries.Values[1]) {
			t.Fatalf("got %s", listing(d))
		}
		d.Entries.Values[1] = 2.5
		if must(0, Write(out, d)); contents(out) != strings.Replace(c.text, c.blank, c.filled, 1) {
			t.Errorf("got %q from %q", contents(out), c.text)
		}
	}
}

func TestATableFromAnotherFormatCountsFromOne(t *testing.T) {
	out := filepath.Join(t.TempDir(), "out.csv")
	if must(0, Write(out, read(t, save(t, "zero.tns", "0 1 5\n"), Options{}))); contents(out) != "i1,i2,value\n1,2,5\n" {
		t.Errorf("got %q", contents(out))
	}
}

func TestRatingsAreWrittenByWeek(t *testing.T) {
	out := filepath.Join(t.TempDir(), "out.csv")
	must(0, Write(out, read(t, fixture("ratings.dat"), Options{})))
	if want := "userId,movieId,week,rating\n1,50,2001-09-09,4.5\n7,3,2001-09-09,2\n7,50,2001-09-23,3\n"; contents(out) != want {
		t.Errorf("got %q", contents(out))
	}
}

func TestTimesOfRatingsAreBinnedInLists(t *testing.T) {
	ratings := read(t, fixture("ratings.csv"), Options{})
	for _, text := range []string{"7,3,2001-09-16\n", "7,3,1000604800\n", "7::3::5::1000604800\n", "userId,movieId,timestamp\n7,3,1000604800\n",
		"userId,movieId,rating,timestamp\n7,3,,1000604800\n", "userId,movieId,timestamp,rating\n7,3,1000604800,1\n"} {
		if at, _, err := ReadIndices(save(t, "at.csv", text), ratings); err != nil || at.Len() != 1 || !slices.Equal(at.At(0), []int{1, 0, 1}) {
			t.Errorf("%q: got %v, %v", text, at, err)
		}
	}
	for _, time := range []string{"999999999", "1001814400"} {
		_, _, err := ReadIndices(save(t, "at.csv", "7,3,"+time), ratings)
		wantError(t, err, time)
	}
}

func TestReadIndices(t *testing.T) {
	labelled, counted := read(t, fixture("labels.csv"), Options{}), read(t, fixture("frostt.tns"), Options{})
	fromZero := read(t, fixture("savetxt.tns"), Options{})
	for _, c := range []struct {
		name, text string
		of         *Data
		refusal    string
	}{
		{"plain.txt", "2 3 2\n", counted, ""},
		{"values.tns", "# c\n2 3 2 0.5\n", labelled, ""},
		{"header.csv", "i,j,k\n2,3,2\n", counted, ""},
		{"like_data.txt", "1 2 1\n", fromZero, ""},
		{"labels.csv", "Évora,2024-03-03,15.0\n", labelled, ""},
		{"named.csv", "hour;city;note;day\n15;Évora;x;2024-03-03\n", labelled, ""},
		{"rows.npy", npyFile("|u1", "(1, 3)") + "\x01\x02\x01", labelled, ""},
		{"beyond.npy", npyFile("|u1", "(1, 3)") + "\x01\x03\x01", labelled, "mode 2"},
		{"beyond.txt", "1 1 1\n2 4 2\n", counted, "line 2: index 4"},
		{"unknown.csv", "Oslo,2024-03-03,15\n", labelled, `nothing at "Oslo"`},
		{"wide.txt", "1 1 1 1 1\n", counted, "5 columns"},
	} {
		t.Run(c.name, func(t *testing.T) {
			at, _, err := ReadIndices(save(t, c.name, c.text), c.of)
			if c.refusal != "" {
				wantError(t, err, c.name, c.refusal)
			} else if err != nil || at.Len() != 1 || !slices.Equal(at.At(0), []int{1, 2, 1}) {
				t.Errorf("got %v, %v", at, err)
			}
		})
	}
}
