package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// isa hides the differences between the two instruction sets.
type isa struct {
	name  string
	lanes int
	v     []reg.Register
	// tileRows[vectors-1] and dotRows are the tallest tiles that fit the registers; package simd has the same numbers.
	tileRows []int
	dotRows  int
}

func avx512() isa {
	return isa{name: "AVX512", lanes: 8, tileRows: []int{8, 8, 8}, dotRows: 3, v: []reg.Register{
		reg.Z0, reg.Z1, reg.Z2, reg.Z3, reg.Z4, reg.Z5, reg.Z6, reg.Z7, reg.Z8, reg.Z9, reg.Z10,
		reg.Z11, reg.Z12, reg.Z13, reg.Z14, reg.Z15, reg.Z16, reg.Z17, reg.Z18, reg.Z19, reg.Z20,
		reg.Z21, reg.Z22, reg.Z23, reg.Z24, reg.Z25, reg.Z26, reg.Z27, reg.Z28, reg.Z29, reg.Z30, reg.Z31,
	}}
}

func avx2() isa {
	return isa{name: "AVX2", lanes: 4, tileRows: []int{8, 6}, dotRows: 2, v: []reg.Register{
		reg.Y0, reg.Y1, reg.Y2, reg.Y3, reg.Y4, reg.Y5, reg.Y6, reg.Y7,
		reg.Y8, reg.Y9, reg.Y10, reg.Y11, reg.Y12, reg.Y13, reg.Y14, reg.Y15,
	}}
}

func (s isa) wide() bool { return s.lanes == 8 }

func (s isa) bytes() int { return 8 * s.lanes }

// spare returns the i-th register from the top. The topmost is kept for AVX2's mask.
func (s isa) spare(i int) reg.Register { return s.v[len(s.v)-2-i] }

// laneMasks is four words of ones and four of zeros, through which a window slides.
// carry holds the factor for a running sum that goes on, then that for one that starts anew.
var laneMasks, carry operand.Mem

func tables() {
	laneMasks = build.GLOBL("laneMasks", build.RODATA|build.NOPTR)
	for i := range 8 {
		build.DATA(8*i, operand.I64(i/4-1))
	}
	carry = build.GLOBL("carry", build.RODATA|build.NOPTR)
	build.DATA(0, operand.F64(1))
	build.DATA(8, operand.F64(0))
}

// mask makes the partial loads and stores that follow touch only the first count lanes.
func (s isa) mask(count reg.Register) {
	scratch := build.GP64()
	if s.wide() {
		build.XORQ(scratch, scratch)
		build.BTSQ(count, scratch)
		build.DECQ(scratch)
		build.KMOVW(scratch.As32(), reg.K1)
		return
	}
	back := duplicate(count)
	build.NEGQ(back)
	build.LEAQ(laneMasks, scratch)
	build.VMOVUPD(indexed(scratch, back, 8).Offset(32), reg.Y15)
}

// load reads a vector; lanes that are masked off become zero.
func (s isa) load(from operand.Mem, to reg.Register, partial bool) {
	switch {
	case !partial:
		build.VMOVUPD(from, to)
	case s.wide():
		build.VMOVUPD_Z(from, reg.K1, to)
	default:
		build.VMASKMOVPD(from, reg.Y15, to)
	}
}

func (s isa) store(from reg.Register, to operand.Mem, partial bool) {
	switch {
	case !partial:
		build.VMOVUPD(from, to)
	case s.wide():
		build.VMOVUPD(from, reg.K1, to)
	default:
		build.VMASKMOVPD(from, reg.Y15, to)
	}
}

// storeScaled sets the vector at to to alpha·from, plus what is there if add. It overwrites from and scratch.
func (s isa) storeScaled(from, alpha, scratch reg.Register, to operand.Mem, add, partial bool) {
	if add {
		s.load(to, scratch, partial)
		build.VFMADD213PD(scratch, alpha, from)
	} else {
		build.VMULPD(alpha, from, from)
	}
	s.store(from, to, partial)
}

func zero(registers []reg.Register) {
	for _, r := range registers {
		build.VXORPD(r, r, r)
	}
}

// totals leaves in lane i of sums[0] the total of all lanes of sums[i]. It overwrites sums and scratch.
func (s isa) totals(sums []reg.Register, scratch reg.Register) {
	for gap := 1; gap < s.lanes; gap *= 2 {
		for i := 0; i < len(sums); i += 2 * gap {
			a, b := sums[i], sums[i]
			if i+gap < len(sums) {
				b = sums[i+gap]
			}
			switch {
			case gap == 1:
				build.VUNPCKHPD(b, a, scratch)
				build.VUNPCKLPD(b, a, a)
			case s.wide():
				build.VSHUFF64X2(operand.U8(0xdd), b, a, scratch)
				build.VSHUFF64X2(operand.U8(0x88), b, a, a)
			default:
				build.VPERM2F128(operand.U8(0x21), b, a, scratch)
				build.VBLENDPD(operand.U8(0xc), b, a, a)
			}
			build.VADDPD(scratch, a, a)
		}
	}
}
