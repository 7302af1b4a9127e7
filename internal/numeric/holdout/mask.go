package holdout

import (
	"math"
	"slices"

	"github.com/lacuna-tc/lacuna/internal/numeric/linalg"
	"github.com/lacuna-tc/lacuna/tensor"
)

// A cell of a mask holds the number of its sample, or one of these.
const (
	hole   = -1
	absent = -2 // an entry that does not exist, and so is neither a hole nor a sample
)

const (
	// Holes run along a mode if neighbouring cells of the mask have this correlation,
	runningCorrelation = 0.25
	// and it is this many standard errors above 0.
	significant = 4
	// Land is told from the holes only if at least this share of the missing entries remains.
	leastHolesBesideLand = 0.1
)

// mask says what each entry of the tensor is.
type mask struct {
	shape   []int
	cells   []int32
	samples int
}

func newMask(samples *tensor.Sampled, region []bool) *mask {
	m := &mask{shape: samples.Shape, cells: slices.Repeat([]int32{hole}, int(tensor.Entries(samples.Shape))), samples: samples.Len()}
	for at, exists := range region {
		if !exists {
			m.cells[at] = absent
		}
	}
	for s := range samples.Values {
		m.cells[samples.Index.Offset(s, m.shape)] = int32(s)
	}
	if region == nil {
		m.leaveOutLand()
	}
	return m
}

func (m *mask) holes() int {
	count := 0
	for _, cell := range m.cells {
		if cell == hole {
			count++
		}
	}
	return count
}

// leaveOutLand marks as absent the fibres that were never observed, if they form areas, as land does in a series of
// sea temperatures, and there are other holes beside them. Moved out to sea, land would pose a problem that nobody has.
func (m *mask) leaveOutLand() {
	holes := m.holes()
	for mode, n := range m.shape {
		before, after := linalg.Around(m.shape, mode)
		land := &mask{shape: slices.Delete(slices.Clone(m.shape), mode, mode+1), cells: slices.Repeat([]int32{hole}, before*after)}
		fibreOf := func(at int) int { return at/(n*after)*after + at%after }
		for at, cell := range m.cells {
			if cell >= 0 {
				land.cells[fibreOf(at)] = 0
			}
		}
		area := land.holes() * n
		if area == 0 || float64(holes-area) < leastHolesBesideLand*float64(holes) || land.runningModes() < 2 {
			continue
		}
		// The edges of clouds that linger form such areas too, but then the rest of the mask is much like them.
		if m.runsAlong(mode).length < float64(n)/2 {
			continue
		}
		for at := range m.cells {
			if land.cells[fibreOf(at)] == hole {
				m.cells[at] = absent
			}
		}
		return
	}
}

func (m *mask) runningModes() int {
	count := 0
	for mode := range m.shape {
		if m.runsAlong(mode).correlation > 0 {
			count++
		}
	}
	return count
}

// runs describes the holes along one mode.
type runs struct {
	// correlation is that of being a hole, between neighbours. It is 0 unless the holes clearly run along the mode.
	correlation float64
	// length is that of the run which a missing entry lies in, on average.
	length float64
}

func (m *mask) runsAlong(mode int) runs {
	n := m.shape[mode]
	before, after := linalg.Around(m.shape, mode)
	var pairs, either, both, holes, squares float64
	lengths := make([]float64, after) // of the run so far, in each fibre
	for k := range before {
		clear(lengths)
		for i := range n {
			start := (k*n + i) * after
			for j, cell := range m.cells[start : start+after] {
				if i > 0 && cell != absent && m.cells[start+j-after] != absent {
					pairs++
					either += indicator(cell == hole) + indicator(lengths[j] > 0)
					both += indicator(cell == hole && lengths[j] > 0)
				}
				if cell != hole {
					lengths[j] = 0
					continue
				}
				// The odd numbers up to a run's length add up to its square.
				holes++
				squares += 2*lengths[j] + 1
				lengths[j]++
			}
		}
	}
	share := either / (2 * pairs)
	correlation := (both/pairs - share*share) / (share * (1 - share))
	if !(correlation > runningCorrelation && correlation*math.Sqrt(pairs) > significant && both >= significant) {
		correlation = 0
	}
	return runs{correlation: correlation, length: squares / holes}
}

func indicator(holds bool) float64 {
	if holds {
		return 1
	}
	return 0
}
