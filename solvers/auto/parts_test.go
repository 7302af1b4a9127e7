package auto

import (
	"math"
	"testing"

	"github.com/lacuna-tc/lacuna/internal/numeric/random"
	"github.com/lacuna-tc/lacuna/solvers"
	"github.com/lacuna-tc/lacuna/solvers/internal/solvertest"
)

// checkLead fails unless the part leaves at most this share of the rival's error.
func checkLead(t *testing.T, in solvertest.Instance, p, rival Part, share float64) {
	t.Helper()
	errorOf := func(p Part) float64 { return in.TestError(in.Solve(t, Solver{Parts: []Part{p}}, solvers.Stop{}).Model) }
	if ours, theirs := errorOf(p), errorOf(rival); !(ours < share*theirs) {
		t.Errorf("%s has an error of %.3g, and %s of %.3g", p, ours, rival, theirs)
	}
}

func TestSeriesFollowsUnevenTimes(t *testing.T) {
	rng, hours := random.Stream(1, "times"), []float64{0}
	for range 119 {
		hours = append(hours, hours[len(hours)-1]+[]float64{0.02, 0.1, 1, 3}[rng.IntN(4)])
	}
	truth := filled([]int{len(hours), 2}, func(i []int) float64 { return math.Sin(hours[i[0]]/float64(5+3*i[1]) + 1) })
	in := hiding(truth, func(i []int) bool { return i[0] > 0 && i[0] < len(hours)-1 && aFifth(1)(i) })
	in.Axes = []solvers.Axis{{Positions: hours}, {}}
	checkLead(t, in, Series, Spline, 0.3)
}

func TestGaussiansFindClusters(t *testing.T) {
	rng := random.Stream(1, "clusters")
	latent := make([]float64, 400)
	for row := range latent {
		latent[row] = rng.NormFloat64()
	}
	// In one cluster all columns rise together, and in the other every second one falls.
	truth := filled([]int{len(latent), 6}, func(i []int) float64 {
		cluster := float64(random.Derive(uint64(i[0]), "cluster") % 2)
		return 8*cluster + latent[i[0]]*(1-2*cluster*float64(i[1]%2)) + 0.1*rng.NormFloat64()
	})
	checkLead(t, hiding(truth, aFifth(1)), Gaussian, Means, 0.3)
}

func TestAutoregressionUsesALaggingChannel(t *testing.T) {
	rng, source := random.Stream(1, "source"), []float64{0}
	for range 600 {
		source = append(source, 0.8*source[len(source)-1]+rng.NormFloat64())
	}
	truth := filled([]int{590, 3}, func(i []int) float64 { return source[i[0]+2*i[1]] + 0.05*rng.NormFloat64() })
	checkLead(t, hiding(truth, aFifth(1)), Autoregression, Spline, 0.5)
}

func TestPatchesKeepATexture(t *testing.T) {
	truth := filled([]int{48, 48}, func(i []int) float64 { return math.Sin(1.1*float64(i[0]) + 0.9*float64(i[1])) })
	in := hiding(truth, func(i []int) bool { return aFifth(1)(i) || aFifth(2)(i) })
	checkLead(t, in, Patches, Spline, 0.5)
}

func TestAMissingCycleIsFilledFromTheOthers(t *testing.T) {
	const period = 12
	rng := random.Stream(1, "cycle")
	truth := filled([]int{20 * period, 3}, func(i []int) float64 {
		phase := 2 * math.Pi * float64(i[0]) / period
		return 5 + math.Sin(phase+float64(i[1])) + math.Max(math.Cos(2*phase), 0) + 0.05*rng.NormFloat64()
	})
	in := hiding(truth, func(i []int) bool { return i[0]/period == 9 })
	r := in.Solve(t, Solver{Parts: []Part{LowRank}}, solvers.Stop{})
	if e := in.TestError(r.Model) * in.Unit(); e > 0.1 || !says(r, "cycles of 12") {
		t.Errorf("error %.3g: %v", e, r.Details.Notes)
	}
}
