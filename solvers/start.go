package solvers

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/lacuna-tc/lacuna/internal/numeric/linalg"
	"github.com/lacuna-tc/lacuna/internal/numeric/random"
	"github.com/lacuna-tc/lacuna/tensor"
)

// Start is a kind of first iterate. The zero value is Uniform for data that is mostly of one sign, else Spectral.
type Start string

// The kinds of start.
const (
	// Uniform draws the model's arrays from [0, 1], and scales the tensor to the size and sign of the samples.
	Uniform Start = "uniform"
	// UniformRaw is that draw as it is, whatever the data's units: the start of the authors' codes.
	UniformRaw Start = "uniform-raw"
	// Gaussian draws standard normal numbers, and scales the tensor to the size of the samples.
	Gaussian Start = "gaussian"
	// Spectral takes the leading eigenvectors of each unfolding's Gram matrix, its diagonal left out.
	Spectral Start = "spectral"
	// Given is reported for Problem.StartModel or StartFrom.
	Given Start = "given"
)

// Validate reports a kind of start that cannot be asked for.
func (s Start) Validate() error {
	if !slices.Contains([]Start{"", Uniform, UniformRaw, Gaussian, Spectral}, s) {
		return fmt.Errorf("unknown start %q: use uniform, uniform-raw, gaussian or spectral", s)
	}
	return nil
}

// Initial is InitialOf for a Tucker model, whose factors are then orthonormal.
func (p Problem) Initial(rank []int) (*tensor.Tucker, Start, error) {
	start, kind, err := p.InitialOf(tensor.TuckerFamily{}, rank)
	if err != nil {
		return nil, "", err
	}
	return start.(*tensor.Tucker), kind, nil
}

// spectralStarts has the families that have a spectral start. The others take a Gaussian one in its place.
var spectralStarts = map[tensor.Family]func(Problem, []int, *rand.Rand) (tensor.Factored, error){
	tensor.TuckerFamily{}: func(p Problem, rank []int, rng *rand.Rand) (tensor.Factored, error) {
		return spectralStart(p, rank, rng)
	},
}

// InitialOf returns the first iterate for a problem with samples, normalized and with storage of its own, and its
// kind. The same seed, rank and samples give every solver of a family the same start.
func (p Problem) InitialOf(family tensor.Family, rank []int) (tensor.Factored, Start, error) {
	if given := p.GivenStart(); given != nil {
		if given.Family() != family {
			return nil, "", fmt.Errorf("%w: the start is %s, and the solver fits %s", ErrUnsuited, given.Family().Title(), family.Title())
		}
		if !slices.Equal(given.Rank(), rank) {
			return nil, "", fmt.Errorf("the start has rank %v, but the solver starts at rank %v", given.Rank(), rank)
		}
		start := given.Clone().(tensor.Factored)
		start.Normalize()
		return start, Given, nil
	}
	if p.Samples == nil {
		return nil, "", errors.New("a start is made from entries, and the problem has none")
	}
	rank, err := family.Rank(p.Shape(), rank)
	if err != nil {
		return nil, "", err
	}
	mean := floats.Sum(p.Samples.Values) / float64(p.Samples.Len())
	kind, rng := p.Start, random.Stream(p.Seed, "start")
	if kind == "" {
		kind = Spectral
		if math.Abs(mean) > p.Unit()/2 {
			kind = Uniform
		}
	}
	if kind == Spectral {
		if spectral := spectralStarts[family]; spectral != nil {
			start, err := spectral(p, rank, rng)
			return start, kind, err
		}
		kind = Gaussian
	}
	draw := rng.Float64
	if kind == Gaussian {
		draw = rng.NormFloat64
	}
	start := family.Random(p.Shape(), rank, draw)
	rms := start.Normalize()
	switch {
	case kind == UniformRaw:
	case linalg.Norm(p.Samples.Values) == 0:
		// From any other start, a method could fit the samples by moving all its weight to the holes.
		start.Scale(0)
	default:
		start.Scale(math.Copysign(p.Unit()/rms, mean))
	}
	return start, kind, nil
}
