package experiments

import (
	"encoding/json"
	"math"
	"math/bits"
	"slices"

	"github.com/lacuna-tc/lacuna/internal/records/analysis"
	"github.com/lacuna-tc/lacuna/internal/records/store"
)

// search looks for one solver's 50% point along one line of the sweep. Its choices follow from the records alone,
// so it resumes by replaying them.
type search struct {
	agenda *agenda
	series int
	// points are those of the line that can be run, in rising order.
	points []int
	bisection
	// probes are the places among the points whose trials have been asked for, and not yet counted.
	probes []int
}

func newSearches(a *agenda) []*search {
	c := a.planner.Config
	length := len(c.Axes[len(c.Axes)-1].Values)
	var searches []*search
	for first := 0; first < len(a.points); first += length {
		for series := range c.Series {
			s := &search{agenda: a, series: series}
			for i := first; i < first+length; i++ {
				if a.points[i].cells[series].skipped == nil {
					s.points = append(s.points, i)
				}
			}
			if s.points == nil {
				a.trials[first][series] = c.Trials // so that the reason shows
				continue
			}
			s.bisection = bisection{places: len(s.points), refinements: c.Search.Rounds()}
			s.ask()
			searches = append(searches, s)
		}
	}
	return searches
}

func (s *search) ask() {
	s.probes = s.next()
	for _, place := range s.probes {
		s.agenda.trials[s.points[place]][s.series] += s.agenda.manifest.Trials
	}
}

// advance counts the probes and asks for the next, until some are not stored or the search is over.
func (s *search) advance() error {
	a, batch := s.agenda, s.agenda.manifest.Trials
	for len(s.probes) > 0 {
		var entries []store.Entry
		for _, place := range s.probes {
			point := s.points[place]
			for trial := a.trials[point][s.series] - batch; trial < a.trials[point][s.series]; trial++ {
				entry, done := a.done(store.ID{Setup: a.points[point].cells[s.series].setup, Trial: trial})
				if !done {
					return nil
				}
				entries = append(entries, entry)
			}
		}
		for i, entry := range entries {
			var run analysis.Run
			text, err := a.index.Read(entry)
			if err == nil {
				err = json.Unmarshal(text, &run.Record)
			}
			if err != nil {
				return err
			}
			s.count(s.probes[i/batch], a.planner.Config.Success.Met(&run))
		}
		s.ask()
	}
	return nil
}

// ahead is about how many runs it has yet to ask for.
func (s *search) ahead() int {
	if len(s.probes) == 0 {
		return 0
	}
	halvings := bits.Len(uint(max(s.places-2, 0))) + 2 - len(s.tallies) - len(s.probes)
	return (max(halvings, 0) + 2*s.refinements) * s.agenda.manifest.Trials
}

// bisection chooses among numbered places where to run trials. It tries both ends, and then halves the gap in which
// the success rate crosses a half. The crossing comes from all trials so far, so that a misleading batch does not
// lead it astray for good. Lastly it tries the middle of each side of the confidence interval, a few times.
type bisection struct {
	places, refinements int
	tallies             []analysis.Tally
}

func (b *bisection) count(place int, success bool) {
	at := slices.IndexFunc(b.tallies, func(t analysis.Tally) bool { return t.At == float64(place) })
	if at < 0 {
		at, b.tallies = len(b.tallies), append(b.tallies, analysis.Tally{At: float64(place)})
	}
	if b.tallies[at].Runs++; success {
		b.tallies[at].Successes++
	}
}

// next returns the places to try, or none if the search is over.
func (b *bisection) next() []int {
	last := float64(b.places - 1)
	if len(b.tallies) == 0 {
		return slices.Compact([]int{0, int(last)})
	}
	boundary := analysis.FindBoundary(b.tallies)
	if !boundary.At.Exists() {
		return nil
	}
	at, below, above := float64(boundary.At), 0.0, last
	for _, t := range b.tallies {
		if t.At <= at {
			below = max(below, t.At)
		}
		if t.At >= at {
			above = min(above, t.At)
		}
	}
	if above-below > 1 {
		return []int{int(below+above) / 2}
	}
	low, high := max(boundary.Low, 0), min(boundary.High, last)
	if b.refinements == 0 || boundary.High-boundary.Low <= 1 {
		return nil
	}
	b.refinements--
	return slices.Compact([]int{int(math.Floor((low + at) / 2)), int(math.Ceil((at + high) / 2))})
}
