package plots

import (
	"bytes"
	"encoding/csv"
	"encoding/xml"
	"errors"
	"fmt"
	"image/png"
	"io"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/lacuna-tc/lacuna/internal/drawing/chart"
	"github.com/lacuna-tc/lacuna/internal/records/analysis"
	"github.com/lacuna-tc/lacuna/internal/records/store"
	"github.com/lacuna-tc/lacuna/results"
	"github.com/lacuna-tc/lacuna/solvers"
	"github.com/lacuna-tc/lacuna/solvers/builtin"
)

func read(t *testing.T, path ...string) []byte {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(path...))
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func write(t *testing.T, folder string, e *analysis.Experiment) {
	t.Helper()
	plan(t, folder)
	if err := draw(folder, e, e.Judge()); err != nil {
		t.Fatal(err)
	}
}

// plan makes the folder an experiment's, with no runs.
func plan(t *testing.T, folder string) {
	t.Helper()
	unlock, err := store.Lock(t.Context(), folder, nil)
	if err == nil {
		defer unlock()
		err = store.WritePlan(folder, &store.Plan{})
	}
	if err != nil {
		t.Fatal(err)
	}
}

func figureOf(e *analysis.Experiment, o analysis.Output) *builder {
	e.Outputs = []analysis.Output{o}
	return build(e, e.Shown()[0])
}

// svgTexts parses the document, and returns its texts.
func svgTexts(t *testing.T, svg []byte) []string {
	t.Helper()
	var texts []string
	for decoder := xml.NewDecoder(bytes.NewReader(svg)); ; {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return texts
		} else if err != nil {
			t.Fatal(err)
		}
		if text, ok := token.(xml.CharData); ok {
			texts = append(texts, string(text))
		}
	}
}

func TestEveryKindInEveryFormat(t *testing.T) {
	folder, e := t.TempDir(), everyKind()
	write(t, folder, e)
	for _, o := range e.Shown() {
		if rows, err := csv.NewReader(bytes.NewReader(read(t, folder, o.Name+".csv"))).ReadAll(); err != nil || len(rows) < 2 {
			t.Errorf("%s.csv: %d rows, %v", o.Name, len(rows), err)
		}
		if o.Kind == analysis.TableOutput {
			continue
		}
		if text := strings.Join(svgTexts(t, read(t, folder, o.Name+".svg")), " "); !strings.Contains(text, "simulated") {
			t.Errorf("%s.svg does not say that its data is simulated", o.Name)
		}
		if _, err := png.Decode(bytes.NewReader(read(t, folder, o.Name+".png"))); err != nil {
			t.Errorf("%s.png: %v", o.Name, err)
		}
		if !bytes.HasPrefix(read(t, folder, o.Name+".pdf"), []byte("%PDF")) {
			t.Errorf("%s.pdf is not a PDF", o.Name)
		}
	}
	if !slices.Contains(svgTexts(t, read(t, folder, "profile.svg")), hostile) {
		t.Error("the SVG's legend does not have the label as text")
	}
	if _, err := exec.LookPath("pdftotext"); err != nil {
		t.Skip("pdftotext is not installed, so the PDF's text is not checked")
	}
	if text, err := exec.Command("pdftotext", filepath.Join(folder, "profile.pdf"), "-").Output(); !strings.Contains(string(text), hostile) {
		t.Errorf("the PDF's legend does not have the label as text: %v\n%s", err, text)
	}
}

func TestDrawingAgain(t *testing.T) {
	folder, e := t.TempDir(), invented([]string{"geomcg"}, 1)
	e.Outputs = []analysis.Output{{Kind: "convergence"}, {Kind: "table"}}
	write(t, folder, e)
	first := map[string][]byte{}
	for _, format := range chart.Formats {
		first[format] = read(t, folder, "convergence."+format)
	}
	if err := os.WriteFile(filepath.Join(folder, "mine.csv"), nil, 0o666); err != nil {
		t.Fatal(err)
	}
	e.Outputs = e.Outputs[:1]
	write(t, folder, e)
	for format, data := range first {
		if !bytes.Equal(data, read(t, folder, "convergence."+format)) {
			t.Errorf("the same records gave another %s", format)
		}
	}
	read(t, folder, "mine.csv")
	if _, err := os.Stat(filepath.Join(folder, "table.tex")); err == nil {
		t.Error("a table that is no longer asked for is still there")
	}
}

func TestOddRecordsCanBeDrawn(t *testing.T) {
	flat := func(x float64) func(*analysis.Run) {
		return func(r *analysis.Run) {
			n := results.Number(x)
			r.Residual, r.TestError, r.Seconds = n, n, n
			r.Trace = results.Trace{Seconds: []results.Number{n, n}, Residual: []results.Number{n, n}, TestError: []results.Number{n, n}}
		}
	}
	for name, change := range map[string]func(*analysis.Run){
		"zero": flat(0), "flat": flat(1e-3), "huge": flat(1e308), "tiny": flat(5e-324), "absent": flat(math.NaN()), "negative": flat(-1),
		"no trace": func(r *analysis.Run) { r.Trace = results.Trace{} },
		"uneven":   func(r *analysis.Run) { r.Trace.Seconds = r.Trace.Seconds[:1] },
		"failed": func(r *analysis.Run) {
			r.Record = results.Record{Point: r.Point, Label: r.Label, Status: solvers.Failed}
		},
		"skipped": func(r *analysis.Run) {
			r.Record = results.Record{Point: r.Point, Label: r.Label, Status: solvers.Skipped}
		},
		"no runs": nil,
	} {
		t.Run(name, func(t *testing.T) {
			e := everyKind()
			e.Solvers[1].Label = "a\x00\n\U0001F600漢"
			for i := range e.Runs {
				if change != nil {
					change(&e.Runs[i])
				}
			}
			if change == nil {
				e.Runs = nil
			}
			for _, o := range e.Shown() {
				for _, figure := range build(e, o).pages() {
					var svg bytes.Buffer
					if err := figure.Arrange().Write(&svg, "svg"); err != nil {
						t.Fatal(err)
					}
					if svgTexts(t, svg.Bytes()); o.Kind != analysis.SlicesOutput && (bytes.Contains(svg.Bytes(), []byte("NaN")) || bytes.Contains(svg.Bytes(), []byte("Inf"))) {
						t.Errorf("%s has a place that is not finite", o.Name)
					}
				}
			}
		})
	}
}

func TestStyles(t *testing.T) {
	var series []results.Series
	for _, name := range owners {
		series = append(series, results.Series{Solver: name, Label: name})
	}
	for i := range 8 {
		series = append(series, results.Series{Solver: "geomcg", Label: fmt.Sprint("again ", i)}, results.Series{Solver: "external", Label: fmt.Sprint("mine ", i)})
	}
	styles, seen := solverStyles(series), map[string]string{}
	for name, style := range styles {
		look := fmt.Sprint(style.Color, style.Dashes)
		if other, ok := seen[look]; ok {
			t.Errorf("%s and %s have the same colour and line", name, other)
		}
		seen[look] = name
	}
	if alone := solverStyles([]results.Series{{Solver: "dr", Label: "DR-TR"}}); !reflect.DeepEqual(alone["DR-TR"], styles["dr"]) {
		t.Error("a solver's style depends on its label or its company")
	}
}

func TestPhaseDiagramShowsRatesAndBoundary(t *testing.T) {
	e := invented([]string{"geomcg"}, 4, axis("sampling.count", 100, 10000, 1000000), axis("dataset.shape", 50, 1000))
	b := figureOf(e, analysis.Output{Kind: "phase", Curves: []analysis.Curve{{Expression: "dimension"}}})
	var rates []float64
	for _, cell := range b.Panels[0].Cells {
		rates = append(rates, cell.Value)
	}
	if want := []float64{0, 1, 1, 0, 0, 1}; !slices.Equal(rates, want) {
		t.Errorf("the cells hold %v, want %v", rates, want)
	}
	lines := b.Panels[0].Lines
	if !slices.Equal(lines[0].Y, []float64{800, 15050}) || !slices.Equal(lines[1].Y, []float64{5050, 505000}) {
		t.Errorf("the dimension is %v and the boundary %v", lines[0].Y, lines[1].Y)
	}
}

func TestSingularValuesEndAtRoundingLevel(t *testing.T) {
	e := invented([]string{"adm"}, 1)
	e.Runs[0].SingularValues = [][]float64{{5, 1e-9, 1e-15}, {5, 4}}
	b := figureOf(e, analysis.Output{Kind: "singular-values"})
	if lines := b.Panels[0].Lines; !slices.Equal(lines[0].Y, []float64{5, 1e-9}) || len(lines[1].Y) != 2 || !strings.Contains(b.Note, "rounding level") {
		t.Errorf("got %+v, with the note %q", lines, b.Note)
	}
}

func TestProfile(t *testing.T) {
	e := invented([]string{"adm", "dr"}, 4)
	for i, seconds := range []results.Number{1, 3, 4, 2, 5, 5, 1, 1} {
		e.Runs[i].Seconds = seconds
	}
	e.Runs[7].Status = solvers.Failed
	lines := figureOf(e, analysis.Output{Kind: "profile", Metric: analysis.Seconds}).Panels[0].Lines
	if x, y := lines[0].X[:3], lines[0].Y[:3]; !slices.Equal(x, []float64{1, 2, 2}) || !slices.Equal(y, []float64{0.75, 0.75, 1}) {
		t.Errorf("adm's profile is %v, %v", x, y)
	}
	if x, y := lines[1].X[:3], lines[1].Y; !slices.Equal(x, []float64{1, 3, 3}) || !slices.Equal(y, []float64{0.5, 0.5, 0.75, 0.75}) {
		t.Errorf("dr's profile is %v, %v", x, y)
	}
}

func TestFailedRunsKeepTheirMark(t *testing.T) {
	e := invented([]string{"adm"}, 60, axis("dataset.shape", 20, 40))
	e.Runs[3].Record = results.Record{Point: e.Runs[3].Point, Label: "adm", Status: solvers.Failed}
	for _, kind := range []analysis.OutputKind{"convergence", "sweep"} {
		if !slices.ContainsFunc(figureOf(e, analysis.Output{Kind: kind}).Panels[0].Lines, func(l chart.Line) bool { return len(l.Crossed) > 0 }) {
			t.Errorf("the %s plot has no cross", kind)
		}
	}
}

func TestManyPanelsTakeSeveralPages(t *testing.T) {
	sizes := results.Axis{Key: "dataset.shape"}
	for n := range 200 {
		sizes.Values = append(sizes.Values, results.Value(fmt.Sprint(10+n)))
	}
	b := figureOf(invented([]string{"adm"}, 1, sizes), analysis.Output{Kind: "convergence"})
	if pages := b.pages(); len(pages) != mostPanels/pagePanels || !strings.Contains(b.Note, "left out") {
		t.Errorf("%d pages, with the note %q", len(pages), b.Note)
	}
}

func TestWriteSlice(t *testing.T) {
	folder, s := t.TempDir(), inventedSlice()
	s.Original = nil
	if err := WriteSlice(filepath.Join(folder, "a.SVG"), s); err != nil {
		t.Fatal(err)
	}
	if n := bytes.Count(read(t, folder, "a.SVG"), []byte("<image")); n != 2 {
		t.Errorf("%d pictures, want before and after", n)
	}
	if WriteSlice(filepath.Join(folder, "a.gif"), s) == nil || WriteSlice(filepath.Join(folder, "b.png"), results.Slice{}) == nil {
		t.Error("an unknown ending or an empty slice was accepted")
	}
}

func TestVerdictsAsMarkdown(t *testing.T) {
	out, e := t.TempDir(), everyKind()
	e.Outputs = e.Outputs[len(e.Outputs)-1:]
	write(t, filepath.Join(out, "paper", "fig"), e)
	plan(t, filepath.Join(out, "undrawn"))
	if err := WriteIndex(out); err != nil {
		t.Fatal(err)
	}
	if text := string(read(t, out, "verdicts.md")); !strings.Contains(text, "## Paper\n\nHolds: 1. Differs: 1. Not tested: 1.") {
		t.Error(text)
	}
	if !bytes.Contains(read(t, out, "index.html"), []byte("have not been drawn")) {
		t.Error("the page does not mention the experiment that was never drawn")
	}
}

func TestTheIndexOpensWithThePapersInTheirOrder(t *testing.T) {
	var sections []section
	for _, name := range []string{"auto/cubes", "gandy/table1", "kasai/s10", "kasai/s2", "kressner/fig4"} {
		sections = append(sections, section{Name: name, Folder: name + "/", Items: []item{{Pictures: []figureFile{{Stem: "first"}}}}})
	}
	var html strings.Builder
	if err := newPage(sections).writeHTML(&html); err != nil {
		t.Fatal(err)
	}
	rest := html.String()
	for _, next := range []string{
		"Kressner, Steinlechner", "Kasai and Mishra", "Gandy, Recht", "Auto",
		`href="#experiment-kressner`, "kressner/fig4/first.svg", "kasai/s2/first.svg", "kasai/s10/first.svg", "gandy/table1/first.svg", "auto/cubes/first.svg",
		`class="experiment"`,
	} {
		var found bool
		if _, rest, found = strings.Cut(rest, next); !found {
			t.Fatalf("%s is missing, or comes too early", next)
		}
	}
}

// BenchmarkWrite draws ten figures in three formats, and two tables.
func BenchmarkWrite(b *testing.B) {
	folder, e := b.TempDir(), everyKind()
	for b.Loop() {
		if err := draw(folder, e, e.Judge()); err != nil {
			b.Fatal(err)
		}
	}
}

func TestManySolversGetAPanelForEachFamily(t *testing.T) {
	names := []string{"mine"}
	for _, entry := range builtin.All() {
		names = append(names, entry.Name)
		if !slices.Contains(owners, entry.Name) {
			t.Errorf("%s has no style of its own", entry.Name)
		}
	}
	e := invented(names, 1, axis("sampling.count", 1e5, 1e6))
	for _, o := range []analysis.Output{{Kind: "convergence", Where: results.Point{"sampling.count": "100000"}}, {Kind: "sweep"}, {Kind: "profile"}} {
		named := 0
		for _, panel := range figureOf(e, o).Panels {
			named += len(panel.Legend)
			if len(panel.Lines) > mostLines || len(panel.Legend) != len(panel.Lines) || panel.Title == "" {
				t.Errorf("%s: the panel %q has %d lines and %d names", o.Kind, panel.Title, len(panel.Lines), len(panel.Legend))
			}
		}
		if named != len(names) {
			t.Errorf("%s names %d of %d solvers", o.Kind, named, len(names))
		}
	}
}
