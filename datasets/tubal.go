package datasets

import (
	"cmp"
	"fmt"
	"math"

	"github.com/lacuna-tc/lacuna/internal/numeric/linalg"
	"github.com/lacuna-tc/lacuna/internal/numeric/random"
	"github.com/lacuna-tc/lacuna/internal/numeric/transform"
	"github.com/lacuna-tc/lacuna/tensor"
)

// tubal is the synthetic data of Lu et al.: the t-product P ∗ Q of tensors of n₁×r×n₃ and r×n₂×n₃ Gaussian entries.
func (s Spec) tubal() (*dataset, error) {
	kind, side := cmp.Or(transform.Kind(s.Transform), transform.Fourier), min(s.Shape[0], s.Shape[1])
	if err := kind.Validate(); err != nil {
		return nil, &KeyError{"dataset.transform", err}
	}
	switch {
	case s.TubalRank < 1 || s.TubalRank > side:
		return nil, faultf("dataset.tubal_rank", "it is %d, but must lie between 1 and %d, the smaller of the first two sizes", s.TubalRank, side)
	case len(s.Rank) > 0:
		return nil, faultf("dataset.rank", "give rank or tubal_rank, not both; for the solvers that need a rank, write it outside the dataset")
	case s.Family != "" || s.Distribution != "" || s.Core != "" || s.Factors != "" || s.Condition != 0:
		return nil, faultf("dataset.tubal_rank", "its factors are Gaussian, so leave out family, distribution, core, factors and condition")
	case s.Normalize == "max":
		return nil, faultf("dataset.normalize", "synthetic data takes only rms")
	}
	entries, r := tensor.Entries(s.Shape), float64(s.TubalRank)
	return &dataset{
		shape: s.Shape, known: entries, bytes: 16 * entries,
		tubalRank: s.TubalRank, tubalDimension: r * (float64(s.Shape[0]) + float64(s.Shape[1]) - r) * tensor.Entries(s.Shape[2:]),
		source:   Source{Name: "synthetic, of low tubal rank"},
		identity: fmt.Sprintln(Synthetic, "tubal", s.TubalRank, kind, s.Normalize),
		truth:    func(seed uint64) tensor.Model { return s.randomTubal(kind, seed) },
	}, nil
}

// randomTubal draws the factors in the transform's domain, where the t-product multiplies slice by slice. An orthonormal
// transform keeps independent Gaussian entries as they are, so P and Q have the variances 1/n₁ and 1/n₂ all the same.
func (s Spec) randomTubal(kind transform.Kind, seed uint64) *tensor.Dense {
	rng, tubes := random.Stream(seed, syntheticStream), transform.New(kind, s.Shape[2:], 1)
	rows, cols, r := s.Shape[0], s.Shape[1], s.TubalRank
	factor := func(rows, cols int) []linalg.Complex {
		coefficients := make([]float64, rows*cols*tubes.Len())
		fill(coefficients, "gaussian", rng)
		return tubes.Slices(coefficients, rows, cols)
	}
	p, q := factor(rows, r), factor(r, cols)

	// The t-product is defined by the unnormalised Fourier transform, or by the orthonormal cosine transform.
	scale := 1 / math.Sqrt(float64(rows)*float64(cols))
	if kind == transform.Fourier {
		scale *= math.Sqrt(float64(tubes.Len()))
	}
	x := tensor.NewDense(s.Shape...)
	coefficients := make([]float64, len(x.Data))
	for k, slice := range tubes.Slices(coefficients, rows, cols) {
		weight := scale
		if !slice.IsReal() {
			weight /= math.Sqrt2 // A complex slice is stored times √2, and so are both of its factors.
		}
		linalg.MulAddComplex(slice, weight, p[k], q[k])
	}
	tubes.Inverse(x.Data, coefficients)
	if s.Normalize != "" {
		linalg.Scale(x.Data, math.Sqrt(float64(len(x.Data)))/linalg.Norm(x.Data), x.Data)
	}
	return x
}
