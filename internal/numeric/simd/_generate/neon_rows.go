package main

// The most vectors of a row that a kernel takes in one go; package simd has the same numbers.
const neonRowVectors, neonLinkVectors = 8, 6

// nextIndex returns the index at the pointer, and moves the pointer on.
func (n *neon) nextIndex(index general) general {
	r := n.register()
	n.emit("MOVW.P 4(%s), %s", index, r)
	return r
}

// rowAt sets to = base + number·stride, and returns it.
func (n *neon) rowAt(base, number, stride, to general) general {
	n.emit("MADD %s, %s, %s, %s", stride, base, number, to)
	return to
}

// nextRow returns the address of the row that the next index picks.
func (n *neon) nextRow(base, index, stride general) general {
	number := n.nextIndex(index)
	return n.rowAt(base, number, stride, number)
}

// rebased returns where the row of fibre 0 would lie.
func (n *neon) rebased(name string, stride general) general {
	base := n.argument(name)
	n.scope(func() { n.emit("MSUB %s, %s, %s, %[2]s", stride, base, n.argument("first")) })
	return base
}

// eachRow passes move each packed row, its counterpart in the table, and registers for one.
func (n *neon) eachRow(name string, move func(packed, table general, row []vector)) {
	n.begin(name)
	packed, table, index, stride := n.argument("packed"), n.argument("table"), n.argument("index"), n.argument("stride")
	n.choose("vectors", neonRowVectors, func(vectors int) {
		n.repeat(n.argument("n"), func() {
			move(packed, n.nextRow(table, index, stride), vectorRange(0, vectors))
			n.emit("ADD %s, %s", stride, packed)
		})
		n.emit("RET")
	})
}

func (n *neon) gatherRows() {
	n.eachRow("gatherRows", func(packed, table general, row []vector) {
		n.load(table, row, false)
		n.store(row, packed, false)
	})
}

func (n *neon) scatterRows() {
	n.eachRow("scatterRows", func(packed, table general, row []vector) {
		n.load(packed, row, false)
		n.storeSums(row, neonRowVectors, table, true, false)
	})
}

func (n *neon) rowDots() {
	n.begin("rowDots")
	dst, fibre, table, index := n.argument("dst"), n.argument("fibre"), n.argument("table"), n.argument("index")
	stride, count := n.argument("stride"), n.argument("n")
	fibres := n.rebased("fibres", stride)
	n.choose("vectors", neonRowVectors, func(vectors int) {
		left, right := vectorRange(neonRowVectors, vectors), vectorRange(2*neonRowVectors, vectors)
		for _, samples := range []int{samplesAtOnce, 1} {
			n.consume(count, samples, func() {
				sums := vectorRange(0, samples)
				for _, sum := range sums {
					n.load(n.nextRow(fibres, fibre, stride), left, false)
					n.load(n.nextRow(table, index, stride), right, false)
					n.do(multiplyLanes, left[0], right[0], sum)
					for j := 1; j < vectors; j++ {
						n.multiplyAdd(left[j], right[j], sum)
					}
				}
				totals := n.totals(sums)
				n.eitherWay(func(add bool) { n.storeSums(totals, left[0], dst, add, samples == 1) })
				n.advance(8*samples, dst)
			})
		}
		n.emit("RET")
	})
}

// spread has no branch at a fibre's end, for the same reasons as on x86: a mask clears the sums there.
func (n *neon) spread() {
	n.begin("spread")
	const weight, keep vector = 30, 31
	stride := n.argument("stride")
	fibres, fibreSums, previous := n.rebased("fibres", stride), n.rebased("fibreSums", stride), n.argument("first")
	weights, fibre, index := n.argument("weights"), n.argument("fibre"), n.argument("index")
	table, tableSums := n.argument("table"), n.argument("tableSums")
	n.choose("vectors", neonRowVectors, func(vectors int) {
		sums, row, rowSums := vectorRange(0, vectors), vectorRange(neonRowVectors, vectors), vectorRange(2*neonRowVectors, vectors)
		n.zero(sums)
		n.repeat(n.argument("n"), func() {
			f, i, scratch := n.nextIndex(fibre), n.nextIndex(index), n.register()
			n.emit("FMOVD.P 8(%s), F%d", weights, weight)
			n.emit("CMP %s, %s", f, previous)
			n.emit("CSETM EQ, %s", scratch)
			n.emit("VDUP %s, V%d.D2", scratch, keep)
			n.emit("MOVD %s, %s", f, previous)

			n.load(n.rowAt(table, i, stride, scratch), row, false)
			for j, sum := range sums {
				n.emit("VAND V%d.B16, V%d.B16, V%[2]d.B16", keep, sum)
				n.do(addScaled, row[j], weight, sum)
			}
			n.store(sums, n.rowAt(fibreSums, f, stride, scratch), false)

			n.load(n.rowAt(fibres, f, stride, scratch), row, false)
			n.load(n.rowAt(tableSums, i, stride, scratch), rowSums, false)
			for j, sum := range rowSums {
				n.do(addScaled, row[j], weight, sum)
			}
			n.store(rowSums, scratch, false)
		})
		n.emit("RET")
	})
}

// matrixSize returns the bytes of one matrix in a table of links.
func (n *neon) matrixSize(stride general) general {
	size := n.argument("depth")
	n.emit("MUL %s, %s", stride, size)
	return size
}

func (n *neon) linkProducts() {
	n.begin("linkProducts")
	const scratch, factor vector = samplesAtOnce * neonLinkVectors, 31
	dst, index, stride, step := n.argument("dst"), n.argument("index"), n.argument("stride"), n.argument("step")
	first, table, size, count := n.argument("rows"), n.argument("table"), n.matrixSize(stride), n.argument("n")
	n.choose("vectors", neonLinkVectors, func(vectors int) {
		for _, samples := range []int{samplesAtOnce, 1} {
			n.consume(count, samples, func() {
				sums, rowOfMatrix := vectorRange(0, samples*vectors), vectorRange(scratch, vectors)
				n.zero(sums)
				rows := n.rowPointers(first, step, samples)
				var matrices []general
				for range samples {
					matrices = append(matrices, n.nextRow(table, index, size))
				}
				n.repeat(n.argument("depth"), func() {
					for i, matrix := range matrices {
						n.emit("FMOVD.P 8(%s), F%d", rows[i], factor)
						n.load(matrix, rowOfMatrix, false)
						for j, part := range rowOfMatrix {
							n.do(addScaled, part, factor, sums[i*vectors+j])
						}
						n.emit("ADD %s, %s", stride, matrix)
					}
				})
				n.eitherWay(func(add bool) {
					for i := range samples {
						n.storeSums(sums[i*vectors:][:vectors], scratch, dst, add, false)
						n.emit("ADD %s, %s", stride, dst)
					}
				})
			})
		}
		n.emit("RET")
	})
}

func (n *neon) linkOuters() {
	n.begin("linkOuters")
	const factor vector = 31
	rows, columns, index, stride, step := n.argument("rows"), n.argument("columns"), n.argument("index"), n.argument("stride"), n.argument("step")
	table, size, depth := n.argument("table"), n.matrixSize(stride), n.argument("depth")
	n.choose("vectors", neonLinkVectors, func(vectors int) {
		column, sums := vectorRange(0, vectors), vectorRange(neonLinkVectors, vectors)
		n.repeat(n.argument("n"), func() {
			n.load(columns, column, false)
			matrix, row := n.nextRow(table, index, size), n.duplicate(rows)
			n.repeat(n.duplicate(depth), func() {
				n.emit("FMOVD.P 8(%s), F%d", row, factor)
				n.load(matrix, sums, false)
				for j, sum := range sums {
					n.do(addScaled, column[j], factor, sum)
				}
				n.store(sums, matrix, false)
				n.emit("ADD %s, %s", stride, matrix)
			})
			n.emit("ADD %s, %s", step, rows)
			n.emit("ADD %s, %s", stride, columns)
		})
		n.emit("RET")
	})
}

func (n *neon) prefetchRows() {
	n.begin("prefetchRows")
	table, index, stride := n.argument("table"), n.argument("index"), n.argument("stride")
	n.choose("lines", 2, func(lines int) {
		n.repeat(n.argument("n"), func() {
			row := n.nextRow(table, index, stride)
			for j := range lines {
				n.emit("PRFM %d(%s), PLDL2KEEP", 64*j, row)
			}
		})
		n.emit("RET")
	})
}

func (n *neon) prefetch() {
	n.begin("prefetch")
	from := n.argument("from")
	n.repeat(n.argument("lines"), func() {
		n.emit("PRFM (%s), PLDL2KEEP", from)
		n.advance(64, from)
	})
	n.emit("RET")
}
