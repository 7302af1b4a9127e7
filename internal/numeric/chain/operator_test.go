package chain

import (
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/lacuna-tc/lacuna/internal/numeric/linalg"
	"github.com/lacuna-tc/lacuna/internal/numeric/random"
	"github.com/lacuna-tc/lacuna/internal/numeric/simd"
)

// TestOperator forms the matrix A of each core's problem, a column at a time, from the values of whole trains.
func TestOperator(t *testing.T) {
	const count = operatorChunk + operatorBlock + 7
	rng, shape, ranks := random.Stream(1, "operator"), []int{3, 2, 3}, []int{1, 3, 2, 1}
	gaussian := func(n int) []float64 {
		x := make([]float64, n)
		for j := range x {
			x[j] = rng.NormFloat64()
		}
		return x
	}
	index, x, e := make([][]int32, len(shape)), Train{}, gaussian(count)
	for k, n := range shape {
		for range count {
			index[k] = append(index[k], rng.Int32N(int32(n)))
		}
		x = append(x, Core{ranks[k], n, ranks[k+1], gaussian(ranks[k] * n * ranks[k+1])})
	}
	for _, path := range simd.Paths() {
		restore := simd.Use(path)
		s := NewSweep(index, shape, e, 2)
		s.Start(x.Clone())
		for k := range shape {
			v, got := s.X[k], s.X[k].Clone()
			transposed, unit := linalg.New(len(v.Data), count), slices.Clone(s.X)
			for j := range v.Data {
				unit[k] = NewCore(v.Left, v.Size, v.Right)
				unit[k].Data[j] = 1
				NewSamples(index, shape, 1).Values(transposed.Row(j), unit)
			}
			check := func(name string, entry func(column []float64) float64) {
				for j, value := range got.Data {
					if want := entry(transposed.Row(j)); !floats.EqualApprox([]float64{value}, []float64{want}, 1e-10) {
						t.Fatalf("%s of core %d on the %v path: entry %d is %v, not %v", name, k, path, j, value, want)
					}
				}
			}
			image := linalg.Product(linalg.View(1, len(v.Data), v.Data), transposed).Data
			s.Correlate(got, e)
			check("Correlate", func(column []float64) float64 { return floats.Dot(column, e) })
			s.Normal(got, v)
			check("Normal", func(column []float64) float64 { return floats.Dot(column, image) })
			s.Diagonal(got, nil)
			check("Diagonal", func(column []float64) float64 { return floats.Dot(column, column) })
			s.Diagonal(got, e)
			check("the weighted Diagonal", func(column []float64) float64 {
				weighted := floats.MulTo(make([]float64, count), column, e)
				return floats.Dot(weighted, weighted)
			})
			if k < len(shape)-1 {
				s.MoveRight()
			}
		}
		restore()
	}
}
