// Package simd holds the innermost loops, each in AVX-512, in AVX2 with FMA, in NEON, and in plain Go. The best that
// the processor has is chosen at start-up. Matrices are row-major, and strides count numbers.
package simd

import "slices"

//go:generate go run -C _generate . -out ../kernels_amd64.s -stubs ../kernels_amd64.go -pkg simd -neon ../kernels_arm64

// Path is one implementation of the kernels. Its value is the number of lanes in a vector.
type Path int

// The paths.
const (
	Plain  Path = 1
	NEON   Path = 2
	AVX2   Path = 4
	AVX512 Path = 8
)

func (p Path) String() string {
	switch p {
	case AVX512:
		return "avx512"
	case AVX2:
		return "avx2"
	case NEON:
		return "neon"
	}
	return "go"
}

var active = Paths()[0]

// Active returns the path in use.
func Active() Path { return active }

// Use switches to one of Paths, for tests and benchmarks, and returns the function that switches back.
// No kernel may be running.
func Use(path Path) (restore func()) {
	if !slices.Contains(Paths(), path) {
		panic("simd: this processor or build lacks " + path.String())
	}
	previous := active
	active = path
	return func() { active = previous }
}

// Padded rounds n up to whole vectors.
func Padded(n int) int { return (n + int(active) - 1) &^ (int(active) - 1) }

// Operands describes c = Alpha·a·b, or c += that. c is M×N, and K is the inner size.
type Operands struct {
	M, N, K int
	Alpha   float64
	A, B, C []float64
	// LDA, LDB and LDC are the distances between rows, as stored.
	LDA, LDB, LDC int
	// TransA and TransB say that a or b is stored transposed. They cannot both be.
	TransA, TransB bool
	Add            bool
	// Upper allows entries of c below the diagonal to be left out.
	Upper bool
}

// steps returns the distances in A between the rows of a, and between its columns.
func (o *Operands) steps() (row, depth int) {
	if o.TransA {
		return 1, o.LDA
	}
	return o.LDA, 1
}

// Product multiplies matrices.
func Product(o *Operands) {
	if o.M == 0 || o.N == 0 {
		return
	}
	if o.K == 0 {
		for i := 0; i < o.M && !o.Add; i++ {
			clear(o.C[i*o.LDC:][:o.N])
		}
		return
	}
	rowStep, depthStep := o.steps()
	_, _ = o.A[(o.M-1)*rowStep+(o.K-1)*depthStep], o.C[(o.M-1)*o.LDC+o.N-1]
	if o.TransB {
		_ = o.B[(o.N-1)*o.LDB+o.K-1]
		productNT(o)
		return
	}
	_ = o.B[(o.K-1)*o.LDB+o.N-1]
	product(o)
}
