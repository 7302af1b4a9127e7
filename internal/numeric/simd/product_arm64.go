//go:build !noasm

package simd

// tile returns the vectors in the next panel, of so many columns that are left, and its tallest tile.
// The last two panels are made alike, since one of a single vector loads a number for each multiply-add.
func tile(columns int) (vectors, tallest int) {
	switch vectors = vectorsIn(columns); {
	case vectors <= 3:
		return vectors, 8
	case vectors == 5 || vectors == 6:
		return 3, 8
	}
	return 4, 6
}

// dotTile returns the most columns and rows in a tile of inner products.
func dotTile() (widest, tallest int) { return 4, 6 }

func productTiles(tiles, rows, vectors, last, depth int, alpha float64,
	a *float64, rowStep, depthStep int, b *float64, ldb int, c *float64, ldc int, add bool,
) {
	productNEON(tiles, rows, vectors, last, depth, alpha, a, rowStep, depthStep, b, ldb, c, ldc, add)
}

func dotTiles(tiles, rows, columns, depth int, alpha float64, a *float64, lda int, b *float64, ldb int, c *float64, ldc int, add bool) {
	productNTNEON(tiles, rows, columns, depth, alpha, a, lda, b, ldb, c, ldc, add)
}
