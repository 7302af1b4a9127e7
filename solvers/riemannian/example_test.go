package riemannian_test

import (
	"context"
	"fmt"
	"log"
	"math/rand/v2"

	"github.com/lacuna-tc/lacuna/solvers"
	"github.com/lacuna-tc/lacuna/solvers/internal/solvertest"
	"github.com/lacuna-tc/lacuna/solvers/riemannian"
	"github.com/lacuna-tc/lacuna/tensor"
)

// Learn the table of (i+1)·(j+1)·(k+1) from half of each slice k, as the slices arrive.
func ExampleStream() {
	ctx, rng := context.Background(), rand.New(rand.NewPCG(1, 2))
	stream, err := riemannian.PreconSGD{}.NewStream(8, 8, []int{1, 1, 1}, 1)
	if err != nil {
		log.Fatal(err)
	}
	for k := range 40 {
		slice := &tensor.Sampled{Shape: []int{8, 8}}
		for _, at := range rng.Perm(64)[:32] {
			i, j := at/8, at%8
			slice.Add(float64((i+1)*(j+1)*(k+1)), i, j)
		}
		if err := stream.Add(ctx, slice); err != nil {
			log.Fatal(err)
		}
	}
	for range 20 {
		if err := stream.Refine(ctx); err != nil {
			log.Fatal(err)
		}
	}
	fmt.Printf("4·6·10 = %.0f\n", tensor.Full(stream.Model()).At(3, 5, 9))
	// Output: 4·6·10 = 240
}

func ExampleGeomCG() {
	problem := solvers.Problem{Samples: solvertest.Products(), Rank: []int{1, 1, 1}} // a multiplication table with a gap
	result, err := solvers.Solve(context.Background(), riemannian.GeomCG{}, problem, solvers.Settings{})
	fmt.Printf("4·6·2 = %.0f, %v\n", tensor.Full(result.Model).At(3, 5, 1), err)
	// Output: 4·6·2 = 48, <nil>
}

func ExamplePreconCG() {
	problem := solvers.Problem{Samples: solvertest.Products(), Rank: []int{1, 1, 1}} // a multiplication table with a gap
	result, err := solvers.Solve(context.Background(), riemannian.PreconCG{}, problem, solvers.Settings{})
	fmt.Printf("4·6·2 = %.0f, %v\n", tensor.Full(result.Model).At(3, 5, 1), err)
	// Output: 4·6·2 = 48, <nil>
}

func ExamplePreconSD() {
	problem := solvers.Problem{Samples: solvertest.Products(), Rank: []int{1, 1, 1}} // a multiplication table with a gap
	result, err := solvers.Solve(context.Background(), riemannian.PreconSD{}, problem, solvers.Settings{})
	fmt.Printf("4·6·2 = %.0f, %v\n", tensor.Full(result.Model).At(3, 5, 1), err)
	// Output: 4·6·2 = 48, <nil>
}

func ExampleEuclideanSD() {
	problem := solvers.Problem{Samples: solvertest.Products(), Rank: []int{1, 1, 1}} // a multiplication table with a gap
	result, err := solvers.Solve(context.Background(), riemannian.EuclideanSD{}, problem, solvers.Settings{})
	fmt.Printf("4·6·2 = %.0f, %v\n", tensor.Full(result.Model).At(3, 5, 1), err)
	// Output: 4·6·2 = 48, <nil>
}

func ExampleTuckerWOPT() {
	problem := solvers.Problem{Samples: solvertest.Products(), Rank: []int{1, 1, 1}} // a multiplication table with a gap
	result, err := solvers.Solve(context.Background(), riemannian.TuckerWOPT{}, problem, solvers.Settings{})
	fmt.Printf("4·6·2 = %.0f, %v\n", tensor.Full(result.Model).At(3, 5, 1), err)
	// Output: 4·6·2 = 48, <nil>
}

func ExampleScaledGD() {
	problem := solvers.Problem{Samples: solvertest.Products(), Rank: []int{1, 1, 1}} // a multiplication table with a gap
	result, err := solvers.Solve(context.Background(), riemannian.ScaledGD{}, problem, solvers.Settings{})
	fmt.Printf("4·6·2 = %.0f, %v\n", tensor.Full(result.Model).At(3, 5, 1), err)
	// Output: 4·6·2 = 48, <nil>
}

func ExampleGaussNewton() {
	problem := solvers.Problem{Samples: solvertest.Products(), Rank: []int{1, 1, 1}} // a multiplication table with a gap
	result, err := solvers.Solve(context.Background(), riemannian.GaussNewton{}, problem, solvers.Settings{})
	fmt.Printf("4·6·2 = %.0f, %v\n", tensor.Full(result.Model).At(3, 5, 1), err)
	// Output: 4·6·2 = 48, <nil>
}

func ExamplePreconSGD() {
	problem := solvers.Problem{Samples: solvertest.Products(), Rank: []int{1, 1, 1}} // a multiplication table with a gap
	result, err := solvers.Solve(context.Background(), riemannian.PreconSGD{}, problem, solvers.Settings{})
	fmt.Printf("4·6·2 = %.0f, %v\n", tensor.Full(result.Model).At(3, 5, 1), err)
	// Output: 4·6·2 = 48, <nil>
}
