// Package shrink is the singular value shrinkage that every convex solver iterates.
//
// Each of those methods keeps a copy Z_d of the tensor for each mode d, splits it into shrink_d(Z_d) and the rest,
// and makes the next copies from one of the two parts and a tensor that all modes share. Copies.Advance does this in
// place. Each copy is stored as the tiles of its own unfolding, and its singular vectors come from the Gram matrix on
// the shorter side, summed over them. Modes whose fibres lie close together are shrunk, updated and summed into their
// next Gram matrices in a single pass over memory; each of the others takes two passes more, which are sequential.
// The shared tensor exists only a block at a time.
package shrink

import (
	"cmp"
	"context"

	"github.com/lacuna-tc/lacuna/internal/numeric/linalg"
	"github.com/lacuna-tc/lacuna/internal/numeric/parallel"
	"github.com/lacuna-tc/lacuna/tensor"
)

const (
	// blockEntries is the most that a block holds, so that one of every copy fits in the second-level cache.
	blockEntries = 10240
	// tileEntries is the size of a tile of a mode that has passes of its own.
	tileEntries = 32768
	// leastFibres in a tile make it worth reading the mode's square matrices for.
	leastFibres = 128
	// mostTasks bounds the partial Gram matrices of a pass.
	mostTasks = 128
	// threadEntries is the least work that pays for waking another thread.
	threadEntries = 32768
)

// Block is a run of consecutive entries of the tensor.
type Block struct{ Number, From, To int }

// Of returns the block's entries of x.
func (b Block) Of(x []float64) []float64 { return x[b.From:b.To] }

// Squares are sums of squares by which a method measures an iteration.
type Squares struct{ Misfit, Change, Size float64 }

// Add adds the sums of another part of the tensor.
func (s *Squares) Add(t Squares) {
	s.Misfit, s.Change, s.Size = s.Misfit+t.Misfit, s.Change+t.Change, s.Size+t.Size
}

// Step is one iteration. With P_d = Z_d − shrink_d(Z_d), it hands Update the sum over d of Part·P_d.
// Update turns that into a tensor D in place, and each Z_d becomes Carry·P_d + D.
type Step struct {
	// Thresholds has one for each copy.
	Thresholds []float64
	// Spared, if set, has for each copy the number of its largest singular values that stay whole if they exceed the
	// threshold. That is the step of the truncated nuclear norm.
	Spared []int
	// Shrunk makes P_d = shrink_d(Z_d) instead.
	Shrunk      bool
	Part, Carry float64
	// Update is called once for each block, for several at a time.
	Update func(b Block, sum []float64) Squares
}

// Copies holds the Z_d, which start at zero.
type Copies struct {
	all          []*unfolding
	outer, inner []*unfolding // inner ones have the blocks as their tiles
	size, block  int
	workers      []worker
}

// worker is the scratch space of a thread.
type worker struct {
	// spares has the storage of a tile for each copy, and private that of the largest tile.
	spares  [][]float64
	private []float64
	shared  []float64 // a block, made when it is first needed
	grams   []linalg.Mat
	squares Squares
}

// New returns a copy for each of the modes. If whole, Update gets the tensor as a single block.
func New(shape, modes []int, threads int, whole bool) *Copies {
	size := int(tensor.Entries(shape))
	c := &Copies{size: size, block: size}
	fits := func(l layout) bool {
		return !whole && (size <= blockEntries || l.span() <= blockEntries && l.side()*leastFibres <= blockEntries)
	}
	span := 1
	for _, mode := range modes {
		if l := newLayout(shape, mode); fits(l) {
			span = max(span, l.span())
		}
	}
	if !whole {
		c.block = min(blockEntries/span*span, size)
	}
	largest, side := 0, 0
	for _, mode := range modes {
		l := newLayout(shape, mode)
		group, entries := &c.outer, max(tileEntries, 2*leastFibres*l.side())
		if fits(l) {
			group, entries = &c.inner, c.block
		}
		u := newUnfolding(len(c.all), l, entries)
		c.all, *group = append(c.all, u), append(*group, u)
		largest, side = max(largest, u.most.entries()), max(side, l.side())
	}
	c.workers = make([]worker, min(max(threads, 1), size/threadEntries+1, mostTasks))
	for i := range c.workers {
		w := &c.workers[i]
		w.private, w.grams = linalg.New(1, largest).Data, []linalg.Mat{linalg.New(side, side)}
		for _, u := range c.all {
			w.spares = append(w.spares, linalg.New(1, u.most.entries()).Data)
		}
		for _, u := range c.inner {
			w.grams = append(w.grams, linalg.New(u.side(), u.side()))
		}
	}
	return c
}

// Bytes is about the memory of Copies for these modes, with the Gram matrices, their decompositions and a spare tile.
// As a single block they take a tensor more.
func Bytes(shape, modes []int) float64 {
	size := tensor.Entries(shape)
	numbers := float64(len(modes))*size + min(size, blockEntries)
	for _, mode := range modes {
		side := min(float64(shape[mode]), size/float64(shape[mode]))
		numbers += 12*side*side + min(size, tileEntries)
	}
	return 8 * numbers
}

// BlockEntries returns the length of every block but the last, which may be shorter.
func (c *Copies) BlockEntries() int { return c.block }

// Blocks returns the number of blocks.
func (c *Copies) Blocks() int { return (c.size + c.block - 1) / c.block }

// Rank returns how many singular values of each copy outlived the last shrinkage.
func (c *Copies) Rank() []int {
	rank := make([]int, len(c.all))
	for d, u := range c.all {
		rank[d] = u.basis.Cols
	}
	return rank
}

// Fill sets every copy, which must still be zero, to the tensor that set writes, a block at a time.
func (c *Copies) Fill(set func(b Block, z []float64)) {
	c.Join(0, func(b Block, z []float64) Squares {
		set(b, z)
		return Squares{}
	})
}

// Advance takes a step, and returns the total of what its Update returned. If ctx is cancelled, it returns before
// the first call of Update or after the last, and the copies are of no further use.
func (c *Copies) Advance(ctx context.Context, step Step) (Squares, error) {
	if err := c.splitOuter(ctx, step); err != nil {
		return Squares{}, err
	}
	return c.pass(func(w *worker, b Block) Squares {
		shared := c.splitBlock(w, b, step.Part)
		squares := step.Update(b, shared)
		c.joinBlock(w, b, step.Carry, shared)
		return squares
	}), nil
}

// Split and Join are the two halves of Advance, for a method that must see all of the sum before it can form D. That
// takes a pass more. Split leaves P_d in each copy, and ignores Carry and what Update leaves in the sum.
func (c *Copies) Split(ctx context.Context, step Step) (Squares, error) {
	if err := c.splitOuter(ctx, step); err != nil {
		return Squares{}, err
	}
	return c.pass(func(w *worker, b Block) Squares { return step.Update(b, c.splitBlock(w, b, step.Part)) }), nil
}

// Join multiplies every copy by carry, and adds the tensor D, which set writes over zeros.
func (c *Copies) Join(carry float64, set func(b Block, shared []float64) Squares) Squares {
	return c.pass(func(w *worker, b Block) Squares {
		shared := c.zeros(w, b)
		squares := set(b, shared)
		c.joinBlock(w, b, carry, shared)
		return squares
	})
}

// splitOuter puts every copy's map in force, and replaces Z_d by P_d for the modes that have passes of their own.
func (c *Copies) splitOuter(ctx context.Context, step Step) error {
	for _, u := range c.outer {
		c.sumGram(ctx, u, false)
	}
	if err := c.decompose(ctx, step); err != nil {
		return err
	}
	for _, u := range c.outer {
		parallel.For(len(c.workers), len(u.tiles), func(w, k int) {
			if ctx.Err() == nil {
				c.workers[w].split(u, k)
			}
		})
	}
	return ctx.Err()
}

// decompose puts each copy's map in force.
func (c *Copies) decompose(ctx context.Context, step Step) error {
	complete, failures := make([]bool, len(c.all)), make([]error, len(c.all))
	parallel.For(len(c.workers), len(c.all), func(_, d int) {
		complete[d], failures[d] = c.all[d].findLeading(ctx, step.Thresholds[d])
	})
	if err := cmp.Or(failures...); err != nil {
		return err
	}
	for d, u := range c.all {
		threshold, spared := step.Thresholds[d], 0
		if step.Spared != nil {
			spared = step.Spared[d]
		}
		if !complete[d] {
			u.choose(0, 0, true)
			c.sumGram(ctx, u, true)
			if err := u.refine(ctx, threshold); err != nil {
				return err
			}
		}
		u.choose(threshold, spared, !step.Shrunk)
	}
	return nil
}

// split replaces tile k of Z_d by that of P_d. If the image is made in the spare storage, the two trade places.
func (w *worker) split(u *unfolding, k int) {
	tile := u.tiles[k]
	u.tiles[k] = u.apply(tile, w.spares[u.number])
	if &u.tiles[k].Data[0] != &tile.Data[0] {
		w.spares[u.number] = tile.Data
	}
}

// zeros returns the worker's storage for a block of the shared tensor.
func (c *Copies) zeros(w *worker, b Block) []float64 {
	if w.shared == nil {
		w.shared = linalg.New(1, c.block).Data
	}
	clear(w.shared)
	return w.shared[:b.To-b.From]
}

// splitBlock replaces a block of the inner Z_d by that of P_d, and returns that block of the sum of weight·P_d.
func (c *Copies) splitBlock(w *worker, b Block, weight float64) []float64 {
	sum := c.zeros(w, b)
	for _, u := range c.inner {
		w.split(u, b.Number)
	}
	for _, u := range c.all {
		for plain, stored := range u.match(b, sum) {
			combine(plain, 1, weight, stored)
		}
	}
	return sum
}

// joinBlock sets a block of every copy to carry·P_d + D, and adds it to the next Gram matrices of the inner ones.
func (c *Copies) joinBlock(w *worker, b Block, carry float64, shared []float64) {
	for _, u := range c.all {
		for plain, stored := range u.match(b, shared) {
			combine(stored, carry, 1, plain)
		}
	}
	for d, u := range c.inner {
		u.addGram(w.grams[d+1], u.tiles[b.Number])
	}
}

// pass visits every block, and totals the squares and the inner modes' Gram matrices.
func (c *Copies) pass(visit func(w *worker, b Block) Squares) (total Squares) {
	for _, u := range c.inner {
		clear(u.gram.Data)
	}
	c.reduce(c.Blocks(), func(w *worker, k int) {
		w.squares.Add(visit(w, Block{k, k * c.block, min((k+1)*c.block, c.size)}))
	}, func(w *worker) {
		total.Add(w.squares)
		w.squares = Squares{}
		for d, u := range c.inner {
			drain(u.gram, w.grams[d+1])
		}
	})
	return total
}

// sumGram sets u.gram to the Gram matrix of the copy or, if mapped, of its image under the map in force.
func (c *Copies) sumGram(ctx context.Context, u *unfolding, mapped bool) {
	clear(u.gram.Data)
	partial := func(w *worker) linalg.Mat { return linalg.View(u.side(), u.side(), w.grams[0].Data) }
	c.reduce(len(u.tiles), func(w *worker, k int) {
		if ctx.Err() != nil {
			return
		}
		m := u.tiles[k]
		if mapped {
			private := linalg.View(m.Rows, m.Cols, w.private)
			private.Copy(m)
			m = u.apply(private, w.spares[u.number])
		}
		u.addGram(partial(w), m)
	}, func(w *worker) { drain(u.gram, partial(w)) })
}

// reduce does the pieces of work in runs that depend on their count alone, and merges after each run, in order.
func (c *Copies) reduce(count int, work func(w *worker, k int), merge func(w *worker)) {
	run := (count + mostTasks - 1) / mostTasks
	parallel.Reduce(len(c.workers), (count+run-1)/run, func(w, task int) {
		for k := task * run; k < min((task+1)*run, count); k++ {
			work(&c.workers[w], k)
		}
	}, func(w, _ int) { merge(&c.workers[w]) })
}

// drain moves a partial sum into the total.
func drain(total, partial linalg.Mat) {
	linalg.Axpy(total.Data, 1, partial.Data)
	clear(partial.Data)
}
