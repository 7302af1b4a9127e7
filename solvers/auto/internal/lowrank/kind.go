package lowrank

import (
	"slices"

	"github.com/lacuna-tc/lacuna/solvers/auto/internal/part"
	"github.com/lacuna-tc/lacuna/tensor"
)

const (
	// The components of a random tensor show only after some rounds of growth.
	patience = 35
	// What is smooth along two modes has a spectrum that falls from the start, if it has a low rank at all.
	smoothPatience = 8
	// The same goes for what is smooth along one mode, if there are this many samples for each slice.
	plentyForSlice = 60
)

// Kind is the low-rank part. It is always tried, and a second time more boldly if the samples are few.
var Kind = part.Kind{Name: "low-rank", Candidates: func(s *part.Survey) []part.Candidate {
	weights := slices.Sorted(slices.Values(s.Weights()))
	first := part.Candidate{
		Suits:      true,
		Patience:   patience,
		Structural: true,
		Start:      func(t *part.Training) (part.Learner, error) { return New(t.Samples, Cautious, s.Seed, s.Threads), nil },
	}
	if slices.Max(weights) == 0 {
		first.Decisive = func(l part.Learner, _ *part.Training, _ func(tensor.Model) float64) bool {
			return l.(*Learner).White()
		}
	}
	sliceCount := 0
	for _, n := range s.Shape {
		sliceCount += n
	}
	if s.Gridded() && (weights[len(weights)-2] > 0 || s.Count >= plentyForSlice*sliceCount) {
		first.Patience = smoothPatience
	}
	if s.TrainFirst() {
		first.Costly, first.MeasuredOnly = true, true
	}
	second := first
	second.Suits, second.SecondTry = !s.Gridded(), true
	second.Start = func(t *part.Training) (part.Learner, error) { return New(t.Samples, Bold, s.Seed+1, s.Threads), nil }
	return []part.Candidate{first, second}
}}
