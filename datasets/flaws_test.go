package datasets

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/lacuna-tc/lacuna/tensor"
)

func TestCoreAndFactorsHaveTheirOwnDistributions(t *testing.T) {
	for _, core := range []string{"uniform", "gaussian"} {
		for _, factors := range []string{"uniform", "gaussian", "orthonormal"} {
			spec := Spec{Shape: []int{20, 15, 10}, Rank: []int{3}, Core: core, Factors: factors}
			trial, info := mustDraw(t, new(Library), spec, Sampling{}, 1)
			truth := trial.truth.(*tensor.Tucker)
			if positive := floats.Min(truth.Core.Data) >= 0; positive != (core == "uniform") {
				t.Errorf("%s core, %s factors: the core is %v", core, factors, truth.Core.Data)
			}
			for _, factor := range truth.Factors {
				var gram mat.Dense
				gram.Mul(factor.T(), factor)
				orthonormal := mat.EqualApprox(&gram, mat.NewDiagDense(3, []float64{1, 1, 1}), 1e-12)
				if orthonormal != (factors == "orthonormal") || (mat.Min(factor) >= 0) != (factors == "uniform") {
					t.Errorf("%s core, %s factors: a factor is %v", core, factors, factor)
				}
			}
			_, plain := mustDraw(t, new(Library), Spec{Shape: spec.Shape, Rank: spec.Rank, Distribution: core}, Sampling{}, 1)
			if (plain.Hash == info.Hash) != (core == factors) {
				t.Errorf("%s core, %s factors: the hash must be that of distribution: %[1]s just if they agree", core, factors)
			}
		}
	}
}

func TestOutliersTouchOnlyTheirShareOfTheSamples(t *testing.T) {
	spec := Spec{Shape: []int{20, 20, 20}, Rank: []int{2}, Noise: 0.01}
	clean, cleanInfo := mustDraw(t, new(Library), spec, Sampling{}, 1)
	spec.Outliers, spec.OutlierSize = 0.02, 5
	flawed, info := mustDraw(t, new(Library), spec, Sampling{}, 1)
	if len(flawed.Outliers) != 16 || clean.Outliers != nil || info.Hash == cleanInfo.Hash || !slices.Equal(flawed.Test.Values, clean.Test.Values) {
		t.Fatalf("%d of 800 samples are outliers, or the hash or the test entries are wrong", len(flawed.Outliers))
	}
	deviation := stat.PopStdDev(clean.Samples.Values, nil)
	for s, v := range flawed.Samples.Values {
		moved := math.Abs(v-clean.Samples.Values[s]) / deviation
		if listed := slices.Contains(flawed.Outliers, s); listed && (moved < 5 || moved > 10) || !listed && moved != 0 {
			t.Errorf("sample %d has moved by %v deviations", s, moved)
		}
	}
}
