package kernel

import (
	"github.com/lacuna-tc/lacuna/internal/numeric/linalg"
	"github.com/lacuna-tc/lacuna/internal/numeric/parallel"
)

// Values sets dst to the entries of x.
func (p *Plan) Values(dst []float64, x Parts) {
	p.load(x)
	p.run(pass{dst: dst})
}

// Derivative returns the sum of squares of the entries of x's derivative along direction.
// It also stores the entries in dst, unless that is nil.
func (p *Plan) Derivative(dst []float64, x, direction Parts) float64 {
	p.load(x, direction)
	return p.run(pass{dst: dst, direction: true})
}

// Gradient returns Σ (x − values)², and sets dst to the partial derivatives of half of that.
func (p *Plan) Gradient(dst, x Parts, values []float64) float64 {
	p.load(x)
	squares := p.run(pass{values: values, backward: true})
	p.unload(dst)
	return squares
}

// Adjoint sets dst to the partial derivatives of Σ weights·x. It is the adjoint of Derivative.
func (p *Plan) Adjoint(dst, x Parts, weights []float64) {
	p.load(x)
	p.run(pass{weights: weights, backward: true})
	p.unload(dst)
}

// pass says what one walk over the tree does.
type pass struct {
	dst, values, weights []float64
	direction, backward  bool
}

func (p *Plan) run(job pass) (squares float64) {
	blocks := len(p.blocks) - 1
	if job.backward {
		p.clearTotal()
	}
	var each [mostBlocks]float64
	work := func(id, block int) {
		if p.workers[id] == nil {
			p.workers[id] = newWorker(p.workspace)
		}
		each[block] = p.workers[id].runBlock(p, job, block)
	}
	if job.backward && blocks > 1 {
		parallel.Reduce(p.threads, blocks, work, func(id, block int) { p.merge(p.workers[id].own, block) })
	} else {
		parallel.For(p.threads, blocks, work)
	}
	for _, s := range each[:blocks] {
		squares += s
	}
	return squares
}

func (w *workspace) clearTotal() {
	if w.total.core == nil {
		w.total = w.newSums()
		return
	}
	clear(w.total.core)
	for _, table := range w.total.tables {
		clear(table.Data)
	}
}

// merge moves a block's sums into the total, and leaves zeros behind.
func (p *Plan) merge(own sums, block int) {
	move := func(to, from []float64) {
		const piece = 2048 // cleared while still in cache
		for at := 0; at < len(from); at += piece {
			end := min(at+piece, len(from))
			linalg.Axpy(to[at:end], 1, from[at:end])
			clear(from[at:end])
		}
	}
	move(p.total.core, own.core)
	for level, table := range own.tables {
		top, bottom := 0, table.Rows
		if level == 0 {
			top, bottom = int(p.levels[0].index[p.blocks[block]]), int(p.levels[0].index[p.blocks[block+1]-1])+1
		}
		move(p.total.tables[level].Data[top*table.Cols:], table.Data[top*table.Cols:bottom*table.Cols])
	}
}
