package analysis

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/lacuna-tc/lacuna/internal/text/label"
	"github.com/lacuna-tc/lacuna/internal/text/tabular"
	"github.com/lacuna-tc/lacuna/results"
)

// A claim on a large sweep must not fill the report.
const (
	mostListedValues = 12
	mostCaseRows     = 40
	// mostPartColumns is how many values along a key get a column each.
	mostPartColumns = 8
)

func numberColumn(name string) tabular.Column {
	return tabular.Column{Name: name, Fields: []string{name}}
}

// caseTable lays out the findings on the claim with this number: a row for each case that ran, with the chosen
// reading's figures and then those of the others. It is nil if there is no more to show than one number.
func (c Claim) caseTable(number int, chosen hearing, hearings []hearing) *tabular.Table {
	findings := chosen.claims[number].findings
	var shown []int
	for i, f := range findings {
		if f.obstacle != notRun {
			shown = append(shown, i)
		}
	}
	if len(shown) == 0 {
		return nil
	}
	t := &tabular.Table{}
	if len(shown) > mostCaseRows {
		t.Notes = []string{fmt.Sprintf("%d of %d cases, those that differ first.", mostCaseRows, len(shown))}
		differs := func(i int) bool { return findings[i].outcome == results.Differs }
		agreeing := slices.DeleteFunc(slices.Clone(shown), differs)
		shown = append(slices.DeleteFunc(shown, func(i int) bool { return !differs(i) }), agreeing...)[:mostCaseRows]
	}
	t.Rows = make([][]tabular.Cell, len(shown))
	add := func(column tabular.Column, of []finding, cell func(finding) tabular.Cell) {
		t.Columns = append(t.Columns, column)
		for row, i := range shown {
			t.Rows[row] = append(t.Rows[row], cell(of[i]))
		}
	}

	if len(findings) > 1 {
		add(tabular.Column{Name: "case"}, findings, func(f finding) tabular.Cell { return tabular.Cell{Text: f.place} })
	}
	if len(c.values()) > 0 {
		add(numberColumn(c.origin()), findings, func(f finding) tabular.Cell { return tabular.Cell{Text: c.valueText(f.claimed)} })
	}
	if parts := findings[shown[0]].parts; len(c.values()) == 0 && len(parts) <= mostPartColumns {
		for k, p := range parts {
			add(numberColumn(p.name), findings, func(f finding) tabular.Cell { return f.parts[k].cell() })
		}
	} else {
		add(numberColumn("ours"), findings, c.oursCell)
	}
	if _, timed := iterationsBehind[c.Metric]; timed && c.Kind == RatioClaim {
		add(numberColumn("ratio of iterations"), findings, func(f finding) tabular.Cell {
			return tabular.Cell{Text: label.Number(f.parts[0].iterations / f.parts[1].iterations)}
		})
	}
	if len(t.Columns) == 2 && len(findings) == 1 && len(hearings) == 1 && len(c.values()) > 0 && !c.OneInstance {
		return nil
	}
	if chosen.claims[number].inPart && c.Boundary == "" {
		add(numberColumn("trials"), findings, func(f finding) tabular.Cell { return tabular.Cell{Text: strconv.Itoa(f.fewestTrials())} })
	}
	if len(findings) > 1 && chosen.claims[number].obstacle == "" {
		add(tabular.Column{Name: "verdict"}, findings, func(f finding) tabular.Cell {
			return tabular.Cell{Text: cmp.Or(f.obstacle, string(f.outcome))}
		})
	}
	for _, other := range hearings {
		theirs := other.claims[number].findings
		if other.reading != chosen.reading && slices.ContainsFunc(shown, func(i int) bool { return theirs[i].ours != nil }) {
			add(numberColumn("under “"+other.reading+"”"), theirs, c.otherReadingCell)
		}
	}
	return t
}

func (f finding) fewestTrials() int {
	return slices.MinFunc(f.parts, func(p, q part) int { return cmp.Compare(p.Runs, q.Runs) }).Runs
}

// cell gives a time with the iterations that it was spent on.
func (p part) cell() tabular.Cell {
	if math.IsNaN(p.iterations) || math.IsInf(p.iterations, 0) {
		return tabular.Cell{Text: label.Number(p.Value)}
	}
	return tabular.Cell{Text: label.Number(p.Value) + " s", Spread: label.Number(p.iterations) + " iterations"}
}

func (c Claim) oursCell(f finding) tabular.Cell {
	cell := tabular.Cell{Text: c.oursText(f)}
	if len(f.parts) == 1 {
		cell.Spread = f.parts[0].Summary.cell(c.Metric).Spread
	}
	return cell
}

func (c Claim) otherReadingCell(f finding) tabular.Cell {
	cell := tabular.Cell{Text: c.oursText(f)}
	if f.judged() {
		cell.Spread = string(f.outcome)
	}
	return cell
}

// oursText gives a case's figures on one line. Of several rivals for the least, it gives the nearest.
func (c Claim) oursText(f finding) string {
	switch {
	case f.ours == nil:
		return label.Number(math.NaN())
	case c.Kind == SuccessesClaim:
		return f.parts[0].Summary.cell(SuccessRate).Text
	case c.Kind == LeastClaim && len(f.ours) > 2:
		rival := 1 + slices.Index(f.ours[1:], slices.Min(f.ours[1:]))
		return fmt.Sprintf("%s, %s (%s)", label.Number(f.ours[0]), label.Number(f.ours[rival]), f.parts[rival].name)
	}
	if c.Kind == RatioClaim || c.Kind == SlopeClaim {
		return label.Number(f.ours[0])
	}
	return joinNumbers(f.ours, c.Metric.text, ", ")
}

// claimedText gives all that is claimed on one line.
func (c Claim) claimedText() string {
	switch c.Kind {
	case OrderingClaim:
		return strings.Join(c.Solvers, " < ")
	case LeastClaim:
		return c.Solvers[0] + " < " + strings.Join(c.Solvers[1:], ", ")
	case RisesClaim, FallsClaim:
		return string(c.Kind)
	}
	return joinNumbers(c.values(), c.valueText, "; ")
}

func (c Claim) valueText(x float64) string {
	switch c.Kind {
	case SuccessesClaim:
		return fmt.Sprintf("%v/%d", x, c.OutOf)
	case AtMostClaim:
		return "≤ " + label.Exact(x)
	case AtLeastClaim:
		return "≥ " + label.Exact(x)
	}
	return label.Exact(x)
}

func joinNumbers(values []float64, format func(float64) string, separator string) string {
	texts := make([]string, len(values))
	for i, x := range values {
		texts[i] = format(x)
	}
	return strings.Join(texts, separator)
}

func abridge(items []string, most int) string {
	if len(items) > most {
		items = append(items[:most:most], "…")
	}
	return strings.Join(items, "; ")
}

// Statement gives the claim with its source.
func (v Verdict) Statement() string { return strings.TrimSuffix(v.Says+" ("+v.Source+")", " ()") }

// Ruling gives the outcome with its note, as in "differs (in 1 of 6 cases)".
func (v Verdict) Ruling() string { return strings.TrimSuffix(string(v.Outcome)+" ("+v.Note+")", " ()") }

// Figures sets ours beside the claimed one in a sentence. It is empty if Cases has them, or if nothing was measured.
func (v Verdict) Figures() string {
	if v.Cases != nil || v.Ours == "" {
		return ""
	}
	return fmt.Sprintf("Ours: %s; %s: %s.", v.Ours, cmp.Or(v.Origin, "printed"), v.Printed)
}
