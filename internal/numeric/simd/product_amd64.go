//go:build !noasm

package simd

// tile returns the vectors in the next panel, of so many columns that are left, and its tallest tile.
func tile(columns int) (vectors, tallest int) {
	switch vectors = vectorsIn(columns); {
	case vectors == 1:
		return 1, 8
	case active == AVX2:
		return 2, 6
	case vectors == 2 || vectors == 4:
		return 2, 8
	}
	return 3, 8
}

// dotTile returns the most columns and rows in a tile of inner products.
func dotTile() (widest, tallest int) {
	if active == AVX512 {
		return 8, 3
	}
	return 4, 2
}

func productTiles(tiles, rows, vectors, last, depth int, alpha float64,
	a *float64, rowStep, depthStep int, b *float64, ldb int, c *float64, ldc int, add bool,
) {
	if active == AVX512 {
		productAVX512(tiles, rows, vectors, last, depth, alpha, a, rowStep, depthStep, b, ldb, c, ldc, add)
	} else {
		productAVX2(tiles, rows, vectors, last, depth, alpha, a, rowStep, depthStep, b, ldb, c, ldc, add)
	}
}

func dotTiles(tiles, rows, columns, depth int, alpha float64, a *float64, lda int, b *float64, ldb int, c *float64, ldc int, add bool) {
	if active == AVX512 {
		productNTAVX512(tiles, rows, columns, depth, alpha, a, lda, b, ldb, c, ldc, add)
	} else {
		productNTAVX2(tiles, rows, columns, depth, alpha, a, lda, b, ldb, c, ldc, add)
	}
}
