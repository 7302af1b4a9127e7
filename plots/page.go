package plots

import (
	"cmp"
	_ "embed"
	"fmt"
	"html/template"
	"io"
	"net/url"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/lacuna-tc/lacuna/internal/records/analysis"
	"github.com/lacuna-tc/lacuna/internal/text/escape"
	"github.com/lacuna-tc/lacuna/internal/text/label"
	"github.com/lacuna-tc/lacuna/results"
)

var (
	//go:embed page.html
	pageHTML string
	//go:embed page.css
	pageCSS string
)

var pageTemplate = sync.OnceValue(func() *template.Template {
	return template.Must(template.New("page").Funcs(template.FuncMap{
		"style":  func() template.CSS { return template.CSS(pageCSS) },
		"link":   func(parts ...string) string { return (&url.URL{Path: "./" + strings.Join(parts, "")}).String() },
		"class":  func(o results.Outcome) string { return strings.ReplaceAll(string(o), " ", "-") },
		"count":  count,
		"plural": label.Count,
		"words":  strings.Fields,
	}).Parse(pageHTML))
})

// page is the report.
type page struct {
	Papers    []paper
	HasClaims bool
}

// paper is the experiments whose names start with the same folder.
type paper struct {
	Name     string
	Sections []section
	Verdicts []results.Verdict
}

var digits = regexp.MustCompile(`\d+`)

// naturally sorts fig3 before fig10.
func naturally(name string) string {
	return digits.ReplaceAllStringFunc(name, func(number string) string { return fmt.Sprintf("%020s", number) })
}

func paperOf(name string) string {
	if folder, _, nested := strings.Cut(name, "/"); nested {
		return folder
	}
	return ""
}

func newPage(sections []section) page {
	slices.SortFunc(sections, func(a, b section) int {
		return cmp.Or(cmp.Compare(paperOf(a.Name), paperOf(b.Name)), cmp.Compare(naturally(a.Name), naturally(b.Name)))
	})
	var p page
	for _, s := range sections {
		if name := paperOf(s.Name); len(p.Papers) == 0 || p.Papers[len(p.Papers)-1].Name != name {
			p.Papers = append(p.Papers, paper{Name: name})
		}
		last := &p.Papers[len(p.Papers)-1]
		last.Sections, last.Verdicts = append(last.Sections, s), append(last.Verdicts, s.Verdicts...)
		p.HasClaims = p.HasClaims || len(s.Verdicts) > 0
	}
	// The page opens with verdicts, if there are any.
	slices.SortStableFunc(p.Papers, func(a, b paper) int { return min(len(b.Verdicts), 1) - min(len(a.Verdicts), 1) })
	return p
}

// Heading names the paper.
func (p paper) Heading() string { return capitalize(cmp.Or(p.Name, "experiments")) }

func count(verdicts []results.Verdict, outcome results.Outcome) int {
	n := 0
	for _, v := range verdicts {
		if v.Outcome == outcome {
			n++
		}
	}
	return n
}

func (p page) writeHTML(w io.Writer) error { return pageTemplate().Execute(w, p) }

func (p page) writeVerdicts(w io.Writer) error {
	var text strings.Builder
	text.WriteString("# Verdicts\n")
	if !p.HasClaims {
		text.WriteString("\nNo experiment here makes a claim.\n")
	}
	for _, paper := range p.Papers {
		if len(paper.Verdicts) == 0 {
			continue
		}
		fmt.Fprintf(&text, "\n## %s\n\nHolds: %d. Differs: %d. Not tested: %d.\n", escape.Markdown(paper.Heading()),
			count(paper.Verdicts, results.Holds), count(paper.Verdicts, results.Differs), count(paper.Verdicts, results.NotTested))
		for _, s := range paper.Sections {
			if len(s.Verdicts) == 0 {
				continue
			}
			fmt.Fprintf(&text, "\n### %s\n\n", escape.Markdown(strings.TrimSuffix(s.Name+": "+s.Title, ": ")))
			table := analysis.VerdictTable(s.Verdicts)
			table.Notes = []string{s.Extent()}
			if err := table.WriteMarkdown(&text); err != nil {
				return err
			}
		}
	}
	_, err := io.WriteString(w, text.String())
	return err
}

// Tested returns the verdicts that hold or differ.
func (s section) Tested() []results.Verdict {
	return slices.DeleteFunc(slices.Clone(s.Verdicts), func(v results.Verdict) bool { return v.Outcome == results.NotTested })
}

// Extent says how much was run, and on what.
func (s section) Extent() string {
	text := fmt.Sprintf("%d of %s", s.Finished, label.Count(max(s.Planned, s.Finished), "run"))
	if s.Scale != "" {
		text += " at scale " + s.Scale
	}
	for _, source := range s.Data {
		if source.StandInFor != "" {
			text += fmt.Sprintf("; %s stands in for %s", source.Name, source.StandInFor)
		}
	}
	return text + "."
}
