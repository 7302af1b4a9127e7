package linalg

import (
	"errors"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

func randomMat(rng *rand.Rand, rows, cols int) Mat {
	m := New(rows, cols)
	for i := range m.Data {
		m.Data[i] = rng.NormFloat64()
	}
	return m
}

func expectEqual(t *testing.T, what string, got, want Mat, tolerance float64) {
	t.Helper()
	if gap := floats.Distance(got.Clone().Data, want.Clone().Data, math.Inf(1)); !(gap <= tolerance) {
		t.Fatalf("%s (%d×%d) is off by %g", what, want.Rows, want.Cols, gap)
	}
}

func TestQRHoldsAtAnyShapeRankAndScale(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for trial := range 120 {
		rows, cols, rank := 1+rng.IntN(60), 1+rng.IntN(30), rng.IntN(30)
		scale := []float64{1, 1e-170, 1e170}[trial%3]
		a := Product(randomMat(rng, rows, rank), randomMat(rng, rank, cols))
		Scale(a.Data, scale, a.Data)
		q := a.Clone()
		r := QR(q)
		q = q.Columns(0, r.Rows)
		expectEqual(t, "QᵀQ", ProductTN(q, q), Identity(r.Rows), 1e-14)
		expectEqual(t, "Q·R", Product(q, r), a, 1e-12*scale)
		for i := range r.Rows {
			if r.At(i, i) < 0 || Norm(r.Row(i)[:i]) != 0 {
				t.Fatalf("row %d of R is %v", i, r.Row(i))
			}
		}
	}
}

func TestGramSpectrumRebuildsTheMatrix(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	for range 80 {
		n := 1 + rng.IntN(40)
		x := randomMat(rng, n, rng.IntN(2*n))
		gram := ProductNT(x, x)
		s, err := GramSpectrum(gram)
		if err != nil {
			t.Fatal(err)
		}
		expectEqual(t, "VᵀV", ProductTN(s.Vectors, s.Vectors), Identity(n), 1e-14)
		expectEqual(t, "V·Λ·Vᵀ", s.Map(func(v float64) float64 { return v }), gram, 1e-11)
		want, _, _ := Eigen(gram)
		expectEqual(t, "Λ", View(1, n, s.Values), View(1, n, want), 1e-11)
	}
}

func TestGramSpectrumKeepsTinyValuesOfGradedRows(t *testing.T) {
	x := randomMat(rand.New(rand.NewPCG(3, 3)), 6, 40)
	for i := range x.Rows {
		Scale(x.Row(i), math.Pow(1e-3, float64(i)), x.Row(i))
	}
	s, err := GramSpectrum(ProductNT(x, x))
	if err != nil {
		t.Fatal(err)
	}
	// The product of the values is the determinant, which QR of the rows gives to full relative accuracy.
	ratio, r := 1.0, QR(x.T())
	for i, value := range s.Values {
		ratio *= value / (r.At(i, i) * r.At(i, i))
	}
	if math.Abs(ratio-1) > 1e-12 {
		t.Errorf("the determinant is off by a factor of %v", ratio)
	}
}

func TestDecompositionsRefuseWhatIsNotFinite(t *testing.T) {
	for _, bad := range []float64{math.NaN(), math.Inf(1)} {
		a := Identity(3)
		a.Set(0, 0, bad)
		_, _, eigenErr := Eigen(a)
		_, _, _, svdErr := SVD(a)
		_, gramErr := GramSpectrum(a)
		for _, err := range []error{eigenErr, svdErr, gramErr} {
			if !errors.Is(err, ErrNotFinite) {
				t.Errorf("with %v: got %v", bad, err)
			}
		}
		if Cholesky(a) {
			t.Errorf("Cholesky accepted %v", bad)
		}
	}
}

func TestCholeskySolves(t *testing.T) {
	rng := rand.New(rand.NewPCG(4, 4))
	x, want := randomMat(rng, 20, 50), randomMat(rng, 20, 1)
	a := ProductNT(x, x)
	b := Product(a, want)
	if !Cholesky(a) {
		t.Fatal("not positive definite")
	}
	CholeskySolve(a, b.Data)
	expectEqual(t, "the solution", b, want, 1e-12)
}

func TestModeOperationsAgreeWithTheUnfolding(t *testing.T) {
	rng, shape := rand.New(rand.NewPCG(5, 5)), []int{4, 9, 3, 5}
	x := randomMat(rng, 1, 4*9*3*5).Data
	for mode, n := range shape {
		m, fibres := randomMat(rng, 7, n), Fibres(x, shape, mode)
		y, newShape := make([]float64, len(x)/n*7), append([]int{}, shape...)
		newShape[mode] = 7
		ModeProduct(y, x, shape, mode, m)
		var want mat.Dense
		want.Mul(fibres.Dense(), m.Dense().T())
		expectEqual(t, "ModeProduct", Fibres(y, newShape, mode), Of(&want), 1e-13)
		cross := New(n, 7)
		ModeCross(cross, x, y, shape, mode)
		expectEqual(t, "ModeCross", cross, ProductTN(fibres, Of(&want)), 1e-11)
	}
}
