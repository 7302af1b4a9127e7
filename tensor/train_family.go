package tensor

import (
	"errors"
	"fmt"
	"slices"

	"github.com/lacuna-tc/lacuna/internal/numeric/chain"
)

// TrainFamily is the family of *Train. A rank has a number for each of the d − 1 bonds.
type TrainFamily struct{}

// Name returns "tt".
func (TrainFamily) Name() string { return "tt" }

// Title implements Family.
func (TrainFamily) Title() string { return "a tensor train" }

// Rank takes a number for each bond, with or without the 1 at either end that TensorLy writes. One number is every
// bond's rank, except where the modes on one side span less. A number for each mode stands for the largest of them.
func (TrainFamily) Rank(shape, given []int) ([]int, error) {
	order := len(shape)
	rank := slices.Clone(given)
	switch {
	case order == 0:
		return nil, errors.New("a train needs at least one mode")
	case len(given) > 0 && slices.Min(given) < 1:
		return nil, fmt.Errorf("rank %v: each bond needs a rank of at least 1", given)
	case len(given) == 1 || len(given) == order:
		return feasibleBonds(shape, slices.Repeat([]int{slices.Max(given)}, order-1)), nil
	case len(given) == order+1 && given[0] == 1 && given[order] == 1:
		rank = rank[1:order]
	case len(given) != order-1:
		return nil, fmt.Errorf("rank %v has %d numbers, but a train of %d modes has %d bonds", given, len(given), order, order-1)
	}
	for bond, most := range feasibleBonds(shape, rank) {
		if rank[bond] > most {
			return nil, fmt.Errorf("rank %v: bond %d allows %d at most, given the sizes and the ranks beside it", given, bond+1, most)
		}
	}
	return rank, nil
}

// RankLength implements Family.
func (TrainFamily) RankLength(order int) int { return order - 1 }

// feasibleBonds lowers ranks until r_k ≤ r_{k−1}·n_k and r_k ≤ n_{k+1}·r_{k+1}, which every train of full rank obeys.
func feasibleBonds(shape, rank []int) []int {
	ranks := withEnds(rank)
	limit := func(bond, neighbour, size int) {
		if float64(ranks[bond]) > float64(ranks[neighbour])*float64(size) {
			ranks[bond] = ranks[neighbour] * size
		}
	}
	for bond := 1; bond < len(shape); bond++ {
		limit(bond, bond-1, shape[bond-1])
	}
	for bond := len(shape) - 1; bond >= 1; bond-- {
		limit(bond, bond+1, shape[bond])
	}
	return ranks[1:len(shape)]
}

// withEnds returns r₀ … r_d.
func withEnds(rank []int) []int { return slices.Concat([]int{1}, rank, []int{1}) }

// Dimension returns Σ r_{k−1}·n_k·r_k − Σ r_k²: an invertible matrix can be moved across each bond.
func (f TrainFamily) Dimension(shape, rank []int) float64 {
	dimension := f.Stored(shape, rank)
	for _, r := range rank {
		dimension -= float64(r) * float64(r)
	}
	return dimension
}

// Stored implements Family.
func (TrainFamily) Stored(shape, rank []int) float64 {
	stored, ranks := 0.0, withEnds(rank)
	for mode, n := range shape {
		stored += Entries([]int{ranks[mode], n, ranks[mode+1]})
	}
	return stored
}

// Random implements Family.
func (TrainFamily) Random(shape, rank []int, draw func() float64) Factored {
	return RandomTrain(shape, rank, draw)
}

// ArrayNames returns core1 … coreD.
func (TrainFamily) ArrayNames(order int) []string { return numbered("core", order) }

// Assemble implements Family.
func (f TrainFamily) Assemble(arrays map[string]*Dense) (Factored, error) {
	t := &Train{}
	for mode, name := range f.ArrayNames(len(arrays)) {
		core := arrays[name]
		if core == nil {
			return nil, fmt.Errorf("the train has %d cores, so it needs core1 to core%[1]d, and %s is missing", len(arrays), name)
		}
		// MATLAB drops a trailing mode of size 1.
		if mode == len(arrays)-1 && len(core.Shape) == 2 {
			core = &Dense{Shape: []int{core.Shape[0], core.Shape[1], 1}, Data: core.Data}
		}
		t.Cores = append(t.Cores, core)
	}
	return t, t.Check()
}

// FileFormat returns 2.
func (TrainFamily) FileFormat() int { return 2 }

func (TrainFamily) evaluator(at Indices, shape []int, threads int) evaluator {
	return trainEvaluator{chain.NewSamples(at, shape, threads)}
}

type trainEvaluator struct{ samples *chain.Samples }

func (e trainEvaluator) gather(dst []float64, m Factored) { e.samples.Values(dst, m.(*Train).chain()) }
