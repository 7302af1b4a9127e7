package complete

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/lacuna-tc/lacuna/complete"
	"github.com/lacuna-tc/lacuna/internal/files/formats"
	"github.com/lacuna-tc/lacuna/internal/files/input"
	"github.com/lacuna-tc/lacuna/internal/numeric/golden"
	"github.com/lacuna-tc/lacuna/internal/numeric/random"
	"github.com/lacuna-tc/lacuna/results"
	"github.com/lacuna-tc/lacuna/solvers"
	"github.com/lacuna-tc/lacuna/solvers/builtin"
	"github.com/lacuna-tc/lacuna/tensor"
)

func save(t *testing.T, path string, x *tensor.Dense) {
	t.Helper()
	if err := formats.Write(path, &formats.Data{Dense: x}); err != nil {
		t.Fatal(err)
	}
}

func load(t *testing.T, path string) []float64 {
	t.Helper()
	d, err := formats.Read(path, formats.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return d.Values()
}

// run returns standard output and standard error.
func run(t *testing.T, r Request) (string, string) {
	t.Helper()
	var out, log bytes.Buffer
	r.Input, r.Threads = cmp.Or(r.Input, "in.npy"), 1
	job, err := Prepare(r, &out, &log)
	if err == nil {
		err = job.Run(t.Context())
	}
	if err != nil {
		t.Fatal(err)
	}
	return out.String(), log.String()
}

func noiseless(rng *rand.Rand) *tensor.Dense {
	return tensor.Full(tensor.RandomTucker([]int{12, 14, 16}, []int{2, 2, 2}, rng.NormFloat64))
}

// holed moves to an empty folder, and saves there a tensor of rank 2, with 40% of it NaN, as in.npy.
func holed(t *testing.T, noise float64) (truth, given *tensor.Dense) {
	t.Chdir(t.TempDir())
	rng := random.Stream(1, "test")
	truth = noiseless(rng)
	for i := range truth.Data {
		truth.Data[i] += noise * rng.NormFloat64()
	}
	given = tensor.Full(truth)
	for i := range given.Data {
		if rng.Float64() < 0.4 {
			given.Data[i] = math.NaN()
		}
	}
	save(t, "in.npy", given)
	return truth, given
}

func errorInHoles(got []float64, truth, given *tensor.Dense) float64 {
	var wrong, size float64
	for i, v := range truth.Data {
		if math.IsNaN(given.Data[i]) {
			wrong, size = math.Hypot(wrong, got[i]-v), math.Hypot(size, v)
		}
	}
	return wrong / size
}

func TestFollowsTheGoldenTraces(t *testing.T) {
	t.Chdir(t.TempDir())
	problems, _ := golden.Load(t)
	for _, p := range problems {
		if err := cmp.Or(formats.Write("in.npy", &formats.Data{Entries: p.Samples}), formats.WriteModel("start.npz", p.Start)); err != nil {
			t.Fatal(err)
		}
		lambda := "lambda=" + string(rune('0'+len(p.Samples.Shape)))
		for _, r := range []Request{
			{Solver: "geomcg", Start: "start.npz"}, {Solver: "precon-cg", Start: "start.npz"},
			{Solver: "adm", Set: []string{"beta=1", lambda, "growth=1"}}, {Solver: "dr", Set: []string{"gamma=1", lambda, "growth=1"}},
		} {
			r.Iterations, r.JSON = new(15), true
			out, _ := run(t, r)
			var record struct {
				Samples   int
				TestError json.RawMessage `json:"test_error"`
				Trace     struct{ Residual []float64 }
			}
			if err := json.Unmarshal([]byte(out), &record); err != nil || record.Samples != p.Samples.Len() || string(record.TestError) != "null" {
				t.Fatalf("%v: %s", err, out)
			}
			p.Expect(t, r.Solver, record.Trace.Residual)
		}
	}
}

func TestKeepsObservedEntriesAndEstimatesItsError(t *testing.T) {
	truth, given := holed(t, 0.05)
	for _, r := range []Request{{}, {Rank: []int{2}}, {Solver: "adm", Holdout: new(0.1), Iterations: new(50)}} {
		r.Output, r.JSON = "out.npy", true
		out, _ := run(t, r)
		var record struct{ Details solvers.Details }
		if err := json.Unmarshal([]byte(out), &record); err != nil || record.Details.EstimatedError == nil {
			t.Fatalf("%v: %s", err, out)
		}
		got := load(t, "out.npy")
		for i, v := range given.Data {
			if !math.IsNaN(v) && got[i] != v {
				t.Fatalf("%+v changed an observed entry", r)
			}
		}
		actual := errorInHoles(got, truth, given)
		if r.Rank == nil && r.Solver == "" { // auto tells white noise apart, and estimates the error without it
			actual = errorInHoles(got, noiseless(random.Stream(1, "test")), given)
		}
		if ratio := *record.Details.EstimatedError / actual; !(actual < 0.1 && ratio > 1/1.5 && ratio < 1.5) {
			t.Errorf("%+v: the error is %v, estimated as %v", r, actual, *record.Details.EstimatedError)
		}
	}
}

func TestTheModelFileHoldsTheDenoisedOutput(t *testing.T) {
	_, given := holed(t, 0.05)
	for _, r := range []Request{{Solver: "geomcg", Rank: []int{2}}, {Solver: "adm"}} {
		r.Output, r.Model, r.Picture, r.Denoise, r.Iterations = "out.npy", "model.npz", "slice.svg", true, new(10)
		out, _ := run(t, r)
		model, err := formats.ReadModel("model.npz")
		if err != nil {
			t.Fatal(err)
		}
		if got := load(t, "out.npy"); !floats.EqualApprox(got, tensor.Full(model).Data, 1e-10) || !strings.Contains(out, "wrote out.npy, model.npz, slice.svg") {
			t.Errorf("%s: the model differs from the output\n%s", r.Solver, out)
		}
	}
	run(t, Request{Solver: "geomcg", Rank: []int{2}, Model: "model.npz", Output: "out.npy"})
	run(t, Request{Solver: "geomcg", Start: "model.npz", Iterations: new(0), Output: "again.npy"})
	if again := load(t, "again.npy"); !floats.EqualApprox(again, load(t, "out.npy"), 1e-12) || len(again) != len(given.Data) {
		t.Error("a model that is only evaluated gives other values")
	}
}

func TestWhatLiesUnderTheMaskDoesNotMatter(t *testing.T) {
	_, given := holed(t, 0)
	mask := tensor.NewDense(given.Shape...)
	for i, v := range given.Data {
		if !math.IsNaN(v) {
			mask.Data[i] = 255
		}
	}
	save(t, "mask.npy", mask)
	for _, entry := range builtin.All() {
		var first []float64
		for _, hidden := range []float64{math.NaN(), 0, 1e9, math.Inf(1)} {
			for i, observed := range mask.Data {
				if observed == 0 {
					given.Data[i] = hidden
				}
			}
			save(t, "in.npy", given)
			run(t, Request{Solver: entry.Name, Rank: []int{2}, Iterations: new(2), Output: "out.npy", Reading: input.Options{Mask: "mask.npy"}})
			if got := load(t, "out.npy"); first == nil {
				first = got
			} else if !slices.Equal(got, first) {
				t.Errorf("%s: %v under the mask changes the output", entry.Name, hidden)
			}
		}
	}
}

func TestDegenerateTensorsGetRightAnswers(t *testing.T) {
	truth, given := holed(t, 0)
	for _, rank := range [][]int{nil, {2}, {4}} {
		run(t, Request{Rank: rank, Output: "out.npy"})
		if e := errorInHoles(load(t, "out.npy"), truth, given); !(e < 1e-6) {
			t.Errorf("rank %v for a tensor of rank 2: the error is %v", rank, e)
		}
	}
	for _, constant := range []float64{0, -7.5} {
		for i, v := range given.Data {
			if !math.IsNaN(v) {
				given.Data[i] = constant
			}
		}
		save(t, "in.npy", given)
		for _, rank := range [][]int{nil, {3}} {
			run(t, Request{Rank: rank, Output: "out.npy"})
			if got := load(t, "out.npy"); !floats.EqualApprox(got, slices.Repeat([]float64{constant}, len(got)), 1e-8) {
				t.Errorf("rank %v for the constant %v: from %v to %v", rank, constant, floats.Min(got), floats.Max(got))
			}
		}
	}
}

func TestTheCommandAndFillGiveTheSameArray(t *testing.T) {
	_, given := holed(t, 0.05)
	for _, rank := range [][]int{nil, {2}} {
		run(t, Request{Rank: rank, Seed: 1, Output: "out.npy", Uncertainty: "widths.npy"})
		result, err := complete.Fill(t.Context(), given, complete.Options{Rank: rank, Uncertainty: true})
		if err != nil {
			t.Fatal(err)
		}
		if !slices.Equal(load(t, "out.npy"), result.Filled.Data) || !slices.Equal(load(t, "widths.npy"), result.Uncertainty.Data) {
			t.Errorf("rank %v: the command and Fill differ", rank)
		}
	}
}

type broken struct{ fault func() error }

func (b broken) Iterate(context.Context, solvers.Problem, func(solvers.Iterate) bool) error {
	return b.fault()
}

func TestAFailureWritesNothing(t *testing.T) {
	holed(t, 0)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	for _, c := range []struct {
		want  string
		fault func() error
	}{
		{"diverged", func() error { return solvers.ErrDiverged }},
		{"panicked", func() error { panic("a bug") }},
		{"interrupted", func() error { cancel(); return nil }},
	} {
		var out bytes.Buffer
		job, err := Prepare(Request{Input: "in.npy", Output: "out.npy", Model: "model.npz", JSON: true}, &out, new(bytes.Buffer))
		if err != nil {
			t.Fatal(err)
		}
		job.options.Solver = broken{c.fault}
		err = job.Run(ctx)
		if files, _ := os.ReadDir("."); err == nil || !strings.Contains(err.Error(), c.want) || len(files) != 1 || c.want != "interrupted" && !json.Valid(out.Bytes()) {
			t.Errorf("%s: got %v, with the files %v and the record %s", c.want, err, files, &out)
		}
	}
}

func TestTheTwoFitsShareTheLimitOfIterations(t *testing.T) {
	holed(t, 0.05)
	for _, limit := range []int{0, 1, 2, 5} {
		out, _ := run(t, Request{Rank: []int{2}, Iterations: &limit, JSON: true})
		var record results.Record
		if err := json.Unmarshal([]byte(out), &record); err != nil || record.Iterations != limit || len(record.Trace.Residual) != limit+1 ||
			record.Details.EstimatedError == nil || !slices.IsSorted(record.Trace.Seconds) || !strings.Contains(record.Reason, fmt.Sprint(limit)) {
			t.Errorf("a limit of %d gave %s: %v", limit, out, err)
		}
	}
}

func TestALooseToleranceTellsOneStory(t *testing.T) {
	holed(t, 0.1)
	out, log := run(t, Request{Tolerance: new(0.3), Output: "out.npy", JSON: true})
	if !strings.Contains(out, `"status":"converged"`) || strings.Contains(out+log, "cut short") || strings.Count(log, "\n") != 3 {
		t.Errorf("it printed %s and %s", out, log)
	}
}

func TestLabelsNameTheModesAndPlacesOfAnArray(t *testing.T) {
	_, given := holed(t, 0.05)
	given.Set(-9999, 1, 2, 3)
	for k := range 16 {
		given.Set(math.NaN(), 0, 0, k)
	}
	save(t, "in.npy", given)
	labels := `[{"labels": ["a", "b", "c", "d", "e", "f", "g", "h", "i", "j", "k", "l"]}, null,
		{"name": "depth", "labels": [0, 1, 2, 5, 10, 15, 20, 30, 40, 50, 75, 100, 150, 200, 300, 500]}]`
	if err := os.WriteFile("labels.json", []byte(labels), 0o600); err != nil {
		t.Fatal(err)
	}
	_, log := run(t, Request{Rank: []int{2}, Labels: "labels.json", KeepEmpty: "depth", Output: "out.npy"})
	if got := load(t, "out.npy"); !strings.Contains(log, `-9999 at ["b", 2, "5"]`) || !math.IsNaN(got[15]) || slices.ContainsFunc(got[16:], math.IsNaN) {
		t.Errorf("the first two fibres are %v, and it printed %s", got[:32], log)
	}
}
