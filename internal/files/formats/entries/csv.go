package entries

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/lacuna-tc/lacuna/internal/files/formats/raw"
)

const csvFormat = "CSV"

// columns says which cells of a row are what.
type columns struct {
	header     []string // nil if the first row is an entry
	headerLine int
	index      []int
	values     []int // one, unless the table is wide
	others     []int
	rowNumbers int // the leading columns that are left out
	time       int // of a MovieLens table, or -1
	wide       bool
	named      bool // the user chose the indices
	// fractional has the columns of a list that hold numbers with decimals, as indices seldom do.
	fractional map[int]bool
}

// readLong reads a table that has a row for each entry.
func (t *table) readLong(seen *survey, options Options, notes *raw.Notes) (*File, error) {
	c, err := t.columns(seen, options, notes)
	if err != nil {
		return nil, err
	}
	r := t.newRowReader(c, len(c.index), options)
	err = t.body(c, func(line int, row []string) error {
		if err := t.fits(line, row, c.width()); err != nil {
			return err
		}
		if err := r.locate(line, row); err != nil {
			return err
		}
		return r.add(line, row[c.values[0]])
	})
	if err != nil {
		return nil, err
	}
	if !c.named {
		r.dropRowNumbers(notes)
	}
	f, err := r.file(notes)
	if err != nil {
		return nil, err
	}
	if !c.named && options.Layout == "" {
		if err := r.checkIndices(options); err != nil {
			return nil, err
		}
		r.noteSpareIndex(notes)
	}
	if c.time >= 0 {
		r.byWeek(f, notes)
	}
	if err := r.index(f, options.Shape, notes); err != nil {
		return nil, err
	}
	if c.others = c.otherColumns(seen.used); len(c.others) > 0 && c.time >= 0 {
		notes.Add("ratings by week leave out %s", strings.Join(c.names(c.others), " and "))
	} else if c.time < 0 && (len(c.others)+len(t.units) > 0 || t.place != Range{}) {
		f.Dialect.sheet = r.sheet()
	}
	f.Entries, err = r.list.merge(options, f, notes)
	if later := slices.IndexFunc(c.others, seen.holdsTimes); err != nil && later >= 0 {
		return nil, fmt.Errorf("%w; if %s tells them apart, give --columns %s", err, c.name(c.others[later]), c.arguments(append(slices.Clone(c.index), c.others[later])))
	}
	return f, err
}

// body visits the rows other than the header, which comes again where files were joined.
func (t *table) body(c *columns, visit func(line int, row []string) error) error {
	return t.rows(func(line int, row []string) error {
		if c.header != nil && (line == c.headerLine || slices.Equal(row, c.header)) {
			return nil
		}
		return visit(line, row)
	})
}

// width is the number of cells that a row must have.
func (c *columns) width() int {
	last := c.values[len(c.values)-1]
	for _, column := range c.index {
		last = max(last, column)
	}
	return last + 1
}

// headings returns nil if there is no header.
func (c *columns) headings(of []int) (headings []string) {
	if c.header != nil {
		for _, column := range of {
			headings = append(headings, c.header[column])
		}
	}
	return headings
}

func (c *columns) names(of []int) (names []string) {
	for _, column := range of {
		names = append(names, c.name(column))
	}
	return names
}

// argument is how a command line names a column.
func (c *columns) argument(column int) string {
	if c.header == nil || !plainWord.MatchString(c.header[column]) {
		return strconv.Itoa(column + 1)
	}
	return c.header[column]
}

func (c *columns) arguments(of []int) string {
	var arguments []string
	for _, column := range of {
		arguments = append(arguments, c.argument(column))
	}
	return strings.Join(arguments, ",")
}

var plainWord = regexp.MustCompile(`^\pL[\pL\d_.-]{0,39}$`)

func (c *columns) findIndices(names []string, width int) error {
	for _, name := range names {
		column, err := find(name, c.header, width)
		if err != nil {
			return err
		}
		if slices.Contains(c.index, column) {
			return fmt.Errorf("%s is named twice as an index", c.name(column))
		}
		c.index = append(c.index, column)
	}
	return nil
}

func (c *columns) name(column int) string {
	if c.header != nil && c.header[column] != "" {
		return fmt.Sprintf("column %.40q", c.header[column])
	}
	return fmt.Sprintf("column %d", column+1)
}

func (t *table) columns(seen *survey, options Options, notes *raw.Notes) (c *columns, err error) {
	if len(seen.used) < 3 {
		return nil, fmt.Errorf("only %d columns hold anything, and an entry needs two indices or more and a value", len(seen.used))
	}
	c = &columns{named: len(options.Columns) > 0, time: -1, fractional: map[int]bool{}}
	for _, column := range seen.used {
		c.fractional[column] = !areWhole(seen.column(column))
	}
	if seen.hasHeader() {
		c.header, c.headerLine = seen.first, seen.firstLine
	} else if seen.countsColumns() && seen.told == "" {
		notes.Add("line %d is read as an entry; if it numbers the columns, give --header yes (header: in a config)", seen.firstLine)
	}
	if !c.named && t.ratings(c, seen, options.Variable) {
		return c, nil
	}
	if err := c.findIndices(options.Columns, t.width); err != nil {
		return nil, err
	}
	others := c.otherColumns(seen.used)
	var laterTimes []int
	value, err := find(cmp.Or(options.Variable, "value"), c.header, t.width)
	if err != nil {
		if options.Variable != "" {
			return nil, err
		}
		if len(others) == 0 {
			return nil, errors.New("every column is named as an index, so none is left for the value")
		}
		value, laterTimes = seen.lastOfNumbers(others)
		if len(others) > 1 && c.named || value != others[len(others)-1] {
			notes.Add("the value is %s, the last column of numbers that is not an index; --var names another", c.name(value))
		}
	}
	if c.values = []int{value}; slices.Contains(c.index, value) {
		return nil, fmt.Errorf("%s cannot be both an index and the value", c.name(value))
	}
	if c.index == nil {
		c.index = c.otherColumns(seen.used)
		before, _ := slices.BinarySearch(c.index, value)
		before += len(laterTimes)
		if 2 <= before && before < len(c.index) {
			notes.Add("%s and any later ones follow the value, and are not indices; --columns names the indices", c.name(c.index[before]))
			c.index = c.index[:before]
		} else if c.header == nil && seen.used[len(seen.used)-1] < t.width-1 {
			notes.Add("column %d is empty, so %s is taken for the value", t.width, c.name(value))
		}
	}
	if len(c.index) < 2 || len(c.index) > raw.MaxOrder {
		return nil, fmt.Errorf("a list of entries needs 2 to %d index columns, and this has %d; %w", raw.MaxOrder, len(c.index), errMaybeWide)
	}
	return c, nil
}

// lastOfNumbers passes over the last columns while they hold text, such as remarks, and returns the one before them.
// It also returns the columns of times that directly follow it, which are indices.
func (s *survey) lastOfNumbers(columns []int) (value int, laterTimes []int) {
	for i, column := range slices.Backward(columns) {
		switch {
		case s.holdsTimes(column):
			laterTimes = append(laterTimes, column)
		case s.holdsText(column):
			laterTimes = nil
		case i+len(laterTimes) > 0:
			return column, laterTimes
		}
	}
	return columns[len(columns)-1], nil
}

// rowReader gathers the entries of a table.
type rowReader struct {
	table    *table
	columns  *columns
	list     *list
	labels   []*labels
	decimals *decimals
	times    []int64
	at       []int32
	// failures counts the cells that hold a formula's error, and firstFailure describes the first.
	failures     int
	firstFailure string
}

func (t *table) newRowReader(c *columns, order int, options Options) *rowReader {
	r := &rowReader{table: t, columns: c, list: newList(order), decimals: newDecimals(options.Decimal), at: make([]int32, order)}
	if t.mark != 0 && options.Decimal == "" {
		r.decimals.mark, r.decimals.proof = t.mark, "other cells show theirs"
	}
	for _, column := range c.index {
		r.labels = append(r.labels, &labels{name: c.name(column), number: map[string]int32{}})
	}
	return r
}

// locate reads the indices of a row.
func (r *rowReader) locate(line int, row []string) error {
	c := r.columns
	for mode, column := range c.index {
		switch {
		case row[column] == "":
			return c.blankIndex(line, mode, row)
		case column != c.time:
			r.at[mode] = r.labels[mode].of(row[column])
		default:
			seconds, err := timestamp(line, row[column])
			if err != nil {
				return err
			}
			r.times = append(r.times, seconds)
		}
	}
	return nil
}

// add reads the value at the indices last located.
func (r *rowReader) add(line int, cell string) error {
	if isFormulaError(cell) {
		if r.failures == 0 {
			r.firstFailure = fmt.Sprintf("%s on line %d", cell, line)
		}
		r.failures++
		return r.list.add(line, r.at, math.NaN())
	}
	if isBlank(cell) {
		r.table.dialect.blank = cell
		return r.list.add(line, r.at, math.NaN())
	}
	v, err := r.decimals.read(cell, r.list.Len(), line)
	if errors.Is(err, errNotNumber) && !r.columns.wide {
		return fmt.Errorf("%w, or name another column with --var", err)
	} else if err != nil {
		return err
	}
	return r.list.add(line, r.at, v)
}

// file settles the values, and returns a file that has all but its contents.
func (r *rowReader) file(notes *raw.Notes) (*File, error) {
	l, c := r.list, r.columns
	if l.Len() == 0 {
		return nil, errors.New("the file has a header, but lists no entry")
	}
	if err := r.decimals.settle(l.Values, r.table.dialect.Separator, notes); err != nil {
		return nil, err
	}
	if r.failures > 0 {
		notes.Add("%s the error of a formula, such as %s; such cells count as missing", count(r.failures, "cell holds", "cells hold"), r.firstFailure)
	}
	f := &File{Format: csvFormat, Dialect: r.table.dialect}
	f.Dialect.decimalComma = r.decimals.mark == ','
	switch {
	case c.header == nil:
	case c.wide:
		f.Dialect.header = c.wideHeader()
	default:
		f.Variable = c.header[c.values[0]]
		f.Dialect.header = append(c.headings(c.index), f.Variable)
	}
	return f, nil
}

func (r *rowReader) index(f *File, shape []int, notes *raw.Notes) error {
	if err := r.list.declare(shape); err != nil {
		return err
	}
	return f.index(r.list, r.labels, notes)
}

// dropRowNumbers leaves out the column that pandas and R put first.
func (r *rowReader) dropRowNumbers(notes *raw.Notes) {
	c := r.columns
	if c.header == nil || len(c.index) < 3 || len(r.labels[0].text) != r.list.Len() {
		return
	}
	if isRowNumberHeading(c.header[c.index[0]]) && (r.labels[0].numeric() || !r.looksWide()) {
		notes.Add("%s only numbers the rows, and is left out", r.labels[0].name)
		if c.index[0] < c.values[0] {
			c.rowNumbers = c.index[0] + 1
		}
		c.index, r.labels, r.list.Index = c.index[1:], r.labels[1:], r.list.Index[1:]
	}
}
