package experiments

import (
	"slices"
	"strings"
	"testing"

	"github.com/lacuna-tc/lacuna/internal/records/analysis"
	"github.com/lacuna-tc/lacuna/results"
)

func judge(t *testing.T, text string, options Options) (analysis.Judgement, int) {
	t.Helper()
	p, err := Parse([]byte(text), options)
	if err != nil {
		t.Fatal(err)
	}
	e, computed := sweep(t, Runner{Out: t.TempDir(), Jobs: 1}, p)
	return e.Judge(), computed
}

// The number of samples is known beforehand, so these claims test the judging alone.
const counted = `
dataset: {shape: [8, 9, 10], rank: 2}
solvers: [geomcg, als]
stop: {iterations: 1}
sweep: {sampling.count: [100, 200, 300]}
trials: 4
claims:
  - {says: only the last is wrong, kind: number, metric: samples, solvers: geomcg, printed: [100, 200, 900]}
  - {says: it needs both ends, kind: slope, metric: samples, along: sampling.count, solvers: geomcg, printed: 1}
  - {says: it needs a few trials, kind: at-most, metric: seconds, printed: 1e9}
printed_scale: paper
scales:
  paper: {}
  middle: {sweep: {sampling.count: [200, 250]}}
  last: {sweep: {sampling.count: [300]}, trials: 1}
  ends: {sweep: {sampling.count: [300, 100]}, trials: 2}
  smaller: {dataset.shape: [7, 9, 10]}
  limited: {fewer_trials: [{solvers: als, trials: 2}, {where: {sampling.count: 300}, trials: 0}]}
`

func TestClaimsAreJudgedOnTheCasesThatRanAsPrinted(t *testing.T) {
	const needsPaper, unrun = "not tested (needs --scale paper)", "not tested (none of its cases ran with the settings that it is about)"
	for _, c := range []struct {
		scale, set string
		runs       int
		want       []string
	}{
		{"paper", "seed=5", 24, []string{"differs (in 1 of 3 cases; judged on 3 of its 3 cases)", "holds", "holds (judged on 6 of its 6 cases)"}},
		{"middle", "seed=0", 16, []string{"holds (judged on 1 of its 3 cases)", needsPaper, "holds (judged on 2 of its 6 cases)"}},
		{"last", "seed=0", 2, []string{"differs (judged on 1 of its 3 cases)", needsPaper, needsPaper}},
		{"ends", "seed=0", 8, []string{"differs (in 1 of 2 cases; judged on 2 of its 3 cases)", "holds", needsPaper}},
		{"smaller", "seed=0", 24, []string{needsPaper, needsPaper, needsPaper}},
		{"limited", "seed=0", 12, []string{"holds (judged on 2 of its 3 cases)", needsPaper, "holds (judged on 2 of its 6 cases)"}},
		{"paper", "solvers.geomcg.restart=true", 24, []string{unrun, unrun, "holds (judged on 3 of its 6 cases)"}},
		{"paper", "stop.iterations=2", 24, []string{unrun, unrun, unrun}},
	} {
		j, runs := judge(t, counted, Options{Scale: c.scale, Set: []string{c.set}})
		var got []string
		for _, v := range j.Verdicts {
			got = append(got, v.Ruling())
		}
		if runs != c.runs || !slices.Equal(got, c.want) {
			t.Errorf("%s with %s: %d runs, %q", c.scale, c.set, runs, got)
		}
	}
}

const withReadings = `
dataset: {shape: [8, 9, 10], rank: 2}
solvers: geomcg
stop: {iterations: 1}
readings:
  - {label: few, sampling.count: 100}
  - {label: many, sampling.count: 300}
sweep: {rank: [1, 2]}
claims:
  - {says: a, kind: at-most, metric: samples, printed: 150}
  - {says: b, kind: at-least, metric: samples, printed: 200}
  - {says: c, kind: at-least, metric: samples, printed: [50, 250]}
`

func TestOneReadingServesAllClaims(t *testing.T) {
	j, runs := judge(t, withReadings, Options{})
	if runs != 4 || j.Choice.Reading != "many" || j.Verdicts[0].Outcome != results.Differs || analysis.Count(j.Verdicts, results.Holds) != 2 {
		t.Fatalf("%d runs: %+v, %+v", runs, j.Choice, j.Verdicts)
	}
	row := j.Verdicts[0].Cases.Rows[0]
	if other := row[len(row)-1].String(); other != "100 (holds)" {
		t.Errorf("the other reading is shown as %q", other)
	}
}

func TestAReadingGainsNothingByRunningFewerCases(t *testing.T) {
	// The claim fails in the second case, which only the first reading runs. On the shared case it holds for both.
	j, _ := judge(t, withReadings, Options{Set: []string{
		"fewer_trials=[{where: {reading: many, rank: 2}, trials: 0}]",
		"claims=[{says: c, kind: at-most, metric: samples, printed: [500, 50]}]",
	}})
	if j.Choice.Reading != "few" || j.Verdicts[0].Outcome != results.Differs || !strings.Contains(j.Choice.Why, "the first of those") {
		t.Errorf("%+v, %+v", j.Choice, j.Verdicts)
	}
}

func TestFaultsInReadingsAndLimitsAreRefused(t *testing.T) {
	for set, want := range map[string]string{
		"readings=[{sampling.count: 100}]":            "with a label",
		"readings=[{label: a}, {label: a}]":           "comes twice",
		"readings=[{label: a, rank: 1}]":              "swept too",
		"sweep.reading=[{label: a}]":                  "rename it",
		"sampling.count=50":                           "readings=null",
		"fewer_trials=[{solvers: geomcg}]":            "0 to leave them out",
		"fewer_trials=[{solvers: geomgc, trials: 1}]": `did you mean "geomcg"`,
		"printed_scale=papr":                          "unknown scale",
		"claims=[{says: a, kind: at-most, metric: samples, printed: 1, where: {reading: few}}]": "none may name it",
	} {
		if _, err := Parse([]byte(withReadings), Options{Set: []string{set}}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", set, err, want)
		}
	}
}
