package golden

import (
	_ "embed"
	"encoding/json"
	"testing"

	"github.com/lacuna-tc/lacuna/tensor"
)

//go:embed trains.json
var trainsFile []byte

// LoadFamily returns the problems of trains.py whose start, which is in StartFrom, is of this family.
func LoadFamily(t testing.TB, family tensor.Family) []Problem {
	t.Helper()
	var stored []struct {
		Family    string
		Shape     []int
		Indices   [][]int
		Values    []float64
		Residuals map[string][]float64
		Start     map[string]*tensor.Dense
	}
	if err := json.Unmarshal(trainsFile, &stored); err != nil {
		t.Fatal(err)
	}
	var problems []Problem
	for _, s := range stored {
		if s.Family != family.Name() {
			continue
		}
		start, err := family.Assemble(s.Start)
		if err != nil {
			t.Fatal(err)
		}
		p := Problem{Samples: &tensor.Sampled{Shape: s.Shape}, StartFrom: start, Residuals: s.Residuals}
		for i, index := range s.Indices {
			p.Samples.Add(s.Values[i], index...)
		}
		problems = append(problems, p)
	}
	if problems == nil {
		t.Fatalf("there is no golden problem for %s", family.Title())
	}
	return problems
}
