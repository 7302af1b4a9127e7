package tensor

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/lacuna-tc/lacuna/internal/numeric/kernel"
)

// TuckerFamily is the family of *Tucker. A rank is the multilinear rank, with a number for each mode.
type TuckerFamily struct{}

// Name returns "tucker".
func (TuckerFamily) Name() string { return "tucker" }

// Title implements Family.
func (TuckerFamily) Title() string { return "a Tucker model" }

// Rank implements Family.
func (TuckerFamily) Rank(shape, given []int) ([]int, error) {
	rank := slices.Clone(given)
	if len(rank) == 1 {
		rank = slices.Repeat(rank, len(shape))
	}
	if err := CheckRank(shape, rank); err != nil {
		return nil, err
	}
	return rank, nil
}

// RankLength implements Family.
func (TuckerFamily) RankLength(order int) int { return order }

// CheckRank reports why no tensor of this shape has this multilinear rank. Its messages count modes from 1.
func CheckRank(shape, rank []int) error {
	if len(rank) != len(shape) {
		return fmt.Errorf("rank %v has %d numbers, but the tensor has %d modes", rank, len(rank), len(shape))
	}
	for mode, r := range rank {
		if r < 1 {
			return fmt.Errorf("rank %v: mode %d needs a rank of at least 1", rank, mode+1)
		}
		if r > shape[mode] {
			return fmt.Errorf("rank %v: mode %d allows %d at most, which is its size", rank, mode+1, shape[mode])
		}
	}
	for mode, r := range rank {
		if others := Entries(rank) / float64(r); float64(r) > others {
			return fmt.Errorf("rank %v: %d in mode %d exceeds %.0f, the product of the other ranks; lower it or raise them", rank, r, mode+1, others)
		}
	}
	return nil
}

// Dimension returns that of the manifold of tensors of this shape and multilinear rank: the number of free parameters.
// It returns half the largest int for any that is larger; TuckerFamily's has no such limit.
func Dimension(shape, rank []int) int {
	return int(min(TuckerFamily{}.Dimension(shape, rank), math.MaxInt/2))
}

// Dimension returns Π r_k + Σ r_k·(n_k − r_k).
func (TuckerFamily) Dimension(shape, rank []int) float64 {
	dimension := Entries(rank)
	for mode, r := range rank {
		dimension += float64(r) * float64(shape[mode]-r)
	}
	return dimension
}

// Stored implements Family.
func (TuckerFamily) Stored(shape, rank []int) float64 {
	stored := Entries(rank)
	for mode, r := range rank {
		stored += float64(r) * float64(shape[mode])
	}
	return stored
}

// Random implements Family.
func (TuckerFamily) Random(shape, rank []int, draw func() float64) Factored {
	return RandomTucker(shape, rank, draw)
}

// ArrayNames returns core and factor1 … factorD.
func (TuckerFamily) ArrayNames(order int) []string {
	return append([]string{"core"}, numbered("factor", order)...)
}

// Assemble implements Family.
func (TuckerFamily) Assemble(arrays map[string]*Dense) (Factored, error) {
	core := arrays["core"]
	if core == nil || len(core.Shape) == 0 {
		return nil, errors.New("a model needs the arrays core and factor1 … factorD, and this has no core")
	}
	order := len(core.Shape)
	factors, err := assembleFactors(arrays, order)
	if err != nil {
		return nil, err
	}
	if len(arrays) != order+1 {
		return nil, fmt.Errorf("the core has %d modes, but there are %d factors", order, len(arrays)-1)
	}
	t := &Tucker{Core: core, Factors: factors}
	return t, t.Check()
}

// FileFormat returns 1.
func (TuckerFamily) FileFormat() int { return 1 }

func (TuckerFamily) evaluator(at Indices, _ []int, threads int) evaluator {
	return &tuckerEvaluator{at: at, threads: threads}
}

// tuckerEvaluator keeps the indices sorted into the kernel's tree.
type tuckerEvaluator struct {
	at      Indices
	threads int

	plan        *kernel.Plan
	plannedCore int
	arranged    []float64
}

// replanGrowth is how much a core may grow before the indices are sorted anew, for the higher rank.
const replanGrowth = 64

func (e *tuckerEvaluator) gather(dst []float64, m Factored) {
	t := m.(*Tucker)
	if len(t.Factors) < 2 {
		t.full().Gather(dst, e.at)
		return
	}
	if len(t.Core.Data) > replanGrowth*e.plannedCore {
		e.plan, e.plannedCore = kernel.NewPlan(t.Dims(), t.Core.Shape, e.at, e.threads), len(t.Core.Data)
	}
	x := kernel.View(t.Core.Data, t.Factors)
	if e.plan.InOrder() {
		e.plan.Values(dst, x)
		return
	}
	if e.arranged == nil {
		e.arranged = make([]float64, e.at.Len())
	}
	e.plan.Values(e.arranged, x)
	e.plan.Restore(dst, e.arranged)
}
