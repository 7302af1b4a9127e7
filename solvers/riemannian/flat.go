package riemannian

import (
	"slices"

	"github.com/lacuna-tc/lacuna/internal/numeric/linalg"
)

// flat leaves the core and factors without constraint.
type flat struct{ metric }

func (g flat) gradient(dst vector, x *point, partials vector) {
	copy(dst.Core, partials.Core)
	g.eachMode(x, func(mode int) { linalg.Mul(dst.Factors[mode], partials.Factors[mode], x.weights[mode].inverse) })
}

func (flat) Retract(dst, x *point, v vector, step float64) error {
	linalg.Combine(dst.Flat, 1, x.Flat, step, v.Flat)
	return nil
}

func (flat) Transport(dst vector, _, _ *point, v vector) { copy(dst.Flat, v.Flat) }

// scaled is flat under Tong et al.'s metric, in which a change of one part counts by how far it moves the tensor.
type scaled struct{ flat }

func (g scaled) prepareMetric(x *point) (err error) {
	x.grams = make([]weight, len(x.rank))
	for mode, u := range x.Factors {
		x.grams[mode], err = newWeight(linalg.ProductTN(u, u))
		if err != nil {
			return err
		}
	}
	for mode := range x.rank {
		others := timesAll(x.Core, x.rank, mode, func(other int) linalg.Mat { return x.grams[other].matrix })
		matrix := cross(others, x.Core, x.rank, mode)
		linalg.Mirror(matrix)
		x.weights[mode], err = newWeight(matrix)
		if err != nil {
			return err
		}
	}
	return nil
}

func (g scaled) Inner(x *point, a, b vector) float64 {
	a.Core = timesAll(a.Core, x.rank, -1, func(mode int) linalg.Mat { return x.grams[mode].matrix })
	return g.flat.Inner(x, a, b)
}

func (g scaled) gradient(dst vector, x *point, partials vector) {
	partials.Core = timesAll(partials.Core, x.rank, -1, func(mode int) linalg.Mat { return x.grams[mode].inverse })
	g.flat.gradient(dst, x, partials)
}

// timesAll returns the product of a core with a square matrix along every mode but skip.
func timesAll(core []float64, rank []int, skip int, by func(mode int) linalg.Mat) []float64 {
	core, next := slices.Clone(core), make([]float64, len(core))
	for mode := range rank {
		if mode != skip {
			linalg.ModeProduct(next, core, rank, mode, by(mode))
			core, next = next, core
		}
	}
	return core
}
