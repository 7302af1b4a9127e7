package datasets

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/lacuna-tc/lacuna/internal/numeric/linalg"
	"github.com/lacuna-tc/lacuna/internal/numeric/random"
	"github.com/lacuna-tc/lacuna/tensor"
)

func (s Spec) synthetic() (*dataset, error) {
	family, rank, err := s.rankFor(s.Shape)
	if err := cmp.Or(
		err,
		oneOf("dataset.distribution", s.Distribution, "uniform", "gaussian"),
		oneOf("dataset.core", s.Core, "uniform", "gaussian"),
		oneOf("dataset.factors", s.Factors, "uniform", "gaussian", "orthonormal"),
	); err != nil {
		return nil, err
	}
	switch {
	case s.Transform != "":
		return nil, faultf("dataset.transform", "this key needs a tubal_rank")
	case rank == nil:
		return nil, faultf("dataset.rank", "a synthetic dataset needs a rank, such as 5 or [5, 5, 5]")
	case s.Normalize == "max":
		return nil, faultf("dataset.normalize", "the largest entry of a synthetic tensor is not known, since it is never formed; use rms")
	}
	s.Distribution = cmp.Or(s.Distribution, "uniform")
	d := &dataset{shape: s.Shape, known: tensor.Entries(s.Shape), bytes: 8 * family.Stored(s.Shape, rank)}
	// Tucker data has keys of its own, and an identity that does not name the family.
	if family == (tensor.TuckerFamily{}) {
		return d, s.describeTucker(d, rank)
	}
	for _, key := range []struct {
		name  string
		given bool
	}{{"core", s.Core != ""}, {"factors", s.Factors != ""}, {"condition", s.Condition != 0}} {
		if key.given {
			return nil, faultf("dataset."+key.name, "this key belongs to family tucker, not %s", family.Name())
		}
	}
	d.source.Name = "synthetic " + family.Name() + ", " + s.Distribution
	d.identity = fmt.Sprintln(Synthetic, family.Name(), rank, s.Distribution, s.Normalize)
	d.truth = func(seed uint64) tensor.Model {
		model := family.Random(s.Shape, rank, generator(s.Distribution, random.Stream(seed, syntheticStream)))
		if s.Normalize != "" {
			model.Scale(1 / model.Normalize())
		}
		return model
	}
	return d, nil
}

const syntheticStream = "synthetic tensor"

func (s Spec) describeTucker(d *dataset, rank []int) error {
	switch {
	case s.Condition != 0 && (!(s.Condition >= 1) || math.IsInf(s.Condition, 0)):
		return faultf("dataset.condition", "it is %v, but a condition number is 1 or more", s.Condition)
	case s.Condition != 0 && slices.Min(rank) != slices.Max(rank):
		return faultf("dataset.condition", "a diagonal core needs the same rank in every mode, not %v", rank)
	case s.Condition != 0 && s.Core != "":
		return faultf("dataset.core", "condition makes the core diagonal; give one of the two")
	}
	s.Core = cmp.Or(s.Core, s.Distribution)
	s.Factors = cmp.Or(s.Factors, s.Distribution)
	distributions := s.Core
	if s.Factors != s.Core {
		distributions = s.Core + " core, " + s.Factors + " factors"
	}
	d.source.Name = "synthetic, " + distributions
	d.identity = fmt.Sprintln(Synthetic, rank, distributions, s.Condition, s.Normalize)
	d.truth = func(seed uint64) tensor.Model { return s.randomTucker(rank, seed) }
	return nil
}

func (s Spec) randomTucker(rank []int, seed uint64) *tensor.Tucker {
	rng := random.Stream(seed, syntheticStream)
	t := &tensor.Tucker{Core: tensor.NewDense(rank...)}
	fill(t.Core.Data, s.Core, rng)
	for mode, n := range s.Shape {
		factor := linalg.New(n, rank[mode])
		fill(factor.Data, s.Factors, rng)
		if s.Factors == "orthonormal" {
			// The Q of a Gaussian matrix is uniform among matrices with orthonormal columns.
			linalg.QR(factor)
		}
		t.Factors = append(t.Factors, factor.Dense())
	}
	if s.Condition == 0 && s.Normalize == "" {
		return t
	}
	t.Orthonormalize()
	if s.Condition != 0 {
		clear(t.Core.Data)
		for i := range rank[0] {
			t.Core.Set(math.Pow(s.Condition, -float64(i)/float64(max(rank[0]-1, 1))), slices.Repeat([]int{i}, len(rank))...)
		}
	}
	// With orthonormal factors, the tensor has the norm of its core.
	linalg.Scale(t.Core.Data, math.Sqrt(tensor.Entries(s.Shape))/linalg.Norm(t.Core.Data), t.Core.Data)
	return t
}

// generator draws from [0, 1] for the uniform distribution, and standard normal numbers for any other.
func generator(distribution string, rng *rand.Rand) func() float64 {
	if distribution == "uniform" {
		return rng.Float64
	}
	return rng.NormFloat64
}

func fill(x []float64, distribution string, rng *rand.Rand) {
	draw := generator(distribution, rng)
	for i := range x {
		x[i] = draw()
	}
}
