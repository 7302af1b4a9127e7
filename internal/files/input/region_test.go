package input

import (
	"slices"
	"testing"

	"github.com/lacuna-tc/lacuna/tensor"
)

func TestARegionMatchedByItsDimensionsIsOneSlice(t *testing.T) {
	const path = "../formats/testdata/kinds/cdf1.nc"
	var options Options
	options.Variable = "sst"
	d, err := Read(path, options)
	if err != nil {
		t.Fatal(err)
	}
	region, err := ReadRegion(d, path, "sea", options)
	if err != nil || !slices.Equal(region.Shape, []int{4, 5}) || !slices.Equal(region.Data[:5], []float64{1, 1, 1, 0, 0}) {
		t.Errorf("got %v, %v", region, err)
	}
}

func TestARegionThatCouldLeadKeepsItsShape(t *testing.T) {
	for _, shape := range [][]int{{2, 2, 2}, {2, 1, 2, 2}} {
		region := &tensor.Dense{Shape: shape, Data: []float64{1, 0, 1, 1, 1, 0, 1, 1}}
		if got := withoutRepeats(region, shape); !slices.Equal(got.Shape, shape) {
			t.Errorf("%v became %v", shape, got.Shape)
		}
	}
}
