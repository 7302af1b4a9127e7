package kernel

import (
	"github.com/lacuna-tc/lacuna/internal/numeric/linalg"
	"github.com/lacuna-tc/lacuna/internal/numeric/simd"
)

// worker walks blocks of the tree on one thread.
type worker struct {
	plan *Plan
	pass
	scratch []levelScratch
	entries []float64
	// own collects a block's derivatives where there are several blocks; into is that or the total.
	own, into sums
	squares   float64
}

// levelScratch serves a chunk of the children of one node, a row for each.
type levelScratch struct {
	chunk int
	// rows are their factor rows, and nodes their contracted cores; the sums are the derivatives by those.
	rows, rowSums, nodes, nodeSums []float64
	transposed                     []float64
}

const (
	// chunkArea keeps a chunk of narrow nodes in the first-level cache.
	chunkArea, leastChunk, mostChunk = 1024, 24, 160
	// Inner products this short are better taken as a product with a transposed copy, given enough rows.
	shortInnerProduct = 32
	// Four tables of this many numbers stay in the second-level cache.
	cachedTable = 40_000
	// So does the tree of this many samples.
	cachedSamples = 40_000
)

func newWorker(w *workspace) *worker {
	k := &worker{}
	for level, r := range w.rank[:len(w.rank)-1] {
		width := w.width[level+1]
		chunk := min(max(chunkArea/width, leastChunk), mostChunk, w.shape[w.modes[level]])
		nodes := simd.Aligned(2 * chunk * width) // a pass has either a direction or sums
		k.scratch = append(k.scratch, levelScratch{
			chunk: chunk, rows: simd.Aligned(chunk * simd.Padded(2*r)), rowSums: simd.Aligned(chunk * simd.Padded(r)),
			nodes: nodes, nodeSums: nodes[chunk*width:], transposed: simd.Aligned(min(width, shortInnerProduct) * simd.Padded(r)),
		})
	}
	return k
}

// runBlock returns the block's sum of squares.
func (k *worker) runBlock(p *Plan, job pass, block int) float64 {
	k.plan, k.pass, k.squares, k.into = p, job, 0, p.total
	if job.backward && len(p.blocks) > 2 {
		if k.own.core == nil {
			k.own = p.newSums()
		}
		k.into = k.own
	}
	k.visit(0, int(p.blocks[block]), int(p.blocks[block+1]), p.core, k.into.core)
	return k.squares
}

// visit handles the nodes [from, to) of a level, which share a parent. A backward pass sets parentSums to the
// derivative by that parent.
func (k *worker) visit(level, from, to int, parent, parentSums []float64) {
	p, s := k.plan, &k.scratch[level]
	table, width, stride := &p.tables[level], p.width[level+1], p.width[level+1]
	if k.direction {
		stride *= 2
	}
	chunk := s.chunk
	if chunk < to-from && to-from < 2*chunk {
		chunk = (to - from + 1) / 2
	}
	for start := from; start < to; start += chunk {
		end := min(start+chunk, to)
		index, first := p.levels[level].index[start:end], p.levels[level].first[start:end+1]
		simd.GatherRows(s.rows, table.Data, table.Cols, index)
		if level+1 == len(p.levels) {
			// The rows that come next are asked for before each product, which then hides the wait for them.
			leaf, all := p.leaf[first[0]:first[len(index)]], p.levels[level].index
			k.prefetchStreams(end, len(index), int(first[len(index)]), len(leaf))
			k.prefetch(level+1, leaf, leaf)
			k.contract(level, len(index), parent)
			k.leaves(int(first[0]), int(first[len(index)]), s)
			k.prefetch(level, all[end:min(end+chunk, len(all))], index)
		} else {
			k.contract(level, len(index), parent)
			for i := range index {
				k.visit(level+1, int(first[i]), int(first[i+1]), s.nodes[i*stride:], s.nodeSums[i*width:])
			}
		}
		if k.backward {
			k.retrace(level, index, parent, parentSums, start > from)
		}
	}
}

// prefetch asks for some factor rows of a level, and for some rows of their derivatives.
func (k *worker) prefetch(level int, rows, sums []int32) {
	table := &k.plan.tables[level]
	if len(table.Data) < cachedTable || len(rows) > 2*mostChunk {
		return
	}
	simd.PrefetchRows(table.Data, table.Cols, rows)
	if k.backward {
		simd.PrefetchRows(k.into.tables[level].Data, table.Cols, sums)
	}
}

// prefetchStreams asks for what the next chunk will read of the tree and the values, taking it to be the size of
// this one. The processor does not foresee that, since a chunk's ends are read before its middle.
func (k *worker) prefetchStreams(node, nodes, sample, samples int) {
	p := k.plan
	if p.Len() < cachedSamples || samples > 2*mostChunk {
		return
	}
	bottom := &p.levels[len(p.levels)-1]
	simd.Prefetch(bottom.first, node+nodes/2, nodes)
	simd.Prefetch(bottom.index, node+nodes, nodes)
	simd.Prefetch(p.leaf, sample, samples)
	simd.Prefetch(p.fibre, sample, samples)
	simd.Prefetch(k.values, sample, samples)
}

// contract computes a chunk's nodes from their parent. With a direction, a node is [its derivative, itself].
func (k *worker) contract(level, count int, parent []float64) {
	s, r, width := &k.scratch[level], k.plan.rank[level], k.plan.width[level+1]
	o := simd.Operands{M: count, N: width, K: r, Alpha: 1,
		A: s.rows, LDA: k.plan.tables[level].Cols, B: parent, LDB: width, C: s.nodes, LDC: width}
	if k.direction {
		o.K, o.LDC = 2*r, 2*width
		simd.Product(&o)
		o.K, o.B, o.C = r, parent[r*width:], s.nodes[width:]
	}
	simd.Product(&o)
}

// retrace passes the derivatives by a chunk's nodes on to their parent and their factor rows.
func (k *worker) retrace(level int, index []int32, parent, parentSums []float64, add bool) {
	s, r, width := &k.scratch[level], k.plan.rank[level], k.plan.width[level+1]
	padded := simd.Padded(r)
	o := simd.Operands{M: r, N: width, K: len(index), Alpha: 1, TransA: true, Add: add,
		A: s.rows, LDA: padded, B: s.nodeSums, LDB: width, C: parentSums, LDC: width}
	simd.Product(&o)

	o.M, o.N, o.K, o.TransA, o.TransB, o.Add = len(index), r, width, false, true, false
	o.A, o.LDA, o.B, o.C, o.LDC = s.nodeSums, width, parent, s.rowSums, padded
	if width <= shortInnerProduct && len(index) >= 2*width {
		if level+1 == len(k.scratch) {
			o.K = k.plan.rank[level+1] // without the padding
		}
		for i := range r {
			for j, v := range parent[i*width:][:o.K] {
				s.transposed[j*padded+i] = v
			}
		}
		o.N, o.TransB, o.B, o.LDB = padded, false, s.transposed, padded
	}
	simd.Product(&o)
	simd.ScatterRows(k.into.tables[level].Data, s.rowSums, padded, index)
}

// leaves handles the samples [from, to), whose fibres are the chunk in s.
func (k *worker) leaves(from, to int, s *levelScratch) {
	p, last := k.plan, len(k.plan.levels)
	samples := simd.Leaves{Width: p.tables[last].Cols, Table: p.tables[last].Data, Fibres: s.nodes,
		Fibre: p.fibre[from:to], Index: p.leaf[from:to]}
	if k.weights != nil {
		samples.Spread(s.nodeSums, k.into.tables[last].Data, k.weights[from:to])
		return
	}
	var entries []float64
	if k.dst != nil {
		entries = k.dst[from:to]
	} else {
		if len(k.entries) < to-from {
			k.entries = simd.Aligned(2 * (to - from))
		}
		entries = k.entries[:to-from]
	}
	samples.Dots(entries)
	if k.backward {
		linalg.Axpy(entries, -1, k.values[from:to])
		samples.Spread(s.nodeSums, k.into.tables[last].Data, entries)
	}
	k.squares += linalg.Dot(entries, entries)
}
