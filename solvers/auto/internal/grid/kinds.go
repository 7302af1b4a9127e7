package grid

import (
	"slices"

	"github.com/lacuna-tc/lacuna/solvers/auto/internal/part"
	"github.com/lacuna-tc/lacuna/tensor"
)

const (
	// The weight of L² beside L. A thin plate, with just enough tension not to overshoot in a large hole.
	splineStiffness = 10
	// A smooth model starts from an eigenproblem of the size of its mode, which must not be larger than this.
	mostBands = 600
	// A grid is a volume if its least weight is this share of the greatest, and a stack of images if its second is that.
	volumeEvenness, imageEvenness = 0.5, 1.0 / 3
	// A stack of images that leaves this share of the error of interpolation is the right model.
	decisiveShare = 0.5
)

// SplineKind is the thin-plate spline.
var SplineKind = part.Kind{Name: "spline", Dense: true, Candidates: func(s *part.Survey) []part.Candidate {
	weights := s.Weights()
	return []part.Candidate{{
		Suits:  s.Gridded(),
		Costly: costly(s) && !volume(weights),
		Start:  func(t *part.Training) (part.Learner, error) { return ThinPlate(t, s), nil },
	}}
}}

// ThinPlate returns the spline's learner.
func ThinPlate(t *part.Training, s *part.Survey) *Spline {
	return NewSpline(t.Samples, RoughOf(t, s), s.Weights(), splineStiffness, s.Threads)
}

// NeighboursKind is the mean of the neighbours along all modes alike.
var NeighboursKind = part.Kind{Name: "neighbours", Dense: true, Candidates: func(s *part.Survey) []part.Candidate {
	equal := slices.Repeat([]float64{1}, len(s.Shape))
	return []part.Candidate{{
		Suits:  s.Gridded(),
		Costly: costly(s),
		Start: func(t *part.Training) (part.Learner, error) {
			return NewSpline(t.Samples, Rough(t.Samples, equal, s.Threads), equal, 0, s.Threads), nil
		},
	}}
}}

// SmoothKind has a candidate for each mode that could be the one with the low rank.
var SmoothKind = part.Kind{Name: "smooth", Dense: true, Candidates: func(s *part.Survey) []part.Candidate {
	var list []part.Candidate
	weights := s.Weights()
	for mode, n := range slices.Backward(s.Shape) {
		others := slices.Delete(slices.Clone(weights), mode, mode+1)
		if n == 1 || max(n, s.Modes[mode].Uncut) > mostBands || slices.Max(others) == 0 && s.Gridded() {
			continue
		}
		list = append(list, part.Candidate{
			Suits:  s.Gridded(),
			Costly: costly(s) && (volume(weights) || !Images(others)),
			Decisive: func(l part.Learner, t *part.Training, errorOf func(tensor.Model) float64) bool {
				return Images(others) && errorOf(l.Model()) < decisiveShare*errorOf(RoughOf(t, s))
			},
			Start: func(t *part.Training) (part.Learner, error) {
				return NewSmooth(t.Samples, RoughOf(t, s), weights, mode, s.Threads)
			},
		})
	}
	return list
}}

func costly(s *part.Survey) bool { return s.Overall(SplineCost(s.Shape)) > part.CostlyStep }

func volume(weights []float64) bool { return slices.Min(weights) > volumeEvenness*slices.Max(weights) }

// Images reports whether a grid with these weights is about as smooth along a second mode as along the first.
func Images(weights []float64) bool {
	w := slices.Sorted(slices.Values(weights))
	return len(w) >= 2 && w[len(w)-2] > imageEvenness*w[len(w)-1]
}

// RoughOf returns the quick completion of the training samples, which is made only once.
func RoughOf(t *part.Training, s *part.Survey) *tensor.Dense {
	if t.Rough == nil {
		t.Rough = Rough(t.Samples, s.Weights(), s.Threads)
	}
	return t.Rough
}
