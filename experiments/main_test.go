package experiments

import (
	"context"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/lacuna-tc/lacuna/internal/records/analysis"
	"github.com/lacuna-tc/lacuna/solvers"
	"github.com/lacuna-tc/lacuna/solvers/builtin"
	"github.com/lacuna-tc/lacuna/tensor"
)

var long = os.Getenv("LACUNA_LONG_TESTS") == "1"

// runsBeforePause keeps a sweep from finishing before a slow test gets to kill it.
const runsBeforePause = 20

// TestMain lets this binary be a worker, and a whole sweep that a test can kill.
func TestMain(m *testing.M) {
	var err error
	switch append(os.Args, "")[1] {
	case "worker":
		err = Serve(context.Background(), os.Args[2:], extra...)
	case "sweep":
		var plan *Plan
		if plan, err = Load(os.Args[2], Options{Extra: extra}); err == nil {
			r := isolated(os.Args[3])
			r.Progress = func(done, _, _ int) {
				if done == runsBeforePause {
					time.Sleep(time.Hour)
				}
			}
			_, err = r.Run(context.Background(), plan)
		}
	default:
		os.Exit(m.Run())
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

func isolated(out string) Runner { return Runner{Out: out, Jobs: 2, Worker: []string{"worker"}} }

// fake is a solver that yields zeros, and then does one of the deeds.
type fake struct {
	Does  string  `yaml:"does"`
	File  string  `yaml:"file"`
	Bytes float64 `yaml:"bytes"`
}

var (
	extra = []builtin.Entry{{Name: "fake", New: func() solvers.Solver { return new(fake) }}}
	deeds = map[string]func(context.Context, fake) error{"": func(context.Context, fake) error { return nil }}
)

func (f fake) Needs(solvers.Size) solvers.Needs { return solvers.Needs{Bytes: f.Bytes} }

func (f fake) Iterate(ctx context.Context, p solvers.Problem, yield func(solvers.Iterate) bool) error {
	yield(solvers.Iterate{Model: tensor.NewDense(p.Shape()...), Residual: 1})
	return deeds[f.Does](ctx, f)
}

const small = "name: small\ndataset: {shape: [8, 9, 10], rank: 2}\nsampling: {fraction: 0.5}\nstop: {iterations: 10}\n"

func plan(t testing.TB, text string, set ...string) *Plan {
	t.Helper()
	p, err := Parse([]byte(text), Options{Set: set, Extra: extra})
	if err != nil {
		t.Fatal(err)
	}
	return p
}

// sweep runs a plan, and also returns how many runs that took.
func sweep(t testing.TB, r Runner, p *Plan) (e *analysis.Experiment, computed int) {
	t.Helper()
	r.Progress = func(done, _, _ int) { computed = done }
	stored, err := r.Run(t.Context(), p)
	if err == nil {
		e, err = analysis.Load(stored)
	}
	if err != nil {
		t.Fatal(err)
	}
	return e, computed
}

// essence returns the records without their times, memory and cores, a line each.
func essence(t testing.TB, e *analysis.Experiment) string {
	t.Helper()
	var text strings.Builder
	for _, r := range e.Runs {
		r.Seconds, r.Trace.Seconds, r.PeakMemory, r.Threads, r.SharedCores = 0, nil, 0, 0, false
		if err := json.NewEncoder(&text).Encode(r); err != nil {
			t.Fatal(err)
		}
	}
	return text.String()
}

func writeFile(t testing.TB, path, text string) string {
	t.Helper()
	if err := os.WriteFile(path, []byte(text), 0o777); err != nil {
		t.Fatal(err)
	}
	return path
}

// runFiles returns the contents of the store's files, by path.
func runFiles(t testing.TB, folder string) map[string]string {
	t.Helper()
	files := map[string]string{}
	entries, _ := os.ReadDir(filepath.Join(folder, "_store", "runs"))
	for _, entry := range entries {
		path := filepath.Join(folder, "_store", "runs", entry.Name())
		text, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		files[path] = string(text)
	}
	return files
}

func storedLines(t testing.TB, folder string) int {
	lines := 0
	for _, text := range runFiles(t, folder) {
		lines += strings.Count(text, "\n")
	}
	return lines
}
