package main

// A tile's sums take up to 24 registers, the row of b the next four, and numbers of a the last four in turn.
const (
	firstOfB, firstOfA vector = 24, 28
	registersOfA              = 4
)

// neonTileRows[vectors-1] is the tallest tile that fits the registers; package simd has the same numbers.
var neonTileRows = []int{8, 8, 8, 6}

// The largest tile of inner products, likewise.
const neonDotRows, neonDotColumns = 6, 4

func (n *neon) product() {
	n.begin("product")
	n.choose("last", neonLanes, func(last int) {
		n.choose("vectors", len(neonTileRows), func(vectors int) {
			n.choose("rows", neonTileRows[vectors-1], func(rows int) { n.productTiles(rows, vectors, last < neonLanes) })
		})
	})
}

func (n *neon) productTiles(rows, vectors int, partial bool) {
	sums, rowOfB := vectorRange(0, rows*vectors), vectorRange(firstOfB, vectors)
	a, c := n.argument("a"), n.argument("c")
	rowStep, depthStep, ldb, ldc := n.argument("rowStep"), n.argument("depthStep"), n.argument("ldb"), n.argument("ldc")
	n.repeat(n.argument("tiles"), func() {
		n.zero(sums)
		rowsOfA, along, b := n.rowPointers(a, rowStep, rows), n.duplicate("ZR"), n.argument("b")
		n.repeat(n.argument("depth"), func() {
			n.load(b, rowOfB, partial)
			for i, row := range rowsOfA {
				factor := firstOfA + vector(i%registersOfA)
				n.loadLane(row, along, factor)
				for j, part := range rowOfB {
					n.do(addScaled, part, factor, sums[i*vectors+j])
				}
			}
			n.emit("ADD %s, %s", depthStep, along)
			n.emit("ADD %s, %s", ldb, b)
		})
		n.scalarArgument("alpha", firstOfA)
		n.eitherWay(func(add bool) {
			for i := range rows {
				n.storeScaled(sums[i*vectors:][:vectors], firstOfA, firstOfB, c, add, partial)
				n.emit("ADD %s, %s", ldc, c)
			}
		})
	})
	n.emit("RET")
}

func (n *neon) productNT() {
	n.begin("productNT")
	n.choose("rows", neonDotRows, func(rows int) {
		n.choose("columns", neonDotColumns, func(columns int) { n.dotTiles(rows, columns) })
	})
}

func (n *neon) dotTiles(rows, columns int) {
	sums := vectorRange(0, rows*columns)
	a, c, lda, ldc := n.argument("a"), n.argument("c"), n.argument("lda"), n.argument("ldc")
	b, ldb := n.argument("b"), n.argument("ldb")
	n.repeat(n.argument("tiles"), func() {
		n.zero(sums)
		rowsOfA, depth := n.rowPointers(a, lda, rows), n.argument("depth")
		rowsOfB := n.rowPointers(n.duplicate(b), ldb, columns)
		step := func(load string) {
			for j, row := range rowsOfB {
				n.emit("%s.P %d(%s), F%d", load, neonBytes, row, firstOfB+vector(j))
			}
			for i, row := range rowsOfA {
				left := firstOfA + vector(i%registersOfA)
				n.emit("%s.P %d(%s), F%d", load, neonBytes, row, left)
				for j := range columns {
					n.multiplyAdd(left, firstOfB+vector(j), sums[i*columns+j])
				}
			}
		}
		n.consume(depth, neonLanes, func() { step(loads["vector"]) })
		n.unlessZero(depth, func() { step(loads["lane"]) })
		n.scalarArgument("alpha", firstOfA)
		n.eitherWay(func(add bool) {
			for i := range rows {
				n.storeScaled(n.totals(sums[i*columns:][:columns]), firstOfA, firstOfB, c, add, columns%neonLanes != 0)
				n.emit("ADD %s, %s", ldc, c)
			}
		})
	})
	n.emit("RET")
}
