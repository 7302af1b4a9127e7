package simd

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

const mostRank, guard = 70, 16

// arena hands out random buffers with NaN on both sides: a stray read poisons the result, and a stray write shows.
type arena struct {
	rng     *rand.Rand
	buffers [][]float64
}

// guardValue is a NaN that no arithmetic produces, since it is signalling.
var guardValue = math.Float64frombits(0x7ff0000000000abc)

// matrix also guards the gaps between rows.
func (a *arena) matrix(rows, cols, stride int) []float64 {
	n := (rows-1)*stride + cols
	whole := slices.Repeat([]float64{guardValue}, n+2*guard)
	for i := range rows {
		for j := range cols {
			whole[guard+i*stride+j] = a.rng.Float64() - 0.5
		}
	}
	a.buffers = append(a.buffers, whole)
	return whole[guard : guard+n : guard+n]
}

func (a *arena) vector(n int) []float64 { return a.matrix(1, n, n) }

func (a *arena) indices(n, below int) []int32 {
	index := make([]int32, n)
	for s := range index {
		index[s] = a.rng.Int32N(int32(below))
	}
	return index
}

// compareWithTwin runs kernel on equal buffers, on each path and in plain Go, for every rank.
func compareWithTwin(t *testing.T, kernel func(a *arena, rank, padded int)) {
	t.Helper()
	if len(Paths()) == 1 {
		t.Skip("this processor or build has no assembly")
	}
	for _, path := range Paths()[:len(Paths())-1] {
		for rank := 1; rank <= mostRank; rank++ {
			for seed := range uint64(4) {
				run := func(on Path) [][]float64 {
					defer Use(on)()
					a := &arena{rng: rand.New(rand.NewPCG(seed, uint64(rank)))}
					kernel(a, rank, (rank+int(path)-1)/int(path)*int(path))
					return a.buffers
				}
				got, want := run(path), run(Plain)
				for b := range want {
					for i, w := range want[b] {
						if g := got[b][i]; math.Float64bits(g) != math.Float64bits(w) && !(math.Abs(g-w) <= 1e-12) {
							t.Fatalf("%v, rank %d, seed %d: buffer %d has %v at %d, want %v", path, rank, seed, b, g, i-guard, w)
						}
					}
				}
			}
		}
	}
}

func randomOperands(a *arena, m, n, k, form int) *Operands {
	o := &Operands{M: m, N: n, K: k, Alpha: 1.5, TransA: form == 1, TransB: form == 2, Add: a.rng.IntN(2) == 0}
	stored := func(rows, cols int, transposed bool) ([]float64, int) {
		if transposed {
			rows, cols = cols, rows
		}
		stride := cols + a.rng.IntN(3)
		return a.matrix(rows, cols, stride), stride
	}
	o.A, o.LDA = stored(m, k, o.TransA)
	o.B, o.LDB = stored(k, n, o.TransB)
	o.C, o.LDC = stored(m, n, false)
	return o
}

func TestProductMatchesTwin(t *testing.T) {
	compareWithTwin(t, func(a *arena, rank, _ int) {
		for form := range 3 {
			short, long := 1+a.rng.IntN(26), 1+a.rng.IntN(450)
			Product(randomOperands(a, short, rank, long, form))
			Product(randomOperands(a, rank, short, 1+a.rng.IntN(20), form))
			Product(randomOperands(a, long, short, rank, form))
		}
	})
}

func TestProductIsTheSumOfProducts(t *testing.T) {
	a := &arena{rng: rand.New(rand.NewPCG(1, 2))}
	for _, path := range Paths() {
		restore := Use(path)
		for _, size := range [][3]int{{1, 1, 1}, {7, 7, 5}, {53, 53, 9}, {3, 530, 6}, {270, 270, 130}, {100, 9, 400}} {
			for variant := range 6 {
				o := randomOperands(a, size[0], size[1], size[2], variant%3)
				o.Upper = variant >= 3
				before := slices.Clone(o.C)
				Product(o)
				for range 300 {
					i, j := a.rng.IntN(o.M), a.rng.IntN(o.N)
					want := entry(o, i, j)
					if o.Add {
						want += before[i*o.LDC+j]
					}
					if got := o.C[i*o.LDC+j]; (!o.Upper || j >= i) && !(math.Abs(got-want) < 1e-12) {
						t.Fatalf("%v, size %v, variant %d: entry (%d, %d) is %v, want %v", path, size, variant, i, j, got, want)
					}
				}
			}
		}
		restore()
	}
}

func entry(o *Operands, i, j int) (sum float64) {
	rowStep, depthStep := o.steps()
	for p := range o.K {
		at := p*o.LDB + j
		if o.TransB {
			at = j*o.LDB + p
		}
		sum += o.Alpha * o.A[i*rowStep+p*depthStep] * o.B[at]
	}
	return sum
}

func TestVectorKernelsMatchTwins(t *testing.T) {
	compareWithTwin(t, func(a *arena, rank, _ int) {
		x, y := a.vector(rank), a.vector(rank)
		a.vector(1)[0] = Dot(x, y)
		Combine(a.vector(rank), 2, x, -3, y)
		Combine(x, 0.5, x, 0.25, y)
		Rotate(x, y, 0.6, 0.8)
	})
}

func TestRowKernelsMatchTwins(t *testing.T) {
	compareWithTwin(t, func(a *arena, _, width int) {
		n, rows := 1+a.rng.IntN(40), 1+a.rng.IntN(12)
		GatherRows(a.vector(n*width), a.vector(rows*width), width, a.indices(n, rows))
		ScatterRows(a.vector(rows*width), a.vector(n*width), width, a.indices(n, rows))

		l := Leaves{Width: width, Table: a.vector(rows * width), Fibre: a.indices(n, 2), Index: a.indices(n, rows)}
		l.Fibre[0] = a.rng.Int32N(1000)
		for s := 1; s < n; s++ {
			l.Fibre[s] += l.Fibre[s-1]
		}
		l.Fibres = a.vector(l.fibreSpan())
		l.Dots(a.vector(n))
		l.Spread(a.vector(l.fibreSpan()), a.vector(rows*width), a.vector(n))
	})
}
