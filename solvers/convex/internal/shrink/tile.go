package shrink

import (
	"iter"

	"github.com/lacuna-tc/lacuna/internal/numeric/linalg"
	"github.com/lacuna-tc/lacuna/internal/numeric/simd"
)

// layout is a tensor seen as `before` matrices of size n × after, whose rows make up those of one unfolding.
type layout struct {
	before, n, after int
	// across is true if the unfolding's columns are the fewer, so that its right singular vectors are sought.
	across bool
}

func newLayout(shape []int, mode int) layout {
	before, after := linalg.Around(shape, mode)
	n := shape[mode]
	if after == 1 { // The tensor itself is the transposed unfolding, which has the same shrinkage.
		before, n, after = 1, before, n
	}
	return layout{before, n, after, n > before*after}
}

// side is the size of the Gram matrix.
func (l layout) side() int { return min(l.n, l.before*l.after) }

// span is the least number of consecutive entries that can be shrunk without the others.
func (l layout) span() int {
	switch {
	case !l.across:
		return l.n * l.after
	case l.before == 1:
		return l.after
	}
	return l.before * l.n * l.after
}

// extent is a place or a size in a layout: of its matrices, their rows, and their columns.
type extent struct{ parts, rows, cols int }

func (e extent) entries() int { return e.parts * e.rows * e.cols }

// tileExtent returns the size of tiles of about so many entries. If that is a multiple of span, tile k holds exactly
// the k-th run of so many entries.
func (l layout) tileExtent(entries int) extent {
	fibres := max(entries/l.side(), 1)
	switch {
	case l.across:
		return extent{l.before, min(fibres, l.n), l.after}
	case fibres >= l.after:
		return extent{min(fibres/l.after, l.before), l.n, l.after}
	}
	even := pieces(l.after, pieces(l.after, fibres))
	return extent{1, l.n, min(simd.Padded(even), l.after)}
}

// pieces returns how many pieces of a length it takes to cover the total.
func pieces(total, length int) int { return (total + length - 1) / length }

// tiled is a tensor that is stored as the tiles of one unfolding, so that products need no copy of them. A tile is a
// matrix that fits in cache: the same rows and columns of some of the layout's matrices, side by side.
type tiled struct {
	layout
	// most is the size of a tile that is not at an edge, and counts has the number of tiles in each direction.
	most, counts extent
	// Every tile has the capacity of the largest, so that it can trade its storage for a spare one.
	tiles []linalg.Mat
}

func newTiled(l layout, tileEntries int) tiled {
	t := tiled{layout: l, most: l.tileExtent(tileEntries)}
	t.counts = extent{pieces(l.before, t.most.parts), pieces(l.n, t.most.rows), pieces(l.after, t.most.cols)}
	storage := linalg.New(t.counts.entries(), simd.Padded(t.most.entries()))
	for part := 0; part < l.before; part += t.most.parts {
		for row := 0; row < l.n; row += t.most.rows {
			for col := 0; col < l.after; col += t.most.cols {
				size := t.sizeFrom(extent{part, row, col})
				t.tiles = append(t.tiles, linalg.View(size.rows, size.parts*size.cols, storage.Row(len(t.tiles))))
			}
		}
	}
	return t
}

// sizeFrom returns the size of the tile with this corner.
func (t *tiled) sizeFrom(corner extent) extent {
	return extent{
		parts: min(t.most.parts, t.before-corner.parts),
		rows:  min(t.most.rows, t.n-corner.rows),
		cols:  min(t.most.cols, t.after-corner.cols),
	}
}

// match yields pairs of views of the same entries, until they have covered the block: the first of x, which has that
// block in the tensor's own order, and the second of a tile.
func (t *tiled) match(b Block, x []float64) iter.Seq2[linalg.Mat, linalg.Mat] {
	return func(yield func(plain, stored linalg.Mat) bool) {
		for offset := b.From; offset < b.To; {
			at := extent{offset / t.after / t.n, offset / t.after % t.n, offset % t.after}
			number := extent{at.parts / t.most.parts, at.rows / t.most.rows, at.cols / t.most.cols}
			corner := extent{number.parts * t.most.parts, number.rows * t.most.rows, number.cols * t.most.cols}
			tile, size := t.tiles[(number.parts*t.counts.rows+number.rows)*t.counts.cols+number.cols], t.sizeFrom(corner)

			rows, cols := 1, min(corner.cols+size.cols-at.cols, b.To-offset)
			if cols == t.after { // Whole rows follow each other in x.
				rows = min(corner.rows+size.rows-at.rows, (b.To-offset)/cols)
			}
			top, left := at.rows-corner.rows, (at.parts-corner.parts)*size.cols+at.cols-corner.cols
			if !yield(linalg.View(rows, cols, x[offset-b.From:]), tile.Slice(top, top+rows, left, left+cols)) {
				return
			}
			offset += rows * cols
		}
	}
}

// combine sets dst to a·dst + b·src.
func combine(dst linalg.Mat, a, b float64, src linalg.Mat) {
	if dst.Stride == dst.Cols && src.Stride == src.Cols {
		linalg.Combine(dst.Data, a, dst.Data, b, src.Data)
		return
	}
	for i := range dst.Rows {
		row := dst.Row(i)
		linalg.Combine(row, a, row, b, src.Row(i))
	}
}
