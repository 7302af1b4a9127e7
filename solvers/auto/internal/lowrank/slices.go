package lowrank

import (
	"slices"

	"github.com/lacuna-tc/lacuna/internal/numeric/linalg"
	"github.com/lacuna-tc/lacuna/internal/numeric/position"
	"github.com/lacuna-tc/lacuna/solvers/auto/internal/part"
	"github.com/lacuna-tc/lacuna/solvers/internal/group"
	"github.com/lacuna-tc/lacuna/tensor"
)

const (
	chunk        = 64   // samples in one matrix product
	blockSamples = 8192 // samples in one thread's share of a pass
)

// slicing is the samples in the order of one mode's index.
type slicing struct {
	mode    int
	others  []int // the other modes
	start   []int // of each slice
	cuts    []int // the first slice of each block
	index   tensor.Indices
	values  []float64
	scratch [][]float64 // for each worker
}

func newSlicing(samples *tensor.Sampled, mode, threads int) slicing {
	groups := group.By(samples, mode)
	by := slicing{
		mode: mode, start: groups.Starts, cuts: []int{0}, index: make(tensor.Indices, len(samples.Shape)),
		values: position.Permuted(samples.Values, groups.Order), scratch: make([][]float64, threads),
	}
	for other, index := range samples.Index {
		if other != mode {
			by.others, by.index[other] = append(by.others, other), position.Permuted(index, groups.Order)
		}
	}
	for i := 1; i <= groups.Len(); i++ {
		if i == groups.Len() || by.start[i]-by.start[by.cuts[by.blocks()]] >= blockSamples {
			by.cuts = append(by.cuts, i)
		}
	}
	return by
}

func (by *slicing) blocks() int     { return len(by.cuts) - 1 }
func (by *slicing) count(i int) int { return by.start[i+1] - by.start[i] }

// visit passes the samples of slice i to use, a chunk at a time, each with the Kronecker product of its rows of the
// other factors.
func (by *slicing) visit(worker, i int, factors []factor, use func(products linalg.Mat, values []float64)) {
	width := 1
	for mode := range factors {
		if mode != by.mode {
			width *= factors[mode].mean.Cols
		}
	}
	scratch := slices.Grow(by.scratch[worker], (chunk+2)*width)
	by.scratch[worker] = scratch
	partial := [2][]float64{scratch[chunk*width : (chunk+1)*width], scratch[(chunk+1)*width : (chunk+2)*width]}
	for from := by.start[i]; from < by.start[i+1]; from += chunk {
		to := min(from+chunk, by.start[i+1])
		products := linalg.View(to-from, width, scratch)
		for s := from; s < to; s++ {
			var product []float64
			for k, mode := range by.others {
				row := factors[mode].mean.Row(int(by.index[mode][s]))
				out := partial[k%2]
				if k == len(by.others)-1 {
					out = products.Row(s - from)
				}
				switch {
				case k > 0:
					product = part.Outer(out, product, row)
				case len(by.others) == 1:
					copy(out, row)
				default:
					product = row
				}
			}
		}
		use(products, by.values[from:to])
	}
}
