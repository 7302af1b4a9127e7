package convex

import (
	"cmp"
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/lacuna-tc/lacuna/internal/numeric/transform"
	"github.com/lacuna-tc/lacuna/solvers"
	"github.com/lacuna-tc/lacuna/solvers/convex/internal/shrink"
	"github.com/lacuna-tc/lacuna/solvers/internal/option"
	"github.com/lacuna-tc/lacuna/tensor"
)

// Transform is what the t-SVD applies along every mode from the third on.
type Transform string

// The transforms.
const (
	Fourier = Transform(transform.Fourier)
	Cosine  = Transform(transform.Cosine)
)

// Tubal holds the options of the methods that are built on the t-SVD. Both are ADMM with a rising penalty μ.
type Tubal struct {
	// Transform is fourier or cosine, along every mode from the third on (default fourier).
	Transform Transform `yaml:"transform"`
	// Mu is the first penalty μ, in the data's units (default: from the tensor's estimated norm).
	Mu float64 `yaml:"mu"`
	// Growth is the factor on μ in each iteration (default 1.1).
	Growth float64 `yaml:"growth"`
	// MuLimit is the highest μ (default: 1e14 times the first, as published).
	MuLimit float64 `yaml:"mu_limit"`
	// MaxChange is the authors' stopping rule: the run has converged once no entry changes, and no sample is missed, by
	// this much in the data's units (default 0, for none).
	MaxChange float64 `yaml:"max_change"`
}

// Validate names an option that is out of range.
func (o Tubal) Validate() error {
	return errors.Join(transform.Kind(o.Transform).Validate(), option.Positive("mu", o.Mu), checkGrowth(o.Growth),
		checkLimit("mu", o.Mu, o.MuLimit, o.Growth), option.Positive("max_change", o.MaxChange))
}

// SetZero implements solvers.Zeroer. MaxChange is 0 by default.
func (o *Tubal) SetZero(field any) bool { return field == &o.MaxChange }

// penalty returns the schedule of μ, given its default.
func (o Tubal) penalty(usual float64) *rising {
	const publishedRise = 1e14 // from 1e-4 to 1e10
	first := cmp.Or(o.Mu, usual)
	return &rising{value: first, growth: cmp.Or(o.Growth, 1.1), limit: max(first, cmp.Or(o.MuLimit, publishedRise*first))}
}

// rising is a penalty that grows by a factor in each iteration, up to a limit.
type rising struct{ value, growth, limit float64 }

// raise returns the old value over the new, by which a multiplier that is divided by the penalty changes.
func (r *rising) raise() float64 {
	old := r.value
	r.value = min(old*r.growth, r.limit)
	return old / r.value
}

// constraint is P_Ω X = P_Ω A, as Lu et al. write it: X + E = M, where M is the data with zeros in the gaps, and E is
// zero on Ω. The update of E makes the multiplier zero in the gaps, so only that on Ω is stored, and E never.
type constraint struct {
	offsets []int
	values  []float64
	// multiplier is divided by μ.
	multiplier []float64
	gauge      gauge
	maxChange  float64
}

func newConstraint(p solvers.Problem, maxChange float64) *constraint {
	c := &constraint{
		offsets: make([]int, p.Samples.Len()), values: p.Values(), multiplier: make([]float64, p.Samples.Len()),
		gauge: gauge{p.Norm(), 1}, maxChange: maxChange,
	}
	for s := range c.offsets {
		c.offsets[s] = p.Samples.Index.Offset(s, p.Shape())
	}
	return c
}

// target turns X into M − E + multiplier/μ, which differs from it only on Ω.
func (c *constraint) target(x []float64) {
	for s, at := range c.offsets {
		x[at] = c.values[s] + c.multiplier[s]
	}
}

// accept copies the next X into the model, updates the multiplier, and returns the iterate. carry is μ over the next μ.
func (c *constraint) accept(model *tensor.Dense, next []float64, carry float64, rank int) solvers.Iterate {
	largest := math.Inf(1)
	if c.maxChange > 0 {
		largest = floats.Distance(model.Data, next, math.Inf(1))
	}
	var squares shrink.Squares
	for from := 0; from < len(next); from += cachedEntries {
		to := min(from+cachedEntries, len(next))
		squares.Add(replace(model.Data[from:to], next[from:to]))
	}
	for s, at := range c.offsets {
		miss := c.values[s] - next[at]
		c.multiplier[s] = carry * (c.multiplier[s] + miss)
		squares.Misfit += miss * miss
		if math.Abs(miss) > largest {
			largest = math.Abs(miss)
		}
	}
	it := c.gauge.iterate(model, squares, []int{rank})
	if largest < c.maxChange {
		it.Progress = new(0.0)
	}
	return it
}

// cachedEntries is how many numbers of two tensors stay in the first-level cache between passes.
const cachedEntries = 1024
