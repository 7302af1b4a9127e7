package configs_test

import (
	"bytes"
	"os"
	"slices"
	"testing"

	"gopkg.in/yaml.v3"

	"github.com/lacuna-tc/lacuna/configs"
	"github.com/lacuna-tc/lacuna/experiments"
	"github.com/lacuna-tc/lacuna/internal/records/analysis"
)

func TestEachConfigPlansUnderItsOwnName(t *testing.T) {
	t.Setenv("XDG_CACHE_HOME", t.TempDir())
	scales := []string{"quick"}
	if os.Getenv("LACUNA_LONG_TESTS") == "1" {
		scales = append(scales, "paper")
	}
	for _, name := range configs.Names() {
		text, err := configs.Text(name)
		if err != nil {
			t.Fatal(err)
		}
		for _, scale := range scales {
			plan, err := experiments.Parse(text, experiments.Options{Scale: scale, ScaleOptional: true})
			if err != nil {
				t.Errorf("%s at the scale %s: %v", name, scale, err)
			} else if e, err := analysis.New(plan.Manifest()); err != nil || e.Name != name || e.Title == "" {
				t.Errorf("%s has the name %q and the title %q: %v", name, e.Name, e.Title, err)
			}
		}
	}
}

// A comparison without the restart understates geomCG, so each config sets it, or shows it as a reading.
func TestGeomCGGetsItsRestart(t *testing.T) {
	for _, name := range configs.Names() {
		text, _ := configs.Text(name)
		if bytes.Contains(text, []byte("solvers.geomcg.restart")) {
			continue
		}
		var config struct{ Solvers []yaml.Node }
		if err := yaml.Unmarshal(text, &config); err != nil || len(config.Solvers) == 0 {
			t.Errorf("%s lists no solvers, and so runs geomcg without its restart: %v", name, err)
		}
		for _, node := range config.Solvers {
			var solver struct {
				Name    string
				Restart bool
			}
			if node.Decode(&solver) != nil {
				solver.Name = node.Value
			}
			if solver.Name == "geomcg" && !solver.Restart {
				t.Errorf("%s, line %d: geomcg lacks restart: true", name, node.Line)
			}
		}
	}
}

func TestFind(t *testing.T) {
	for word, want := range map[string][]string{
		"examples/pde": {"examples/pde"}, "Examples/PDE.yaml": {"examples/pde"}, "pde": {"examples/pde"},
		"examples/all": {"examples/all-solvers"}, "examples/p": nil, "": nil,
	} {
		if got, err := configs.Find(word); !slices.Equal(got, want) || (err == nil) != (want != nil) {
			t.Errorf("%q gave %v, %v", word, got, err)
		}
	}
	if group, _ := configs.Find("examples/"); !slices.Contains(group, "examples/pde") || !slices.Contains(group, "examples/phase") {
		t.Errorf("the group has %v", group)
	}
}
