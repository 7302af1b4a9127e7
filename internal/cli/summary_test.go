package cli

import (
	"fmt"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/lacuna-tc/lacuna/results"
	"github.com/lacuna-tc/lacuna/solvers"
)

func TestTheSummaryFitsOneScreen(t *testing.T) {
	var s summary
	for i := range 200 {
		group := append([]string{"gandy", "kasai", "kressner"}, strings.Repeat("long ", 12)+fmt.Sprint(i))[i%4]
		s = append(s, summed{
			name:     fmt.Sprintf("%s/fig%d", group, i),
			verdicts: []results.Verdict{{Outcome: results.Holds}, {Outcome: results.Differs}, {Outcome: results.NotTested, Note: fmt.Sprint("reason ", i)}},
			progress: results.Progress{Planned: 3, Pending: 1, Ended: map[solvers.Status]int{solvers.Failed: 1}},
		})
	}
	var text strings.Builder
	if err := s.print(&text); err != nil {
		t.Fatal(err)
	}
	lines := strings.Split(strings.TrimSpace(text.String()), "\n")
	// The path of the report follows, after an empty line.
	if len(lines) > 22 || strings.Join(strings.Fields(lines[4]), "") != "│kressner│100│50│50│50│" {
		t.Errorf("got\n%s", &text)
	}
	for _, line := range lines {
		if utf8.RuneCountInString(line) > 80 {
			t.Errorf("too long: %s", line)
		}
	}
}
