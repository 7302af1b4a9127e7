package formats

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/lacuna-tc/lacuna/tensor"
)

var asWide = Options{Layout: "wide"}

func TestWideTablesRead(t *testing.T) {
	const square = "[2 2] [1 NaN 3 4]"
	for _, c := range []struct {
		name, text string
		options    Options
		want, note string
	}{
		{"blank", "time,A,B\n08:00,,2\n07:00,3,4\n", Options{}, "[2 2] [NaN 2 3 4] [[08:00 07:00] [A B]]", "cannot be a list"},
		{"marked", "t,A,B\na,NA,2\nb,3,4\nc,5,6\nd,7,8\n", Options{}, "[4 2] [NaN 2 3 4 5 6 7 8] [[a b c d] [A B]]", "cannot be a list"},
		{"seconds", "t,A,B\n10,,2\n20,3,4\n30,5,6\n40,7,8\n", Options{}, "[4 2] [NaN 2 3 4 5 6 7 8] [[10 20 30 40] [A B]]", "cannot be a list"},
		{"many", strings.Repeat(strings.Repeat("7,", 39)+"7\n", 2), Options{}, fmt.Sprint("[2 40] ", slices.Repeat([]int{7}, 80), " [[] []]"), "no header"},
		{"years", "land,2019,2020\nPeru,1,\nChad,3,4\n", asWide, square + " [[Peru Chad] [2019 2020]]", `labelled by column "land"`},
		{"ids", "time,17,4\n07:00,1,\n08:00,3,4\n", asWide, square + " [[07:00 08:00] [17 4]]", ""},
		{"pandas", ",0,1\n0,1,\n1,3,4\n", asWide, square + " [[0 1] [0 1]]", ""},
		{"headless", "07:00,1,2\n08:00,,4\n", asWide, "[2 2] [1 2 NaN 4] [[07:00 08:00] []]", "no header"},
		{"matrix", "1,,3\n,,\n4,,6\n", asWide, "[3 3] [1 NaN 3 NaN NaN NaN 4 NaN 6] [[] []]", "no column labels"},
		{"unlabelled", "A,B,C\n1,2,3\n,5,6\n", asWide, "[2 3] [1 2 3 NaN 5 6] [[] [A B C]]", "no column labels"},
		{"named", "1,,7\n3,4,8\n", Options{Layout: "wide", Columns: []string{"3"}}, square + " [[7 8] []]", ""},
		{"remarks", "t,A,state,B\na,1,ok,\nb,3,,4\n", asWide, square + " [[a b] [A B]]", `text in column "state" is not used`},
		{"twice", "t,A,B\n02:00,1,\n02:00,3,4\n", asWide, square + " [[02:00 02:00] [A B]]", "more than once"},
		{"total", "t,A,B\na,1,\nTotal,3,4\n", asWide, square + " [[a Total] [A B]]", `warning: the last row, "Total"`},
		{"marker", "t,A,B\na,1,-9\nb,3,4\n", Options{Layout: "wide", Missing: []float64{-9}}, square + " [[a b] [A B]]", ""},
		{"shuffled", "t,A,B\n08:00,1,2\n07:00,3,4\n09:00,5,6\n", asWide, "[3 2] [1 2 3 4 5 6] [[08:00 07:00 09:00] [A B]]", "out of order"},
		{"two_indices", "day,hour,A,B\ny,1,5,6\nx,1,1,\nx,2,3,4\n", Options{Layout: "wide", Columns: []string{"day", "hour"}},
			"[2 2 2] [1 NaN 3 4 5 6 NaN NaN] [[x y] [1 2] [A B]]", ""},
	} {
		t.Run(c.name, func(t *testing.T) {
			d := read(t, save(t, "a.csv", c.text), c.options)
			if got := fmt.Sprint(d.Shape(), must(d.Array()).Data, d.Labels); got != c.want {
				t.Errorf("got %s, want %s", got, c.want)
			}
			wantNote(t, d.Notes, c.note)
		})
	}
}

const readings = "time,A,B,C\n00:00,20,18,19\n01:00,21,19,\n02:00,20,18,21\n03:00,21,18,22\n"

func TestDoubtfulLayoutsNameTheirCure(t *testing.T) {
	for _, c := range []struct {
		name, text string
		options    Options
		words      []string
	}{
		{"whole_numbers", readings, Options{}, []string{"4 labels in 4 rows", "--layout wide", "--layout long"}},
		{"unnamed_times", strings.TrimPrefix(readings, "time"), Options{}, []string{"4 labels in 4 rows", "--layout wide"}},
		{"second_value", "t,sensor,temp,rh\n1,a,15.5,40\n1,b,,41\n", Options{}, []string{"line 3", "--var temp"}},
		{"row_numbers", ",i,j,v\n0,1,1,5\n1,1,,6\n2,2,1,7\n3,2,2,8\n", Options{}, []string{"line 3", `"j" is blank`, "--layout wide"}},
		{"told_long", "t,A,B\na,,2\nb,3,4\n", Options{Layout: "long"}, []string{"line 2", `"A" is blank`}},
		{"typo", "t,A,B\na,1,2\nb,3,4\nc,5,6\nd,7..,8\n", asWide, []string{"line 5", `"7.."`}},
		{"short", "t,A,B\na,1,2\nb,3,4\nc,5\n", asWide, []string{"line 4", "cut short"}},
		{"one_value", "t,sensor,v\n1,a,2\n", asWide, []string{"2 columns of values or more"}},
		{"variable", readings, Options{Layout: "wide", Variable: "A"}, []string{"--var"}},
		{"unknown", readings, Options{Layout: "tall"}, []string{"long or wide"}},
	} {
		t.Run(c.name, func(t *testing.T) {
			_, err := Read(save(t, "a.csv", c.text), c.options)
			wantError(t, err, c.words...)
		})
	}
	_, err := Read(fixture("frostt.tns"), asWide)
	wantError(t, err, "only for a CSV")
}

func TestListsStayLists(t *testing.T) {
	for _, c := range []struct {
		text    string
		options Options
		want    []int
	}{
		{readings, Options{Layout: "long"}, []int{4, 2, 2}},
		{readings, Options{Columns: []string{"time", "A"}, Variable: "C"}, []int{4, 2}},
		{"i,j,value\n1,1,5\n2,2,6\n3,1,7\n4,2,8\n", Options{}, []int{4, 2}},
		{"user,item,stars\n9,1,5\n2,2,\n7,1,3\n4,2,1\n", Options{}, []int{4, 2}},
		{"1,1,5\n2,2,6\n3,1,7\n4,2,8\n", Options{}, []int{4, 2}},
	} {
		if d := read(t, save(t, "a.csv", c.text), c.options); d.Entries == nil || !slices.Equal(d.Shape(), c.want) {
			t.Errorf("%q: got shape %v, want a list of %v", c.text, d.Shape(), c.want)
		}
	}
}

func TestAnIndexThatIsNotNeededIsSuspected(t *testing.T) {
	spare, needed := "day,sensor,temp,rh\n", "day,sensor,depth,rh\n"
	for i := range 24 {
		spare += fmt.Sprintf("%d,s%d,%d,40\n", 1+i/4, i%4, 1+i%3)
		needed += fmt.Sprintf("%d,s%d,%d,40\n", 1+i/6, i/3%2, 1+i%3)
	}
	wantNote(t, read(t, save(t, "a.csv", spare), Options{}).Notes, `warning: column "temp" is read as an index`)
	if notes := read(t, save(t, "a.csv", needed), Options{}).Notes; len(notes) > 0 {
		t.Errorf("got %q", notes)
	}
}

func TestATableIsWrittenWhole(t *testing.T) {
	for _, c := range []struct {
		text, want string
		options    Options
	}{
		{"t,A,B\nb,,2.0\na,03,NA\n", "t,A,B\nb,0.5,2.0\na,03,0.5\n", Options{}},
		{"t;A;Lage;B\r\n1.3.;1,50;\"a;b\";\r\n2.3.;;;4\r\n", "t;A;Lage;B\r\n1.3.;1,50;\"a;b\";0,5\r\n2.3.;0,5;;4\r\n", asWide},
		{"1,2,3\n,,\n4,,6\n", "1,2,3\n0.5,0.5,0.5\n4,0.5,6\n", asWide},
		{"d,h,A,B\ny,1,5,\nx,2,3,4\n", "d,h,A,B\ny,1,5,0.5\nx,2,3,4\nx,1,0.5,0.5\ny,2,0.5,0.5\n", Options{Layout: "wide", Columns: []string{"d", "h"}}},
		{"t,s,temp,rh\n1,a,,007\n1,b,2,\n2,a,3,x\n", "t,s,temp,rh\n1,a,0.5,007\n1,b,2,\n2,a,3,x\n2,b,0.5,\n", Options{Variable: "temp"}},
		{"rh,s,temp,t\n7,a,1,1\n8,a,3,1\n", "rh,s,temp,t\n7,a,2,1\n8,a,2,1\n", Options{Variable: "temp", Columns: []string{"t", "s"}, Merge: "mean"}},
		{",i,j,value,by\n0,1,1,,me\n1,1,2,4,you\n", "i,j,value,by\n1,1,0.5,me\n1,2,4,you\n", Options{}},
	} {
		d := read(t, save(t, "a.csv", c.text), c.options)
		full := must(d.Array())
		for i, v := range full.Data {
			if math.IsNaN(v) {
				full.Data[i] = 0.5
			}
		}
		out := filepath.Join(t.TempDir(), "out.csv")
		if must(0, Write(out, d.WithDense(full))); contents(out) != c.want || Losses(out, d) != nil {
			t.Errorf("got %q with the notes %q, want %q", contents(out), Losses(out, d), c.want)
		}
	}
}

func TestAnExcerptOfAWideTableIsAList(t *testing.T) {
	d := read(t, save(t, "a.csv", readings), asWide)
	at, _, err := ReadIndices(save(t, "at.csv", "01:00,C\n"), d)
	must(0, err)
	out := filepath.Join(t.TempDir(), "out.csv")
	if must(0, Write(out, d.Excerpt(&tensor.Sampled{Shape: d.Shape(), Index: at, Values: []float64{7}}))); contents(out) != "time,column,value\n01:00,C,7\n" {
		t.Errorf("got %q", contents(out))
	}
}

func TestWhatAnOutputLeavesOutIsNamed(t *testing.T) {
	table := read(t, save(t, "a.csv", "t,s,temp,rh\n1,a,2,3\n"), Options{Variable: "temp"})
	wantNote(t, Losses("out.npy", table), `leaves out the input's column "rh"`)
	path := filepath.Join(t.TempDir(), "a.npz")
	must(0, WriteArrays(path, Array{Name: "cube", Dense: tensor.NewDense(2, 2, 2)}, Array{Name: "nm", Dense: tensor.NewDense(2)}))
	wantNote(t, Losses("out.mat", read(t, path, Options{})), `holds only "cube", and leaves out the input's "nm"`)
}

func TestTimesAreOrdered(t *testing.T) {
	for _, c := range []struct {
		given string
		order []int
		note  string
	}{
		{"03/01/2024 01:00 PM|03/01/2024 12:00 AM|03/02/2024 06:00 AM|03/01/2024 11:00 am", []int{1, 3, 0, 2}, ""},
		{"1/2/2024|12/31/2023 23:00", []int{1, 0}, ""},
		{"01.02.2024|31.01.2024", []int{1, 0}, ""},
		{"2 Feb 2024|10-JAN-2024", []int{1, 0}, ""},
		{"April 1, 2024|March 9, 2024", []int{1, 0}, ""},
		{"Jan 2024|Dec 2023|Feb 2024", []int{1, 0, 2}, ""},
		{"1:00 PM|9:00 AM", []int{1, 0}, ""},
		{"2024-10-27T02:00:00+01:00|2024-10-27T02:30:00+02:00", []int{1, 0}, ""},
		{"2024-03-10 06:00:00.5|2024-03-09|2024-03-10 06:00:00.25", []int{1, 2, 0}, ""},
		{"02/01/2024|01/02/2024|03/01/2024", []int{0, 1, 2}, "do not show which number is the day"},
		{"9 März 2024|1 Mai 2024", []int{0, 1}, "a form that is not known"},
		{"run 10|run 9", []int{1, 0}, ""},
		{"01:00|02:00|03:00|07:00|08:00", []int{0, 1, 2, 3, 4}, `1 gap, the longest between "03:00" and "07:00"; the times that it lacks, 3 in all`},
		{"2024-01|2024-02|2024-03|2024-04|2024-05", []int{0, 1, 2, 3, 4}, ""},
		{"2024-01|2024-02|2024-03|2024-04|2024-07", []int{0, 1, 2, 3, 4}, "2 in all"},
		{"01:00|01:07|03:00|03:30|09:00", []int{0, 1, 2, 3, 4}, ""},
	} {
		given, text := strings.Split(c.given, "|"), "time;sensor;v\n"
		var want []string
		for i, label := range given {
			text, want = text+label+";a;1\n"+label+";b;2\n", append(want, given[c.order[i]])
		}
		d := read(t, save(t, "a.csv", text), Options{})
		if wantNote(t, d.Notes, c.note); !slices.Equal(d.Labels[0], want) || c.note == "" && len(d.Notes) > 0 {
			t.Errorf("got %q with the notes %q, want %q", d.Labels[0], d.Notes, want)
		}
	}
	wantNote(t, read(t, save(t, "a.csv", readings+"06:00,1,2,3\n"), asWide).Notes, "2 in all")
}

func TestTimesThatNoReadingsShareAreSuspected(t *testing.T) {
	text := "time,sensor,v\n"
	for i := range 20 {
		text += fmt.Sprintf("%d:00:%02d,s%d,1\n", i/2, i, i%2)
	}
	wantNote(t, read(t, save(t, "a.csv", text), Options{}).Notes, "20 different times for 20 entries")
}
