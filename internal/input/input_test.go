package input

import (
	"cmp"
	"fmt"
	"math"
	"os"
	"strings"
	"testing"

	"github.com/lacuna-tc/lacuna/internal/formats"
	"github.com/lacuna-tc/lacuna/tensor"
)

func TestMasksThatAreLists(t *testing.T) {
	const (
		array    = "matrix\n2\n2 2\n1 2\n3 4\n"
		labelled = "a,3,1\na,7,2\nb,3,3\nb,7,4\n"
	)
	for _, c := range []struct{ name, data, maskName, mask, want string }{
		{"in.tns", array, "mask.csv", "i,j,v\n1,1,1\n1,2,0\n2,1,0\n2,2,1\n", "[1 NaN NaN 4]"},
		{"in.tns", array, "mask.csv", "2,1,1\n", "[NaN NaN 3 NaN]"},
		{"in.tns", array, "mask.csv", labelled, "beyond the shape"},
		{"in.tns", array, "mask.csv", "a,1,1\nb,2,1\n", "other labels than the data in mode 1"},
		{"in.csv", labelled, "mask.csv", "b,3,1\na,7,1\n", "[NaN 2 3 NaN]"},
		{"in.csv", labelled, "mask.csv", "b,3,1\na,8,1\n", "other labels than the data in mode 2"},
		{"in.csv", labelled, "mask.csv", "a,1,1\nb,1,1\n", "other labels than the data in mode 2"},
		{"in.csv", labelled, "mask.tns", "2 1 1\n", "[NaN NaN 3 NaN]"},
		{"in.tns", "5 5 5 1\n100000 100000 100000 2\n1 1 1 3\n", "mask.tns", "1 1 1 1\n5 5 5 0\n7 7 7 1\n", "[NaN NaN 3]"},
		{"in.tns", "2 1 5\n1 2 6\n", "mask.tns", "matrix\n2\n2 2\n0 1\n0 0\n", "[NaN 6]"},
		{"in.tns", "0 0 1\n1 1 2\n", "mask.tns", "1 1 1\n", "counting from 1, unlike the data"},
	} {
		t.Chdir(t.TempDir())
		if err := cmp.Or(os.WriteFile(c.name, []byte(c.data), 0o666), os.WriteFile(c.maskName, []byte(c.mask), 0o666)); err != nil {
			t.Fatal(err)
		}
		d, err := Load(c.name, Options{Mask: c.maskName})
		got := fmt.Sprint(err)
		if err == nil {
			got = fmt.Sprint(d.Values(), d.Notes)
		}
		if !strings.Contains(got, c.want) {
			t.Errorf("%q under %q: got %s, want %s", c.data, c.mask, got, c.want)
		}
	}
}

func TestSums(t *testing.T) {
	for want, values := range map[float64][]float64{1: {1e20, 1, -1e20, math.NaN()}, math.Inf(1): {1e308, 1e308, 1}} {
		d := &formats.Data{Dense: &tensor.Dense{Shape: []int{len(values)}, Data: values}}
		if got := Summarize(d).Sum; got != want {
			t.Errorf("the sum of %v is %v, not %v", values, want, got)
		}
	}
}
