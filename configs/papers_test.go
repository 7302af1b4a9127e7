package configs_test

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/lacuna-tc/lacuna/configs"
	"github.com/lacuna-tc/lacuna/datasets/formats"
	"github.com/lacuna-tc/lacuna/experiments"
	"github.com/lacuna-tc/lacuna/internal/records/analysis"
	"github.com/lacuna-tc/lacuna/tensor"
)

// originals returns a folder of made-up files with the names and layouts of those that users supply.
func originals(t *testing.T) string {
	t.Helper()
	dir := t.TempDir()
	check := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	for _, file := range []struct {
		name, variable string
		shape          []int
	}{
		{"ref_ribeira1bbb_reg1.mat", "reflectances", []int{30, 40, 33}},
		{"Urban_R162.mat", "Y", []int{70, 307 * 307}},
		{"hall1-200.mat", "XO", []int{144 * 176, 12}},
	} {
		x := tensor.NewDense(file.shape...)
		for i := range x.Data {
			x.Data[i] = math.Round(100 + 50*math.Sin(float64(i%1009)))
		}
		check(formats.Write(filepath.Join(dir, file.name), &formats.Data{Dense: x, Variable: file.variable}))
	}
	for _, scan := range []string{"KNIX", "INCISIX", "BRAINIX"} {
		check(os.CopyFS(filepath.Join(dir, scan), os.DirFS("../datasets/testdata/series")))
	}
	var ratings strings.Builder
	for i := range 40 * 30 {
		fmt.Fprintf(&ratings, "%d::%d::%d::%d\n", 1+i/30, 1+i%30, 1+i%5, 838985046+i%23*7*86400)
	}
	check(os.WriteFile(filepath.Join(dir, "ratings.dat"), []byte(ratings.String()), 0o666))
	return dir
}

func TestPapersRunOnSuppliedFiles(t *testing.T) {
	if os.Getenv("LACUNA_LONG_TESTS") != "1" {
		t.Skip("it works at the printed sizes; set LACUNA_LONG_TESTS=1")
	}
	t.Setenv("XDG_CACHE_HOME", t.TempDir())
	dir, ribeira, scan := originals(t), []int{203, 268, 33}, []int{256, 256, 2}
	for name, c := range map[string]struct {
		solver string
		shape  []int
	}{
		"kressner/fig7": {"geomcg", ribeira}, "kressner/table1": {"mode-3", ribeira}, "kressner/table1-five-bands": {"mode-3", []int{203, 268, 5}},
		"kasai/r1": {"geomcg", ribeira}, "kasai/r2": {"geomcg", []int{40, 30, 23}}, "kasai/online-hall": {"online", []int{144, 176, 12}},
		"gandy/fig1": {"adm", scan}, "gandy/fig2": {"adm", scan}, "gandy/fig3": {"adm", scan}, "gandy/fig4": {"adm", []int{200, 200, 69}},
	} {
		t.Run(name, func(t *testing.T) {
			e := runOnce(t, name, experiments.Options{Scale: "paper", Data: dir, Solvers: []string{c.solver}, Set: []string{"trials=1", "stop.iterations=2"}})
			if len(e.Runs) == 0 || len(e.Data) != 1 || e.Data[0].StandInFor != "" {
				t.Fatalf("%d runs on %+v", len(e.Runs), e.Data)
			}
			for _, r := range e.Runs {
				if !r.TestError.Exists() || !slices.Equal(r.Shape, c.shape) {
					t.Errorf("%s on the shape %v: %s", r.Status, r.Shape, r.Reason)
				}
			}
		})
	}
}

func runOnce(t *testing.T, name string, options experiments.Options) *analysis.Experiment {
	t.Helper()
	text, err := configs.Text(name)
	if err != nil {
		t.Fatal(err)
	}
	plan, err := experiments.Parse(text, options)
	if err != nil {
		t.Fatal(err)
	}
	store, err := experiments.Runner{Out: t.TempDir()}.Run(t.Context(), plan)
	if err != nil {
		t.Fatal(err)
	}
	e, err := analysis.Load(store)
	if err != nil {
		t.Fatal(err)
	}
	return e
}

// A claim that names a point that the printed settings lack, or has too few numbers, could never be tested.
func TestEveryClaimCanBeTestedByTheCommonRule(t *testing.T) {
	if os.Getenv("LACUNA_LONG_TESTS") != "1" {
		t.Skip("it plans at the printed sizes; set LACUNA_LONG_TESTS=1")
	}
	t.Setenv("XDG_CACHE_HOME", t.TempDir())
	for _, paper := range []string{"kressner", "kasai", "gandy"} {
		names, _ := configs.Find(paper)
		for _, name := range names {
			text, _ := configs.Text(name)
			plan, err := experiments.Parse(text, experiments.Options{Scale: "paper"})
			if err != nil {
				t.Fatal(err)
			}
			// With no trials planned, none is missing, so only the lack of runs may stand in the way.
			e, err := analysis.New(plan.Manifest())
			if err != nil {
				t.Fatal(err)
			}
			e.Trials, e.Data = 0, nil
			for i, v := range e.Judge().Verdicts {
				if v.Note != "none of its cases ran with the settings that it is about" || v.Source == "" || e.Claims[i].Tolerance != 0 {
					t.Errorf("%s: %+v", name, v)
				}
			}
		}
	}
}
