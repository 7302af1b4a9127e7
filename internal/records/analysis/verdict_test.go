package analysis

import (
	"cmp"
	"strings"
	"testing"

	"github.com/lacuna-tc/lacuna/internal/text/strict"
	"github.com/lacuna-tc/lacuna/results"
	"github.com/lacuna-tc/lacuna/solvers"
)

func decodeInto(text string, target any) error {
	node, err := strict.Parse(text)
	if err != nil {
		return err
	}
	return strict.Decode(node, target)
}

func verdictOn(t *testing.T, e *Experiment, claim string) Verdict {
	t.Helper()
	e.Claims = make([]Claim, 1)
	if err := decodeInto("{says: so, "+claim+"}", &e.Claims[0]); err != nil {
		t.Fatalf("%s: %v", claim, err)
	}
	return e.Judge().Verdicts[0]
}

func TestEachRuleCanHoldAndDiffer(t *testing.T) {
	const fast, small = "metric: seconds, solvers: fast, ", "where: {dataset.shape: 10}, "
	for _, c := range []struct{ claim, holds, differs, ours string }{
		{fast + "kind: number, printed: ", "[25, 32, 80]", "[25, 31, 80]", "20; 40; 80"},
		{fast + small + "kind: number, printed: 39, tolerance: ", "2", "1.9", "20"},
		{fast + small + "kind: magnitude, printed: ", "2", "201", "20"},
		{fast + "kind: at-most, printed: ", "80", "79", "20; 40; 80"},
		{fast + "kind: at-least, printed: ", "20", "21", "20; 40; 80"},
		{fast + "along: dataset.shape, kind: ", "rises", "falls", "20, 40, 80"},
		{"metric: seconds, along: dataset.shape, kind: slope, printed: ", "[1.3, 1.7]", "[1, 3]", "1.00; 2.00"},
		{small + "metric: seconds, kind: ordering, solvers: ", "[fast, slow]", "[slow, fast]", "20, 100"},
		{small + "kind: least, solvers: [fast, slow], metric: ", "seconds", "iterations", "20, 100"},
		{small + "metric: seconds, kind: ratio, solvers: [slow, fast], printed: ", "2.5", "10.1", "5"},
		{small + "metric: seconds, kind: ratio, solvers: [slow, fast], tolerance: 10, printed: ", "1.1", "0.9", "5"},
		{small + "kind: successes, solvers: fast, out_of: 5, printed: ", "4", "3", "3/3"},
	} {
		e := timedRuns()
		if v := verdictOn(t, e, c.claim+c.holds); v.Outcome != results.Holds || strings.ReplaceAll(v.Ours, ".00", "") != strings.ReplaceAll(c.ours, ".00", "") {
			t.Errorf("%s%s: %+v", c.claim, c.holds, v)
		}
		if v := verdictOn(t, e, c.claim+c.differs); v.Outcome != results.Differs {
			t.Errorf("%s%s: %+v", c.claim, c.differs, v)
		}
	}
}

func TestClaimsThatCannotBeTested(t *testing.T) {
	const claim = "kind: at-most, printed: 1e9, "
	for note, c := range map[string]struct {
		claim  string
		change func(*Experiment)
	}{
		"stand-in":         {"metric: seconds", func(e *Experiment) { e.Data = []results.Source{{StandInFor: "Ribeira"}} }},
		"are missing":      {"metric: seconds", func(e *Experiment) { e.Runs = e.Runs[1:] }},
		"skipped":          {"metric: seconds", func(e *Experiment) { e.Runs[0].Status = solvers.Skipped }},
		"several versions": {"metric: seconds", func(e *Experiment) { e.Version, e.Runs[0].Version = "v2", "v2" }},
		"--scale paper":    {"metric: seconds, scale: paper", nil},
		"size 80":          {"metric: seconds, where: {dataset.shape: [10, 80]}", nil},
		"was not run":      {"metric: seconds, solvers: [fast, absent]", nil},
		"do not give":      {"metric: nrmse", nil},
	} {
		e := timedRuns()
		if c.change != nil {
			c.change(e)
		}
		if v := verdictOn(t, e, claim+c.claim); v.Outcome != results.NotTested || !strings.Contains(v.Note, note) {
			t.Errorf("%s: %+v", note, v)
		}
	}
}

func TestBrokenRunsNeverBearOutAClaim(t *testing.T) {
	e := timedRuns()
	for i := range e.Runs {
		e.Runs[i].Status = solvers.Failed
	}
	for _, claim := range []string{
		"kind: at-most, printed: 1e9", "kind: at-least, printed: 1", "kind: ordering, solvers: [fast, slow]",
		"kind: ratio, printed: 1, solvers: [fast, slow]", "kind: slope, printed: 1, along: dataset.shape",
	} {
		if v := verdictOn(t, e, "metric: seconds, "+claim); v.Outcome != results.Differs {
			t.Errorf("%s: %+v", claim, v)
		}
	}
}

func TestPresentationIsChecked(t *testing.T) {
	e := timedRuns()
	for text, want := range map[string]string{
		"outputs: [{kind: tabel}]":                                                       `did you mean "table"`,
		"outputs: [{kind: table, metrics: [second]}]":                                    `did you mean "seconds"`,
		"outputs: [{kind: table, x: seconds}]":                                           "x has no place",
		"outputs: [{kind: table, name: ../x}]":                                           "names files",
		"outputs: [{kind: table, solvers: [fats]}]":                                      `did you mean "fast"`,
		"outputs: [{kind: table, where: {dataset.shape: 15}}]":                           "never sets",
		"outputs: [{kind: convergence, y: nrmse}]":                                       "unknown y",
		"outputs: [{kind: sweep, x: dataset.shap}]":                                      `did you mean "dataset.shape"`,
		"outputs: [{kind: sweep, curves: [{expression: 2*q}]}]":                          "q",
		"outputs: [{kind: phase}]":                                                       "needs 2 swept keys",
		"success: {metric: seconds}":                                                     "unknown metric",
		"claims: [{kind: number, metric: seconds, printed: 1}]":                          "says is missing",
		"claims: [{says: a, kind: number, metric: seconds}]":                             "printed is missing",
		"claims: [{says: a, kind: ratio, metric: seconds, printed: 1}]":                  "two labels",
		"claims: [{says: a, kind: successes, printed: 6, out_of: 5}]":                    "between 0 and out_of",
		"claims: [{says: a, kind: rises, metric: seconds, along: x}]":                    "unknown swept key",
		"claims: [{says: a, kind: number, metric: seconds, printed: 1, tolerance: 0.1}]": "factor of at least 1",
	} {
		var p Presentation
		err := decodeInto(text, &p)
		for _, o := range p.Outputs {
			err = cmp.Or(err, o.Check(e.Sweep, e.Solvers))
		}
		for _, c := range p.Claims {
			err = cmp.Or(err, c.Check(e.Sweep, e.Solvers))
		}
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", text, err, want)
		}
	}
}

func TestANumberThatDiffersSaysWhichWay(t *testing.T) {
	for printed, want := range map[string]string{"100": "ours is 5 times lower", "8": "ours is 2.50 times as high"} {
		if v := verdictOn(t, timedRuns(), "kind: number, metric: seconds, solvers: fast, where: {dataset.shape: 10}, printed: "+printed); v.Note != want {
			t.Errorf("got %q, want %q", v.Note, want)
		}
	}
}

func TestOneInstanceIsComparedWithTheRangeOfTheTrials(t *testing.T) {
	// The trials take 10, 20 and 60 seconds.
	const claim = "kind: number, one_instance: true, metric: seconds, solvers: fast, where: {dataset.shape: 10}, printed: "
	for printed, want := range map[string]results.Outcome{"7.9": results.Differs, "8": results.Holds, "75": results.Holds, "76": results.Differs} {
		if v := verdictOn(t, timedRuns(), claim+printed); v.Outcome != want {
			t.Errorf("%s: %+v", printed, v)
		}
	}
	e := timedRuns()
	e.Runs[4].Status = solvers.Failed
	if v := verdictOn(t, e, claim+"1e6"); v.Outcome != results.Differs {
		t.Errorf("a run that broke down stretches the range: %+v", v)
	}
	e.Trials, e.Runs = 1, e.Runs[:2]
	if v := verdictOn(t, e, claim+"10"); v.Outcome != results.NotTested || v.Note != "needs 3 trials" {
		t.Errorf("one instance was compared with one other: %+v", v)
	}
}

func TestARatioOfTimesComesWithThatOfIterations(t *testing.T) {
	e := timedRuns()
	for i := 1; i < len(e.Runs); i += 2 {
		e.Runs[i].Iterations = 30
	}
	var text strings.Builder
	v := verdictOn(t, e, "source: table 1, kind: ratio, metric: seconds, solvers: [slow, fast], printed: [5, 10, 2]")
	if err := v.Cases.WriteMarkdown(&text); err != nil {
		t.Fatal(err)
	}
	want := `| case | printed | ours | ratio of iterations | verdict |
|---|--:|--:|--:|---|
| size 10³ | 5 | 5 | 1.50 | holds |
| size 20³ | 10 | 10 | 1.50 | holds |
| size 40³ | 2 | 20 | 1.50 | differs |
`
	if text.String() != want {
		t.Errorf("got\n%s", &text)
	}
}

func TestOriginAndCause(t *testing.T) {
	for keys, want := range map[string][2]string{
		"source: table 1, printed: 1":                 {"printed", "None was found."},
		"source: table 1, printed: 1, cause: chance":  {"printed", "chance"},
		"source: table 1, printed: 99, cause: chance": {"printed", ""},
		"source: figure 6, expected: 99":              {"expected", ""},
		"printed: 1":                                  {"expected", ""},
	} {
		if v := verdictOn(t, timedRuns(), "kind: at-most, metric: seconds, solvers: fast, "+keys); [2]string{v.Origin, v.Cause} != want {
			t.Errorf("%s: %+v", keys, v)
		}
	}
}
