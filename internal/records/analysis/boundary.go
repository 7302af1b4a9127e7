package analysis

import (
	"cmp"
	"math"
	"slices"

	"github.com/lacuna-tc/lacuna/results"
)

// Tally counts the successes at one value of a swept key.
type Tally struct {
	At              float64
	Successes, Runs int
}

// Boundary is the value of a swept key at which half of the runs succeed.
type Boundary struct {
	// At is absent if the success rate does not cross a half among the values that were tried.
	At results.Number
	// Low and High bound a 95% confidence interval. An end that lies beyond the values tried is infinite.
	Low, High float64
	// Falling is true if success gets rarer as the key grows, as it does with the rank or the noise.
	Falling bool
}

// chiSquared95 is the 95% point of χ² with one degree of freedom.
const chiSquared95 = 3.841

// FindBoundary locates the 50% point from tallies at distinct values, in any order: a grid's, or a search's.
// It assumes only that the success rate is monotone. The estimate interpolates the isotonic fit, and the interval
// holds every place for the crossing that a likelihood ratio test does not reject.
func FindBoundary(tallies []Tally) Boundary {
	up := slices.DeleteFunc(slices.Clone(tallies), func(t Tally) bool { return t.Runs == 0 })
	slices.SortFunc(up, func(a, b Tally) int { return cmp.Compare(a.At, b.At) })
	down := slices.Clone(up)
	slices.Reverse(down)
	for i := range down {
		down[i].At = -down[i].At
	}
	if likelihood(down, 0, 1) > likelihood(up, 0, 1)+1e-9 {
		b := risingBoundary(down)
		return Boundary{At: -b.At, Low: -b.High, High: -b.Low, Falling: true}
	}
	return risingBoundary(up)
}

func risingBoundary(tallies []Tally) Boundary {
	b := Boundary{At: results.Absent(), Low: math.Inf(1), High: math.Inf(-1)}
	edges := []float64{math.Inf(-1)}
	for _, t := range tallies {
		edges = append(edges, t.At)
	}
	edges = append(edges, math.Inf(1))
	best := likelihood(tallies, 0, 1)
	for gap := range len(tallies) + 1 {
		if 2*(best-likelihood(tallies[:gap], 0, 0.5)-likelihood(tallies[gap:], 0.5, 1)) <= chiSquared95 {
			b.Low, b.High = min(b.Low, edges[gap]), max(b.High, edges[gap+1])
		}
	}

	rates := isotonic(tallies)
	first := slices.IndexFunc(rates, func(p float64) bool { return p >= 0.5 })
	switch {
	case first >= 0 && rates[first] == 0.5:
		last := first
		for last+1 < len(rates) && rates[last+1] == 0.5 {
			last++
		}
		b.At = results.Number(tallies[first].At+tallies[last].At) / 2
	case first > 0:
		share := (0.5 - rates[first-1]) / (rates[first] - rates[first-1])
		b.At = results.Number(tallies[first-1].At + share*(tallies[first].At-tallies[first-1].At))
	}
	return b
}

// likelihood returns the largest log-likelihood of rising success rates between low and high.
func likelihood(tallies []Tally, low, high float64) float64 {
	sum := 0.0
	for i, p := range isotonic(tallies) {
		p = min(max(p, low), high)
		if t := tallies[i]; t.Successes > 0 {
			sum += float64(t.Successes) * math.Log(p)
		}
		if t := tallies[i]; t.Successes < t.Runs {
			sum += float64(t.Runs-t.Successes) * math.Log(1-p)
		}
	}
	return sum
}

// isotonic returns the most likely rising success rates, by pooling adjacent violators.
func isotonic(tallies []Tally) []float64 {
	type pool struct{ successes, runs, width int }
	var pools []pool
	for _, t := range tallies {
		p := pool{t.Successes, t.Runs, 1}
		for len(pools) > 0 {
			last := pools[len(pools)-1]
			if last.successes*p.runs <= p.successes*last.runs {
				break
			}
			p = pool{p.successes + last.successes, p.runs + last.runs, p.width + last.width}
			pools = pools[:len(pools)-1]
		}
		pools = append(pools, p)
	}
	rates := make([]float64, 0, len(tallies))
	for _, p := range pools {
		for range p.width {
			rates = append(rates, float64(p.successes)/float64(p.runs))
		}
	}
	return rates
}
