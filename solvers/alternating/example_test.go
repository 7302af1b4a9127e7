package alternating_test

import (
	"context"
	"fmt"

	"github.com/lacuna-tc/lacuna/solvers"
	"github.com/lacuna-tc/lacuna/solvers/alternating"
	"github.com/lacuna-tc/lacuna/solvers/internal/solvertest"
	"github.com/lacuna-tc/lacuna/tensor"
)

func ExampleTuckerEM() {
	problem := solvers.Problem{Samples: solvertest.Products(), Rank: []int{1, 1, 1}} // a multiplication table with a gap
	result, err := solvers.Solve(context.Background(), alternating.TuckerEM{}, problem, solvers.Settings{})
	fmt.Printf("4·6·2 = %.0f, %v\n", tensor.Full(result.Model).At(3, 5, 1), err)
	// Output: 4·6·2 = 48, <nil>
}

func ExampleALS() {
	problem := solvers.Problem{Samples: solvertest.Products(), Rank: []int{1, 1, 1}} // a multiplication table with a gap
	result, err := solvers.Solve(context.Background(), alternating.ALS{}, problem, solvers.Settings{})
	fmt.Printf("4·6·2 = %.0f, %v\n", tensor.Full(result.Model).At(3, 5, 1), err)
	// Output: 4·6·2 = 48, <nil>
}

func ExampleCPALS() {
	problem := solvers.Problem{Samples: solvertest.Products(), Rank: []int{1}} // a multiplication table with a gap
	result, err := solvers.Solve(context.Background(), alternating.CPALS{}, problem, solvers.Settings{})
	fmt.Printf("4·6·2 = %.0f, %v\n", tensor.Full(result.Model).At(3, 5, 1), err)
	// Output: 4·6·2 = 48, <nil>
}

func ExampleTMac() {
	problem := solvers.Problem{Samples: solvertest.Products(), Rank: []int{1, 1, 1}} // a multiplication table with a gap
	result, err := solvers.Solve(context.Background(), alternating.TMac{}, problem, solvers.Settings{})
	fmt.Printf("4·6·2 = %.0f, %v\n", tensor.Full(result.Model).At(3, 5, 1), err)
	// Output: 4·6·2 = 48, <nil>
}

func ExampleDINEOF() {
	problem := solvers.Problem{Samples: solvertest.Products()} // a multiplication table with a gap
	result, err := solvers.Solve(context.Background(), alternating.DINEOF{}, problem, solvers.Settings{})
	fmt.Printf("4·6·2 = %.0f, %v\n", tensor.Full(result.Model).At(3, 5, 1), err)
	// Output: 4·6·2 = 48, <nil>
}
