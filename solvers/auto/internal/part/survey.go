package part

import (
	"math"
	"slices"

	"github.com/lacuna-tc/lacuna/solvers"
	"github.com/lacuna-tc/lacuna/solvers/internal/group"
	"github.com/lacuna-tc/lacuna/tensor"
)

// SparsestGrid is the most entries for each sample at which neighbours still tell something.
const SparsestGrid = 300

// Unordered is the roughness from which the order of a mode says little. Stations are often numbered along their
// lines, and so are a little alike.
const Unordered = 0.5

// Mode is what is known of a mode beside the samples.
type Mode struct {
	// Axis has positions only if they are uneven, and then they rise. Its periods are counted in indices.
	solvers.Axis
	// Quantities is true if the slices are different quantities, each in units of its own.
	Quantities bool
	// Uncut is the size of the mode in the whole tensor, if the samples are those of a tile, and else 0.
	Uncut int
}

// QuantitiesOf returns the mode whose slices are different quantities, if there is one.
func QuantitiesOf(modes []Mode) (mode int, found bool) {
	mode = slices.IndexFunc(modes, func(m Mode) bool { return m.Quantities })
	return max(mode, 0), mode >= 0
}

// Setting is what all parts are told alike.
type Setting struct {
	Seed    uint64
	Threads int
	// Storable is true if there is room for the parts that store the whole tensor.
	Storable bool
	// Pieces is the number of tiles, if the samples are those of one.
	Pieces int
}

// Overall returns the work of a step on all the data, from that on these samples. It decides what is worth trying.
func (s Setting) Overall(work float64) float64 { return work * float64(max(s.Pieces, 1)) }

// Survey is what is known of the samples before any model is fitted.
type Survey struct {
	Setting
	Shape []int
	Count int
	Modes []Mode
	// Smoothness is how much more alike neighbours are than distant entries: 1/near − 1/far, from their mean squared
	// differences. It is 0 for a mode whose order makes no significant difference.
	Smoothness []float64
	// Roughness is near/far, and 1 for such a mode.
	Roughness []float64
	// Run is the typical extent of a hole: 1 for entries missing at random, the mode's size for whole fibres.
	Run []int
	// trend is true if the order is high, and the means of some mode's slices are smooth.
	trend bool
}

// NewSurvey looks at the pairs of samples that share a fibre.
func NewSurvey(samples *tensor.Sampled, modes []Mode, setting Setting) *Survey {
	s := &Survey{Setting: setting, Shape: samples.Shape, Count: samples.Len(), Modes: modes}
	for mode := range samples.Shape {
		p := pairsAlong(samples, mode)
		smoothness, roughness := 0.0, 1.0
		if p.ordered(s.Shape[mode]) {
			roughness = max(p.near/p.far, 1/smoothest)
			smoothness = (1/roughness - 1) / p.far
		}
		s.Smoothness = append(s.Smoothness, smoothness)
		s.Roughness = append(s.Roughness, roughness)
		s.Run = append(s.Run, p.run(s.Shape[mode], 1/s.Sparsity()))
		s.trend = s.trend || len(s.Shape) >= HighOrder && HasTrend(samples, mode)
	}
	return s
}

// Sparsity returns the number of entries for each sample.
func (s *Survey) Sparsity() float64 { return tensor.Entries(s.Shape) / float64(s.Count) }

// Weights returns the smoothness of the modes that help to fill the holes. One along which holes run from end to
// end does not: it would only blur what the others bring.
func (s *Survey) Weights() []float64 {
	weights := make([]float64, len(s.Shape))
	for mode, n := range s.Shape {
		if s.Run[mode] < n {
			weights[mode] = s.Smoothness[mode]
		}
	}
	return weights
}

// Gridded reports whether the holes can be filled from their neighbours along some mode.
func (s *Survey) Gridded() bool {
	return s.Storable && s.Sparsity() <= SparsestGrid && slices.Max(s.Weights()) > 0
}

// pairs sums up the pairs of samples that share a fibre along one mode.
type pairs struct {
	// near and far are the mean squared differences of adjacent samples, and of any two.
	near, far float64
	// adjacent counts the samples whose next entry is observed, and followed those that have a next entry.
	adjacent, followed float64
}

func pairsAlong(samples *tensor.Sampled, mode int) pairs {
	n, index, values := samples.Shape[mode], samples.Index[mode], samples.Values
	fibres := group.Fibres(samples, mode)
	var p pairs
	freedom := 0.0
	for f := range fibres.Len() {
		members := fibres.Of(f)
		var sum, squares float64
		for at, s := range members {
			v := values[s] - values[members[0]]
			sum += v
			squares += v * v
			if int(index[s]) < n-1 {
				p.followed++
			}
			if at > 0 && index[s] == index[members[at-1]]+1 {
				step := values[s] - values[members[at-1]]
				p.near += step * step
				p.adjacent++
			}
		}
		if m := float64(len(members)); m > 1 {
			p.far += 2 * (squares - sum*sum/m)
			freedom += m - 1
		}
	}
	p.near /= p.adjacent
	p.far /= freedom
	return p
}

// Chance moves log(far/near) in two ways: by which pairs were observed, and by how the slices happen to be ordered.
const (
	pairsChance = 4   // over the root of the number of pairs
	orderChance = 2.5 // over the root of the number of slices
	// mostOrderChance lets a short mode count as smooth at all.
	mostOrderChance = 0.3
	// smoothest bounds far/near, which is infinite where neighbours are equal.
	smoothest = 1e12
)

// ordered reports whether neighbours are more alike than chance would make them.
func (p pairs) ordered(n int) bool {
	chance := pairsChance/math.Sqrt(p.adjacent) + min(orderChance/math.Sqrt(float64(n)), mostOrderChance)
	return p.far > p.near*math.Exp(chance)
}

// run uses that holes of length l make the mask's correlation between neighbours about 1 − 1/l.
func (p pairs) run(n int, observed float64) int {
	if p.followed == 0 || observed == 1 {
		return 1
	}
	length := (1 - observed) / (1 - p.adjacent/p.followed)
	return int(max(1, min(math.Round(length), float64(n))))
}
