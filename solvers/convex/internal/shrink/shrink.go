// Package shrink is the singular value shrinkage that every convex solver iterates.
//
// Each of those methods keeps a copy Z_d of the tensor for each mode d, splits it into shrink_d(Z_d) and the rest,
// and makes the next copies from one of the two parts and a tensor that all modes share. Copies.Advance does this in
// place. It never forms an unfolding: singular vectors come from the Gram matrix on the shorter side, summed over
// tiles. Modes whose fibres lie close together are shrunk, updated and summed into their next Gram matrices in a
// single pass over memory; each of the others takes two passes more.
// Unless a method needs the sum of the copies, the shared tensor exists only a block at a time.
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

// Step is one iteration. With P_d = Z_d − shrink_d(Z_d), it hands Update the sum over d of Input·Z_d + Part·P_d.
// Update turns that into a tensor D in place, and each Z_d becomes Carry·P_d + D.
type Step struct {
	// Thresholds has one for each copy.
	Thresholds []float64
	// Spared, if set, has for each copy the number of its largest singular values that stay whole if they exceed the
	// threshold. That is the step of the truncated nuclear norm.
	Spared []int
	// Shrunk makes P_d = shrink_d(Z_d) instead.
	Shrunk             bool
	Input, Part, Carry float64
	// Update is called once for each block, for several at a time.
	Update func(b Block, sum []float64) Squares
}

// Copies holds the Z_d, which start at zero.
type Copies struct {
	all          []*unfolding
	outer, inner []*unfolding // inner ones have the blocks as their tiles
	size, block  int
	// total is the sum of the Z_d, from the first step on that has an Input.
	total   []float64
	workers []worker
}

// worker is the scratch space of a thread.
type worker struct {
	packed, image []float64
	shared        []float64 // a block, made when it is first needed
	grams         []linalg.Mat
	squares       Squares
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
		u := newUnfolding(l, entries)
		c.all, *group = append(c.all, u), append(*group, u)
		largest, side = max(largest, u.tiles[0].size()), max(side, l.side())
	}
	c.workers = make([]worker, min(max(threads, 1), size/threadEntries+1, mostTasks))
	for i := range c.workers {
		w := &c.workers[i]
		w.packed, w.image, w.grams = linalg.New(1, largest).Data, linalg.New(1, largest).Data, []linalg.Mat{linalg.New(side, side)}
		for _, u := range c.inner {
			w.grams = append(w.grams, linalg.New(u.side(), u.side()))
		}
	}
	return c
}

// Bytes is about the memory of Copies for these modes, with the Gram matrices and their decompositions.
// As a single block, or for steps with an Input, they take a tensor more.
func Bytes(shape, modes []int) float64 {
	size := tensor.Entries(shape)
	numbers := float64(len(modes))*size + min(size, blockEntries)
	for _, mode := range modes {
		side := min(float64(shape[mode]), size/float64(shape[mode]))
		numbers += 12 * side * side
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
	c.update(Step{Update: func(b Block, z []float64) Squares {
		set(b, z)
		return Squares{}
	}})
}

// Advance takes a step, and returns the total of what its Update returned. If ctx is cancelled, it returns before
// the first call of Update or after the last, and the copies are of no further use.
func (c *Copies) Advance(ctx context.Context, step Step) (Squares, error) {
	if step.Input != 0 && c.total == nil {
		c.total = linalg.New(1, c.size).Data
		c.sum(c.total, Block{To: c.size}, 0, 1)
	}
	for _, u := range c.outer {
		c.sumGram(ctx, u, false)
	}
	if err := c.decompose(ctx, step); err != nil {
		return Squares{}, err
	}
	for _, u := range c.outer {
		parallel.For(len(c.workers), len(u.tiles), func(w, k int) {
			if ctx.Err() == nil {
				c.workers[w].split(u, u.tiles[k])
			}
		})
	}
	if err := ctx.Err(); err != nil {
		return Squares{}, err
	}
	return c.update(step), nil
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

// split replaces a tile of Z_d by that of P_d.
func (w *worker) split(u *unfolding, t tile) {
	t.store(u.z, u.apply(t.load(u.z, w.packed), w.image))
}

// sum multiplies dst by kept, and adds the weight times that block of every copy.
func (c *Copies) sum(dst []float64, b Block, kept, weight float64) {
	if first := b.Of(c.all[0].z); kept == 0 {
		linalg.Scale(dst, weight, first) // What dst held need not be finite.
	} else {
		linalg.Combine(dst, kept, dst, weight, first)
	}
	for _, u := range c.all[1:] {
		linalg.Axpy(dst, weight, b.Of(u.z))
	}
}

// shared returns the storage for a block of the shared tensor.
func (c *Copies) shared(w *worker, b Block) []float64 {
	if c.total != nil {
		return b.Of(c.total)
	}
	if w.shared == nil {
		w.shared = linalg.New(1, c.block).Data
	}
	return w.shared[:b.To-b.From]
}

// update is the pass over the blocks.
func (c *Copies) update(step Step) (total Squares) {
	for _, u := range c.inner {
		clear(u.gram.Data)
	}
	c.reduce(c.Blocks(), func(w *worker, k int) {
		b := Block{k, k * c.block, min((k+1)*c.block, c.size)}
		for _, u := range c.inner {
			w.split(u, u.tiles[k])
		}
		shared := c.shared(w, b)
		c.sum(shared, b, step.Input, step.Part)
		w.squares.Add(step.Update(b, shared))
		for d, u := range c.inner {
			linalg.Combine(b.Of(u.z), step.Carry, b.Of(u.z), 1, shared)
			u.addGram(w.grams[d+1], u.tiles[k].load(u.z, w.packed))
		}
		for _, u := range c.outer {
			linalg.Combine(b.Of(u.z), step.Carry, b.Of(u.z), 1, shared)
		}
		if c.total != nil {
			c.sum(shared, b, 0, 1)
		}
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
		m := u.tiles[k].load(u.z, w.packed)
		if mapped {
			private := linalg.View(m.Rows, m.Cols, w.packed)
			private.Copy(m)
			m = u.apply(private, w.image)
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
