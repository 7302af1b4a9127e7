package descent

import (
	"math"
	"testing"

	"github.com/lacuna-tc/lacuna/internal/numeric/linalg"
)

// bowl is Euclidean space with the cost ½·Σ (i+1)²·x_i².
type bowl struct{}

func (bowl) NewPoint(x []float64) []float64          { return make([]float64, len(x)) }
func (bowl) NewVector(x []float64) []float64         { return make([]float64, len(x)) }
func (bowl) Inner(_, u, v []float64) float64         { return linalg.Dot(u, v) }
func (bowl) Transport(dst, _, _, v []float64)        { copy(dst, v) }
func (b bowl) Value(x []float64) (float64, error)    { return b.Slope(x, x) / 2, nil }
func (b bowl) LinearizedStep(x, v []float64) float64 { return -b.Slope(x, v) / b.Slope(v, v) }

func (bowl) Combine(dst []float64, a float64, u []float64, b float64, v []float64) {
	linalg.Combine(dst, a, u, b, v)
}

func (bowl) Retract(dst, x, v []float64, step float64) error {
	linalg.Combine(dst, 1, x, step, v)
	return nil
}

func (bowl) Gradient(dst, x []float64) error {
	for i := range x {
		dst[i] = float64((i+1)*(i+1)) * x[i]
	}
	return nil
}

func (bowl) Slope(x, v []float64) (sum float64) {
	for i := range x {
		sum += float64((i+1)*(i+1)) * x[i] * v[i]
	}
	return sum
}

func costAfter(t *testing.T, method Method[[]float64, []float64], steps int) float64 {
	t.Helper()
	s, err := NewSearch(bowl{}, bowl{}, []float64{1, 1, 1, 1, 1})
	if err == nil {
		err = s.Run(t.Context(), method, func() bool { return s.Steps < steps })
	}
	if err != nil {
		t.Fatal(err)
	}
	return s.F
}

func TestEveryBetaEndsAQuadraticInAsManyStepsAsItHasVariables(t *testing.T) {
	for _, beta := range []Beta{PolakRibiere, HestenesStiefel, FletcherReeves} {
		if f := costAfter(t, &ConjugateGradient[[]float64, []float64]{Beta: beta, PowellRestart: true}, 5); f > 1e-20 {
			t.Errorf("rule %d leaves a cost of %g", beta, f)
		}
	}
	if f := costAfter(t, Steepest[[]float64, []float64]{}, 5); f < 1e-3 {
		t.Errorf("steepest descent leaves only %g, so the check cannot tell", f)
	}
}

func TestAStepThatIsTooLongIsHalved(t *testing.T) {
	// Of 1, ½, ¼, …, the first step to lower the cost is 1/16.
	want, _ := bowl{}.Value([]float64{15. / 16, 12. / 16, 7. / 16, 0, -9. / 16})
	if f := costAfter(t, FixedStep[[]float64, []float64]{Alpha: 1}, 1); math.Abs(f-want) > 1e-14 {
		t.Errorf("the cost is %v, want %v", f, want)
	}
}
