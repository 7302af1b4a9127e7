package entries

import (
	"encoding/csv"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/lacuna-tc/lacuna/internal/files/formats/raw"
	"github.com/lacuna-tc/lacuna/tensor"
)

// Cell is one of a spreadsheet. Its row and its column count from 1.
type Cell struct {
	Row, Column int
	Text        string
	// Number says that it is stored as one, and that SpellNumber gave its text.
	Number bool
	// Formula says that its text is the result of one.
	Formula bool
}

func (c Cell) isNumeric() bool { return c.Number || isNumber(c.Text) }

// Range is a rectangle of cells, with its edges.
type Range struct{ Top, Left, Bottom, Right int }

func (r Range) width() int { return r.Right - r.Left + 1 }

// Area counts the cells.
func (r Range) Area() float64 { return float64(r.Bottom-r.Top+1) * float64(r.width()) }

func (r Range) has(c Cell) bool {
	return r.Top <= c.Row && c.Row <= r.Bottom && r.Left <= c.Column && c.Column <= r.Right
}

// Range returns where in its spreadsheet the table was.
func (d Dialect) Range() Range { return d.sheet.table.place }

// byRow splits cells that are in order.
func byRow(cells []Cell) (rows [][]Cell) {
	for len(cells) > 0 {
		end := 1
		for end < len(cells) && cells[end].Row == cells[0].Row {
			end++
		}
		rows, cells = append(rows, cells[:end]), cells[end:]
	}
	return rows
}

// HoldsTable tells a sheet of data from a cover or a page of notes: two rows or more have two numbers, or a number and
// two other cells.
func HoldsTable(cells []Cell) bool {
	found := 0
	for _, row := range byRow(cells) {
		numbers := 0
		for _, cell := range row {
			numbers += oneIf(cell.isNumeric())
		}
		found += oneIf(numbers >= 2 || numbers == 1 && len(row) >= 3)
	}
	return found >= 2
}

// extent returns the range of the table in a sheet. A lone word beside it does not widen it, nor do footnotes.
func extent(cells []Cell, notes *raw.Notes) (r Range, err error) {
	rows := byRow(cells)
	end := len(rows)
	for end > 0 && !slices.ContainsFunc(rows[end-1], Cell.isNumeric) {
		end--
	}
	if end == 0 {
		return r, errors.New("no cell holds a number")
	}
	for end < len(rows) && continues(rows[end-1], rows[end]) {
		end++
	}
	if end < len(rows) {
		notes.Add("skipped %s below the table, starting with %.60q", count(len(rows)-end, "row", "rows"), rows[end][0].Text)
	}
	r = Range{Top: cells[0].Row, Bottom: rows[end-1][0].Row, Left: math.MaxInt}
	for _, row := range rows[:end] {
		if len(row) > 1 || row[0].isNumeric() {
			r.Left, r.Right = min(r.Left, row[0].Column), max(r.Right, row[len(row)-1].Column)
		}
	}
	return r, nil
}

var footnoteStart = regexp.MustCompile(`^([*†]|(?i:source|note)s?\b)`)

// continues says whether a row without numbers, below the last that has one, is a slice to fill and not a footnote: it
// follows at once, and its label is of the same kind.
func continues(above, row []Cell) bool {
	isTime := func(cell Cell) bool { return timesOf([]string{cell.Text}) != nil }
	switch label := row[0]; {
	case label.Row != above[0].Row+1, footnoteStart.MatchString(label.Text):
		return false
	case isBlank(label.Text), isTime(label):
		return true
	}
	return !above[0].isNumeric() && !isTime(above[0])
}

// typedMark returns the decimal mark of the numbers that were typed as text, which is a point if there are none.
func typedMark(cells []Cell, option string) (byte, error) {
	typed := newDecimals(option)
	for _, cell := range cells {
		if !cell.Number {
			_, _ = typed.read(cell.Text, 0, cell.Row) // a fault among the values is reported when they are read
		}
	}
	typed.waiting = nil
	if err := typed.settle(nil, ',', &raw.Notes{}); err != nil || typed.mark == ',' {
		return ',', err
	}
	return '.', nil
}

// tableOf lays out the cells of a range as a CSV whose lines are the rows of the sheet.
func tableOf(cells []Cell, within Range, decimal string, notes *raw.Notes) (t *table, err error) {
	if within == (Range{}) {
		if within, err = extent(cells, notes); err != nil {
			return nil, err
		}
	}
	cells = slices.DeleteFunc(slices.Clone(cells), func(cell Cell) bool { return !within.has(cell) })
	if !raw.IsPlausible(within.Area(), float64(len(cells))) {
		return nil, fmt.Errorf("the table spans %.0f cells, but only %d hold anything", within.Area(), len(cells))
	}
	mark, err := typedMark(cells, decimal)
	if err != nil {
		return nil, err
	}
	t = &table{place: within, above: within.Top - 1, width: within.width(), widthAt: within.Top, mark: mark, dialect: Dialect{table: true, Separator: ','}}
	if mark == ',' {
		t.dialect.Separator = ';'
	}
	var text strings.Builder
	lines, row := csv.NewWriter(&text), make([]string, t.width)
	lines.Comma = t.dialect.Separator
	oneLine := strings.NewReplacer("\r\n", " ", "\n", " ", "\r", " ")
	for line := within.Top; line <= within.Bottom; line++ {
		clear(row)
		for ; len(cells) > 0 && cells[0].Row == line; cells = cells[1:] {
			cell := cells[0]
			if cell.Number {
				cell.Text = strings.Replace(cell.Text, ".", string(mark), 1)
			}
			row[cell.Column-within.Left] = oneLine.Replace(cell.Text)
		}
		_ = lines.Write(row) // a builder takes everything
	}
	lines.Flush()
	t.text = text.String()
	t.skipTitle(notes)
	return t, nil
}

// ReadCells reads the table in a spreadsheet by the rules of ReadCSV. The cells are in order, by row. Without a range,
// the table is found among them.
func ReadCells(cells []Cell, within Range, options Options, notes *raw.Notes) (f *File, err error) {
	err = inRows(notes, func(notes *raw.Notes) error {
		t, err := tableOf(cells, within, options.Decimal, notes)
		if err != nil {
			return err
		}
		if f, err = t.read(options, notes); err == nil && f.Dialect.sheet != nil {
			f.Dialect.sheet.noteCells(cells, notes)
		}
		return err
	})
	return f, err
}

// noteCells tells of what is among the values and may not be a reading: formulas, and a second table beside the first.
func (s *sheet) noteCells(cells []Cell, notes *raw.Notes) {
	c, place := s.columns, s.table.place
	formulas, first := 0, ""
	for _, cell := range cells {
		if !cell.Formula || !place.has(cell) || cell.Row <= max(s.table.above, c.headerLine) {
			continue
		}
		if _, isValue := slices.BinarySearch(c.values, cell.Column-place.Left); isValue {
			if formulas == 0 {
				first = fmt.Sprintf("%s of row %d", c.name(cell.Column-place.Left), cell.Row)
			}
			formulas++
		}
	}
	const cure = "give the range of the readings, as in --var B3:H40"
	if formulas > 0 {
		notes.Add("warning: %s a formula, first in %s; its result is read as a value, and one that is blank or an error is replaced; if they are totals, %s",
			count(formulas, "cell holds", "cells hold"), first, cure)
	}
	for i, column := range c.values[1:] {
		if before := column - 1; before != c.values[i] && !slices.Contains(c.index, before) && !slices.Contains(c.others, before) {
			notes.Add("warning: an empty column lies before %s, and both sides are read as one table; if they are two, %s", c.name(column), cure)
			return
		}
	}
}

// lineOrQuote matches the word for a place in a text, and the user's own words, which must stay.
var lineOrQuote = regexp.MustCompile(`"(?:[^"\\]|\\.)*"|\blines?\b`)

// inRows runs a reader of tables, and makes its notes and its error speak of rows in place of lines.
func inRows(notes *raw.Notes, read func(*raw.Notes) error) error {
	reword := func(message string) string {
		return lineOrQuote.ReplaceAllStringFunc(message, func(found string) string {
			if rest, ok := strings.CutPrefix(found, "line"); ok {
				return "row" + rest
			}
			return found
		})
	}
	var own raw.Notes
	if err := read(&own); err != nil {
		return errors.New(reword(err.Error()))
	}
	for _, note := range own {
		notes.Add("%s", reword(note))
	}
	return nil
}

// ReadCellIndices is ReadIndices for a spreadsheet.
func ReadCellIndices(cells []Cell, of *File, notes *raw.Notes) (at tensor.Indices, err error) {
	if len(cells) == 0 {
		return nil, errNoEntries
	}
	all := Range{Top: cells[0].Row, Bottom: cells[len(cells)-1].Row, Left: 1} // labels need not be numbers, so extent is no guide
	for _, cell := range cells {
		all.Right = max(all.Right, cell.Column)
	}
	err = inRows(notes, func(notes *raw.Notes) error {
		t, err := tableOf(cells, all, "", notes)
		if err == nil {
			at, err = t.indices(of, notes)
		}
		return err
	})
	return at, err
}
