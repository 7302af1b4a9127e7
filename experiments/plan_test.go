package experiments

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/lacuna-tc/lacuna/results"
	"github.com/lacuna-tc/lacuna/solvers"
	"github.com/lacuna-tc/lacuna/solvers/alternating"
	"github.com/lacuna-tc/lacuna/solvers/builtin"
)

// The line that a case adds is line 3.
const twoLines = "dataset: {shape: [20, 20, 20], rank: 2}\nsolvers: [geomcg]\n"

func TestRefusedConfigs(t *testing.T) {
	aliases := "title: &a0 [x, x, x, x, x, x, x, x, x, x]\n"
	for i := 1; i < 9; i++ {
		aliases += fmt.Sprintf("a%d: &a%d [%s]\n", i, i, strings.Repeat(fmt.Sprintf("*a%d,", i-1), 10))
	}
	const thousand = "{from: 1, to: 1000, step: 1}"
	const dataset = "dataset: {shape: [20, 20, 20], rank: 2}\n"
	for text, want := range map[string]string{
		twoLines + "rank: 2.7":                                            "line 3: rank: 2.7 is not a whole number",
		twoLines + "rank: 010":                                            "line 3: rank: 010 starts with a zero",
		twoLines + "rank: r/3":                                            "comes to 0.66",
		twoLines + "rank: [2, 2]":                                         "2 numbers, but the tensor has 3 modes",
		twoLines + "rank: [5, 2, 2]":                                      "5 in mode 1 exceeds 4",
		twoLines + "stop: {tolerance: .nan}":                              "line 3: stop.tolerance: ",
		twoLines + "stop: {patience: 0}":                                  "line 3: ",
		twoLines + "stop: {itertions: 50}":                                `line 3: stop: unknown key "itertions": did you mean "iterations"`,
		twoLines + "iterations: 50":                                       "line 3: unknown key \"iterations\": did you mean stop: {iterations",
		twoLines + "success: {below: 0}":                                  "line 3: success.below: it cannot be 0",
		dataset + "solvers: [{name: hard, tau: 0}]":                       "line 2: solvers.hard.tau: it cannot be 0",
		dataset + "solvers: [{name: external, command: [go, absent.py]}]": "absent.py; paths are relative to the config",
		twoLines + "sweep: {seed: [1, 2]}\nclaims: [{says: so, kind: rises, metric: rank, along: seed, where: {seed: 3}}]": "line 4: claims: where: the sweep never sets seed to 3",
		twoLines + "trials: 010":                                  "line 3: trials: ",
		twoLines + "trials: 0":                                    "line 3: trials: ",
		twoLines + "solvers: [adm]":                               "line 3: the key \"solvers\" comes twice",
		twoLines + "---\nname: b":                                 "line 3: a second document",
		twoLines + "sampling: {fraction: 10}":                     "0.1",
		twoLines + "sampling: {fraction: 0}":                      "line 3: sampling.fraction: ",
		twoLines + "sampling: {fraction: 0.1, count: 5}":          "line 3: sampling",
		twoLines + "sampling: {count: 8001}":                      "line 3: sampling.count: ",
		twoLines + "name: ../x":                                   "line 3: name: ",
		twoLines + "name: /tmp/x":                                 "line 3: name: ",
		twoLines + "name: a/../../x":                              "line 3: name: ",
		twoLines + `name: a\..\x`:                                 "line 3: name: ",
		twoLines + "name: a/_store":                               "line 3: name: ",
		twoLines + "name: index.html":                             "line 3: name: ",
		twoLines + "start: random":                                "line 3: start: ",
		twoLines + "start: absent.npz":                            "absent.npz",
		twoLines + "outputs: [{kind: table, solvers: adm}]":       "line 3: outputs: ",
		twoLines + "scales: {paper: {trails: 5}}":                 `scale "paper": line 3: unknown key "trails": did you mean "trials"`,
		twoLines + "slurm: {time: soon}":                          "line 3: slurm: time",
		twoLines + "sweep: {sampling.fracton: [0.1]}":             `did you mean "fraction"`,
		twoLines + "sweep: {samplng.fraction: [0.1]}":             `did you mean "sampling"`,
		twoLines + "sweep: {fraction: [0.1]}":                     "sampling.fraction",
		twoLines + "sweep: {sampling.fraction: []}":               "empty",
		twoLines + "sweep: {sampling.fraction: [0.1, null]}":      "null",
		twoLines + "sweep: {sampling.fraction: [0.1, 10%]}":       "twice",
		twoLines + "sweep: {sampling.fraction: [0.1, 10]}":        "where sampling.fraction is 10",
		twoLines + "sweep: {sampling.count: [9000, 9001]}":        "line 3: sampling.count: ",
		twoLines + "sweep: {trials: [1, 2]}":                      "the same at every point",
		twoLines + "sweep: {solvers.adm.beta: [1]}":               "line 3: solvers: ",
		twoLines + "sweep: {seed: {from: 1, to: 9}}":              "count or a step",
		twoLines + "sweep: {seed: {from: 1, to: 1e9, step: 1}}":   "the limit is",
		twoLines + "sweep: {rank: [1], a: [{rank: 2}]}":           "swept too",
		twoLines + "search: {key: rank, from: 0, to: 9, log: on}": "line 3: search: log",
		twoLines + "trials: 1e9":                                  "the limit is 10000000",
		twoLines + "sweep: {seed: " + thousand + ", rank: " + thousand + ", stop.iterations: " + thousand + "}": "the limit is",
		aliases: "the limit of",

		dataset + "solvers: [geomgc]":                             `line 2: solvers: unknown solver "geomgc": did you mean "geomcg"`,
		dataset + "solvers: [{name: geomcg, continuaton: true}]":  `line 2: solvers.geomcg: unknown option "continuaton": did you mean "continuation"`,
		dataset + "solvers: [{name: geomcg, iterations: 5}]":      "stop: {iterations",
		dataset + "solvers: [geomcg, geomcg]":                     "two have the label",
		dataset + "solvers: []":                                   "empty",
		dataset + "solvers:":                                      "line 2: solvers: ",
		dataset + "solvers: [{name: external, command: no-such}]": "no-such",

		"\ndataset: {shape: [20, null, 30], rank: 2}":               "line 2: dataset.shape: ",
		"dataset:\n  shape: [1000, 1000, 5]\n  rank: [10, 10, 6]":   "line 3: dataset.rank: rank [10 10 6]: mode 3 allows 5",
		"dataset: {kind: pde, shape: [5, 5, 5]}\nsolvers: [geomcg]": "needs a rank",
		"dataset: {path: absent.npy}":                               "absent.npy",
		"name: x":                                                   "needs a dataset",
		"just some text":                                            "keys and values",
	} {
		if _, err := Parse([]byte(text), Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q\ngave %v\nwant %s", strings.TrimPrefix(text, twoLines), err, want)
		}
	}
}

func setups(p *Plan) []string {
	var all []string
	for _, point := range p.points {
		for _, cell := range point.cells {
			all = append(all, cell.setup)
		}
	}
	return all
}

// Each group has texts that add up to the same runs, and no two groups do.
func TestEquivalentConfigs(t *testing.T) {
	var seen []string
	for _, group := range [][]string{
		{"stop: {tolerance: 1e-3}", "stop: {tolerance: 1.0e-3}", "stop: {tolerance: 0.001}", "scales: {s: {stop.tolerance: 0.1%}}"},
		{"stop: {tolerance: 0}"},
		{"", "rank: r", "stop: {time: 1s}\nscales: {s: {stop: {time: null}}}", "sweep: {seed: [1, 2]}\nscales: {s: {sweep: {}}}"},
		{"sampling: {count: 1e3}", "sampling: {count: 1_000}", "sampling: {count: 50*n}", "sampling: {fraction: 0.5}\nscales: {s: {sampling: {count: 1000}}}",
			"sweep: {sampling.fraction: [0.2, 0.3]}\nscales: {s: {sampling.count: 1000}}"},
		{"sampling: {fraction: 20%}", "sweep: {sampling.fraction: [0.1, 0.3]}\nscales: {s: {sampling: {fraction: 0.2}}}"},
		{"rank: [4, 2, 2]", "rank: [2*r, r, n/10]", "scales: {s: {solvers.0.rank: [4, 2, 2]}}"},
		{"stop: {time: 90, iterations: 5}", "stop: {time: 1m30s}\nscales: {s: {solvers: [{name: geomcg, stop: {iterations: 5}}]}}"},
		{"sweep: {sampling.fraction: [0.1, 0.2, 0.3]}", "sweep: {sampling: {fraction: {from: 10%, to: 0.3, step: 0.1}}}",
			"sweep: {sampling.fraction: [0.5]}\nscales: {s: {sweep: {sampling.fraction: {from: 0.1, to: 0.3, count: 3}}}}"},
		{"sweep: {dataset.noise: [1e-2, 1e-4, 1e-6]}", "sweep: {dataset.noise: {from: 1e-2, to: 1e-6, count: 3, log: true}}",
			"sweep: {dataset.noise: {from: 1e-2, to: 1e-6, step: 100, log: true}}"},
		{"sweep: {rank: [1, 2, 3]}", "sweep: {solvers.rank: {from: 1, to: 3, count: 9}}", "sweep: {k: [{rank: 1}, {label: b, rank: 2}, {solvers.geomcg.rank: 3, label: c}]}"},
		{"rank: 2\nscales: {s: {dataset: {kind: pde, shape: [9, 9, 9]}}}"},
	} {
		var first []string
		for _, text := range group {
			p, err := Parse([]byte(strings.Replace(twoLines, "{", "{kind: synthetic, ", 1)+text), Options{Scale: "s", ScaleOptional: true})
			if err != nil {
				t.Fatalf("%q: %v", text, err)
			}
			if first == nil {
				first = setups(p)
			} else if !slices.Equal(setups(p), first) {
				t.Errorf("%q differs from %q", text, group[0])
			}
		}
		if slices.Contains(seen, fmt.Sprint(first)) {
			t.Errorf("%q is the same as an earlier config", group[0])
		}
		seen = append(seen, fmt.Sprint(first))
	}
}

func TestPointsHoldPlainValues(t *testing.T) {
	p := plan(t, twoLines+"sweep: {size: [{label: small, dataset.shape: [9, 9, 9]}, {dataset.rank: 3}], sampling.fraction: 50%, start: [gaussian]}")
	for i, want := range []string{
		`{"dataset.shape":[9,9,9],"sampling.fraction":0.5,"size":"small","start":"gaussian"}`,
		`{"dataset.rank":3,"sampling.fraction":0.5,"size":"rank 3","start":"gaussian"}`,
	} {
		if got := string(p.points[i].values); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestTwinsAreLabelledByTheirOptions(t *testing.T) {
	p := plan(t, twoLines, "solvers=[geomcg, {name: geomcg, rank: 3, continuation: true}]")
	if got := fmt.Sprint(p.Manifest().Solvers); got != "[{geomcg geomcg} {geomcg geomcg (rank 3, continuation true)}]" {
		t.Error(got)
	}
}

func TestAllSolversRunOrSayWhyNot(t *testing.T) {
	p, err := Parse([]byte("dataset: {shape: [4, 4, 4], rank: 1}\nsampling: {count: 40, measurements: gaussian}\nstop: {iterations: 2}"), Options{})
	if err != nil {
		t.Fatal(err)
	}
	e, _ := sweep(t, Runner{Out: t.TempDir()}, p)
	if len(e.Runs) != len(builtin.All()) {
		t.Errorf("there are %d records", len(e.Runs))
	}
	for _, r := range e.Runs {
		if slices.Contains([]string{"adm", "adm-inexact", "dr"}, r.Solver) {
			if r.Status != solvers.MaxIterations || !r.TestError.Exists() || len(r.Trace.TestError) != 3 {
				t.Errorf("%s is %s: %s", r.Solver, r.Status, r.Reason)
			}
		} else if r.Status != solvers.Skipped || !strings.Contains(r.Reason, "needs entries") {
			t.Errorf("%s is %s: %s", r.Solver, r.Status, r.Reason)
		}
	}
}

func TestScoresBelongToTheReturnedIterate(t *testing.T) {
	e, _ := sweep(t, Runner{Out: t.TempDir()}, plan(t, small+"solvers: [geomcg]\nrank: 4", "dataset.noise=0.3", "stop={validation: 0.2, iterations: 200}"))
	r := e.Runs[0]
	if last := r.Iterations; r.Status != solvers.Stalled || len(r.Trace.TestError) != last+1 || r.TestError != r.Trace.TestError[last] || r.Seconds <= r.Trace.Seconds[last] {
		t.Errorf("under a validation split: %+v", r)
	}
	e, _ = sweep(t, Runner{Out: t.TempDir()}, plan(t, small+"solvers: [geomcg]", "sampling.fraction=1"))
	if r := e.Runs[0]; r.TestError.Exists() || !r.Residual.Exists() {
		t.Errorf("without test entries the test error is %v", r.TestError)
	}
}

func FuzzParse(f *testing.F) {
	f.Add(pair + "scales: {s: {sweep: {k: [{label: a, solvers.rank: r+1}]}, stop.time: null}}\nslurm: {memory: 1G}")
	f.Add(searched + "outputs: [{kind: table, boundary: sampling.count}]\nscales: {s: {search.count: 3}}")
	f.Fuzz(func(t *testing.T, text string) {
		if strings.Contains(text, "path") || strings.Contains(text, "simulated") {
			t.Skip("data has its own tests")
		}
		_, _ = Parse([]byte(text), Options{Scale: "s", ScaleOptional: true})
	})
}

func TestALegacyEncodingIsNotReadInSilence(t *testing.T) {
	p, err := Parse([]byte(twoLines+"title: caf\xe9"), Options{})
	if err != nil || string(p.Manifest().Report) != `{"title":"café"}` || !strings.Contains(strings.Join(p.Notes(), ""), "Windows-1252") {
		t.Errorf("got %+v, %v", p, err)
	}
}

func TestOneSizePinsASweptShape(t *testing.T) {
	p, err := Parse([]byte(twoLines+"sweep: {dataset.shape: [10, 30]}"), Options{Set: []string{"dataset.shape=30"}})
	if err != nil || !slices.Equal(p.Manifest().Sweep[0].Values, []results.Value{"[30,30,30]"}) {
		t.Errorf("got %+v, %v", p, err)
	}
}

func TestALabelWithCommasCanBeChosen(t *testing.T) {
	text := `{dataset: {shape: [9, 9, 9], rank: 2}, solvers: [{name: als, label: a}, {name: als, label: "a, b (1, 2)"}, dr, adm]}`
	p, err := Parse([]byte(text), Options{Solvers: strings.Split("a, b (1, 2),adm", ",")})
	want := []results.Series{{Solver: "als", Label: "a, b (1, 2)"}, {Solver: "adm", Label: "adm"}}
	if err != nil || !slices.Equal(p.Manifest().Solvers, want) {
		t.Errorf("got %+v, %v", p, err)
	}
}

func TestAnExtraSolverMustBeAPointer(t *testing.T) {
	for _, entry := range []builtin.Entry{{Name: "mine"}, {Name: "mine", New: func() solvers.Solver { return alternating.ALS{} }}} {
		if _, err := Parse([]byte(twoLines), Options{Extra: []builtin.Entry{entry}}); err == nil || !strings.Contains(err.Error(), "pointer") {
			t.Errorf("got %v", err)
		}
	}
}
