package method

import (
	"slices"
	"strings"
	"testing"

	"github.com/lacuna-tc/lacuna/solvers/riemannian"
)

func TestSettingsReachTheSolverOrTheGeneralKeys(t *testing.T) {
	entry, err := Find("geomCG")
	if err != nil {
		t.Fatal(err)
	}
	solver, general, err := Set(entry, []string{"restart=true", "iterations=7", "stop.patience=2", "iterations=9", "rank=2,3,4", "start=spectral"})
	if err != nil || !solver.(*riemannian.GeomCG).Restart {
		t.Fatalf("the solver is %+v: %v", solver, err)
	}
	if general.Stop.Iterations != 9 || general.Stop.Patience != 2 || general.Start != "spectral" || !slices.Equal(general.Rank, []int{2, 3, 4}) {
		t.Errorf("the general keys are %+v", general)
	}
}

func TestMisspellingsGetASuggestion(t *testing.T) {
	if _, err := Find("geomgc"); err == nil || !strings.Contains(err.Error(), `did you mean "geomcg"`) {
		t.Errorf("a wrong name: %v", err)
	}
	entry, _ := Find("geomcg")
	if _, _, err := Set(entry, []string{"restrat=true"}); err == nil || !strings.Contains(err.Error(), `did you mean "restart"`) {
		t.Errorf("a wrong option: %v", err)
	}
}
