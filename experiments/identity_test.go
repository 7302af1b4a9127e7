package experiments

import (
	"fmt"
	"os"
	"reflect"
	"strings"
	"testing"

	"github.com/lacuna-tc/lacuna/internal/text/strict"
	"github.com/lacuna-tc/lacuna/solvers"
)

// identities returns a line for each solver at the plan's first point: its identity, its seeds and its label.
func identities(t *testing.T, plan *Plan) []string {
	t.Helper()
	c, err := plan.planner.Prepare(plan.points[0].place, 0)
	if err != nil {
		t.Fatal(err)
	}
	var lines []string
	for series := range c.Runs {
		r := c.Unsolved(series, 0, solvers.Failed, "")
		lines = append(lines, fmt.Sprintln(r.Setup, r.Seeds.Data, r.Seeds.Solver, r.Label))
	}
	return lines
}

// If this test fails, stores made by a release would be run again from the start. Mend the code, never the file.
func TestIdentitiesAreThoseOfTheFirstRelease(t *testing.T) {
	plan, err := Load("testdata/identities.yaml", Options{})
	if err != nil {
		t.Fatal(err)
	}
	frozen, err := os.ReadFile("testdata/identities.txt")
	if err != nil {
		t.Fatal(err)
	}
	want := strings.ReplaceAll(string(frozen), "\r\n", "\n")
	if got := strings.Join(identities(t, plan), ""); got != want {
		t.Errorf("the runs are now called\n%s\nand were called\n%s", got, want)
	}
}

// A rule that the identity leaves out would let a stored run stand in for a different one.
func TestEveryStoppingRuleIsPartOfTheIdentity(t *testing.T) {
	identity := func(settings ...string) string {
		plan, err := Parse([]byte("dataset: {shape: [6, 7, 8], rank: 2}\nsolvers: geomcg"), Options{Set: settings})
		if err != nil {
			t.Fatal(err)
		}
		return identities(t, plan)[0]
	}
	for _, field := range strict.Fields(reflect.TypeFor[solvers.Stop]()) {
		value := "3"
		if field.Type.Kind() == reflect.Float64 {
			value = "0.25"
		}
		if identity("stop."+field.Key+"="+value) == identity() {
			t.Errorf("stop.%s is missing from stopObject", field.Key)
		}
	}
}
