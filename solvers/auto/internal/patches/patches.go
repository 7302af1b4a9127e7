// Package patches fills textured pictures. The small square patches of one neighbourhood share a Gaussian, which is
// fitted to the present fill and then gives each patch's missing pixels from its observed ones.
package patches

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/lacuna-tc/lacuna/internal/numeric/linalg"
	"github.com/lacuna-tc/lacuna/internal/numeric/parallel"
	"github.com/lacuna-tc/lacuna/solvers/auto/internal/grid"
	"github.com/lacuna-tc/lacuna/solvers/auto/internal/part"
	"github.com/lacuna-tc/lacuna/tensor"
)

const (
	// A patch has at most this many values, and this side: enough to hold a few periods of a texture.
	mostValues, longestSide = 110, 8
	// The patches whose corners lie in one square tile share a Gaussian, which is fitted to those within a margin.
	tileSide, margin = 12, 8
	// Patches are filled at corners this far apart, so that each pixel is the mean of several.
	cornerStep = 3
	// The ridge starts at this share of the picture's variance, and falls by this factor in each round: the first
	// fill is blurred, and so are the Gaussians that are fitted to it.
	firstRidge, ridgeDecay = 0.045, 0.65
	rounds, refitRounds    = 8, 2
	// A picture has at most this many channels, sides of at least this, and a sample among this many entries.
	mostChannels, shortestSide, sparsest = 4, 32, 5
	// The first fill is a spline after this many of its steps.
	splineSteps = 2
	// A texture shows only after a few rounds.
	patience = 2
)

// Kind is the part. It suits grey and colour pictures.
var Kind = part.Kind{Name: "patches", Dense: true, Candidates: func(s *part.Survey) []part.Candidate {
	var plane []int
	for mode, n := range s.Shape {
		if n >= shortestSide {
			plane = append(plane, mode)
		}
	}
	if len(plane) != 2 || tensor.Entries(s.Shape) > float64(mostChannels*s.Shape[plane[0]]*s.Shape[plane[1]]) {
		return nil
	}
	weights := s.Weights()
	return []part.Candidate{{
		Suits:    s.Sparsity() <= sparsest && grid.Images([]float64{weights[plane[0]], weights[plane[1]]}),
		Patience: patience,
		Start:    func(t *part.Training) (part.Learner, error) { return newLearner(t, s, plane) },
	}}
}}

// learner keeps the picture as a table with a row for each pixel, and a column for each channel.
type learner struct {
	picture                       *part.Table
	height, width, channels, side int
	known                         []bool
	variance                      float64
	round, last                   int
	threads                       int
}

func newLearner(t *part.Training, s *part.Survey, plane []int) (*learner, error) {
	l := &learner{
		picture:  part.NewTable(t.Samples, part.Others(len(s.Shape), plane...)...),
		height:   s.Shape[plane[0]],
		width:    s.Shape[plane[1]],
		variance: stat.PopVariance(t.Samples.Values, nil) + linalg.Epsilon,
		threads:  s.Threads,
	}
	l.channels = l.picture.Values.Cols
	l.side = min(int(math.Sqrt(float64(mostValues/l.channels))), longestSide)
	spline := grid.ThinPlate(t, s)
	for range splineSteps {
		if _, err := spline.Step(); err != nil {
			return nil, err
		}
	}
	l.picture.Load(spline.Model().(*tensor.Dense))
	l.Extend(t.Samples)
	l.last = rounds
	return l, nil
}

func (l *learner) Extend(samples *tensor.Sampled) {
	l.picture.Set(samples)
	l.known = slices.Repeat([]bool{true}, len(l.picture.Values.Data))
	for pixel, holes := range l.picture.Holes {
		for _, channel := range holes {
			l.known[pixel*l.channels+channel] = false
		}
	}
	l.last = l.round + refitRounds
}

func (l *learner) Model() tensor.Model { return l.picture.Tensor() }

func (l *learner) Summary() string { return fmt.Sprintf("the patches are %d × %d", l.side, l.side) }

func (l *learner) size() int { return l.side * l.side * l.channels }

// Cost counts the Gram matrix of each tile, and a Cholesky factor for each patch.
func (l *learner) Cost() float64 {
	pixels, size := float64(l.height*l.width), float64(l.size())
	const near = (tileSide + 2*margin) * (tileSide + 2*margin)
	return pixels * size * size * (0.05*near/(tileSide*tileSide) + 0.02*size/(cornerStep*cornerStep))
}

// Step is one round over all tiles. Each row of tiles adds to sums of its own, which are merged in order.
func (l *learner) Step() (bool, error) {
	x, line := l.picture.Values.Data, l.width*l.channels
	sums, counts := make([]float64, len(x)), make([]float64, len(x))
	ridge := l.variance * firstRidge * math.Pow(ridgeDecay, float64(min(l.round, rounds-1)))
	strips := make([]*strip, l.threads)
	parallel.Reduce(l.threads, (l.height-l.side)/tileSide+1, func(worker, row int) {
		if strips[worker] == nil {
			strips[worker] = newStrip(l, ridge)
		}
		strips[worker].fill(row * tileSide)
	}, func(worker, row int) {
		from := row * tileSide * line
		count := min(len(strips[worker].sums), len(x)-from)
		linalg.Axpy(sums[from:from+count], 1, strips[worker].sums[:count])
		linalg.Axpy(counts[from:from+count], 1, strips[worker].counts[:count])
	})
	for at, count := range counts {
		if count > 0 && !l.known[at] {
			x[at] = sums[at] / count
		}
	}
	l.round++
	return l.round < l.last, nil
}
