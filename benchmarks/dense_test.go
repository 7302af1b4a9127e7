package benchmarks

import (
	"fmt"
	"math"
	"testing"
	"time"

	"github.com/lacuna-tc/lacuna/internal/numeric/linalg"
	"github.com/lacuna-tc/lacuna/internal/numeric/random"
)

func randomMat(rows, columns int) linalg.Mat {
	m, rng := linalg.New(rows, columns), random.Stream(1, "matrix")
	for i := range m.Data {
		m.Data[i] = rng.NormFloat64()
	}
	return m
}

// leastTime is the measurement of openblas.py.
func leastTime(run func()) func() float64 {
	return func() float64 {
		best := math.Inf(1)
		for began := time.Now(); time.Since(began) < 200*time.Millisecond; {
			start := time.Now()
			run()
			best = min(best, time.Since(start).Seconds())
		}
		return best
	}
}

// BenchmarkDense has the shapes of the convex solvers' unfoldings, of the doubled cores and of the factors.
func BenchmarkDense(b *testing.B) {
	for _, c := range []struct {
		kind                 string
		rows, columns, inner int
	}{
		{"gram", 50, 125_000, 0}, {"gram", 20, 160_000, 0}, {"gram", 130, 1820, 0}, {"gram", 200, 40_000, 0},
		{"gram-tall", 125_000, 50, 0}, {"gram-tall", 10_000, 10, 0},
		{"product", 50, 125_000, 50}, {"product", 125_000, 50, 50}, {"product", 4, 125_000, 50}, {"product", 65, 1820, 130},
		{"product", 200, 40_000, 200}, {"product", 10_000, 5, 10},
		{"qr", 10_000, 10, 0}, {"qr", 100_000, 10, 0}, {"qr", 200, 20, 0}, {"qr", 268, 130, 0},
	} {
		b.Run(fmt.Sprintf("%s/%dx%dx%d", c.kind, c.rows, c.columns, c.inner), func(b *testing.B) {
			script, a, area := python(b), randomMat(c.rows, c.columns), float64(c.rows*c.columns)
			var run func()
			var flops float64
			switch c.kind {
			case "gram":
				gram := linalg.New(c.rows, c.rows)
				run, flops = func() { linalg.AddGramNT(gram, a) }, area*float64(c.rows)
			case "gram-tall":
				gram := linalg.New(c.columns, c.columns)
				run, flops = func() { linalg.AddGramTN(gram, a) }, area*float64(c.columns)
			case "product":
				left, right := randomMat(c.rows, c.inner), randomMat(c.inner, c.columns)
				run, flops = func() { linalg.Mul(a, left, right) }, 2*area*float64(c.inner)
			case "qr":
				q := a.Clone()
				run, flops = func() { q.Copy(a); linalg.QR(q) }, 4*area*float64(c.columns)
			}
			best := bestOf(func() float64 { return script("openblas.py", c.kind, c.rows, c.columns, c.inner) }, leastTime(run))
			report(b, map[string]float64{"GFLOP/s": flops / best[1] / 1e9, "%-of-peak": 100 * flops / best[1] / peak(b), "%-of-openblas": 100 * best[0] / best[1]})
		})
	}
}
