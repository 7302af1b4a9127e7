package solvers

import (
	"errors"
	"fmt"
	"math"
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
	// Uniform draws the core and factors from [0, 1], and scales the tensor to the size and sign of the samples.
	Uniform Start = "uniform"
	// UniformRaw is that draw as it is, whatever the data's units: the start of the authors' codes.
	UniformRaw Start = "uniform-raw"
	// Gaussian draws standard normal numbers, and scales the tensor to the size of the samples.
	Gaussian Start = "gaussian"
	// Spectral takes the leading eigenvectors of each unfolding's Gram matrix, its diagonal left out.
	Spectral Start = "spectral"
	// Given is reported for Problem.StartModel.
	Given Start = "given"
)

// Validate reports a kind of start that cannot be asked for.
func (s Start) Validate() error {
	if !slices.Contains([]Start{"", Uniform, UniformRaw, Gaussian, Spectral}, s) {
		return fmt.Errorf("unknown start %q: use uniform, uniform-raw, gaussian or spectral", s)
	}
	return nil
}

// Initial returns the first iterate for a problem with samples, with orthonormal factors and storage of its own,
// and its kind. The same seed, rank and samples give every solver the same start.
func (p Problem) Initial(rank []int) (*tensor.Tucker, Start, error) {
	if p.StartModel != nil {
		if !slices.Equal(p.StartModel.Rank(), rank) {
			return nil, "", fmt.Errorf("the start has rank %v, but the solver starts at rank %v", p.StartModel.Rank(), rank)
		}
		start := p.StartModel.Clone().(*tensor.Tucker)
		start.Orthonormalize()
		return start, Given, nil
	}
	if p.Samples == nil {
		return nil, "", errors.New("a start is made from entries, and the problem has none")
	}
	if err := tensor.CheckRank(p.Shape(), rank); err != nil {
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
		start, err := spectralStart(p, rank, rng)
		return start, kind, err
	}
	draw := rng.Float64
	if kind == Gaussian {
		draw = rng.NormFloat64
	}
	start := tensor.RandomTucker(p.Shape(), rank, draw)
	start.Orthonormalize()
	if kind != UniformRaw {
		rms := linalg.Norm(start.Core.Data) / math.Sqrt(tensor.Entries(p.Shape()))
		linalg.Scale(start.Core.Data, math.Copysign(p.Unit()/rms, mean), start.Core.Data)
	}
	return start, kind, nil
}
