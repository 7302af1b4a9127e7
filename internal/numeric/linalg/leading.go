package linalg

import (
	"context"
	"math"
	"math/cmplx"
	"slices"

	"github.com/lacuna-tc/lacuna/internal/numeric/simd"
)

// Leading finds the large eigenvalues of positive semi-definite matrices, real or Hermitian, with their vectors.
// It is the symmetric QR algorithm (Golub and Van Loan, section 8.3) on the kernels of package simd, and differs
// from Eigen in three ways: it stops once the wanted values have been found, it forms only their vectors, and it
// can be cancelled. Values are good to a few ε times the largest.
//
// The zero value is ready for use, and keeps its storage from call to call.
type Leading struct {
	// a is the matrix, divided by its largest entry. Row j ends up as the j-th reflector.
	a Complex
	// The reflectors turn a into this matrix, once its basis vector j is given the factor phase[j].
	tridiagonal
	phase []complex128

	matrix, panel, vectors, sums, overlaps []float64
}

// Above returns the eigenvalues above the level, largest first, and their vectors as columns. It reads the upper
// triangle of gram. The vectors are valid until the next call.
func (l *Leading) Above(ctx context.Context, gram Complex, level float64) (values []float64, vectors Complex, err error) {
	return l.solve(ctx, gram, level, gram.Re.Rows)
}

// Largest is Above for so many of the largest eigenvalues. It leaves out those that are lost in rounding.
func (l *Leading) Largest(ctx context.Context, gram Complex, count int) (values []float64, vectors Complex, err error) {
	return l.solve(ctx, gram, float64(gram.Re.Rows)*Epsilon*Trace(gram.Re), count)
}

func (l *Leading) solve(ctx context.Context, gram Complex, level float64, most int) (values []float64, vectors Complex, err error) {
	scale, err := l.load(gram)
	if err != nil {
		return nil, Complex{}, err
	}
	var found []int
	if scale > 0 && Trace(gram.Re) > level {
		l.tridiagonalize(ctx)
		found = l.diagonalize(ctx, l.raiseLevel(level/scale, most))
		found = found[:min(len(found), most)]
	}
	values = make([]float64, len(found))
	for k, j := range found {
		values[k] = scale * l.d[j]
	}
	vectors = l.backTransform(ctx, found)
	return values, vectors, ctx.Err()
}

// Trace returns the sum of the diagonal.
func Trace(m Mat) (sum float64) {
	for i := range m.Rows {
		sum += m.At(i, i)
	}
	return sum
}

// reserve returns at least n numbers of aligned storage, whose contents are arbitrary.
func reserve(storage *[]float64, n int) []float64 {
	if len(*storage) < n {
		*storage = simd.Aligned(n)
	}
	return (*storage)[:n]
}

// paddedStride is a whole and odd number of cache lines, since rows a power of two apart evict each other.
func paddedStride(n int) int { return 8 * ((n+7)/8 | 1) }

// load fills in both triangles of a, and returns the largest entry, by which it divides them.
func (l *Leading) load(gram Complex) (scale float64, err error) {
	n, stride := gram.Re.Rows, paddedStride(gram.Re.Rows)
	l.a = gram.Like(n, stride, &l.matrix)
	for i := range n {
		for _, part := range gram.Parts() {
			if !Finite(part.Row(i)[i:]) {
				return 0, ErrNotFinite
			}
		}
		scale = max(scale, gram.Re.At(i, i))
	}
	if scale < 0x1p-1000 { // Its reciprocal might overflow.
		return 0, nil
	}
	for p, from := range gram.Parts() {
		to, mirror := l.a.Parts()[p], float64(1-2*p) // Re is symmetric, and Im antisymmetric.
		for i := range n {
			clear(to.Row(i)[n:])
			row := to.Row(i)[:n]
			Scale(row[i:], 1/scale, from.Row(i)[i:])
			for j := range i {
				row[j] = mirror * to.At(j, i)
			}
		}
	}
	l.d, l.e, l.phase = slices.Grow(l.d[:0], n)[:n], slices.Grow(l.e[:0], n)[:n], slices.Grow(l.phase[:0], n)[:n]
	return scale, nil
}

// tridiagonalize applies reflectors H_j = I − v·vᴴ for j = n−1, …, 1, each of which clears column j above the
// superdiagonal. Going upwards keeps every row of the remaining block aligned.
//
// With p = A·v and w = p − ½(vᴴp)·v, the block H·A·H is A − v·wᴴ − w·vᴴ. A complex vector is held as two rows, so
// that each step is a few real products; J stands for multiplication by −i.
//
// An update by one reflector would be bound by memory, so several are held back and applied together, as in LAPACK's
// xSYTRD. Meanwhile each part of the true A is the stored one plus leftᵀ·right.
func (l *Leading) tridiagonalize(ctx context.Context) {
	n, stride, parts := l.a.Re.Rows, l.a.Re.Stride, l.a.Parts()
	vector, most := len(parts), 2*len(parts)*delayedReflectors // in rows
	panel := View(most*(1+len(parts))+vector, stride, reserve(&l.panel, (most*(1+len(parts))+vector)*stride))
	clear(panel.Data)
	left := func(from, to, cols int) Mat { return panel.Slice(from, to, 0, cols) }
	right := func(part, from, to, cols int) Mat { return left(most*(1+part)+from, most*(1+part)+to, cols) }
	held := 0
	// catchUp brings the rows [top, bottom) up to date. It takes whole cache lines, since what lies beyond the
	// remaining block is never read.
	catchUp := func(top, bottom int) {
		for p, part := range parts {
			if width := (bottom + 7) &^ 7; held > 0 {
				MulAddTN(part.Slice(top, bottom, 0, width), 1, panel.Slice(0, held, top, bottom), right(p, 0, held, width))
			}
		}
	}

	l.phase[n-1] = 1
	for j := n - 1; j > 0 && ctx.Err() == nil; j-- {
		if held == most {
			catchUp(0, j+1)
			held = 0
		}
		catchUp(j, j+1)
		v, w, jv := left(held, held+vector, j), left(held+vector, held+2*vector, j), left(panel.Rows-vector, panel.Rows, j)

		l.d[j] = l.a.Re.At(j, j)
		above, needed := l.makeReflector(j, v)
		l.e[j], l.phase[j-1] = cmplx.Abs(above), l.phase[j]
		if l.e[j] > 0 {
			l.phase[j-1] *= complex(real(above)/l.e[j], imag(above)/l.e[j])
		}
		if !needed {
			continue
		}

		// p = A·v, by the stored matrix and by the updates that are held back.
		apply := func(dst, re, im Mat) {
			MulNT(dst, v, re)
			if vector == 2 {
				product(dst, -1, jv, im, transB|add)
			}
		}
		if vector == 2 {
			timesMinusI(jv, v)
		}
		apply(w, l.a.Re.Slice(0, j, 0, j), parts[vector-1].Slice(0, j, 0, j))
		if held > 0 {
			weights := View(vector, held, reserve(&l.sums, vector*held))
			apply(weights, right(0, 0, held, j), right(vector-1, 0, held, j))
			MulAdd(w, 1, weights, left(0, held, j))
		}
		overlap := 0.0
		for p := range parts {
			overlap += Dot(v.Row(p), w.Row(p))
		}
		for p := range parts {
			Axpy(w.Row(p), -overlap/2, v.Row(p))
		}

		// The left has gained v and w. For Re A the right gains −w and −v, and for Im A it gains J·w and J·v.
		for k, other := range [2]Mat{w, v} {
			from := held + k*vector
			for p := range parts {
				Scale(right(0, from, from+vector, j).Row(p), -1, other.Row(p))
			}
			if vector == 2 {
				timesMinusI(right(1, from, from+vector, j), other)
			}
		}
		held += 2 * vector
	}
	catchUp(0, 1)
	l.d[0], l.e[0] = l.a.Re.At(0, 0), 0
}

// delayedReflectors is how many updates tridiagonalize applies at once. Each that is held back adds to the work of a step.
const delayedReflectors = 6

// timesMinusI sets dst = −i·v, for vectors that are held as two rows.
func timesMinusI(dst, v Mat) {
	copy(dst.Row(0), v.Row(1))
	Scale(dst.Row(1), -1, v.Row(0))
}

// makeReflector sets v to the vector of norm √2 whose reflector takes the part x of column j above
// the diagonal to a multiple of its last unit vector, and row j of a to vᴴ. It returns that multiple, and false if x
// is one already.
func (l *Leading) makeReflector(j int, v Mat) (above complex128, needed bool) {
	var ends [2]float64
	rest := 0.0
	for p, part := range l.a.Parts() {
		x := v.Row(p)
		Scale(x, float64(1-2*p), part.Row(j)[:j]) // The column is the conjugate of the row.
		ends[p] = x[j-1]
		rest += Dot(x[:j-1], x[:j-1])
		clear(part.Row(j))
	}
	last := complex(ends[0], ends[1])
	if rest < Epsilon*Epsilon/1e4 {
		return last, false
	}
	size := cmplx.Abs(last)
	norm, direction := math.Sqrt(rest+size*size), complex(1, 0)
	if size > 1e-300 {
		direction = complex(ends[0]/size, ends[1]/size)
	}
	ends[0], ends[1] = ends[0]+norm*real(direction), ends[1]+norm*imag(direction)
	for p, part := range l.a.Parts() {
		x := v.Row(p)
		x[j-1] = ends[p]
		Scale(x, 1/math.Sqrt(norm*(norm+size)), x)
		Scale(part.Row(j)[:j], float64(1-2*p), x)
	}
	return -complex(norm, 0) * direction, true
}

// backTransform returns the eigenvectors that belong to these places in d: it applies the rotations, the phases and
// the reflectors to their unit vectors, each in reverse order.
func (l *Leading) backTransform(ctx context.Context, found []int) Complex {
	n, count, parts := l.a.Re.Rows, len(found), len(l.a.Parts())
	stride := (count + 7) &^ 7
	z := l.a.Like(n, stride, &l.vectors)
	if count == 0 {
		return z.Slice(0, n, 0, 0)
	}
	clear(z.Re.Data)
	for column, j := range found {
		z.Re.Set(j, column, 1)
	}
	for at, r := range slices.Backward(l.rotations) {
		if at%4096 == 0 && ctx.Err() != nil {
			break
		}
		pair := z.Re.Data[r.k*stride:][:2*stride]
		simd.Rotate(pair[:stride], pair[stride:], r.cos, r.sin)
	}
	for j, phase := range l.phase {
		if parts == 2 {
			Scale(z.Im.Row(j), imag(phase), z.Re.Row(j))
		}
		Scale(z.Re.Row(j), real(phase), z.Re.Row(j))
	}

	for first := 2; first < n && ctx.Err() == nil; first += reflectorBlock {
		l.reflect(z, first, min(first+reflectorBlock, n))
	}
	return z.Slice(0, n, 0, count)
}

// reflectorBlock is how many reflectors are applied together, so that the work is in matrix products.
const reflectorBlock = 12

// reflect applies the reflectors [first, end) to z, in that order. With their vᴴ as the rows of U, the result is
// Z − Uᴴ·S, where row i of S is that of U·Z less Σ_{j<i} (U·Uᴴ)_ij times row j.
func (l *Leading) reflect(z Complex, first, end int) {
	count, width := end-first, z.Re.Cols
	u, z := l.a.Slice(first, end, 0, end-1), z.Slice(0, end-1, 0, width)
	s, overlaps := z.Like(count, width, &l.sums), z.Like(count, count, &l.overlaps)
	productComplex(s, 1, u, z, 0)
	productComplex(overlaps, 1, u, u, transB)
	for i := 1; i < count; i++ {
		productComplex(s.Slice(i, i+1, 0, width), -1, overlaps.Slice(i, i+1, 0, i), s.Slice(0, i, 0, width), add)
	}
	productComplex(z, -1, u, s, transA|add)
}
