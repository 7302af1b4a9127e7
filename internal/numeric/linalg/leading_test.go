package linalg

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
)

// gramOf returns aᴴ·a for a random matrix of this many rows, whose column j is scaled by decay^j.
func gramOf(rng *rand.Rand, rows, n int, decay float64, isComplex bool) Complex {
	a, gram := Complex{Re: New(rows, n)}, Complex{Re: New(n, n)}
	if isComplex {
		a.Im, gram.Im = New(rows, n), New(n, n)
	}
	for _, part := range a.Parts() {
		for at := range part.Data {
			part.Data[at] = rng.NormFloat64() * math.Pow(decay, float64(at%n))
		}
	}
	GramComplex(gram, a)
	return gram
}

// realForm returns [[Re, −Im], [Im, Re]], which acts on the two parts of a vector as m does on the vector.
func realForm(m Complex) Mat {
	rows, cols := m.Re.Rows, m.Re.Cols
	form := New(2*rows, 2*cols)
	for i := range rows {
		for j := range cols {
			form.Set(i, j, m.Re.At(i, j))
			form.Set(rows+i, cols+j, m.Re.At(i, j))
			if !m.IsReal() {
				form.Set(i, cols+j, -m.Im.At(i, j))
				form.Set(rows+i, j, m.Im.At(i, j))
			}
		}
	}
	return form
}

func checkLeading(t *testing.T, solver *Leading, gram Complex, share float64) {
	t.Helper()
	Mirror(gram.Re)
	for i := range gram.Im.Rows {
		for j := range i {
			gram.Im.Set(i, j, -gram.Im.At(j, i))
		}
	}
	form := realForm(gram)
	doubled, _, err := Eigen(form)
	if err != nil {
		t.Fatal(err)
	}
	largest := doubled[0]
	values, vectors, err := solver.Above(t.Context(), gram, share*largest)
	want := floats.Count(func(v float64) bool { return v > share*largest }, doubled) / 2
	if err != nil || len(values) != want {
		t.Fatalf("found %d values of %d: %v", len(values), want, err)
	}
	for j, value := range values {
		if math.Abs(value-doubled[2*j]) > 1e-13*largest {
			t.Errorf("value %d is %v, want %v", j, value, doubled[2*j])
		}
	}
	v := realForm(vectors)
	first, _, err := solver.Largest(t.Context(), gram, want)
	if err != nil || len(first) != want || floats.Distance(first, values, math.Inf(1)) > 1e-13*largest {
		t.Errorf("the largest %d are %v, want %v: %v", want, first, values, err)
	}
	image, scaled := Product(form, v), v.Clone()
	scaled.ScaleColumns(append(values, values...))
	if !floats.EqualApprox(ProductTN(v, v).Data, Identity(v.Cols).Data, 1e-13) || floats.Distance(image.Data, scaled.Data, math.Inf(1)) > 1e-13*largest {
		t.Error("the vectors are not orthonormal eigenvectors")
	}
}

func TestLeadingEigenpairs(t *testing.T) {
	rng, solver := rand.New(rand.NewPCG(1, 2)), new(Leading)
	for _, isComplex := range []bool{false, true} {
		for _, n := range []int{1, 2, 3, 8, 9, 33} {
			for _, rows := range []int{1, 3, 40} {
				for _, decay := range []float64{0, 0.1, 1, 10} {
					for _, share := range []float64{1e-10, 0.3, 2} {
						t.Run(fmt.Sprint(isComplex, n, rows, decay, share), func(t *testing.T) {
							checkLeading(t, solver, gramOf(rng, rows, n, decay, isComplex), share)
						})
					}
				}
			}
		}
	}
	// A projector has only two distinct eigenvalues.
	q := gramOf(rng, 20, 20, 1, false).Re.Columns(0, 7).Clone()
	QR(q)
	for _, gram := range []Mat{ProductNT(q, q), Identity(5), New(4, 4)} {
		checkLeading(t, solver, Complex{Re: gram}, 0.5)
	}
}

func TestLeadingRefusesOverflowAndObeysCancellation(t *testing.T) {
	gram, solver := Complex{Re: Identity(4)}, new(Leading)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, _, err := solver.Above(ctx, gram, 0); !errors.Is(err, context.Canceled) {
		t.Errorf("cancelled, it returned %v", err)
	}
	gram.Re.Set(1, 3, math.NaN())
	if _, _, err := solver.Above(t.Context(), gram, 0); !errors.Is(err, ErrNotFinite) {
		t.Errorf("for NaN it returned %v", err)
	}
}

func BenchmarkLeading(b *testing.B) {
	for _, isComplex := range []bool{false, true} {
		for _, n := range []int{100, 256} {
			gram, solver := gramOf(rand.New(rand.NewPCG(1, 2)), n, n, 0.97, isComplex), new(Leading)
			values, _, _ := solver.Above(b.Context(), gram, 0)
			for _, count := range []int{n / 10, n - 1} {
				b.Run(fmt.Sprintf("complex=%v/%d-of-%d", isComplex, count, n), func(b *testing.B) {
					for b.Loop() {
						_, _, _ = solver.Above(b.Context(), gram, values[count])
					}
				})
			}
		}
	}
}
