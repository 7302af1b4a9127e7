package auto

import (
	"slices"

	"github.com/lacuna-tc/lacuna/internal/numeric/linalg"
	"github.com/lacuna-tc/lacuna/tensor"
)

// blendWeights returns weights, with a sum of 1, under which the models' misses are small, and the misses of that
// blend. It starts from the best model and moves towards another as long as that gains more than chance would.
func blendWeights(misses [][]float64) (weights, blended []float64) {
	first := 0
	for k, m := range misses {
		if rms(m) < rms(misses[first]) {
			first = k
		}
	}
	weights, blended = make([]float64, len(misses)), slices.Clone(misses[first])
	weights[first] = 1
	towards := make([]float64, len(blended))
	for range 2 * len(misses) {
		chosen, share, most := -1, 0.0, max(0.004, 4/float64(len(blended)))*linalg.Dot(blended, blended)
		for k, m := range misses {
			linalg.Combine(towards, 1, m, -1, blended)
			slope, curvature := -linalg.Dot(towards, blended), linalg.Dot(towards, towards)
			if t := min(slope/curvature, 1); t > 0 && t*(2*slope-t*curvature) > most {
				chosen, share, most = k, t, t*(2*slope-t*curvature)
			}
		}
		if chosen < 0 {
			break
		}
		linalg.Combine(blended, 1-share, blended, share, misses[chosen])
		linalg.Scale(weights, 1-share, weights)
		weights[chosen] += share
	}
	return weights, blended
}

// weightedSum returns a new model: a Tucker tensor with orthonormal factors if all the terms are Tucker tensors.
func weightedSum(models []tensor.Model, weights []float64) tensor.Model {
	var sum *tensor.Tucker
	for k, m := range models {
		t, ok := m.(*tensor.Tucker)
		if !ok {
			return denseSum(models, weights)
		}
		t = t.Clone().(*tensor.Tucker)
		linalg.Scale(t.Core.Data, weights[k], t.Core.Data)
		if sum != nil {
			t = joined(sum, t)
		}
		sum = t
	}
	sum.Orthonormalize()
	return sum
}

func denseSum(models []tensor.Model, weights []float64) *tensor.Dense {
	sum := tensor.NewDense(models[0].Dims()...)
	for k, m := range models {
		d, ok := m.(*tensor.Dense)
		if !ok {
			d = tensor.Full(m)
		}
		linalg.Axpy(sum.Data, weights[k], d.Data)
	}
	return sum
}

// joined returns a + b, with their factors side by side and their cores on a diagonal.
func joined(a, b *tensor.Tucker) *tensor.Tucker {
	sum, second := &tensor.Tucker{Core: a.Core}, b.Core
	for mode, n := range a.Dims() {
		left, r := a.Core.Shape[mode], a.Core.Shape[mode]+b.Core.Shape[mode]
		factor, identity := linalg.New(n, r), linalg.Identity(r)
		factor.Columns(0, left).Copy(linalg.Of(a.Factors[mode]))
		factor.Columns(left, r).Copy(linalg.Of(b.Factors[mode]))
		sum.Factors = append(sum.Factors, factor.Dense())
		sum.Core, second = sum.Core.ModeProduct(mode, identity.Columns(0, left).Dense()), second.ModeProduct(mode, identity.Columns(left, r).Dense())
	}
	linalg.Axpy(sum.Core.Data, 1, second.Data)
	return sum
}

// constant returns the tensor whose entries all have this value.
func constant(shape []int, value float64) *tensor.Tucker {
	t := tensor.RandomTucker(shape, slices.Repeat([]int{1}, len(shape)), func() float64 { return 1 })
	t.Core.Data[0] = value
	return t
}
