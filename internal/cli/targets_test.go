//go:build linux

package cli

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/lacuna-tc/lacuna/results"
)

func runOne(t *testing.T, text string) (results.Record, cost) {
	t.Helper()
	config, out := writeConfig(t, text+"\noutputs: [{kind: table}]")
	took := measure(t, "run", config, "--out", out)
	return loadSweep(t, out).Runs[0].Record, took
}

func TestContinuationOnARealCube(t *testing.T) {
	data := os.Getenv("LACUNA_TEST_DATA")
	if data == "" {
		t.Skip("LACUNA_TEST_DATA is not set")
	}
	r, _ := runOne(t, `
dataset: {kind: hyperspectral, path: "`+filepath.Join(data, "real", "an_hsi_image_sub_for_demo.mat")+`"}
sampling: {fraction: 0.1}
solvers: [{name: geomcg, rank: [15, 15, 6], continuation: true}]`)
	if t.Log("NRMSE", r.NRMSE); !(r.NRMSE <= 0.048) {
		t.Error("want at most 0.048")
	}
}

func TestATrillionEntriesInLittleMemory(t *testing.T) {
	if os.Getenv("LACUNA_LONG_TESTS") == "" {
		t.Skip("LACUNA_LONG_TESTS is not set")
	}
	r, took := runOne(t, `
dataset: {kind: synthetic, shape: [10000, 10000, 10000], rank: 5}
sampling: {oversampling: 10}
solvers: [precon-cg]`)
	megabytes := max(took.megabytes, float64(r.PeakMemory)/1e6)
	if t.Logf("test error %g in %.0f MB", r.TestError, megabytes); !(r.TestError <= 1e-8) || megabytes >= 400 {
		t.Error("want 1e-8 in under 400 MB")
	}
}
