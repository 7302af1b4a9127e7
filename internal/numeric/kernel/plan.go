package kernel

import (
	"slices"

	"github.com/lacuna-tc/lacuna/internal/numeric/position"
)

// Plan is a set of sample positions, sorted for contraction. Its methods take and give per-sample numbers in the
// plan's own order: see Arrange and Restore. They accept any rank. A Plan is not safe for concurrent use.
type Plan struct {
	*workspace
	// source[s] is the caller's number of the plan's sample s; nil if the two are the same.
	source []int32
	levels []level
	// leaf and fibre give each sample's index in the last level's mode, and its node in the level above.
	leaf, fibre []int32
	// blocks[b] is the first node, at the top level, of block b. One more entry closes the last.
	blocks []int32
}

// level holds the nodes of one depth. The children of node i are first[i] up to first[i+1].
type level struct{ index, first []int32 }

// NewPlan sorts the positions, of which index[mode] holds one coordinate, in the way that is cheapest at this rank.
// The order must be at least 2, and the positions must not change while the plan is in use.
func NewPlan(shape, rank []int, index [][]int32, threads int) *Plan {
	modes := cheapestModes(shape, rank, len(index[0]))
	w := &workspace{shape: slices.Clone(shape), modes: modes, threads: max(threads, 1)}
	return newPlan(w, index, blockCount(shape, rank, modes, len(index[0])))
}

// Sibling returns a plan for a few other positions in the same tensor, which shares p's scratch space.
func (p *Plan) Sibling(index [][]int32) *Plan { return newPlan(p.workspace, index, 1) }

func newPlan(w *workspace, index [][]int32, blocks int) *Plan {
	p := &Plan{workspace: w}
	columns, sizes := make([][]int32, len(w.modes)), make([]int, len(w.modes))
	for depth, mode := range w.modes {
		columns[depth], sizes[depth] = index[mode], w.shape[mode]
		// The assembly trusts these.
		for _, i := range index[mode] {
			if uint(i) >= uint(sizes[depth]) {
				panic("kernel: index out of range")
			}
		}
	}
	if p.source = position.Sort(columns[:len(columns)-1], sizes); p.source != nil {
		for depth, column := range columns {
			columns[depth] = position.Permuted(column, p.source)
		}
	}
	p.grow(columns, blocks)
	return p
}

// divergence returns the first column in which sample s differs from the one before.
func divergence(columns [][]int32, s int) int {
	for depth, column := range columns {
		if column[s] != column[s-1] {
			return depth
		}
	}
	return len(columns)
}

// grow builds the tree over sorted positions. Each block starts a path of its own from the top.
func (p *Plan) grow(columns [][]int32, blocks int) {
	inner, samples := columns[:len(columns)-1], len(columns[0])
	p.leaf, p.fibre = columns[len(inner)], make([]int32, samples)
	p.levels = make([]level, len(inner))
	room := 1
	for depth := range p.levels {
		room = min(room*p.shape[p.modes[depth]], samples)
		p.levels[depth] = level{make([]int32, 0, room+blocks), make([]int32, 0, room+blocks+1)}
	}
	bottom := &p.levels[len(inner)-1]
	openNode := func(depth, s int) {
		if depth+1 < len(inner) {
			s = len(p.levels[depth+1].index)
		}
		p.levels[depth].first = append(p.levels[depth].first, int32(s))
	}
	for block := range min(blocks, samples) {
		p.blocks = append(p.blocks, int32(len(p.levels[0].index)))
		from, to := block*samples/blocks, (block+1)*samples/blocks
		for s := from; s < to; s++ {
			depth := 0
			if s > from {
				depth = divergence(inner, s)
			}
			for ; depth < len(inner); depth++ {
				openNode(depth, s)
				p.levels[depth].index = append(p.levels[depth].index, inner[depth][s])
			}
			p.fibre[s] = int32(len(bottom.index) - 1)
		}
	}
	p.blocks = append(p.blocks, int32(len(p.levels[0].index)))
	for depth := range p.levels {
		openNode(depth, samples)
	}
}

// Len returns the number of samples.
func (p *Plan) Len() int { return len(p.leaf) }

// Arrange returns the caller's per-sample values in the plan's order. The result may be the argument itself.
func (p *Plan) Arrange(values []float64) []float64 {
	if p.source == nil {
		return values
	}
	return position.Permuted(values, p.source)
}

// InOrder reports whether the plan's order is the caller's.
func (p *Plan) InOrder() bool { return p.source == nil }

// Restore copies per-sample values from the plan's order into the caller's.
func (p *Plan) Restore(dst, arranged []float64) {
	if p.source == nil {
		copy(dst, arranged)
	}
	for s, to := range p.source {
		dst[to] = arranged[s]
	}
}
