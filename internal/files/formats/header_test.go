package formats

import (
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// grid writes rows × columns cells with commas between.
func grid(rows, columns int, cell func(i, j int) any) string {
	var text strings.Builder
	for i := range rows {
		for j := range columns {
			fmt.Fprint(&text, cell(i, j), map[bool]string{false: ",", true: "\n"}[j == columns-1])
		}
	}
	return text.String()
}

func TestHeadersOfNumbers(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	speed := func(int, int) any { return float64(5000+random.IntN(2000)) / 100 }
	count := func(int, int) any { return random.IntN(5000) }
	product := func(i, j int) any { return (i + 1) * (j + 1) }
	decay := func(i, j int) any { return 1 / float64(i+j+1) }
	under := func(heading func(j int) any, body func(i, j int) any) func(i, j int) any {
		return func(i, j int) any {
			if i == 0 {
				return heading(j)
			}
			return body(i, j)
		}
	}
	edged := func(corner string, body func(i, j int) any) func(i, j int) any {
		return func(i, j int) any {
			switch {
			case i+j == 0:
				return corner
			case i*j == 0:
				return 230 + 5*j + 4*i
			}
			return body(i, j)
		}
	}
	sensor := func(int) any { return 700000 + random.IntN(80000) }
	for name, c := range map[string]struct {
		cell    func(i, j int) any
		options Options
		shape   []int
		note    string
	}{
		"sensors":             {under(sensor, speed), Options{}, []int{20, 10}, "lie far from"},
		"sensors over counts": {under(sensor, count), Options{}, []int{20, 10}, "--header no"},
		"small ids":           {under(func(j int) any { return 55 + 7*j%10 }, speed), Options{}, []int{20, 10}, "they are whole"},
		"wavenumbers":         {under(func(j int) any { return 3999.64 - 1.93*float64(j) }, count), Options{}, []int{20, 10}, "they are in order"},
		"pandas":              {under(func(j int) any { return j }, decay), asWide, []int{20, 10}, "no column labels"},
		"empty corner":        {edged("", count), Options{}, []int{20, 9}, "labelled by column 1"},
		"zero corner":         {edged("0", decay), Options{}, []int{20, 9}, "labelled by column"},
		"told no":             {under(sensor, speed), Options{Layout: "wide", Header: "no"}, []int{21, 10}, "no header"},
		"told yes":            {count, Options{Layout: "wide", Header: "yes"}, []int{20, 10}, ""},
		"noise":               {speed, asWide, []int{21, 10}, "give --header yes"},
		"products":            {product, asWide, []int{21, 10}, "line 1 is read as data"},
		"decay":               {decay, asWide, []int{21, 10}, "line 1 is read as data"},
		"large first row":     {under(func(int) any { return 1e5 + random.Float64() }, speed), asWide, []int{21, 10}, "warning: line 1"},
	} {
		t.Run(name, func(t *testing.T) {
			text := grid(21, 10, c.cell)
			d := read(t, save(t, "a.csv", text), c.options)
			if wantNote(t, d.Notes, c.note); !slices.Equal(d.Shape(), c.shape) {
				t.Errorf("got shape %v, want %v: %q", d.Shape(), c.shape, d.Notes)
			}
			out := filepath.Join(t.TempDir(), "out.csv")
			if must(0, Write(out, d)); contents(out) != text {
				t.Errorf("got %q, want %q", contents(out), text)
			}
		})
	}
}

func TestTablesAreReadAsMeant(t *testing.T) {
	for name, c := range map[string]struct {
		text       string
		options    Options
		want, note string
	}{
		"blank last column": {"1.5,2,\n3,4,\n", asWide, "[2 3] [1.5 2 NaN 3 4 NaN] [[] []]", "column 3 is blank in every row"},
		"failed formula":    {"#DIV/0!,2,3\n4,5,6\n#NAME?,8,#WERT!\n", asWide, "[3 3] [NaN 2 3 4 5 6 NaN 8 NaN] [[] []]", "3 cells hold the error"},
		"empty first row":   {",,\n1,2,3\n4,5,6\n", asWide, "[2 3] [1 2 3 4 5 6] [[] []]", "1 empty row"},
		"units":             {"t,A,B\nUTC,°C,m/s\n07:00,,2\n08:00,3,4\n", Options{}, "[2 2] [NaN 2 3 4] [[07:00 08:00] [A B]]", "line 2 has words"},
		"units of a list":   {"i,j,v\n,,mg/l\n1,1,5\n1,2,6\n", Options{}, "[1 2] [5 6] [[1] [1 2]]", "units"},
		"remarks in a list": {"i,j,v,remark\n1,1,5,checked\n1,2,6,\n", Options{}, "[1 2] [5 6] [[1] [1 2]]", `the value is column "v"`},
		"remarks":           {"t,A,B,remark\n07:00,,2,wet\n08:00,3,4,\n", Options{}, "[2 2] [NaN 2 3 4] [[07:00 08:00] [A B]]", `"remark" is not used`},
		"time last in list": {"site,v,day\na,1.5,2024-03-02\na,2.5,2024-03-01\n", Options{}, "[1 2] [2.5 1.5] [[a] [2024-03-01 2024-03-02]]", ""},
		"time last":         {"A,B,t\n2,1,07:00\n1,,08:00\n3,4,09:00\n", asWide, "[3 2] [2 1 1 NaN 3 4] [[07:00 08:00 09:00] [A B]]", `labelled by column "t"`},
		"readings first":    {"A,B,C\n2.5,1,2\n1.5,,3\n3.5,4,5\n", asWide, "[3 3] [2.5 1 2 1.5 NaN 3 3.5 4 5] [[] [A B C]]", "no column labels"},
		"numbered list":     {"0,1,2\n1,1,3\n1,2,4\n", Options{Header: "yes"}, "[1 2] [3 4] [[1] [1 2]]", ""},
		"declared base":     {"1,1,5\n1,3,6\n", Options{IndexBase: "1"}, "[1 3] [5 NaN 6] [[] []]", ""},
	} {
		t.Run(name, func(t *testing.T) {
			d := read(t, save(t, "a.csv", c.text), c.options)
			if got := fmt.Sprint(d.Shape(), must(d.Array()).Data, d.Labels); got != c.want {
				t.Errorf("got %s, want %s", got, c.want)
			}
			wantNote(t, d.Notes, c.note)
			out := filepath.Join(t.TempDir(), "out.csv")
			if must(0, Write(out, d)); strings.HasPrefix(name, "units") && contents(out) != c.text {
				t.Errorf("got %q", contents(out))
			}
		})
	}
	_, err := Read(save(t, "a.csv", "site,depth,value,day\na,1,5,2024-03-01\na,1,6,2024-03-02\n"), Options{})
	wantError(t, err, "--columns site,depth,day")
}

func TestAStrayIndexZeroShiftsNothing(t *testing.T) {
	var text string
	for s := range 36 {
		text += fmt.Sprintln(1+s/6, 1+s%6, s)
	}
	stray := save(t, "a.tns", text+"3 0 7\n")
	_, err := Read(stray, Options{})
	wantError(t, err, "line 37 has an index 0", "--index-base 0")
	_, err = Read(save(t, "a.tns", "1 1 1\n0 2 2\n"), Options{IndexBase: "1"})
	wantError(t, err, "line 2 has an index 0")
	for _, path := range []string{stray, save(t, "a.tns", text)} {
		if got := read(t, path, Options{IndexBase: "0"}).Shape(); !slices.Equal(got, []int{7, 7}) {
			t.Errorf("got shape %v", got)
		}
	}
}

func TestColumnsInAnyOrder(t *testing.T) {
	d := read(t, save(t, "a.csv", "a,b,c,day\n1.5,,3,2024-03-01\n,5.5,6,2024-03-02\n7,8,9.5,2024-03-03\n"), Options{})
	if got := fmt.Sprint(d.Labels); got != "[[2024-03-01 2024-03-02 2024-03-03] [a b c]]" {
		t.Errorf("with the time last, the labels are %s", got)
	}
	_, err := Read(save(t, "a.csv", "level,city,hour\n0.5,Oslo,9\n,Oslo,15\n1.5,Bergen,9\n"), Options{})
	wantError(t, err, "line 3", "--var level")
}

func TestTotalsAreNotTakenSilently(t *testing.T) {
	wantNote(t, read(t, save(t, "a.csv", "site,a,b,Total\nx,1,,1\ny,3,4,7\n"), Options{}).Notes, `warning: column "Total"`)
	_, err := Read(save(t, "a.csv", "city,hour,level\nOslo,9,1\nOslo,15,2\nTotal,,3\n"), Options{})
	wantError(t, err, "line 4", "sums up")
}

func TestGroupsAboveTheHeader(t *testing.T) {
	const text = "Where,,Readings,\ncity,hour,level,remark\nOslo,9,0.5,a\nOslo,15,,b\nBergen,9,1.5,c\n"
	d, out := read(t, save(t, "a.csv", text), Options{Variable: "level"}), filepath.Join(t.TempDir(), "out.csv")
	must(0, Write(out, d))
	if d.ModeName(1) != "hour" || contents(out) != text {
		t.Errorf("mode 2 is %q, and the output is %q", d.ModeName(1), contents(out))
	}
}

func TestPositionsInAnotherUnicodeForm(t *testing.T) {
	at, _, err := ReadIndices(save(t, "at.csv", "E\u0301vora,2024-03-02,15\n"), read(t, fixture("labels.csv"), Options{}))
	if fmt.Sprint(at, err) != "[[1] [1] [1]] <nil>" {
		t.Errorf("got %v, %v", at, err)
	}
}
