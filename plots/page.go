package plots

import (
	"cmp"
	_ "embed"
	"fmt"
	"html/template"
	"io"
	"net/url"
	"slices"
	"strings"
	"sync"

	"github.com/lacuna-tc/lacuna/internal/records/analysis"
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
		"style":      func() template.CSS { return template.CSS(pageCSS) },
		"link":       func(parts ...string) string { return (&url.URL{Path: "./" + strings.Join(parts, "")}).String() },
		"class":      func(o results.Outcome) string { return strings.ReplaceAll(string(o), " ", "-") },
		"count":      analysis.Count,
		"capitalize": capitalize,
		"plural":     label.Count,
	}).Parse(pageHTML))
})

// page is the report.
type page struct {
	Chapters  []chapter
	HasClaims bool
	// HasGallery is false on the page of a single experiment, whose own figures come first.
	HasGallery bool
}

// chapter is the experiments whose names start with the same folder, such as those of a paper.
type chapter struct {
	Name     string
	Sections []section
	Verdicts []analysis.Verdict
}

func newPage(sections []section) page {
	slices.SortFunc(sections, func(a, b section) int { return analysis.CompareNames(a.Name, b.Name) })
	p := page{HasGallery: len(sections) > 1}
	for _, s := range sections {
		if name := analysis.GroupOf(s.Name); len(p.Chapters) == 0 || p.Chapters[len(p.Chapters)-1].Name != name {
			p.Chapters = append(p.Chapters, chapter{Name: name})
		}
		last := &p.Chapters[len(p.Chapters)-1]
		last.Sections, last.Verdicts = append(last.Sections, s), append(last.Verdicts, s.Verdicts...)
		p.HasClaims = p.HasClaims || len(s.Verdicts) > 0
	}
	return p
}

// Heading names the paper's authors, or else the folder.
func (c chapter) Heading() string {
	if paper, ok := analysis.PaperOf(c.Name); ok {
		return paper.Authors
	}
	return capitalize(cmp.Or(c.Name, "experiments"))
}

// Title is that of the paper, if the chapter has one.
func (c chapter) Title() string {
	paper, _ := analysis.PaperOf(c.Name)
	return paper.Title
}

func (p page) writeHTML(w io.Writer) error { return pageTemplate().Execute(w, p) }

// Thumbnail returns the first of the section's pictures, or nil.
func (s section) Thumbnail() *figureFile {
	for _, it := range s.Items {
		if len(it.Pictures) > 0 {
			return &it.Pictures[0]
		}
	}
	return nil
}

// OnStandIn reports whether other data stood in for what the experiment asks for.
func (s section) OnStandIn() bool {
	return slices.ContainsFunc(s.Data, func(source results.Source) bool { return source.StandInFor != "" })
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
