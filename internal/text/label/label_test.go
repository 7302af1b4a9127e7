package label

import (
	"math"
	"testing"
)

func TestWording(t *testing.T) {
	for _, c := range [][2]string{
		{Number(0.047), "0.0470"}, {Number(99.96), "100"}, {Number(12345.6), "12346"}, {Number(2e-9), "2.00e-9"},
		{Number(3e10), "3.00e10"}, {Number(math.Inf(-1)), "-∞"}, {Number(math.NaN()), "–"},
		{Exact(2.5e-4), "2.5e-4"}, {Exact(1e-12), "1e-12"}, {Exact(1.5e6), "1500000"}, {Exact(0), "0"},
		{Setting("sampling.fraction", "0.07"), "7% observed"},
		{Setting("dataset.shape", "[50,50,50]"), "size 50³"},
		{Setting("dataset.shape", "[20,30,40]"), "size 20×30×40"},
		{Setting("dataset.rank", "[10,5,5]"), "rank (10, 5, 5)"},
		{Setting("case", `"small"`), "small"},
		{Setting("dataset.decay", `"algebraic"`), "decay algebraic"},
	} {
		if c[0] != c[1] {
			t.Errorf("got %q, want %q", c[0], c[1])
		}
	}
}
