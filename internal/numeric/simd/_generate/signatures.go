package main

// signatures are the same in every instruction set. What each kernel does is said where it is written for x86.
var signatures = map[string]string{
	"product": "func(tiles, rows, vectors, last, depth int, alpha float64, a *float64, rowStep, depthStep int, " +
		"b *float64, ldb int, c *float64, ldc int, add bool)",
	"productNT": "func(tiles, rows, columns, depth int, alpha float64, a *float64, lda int, b *float64, ldb int, " +
		"c *float64, ldc int, add bool)",
	"dot":         "func(n int, x, y *float64) float64",
	"combine":     "func(n int, dst *float64, a float64, x *float64, b float64, y *float64)",
	"rotate":      "func(n int, x, y *float64, cos, sin float64)",
	"gatherRows":  "func(n, vectors, stride int, packed, table *float64, index *int32)",
	"scatterRows": "func(n, vectors, stride int, packed, table *float64, index *int32)",
	"rowDots":     "func(n, vectors, stride, first int, dst, fibres *float64, fibre *int32, table *float64, index *int32, add bool)",
	"spread": "func(n, vectors, stride, first int, weights, fibres, fibreSums *float64, fibre *int32, table, " +
		"tableSums *float64, index *int32)",
	"linkProducts": "func(n, vectors, depth, stride, step int, dst, rows, table *float64, index *int32, add bool)",
	"linkOuters":   "func(n, vectors, depth, stride, step int, rows, columns, table *float64, index *int32)",
	"prefetchRows": "func(n, lines, stride int, table *float64, index *int32)",
	"prefetch":     "func(lines int, from *byte)",
}
