package plots

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"github.com/lacuna-tc/lacuna/internal/records/analysis"
	"github.com/lacuna-tc/lacuna/internal/text/label"
	"github.com/lacuna-tc/lacuna/internal/text/tabular"
	"github.com/lacuna-tc/lacuna/results"
)

// section is an experiment's part of the report. It is kept beside the figures, so that the report of many
// experiments can be put together without reading their records.
type section struct {
	Format                      int
	Name, Title, Caption, Scale string
	Command, Config             string
	Finished, Planned           int
	Data                        []results.Source
	// Machines describes each combination of processor, threads and version that made records.
	Machines []string
	Warnings []string
	analysis.Judgement
	Items []item
	// Files are those that were written for the items.
	Files []string
	// Folder leads from the page to the files.
	Folder string `json:"-"`
}

const (
	sectionFile   = "report.json"
	sectionFormat = 1
	// pixelsPerPoint shows a figure's labels about as large as the page's text.
	pixelsPerPoint = 1.7
)

// item is a table, or a figure on one page or more.
type item struct {
	Name, Title, Caption string
	Pictures             []figureFile   `json:",omitempty"`
	Table                *tabular.Table `json:",omitempty"`
}

type figureFile struct {
	Stem          string
	Width, Height int
}

func newSection(e *analysis.Experiment, j analysis.Judgement) section {
	s := section{
		Format: sectionFormat, Name: e.Name, Title: e.Title, Caption: e.Caption, Scale: e.Scale, Command: e.Command,
		Config: e.Config, Finished: len(e.Runs), Planned: e.Planned, Data: e.Data, Judgement: j,
		Warnings: slices.Concat(e.Warnings, e.Select(nil, nil, 0).Mishaps()),
	}
	type machine struct {
		processor, version string
		threads            int
		shared             bool
	}
	counts := map[machine]int{}
	for i := range e.Runs {
		if r := &e.Runs[i]; r.Version != "" || r.Processor != "" {
			counts[machine{r.Processor, r.Version, r.Threads, r.SharedCores}]++
		}
	}
	for m := range counts {
		sharing := "alone"
		if m.shared {
			sharing = "sharing the cores"
		}
		s.Machines = append(s.Machines, fmt.Sprintf("%s, %s, %s; Lacuna %s: %s", cmp.Or(m.processor, "unknown processor"),
			label.Count(m.threads, "thread"), sharing, m.version, label.Count(counts[m], "run")))
	}
	slices.Sort(s.Machines)
	return s
}

// undrawnSection stands for an experiment that is still running, or was interrupted.
func undrawnSection(folder string) section {
	s := section{Warnings: []string{"Its figures have not been drawn. `lacuna report` draws them."}}
	if stored, err := results.Open(folder); err == nil {
		progress := stored.Progress()
		s.Scale, s.Command = stored.Manifest.Scale, stored.Manifest.Command
		s.Finished, s.Planned = progress.Planned-progress.Pending, progress.Planned
	}
	return s
}

func readSection(folder string) (section, error) {
	text, err := os.ReadFile(filepath.Join(folder, sectionFile))
	if err != nil {
		return section{}, err
	}
	var s section
	if json.Unmarshal(text, &s) != nil || s.Format != sectionFormat {
		return section{}, errors.New("damaged, or from another version")
	}
	return s, nil
}
