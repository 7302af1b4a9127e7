//go:build (amd64 || arm64) && !noasm

package simd

// Products are cut into blocks that stay in cache, and those into tiles that stay in registers. Nothing is packed:
// the matrices here are too thin to repay the copy.
const (
	depthBlock    = 128
	dotDepthBlock = 384
	// blockArea is the most numbers of a in a block.
	blockArea = 1 << 15
)

// bands returns how many tiles of what height to take next from so many rows. The last two are made alike,
// since a tile of one or two rows cannot keep the processor busy.
func bands(rows, tallest int) (tiles, height int) {
	switch {
	case rows <= tallest:
		return 1, rows
	case rows < 2*tallest:
		return 1, (rows + 1) / 2
	}
	tiles = int(uint32(rows) / uint32(tallest))
	if rest := rows - tiles*tallest; rest > 0 && 2*rest < tallest {
		tiles--
	}
	return tiles, tallest
}

// rowBlock returns how many rows of a go into a block: all, or a multiple of every tile's height.
func rowBlock(rows, depth int) int {
	if rows*depth <= blockArea {
		return rows
	}
	return blockArea / depth / 24 * 24
}

func product(o *Operands) {
	if active == Plain {
		productPlain(o)
		return
	}
	lanes := int(active)
	rowStep, depthStep := o.steps()
	for p := 0; p < o.K; p += depthBlock {
		depth, add := min(depthBlock, o.K-p), o.Add || p > 0
		for top, block := 0, rowBlock(o.M, depth); top < o.M; top += block {
			for left := 0; left < o.N; {
				vectors, tallest := tile(o.N - left)
				width := min(vectors*lanes, o.N-left)
				last, bottom := width-(vectors-1)*lanes, o.bottom(top+block, left+width)
				for i := top; i < bottom; {
					tiles, rows := bands(bottom-i, tallest)
					a, b, c := &o.A[i*rowStep+p*depthStep], &o.B[p*o.LDB+left], &o.C[i*o.LDC+left]
					productTiles(tiles, rows, vectors, last, depth, o.Alpha, a, 8*rowStep, 8*depthStep, b, 8*o.LDB, c, 8*o.LDC, add)
					i += tiles * rows
				}
				left += width
			}
		}
	}
}

// bottom returns the end of the rows to compute in a block that ends at these limits.
func (o *Operands) bottom(rowLimit, columnLimit int) int {
	if o.Upper {
		return min(o.M, rowLimit, columnLimit)
	}
	return min(o.M, rowLimit)
}

func productNT(o *Operands) {
	if active == Plain {
		productNTPlain(o)
		return
	}
	widest, tallest := dotTile()
	for p := 0; p < o.K; p += dotDepthBlock {
		depth, add := min(dotDepthBlock, o.K-p), o.Add || p > 0
		for top, block := 0, rowBlock(o.M, depth); top < o.M; top += block {
			for left := 0; left < o.N; left += widest {
				columns := min(widest, o.N-left)
				for i, bottom := top, o.bottom(top+block, left+columns); i < bottom; {
					tiles, rows := bands(bottom-i, tallest)
					a, b, c := &o.A[i*o.LDA+p], &o.B[left*o.LDB+p], &o.C[i*o.LDC+left]
					dotTiles(tiles, rows, columns, depth, o.Alpha, a, 8*o.LDA, b, 8*o.LDB, c, 8*o.LDC, add)
					i += tiles * rows
				}
			}
		}
	}
}
