package input

import (
	"bytes"
	"cmp"
	"fmt"
	"image"
	"image/png"
	"math"
	"os"
	"strings"
	"testing"

	"github.com/lacuna-tc/lacuna/internal/files/formats"
	"github.com/lacuna-tc/lacuna/tensor"
)

func TestMasksThatAreLists(t *testing.T) {
	const (
		array    = "matrix\n2\n2 2\n1 2\n3 4\n"
		cube     = "tensor\n3\n2 2 2\n1 2 3 4 5 6 7 8\n"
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
		{"in.tns", cube, "mask.tns", "matrix\n2\n2 2\n1 0\n1 1\n", "[1 5 NaN NaN 2 6 4 8] [the mask is 2×2 and the data 2×2×2"},
		{"in.tns", cube, "mask.tns", "2 1 1\n", "[NaN NaN NaN NaN 2 6 NaN NaN]"},
		{"in.tns", cube, "mask.tns", "matrix\n2\n2 1\n1\n0\n", "has shape 2×1, but the data has 2×2×2"},
		{"in.tns", "1 2 1 5\n2 1 3 6\n1 2 2 7\n", "mask.tns", "matrix\n2\n2 2\n0 1\n0 0\n", "[5 NaN 7]"},
		{"in.tns", "1 2 1 5\n2 1 3 6\n1 2 2 7\n", "mask.tns", "2 1 1\n", "[NaN 6 NaN]"},
		{"in.csv", "t,A,B\nx,,2\ny,3,4\n", "mask.csv", "t,A,B\nx,0,1\ny,1,0\n", "[NaN 2 3 NaN]"},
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

func TestAGreyMaskSavedInColourServesEveryBand(t *testing.T) {
	t.Chdir(t.TempDir())
	cube := &tensor.Dense{Shape: []int{1, 2, 2}, Data: []float64{1, 2, 3, 4}}
	for want, pixels := range map[string][]byte{
		"[NaN NaN 3 4]":   {0, 0, 0, 255, 255, 255, 255, 255},
		"has shape 1×2×3": {0, 0, 0, 255, 255, 0, 0, 255},
	} {
		var mask bytes.Buffer
		err := png.Encode(&mask, &image.NRGBA{Pix: pixels, Stride: 8, Rect: image.Rect(0, 0, 2, 1)})
		if err := cmp.Or(err, os.WriteFile("mask.png", mask.Bytes(), 0o666), formats.Write("in.npy", &formats.Data{Dense: cube})); err != nil {
			t.Fatal(err)
		}
		d, err := Load("in.npy", Options{Mask: "mask.png"})
		got := fmt.Sprint(err)
		if err == nil {
			got = fmt.Sprint(d.Values())
		}
		if !strings.Contains(got, want) {
			t.Errorf("got %s, want %s", got, want)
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
