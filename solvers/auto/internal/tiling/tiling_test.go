package tiling

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/lacuna-tc/lacuna/solvers"
	"github.com/lacuna-tc/lacuna/tensor"
)

func lastOf(modes []int) int { return modes[len(modes)-1] }

func TestWhichModesAreCut(t *testing.T) {
	for _, c := range []struct{ shape, counts []int }{
		{[]int{768, 768, 31}, []int{7, 7, 1}},
		{[]int{31, 768, 768}, []int{1, 7, 7}},
		{[]int{300, 300, 200}, []int{7, 7, 1}},
		{[]int{4000, 4000}, []int{6, 6}},
		{[]int{1000000, 10}, []int{20, 1}},
		{[]int{100, 200000}, []int{1, 39}},
		{[]int{30, 30, 30, 30, 30}, []int{1, 1, 1, 1, 1}},
	} {
		if g := NewGrid(c.shape, 1<<19, lastOf); !slices.Equal(g.Counts, c.counts) {
			t.Errorf("%v is cut %v, want %v", c.shape, g.Counts, c.counts)
		}
	}
}

func someGrids() (grids []Grid) {
	rng := rand.New(rand.NewPCG(1, 2))
	for range 10 {
		grids = append(grids, NewGrid([]int{41 + rng.IntN(90), 1 + rng.IntN(3), 30 + rng.IntN(100)}, 3000, lastOf))
	}
	return append(grids, NewGrid([]int{45, 77, 50}, 1000, lastOf))
}

func TestEverySampleIsOwnedOnce(t *testing.T) {
	for _, g := range someGrids() {
		x := tensor.NewDense(g.Shape...)
		for i := range x.Data {
			x.Data[i] = float64(i)
		}
		whole, owned := solvers.Problem{Samples: x.Observed()}, make([]int, len(x.Data))
		for number, members := range g.Members(whole.Samples.Index) {
			tile := g.Tile(number)
			p := tile.Problem(whole, members)
			if err := p.Samples.Check(); err != nil || p.Samples.Len() != int(tensor.Entries(tile.Shape)) {
				t.Fatalf("%v: tile %d has %d samples: %v", g, number, p.Samples.Len(), err)
			}
			own := tile.Own(p.Samples)
			for s, v := range own.Values {
				if own.Index.Offset(s, g.Shape) == int(v) {
					owned[int(v)]++
				}
			}
		}
		if slices.Min(owned) != 1 || slices.Max(owned) != 1 {
			t.Errorf("%v: samples are owned %d to %d times", g, slices.Min(owned), slices.Max(owned))
		}
	}
}

func TestJoiningIsAWeightedMeanWithoutSteps(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	for _, g := range someGrids() {
		got, want, weights := tensor.NewDense(g.Shape...), tensor.NewDense(g.Shape...), tensor.NewDense(g.Shape...)
		got.Data = slices.Repeat([]float64{math.NaN()}, len(got.Data))
		for number := range g.Len() {
			tile, level := g.Tile(number), rng.Float64()
			tile.Join(got, &tensor.Dense{Data: slices.Repeat([]float64{level}, int(tensor.Entries(tile.Shape)))})
			var fades [3][]float64
			for mode := range fades {
				fades[mode], _ = tile.fade(mode)
			}
			tile.each(g.Shape, func(_, at int, i []int) {
				weight := fades[0][i[0]] * fades[1][i[1]] * fades[2][i[2]]
				want.Data[at] += weight * level
				weights.Data[at] += weight
			})
		}
		steepest := math.Pi / 2 / float64(g.overlap)
		everything(g.Shape).each(g.Shape, func(_, at int, i []int) {
			if !(math.Abs(got.Data[at]-want.Data[at]) < 1e-14 && math.Abs(weights.Data[at]-1) < 1e-14) {
				t.Fatalf("%v: entry %v is %v, want %v; the weights add up to %v", g, i, got.Data[at], want.Data[at], weights.Data[at])
			}
			if i[0] > 0 && math.Abs(got.Data[at]-got.At(i[0]-1, i[1], i[2])) > steepest {
				t.Fatalf("%v: there is a step at %v", g, i)
			}
		})
	}
}
