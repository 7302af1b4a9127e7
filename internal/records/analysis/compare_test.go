package analysis

import (
	"io"
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/lacuna-tc/lacuna/results"
	"github.com/lacuna-tc/lacuna/solvers"
)

func TestPairedDifferences(t *testing.T) {
	e := timedRuns()
	o := Output{Kind: TableOutput, Metrics: []Metric{Seconds, Iterations}, Versus: "slow"}
	// At size 10 the differences are −90, −80 and −40. The interval is that of scipy.stats.t.interval(0.95, 2, −70, 15.2753).
	row := e.Table(o).Rows[0]
	if got := row[3].Numbers; !floats.EqualApprox(got, []float64{-70, -135.72411, -4.27589, 3}, 1e-5) {
		t.Errorf("got %v", got)
	}
	if same := row[5]; same.Text != "0" || same.Spread != "" {
		t.Errorf("trials that do not differ give %v", same)
	}
	e.Runs[0].Status = solvers.Diverged
	if broken := e.Table(o).Rows[0][3]; !math.IsInf(broken.Numbers[0], 1) || broken.Spread != "" || broken.Marks != brokenMark {
		t.Errorf("a run that broke down gives %v", broken)
	}
	e.Runs = e.Runs[1:]
	if got := e.Table(o).Rows[0][3].Numbers; got[0] != -60 || got[3] != 2 {
		t.Errorf("without one run: %v", got)
	}
}

func TestTheBestIsMarkedInEveryFormat(t *testing.T) {
	e := timedRuns()
	for i := range e.Runs {
		e.Runs[i].PSNR = map[string]results.Number{"fast": 20.125, "slow": 31.257}[e.Runs[i].Label]
	}
	table := e.Table(Output{Kind: TableOutput, Metrics: []Metric{Seconds, "psnr", "samples"}, MarkBest: true, HideSpread: true})
	for i, row := range table.Rows {
		if fast := i%2 == 0; row[2].Best != fast || row[3].Best == fast || row[4].Best {
			t.Errorf("row %d is %#v", i, row)
		}
	}
	for want, write := range map[string]func(io.Writer) error{
		"» 31.26": table.WriteText, "| **31.26** |": table.WriteMarkdown, `\textbf{\boldmath 31.26}`: table.WriteLaTeX,
		"100,100,100,false,31.257,31.257,31.257,true,406030,406030,406030\n": table.WriteCSV,
	} {
		var text strings.Builder
		if err := write(&text); err != nil || !strings.Contains(text.String(), want) {
			t.Errorf("%v: no %s in\n%s", err, want, &text)
		}
	}
	e.Runs[1].Status, e.Runs[3].Status = solvers.Failed, solvers.Failed
	if rows := e.Table(Output{Kind: TableOutput, Metrics: []Metric{"psnr"}, MarkBest: true}).Rows; !rows[0][2].Best || rows[1][2].Best {
		t.Errorf("runs that broke down do not count as the worst: %v", rows[:2])
	}
}
