package outlier

import (
	"math"
	"slices"

	"github.com/lacuna-tc/lacuna/solvers/internal/group"
)

const (
	// Another sample goes the same way if it lies at least this share of the miss from the prediction.
	sameWay = 0.4
	// The nearest sample on each side of a fibre counts as a neighbour up to this distance.
	reach = 3
	// Misses are judged in classes, each of sizes within this factor.
	classWidth = 3
	// A class is real if this share of its members have company. Among 2% of gross errors, under a tenth do by chance.
	realShare = 0.4
	// In a class of errors, a member with this much company is real all the same.
	ampleCompany = 2
	// CommonShare of the samples is that from which errors are common.
	CommonShare = 0.002
	// If common errors that stand alone are this share of the gross misses, company proves nothing: one error that is
	// kept does more harm than a few real peaks that are left out.
	mostlyAlone = 0.5
	// Equal values that miss by this many spreads are a marker for no reading, however they lie together.
	markerSpreads = 30
)

// alone returns the misses that have no company. Two errors may be neighbours by chance, and a real peak may be seen
// only once, so each is judged with the others of its size: most real features have company, and few errors do.
func (s *Screen) alone(misses []miss) []miss {
	if len(misses) == 0 {
		return nil
	}
	company := make([]int, len(misses))
	for mode := range s.samples.Shape {
		s.addCompany(company, misses, mode)
	}
	classOf := func(m miss) int { return int(math.Floor(math.Log(math.Abs(m.size)) / math.Log(classWidth))) }
	members, accompanied := map[int]float64{}, map[int]float64{}
	for k, m := range misses {
		members[classOf(m)]++
		if company[k] > 0 {
			accompanied[classOf(m)]++
		}
	}
	var alone []miss
	for k, m := range misses {
		class := classOf(m)
		// Fewer than a handful in company are no evidence about the rest of their class.
		realClass := accompanied[class] >= realShare*members[class] && (company[k] > 0 || accompanied[class] >= fewestToJudge)
		// A real feature as far out as a marker has flanks, which put members in company into the class below.
		flanked := math.Abs(m.size) < markerSpreads || accompanied[class-1] > 0
		if !flanked || !realClass && company[k] < ampleCompany {
			alone = append(alone, m)
		}
	}
	if found := float64(len(alone)); found >= max(fewestToJudge, CommonShare*float64(s.samples.Len()), mostlyAlone*float64(len(misses))) {
		return misses
	}
	return alone
}

// addCompany counts, for each miss, its neighbours along the mode that go the same way. If most of its fibre does,
// as when a whole row of a table is extreme, that is ample company wherever they lie.
func (s *Screen) addCompany(company []int, misses []miss, mode int) {
	index, values := s.samples.Index[mode], s.samples.Values
	fibres := group.Fibres(s.samples, mode)
	places := make([]int32, len(values))
	for at, sample := range fibres.Order {
		places[sample] = int32(at)
	}
	for k, m := range misses {
		at := int(places[m.sample])
		next, _ := slices.BinarySearch(fibres.Starts, at+1)
		first, end := fibres.Starts[next-1], fibres.Starts[next]
		// In a long fibre, the samples nearby stand for all.
		const nearby = 20
		first, end = max(first, at-nearby), min(end, at+nearby+1)
		alike := 0
		for place := first; place < end; place++ {
			other := fibres.Order[place]
			marker := values[other] == values[m.sample] && math.Abs(m.size) >= markerSpreads
			if place == at || marker || (values[other]-m.predicted)/m.size < sameWay {
				continue
			}
			alike++
			if (place == at-1 || place == at+1) && math.Abs(float64(index[other]-index[m.sample])) <= reach {
				company[k]++
			}
		}
		if alike >= ampleCompany && 2*alike >= end-first-1 {
			company[k] += ampleCompany
		}
	}
}
