package plots

import (
	"fmt"
	"io"
	"strings"

	"github.com/lacuna-tc/lacuna/internal/records/analysis"
	"github.com/lacuna-tc/lacuna/internal/text/escape"
	"github.com/lacuna-tc/lacuna/internal/text/tabular"
	"github.com/lacuna-tc/lacuna/results"
)

// writeVerdicts writes all the claims with their cases, in Markdown.
func (p page) writeVerdicts(w io.Writer) error {
	var m markdown
	m.WriteString("# Verdicts\n")
	if p.HasClaims {
		m.paragraph("", "Lacuna generated this page from the stored runs. A figure is the median of the trials, with their range in brackets.")
	} else {
		m.paragraph("", "No experiment here makes a claim.")
	}
	for _, c := range p.Chapters {
		if len(c.Verdicts) == 0 {
			continue
		}
		m.paragraph("## ", c.Heading())
		m.paragraph("", fmt.Sprintf("Holds: %d. Differs: %d. Not tested: %d.", analysis.Count(c.Verdicts, results.Holds),
			analysis.Count(c.Verdicts, results.Differs), analysis.Count(c.Verdicts, results.NotTested)))
		for _, s := range c.Sections {
			m.section(s)
		}
	}
	_, err := io.WriteString(w, m.String())
	return err
}

// markdown is a page in which all that users wrote stays text.
type markdown struct{ strings.Builder }

func (m *markdown) section(s section) {
	if len(s.Verdicts) == 0 {
		return
	}
	m.paragraph("### ", strings.TrimSuffix(s.Name+": "+s.Title, ": "))
	m.paragraph("", s.Extent())
	if s.Choice != nil {
		m.paragraph("", s.Choice.Why)
		m.table(s.Choice.Tally)
	}
	for _, v := range s.Verdicts {
		m.paragraph("**"+escape.Markdown(capitalize(v.Ruling()))+":** ", strings.TrimSpace(v.Statement()+" "+v.Figures()))
		m.table(v.Cases)
		if v.Cause != "" {
			m.paragraph("*Cause:* ", v.Cause)
		}
	}
}

func (m *markdown) paragraph(markup, text string) {
	fmt.Fprintf(m, "\n%s%s\n", markup, escape.Markdown(text))
}

func (m *markdown) table(t *tabular.Table) {
	if t != nil {
		m.WriteString("\n")
		_ = t.WriteMarkdown(m) // a Builder takes every write
	}
}
