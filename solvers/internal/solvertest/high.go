package solvertest

import (
	"github.com/lacuna-tc/lacuna/internal/numeric/random"
	"github.com/lacuna-tc/lacuna/solvers"
	"github.com/lacuna-tc/lacuna/tensor"
)

// unseenCount is the number of test entries of a tensor that is too large to form.
const unseenCount = 2000

// UniformTrain samples a train whose cores are uniform on [0, 1]. Its Truth is nil.
func UniformTrain(seed uint64, shape []int, rank, count int) Instance {
	bonds, err := tensor.TrainFamily{}.Rank(shape, []int{rank})
	if err != nil {
		panic(err)
	}
	truth := tensor.RandomTrain(shape, bonds, random.Stream(seed, "truth").Float64)
	truth.Scale(1 / truth.Normalize())
	in := Scattered(seed, shape, count, truth.Gather)
	in.Rank = bonds
	return in
}

// Scattered samples a tensor, which gather evaluates, at count distinct positions. Its Truth is nil.
func Scattered(seed uint64, shape []int, count int, gather func([]float64, tensor.Indices)) Instance {
	rng, taken := random.Stream(seed, "samples"), map[string]bool{}
	draw := func(count int) *tensor.Sampled {
		entries, index, key := &tensor.Sampled{Shape: shape}, make([]int, len(shape)), make([]rune, len(shape))
		for entries.Len() < count {
			for mode, n := range shape {
				index[mode] = rng.IntN(n)
				key[mode] = rune(index[mode])
			}
			if !taken[string(key)] {
				taken[string(key)] = true
				entries.Add(0, index...)
			}
		}
		gather(entries.Values, entries.Index)
		return entries
	}
	in := Instance{Problem: solvers.Problem{Samples: draw(count), Seed: seed, Threads: 1}}
	in.Unseen = draw(int(min(unseenCount, (tensor.Entries(shape)-float64(count))/2)))
	return in
}
