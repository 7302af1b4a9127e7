package entries

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/lacuna-tc/lacuna/internal/files/formats/raw"
	"github.com/lacuna-tc/lacuna/tensor"
)

// The layouts of a CSV.
const (
	Long = "long" // a row for each entry
	Wide = "wide" // a column for each index of the last mode
)

// fewestRows is the least that can show a pattern in a column.
const fewestRows = 4

var errMaybeWide = errors.New("for a table with several columns of values, give --layout wide (layout: in a config)")

// ReadCSV reads a list of entries, MovieLens ratings or a wide table. Unasked, it takes for wide only what cannot be a list.
func ReadCSV(data []byte, options Options, notes *raw.Notes) (*File, error) {
	t, err := openTable(data, 3, notes)
	if err != nil {
		return nil, err
	}
	if !strings.HasSuffix(t.text, "\n") {
		notes.Add(unended)
	}
	return t.read(options, notes)
}

func (t *table) read(options Options, notes *raw.Notes) (*File, error) {
	t.dialect.IndexBase = options.IndexBase
	if options.Header != "no" {
		t.findUnits(notes)
	}
	seen, err := t.survey()
	if err != nil {
		return nil, err
	}
	seen.told = options.Header
	if options.Layout == Wide {
		p, err := t.profile(seen)
		if err != nil {
			return nil, err
		}
		return t.readWide(p, options, notes)
	}
	toldList := options.Layout == Long || options.Variable+options.Merge != "" || len(options.Columns)+len(options.Shape) > 0
	// No entry of a list lies far from all the others in each of its indices, as sensor numbers do from readings.
	numberHeadings := !toldList && seen.told != "no" && seen.contrast().far && seen.contrast().reason() != ""
	listNotes := slices.Clone(*notes)
	f, listErr := t.readLong(seen, options, &listNotes)
	if toldList || listErr == nil && !numberHeadings {
		*notes = listNotes
		return f, listErr
	}
	p, err := t.profile(seen)
	switch {
	case err != nil, !p.numbersBesideNames(), slices.ContainsFunc(seen.first, isValueHeading):
	case len(seen.used) > raw.MaxOrder+1, p.contrast().reason() != "", p.hasRowNames() && !p.numbersRows() && p.blankBeforeLastColumn():
		notes.Add("the table cannot be a list of entries, so it is read as with --layout wide")
		return t.readWide(p, options, notes)
	case listErr != nil && p.hasRowNames() && !errors.Is(listErr, errMaybeWide):
		return nil, fmt.Errorf("%w; %w", listErr, errMaybeWide)
	}
	*notes = listNotes
	return f, listErr
}

func isValueHeading(heading string) bool { return strings.EqualFold(heading, "value") }

func isRowNumberHeading(heading string) bool {
	return heading == "" || heading == "#" || strings.HasPrefix(heading, "Unnamed: ")
}

func nearlyAll(some, all int) bool { return 10*some >= 9*all }

// profile is what each column holds below the first row.
type profile struct {
	*survey
	rows  int
	kinds []kinds
	// naming is the column that may name the rows: the first, unless that holds numbers and another holds times.
	naming        int
	distinct      int // cells of the first column
	distinctNames int
}

// kinds counts cells.
type kinds struct{ numbers, words, blanks int }

func (k kinds) areValues() bool { return k.words == 0 || k.numbers > k.words }

// areText allows a few numbers among remarks.
func (k kinds) areText() bool { return k.words > 4*k.numbers }

func (t *table) profile(seen *survey) (*profile, error) {
	p := &profile{survey: seen, kinds: make([]kinds, t.width), naming: seen.used[0]}
	if i := slices.IndexFunc(seen.used, seen.holdsTimes); i >= 0 && !seen.holdsText(p.naming) {
		p.naming = seen.used[i]
	}
	cells := map[int]map[string]bool{seen.used[0]: {}, p.naming: {}}
	err := t.rows(func(line int, row []string) error {
		if line == seen.firstLine || slices.Equal(row, seen.first) {
			return nil
		}
		p.rows++
		for column, cell := range row[:min(len(row), t.width)] {
			switch k := &p.kinds[column]; {
			case isBlank(cell):
				k.blanks++
			case isNumber(cell):
				k.numbers++
			default:
				k.words++
			}
			if (column == seen.used[0] || column == p.naming) && !cells[column][cell] {
				cells[column][strings.Clone(cell)] = true
			}
		}
		return nil
	})
	p.distinct, p.distinctNames = len(cells[seen.used[0]]), len(cells[p.naming])
	return p, err
}

// besideNames returns the used columns, without the naming one and those of text at their end.
func (p *profile) besideNames() []int {
	used := slices.DeleteFunc(slices.Clone(p.used), func(column int) bool { return column == p.naming })
	for len(used) > 0 && p.kinds[used[len(used)-1]].areText() {
		used = used[:len(used)-1]
	}
	return used
}

func (p *profile) numbersBesideNames() bool {
	used := p.besideNames()
	return len(used) >= 2 && !slices.ContainsFunc(used, func(column int) bool { return !p.kinds[column].areValues() })
}

// hasRowNames allows a few repeats, as when the clocks go back.
func (p *profile) hasRowNames() bool {
	k := p.kinds[p.naming]
	return p.rows >= 2 && nearlyAll(p.distinctNames, p.rows) && (k.words == p.rows || k.numbers == p.rows && p.rows >= fewestRows && p.hasHeadings())
}

// numbersRows says whether the first column is the one that pandas and R add, to lists too.
func (p *profile) numbersRows() bool {
	return isRowNumberHeading(p.first[p.used[0]]) && p.kinds[p.used[0]].words == 0
}

func (p *profile) blankBeforeLastColumn() bool {
	used := p.besideNames()
	return slices.ContainsFunc(used[:len(used)-1], func(column int) bool { return p.kinds[column].blanks > 0 })
}

// blankIndex is the error for a row of a list that lacks its index of a mode.
func (c *columns) blankIndex(line, mode int, row []string) error {
	column := c.index[mode]
	err := fmt.Errorf("line %d: %s is blank, and every entry needs all its indices", line, c.name(column))
	switch {
	case slices.ContainsFunc(row, summaryName.MatchString):
		return fmt.Errorf("%w; remove the line if it sums up the others", err)
	case c.named:
		return err
	case c.header != nil && (mode >= 2 || c.fractional[column]):
		return fmt.Errorf("%w; if it holds the values, give --var %s; %w", err, c.argument(column), errMaybeWide)
	}
	return fmt.Errorf("%w; %w", err, errMaybeWide)
}

// checkIndices reports columns that are measurements, which would silently make a mode with one entry a slice.
func (r *rowReader) checkIndices(options Options) error {
	rows := r.list.Len()
	var measured []string
	fraction := func(label string) bool {
		v, _ := anyNumber(label)
		return v != math.Trunc(v)
	}
	for _, column := range r.labels {
		if nearlyAll(len(column.text), rows) && column.numeric() && slices.ContainsFunc(column.text, fraction) {
			measured = append(measured, column.name)
		}
	}
	if len(measured)*rows >= 6 {
		return fmt.Errorf("%s looks like values, not indices: name the index columns with --columns and the value with --var; %w", measured[0], errMaybeWide)
	}
	if len(options.Shape) == 0 && r.looksWide() {
		return fmt.Errorf("%s has %d labels in %d rows, and only numbers follow it, so the file is unlikely to be a list of entries; %w; if it is a list, give --layout long",
			r.labels[0].name, len(r.labels[0].text), rows, errMaybeWide)
	}
	return nil
}

// looksWide says whether the first index names the rows, and the others could be readings.
func (r *rowReader) looksWide() bool {
	c, first, rows := r.columns, r.labels[0], r.list.Len()
	if rows < fewestRows || c.time >= 0 || slices.ContainsFunc(c.header, isValueHeading) || !nearlyAll(len(first.text), rows) ||
		slices.ContainsFunc(r.labels[1:], func(column *labels) bool { return !column.numeric() }) {
		return false
	}
	// The first index of a very sparse list seldom repeats either.
	return !first.numeric() || c.header != nil && len(first.text) == rows && slices.IsSortedFunc(first.text, raw.Natural)
}

// noteSpareIndex warns of an index of numbers that follows indices which already tell all rows apart and fill their grid.
func (r *rowReader) noteSpareIndex(notes *raw.Notes) {
	rows := r.list.Len()
	if rows < 3*fewestRows || r.columns.time >= 0 {
		return
	}
	grid := float64(len(r.labels[0].text))
	for mode := 2; mode < len(r.labels); mode++ {
		grid *= float64(len(r.labels[mode-1].text))
		if spare := r.labels[mode]; grid > 2*float64(rows) || len(spare.text) < 2 || !spare.numeric() {
			continue
		}
		leading, repeated := list{Sampled: tensor.Sampled{Index: r.list.Index[:mode], Values: r.list.Values}}, false
		for range leading.repeats {
			repeated = true
			break
		}
		if !repeated {
			notes.Add("warning: %s is read as an index, though the columns before it already tell the rows apart; "+
				"if it holds values, name the indices with --columns and the value with --var; %v", r.labels[mode].name, errMaybeWide)
			return
		}
	}
}
