package solvers

import (
	"math/rand/v2"

	"github.com/lacuna-tc/lacuna/internal/numeric/kernel"
	"github.com/lacuna-tc/lacuna/internal/numeric/linalg"
	"github.com/lacuna-tc/lacuna/solvers/internal/group"
	"github.com/lacuna-tc/lacuna/tensor"
)

// spectralStart follows Tong et al. (2022). The core is the samples' projection onto the factors, scaled to fit best.
func spectralStart(p Problem, rank []int, rng *rand.Rand) (*tensor.Tucker, error) {
	start := &tensor.Tucker{Core: tensor.NewDense(rank...)}
	for mode, r := range rank {
		factor, err := leadingEigenvectors(offDiagonalGram(p.Samples, mode), p.Shape()[mode], r, rng)
		if err != nil {
			return nil, err
		}
		start.Factors = append(start.Factors, factor.Dense())
	}
	plan := kernel.NewPlan(p.Shape(), rank, p.Samples.Index, p.Threads)
	x, projection := kernel.View(start.Core.Data, start.Factors), kernel.NewParts(p.Shape(), rank)
	plan.Adjoint(projection, x, plan.Arrange(p.Samples.Values))
	copy(x.Core, projection.Core)
	fitted := make([]float64, plan.Len())
	plan.Values(fitted, x)
	if squares := linalg.Dot(fitted, fitted); squares > 0 {
		linalg.Scale(x.Core, linalg.Dot(x.Core, x.Core)/squares, x.Core)
	}
	return start, nil
}

// entry is a sample of a fibre.
type entry struct {
	row   int
	value float64
}

// sharedFibres returns the fibres along mode that hold two samples or more.
func sharedFibres(samples *tensor.Sampled, mode int) [][]entry {
	var fibres [][]entry
	all, entries := group.Fibres(samples, mode), make([]entry, 0, samples.Len())
	for k := range all.Len() {
		if members := all.Of(k); len(members) > 1 {
			for _, s := range members {
				entries = append(entries, entry{int(samples.Index[mode][s]), samples.Values[s]})
			}
			fibres = append(fibres, entries[len(entries)-len(members):])
		}
	}
	return fibres
}

// offDiagonalGram returns multiplication by the unfolding's Gram matrix without its diagonal, which under sparse
// sampling drowns the rest.
func offDiagonalGram(samples *tensor.Sampled, mode int) func(dst, x linalg.Mat) {
	const mostToForm = 1000
	fibres, n := sharedFibres(samples, mode), samples.Shape[mode]
	if n > mostToForm {
		return func(dst, x linalg.Mat) { multiplyByFibres(dst, x, fibres) }
	}
	half := linalg.New(n, n)
	for _, fibre := range fibres {
		for k, a := range fibre {
			row := half.Row(a.row)
			for _, b := range fibre[:k] {
				row[b.row] += a.value * b.value
			}
		}
	}
	linalg.Axpy(half.Data, 1, half.T().Data)
	// An empty slice has the eigenvalue 0, which can outrank wanted ones, and no gradient would move a column off it.
	lowest := -linalg.Norm(half.Data)
	for i := range n {
		if linalg.Norm(half.Row(i)) == 0 {
			half.Set(i, i, lowest)
		}
	}
	return func(dst, x linalg.Mat) { linalg.Mul(dst, half, x) }
}

func multiplyByFibres(dst, x linalg.Mat, fibres [][]entry) {
	for i := range dst.Rows {
		clear(dst.Row(i))
	}
	sum := make([]float64, x.Cols)
	for _, fibre := range fibres {
		clear(sum)
		for _, e := range fibre {
			linalg.Axpy(sum, e.value, x.Row(e.row))
		}
		for _, e := range fibre {
			linalg.Axpy(dst.Row(e.row), e.value, sum)
			linalg.Axpy(dst.Row(e.row), -e.value*e.value, x.Row(e.row))
		}
	}
}

// leadingEigenvectors uses restarted block Krylov steps, which unlike the power method tell large eigenvalues from
// very negative ones.
func leadingEigenvectors(multiply func(dst, x linalg.Mat), n, count int, rng *rand.Rand) (linalg.Mat, error) {
	const spare, degree, restarts = 3, 3, 6
	width := min(count+spare, n)
	block := linalg.New(n, width)
	for i := range block.Data {
		block.Data[i] = rng.NormFloat64()
	}
	krylov, image := linalg.New(n, degree*width), linalg.New(n, min(n, degree*width))
	for range restarts {
		krylov.Columns(0, width).Copy(block)
		for k := 1; k < degree; k++ {
			next := krylov.Columns(k*width, (k+1)*width)
			multiply(next, krylov.Columns((k-1)*width, k*width))
			linalg.QR(next)
		}
		linalg.QR(krylov)
		basis := krylov.Columns(0, image.Cols)
		multiply(image, basis)
		_, vectors, err := linalg.Eigen(linalg.ProductTN(basis, image))
		if err != nil {
			return linalg.Mat{}, err
		}
		linalg.Mul(block, basis, vectors.Columns(0, width))
		if basis.Cols == n {
			break
		}
	}
	return block.Columns(0, count).Clone(), nil
}
