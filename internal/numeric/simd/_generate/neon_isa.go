package main

import "fmt"

// move calls emit with the fewest instructions that go through the vectors at base, which take them in pairs.
// If partial, the last vector has only its lower lane.
func move(base general, vectors []vector, partial bool, emit func(size, memory, registers string)) {
	whole := len(vectors)
	if partial {
		whole--
	}
	for j := 0; j < len(vectors); j++ {
		memory := fmt.Sprintf("%d(%s)", j*neonBytes, base)
		switch {
		case j+1 < whole:
			emit("pair", memory, fmt.Sprintf("(F%d, F%d)", vectors[j], vectors[j+1]))
			j++
		case j < whole:
			emit("vector", memory, fmt.Sprint("F", vectors[j]))
		default:
			emit("lane", memory, fmt.Sprint("F", vectors[j]))
		}
	}
}

var (
	loads  = map[string]string{"pair": "FLDPQ", "vector": "FMOVQ", "lane": "FMOVD"}
	stores = map[string]string{"pair": "FSTPQ", "vector": "FMOVQ", "lane": "FMOVD"}
)

func (n *neon) load(base general, to []vector, partial bool) {
	move(base, to, partial, func(size, memory, registers string) { n.emit("%s %s, %s", loads[size], memory, registers) })
}

func (n *neon) store(from []vector, base general, partial bool) {
	move(base, from, partial, func(size, memory, registers string) { n.emit("%s %s, %s", stores[size], registers, memory) })
}

// loadLane reads the number at base + offset into the lower lane, and clears the upper one.
func (n *neon) loadLane(base, offset general, to vector) {
	n.emit("FMOVD (%s)(%s), F%d", base, offset, to)
}

func (n *neon) zero(registers []vector) {
	for _, r := range registers {
		n.emit("VMOVI $0, V%d.B16", r)
	}
}

// multiplyAdd adds a·b to sum, lane by lane.
func (n *neon) multiplyAdd(a, b, sum vector) { n.emit("VFMLA V%d.D2, V%d.D2, V%d.D2", b, a, sum) }

// encoded is an instruction on vectors of two doubles that Go's assembler lacks. Its word has the three registers
// d, n and m at bits 0, 5 and 16. Its text is in Arm's own syntax, which `go tool objdump -gnu` prints too.
type encoded struct {
	word uint32
	text string
}

var (
	// The scaling instructions multiply both lanes of n by the lower lane of m.
	scale          = encoded{0x4fc09000, "fmul v%d.2d, v%d.2d, v%d.d[0]"}
	addScaled      = encoded{0x4fc01000, "fmla v%d.2d, v%d.2d, v%d.d[0]"}
	subtractScaled = encoded{0x4fc05000, "fmls v%d.2d, v%d.2d, v%d.d[0]"}
	addLanes       = encoded{0x4e60d400, "fadd v%d.2d, v%d.2d, v%d.2d"}
	multiplyLanes  = encoded{0x6e60dc00, "fmul v%d.2d, v%d.2d, v%d.2d"}
	// addPairs leaves the total of n in the lower lane, and that of m in the upper.
	addPairs = encoded{0x6e60d400, "faddp v%d.2d, v%d.2d, v%d.2d"}
)

// do applies an encoded instruction to a and b.
func (n *neon) do(op encoded, a, b, result vector) {
	n.emit("WORD $0x%08x // "+op.text, op.word|uint32(result)|uint32(a)<<5|uint32(b)<<16, result, a, b)
}

// totals returns vectors whose lanes have the totals of sums, in order. It overwrites sums.
func (n *neon) totals(sums []vector) []vector {
	var pairs []vector
	for i := 0; i < len(sums); i += neonLanes {
		n.do(addPairs, sums[i], sums[min(i+1, len(sums)-1)], sums[i])
		pairs = append(pairs, sums[i])
	}
	return pairs
}

// storeSums sets the vectors at base to sums, plus what is there if add. It overwrites sums and scratch.
func (n *neon) storeSums(sums []vector, scratch vector, base general, add, partial bool) {
	if add {
		old := vectorRange(scratch, len(sums))
		n.load(base, old, partial)
		for j, sum := range sums {
			n.do(addLanes, sum, old[j], sum)
		}
	}
	n.store(sums, base, partial)
}

// storeScaled sets the vectors at base to alpha·sums, plus what is there if add. It overwrites scratch.
func (n *neon) storeScaled(sums []vector, alpha, scratch vector, base general, add, partial bool) {
	results, op := vectorRange(scratch, len(sums)), scale
	if add {
		n.load(base, results, partial)
		op = addScaled
	}
	for j, sum := range sums {
		n.do(op, sum, alpha, results[j])
	}
	n.store(results, base, partial)
}
