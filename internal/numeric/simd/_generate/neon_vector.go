package main

// neonUnroll vectors go through a loop at once: with eight sums, a dot product hides the latency of its multiply-adds.
const neonUnroll = 8

// sweep calls step for all of the n numbers behind the pointers, with the count of vectors that it is to take.
func (n *neon) sweep(pointers []general, unroll int, step func(vectors int, partial bool)) {
	count := n.argument("n")
	for _, vectors := range []int{unroll, 1} {
		n.consume(count, vectors*neonLanes, func() {
			step(vectors, false)
			n.advance(vectors*neonBytes, pointers...)
		})
	}
	n.unlessZero(count, func() { step(1, true) })
}

func (n *neon) dot() {
	n.begin("dot")
	x, y, sums := n.argument("x"), n.argument("y"), vectorRange(0, neonUnroll)
	n.zero(sums)
	n.sweep([]general{x, y}, neonUnroll, func(vectors int, partial bool) {
		xs, ys := vectorRange(neonUnroll, vectors), vectorRange(2*neonUnroll, vectors)
		n.load(x, xs, partial)
		n.load(y, ys, partial)
		for j := range vectors {
			n.multiplyAdd(xs[j], ys[j], sums[j])
		}
	})
	for len(sums) > 1 {
		sums = n.totals(sums)
	}
	n.emit("FMOVD F%d, %s", n.totals(sums)[0], n.slot(n.signature.Results().At(0)))
	n.emit("RET")
}

func (n *neon) combine() {
	n.begin("combine")
	const a, b vector = 30, 31
	dst, x, y := n.argument("dst"), n.argument("x"), n.argument("y")
	n.scalarArgument("a", a)
	n.scalarArgument("b", b)
	n.sweep([]general{dst, x, y}, neonUnroll, func(vectors int, partial bool) {
		xs, ys := vectorRange(0, vectors), vectorRange(neonUnroll, vectors)
		n.load(x, xs, partial)
		n.load(y, ys, partial)
		for j := range vectors {
			n.do(scale, xs[j], a, xs[j])
			n.do(addScaled, ys[j], b, xs[j])
		}
		n.store(xs, dst, partial)
	})
	n.emit("RET")
}

func (n *neon) rotate() {
	n.begin("rotate")
	const cos, sin vector = 30, 31
	const unroll = neonUnroll / 2 // each vector takes four registers
	x, y := n.argument("x"), n.argument("y")
	n.scalarArgument("cos", cos)
	n.scalarArgument("sin", sin)
	n.sweep([]general{x, y}, unroll, func(vectors int, partial bool) {
		p, q := vectorRange(0, vectors), vectorRange(unroll, vectors)
		first, second := vectorRange(2*unroll, vectors), vectorRange(3*unroll, vectors)
		n.load(x, p, partial)
		n.load(y, q, partial)
		for j := range vectors {
			n.do(scale, p[j], cos, first[j])
			n.do(scale, q[j], cos, second[j])
			n.do(subtractScaled, q[j], sin, first[j])
			n.do(addScaled, p[j], sin, second[j])
		}
		n.store(first, x, partial)
		n.store(second, y, partial)
	})
	n.emit("RET")
}
