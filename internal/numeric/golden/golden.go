// Package golden gives tests the residuals of the papers' iterations, as reference.py computes them densely.
package golden

import (
	_ "embed"
	"encoding/json"
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/lacuna-tc/lacuna/tensor"
)

//go:embed golden.json
var file []byte

// Problem is a small completion problem with a given start.
type Problem struct {
	Samples *tensor.Sampled
	// Start is set by Load, and StartFrom by LoadFamily.
	Start     *tensor.Tucker
	StartFrom tensor.Factored
	// Residuals holds, by solver, those after iterations 1 to 15.
	Residuals map[string][]float64
}

// PDEEntry is an entry of the 100³ tensor of mean solutions with 50 nodes.
type PDEEntry struct {
	Decay string
	Index []int
	Value float64
}

// nested is a list of lists of any depth, flattened.
type nested []float64

func (n *nested) UnmarshalJSON(text []byte) error {
	var items []nested
	if text[0] != '[' {
		*n = nested{0}
		return json.Unmarshal(text, &(*n)[0])
	}
	err := json.Unmarshal(text, &items)
	for _, item := range items {
		*n = append(*n, item...)
	}
	return err
}

// Load returns problems of orders 2, 3 and 4, and the entries of the PDE tensor.
func Load(t testing.TB) ([]Problem, []PDEEntry) {
	t.Helper()
	var stored struct {
		PDE      []PDEEntry
		Problems []struct {
			Shape, Rank []int
			Indices     [][]int
			Values      []float64
			Residuals   map[string][]float64
			Start       struct {
				Core    nested
				Factors []nested
			}
		}
	}
	if err := json.Unmarshal(file, &stored); err != nil {
		t.Fatal(err)
	}
	var problems []Problem
	for _, s := range stored.Problems {
		p := Problem{Samples: &tensor.Sampled{Shape: s.Shape}, Start: &tensor.Tucker{Core: &tensor.Dense{Shape: s.Rank, Data: s.Start.Core}}, Residuals: s.Residuals}
		for i, index := range s.Indices {
			p.Samples.Add(s.Values[i], index...)
		}
		for mode, factor := range s.Start.Factors {
			p.Start.Factors = append(p.Start.Factors, mat.NewDense(s.Shape[mode], s.Rank[mode], factor))
		}
		problems = append(problems, p)
	}
	return problems, stored.PDE
}

// Expect fails the test unless trace, whose entry 0 is the start, follows the solver's residuals to a relative 1e-6.
func (p Problem) Expect(t testing.TB, solver string, trace []float64) {
	t.Helper()
	want := p.Residuals[solver]
	if len(want) == 0 || len(trace) <= len(want) {
		t.Fatalf("%s: the trace has %d entries, for %d golden ones", solver, len(trace), len(want))
	}
	for k, w := range want {
		if !(math.Abs(trace[k+1]-w) <= 1e-6*w) {
			t.Fatalf("%s, shape %v: the residual after iteration %d is %.9g, want %.9g", solver, p.Samples.Shape, k+1, trace[k+1], w)
		}
	}
}
