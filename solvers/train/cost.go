package train

import (
	"math"

	"github.com/lacuna-tc/lacuna/internal/numeric/chain"
	"github.com/lacuna-tc/lacuna/internal/numeric/linalg"
	"github.com/lacuna-tc/lacuna/tensor"
)

// cost is f(X) = ½‖P_Ω(X − A)‖². It implements descent.Cost.
type cost struct {
	samples *chain.Samples
	values  []float64
}

func newCost(samples *tensor.Sampled, threads int) cost {
	return cost{chain.NewSamples(samples.Index, samples.Shape, threads), samples.Values}
}

// Value finds the partial derivatives in the same pass, since a trial point is nearly always accepted.
func (c cost) Value(x *point) (float64, error) {
	x.squares = c.samples.Gradient(x.partials, x.u, x.v, c.values)
	if math.IsNaN(x.squares) || math.IsInf(x.squares, 0) {
		return 0, linalg.ErrNotFinite
	}
	return x.squares / 2, nil
}

// Gradient is the tangent part of the partial derivatives. The factor n_k undoes that of the metric.
func (cost) Gradient(dst vector, x *point) error {
	for k, partial := range x.partials {
		linalg.Scale(dst[k].Data, float64(partial.Size), partial.Data)
	}
	x.makeTangent(dst)
	return nil
}

func (cost) Slope(x *point, v vector) (slope float64) {
	for k := range v {
		slope += linalg.Dot(x.partials[k].Data, v[k].Data)
	}
	return slope
}

// LinearizedStep is α = −⟨P_Ω v, P_Ω(X − A)⟩ / ‖P_Ω v‖².
func (c cost) LinearizedStep(x *point, v vector) float64 {
	if step := -c.Slope(x, v) / c.samples.TangentSquares(x.u, x.v, v); !math.IsNaN(step) {
		return step
	}
	return 0
}
