package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// The kernels here give each of n samples one matrix of a table, which has depth rows that lie stride apart. They go
// through `vectors` whole vectors of each row. A sample's own row of depth numbers lies step after the last one's.
const (
	mostLinkVectors = 3
	// samplesAtOnce hides the latency of a multiply-add, and its sums still fit AVX2's registers.
	samplesAtOnce = 4
)

// matrixOf returns the address of the matrix that the i-th index from the pointer picks.
func matrixOf(index reg.Register, i int, size reg.Register) reg.Register {
	matrix := offset(index, i, size)
	build.ADDQ(slot("table"), matrix)
	return matrix
}

func matrixSize(stride reg.Register) reg.Register {
	size := argument("depth")
	build.IMULQ(stride, size)
	return size
}

// linkProducts multiplies each sample's row by its matrix.
func (s isa) linkProducts() {
	s.begin("linkProducts")
	choose("vectors", 1, mostLinkVectors, func(vectors int) {
		dst, index, stride, step := argument("dst"), argument("index"), argument("stride"), argument("step")
		first, size, triple := argument("rows"), matrixSize(stride), tripled(step)
		samples := func(count int) {
			sums := s.v[:count*vectors]
			zero(sums)
			var matrices []reg.Register
			for i := range count {
				matrices = append(matrices, matrixOf(index, i, size))
			}
			rows, down := newRowCursor(first, step, triple, count), build.GP64()
			build.XORQ(down, down)
			top := newLabel("loop")
			place(top)
			for i, matrix := range matrices {
				build.VBROADCASTSD(rows.row(i), s.spare(i%2))
				for j := range vectors {
					build.VFMADD231PD(s.vectorAt(matrix, down, j), s.spare(i%2), sums[i*vectors+j])
				}
			}
			rows.advance(operand.U8(8))
			build.ADDQ(stride, down)
			build.CMPQ(down, size)
			build.JNE(top)
			store := func(add bool) {
				for i := range count {
					for j, sum := range sums[i*vectors:][:vectors] {
						if add {
							build.VADDPD(at(dst, j*s.bytes()), sum, sum)
						}
						build.VMOVUPD(sum, at(dst, j*s.bytes()))
					}
					build.ADDQ(stride, dst)
					build.ADDQ(step, first)
				}
			}
			ifAdding(func() { store(true) }, func() { store(false) })
			build.ADDQ(operand.U8(4*count), index)
		}
		n := argument("n")
		consume(n, samplesAtOnce, func() { samples(samplesAtOnce) })
		consume(n, 1, func() { samples(1) })
		finish()
	})
}

// linkOuters adds to each sample's matrix the outer product of its row and its column.
func (s isa) linkOuters() {
	s.begin("linkOuters")
	choose("vectors", 1, mostLinkVectors, func(vectors int) {
		rows, columns, index, stride, step := argument("rows"), argument("columns"), argument("index"), argument("stride"), argument("step")
		size, depth, column := matrixSize(stride), argument("depth"), s.v[:vectors]
		repeat(argument("n"), func() {
			for j, vector := range column {
				build.VMOVUPD(at(columns, j*s.bytes()), vector)
			}
			matrix, row := matrixOf(index, 0, size), duplicate(rows)
			repeat(duplicate(depth), func() {
				build.VBROADCASTSD(at(row, 0), s.spare(0))
				for j, vector := range column {
					build.VMOVUPD(at(matrix, j*s.bytes()), s.spare(1))
					build.VFMADD231PD(vector, s.spare(0), s.spare(1))
					build.VMOVUPD(s.spare(1), at(matrix, j*s.bytes()))
				}
				build.ADDQ(operand.U8(8), row)
				build.ADDQ(stride, matrix)
			})
			build.ADDQ(step, rows)
			build.ADDQ(stride, columns)
			build.ADDQ(operand.U8(4), index)
		})
		finish()
	})
}
