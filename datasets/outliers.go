package datasets

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/lacuna-tc/lacuna/internal/numeric/random"
)

// defaultOutlierSize, in standard deviations, puts an outlier well outside the range of any ordinary data.
const defaultOutlierSize = 10

func (s Spec) checkOutliers() error {
	return cmp.Or(checkShare("dataset.outliers", s.Outliers), checkLevel("dataset.outlier_size", s.OutlierSize))
}

func (s Spec) outlierSize() float64 { return cmp.Or(s.OutlierSize, defaultOutlierSize) }

// addOutliers moves a share of the values, each up or down by between size and twice size standard deviations of the
// values. It returns the places of those that it moved, in rising order.
func addOutliers(values []float64, share, size float64, seed uint64) []int {
	wanted := int(math.Round(share * float64(len(values))))
	if wanted == 0 {
		return nil
	}
	// Constant data has no deviation, so its level stands in.
	deviation := stat.PopStdDev(values, nil)
	if slices.Min(values) == slices.Max(values) {
		deviation = cmp.Or(math.Abs(values[0]), 1)
	}
	rng := random.Stream(seed, "outliers")
	places := make([]int, 0, wanted)
	for s := range values {
		// Selection sampling: each value is taken with the chance (still wanted) / (still to come).
		if rng.IntN(len(values)-s) >= wanted-len(places) {
			continue
		}
		sign := float64(1 - 2*rng.IntN(2))
		values[s] += sign * size * (1 + rng.Float64()) * deviation
		places = append(places, s)
	}
	return places
}
