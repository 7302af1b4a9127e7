package benchmarks

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// number runs a baseline, and returns the one number that it prints.
func number(b *testing.B, command *exec.Cmd) float64 {
	b.Helper()
	command.Stderr = os.Stderr
	out, err := command.Output()
	if err != nil {
		b.Fatalf("%v: %v", command, err)
	}
	x, err := strconv.ParseFloat(strings.TrimSpace(string(out)), 64)
	if err != nil {
		b.Fatal(err)
	}
	return x
}

func words(arguments ...any) []string { return strings.Fields(fmt.Sprintln(arguments...)) }

// compile builds a C program of testdata for this processor.
func compile(b *testing.B, name string) string {
	b.Helper()
	program := filepath.Join(b.TempDir(), name)
	if out, err := exec.Command("cc", "-O3", "-march=native", "testdata/"+name+".c", "-o", program).CombinedOutput(); err != nil {
		b.Skipf("the baseline needs a C compiler: %v\n%s", err, out)
	}
	return program
}

// peak returns the core's floating-point operations a second.
func peak(b *testing.B) float64 { return 1e9 * number(b, exec.Command(compile(b, "peak"))) }

// cBaseline returns a function that gives baseline.c's seconds for an iteration.
func cBaseline(b *testing.B) func(size, rank, samples int) float64 {
	program := compile(b, "baseline")
	return func(size, rank, samples int) float64 {
		return number(b, exec.Command(program, words(size, rank, samples)...)) * 1e-9 * float64(samples)
	}
}

// python returns a function that runs a script of testdata on one thread of OpenBLAS, with its own choice of kernels.
func python(b *testing.B) func(script string, arguments ...any) float64 {
	b.Helper()
	candidates := []string{"/usr/bin/python3", "python3"}
	found := slices.IndexFunc(candidates, func(name string) bool { return exec.Command(name, "-c", "import scipy").Run() == nil })
	if found < 0 {
		b.Skip("the baseline needs Python with SciPy")
	}
	environment := slices.DeleteFunc(os.Environ(), func(setting string) bool { return strings.HasPrefix(setting, "OPENBLAS_") })
	environment = append(environment, "OPENBLAS_NUM_THREADS=1", "PYTHONDONTWRITEBYTECODE=1", "PYTHONPATH=../internal/numeric/golden")
	return func(script string, arguments ...any) float64 {
		command := exec.Command(candidates[found], append([]string{"testdata/" + script}, words(arguments...)...)...)
		command.Env = environment
		return number(b, command)
	}
}

// bestOf takes the measurements in turn, three times over, and returns the least of each: noise only ever adds.
func bestOf(measurements ...func() float64) []float64 {
	best := make([]float64, len(measurements))
	for round := range 3 {
		for i, measure := range measurements {
			if x := measure(); round == 0 || x < best[i] {
				best[i] = x
			}
		}
	}
	return best
}

// report replaces the time of the whole benchmark, which means nothing here, by these figures.
func report(b *testing.B, figures map[string]float64) {
	b.ReportMetric(0, "ns/op")
	for unit, x := range figures {
		b.ReportMetric(x, unit)
	}
}
