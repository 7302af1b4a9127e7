package view

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/lacuna-tc/lacuna/internal/numeric/linalg"
	"github.com/lacuna-tc/lacuna/solvers/auto/internal/algebra"
	"github.com/lacuna-tc/lacuna/solvers/auto/internal/part"
	"github.com/lacuna-tc/lacuna/solvers/auto/internal/robust"
	"github.com/lacuna-tc/lacuna/solvers/internal/group"
	"github.com/lacuna-tc/lacuna/tensor"
)

const (
	// Values with this skewness have the long upper tail of counts and concentrations.
	longTail = 0.5
	// A root is tried if the misses at the highest third of the predictions are this many times those at the lowest.
	growingMisses = 1.5
	// With fewer held-out samples than this, that ratio says little, and the skewness decides alone.
	fewestToCompare = 300
	// The origin lies below the least value by this quantile of the distances from it. For counts that is about 1.
	originQuantile = 0.02
)

// Root takes square roots, which gives counts the same noise at every level. The root of a root is the next step on
// the ladder of powers towards the logarithm, and unlike that it cannot blow a small miss up without bound.
var Root = Kind{Propose: func(c Clues) []View {
	if !c.Storable || c.HeldOut.Len() >= fewestToCompare && missGrowth(c) < growingMisses {
		return nil
	}
	mode, separately := part.QuantitiesOf(c.Modes)
	r := &root{mode: mode}
	if separately {
		groups := group.By(c.Kept, mode)
		for i := range groups.Len() {
			var values []float64
			for _, s := range groups.Of(i) {
				values = append(values, c.Kept.Values[s])
			}
			r.origin = append(r.origin, originOf(values))
		}
	} else {
		r.origin = slices.Repeat([]float64{originOf(c.Kept.Values)}, c.Shape[mode])
	}
	if !slices.ContainsFunc(r.origin, func(o float64) bool { return !math.IsNaN(o) }) {
		return nil
	}
	return []View{r}
}}

// missGrowth compares the misses at high predictions with those at low ones.
func missGrowth(c Clues) float64 {
	low, high := robust.Quantile(c.Predicted, 1.0/3), robust.Quantile(c.Predicted, 2.0/3)
	var below, above float64
	for s, p := range c.Predicted {
		miss := math.Abs(p - c.HeldOut.Values[s])
		if p <= low {
			below += miss
		} else if p >= high {
			above += miss
		}
	}
	return above / below
}

// originOf returns the point from which values with a long upper tail are measured, and NaN for others.
func originOf(values []float64) float64 {
	if len(values) < fewestInSlice || !(stat.Skew(values, nil) > longTail) {
		return math.NaN()
	}
	floor := slices.Min(values)
	above := slices.DeleteFunc(slices.Clone(values), func(x float64) bool { return x == floor })
	return floor - (robust.Quantile(above, originQuantile) - floor)
}

// root shows x as √(x − origin[i]), where i is its index along one mode. It leaves a slice whose origin is NaN alone.
// Below the origin it goes on as an odd function, so that it can be undone everywhere.
type root struct {
	inPlace
	mode   int
	origin []float64
}

func (r *root) Apply(samples *tensor.Sampled) *tensor.Sampled {
	return mapValues(samples, r.mode, func(i int32, x float64) float64 {
		if math.IsNaN(r.origin[i]) {
			return x
		}
		return math.Copysign(math.Sqrt(math.Abs(x-r.origin[i])), x-r.origin[i])
	})
}

func (r *root) square(i int, y float64) float64 {
	if math.IsNaN(r.origin[i]) {
		return y
	}
	return y*math.Abs(y) + r.origin[i]
}

func (r *root) Restore(values []float64, at tensor.Indices) {
	for s, i := range at[r.mode] {
		values[s] = r.square(int(i), values[s])
	}
}

func (r *root) Undo(m tensor.Model) tensor.Model {
	d := algebra.AsDense(m)
	_, after := linalg.Around(d.Shape, r.mode)
	for at, y := range d.Data {
		d.Data[at] = r.square(at/after%len(r.origin), y)
	}
	return d
}

func (r *root) String() string { return "as roots" }
