package external_test

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/lacuna-tc/lacuna/internal/files/formats"
	"github.com/lacuna-tc/lacuna/solvers"
	"github.com/lacuna-tc/lacuna/solvers/alternating"
	"github.com/lacuna-tc/lacuna/solvers/external"
	"github.com/lacuna-tc/lacuna/solvers/internal/solvertest"
	"github.com/lacuna-tc/lacuna/tensor"
)

var shape = []int{9, 10, 11}

// The test binary is also the other program, when it is given the word "act" and a part to play.
func TestMain(m *testing.M) {
	if len(os.Args) == 5 && os.Args[1] == "act" {
		act(os.Args[2], os.Args[3], os.Args[4])
		return
	}
	os.Exit(m.Run())
}

func act(part, problem, result string) {
	write := func(value float64, shape []int, more ...formats.Array) {
		x := tensor.NewDense(shape...)
		x.Data[0] = value
		_ = formats.WriteArrays(result, append(more, formats.Array{Name: "tensor", Dense: x})...)
	}
	switch part {
	case "once":
		write(7, shape)
	case "count", "deaf", "three":
		for count, replies := 1, bufio.NewScanner(os.Stdin); part != "three" || count <= 3; count++ {
			write(float64(count), shape, formats.Array{Name: "progress", Dense: &tensor.Dense{Data: []float64{1 / float64(count)}}})
			fmt.Print(strings.Repeat("chatter ", 20000), "lacuna: iterate\r\n")
			if replies.Scan(); replies.Text() != "continue" {
				break
			}
		}
		if part == "deaf" {
			time.Sleep(time.Hour)
		}
	case "punctual", "forgetful", "boastful":
		time.Sleep(200 * time.Millisecond)
		times := map[string][]float64{"punctual": {0.001, 0.003}, "forgetful": {0.003, 0.001}, "boastful": {3000}}
		for _, seconds := range times[part] {
			write(1, shape, formats.Array{Name: "own_seconds", Dense: &tensor.Dense{Data: []float64{seconds}}})
			fmt.Println("lacuna: iterate")
			_, _ = fmt.Scanln(new(string))
		}
	case "refill":
		// The k-th iterate has the samples, and 2⁻ᵏ in the gaps.
		arrays, _ := formats.ReadArrays(problem)
		for gap, replies := 0.5, bufio.NewScanner(os.Stdin); ; gap /= 2 {
			x := &tensor.Dense{Shape: shape, Data: slices.Repeat([]float64{gap}, 9*10*11)}
			for s, v := range arrays["values"].Data {
				at := arrays["indices"].Data[3*s:]
				x.Set(v, int(at[0]), int(at[1]), int(at[2]))
			}
			_ = formats.WriteArrays(result, formats.Array{Name: "tensor", Dense: x})
			fmt.Println("lacuna: iterate")
			if replies.Scan(); replies.Text() != "continue" {
				break
			}
		}
	case "list":
		arrays, _ := formats.ReadArrays(problem)
		for _, name := range slices.Sorted(maps.Keys(arrays)) {
			if fmt.Print(name, arrays[name].Shape); len(arrays[name].Data) <= 3 {
				fmt.Print("=", arrays[name].Data)
			}
			fmt.Print(" ")
		}
		fmt.Print(os.Getenv("OPENBLAS_NUM_THREADS"))
	case "crash":
		write(7, shape)
		fmt.Fprintln(os.Stderr, "out of ideas")
		os.Exit(3)
	case "bluff":
		fmt.Println("lacuna: iterate")
		time.Sleep(time.Hour)
	case "shape":
		write(1, []int{11, 10, 9})
	case "nan":
		write(math.NaN(), shape)
	case "garbage":
		_ = os.WriteFile(result, []byte("not an archive"), 0o600)
	case "unnamed":
		_ = formats.WriteArrays(result, formats.Array{Name: "arr_0", Dense: tensor.NewDense(shape...)})
	case "sleep":
		time.Sleep(time.Hour)
	}
}

func actor(t *testing.T, part string) external.Solver {
	t.Helper()
	self, err := os.Executable()
	if err != nil {
		t.Fatal(err)
	}
	scratch := t.TempDir()
	t.Setenv("TMPDIR", scratch)
	t.Cleanup(func() {
		if left, _ := os.ReadDir(scratch); len(left) > 0 {
			t.Errorf("left %v behind", left)
		}
	})
	return external.Solver{Command: []string{self, "act", part}}
}

func TestIteratesAreScoredAndStopped(t *testing.T) {
	in := solvertest.LowRank(1, shape, 2, 0.5)
	for _, c := range []struct {
		part       string
		stop       solvers.Stop
		status     solvers.Status
		iterations int
		corner     float64
	}{
		{"once", solvers.Stop{}, solvers.Stalled, 1, 7},
		{"three", solvers.Stop{}, solvers.Stalled, 3, 3},
		{"count", solvers.Stop{Iterations: 5}, solvers.MaxIterations, 5, 5},
		{"count", solvers.Stop{Tolerance: 0.25}, solvers.Converged, 4, 4},
		{"deaf", solvers.Stop{Iterations: 2}, solvers.MaxIterations, 2, 2},
	} {
		t.Run(c.part, func(t *testing.T) {
			r := in.Solve(t, actor(t, c.part), c.stop)
			if corner := r.Model.(*tensor.Dense).Data[0]; r.Status != c.status || r.Iterations != c.iterations || corner != c.corner {
				t.Errorf("%s after %d iterations, with %v in the corner", r.Status, r.Iterations, corner)
			}
			if want := solvertest.Error(r.Model, in.Samples); math.Abs(r.Residual-want) > 1e-12 {
				t.Errorf("the residual is %v, but the model's is %v", r.Residual, want)
			}
		})
	}
}

func TestAMethodThatKeepsItsSamplesStopsByItsChange(t *testing.T) {
	in := solvertest.LowRank(1, shape, 2, 0.5)
	r := in.Solve(t, actor(t, "refill"), solvers.Stop{Tolerance: 1e-3})
	want := math.Ceil(math.Log2(math.Sqrt(tensor.Entries(shape)-float64(in.Samples.Len())) / in.Norm() / 1e-3))
	if r.Status != solvers.Converged || r.Iterations != int(want) || want < 5 {
		t.Errorf("%s after %d iterations, want %v", r.Status, r.Iterations, want)
	}
}

func TestAProgramMayReportItsOwnTime(t *testing.T) {
	in := solvertest.LowRank(1, shape, 2, 0.5)
	r := in.Solve(t, actor(t, "punctual"), solvers.Stop{})
	start := r.Trace[0].Seconds
	if r.Trace[1].Seconds != start+0.001 || r.Seconds != start+0.003 || r.Details.OwnSeconds == nil {
		t.Errorf("the run took %v s, with the trace %v", r.Seconds, r.Trace)
	}
	if r := in.Solve(t, actor(t, "once"), solvers.Stop{}); r.Details.OwnSeconds != nil || r.Seconds <= r.Trace[0].Seconds {
		t.Errorf("a program that reports no time took %v s, with the details %+v", r.Seconds, r.Details)
	}
}

func TestTheProblemFileHoldsWhatIsDocumentedAndNoMore(t *testing.T) {
	in := solvertest.LowRank(5, shape, 2, 0.5)
	_, err := solvers.Solve(t.Context(), actor(t, "list"), in.Problem, solvers.Settings{Stop: solvers.Stop{Tolerance: 0.001, Time: time.Minute}})
	want := fmt.Sprintf("core[2 2 2] factor1[9 2] factor2[10 2] factor3[11 2] indices[%d 3] iterations[]=[1000] protocol[]=[1] "+
		"rank[3]=[2 2 2] seconds[]=[60] seed[]=[5] shape[3]=[9 10 11] threads[]=[1] tolerance[]=[0.001] values[%[1]d] 1", in.Samples.Len())
	if err == nil || !strings.HasSuffix(err.Error(), "ends: "+want) {
		t.Errorf("got %v\nwant %s", err, want)
	}
}

func TestFailuresAreExplained(t *testing.T) {
	in := solvertest.LowRank(1, shape, 2, 0.5)
	expect := func(t *testing.T, solver external.Solver, want string) {
		t.Helper()
		if _, err := solvers.Solve(t.Context(), solver, in.Problem, solvers.Settings{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	for part, want := range map[string]string{
		"crash": "exit status 3; its output ends: out of ideas", "nothing": "wrote no result", "bluff": "wrote no result",
		"shape": "shape [11 10 9], and the problem has [9 10 11]", "garbage": "result.npz", "unnamed": "either tensor, or core",
		"forgetful": "at least the 0.003 before", "boastful": "own_seconds must be",
	} {
		t.Run(part, func(t *testing.T) { expect(t, actor(t, part), want) })
	}
	expect(t, external.Solver{}, "command is missing")
	expect(t, external.Solver{Command: []string{"no-such-program mine.py"}}, "write the command as a list")
	if r := in.Solve(t, actor(t, "nan"), solvers.Stop{}); r.Status != solvers.Diverged {
		t.Errorf("a result with NaN is %s", r.Status)
	}
}

func TestCancellationEndsASilentProgram(t *testing.T) {
	ctx, cancel := context.WithTimeout(t.Context(), 200*time.Millisecond)
	defer cancel()
	_, err := solvers.Solve(ctx, actor(t, "sleep"), solvertest.LowRank(1, shape, 2, 0.5).Problem, solvers.Settings{})
	if !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("got %v", err)
	}
}

const examples = "../../examples/external"

// The example is the iteration of TuckerEM, so from one start their traces must agree.
func TestNumPyExample(t *testing.T) {
	pythons := []string{"python3", "/usr/bin/python3"}
	at := slices.IndexFunc(pythons, func(python string) bool { return exec.Command(python, "-c", "import numpy").Run() == nil })
	if at < 0 {
		t.Skip("needs python3 with NumPy")
	}
	rank, stop := []int{2, 3, 2}, solvers.Stop{Tolerance: 1e-8}
	in := solvertest.Sample(1, solvertest.Gaussian(1, shape, rank), rank, 0.7)
	in.Start = solvers.Spectral
	got := in.Solve(t, external.Solver{Command: []string{pythons[at], "hooi.py"}, Dir: examples}, stop)
	want := in.Solve(t, alternating.TuckerEM{}, stop)
	if e := in.TestError(got.Model); got.Status != solvers.Converged || e > 1e-6 || len(got.Trace) != len(want.Trace) {
		t.Fatalf("%s after %d iterations (tucker-em: %d), with a test error of %g", got.Status, got.Iterations, want.Iterations, e)
	}
	for k, step := range want.Trace {
		if math.Abs(got.Trace[k].Residual/step.Residual-1) > 1e-6 {
			t.Fatalf("residual %d is %g, and tucker-em's is %g", k, got.Trace[k].Residual, step.Residual)
		}
	}
}

func TestOctaveExample(t *testing.T) {
	for _, tool := range []string{"octave-cli", "zip", "unzip"} {
		if _, err := exec.LookPath(tool); err != nil {
			t.Skip("needs " + tool)
		}
	}
	in := solvertest.LowRank(1, shape, 2, 0.8)
	in.Rank = nil
	solver := external.Solver{Command: []string{"octave-cli", "--norc", "--no-history", "soft_impute.m"}, Dir: examples}
	r := in.Solve(t, solver, solvers.Stop{Tolerance: 1e-6})
	if e := in.TestError(r.Model); r.Status != solvers.Converged || !(e < 1e-4) || r.Details.OwnSeconds == nil {
		t.Errorf("%s, with a test error of %g and the details %+v", r.Status, e, r.Details)
	}
}
