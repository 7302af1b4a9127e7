package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

const unroll = 4

// sweep calls step for each vector of the n numbers behind the pointers. Its j < unroll is the vector's distance
// from the pointers.
func (s isa) sweep(pointers []reg.Register, step func(j int, partial bool)) {
	n := argument("n")
	for _, vectors := range []int{unroll, 1} {
		consume(n, vectors*s.lanes, func() {
			for j := range vectors {
				step(j, false)
			}
			for _, p := range pointers {
				build.ADDQ(operand.U32(vectors*s.bytes()), p)
			}
		})
	}
	unlessZero(n, func() {
		s.mask(n)
		step(0, true)
	})
}

func (s isa) dot() {
	s.begin("dot")
	x, y, sums := argument("x"), argument("y"), s.v[:unroll]
	zero(sums)
	s.sweep([]reg.Register{x, y}, func(j int, partial bool) {
		s.load(at(x, j*s.bytes()), s.spare(0), partial)
		s.load(at(y, j*s.bytes()), s.spare(1), partial)
		build.VFMADD231PD(s.spare(0), s.spare(1), sums[j])
	})
	build.VADDPD(sums[1], sums[0], sums[0])
	build.VADDPD(sums[3], sums[2], sums[2])
	build.VADDPD(sums[2], sums[0], sums[0])
	s.totals(sums[:1], s.spare(0))
	build.VZEROUPPER()
	build.Store(reg.X0, build.ReturnIndex(0))
	build.RET()
}

func (s isa) combine() {
	s.begin("combine")
	dst, x, y, a, b := argument("dst"), argument("x"), argument("y"), s.v[0], s.v[1]
	build.VBROADCASTSD(slot("a"), a)
	build.VBROADCASTSD(slot("b"), b)
	s.sweep([]reg.Register{dst, x, y}, func(j int, partial bool) {
		s.load(at(x, j*s.bytes()), s.v[2], partial)
		s.load(at(y, j*s.bytes()), s.v[3], partial)
		build.VMULPD(a, s.v[2], s.v[2])
		build.VFMADD231PD(b, s.v[3], s.v[2])
		s.store(s.v[2], at(dst, j*s.bytes()), partial)
	})
	finish()
}

func (s isa) rotate() {
	s.begin("rotate")
	x, y, cos, sin := argument("x"), argument("y"), s.v[0], s.v[1]
	build.VBROADCASTSD(slot("cos"), cos)
	build.VBROADCASTSD(slot("sin"), sin)
	s.sweep([]reg.Register{x, y}, func(j int, partial bool) {
		p, q, first, second := s.v[2], s.v[3], s.v[4], s.v[5]
		s.load(at(x, j*s.bytes()), p, partial)
		s.load(at(y, j*s.bytes()), q, partial)
		build.VMULPD(cos, p, first)
		build.VMULPD(cos, q, second)
		build.VFNMADD231PD(sin, q, first)
		build.VFMADD231PD(sin, p, second)
		s.store(first, at(x, j*s.bytes()), partial)
		s.store(second, at(y, j*s.bytes()), partial)
	})
	finish()
}
