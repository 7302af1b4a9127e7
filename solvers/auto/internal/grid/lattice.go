// Package grid fills tensors whose neighbouring entries are alike, with priors built from the grid's Laplacian.
package grid

import (
	"math"

	"github.com/lacuna-tc/lacuna/internal/numeric/linalg"
	"github.com/lacuna-tc/lacuna/internal/numeric/parallel"
	"github.com/lacuna-tc/lacuna/tensor"
)

// blockEntries is about the size of one thread's share of a pass.
const blockEntries = 1 << 15

// lattice is a grid whose edges along each mode have a weight.
type lattice struct {
	shape   []int
	weights []float64
	threads int
}

// newLattice scales the weights so that they sum to 1, unless all are 0.
func newLattice(shape []int, weights []float64, threads int) lattice {
	g, sum := lattice{shape, make([]float64, len(shape)), threads}, 1e-100
	for _, w := range weights {
		sum += w
	}
	linalg.Scale(g.weights, 1/sum, weights)
	return g
}

func (g lattice) points() int { return int(tensor.Entries(g.shape)) }

// laplacian sets dst to the graph Laplacian of x, which holds the same number of values at each point.
func (g lattice) laplacian(dst, x []float64) {
	last := len(g.shape) - 1
	width := len(x) / g.points()
	line := width * g.shape[last]
	inBlocks(g.threads, len(x)/line, max(blockEntries/line, 1), func(from, to int) {
		for l := from; l < to; l++ {
			out, in := dst[l*line:][:line], x[l*line:][:line]
			w := g.weights[last]
			linalg.Combine(out[width:], w, in[width:], -w, in[:line-width])
			clear(out[:width])
			linalg.Axpy(out[:line-width], -w, in[width:])
			degree := w
			for mode, step := last-1, 1; mode >= 0; mode, step = mode-1, step*g.shape[mode] {
				w, i := g.weights[mode], l/step%g.shape[mode]
				if w > 0 && i > 0 {
					linalg.Axpy(out, -w, x[(l-step)*line:][:line])
					degree += w
				}
				if w > 0 && i < g.shape[mode]-1 {
					linalg.Axpy(out, -w, x[(l+step)*line:][:line])
					degree += w
				}
			}
			linalg.Axpy(out, degree, in)
			linalg.Axpy(out[line-width:], -w, in[line-width:])
		}
	})
}

// frequency is a group of the Laplacian's eigenvalues: their mean, and their share of all.
type frequency struct{ value, share float64 }

// spectrum returns the Laplacian's eigenvalues, in groups a quarter of an octave wide.
func (g lattice) spectrum() []frequency {
	groups := []frequency{{0, 1}}
	for mode, n := range g.shape {
		var sums [160]frequency
		for k := range n {
			along := g.weights[mode] * (2 - 2*math.Cos(math.Pi*float64(k)/float64(n)))
			for _, f := range groups {
				value := f.value + along
				sum := &sums[int(min(max(4*math.Log2(4/value), 0), float64(len(sums)-1)))]
				sum.value, sum.share = sum.value+value*f.share/float64(n), sum.share+f.share/float64(n)
			}
		}
		groups = groups[:0]
		for _, sum := range sums {
			if sum.share > 0 {
				groups = append(groups, frequency{sum.value / sum.share, sum.share})
			}
		}
	}
	return groups
}

// inBlocks calls work on ranges of the given size that cover [0, count).
func inBlocks(threads, count, size int, work func(from, to int)) {
	parallel.For(threads, (count+size-1)/size, func(_, block int) { work(block*size, min((block+1)*size, count)) })
}
