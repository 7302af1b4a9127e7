package convex_test

import (
	"math"
	"math/cmplx"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/lacuna-tc/lacuna/datasets"
	"github.com/lacuna-tc/lacuna/internal/numeric/linalg"
	"github.com/lacuna-tc/lacuna/solvers"
	"github.com/lacuna-tc/lacuna/solvers/convex"
	"github.com/lacuna-tc/lacuna/solvers/internal/solvertest"
	"github.com/lacuna-tc/lacuna/tensor"
)

// shrunk lowers a matrix's singular values by the threshold, but for the first few, and drops those below it.
func shrunk(m *mat.Dense, threshold float64, spared int) *mat.Dense {
	var svd mat.SVD
	var u, v, product mat.Dense
	svd.Factorize(m, mat.SVDThin)
	svd.UTo(&u)
	svd.VTo(&v)
	values := svd.Values(nil)
	for k, value := range values {
		if k >= spared || value <= threshold {
			values[k] = max(value-threshold, 0)
		}
	}
	product.Product(&u, mat.NewDiagDense(len(values), values), v.T())
	return &product
}

// tubal is D_τ at order 3, under √gain times the unitary transform. A complex slice A + iB is shrunk as [A −B; B A].
func (l literal) tubal(x []float64, kind convex.Transform, gain, threshold float64) []float64 {
	rows, cols, n := l.Shape()[0], l.Shape()[1], l.Shape()[2]
	out := l.zero()
	for k := range n {
		basis := make([]complex128, n)
		for j := range basis {
			basis[j] = cmplx.Rect(1/math.Sqrt(float64(n)), -2*math.Pi*float64(j*k)/float64(n))
			if kind == convex.Cosine {
				basis[j] = complex(math.Sqrt(float64(min(k+1, 2))/float64(n))*math.Cos(math.Pi*(float64(j)+0.5)*float64(k)/float64(n)), 0)
			}
		}
		slice := mat.NewDense(2*rows, 2*cols, nil)
		for tube := range rows * cols {
			var c complex128
			for j, b := range basis {
				c += b * complex(math.Sqrt(gain)*x[tube*n+j], 0)
			}
			i, j := tube/cols, tube%cols
			slice.Set(i, j, real(c))
			slice.Set(rows+i, cols+j, real(c))
			slice.Set(rows+i, j, imag(c))
			slice.Set(i, cols+j, -imag(c))
		}
		slice = shrunk(slice, threshold, 0)
		for at := range out {
			i, j := at/n/cols, at/n%cols
			out[at] += real(cmplx.Conj(basis[at%n])*complex(slice.At(i, j), slice.At(rows+i, j))) / math.Sqrt(gain)
		}
	}
	return out
}

func (l literal) inGaps(x []float64) []float64 {
	return l.onSamples(x, func(int, float64) float64 { return 0 })
}

func (l literal) tnn(kind convex.Transform, gain, mu float64) (x []float64) {
	m, e, y := l.impose(l.zero()), l.zero(), l.zero()
	for range literalSteps {
		x = l.tubal(mix(1, mix(1, m, -1, e), 1/mu, y), kind, gain, 1/mu)
		e = l.inGaps(mix(1, mix(1, m, -1, x), 1/mu, y))
		y = mix(1, y, mu, mix(1, mix(1, m, -1, x), -1, e))
		mu *= 1.1
	}
	return x
}

// gradient is the matrix of the periodic forward difference along a mode.
func (l literal) gradient(mode int) *mat.Dense {
	size, n := len(l.Truth.Data), l.Shape()[mode]
	_, after := linalg.Around(l.Shape(), mode)
	d := mat.NewDense(size, size, nil)
	for at := range size {
		i := at / after % n
		d.Set(at, at, -1)
		d.Set(at, at+((i+1)%n-i)*after, 1)
	}
	return d
}

func times(m mat.Matrix, x []float64) []float64 {
	var y mat.VecDense
	y.MulVec(m, mat.NewVecDense(len(x), x))
	return y.RawVector().Data
}

// tctv starts from the solver's own noise.
func (l literal) tctv(x []float64, kind convex.Transform, modes []int, mu float64) []float64 {
	m, e, lambda, size := l.impose(l.zero()), l.zero(), l.zero(), len(x)
	system := linalg.Identity(size).Dense()
	var gradients []*mat.Dense
	var g, gamma [][]float64
	for _, mode := range modes {
		var square mat.Dense
		d := l.gradient(mode)
		square.Mul(d.T(), d)
		system.Add(system, &square)
		gradients, g, gamma = append(gradients, d), append(g, times(d, x)), append(gamma, l.zero())
	}
	if err := system.Inverse(system); err != nil {
		l.t.Fatal(err)
	}
	for range literalSteps {
		right := mix(1, mix(1, m, -1, e), 1/mu, lambda)
		for k, d := range gradients {
			right = mix(1, right, 1, times(d.T(), mix(1, g[k], -1/mu, gamma[k])))
		}
		x = times(system, right)
		for k, d := range gradients {
			g[k] = l.tubal(mix(1, times(d, x), 1/mu, gamma[k]), kind, float64(l.Shape()[2]), 1/(float64(len(modes))*mu))
			gamma[k] = mix(1, gamma[k], mu, mix(1, times(d, x), -1, g[k]))
		}
		e = l.inGaps(mix(1, mix(1, m, -1, x), 1/mu, lambda))
		lambda = mix(1, lambda, mu, mix(1, mix(1, m, -1, x), -1, e))
		mu *= 1.1
	}
	return x
}

func (l literal) truncated(theta, rho float64) []float64 {
	z, low, multipliers := l.impose(l.zero()), l.zeros(), l.zeros()
	for range literalSteps {
		rho *= 1.05
		for d, n := range l.Shape() {
			_, after := linalg.Around(l.Shape(), d)
			place := func(at int) (row, col int) { return at / after % n, at/after/n*after + at%after }
			unfolding := mat.NewDense(n, len(z)/n, nil)
			for at, v := range mix(1, z, -1/rho, multipliers[d]) {
				row, col := place(at)
				unfolding.Set(row, col, v)
			}
			unfolding = shrunk(unfolding, 1/(3*rho), int(math.Ceil(theta*float64(n))))
			for at := range z {
				low[d][at] = unfolding.At(place(at))
			}
		}
		z = l.impose(mix(1, total(1.0/3, low), 1/rho, total(1.0/3, multipliers)))
		for d := range low {
			multipliers[d] = mix(1, multipliers[d], rho, mix(1, low[d], -1, z))
		}
	}
	return l.impose(total(1.0/3, low))
}

func TestRivalsFollowTheirPublishedUpdates(t *testing.T) {
	// Slices are wide and tall, and tubes of an even and an odd length.
	for _, shape := range [][]int{{5, 6, 4}, {6, 4, 5}} {
		l := literal{t, solvertest.LowRank(1, shape, 3, 0.6)}
		noise := l.Solve(t, convex.TCTV{}, solvers.Stop{Iterations: solvers.Zero}).Model.(*tensor.Dense).Data
		fourier, cosine := convex.Tubal{Mu: 0.05}, convex.Tubal{Mu: 0.05, Transform: convex.Cosine}
		for _, c := range []struct {
			solver solvers.Solver
			want   []float64
		}{
			{convex.TNN{Tubal: fourier}, l.tnn(convex.Fourier, float64(shape[2]), 0.05)},
			{convex.TNN{Tubal: cosine}, l.tnn(convex.Cosine, 1, 0.05)},
			{convex.TCTV{Tubal: fourier, Modes: []int{1, 2}}, l.tctv(noise, convex.Fourier, []int{0, 1}, 0.05)},
			{convex.TCTV{Tubal: cosine, Modes: []int{1, 2, 3}}, l.tctv(noise, convex.Cosine, []int{0, 1, 2}, 0.05)},
			{convex.TruncatedLRTC{Theta: 0.25, Rho: 0.05}, l.truncated(0.25, 0.05)},
		} {
			got := l.Solve(t, c.solver, solvers.Stop{Iterations: literalSteps}).Model.(*tensor.Dense)
			if gap := floats.Distance(got.Data, c.want, 2) / linalg.Norm(c.want); !(gap < 1e-10) {
				t.Errorf("%T%+[1]v on %v is off by %.2g", c.solver, shape, gap)
			}
		}
	}
}

func TestTNNRecoversALowTubalRank(t *testing.T) {
	for _, shape := range [][]int{{20, 22, 7}, {22, 20, 3, 4}} {
		for _, kind := range []convex.Transform{convex.Fourier, convex.Cosine} {
			trial, err := new(datasets.Library).Draw(datasets.Spec{Shape: shape, TubalRank: 2, Transform: string(kind)}, datasets.Sampling{Oversampling: 4}, 1)
			if err != nil {
				t.Fatal(err)
			}
			in := solvertest.Instance{Problem: solvers.Problem{Samples: trial.Samples}, Unseen: trial.Test}
			r := in.Solve(t, convex.TNN{Tubal: convex.Tubal{Transform: kind}}, solvers.Stop{Tolerance: 1e-8})
			if e := in.TestError(r.Model); !(e < 1e-6) || !slices.Equal(r.Details.Rank, []int{2}) {
				t.Errorf("%s on %v: rank %v, and a test error of %.2g", kind, shape, r.Details.Rank, e)
			}
		}
	}
}
