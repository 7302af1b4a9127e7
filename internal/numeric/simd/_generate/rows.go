package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// The kernels here go through n indexed rows, and through `vectors` whole vectors of each.
const mostRowVectors = 4

// offset returns stride times the i-th index from the pointer.
func offset(index reg.Register, i int, stride reg.Register) reg.Register {
	r := build.GP64()
	build.MOVLQSX(at(index, 4*i), r)
	build.IMULQ(stride, r)
	return r
}

func (s isa) vectorAt(base, offset reg.Register, j int) operand.Mem {
	return indexed(base, offset, 1).Offset(j * s.bytes())
}

// eachRow passes move each vector of the packed rows, and its counterpart in the table.
func (s isa) eachRow(name string, move func(packed, table operand.Mem)) {
	s.begin(name)
	choose("vectors", 1, mostRowVectors, func(vectors int) {
		packed, table, index, stride := argument("packed"), argument("table"), argument("index"), argument("stride")
		repeat(argument("n"), func() {
			row := offset(index, 0, stride)
			for j := range vectors {
				move(at(packed, j*s.bytes()), s.vectorAt(table, row, j))
			}
			build.ADDQ(operand.U8(4), index)
			build.ADDQ(stride, packed)
		})
		finish()
	})
}

func (s isa) gatherRows() {
	s.eachRow("gatherRows", func(packed, table operand.Mem) {
		build.VMOVUPD(table, s.v[0])
		build.VMOVUPD(s.v[0], packed)
	})
}

func (s isa) scatterRows() {
	s.eachRow("scatterRows", func(packed, table operand.Mem) {
		build.VMOVUPD(packed, s.v[0])
		build.VADDPD(table, s.v[0], s.v[0])
		build.VMOVUPD(s.v[0], table)
	})
}

// In rowDots and spread, the row of fibre f is number f − first.

func (s isa) rowDots() {
	s.begin("rowDots")
	choose("vectors", 1, mostRowVectors, func(vectors int) {
		dst, fibre, table, index := argument("dst"), argument("fibre"), argument("table"), argument("index")
		stride, n := argument("stride"), argument("n")
		fibres := rebased("fibres", stride)
		samples := func(count int) {
			for i, sum := range s.v[:count] {
				left, right := offset(fibre, i, stride), offset(index, i, stride)
				for j := range vectors {
					build.VMOVUPD(s.vectorAt(fibres, left, j), s.spare(0))
					if j == 0 {
						build.VMULPD(s.vectorAt(table, right, j), s.spare(0), sum)
					} else {
						build.VFMADD231PD(s.vectorAt(table, right, j), s.spare(0), sum)
					}
				}
			}
			s.totals(s.v[:count], s.spare(0))
			if count == 1 {
				ifAdding(func() { build.VADDSD(at(dst, 0), reg.X0, reg.X0) }, func() {})
				build.VMOVSD(reg.X0, at(dst, 0))
			} else {
				ifAdding(func() { build.VADDPD(at(dst, 0), s.v[0], s.v[0]) }, func() {})
				build.VMOVUPD(s.v[0], at(dst, 0))
			}
			build.ADDQ(operand.U8(8*count), dst)
			build.ADDQ(operand.U8(4*count), fibre)
			build.ADDQ(operand.U8(4*count), index)
		}
		consume(n, s.lanes, func() { samples(s.lanes) })
		consume(n, 1, func() { samples(1) })
		finish()
	})
}

func rebased(name string, stride reg.Register) reg.Register {
	base, first := argument(name), argument("first")
	build.IMULQ(stride, first)
	build.SUBQ(first, base)
	return base
}

// spread keeps each fibre's sum in registers, and stores it after every sample: a branch at each fibre's end would
// be mispredicted, and a sum in memory would wait for its own last store.
func (s isa) spread() {
	s.begin("spread")
	choose("vectors", 1, mostRowVectors, func(vectors int) {
		stride, sums := argument("stride"), s.v[:vectors]
		fibres, fibreSums, previous := rebased("fibres", stride), rebased("fibreSums", stride), argument("first")
		weights, fibre, index := argument("weights"), argument("fibre"), argument("index")
		table, tableSums, factors := argument("table"), argument("tableSums"), build.GP64()
		build.LEAQ(carry, factors)
		zero(sums)
		weight, keep, scratch := s.spare(0), s.spare(1), s.spare(2)
		repeat(argument("n"), func() {
			left := build.GP64()
			build.MOVLQSX(at(fibre, 0), left)
			build.SUBQ(left, previous)
			build.ANDQ(operand.U8(1), previous)
			build.VBROADCASTSD(indexed(factors, previous, 8), keep)
			build.MOVQ(left, previous)
			build.IMULQ(stride, left)
			right := offset(index, 0, stride)
			build.VBROADCASTSD(at(weights, 0), weight)
			for j, sum := range sums {
				build.VMULPD(s.vectorAt(table, right, j), weight, scratch)
				build.VFMADD213PD(scratch, keep, sum)
				build.VMOVUPD(sum, s.vectorAt(fibreSums, left, j))
				build.VMOVUPD(s.vectorAt(tableSums, right, j), scratch)
				build.VFMADD231PD(s.vectorAt(fibres, left, j), weight, scratch)
				build.VMOVUPD(scratch, s.vectorAt(tableSums, right, j))
			}
			build.ADDQ(operand.U8(8), weights)
			build.ADDQ(operand.U8(4), fibre)
			build.ADDQ(operand.U8(4), index)
		})
		finish()
	})
}

// prefetchRows serves both instruction sets. It fetches the first cache line of each row, or the first two.
func prefetchRows() {
	isa{name: "SSE"}.begin("prefetchRows")
	choose("lines", 1, 2, func(lines int) {
		table, index, stride := argument("table"), argument("index"), argument("stride")
		repeat(argument("n"), func() {
			row := offset(index, 0, stride)
			for j := range lines {
				build.PREFETCHT1(indexed(table, row, 1).Offset(64 * j))
			}
			build.ADDQ(operand.U8(4), index)
		})
		build.RET()
	})
}

func prefetch() {
	isa{name: "SSE"}.begin("prefetch")
	from := argument("from")
	repeat(argument("lines"), func() {
		build.PREFETCHT1(at(from, 0))
		build.ADDQ(operand.U8(64), from)
	})
	build.RET()
}
