package solvers_test

import (
	"context"
	"fmt"
	"log"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"github.com/lacuna-tc/lacuna/solvers"
	"github.com/lacuna-tc/lacuna/solvers/builtin"
	"github.com/lacuna-tc/lacuna/solvers/riemannian"
	"github.com/lacuna-tc/lacuna/tensor"
)

// Complete the tensor i + j + k, which has rank (2, 2, 2), from a fifth of its entries.
func Example() {
	x, rng := tensor.NewDense(30, 30, 30), rand.New(rand.NewPCG(1, 2))
	for at := range x.Data {
		if x.Data[at] = float64(at/900 + at/30%30 + at%30); rng.Float64() < 0.8 {
			x.Data[at] = math.NaN()
		}
	}
	problem := solvers.Problem{Samples: x.Observed(), Rank: []int{2, 2, 2}}
	result, err := solvers.Solve(context.Background(), riemannian.PreconCG{}, problem, solvers.Settings{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%v is now %.6f: %s\n", x.At(10, 20, 5), tensor.Full(result.Model).At(10, 20, 5), result.Status)
	// Output: NaN is now 35.000000: converged
}

// Truncation is a method of one's own: put the samples in, truncate to the rank, and repeat.
type Truncation struct{}

func (Truncation) Iterate(_ context.Context, p solvers.Problem, yield func(solvers.Iterate) bool) error {
	x, fitted := tensor.NewDense(p.Shape()...), make([]float64, p.Samples.Len())
	for yield(solvers.Iterate{Model: x, Residual: floats.Distance(fitted, p.Values(), 2) / p.Norm()}) {
		filled := tensor.Full(x)
		for s, value := range p.Values() {
			filled.Set(value, p.Samples.Index.At(s)...)
		}
		truncated, err := tensor.HOSVD(filled, p.Rank)
		if err != nil {
			return err
		}
		x = tensor.Full(truncated)
		x.Gather(fitted, p.Samples.Index)
	}
	return nil
}

// Run a Solver of one's own against Lacuna's, on the same samples and under the same rules.
// To use it in configs, with sweeps and figures, list it in experiments.Options.Extra.
func ExampleSolver() {
	rng, rank := rand.New(rand.NewPCG(1, 2)), []int{2, 2, 2}
	entries := tensor.Full(tensor.RandomTucker([]int{15, 15, 15}, rank, rng.NormFloat64)).Observed()
	samples, test, err := solvers.Split(entries, 0.5, 1)
	if err != nil {
		log.Fatal(err)
	}
	geomcg, _ := builtin.Find("geomcg")
	als, _ := builtin.Find("als")
	for _, entry := range []builtin.Entry{{Name: "mine", New: func() solvers.Solver { return &Truncation{} }}, geomcg, als} {
		result, err := solvers.Solve(context.Background(), entry.New(), solvers.Problem{Samples: samples, Rank: rank},
			solvers.Settings{Stop: solvers.Stop{Tolerance: 1e-8, Iterations: 25}})
		if err != nil {
			log.Fatal(err)
		}
		guesses := make([]float64, test.Len())
		result.Model.Gather(guesses, test.Index)
		miss := floats.Distance(guesses, test.Values, 2) / floats.Norm(test.Values, 2)
		fmt.Printf("%s: %s, test error below 1e-6: %v\n", entry.Name, result.Status, miss < 1e-6)
	}
	// Output:
	// mine: max-iterations, test error below 1e-6: false
	// geomcg: converged, test error below 1e-6: true
	// als: converged, test error below 1e-6: true
}
