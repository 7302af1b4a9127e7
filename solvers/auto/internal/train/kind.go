package train

import (
	"slices"

	"github.com/lacuna-tc/lacuna/solvers/auto/internal/part"
	"github.com/lacuna-tc/lacuna/tensor"
)

const (
	// Three or four rounds show whether higher ranks will help.
	patience = 12
	// Below a high order, a mode with more points than this is a list of users or items, and no grid of a variable.
	longestGrid = 1000
	// A function on a grid has at most this roughness in every mode. Measured data seldom has.
	functionRoughness = 0.1
)

// Kind is the train part. At order 4 it is tried unless the data is a picture or a series. At order 3 a train is a
// Tucker model too, so it is tried only where samples are so few that its polynomials may make up for them.
var Kind = part.Kind{Name: "train", Candidates: func(s *part.Survey) []part.Candidate {
	c := part.Candidate{
		Patience: patience,
		Start:    func(t *part.Training) (part.Learner, error) { return newLearner(t.Samples, s.Modes, s.Setting), nil },
	}
	order, short := len(s.Shape), slices.Max(s.Shape) <= longestGrid
	switch {
	case order >= part.HighOrder:
		c.Suits, c.Structural, c.MeasuredOnly = true, true, true
	case order == 4:
		c.Suits, c.Costly = short && (!s.Gridded() || slices.Max(s.Roughness) < functionRoughness), true
	case order == 3:
		c.Suits, c.Costly = short && s.Sparsity() > part.SparsestGrid && s.Count <= workingSamples, true
	}
	if s.TrainFirst() {
		c.Decisive = func(l part.Learner, _ *part.Training, _ func(tensor.Model) float64) bool {
			return l.(*learner).decisive(s)
		}
	}
	return []part.Candidate{c}
}}

// decisive reports whether a Tucker model cannot do as well, since it knows nothing of smoothness or has too large
// a core. On a grid, the parts that fill from neighbours still may, unless the train is accurate.
func (l *learner) decisive(s *part.Survey) bool {
	if s.Gridded() && !l.accurate() {
		return false
	}
	return l.foundSmooth || len(s.Shape) >= part.TrainOrder && l.White()
}
