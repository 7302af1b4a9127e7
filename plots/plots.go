// Package plots draws the figures and the HTML report of experiments, from their records alone.
package plots

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"github.com/lacuna-tc/lacuna/internal/drawing/chart"
	"github.com/lacuna-tc/lacuna/internal/files/atomicfile"
	"github.com/lacuna-tc/lacuna/internal/numeric/parallel"
	"github.com/lacuna-tc/lacuna/internal/records/analysis"
	"github.com/lacuna-tc/lacuna/internal/records/store"
	"github.com/lacuna-tc/lacuna/results"
)

// file is an output that has yet to be written.
type file struct {
	name string
	fill func(io.Writer) error
}

// Write puts an experiment's figures, tables and a page of its own into its folder, and returns the verdicts on its
// claims. It removes the files that an earlier call wrote and that the experiment no longer asks for. The tables and
// verdicts are also printed on terminal, which may be io.Discard.
func Write(stored *results.Store, terminal io.Writer) ([]results.Verdict, error) {
	e, err := analysis.Load(stored)
	if err != nil {
		return nil, err
	}
	j := e.Judge()
	verdicts := make([]results.Verdict, len(j.Verdicts))
	for i, v := range j.Verdicts {
		verdicts[i] = v.Verdict
	}
	return verdicts, errors.Join(e.Print(terminal, j), draw(stored.Folder, e, j))
}

func draw(folder string, e *analysis.Experiment, j analysis.Judgement) error {
	s := newSection(e, j)
	var files []file
	for _, o := range e.Shown() {
		prepare := figureItem
		if o.Kind == analysis.TableOutput {
			prepare = tableItem
		}
		shown, own := prepare(e, o)
		s.Items, files = append(s.Items, shown), append(files, own...)
	}
	for _, f := range files {
		s.Files = append(s.Files, f.name)
	}
	before, _ := readSection(folder)

	if err := os.MkdirAll(folder, 0o777); err != nil {
		return err
	}
	errs := make([]error, len(files))
	parallel.For(runtime.GOMAXPROCS(0), len(files), func(_, i int) {
		errs[i] = atomicfile.Write(filepath.Join(folder, files[i].name), files[i].fill)
	})
	if err := cmp.Or(errs...); err != nil {
		return err
	}
	for _, name := range before.Files {
		// Letter case is ignored, as some file systems ignore it.
		kept := slices.ContainsFunc(s.Files, func(other string) bool { return strings.EqualFold(name, other) })
		if !kept && name == filepath.Base(name) {
			_ = os.Remove(filepath.Join(folder, name))
		}
	}
	if err := atomicfile.Write(filepath.Join(folder, sectionFile), func(w io.Writer) error { return json.NewEncoder(w).Encode(s) }); err != nil {
		return err
	}
	return atomicfile.Write(filepath.Join(folder, "index.html"), newPage([]section{s}).writeHTML)
}

const mostPageRows = 200

func tableItem(e *analysis.Experiment, o analysis.Output) (item, []file) {
	t := e.Table(o)
	files := []file{{o.Name + ".md", t.WriteMarkdown}, {o.Name + ".csv", t.WriteCSV}, {o.Name + ".tex", t.WriteLaTeX}}
	head := t.Head(mostPageRows, o.Name+".csv")
	return item{Name: o.Name, Title: cmp.Or(o.Title, "Comparison"), Caption: o.Caption, Table: &head}, files
}

func figureItem(e *analysis.Experiment, o analysis.Output) (item, []file) {
	b := build(e, o)
	it := item{Name: o.Name, Title: cmp.Or(o.Title, b.heading), Caption: strings.TrimSpace(o.Caption + " " + b.guide)}
	behind := numbers(&b.Figure)
	if o.Kind == analysis.SlicesOutput {
		o.Metrics = []analysis.Metric{analysis.TestError, "nrmse"}
		behind = e.Table(o)
	}
	files := []file{{o.Name + ".csv", behind.WriteCSV}}
	for i, figure := range b.pages() {
		stem := o.Name
		if i > 0 {
			stem = fmt.Sprintf("%s.%d", o.Name, i+1)
		}
		drawing := figure.Arrange()
		width, height := drawing.Size()
		it.Pictures = append(it.Pictures, figureFile{stem, int(width * pixelsPerPoint), int(height * pixelsPerPoint)})
		for _, format := range chart.Formats {
			files = append(files, file{stem + "." + format, func(w io.Writer) error { return drawing.Write(w, format) }})
		}
	}
	return it, files
}

// WriteIndex writes index.html and verdicts.md in out, for all the experiments below it. It reads no records: an
// experiment that Write has not drawn is listed as such.
func WriteIndex(out string) error {
	folders, err := store.Find(out)
	if err != nil {
		return err
	}
	var sections []section
	for _, folder := range folders {
		name, err := filepath.Rel(out, folder)
		if err != nil || name == "." {
			continue
		}
		s, err := readSection(folder)
		if errors.Is(err, fs.ErrPermission) {
			return err
		} else if err != nil {
			s = undrawnSection(folder)
		}
		s.Name = filepath.ToSlash(name)
		s.Folder = s.Name + "/"
		sections = append(sections, s)
	}
	p := newPage(sections)
	return cmp.Or(atomicfile.Write(filepath.Join(out, "index.html"), p.writeHTML),
		atomicfile.Write(filepath.Join(out, "verdicts.md"), p.writeVerdicts))
}
