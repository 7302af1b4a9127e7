package complete

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/lacuna-tc/lacuna/datasets"
	"github.com/lacuna-tc/lacuna/tensor"
)

// realSet is measured data, or a crop of it, with a way to hide scattered entries and one to hide pieces.
type realSet struct {
	name                  string
	spec                  datasets.Spec
	scattered, structured datasets.Sampling
}

// crop takes the first and the last index of each mode, counted from 1.
func crop(ends ...int) (ranges []datasets.Range) {
	for pair := range slices.Chunk(ends, 2) {
		ranges = append(ranges, datasets.Range(fmt.Sprintf("%d-%d", pair[0], pair[1])))
	}
	return ranges
}

func entries(observed float64) datasets.Sampling { return datasets.Sampling{Fraction: observed} }

func blocks(size ...int) datasets.Sampling {
	return datasets.Sampling{Fraction: 0.7, Hide: "blocks", Block: size}
}

var realSets = []realSet{
	{"metro", datasets.Spec{Name: "hangzhou-metro", Crop: crop(1, 40, 1, 14, 1, 108)}, entries(0.5), blocks(1, 1, 108)},
	{"car-parks", datasets.Spec{Name: "birmingham-parking"}, entries(0.6), blocks(1, 1, 18)},
	{"air-quality", datasets.Spec{Path: "AQI-36/pm25_ground.txt", Crop: crop(4001, 5500, 1, 36)}, entries(0.7), blocks(12, 1)},
	{"barbara", datasets.Spec{Path: "barbara.png", Crop: crop(101, 292, 281, 472)}, entries(0.5), blocks(6, 6)},
	{"mri", datasets.Spec{Name: "colin27", Crop: crop(11, 58, 81, 128, 71, 102)}, entries(0.2), blocks(4, 4, 4)},
	{"samson", datasets.Spec{Name: "samson", Crop: crop(21, 68, 21, 68, 81, 120)}, entries(0.1), blocks(1, 1, 40)},
	{"il2", datasets.Spec{Name: "il2"}, entries(0.5), blocks(1, 4, 1, 1)},
	{"taxi", datasets.Spec{Path: "NYC-data-set/tensor.mat", Crop: crop(1, 16, 1, 16, 1, 336)}, entries(0.6), blocks(1, 1, 24)},
	{"airplane", datasets.Spec{Path: "airplane.tiff", Crop: crop(161, 288, 161, 288, 1, 3)}, entries(0.2), blocks(4, 4, 3)},
	{"kinetic", datasets.Spec{Name: "kinetic", Crop: crop(1, 20, 1, 12, 1, 10, 1, 30)}, entries(0.2), blocks(1, 1, 1, 30)},
	{"muufl", datasets.Spec{Name: "muufl", Crop: crop(1, 48, 1, 48, 11, 50)}, entries(0.1), blocks(8, 8, 1)},
	{"urban", datasets.Spec{Name: "urban-crop", Crop: crop(1, 48, 1, 48, 21, 60)}, entries(0.1), blocks(4, 4, 40)},
	{"cloth", datasets.Spec{Name: "cave-cloth", Crop: crop(101, 156, 101, 156, 1, 31)}, entries(0.1), blocks(8, 8, 1)},
	{"sea", datasets.Spec{Path: "alboranSST_small.nc", Variable: "SST", Crop: crop(1, 10, 61, 124, 121, 184)}, entries(0.5), blocks(1, 12, 12)},
	{"ratings", datasets.Spec{Path: "ml-latest-small/ratings.csv"}, entries(0.9), datasets.Sampling{}},
	// These two had no part in the choice of features and constants.
	{"hall", datasets.Spec{Name: "hall-24", Crop: crop(31, 94, 61, 124, 1, 24)}, entries(0.3), blocks(8, 8, 1)},
	{"jasper-ridge", datasets.Spec{Name: "jasper-ridge", Crop: crop(1, 48, 1, 48, 21, 60)}, entries(0.1), blocks(1, 1, 40)},
}

// draw returns the samples, and the hidden entries on which the intervals are scored.
func (r realSet) draw(tb testing.TB, sampling datasets.Sampling) (samples, test *tensor.Sampled) {
	tb.Helper()
	if os.Getenv("LACUNA_TEST_DATA") == "" {
		tb.Skip("LACUNA_TEST_DATA is not set")
	}
	library, spec := datasets.Library{Dir: filepath.Join(os.Getenv("LACUNA_TEST_DATA"), "real")}, r.spec
	spec.Kind = "file"
	if spec.Path != "" {
		spec.Path = filepath.Join(library.Dir, spec.Path)
	}
	sampling.TestFraction = 0.9 * min(1-sampling.Fraction, 0.25)
	trial, err := library.Draw(spec, sampling, 1)
	if err != nil {
		tb.Fatal(err)
	}
	return trial.Samples, trial.Test
}

// scoreIntervals returns the share of the test entries that the intervals cover, and by what share their interval score
// lies below that of the best constant width, which is chosen with the test entries in view.
func scoreIntervals(tb testing.TB, result *Result, test *tensor.Sampled) (coverage, gain float64) {
	tb.Helper()
	values, halfWidths, err := result.At(test.Index)
	if err != nil {
		tb.Fatal(err)
	}
	misses := make([]float64, len(values))
	for s, v := range values {
		misses[s] = math.Abs(v - test.Values[s])
	}
	constant := quantile(slices.Sorted(slices.Values(misses)), 0.9)
	score := func(miss, halfWidth float64) float64 { return 2*halfWidth + 2/0.1*max(miss-halfWidth, 0) }
	var covered, ours, theirs float64
	for s, miss := range misses {
		if miss <= halfWidths[s] {
			covered++
		}
		ours += score(miss, halfWidths[s])
		theirs += score(miss, constant)
	}
	return covered / float64(len(misses)), 1 - ours/theirs
}

// BenchmarkIntervals makes the table in docs/complete.md.
func BenchmarkIntervals(b *testing.B) {
	for _, set := range realSets {
		for k, sampling := range []datasets.Sampling{set.scattered, set.structured} {
			if sampling.Fraction == 0 {
				continue
			}
			b.Run(set.name+[]string{"/scattered", "/structured"}[k], func(b *testing.B) {
				samples, test := set.draw(b, sampling)
				var result *Result
				for b.Loop() {
					var err error
					if result, err = Fill(b.Context(), samples, Options{Uncertainty: true, Threads: 1}); err != nil {
						b.Fatal(err)
					}
				}
				coverage, gain := scoreIntervals(b, result, test)
				b.ReportMetric(100*coverage, "%covered")
				b.ReportMetric(100*gain, "%gain")
			})
		}
	}
}
