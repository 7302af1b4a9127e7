package analysis

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/lacuna-tc/lacuna/internal/text/tabular"
	"github.com/lacuna-tc/lacuna/results"
)

// Choice tells which of an experiment's readings its verdicts follow, and what the others gave.
type Choice struct {
	Reading string
	// Why is the sentence that tells a reader how it was chosen.
	Why string
	// Tally counts the claims that hold and differ under each reading. It is nil if no claim was tested.
	Tally *tabular.Table `json:",omitempty"`
}

// choose returns the reading under which most claims hold, and of several the first. One reading serves all the
// claims, since a paper used one. Only the cases that every reading ran count here: else the one that ran fewest would win.
func choose(hearings []hearing) (hearing, *Choice) {
	tested := slices.DeleteFunc(slices.Clone(hearings), func(h hearing) bool {
		return !slices.ContainsFunc(h.claims, func(ev evidence) bool { return slices.ContainsFunc(ev.findings, finding.judged) })
	})
	if len(tested) == 0 {
		first := hearings[0]
		return first, &Choice{Reading: first.reading, Why: fmt.Sprintf("No claim was tested, so our figures below are those of the first reading, “%s”.", first.reading)}
	}
	tally := &tabular.Table{Columns: []tabular.Column{{Name: "reading"}, numberColumn(string(results.Holds)), numberColumn(string(results.Differs))}}
	best, most, ties := tested[0], -1, 0
	for _, h := range tested {
		counts := h.countOnSharedCases(tested)
		holds := counts[results.Holds]
		if holds > most {
			best, most, ties = h, holds, 0
		} else if holds == most {
			ties++
		}
		tally.Rows = append(tally.Rows, []tabular.Cell{{Text: h.reading}, {Text: strconv.Itoa(holds)}, {Text: strconv.Itoa(counts[results.Differs])}})
	}
	why := "It was chosen after the runs, as the one under which most claims hold."
	switch {
	case len(tested) == 1:
		why = "No other reading was tested."
	case ties > 0:
		why = "It was chosen after the runs, as the first of those under which most claims hold."
	}
	tally.Notes = []string{"Claims, counted on the cases that all these readings ran."}
	return best, &Choice{Reading: best.reading, Why: fmt.Sprintf("The verdicts follow the reading “%s”. %s", best.reading, why), Tally: tally}
}

// countOnSharedCases counts the claims by their outcome on the cases that were judged under all the readings.
func (h hearing) countOnSharedCases(all []hearing) map[results.Outcome]int {
	counts := map[results.Outcome]int{}
	for claim, ev := range h.claims {
		outcome := results.NotTested
		for i, f := range ev.findings {
			shared := !slices.ContainsFunc(all, func(other hearing) bool { return !other.claims[claim].findings[i].judged() })
			if shared && outcome != results.Differs {
				outcome = f.outcome
			}
		}
		counts[outcome]++
	}
	return counts
}
