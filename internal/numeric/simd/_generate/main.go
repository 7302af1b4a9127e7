// Command generate writes the assembly of package simd, once for each instruction set. Run it with `go generate`.
// Strides and offsets that it is passed are in bytes.
package main

import (
	"flag"
	"fmt"
	"log"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func main() {
	neonPath := flag.String("neon", "kernels_arm64", "the path of the files for arm64, without .s and .go")
	build.ConstraintExpr("!noasm")
	tables()
	for _, set := range []isa{avx512(), avx2()} {
		set.product()
		set.productNT()
		set.dot()
		set.combine()
		set.rotate()
		set.gatherRows()
		set.scatterRows()
		set.rowDots()
		set.spread()
		set.linkProducts()
		set.linkOuters()
	}
	prefetchRows()
	prefetch()
	build.Generate()
	if err := writeNEON(*neonPath); err != nil {
		log.Fatal(err)
	}
}

// begin starts a function whose arguments all stay where they are.
func (s isa) begin(name string) {
	build.TEXT(name+s.name, build.NOSPLIT, signatures[name])
	build.Pragma("noescape")
}

func finish() {
	build.VZEROUPPER()
	build.RET()
}

// argument loads an integer or pointer argument.
func argument(name string) reg.Register { return build.Load(build.Param(name), build.GP64()) }

// slot returns where an argument lies on the stack.
func slot(name string) operand.Mem {
	basic, err := build.Param(name).Resolve()
	if err != nil {
		panic(err)
	}
	return basic.Addr
}

func at(base reg.Register, offset int) operand.Mem { return operand.Mem{Base: base, Disp: offset} }

func indexed(base, index reg.Register, scale uint8) operand.Mem {
	return operand.Mem{Base: base, Index: index, Scale: scale}
}

func duplicate(r reg.Register) reg.Register {
	c := build.GP64()
	build.MOVQ(r, c)
	return c
}

var labels int

func newLabel(name string) operand.LabelRef {
	labels++
	return operand.LabelRef(fmt.Sprintf("%s%d", name, labels))
}

func place(label operand.LabelRef) { build.Label(string(label)) }

// repeat runs body count times, at least once, and uses count up.
func repeat(count reg.Register, body func()) {
	top := newLabel("loop")
	place(top)
	body()
	build.DECQ(count)
	build.JNZ(top)
}

// consume runs body for each whole step in count, and leaves the remainder there.
func consume(count reg.Register, step int, body func()) {
	top, test := newLabel("loop"), newLabel("test")
	build.JMP(test)
	place(top)
	body()
	place(test)
	build.SUBQ(operand.U32(step), count)
	build.JGE(top)
	build.ADDQ(operand.U32(step), count)
}

// choose runs variant(v) for the value v of the argument, which lies in [low, high]. Each variant must return.
func choose(name string, low, high int, variant func(v int)) {
	for v := high; v > low; v-- {
		next := newLabel("next")
		build.CMPQ(slot(name), operand.U8(v))
		build.JNE(next)
		variant(v)
		place(next)
	}
	variant(low)
}

// ifAdding runs yes if the argument add is true, else no.
func ifAdding(yes, no func()) {
	otherwise, done := newLabel("otherwise"), newLabel("done")
	build.CMPB(slot("add"), operand.U8(0))
	build.JE(otherwise)
	yes()
	build.JMP(done)
	place(otherwise)
	no()
	place(done)
}

// unlessZero runs body if count is not 0.
func unlessZero(count reg.Register, body func()) {
	done := newLabel("done")
	build.TESTQ(count, count)
	build.JZ(done)
	body()
	place(done)
}

// rowCursor addresses up to 8 rows, a stride apart, from two base registers.
type rowCursor struct {
	bases          []reg.Register
	stride, triple reg.Register
}

func newRowCursor(start, stride, triple reg.Register, rows int) rowCursor {
	c := rowCursor{[]reg.Register{duplicate(start)}, stride, triple}
	if rows > 4 {
		second := build.GP64()
		build.LEAQ(indexed(start, stride, 4), second)
		c.bases = append(c.bases, second)
	}
	return c
}

func (c rowCursor) row(i int) operand.Mem {
	base := c.bases[i/4]
	return []operand.Mem{at(base, 0), indexed(base, c.stride, 1), indexed(base, c.stride, 2), indexed(base, c.triple, 1)}[i%4]
}

func (c rowCursor) advance(by operand.Op) {
	for _, base := range c.bases {
		build.ADDQ(by, base)
	}
}

func tripled(stride reg.Register) reg.Register {
	triple := build.GP64()
	build.LEAQ(indexed(stride, stride, 2), triple)
	return triple
}
