package auto

import (
	"slices"

	"github.com/lacuna-tc/lacuna/internal/host/machine"
	"github.com/lacuna-tc/lacuna/solvers/auto/internal/grid"
	"github.com/lacuna-tc/lacuna/solvers/auto/internal/kriging"
	"github.com/lacuna-tc/lacuna/solvers/auto/internal/lowrank"
	"github.com/lacuna-tc/lacuna/solvers/auto/internal/means"
	"github.com/lacuna-tc/lacuna/solvers/auto/internal/part"
	"github.com/lacuna-tc/lacuna/tensor"
)

const (
	denseBytes = 160 // for each entry, with all parts that store the whole tensor
	// The parts that store the whole tensor need a sample among this many entries.
	sparsestGrid, sparsestKriging = 300, 50
	dearestKriging                = 2e9 // nanoseconds for a step
	dearStep                      = 1e8
	mostBands                     = 600 // a smooth model starts from an eigenproblem of this size
	splineStiffness               = 10
)

// candidate is a part with its settings.
type candidate struct {
	part Part
	// patience is the number of steps before it can be judged.
	patience int
	// dear marks one that is costly to try, and not among the likeliest.
	dear bool
	// bold marks a second try at a low rank.
	bold bool
	// images marks a smooth model whose maps are images.
	images bool
	start  func(f *fold) (part.Learner, error)
}

// candidates returns those that were asked for, or else those that suit the samples, the likeliest first.
func (s *search) candidates() []candidate {
	shape, threads := s.samples.Shape, s.threads
	memory := float64(machine.Memory())
	fits := s.compaction == nil && (memory == 0 || denseBytes*tensor.Entries(shape) < memory)
	weights := s.weights
	gridded := fits && sparsity(s.samples) <= sparsestGrid && slices.Max(weights) > 0

	var list []candidate
	add := func(suits bool, c candidate) {
		if slices.Contains(s.parts, c.part) || len(s.parts) == 0 && suits {
			list = append(list, c)
		}
	}
	dear, patience := grid.SplineCost(shape) > dearStep, 35
	if gridded && slices.Sorted(slices.Values(weights))[len(shape)-2] > 0 {
		patience = 8 // what is smooth along two modes has a spectrum that falls from the start, if it has a low rank
	}
	add(true, candidate{part: LowRank, patience: patience, start: func(f *fold) (part.Learner, error) {
		return lowrank.New(f.kept, lowrank.Cautious, s.seed, threads), nil
	}})
	add(true, candidate{part: Means, start: func(f *fold) (part.Learner, error) { return means.New(f.kept), nil }})
	add(!gridded, candidate{part: LowRank, bold: true, patience: patience, start: func(f *fold) (part.Learner, error) {
		return lowrank.New(f.kept, lowrank.Bold, s.seed+1, threads), nil
	}})
	volume := slices.Min(weights) > slices.Max(weights)/2 // about as smooth along every mode
	add(gridded, candidate{part: Spline, dear: dear && !volume, start: func(f *fold) (part.Learner, error) {
		return grid.NewSpline(f.kept, s.rough(f), weights, splineStiffness, threads), nil
	}})
	for mode, n := range slices.Backward(shape) {
		others := slices.Delete(slices.Clone(weights), mode, mode+1)
		if n > 1 && n <= mostBands && (slices.Max(others) > 0 || !gridded) {
			add(gridded, candidate{
				part: Smooth, images: images(others), dear: dear && (volume || !images(others)),
				start: func(f *fold) (part.Learner, error) { return grid.NewSmooth(f.kept, s.rough(f), weights, mode, threads) },
			})
		}
	}
	add(gridded, candidate{part: Neighbours, dear: dear, start: func(f *fold) (part.Learner, error) {
		equal := slices.Repeat([]float64{1}, len(shape))
		return grid.NewSpline(f.kept, grid.Rough(f.kept, equal, threads), equal, 0, threads), nil
	}})
	cost := kriging.Cost(shape)
	add(fits && sparsity(s.samples) <= sparsestKriging && cost <= dearestKriging, candidate{
		part: Kriging, patience: 4, dear: cost > dearStep,
		start: func(f *fold) (part.Learner, error) { return kriging.New(f.kept, s.layout.Smoothness), nil },
	})
	return list
}

// sparsity returns the number of entries for each sample.
func sparsity(samples *tensor.Sampled) float64 {
	return tensor.Entries(samples.Shape) / float64(samples.Len())
}

// images reports whether a grid is about as smooth along a second mode as along the first.
func images(weights []float64) bool {
	w := slices.Sorted(slices.Values(weights))
	return len(w) >= 2 && w[len(w)-2] > w[len(w)-1]/3
}

// rough returns a quick completion of the fold.
func (s *search) rough(f *fold) *tensor.Dense {
	if f.rough == nil {
		f.rough = grid.Rough(f.kept, s.weights, s.threads)
	}
	return f.rough
}

// needless reports whether the leader is so far ahead that a candidate is not worth a trial.
func (s *search) needless(c candidate, f *fold, runners []*runner) bool {
	if len(runners) == 0 {
		return false
	}
	leader := slices.MinFunc(runners, byError)
	accurate := leader.error() < beyondGrids*s.spread
	if c.bold {
		return accurate || !slices.ContainsFunc(runners, func(r *runner) bool { return r.starved(leader.error()) })
	}
	switch leader.part {
	case LowRank:
		return accurate || c.dear && slices.Max(s.weights) == 0 && leader.learner.(*lowrank.Learner).White()
	case Smooth:
		// A stack of images that halves the error of interpolation is the right model.
		return c.dear && leader.images && leader.error() < rms(f.misses(s.rough(f)))/2
	}
	return false
}
