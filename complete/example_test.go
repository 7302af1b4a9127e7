package complete_test

import (
	"context"
	"fmt"
	"log"
	"math"

	"github.com/lacuna-tc/lacuna/complete"
	"github.com/lacuna-tc/lacuna/tensor"
)

// timesTable returns the 8 × 8 multiplication table.
func timesTable() *tensor.Dense {
	x := tensor.NewDense(8, 8)
	for i := range 8 {
		for j := range 8 {
			x.Set(float64((i+1)*(j+1)), i, j)
		}
	}
	return x
}

func ExampleFill() {
	x := timesTable()
	x.Set(math.NaN(), 5, 6)

	result, err := complete.Fill(context.Background(), x, complete.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("6 × 7 = %.4f\n", result.Filled.At(5, 6))
	// Output: 6 × 7 = 42.0000
}

// A list of entries is not formed unless that is asked for, so its shape may be far larger than the memory.
func ExampleFill_sampled() {
	samples := &tensor.Sampled{Shape: []int{8, 8}}
	for i := range 8 {
		for j := range 8 {
			if (i+j)%3 != 0 {
				samples.Add(float64((i+1)*(j+1)), i, j)
			}
		}
	}
	result, err := complete.Fill(context.Background(), samples, complete.Options{Rank: []int{1}})
	if err != nil {
		log.Fatal(err)
	}
	values, _, err := result.At(tensor.Indices{{2, 7}, {4, 5}})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("3 × 5 = %.4f, 8 × 6 = %.4f\n", values[0], values[1])
	// Output: 3 × 5 = 15.0000, 8 × 6 = 48.0000
}

func ExampleFill_outliers() {
	x := timesTable()
	x.Set(math.NaN(), 5, 6)
	x.Set(-9999, 2, 3)

	result, err := complete.Fill(context.Background(), x, complete.Options{Rank: []int{1}})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("6 × 7 = %.4f\n", result.Filled.At(5, 6))
	fmt.Println("left out:", result.Outliers.Values[0], "at", result.Outliers.Index.At(0))
	// Output:
	// 6 × 7 = 42.0000
	// left out: -9999 at [2 3]
}
