package shrink

import "github.com/lacuna-tc/lacuna/internal/numeric/linalg"

// tile is a piece of an unfolding that fits in cache: `parts` strided matrices of the tensor, side by side.
type tile struct {
	offset             int
	rows, cols, stride int
	parts, partStride  int
}

func (t tile) size() int { return t.rows * t.cols * t.parts }

// inPlace reports whether the tensor already holds the tile as a matrix, row after row.
func (t tile) inPlace() bool { return t.parts == 1 && t.cols == t.stride }

// load returns the tile as a matrix: a view of z if it is in place, else a copy in scratch.
func (t tile) load(z, scratch []float64) linalg.Mat {
	if t.inPlace() {
		return linalg.View(t.rows, t.cols, z[t.offset:])
	}
	m := linalg.View(t.rows, t.cols*t.parts, scratch)
	for part := range t.parts {
		from, to := t.offset+part*t.partStride, part*t.cols
		for range t.rows {
			copy(m.Data[to:to+t.cols], z[from:from+t.cols])
			from, to = from+t.stride, to+m.Cols
		}
	}
	return m
}

// store writes m to the tile's place in z, unless it is there already.
func (t tile) store(z []float64, m linalg.Mat) {
	if &z[t.offset] == &m.Data[0] {
		return
	}
	if t.inPlace() {
		copy(z[t.offset:], m.Data)
		return
	}
	for part := range t.parts {
		to, from := t.offset+part*t.partStride, part*t.cols
		for range t.rows {
			copy(z[to:to+t.cols], m.Data[from:from+t.cols])
			to, from = to+t.stride, from+m.Cols
		}
	}
}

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

// tiles cuts the tensor into tiles of about the given number of entries. If that is a multiple of span, tile k is
// exactly the k-th run of so many entries.
func (l layout) tiles(entries int) []tile {
	whole := tile{rows: l.n, cols: l.after, stride: l.after, parts: l.before, partStride: l.n * l.after}
	count := max(entries/l.side(), 1)
	var tiles []tile
	switch {
	case l.across:
		for row := 0; row < l.n; row += count {
			whole.offset, whole.rows = row*l.after, min(count, l.n-row)
			tiles = append(tiles, whole)
		}
	case count >= l.after:
		count /= l.after
		for part := 0; part < l.before; part += count {
			whole.offset, whole.parts = part*whole.partStride, min(count, l.before-part)
			tiles = append(tiles, whole)
		}
	default:
		const line = 8
		pieces := (l.after + count - 1) / count
		count = ((l.after+pieces-1)/pieces + line - 1) / line * line
		for part := range l.before {
			for col := 0; col < l.after; col += count {
				whole.offset, whole.cols, whole.parts = part*whole.partStride+col, min(count, l.after-col), 1
				tiles = append(tiles, whole)
			}
		}
	}
	return tiles
}
