package convex_test

import (
	"context"
	"fmt"

	"github.com/lacuna-tc/lacuna/solvers"
	"github.com/lacuna-tc/lacuna/solvers/convex"
	"github.com/lacuna-tc/lacuna/solvers/internal/solvertest"
	"github.com/lacuna-tc/lacuna/tensor"
)

func ExampleADM() {
	problem := solvers.Problem{Samples: solvertest.Products()} // a multiplication table with a gap
	result, err := solvers.Solve(context.Background(), convex.ADM{}, problem, solvers.Settings{})
	fmt.Printf("4·6·2 = %.0f, %v\n", tensor.Full(result.Model).At(3, 5, 1), err)
	// Output: 4·6·2 = 48, <nil>
}

func ExampleInexactADM() {
	problem := solvers.Problem{Samples: solvertest.Products()} // a multiplication table with a gap
	result, err := solvers.Solve(context.Background(), convex.InexactADM{}, problem, solvers.Settings{})
	fmt.Printf("4·6·2 = %.0f, %v\n", tensor.Full(result.Model).At(3, 5, 1), err)
	// Output: 4·6·2 = 48, <nil>
}

func ExampleDouglasRachford() {
	problem := solvers.Problem{Samples: solvertest.Products()} // a multiplication table with a gap
	result, err := solvers.Solve(context.Background(), convex.DouglasRachford{}, problem, solvers.Settings{})
	fmt.Printf("4·6·2 = %.0f, %v\n", tensor.Full(result.Model).At(3, 5, 1), err)
	// Output: 4·6·2 = 48, <nil>
}

func ExampleHaLRTC() {
	problem := solvers.Problem{Samples: solvertest.Products()} // a multiplication table with a gap
	result, err := solvers.Solve(context.Background(), convex.HaLRTC{}, problem, solvers.Settings{})
	fmt.Printf("4·6·2 = %.0f, %v\n", tensor.Full(result.Model).At(3, 5, 1), err)
	// Output: 4·6·2 = 48, <nil>
}

func ExampleHard() {
	problem := solvers.Problem{Samples: solvertest.Products()} // a multiplication table with a gap
	result, err := solvers.Solve(context.Background(), convex.Hard{Weights: []float64{1, 1, 0.5}}, problem, solvers.Settings{})
	fmt.Printf("4·6·2 = %.0f, %v\n", tensor.Full(result.Model).At(3, 5, 1), err)
	// Output: 4·6·2 = 48, <nil>
}

func ExampleLRTC() {
	problem := solvers.Problem{Samples: solvertest.Products()} // a multiplication table with a gap
	result, err := solvers.Solve(context.Background(), convex.LRTC{Gamma: 0.5}, problem, solvers.Settings{})
	fmt.Printf("4·6·2 = %.0f, %v\n", tensor.Full(result.Model).At(3, 5, 1), err)
	// Output: 4·6·2 = 48, <nil>
}

func ExampleLatent() {
	problem := solvers.Problem{Samples: solvertest.Products()} // a multiplication table with a gap
	result, err := solvers.Solve(context.Background(), convex.Latent{}, problem, solvers.Settings{})
	fmt.Printf("4·6·2 = %.0f, %v\n", tensor.Full(result.Model).At(3, 5, 1), err)
	// Output: 4·6·2 = 48, <nil>
}

func ExampleMatrix() {
	problem := solvers.Problem{Samples: solvertest.Products()} // a multiplication table with a gap
	result, err := solvers.Solve(context.Background(), convex.Matrix{Unfolding: 3}, problem, solvers.Settings{})
	fmt.Printf("4·6·2 = %.0f, %v\n", tensor.Full(result.Model).At(3, 5, 1), err)
	// Output: 4·6·2 = 48, <nil>
}

func ExampleTNN() {
	problem := solvers.Problem{Samples: solvertest.Products()} // a multiplication table with a gap
	result, err := solvers.Solve(context.Background(), convex.TNN{Tubal: convex.Tubal{Transform: convex.Cosine}}, problem, solvers.Settings{})
	fmt.Printf("4·6·2 = %.0f, %v\n", tensor.Full(result.Model).At(3, 5, 1), err)
	// Output: 4·6·2 = 48, <nil>
}

func ExampleTCTV() {
	problem := solvers.Problem{Samples: solvertest.Products()} // a multiplication table with a gap
	result, err := solvers.Solve(context.Background(), convex.TCTV{}, problem, solvers.Settings{})
	fmt.Printf("4·6·2 = %.0f, %v\n", tensor.Full(result.Model).At(3, 5, 1), err)
	// Output: 4·6·2 = 48, <nil>
}

func ExampleTruncatedLRTC() {
	problem := solvers.Problem{Samples: solvertest.Products()} // a multiplication table with a gap
	result, err := solvers.Solve(context.Background(), convex.TruncatedLRTC{}, problem, solvers.Settings{})
	fmt.Printf("4·6·2 = %.0f, %v\n", tensor.Full(result.Model).At(3, 5, 1), err)
	// Output: 4·6·2 = 48, <nil>
}
