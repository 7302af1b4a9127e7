package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// product multiplies `tiles` bands of a, of `rows` rows each, into a panel of b that is `vectors` wide,
// with `last` lanes in its last vector.
func (s isa) product() {
	s.begin("product")
	s.mask(argument("last"))
	variants := func(partial bool) {
		choose("vectors", 1, len(s.tileRows), func(vectors int) {
			choose("rows", 1, s.tileRows[vectors-1], func(rows int) { s.productTiles(rows, vectors, partial) })
		})
	}
	// Masked moves are slower, so whole vectors get code of their own.
	choose("last", s.lanes-1, s.lanes, func(last int) { variants(last < s.lanes) })
}

func (s isa) productTiles(rows, vectors int, partial bool) {
	sums := s.v[:rows*vectors]
	a, c, rowStep := argument("a"), argument("c"), argument("rowStep")
	triple, depthStep, ldb := tripled(rowStep), argument("depthStep"), argument("ldb")
	widest := vectors == len(s.tileRows)
	var ahead reg.Register
	if widest {
		// Each band fetches another cache line of the panels to come, since hardware loses track of so many rows.
		ahead = build.GP64()
		build.MOVQ(operand.U32(vectors*s.bytes()), ahead)
	}
	repeat(argument("tiles"), func() {
		zero(sums)
		cursor, b := newRowCursor(a, rowStep, triple, rows), argument("b")
		repeat(argument("depth"), func() {
			for j := range vectors {
				s.load(at(b, j*s.bytes()), s.spare(1+j), partial && j == vectors-1)
			}
			if widest {
				build.PREFETCHT1(indexed(b, ahead, 1))
			}
			for i := range rows {
				if s.wide() && vectors == 1 {
					build.VFMADD231PD_BCST(cursor.row(i), s.spare(1), sums[i])
					continue
				}
				build.VBROADCASTSD(cursor.row(i), s.spare(0))
				for j := range vectors {
					build.VFMADD231PD(s.spare(0), s.spare(1+j), sums[i*vectors+j])
				}
			}
			cursor.advance(depthStep)
			build.ADDQ(ldb, b)
		})
		build.VBROADCASTSD(slot("alpha"), s.spare(0))
		ldc := argument("ldc")
		store := func(add bool) {
			for i := range rows {
				for j := range vectors {
					s.storeScaled(sums[i*vectors+j], s.spare(0), s.spare(1), at(c, j*s.bytes()), add, partial && j == vectors-1)
				}
				build.ADDQ(ldc, c)
			}
		}
		ifAdding(func() { store(true) }, func() { store(false) })
		skip(a, rowStep, rows)
		if widest {
			build.ADDQ(operand.U8(64), ahead)
			build.ANDQ(operand.U32(1023), ahead)
		}
	})
	finish()
}

func skip(pointer, stride reg.Register, rows int) {
	step := build.GP64()
	build.IMUL3Q(operand.U8(rows), stride, step)
	build.ADDQ(step, pointer)
}

// productNT takes the inner products of `tiles` bands of a, of `rows` rows each, with `columns` rows of b.
func (s isa) productNT() {
	s.begin("productNT")
	choose("rows", 1, s.dotRows, func(rows int) {
		choose("columns", 1, s.lanes, func(columns int) { s.dotTiles(rows, columns) })
	})
}

func (s isa) dotTiles(rows, columns int) {
	sums := s.v[:rows*columns]
	a, c, lda, ldb := argument("a"), argument("c"), argument("lda"), argument("ldb")
	triple := tripled(ldb)
	repeat(argument("tiles"), func() {
		zero(sums)
		left, right := newRowCursor(a, lda, nil, rows), newRowCursor(argument("b"), ldb, triple, columns)
		step := func(partial bool) {
			for i := range rows {
				s.load(left.row(i), s.spare(1+i), partial)
			}
			for j := range columns {
				s.load(right.row(j), s.spare(0), partial)
				for i := range rows {
					build.VFMADD231PD(s.spare(0), s.spare(1+i), sums[i*columns+j])
				}
			}
		}
		depth := argument("depth")
		consume(depth, s.lanes, func() {
			step(false)
			left.advance(operand.U8(s.bytes()))
			right.advance(operand.U8(s.bytes()))
		})
		unlessZero(depth, func() {
			s.mask(depth)
			step(true)
		})
		for i := range rows {
			s.totals(sums[i*columns:(i+1)*columns], s.spare(0))
		}
		s.mask(argument("columns"))
		build.VBROADCASTSD(slot("alpha"), s.spare(0))
		store := func(add bool) {
			for i := range rows {
				s.storeScaled(sums[i*columns], s.spare(0), s.spare(1), at(c, 0), add, columns < s.lanes)
				build.ADDQ(slot("ldc"), c)
			}
		}
		ifAdding(func() { store(true) }, func() { store(false) })
		skip(a, lda, rows)
	})
	finish()
}
