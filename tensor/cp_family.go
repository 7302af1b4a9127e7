package tensor

import (
	"errors"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/lacuna-tc/lacuna/internal/numeric/linalg"
	"github.com/lacuna-tc/lacuna/internal/numeric/parallel"
	"github.com/lacuna-tc/lacuna/internal/text/label"
)

// CPFamily is the family of *CP. A rank is one number, that of the terms, and may exceed the size of every mode.
type CPFamily struct{}

// Name returns "cp".
func (CPFamily) Name() string { return "cp" }

// Title implements Family.
func (CPFamily) Title() string { return "a CP model" }

// Rank takes the number of terms. A number for each mode stands for the largest of them.
func (CPFamily) Rank(shape, given []int) ([]int, error) {
	switch {
	case len(given) == 0 || len(given) != 1 && len(given) != len(shape):
		return nil, fmt.Errorf("rank %v has %d numbers, but a CP rank is one: the number of terms", given, len(given))
	case slices.Min(given) < 1:
		return nil, fmt.Errorf("rank %v: a CP model needs at least 1 term", given)
	}
	return []int{slices.Max(given)}, nil
}

// RankLength implements Family.
func (CPFamily) RankLength(int) int { return 1 }

// Dimension returns r·(Σ n_k − d + 1), since a term's scale can be moved between its factors, and at most the number
// of entries. That is the expected dimension, which a few shapes and ranks fall short of. Matrices have their own.
func (CPFamily) Dimension(shape, rank []int) float64 {
	if len(shape) == 2 {
		r := min(rank[0], shape[0], shape[1])
		return TuckerFamily{}.Dimension(shape, []int{r, r})
	}
	perTerm := 1.0
	for _, n := range shape {
		perTerm += float64(n - 1)
	}
	return min(float64(rank[0])*perTerm, Entries(shape))
}

// Stored implements Family.
func (CPFamily) Stored(shape, rank []int) float64 {
	perTerm := 1.0
	for _, n := range shape {
		perTerm += float64(n)
	}
	return float64(rank[0]) * perTerm
}

// Random implements Family.
func (CPFamily) Random(shape, rank []int, draw func() float64) Factored {
	return RandomCP(shape, rank[0], draw)
}

// ArrayNames returns weights and factor1 … factorD.
func (CPFamily) ArrayNames(order int) []string {
	return append([]string{"weights"}, numbered("factor", order)...)
}

// Assemble implements Family.
func (CPFamily) Assemble(arrays map[string]*Dense) (Factored, error) {
	weights := arrays["weights"]
	if weights == nil {
		return nil, errors.New("a CP model needs the arrays weights and factor1 … factorD, and this has no weights")
	}
	// MATLAB writes a vector as a matrix of one row or column.
	if len(weights.Shape) > 1 && slices.Max(weights.Shape) != len(weights.Data) {
		return nil, fmt.Errorf("weights has shape %s, and must be a vector with a number for each term", label.Shape(weights.Shape))
	}
	factors, err := assembleFactors(arrays, len(arrays)-1)
	if err != nil {
		return nil, err
	}
	c := &CP{Weights: weights.Data, Factors: factors}
	return c, c.Check()
}

// FileFormat returns 2.
func (CPFamily) FileFormat() int { return 2 }

func (CPFamily) evaluator(at Indices, _ []int, threads int) evaluator {
	return cpEvaluator{at, threads}
}

type cpEvaluator struct {
	at      Indices
	threads int
}

func (e cpEvaluator) gather(dst []float64, m Factored) {
	// A block's products stay in the first level of cache.
	const block = 256
	c := m.(*CP)
	scratch := make([]linalg.Mat, max(e.threads, 1))
	parallel.For(e.threads, (len(dst)+block-1)/block, func(worker, b int) {
		if scratch[worker].Rows == 0 {
			scratch[worker] = linalg.New(block, len(c.Weights))
		}
		from, to, products := b*block, min((b+1)*block, len(dst)), scratch[worker]
		for s := range to - from {
			copy(products.Row(s), c.Weights)
		}
		for mode, factor := range c.Factors {
			rows := linalg.Of(factor)
			for s, i := range e.at[mode][from:to] {
				product := products.Row(s)
				for j, v := range rows.Row(int(i)) {
					product[j] *= v
				}
			}
		}
		for s := range to - from {
			dst[from+s] = floats.Sum(products.Row(s))
		}
	})
}
