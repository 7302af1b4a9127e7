package entries

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/lacuna-tc/lacuna/internal/formats/raw"
)

const (
	csvFormat = "CSV"
	longForm  = "a CSV lists one entry a row, as its indices and then its value; save a full table as .npy"
)

// columns says which cells of a row are what.
type columns struct {
	header []string // nil if the first row is an entry
	index  []int
	value  int
	time   int // of a MovieLens table, or -1
}

// ReadCSV reads a table of entries, or MovieLens ratings.
func ReadCSV(data []byte, options Options, notes *raw.Notes) (*File, error) {
	t, err := openTable(data, 3, notes)
	if err != nil {
		return nil, err
	}
	seen, err := t.survey()
	if err != nil {
		return nil, err
	}
	c, err := t.columns(seen, options, notes)
	if err != nil {
		return nil, err
	}
	r := &rowReader{table: t, columns: c, list: newList(len(c.index)), decimals: newDecimals(options.Decimal), at: make([]int32, len(c.index))}
	for _, column := range c.index {
		r.labels = append(r.labels, &labels{name: c.name(column), number: map[string]int32{}})
	}
	err = t.rows(func(line int, row []string) error {
		// The header comes again where files were joined.
		if c.header != nil && (line == seen.firstLine || slices.Equal(row, c.header)) {
			return nil
		}
		return r.read(line, row)
	})
	if err != nil {
		return nil, err
	}
	if !strings.HasSuffix(t.text, "\n") {
		notes.Add(unended)
	}
	return r.finish(options, notes)
}

func (c *columns) name(column int) string {
	if c.header != nil && c.header[column] != "" {
		return fmt.Sprintf("column %.40q", c.header[column])
	}
	return fmt.Sprintf("column %d", column+1)
}

// hasHeader says whether the first row has words above numbers. An entry with one mistyped cell is no header: its
// other cells are numbers, or labels that come again.
func (s *survey) hasHeader() bool {
	last := s.used[len(s.used)-1]
	aboveNumbers, recurs := false, false
	for _, c := range s.used[:len(s.used)-1] {
		if isNumber(s.first[c]) {
			return false
		}
		aboveNumbers, recurs = aboveNumbers || s.numeric[c], recurs || s.recurs[c]
	}
	if heading := s.first[last]; heading == "0" || isBlank(heading) { // pandas calls a series without a name 0
		return aboveNumbers
	}
	return !isNumber(s.first[last]) && (aboveNumbers || !recurs || !strings.ContainsAny(s.first[last], "0123456789#"))
}

func (t *table) columns(seen *survey, options Options, notes *raw.Notes) (c *columns, err error) {
	if len(seen.used) < 3 {
		return nil, fmt.Errorf("only %d columns hold anything, and an entry needs two indices or more and a value", len(seen.used))
	}
	c = &columns{time: -1}
	if seen.hasHeader() {
		c.header = seen.first
	} else if slices.EqualFunc(seen.first, upTo(t.width), func(cell string, column int) bool { return cell == strconv.Itoa(column) }) {
		notes.Add("line %d is read as an entry; if it numbers the columns, remove it", seen.firstLine)
	}
	if len(options.Columns) == 0 && t.ratings(c, seen, options.Variable) {
		return c, nil
	}
	for _, name := range options.Columns {
		column, err := find(name, c.header, t.width)
		if err != nil {
			return nil, err
		}
		if slices.Contains(c.index, column) {
			return nil, fmt.Errorf("%s is named twice as an index", c.name(column))
		}
		c.index = append(c.index, column)
	}
	others := slices.DeleteFunc(slices.Clone(seen.used), func(column int) bool { return slices.Contains(c.index, column) })
	if c.value, err = find(cmp.Or(options.Variable, "value"), c.header, t.width); err != nil {
		if options.Variable != "" {
			return nil, err
		}
		if len(others) == 0 {
			return nil, errors.New("every column is named as an index, so none is left for the value")
		}
		c.value = others[len(others)-1]
	}
	if slices.Contains(c.index, c.value) {
		return nil, fmt.Errorf("%s cannot be both an index and the value", c.name(c.value))
	}
	if c.index == nil {
		c.index = slices.DeleteFunc(others, func(column int) bool { return column == c.value })
		if before, _ := slices.BinarySearch(c.index, c.value); 2 <= before && before < len(c.index) {
			notes.Add("%s and any later ones follow the value, and are left out; --columns names the indices", c.name(c.index[before]))
			c.index = c.index[:before]
		} else if c.header == nil && seen.used[len(seen.used)-1] < t.width-1 {
			notes.Add("column %d is empty, so %s is taken for the value", t.width, c.name(c.value))
		}
	}
	if len(c.index) < 2 || len(c.index) > raw.MaxOrder {
		return nil, fmt.Errorf("there are %d index columns, and there must be 2 to %d: %s", len(c.index), raw.MaxOrder, longForm)
	}
	return c, nil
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
}

func (r *rowReader) read(line int, row []string) error {
	c := r.columns
	if err := r.table.fits(line, row, 1+max(c.value, slices.Max(c.index))); err != nil {
		return err
	}
	for mode, column := range c.index {
		switch {
		case row[column] == "":
			return fmt.Errorf("line %d: %s is blank, and every entry needs all its indices", line, r.labels[mode].name)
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
	if isBlank(row[c.value]) {
		r.table.dialect.blank = row[c.value]
		return r.list.add(line, r.at, math.NaN())
	}
	v, err := r.decimals.read(row[c.value], r.list.Len(), line)
	if err != nil {
		return err
	}
	return r.list.add(line, r.at, v)
}

func (r *rowReader) finish(options Options, notes *raw.Notes) (*File, error) {
	l, c := r.list, r.columns
	if l.Len() == 0 {
		return nil, errors.New("the file has a header, but lists no entry")
	}
	if err := r.decimals.settle(l.Values, r.table.dialect.Separator, notes); err != nil {
		return nil, err
	}
	if len(options.Columns) == 0 {
		r.dropRowNumbers(notes)
		if err := r.checkIndices(); err != nil {
			return nil, err
		}
	}
	f := &File{Format: csvFormat, Dialect: r.table.dialect}
	f.Dialect.decimalComma = r.decimals.mark == ','
	if c.header != nil {
		f.Variable = c.header[c.value]
		for _, column := range c.index {
			f.Dialect.header = append(f.Dialect.header, c.header[column])
		}
		f.Dialect.header = append(f.Dialect.header, f.Variable)
	}
	if c.time >= 0 {
		r.byWeek(f, notes)
	}
	if err := l.declare(options.Shape); err != nil {
		return nil, err
	}
	if err := f.index(l, r.labels, notes); err != nil {
		return nil, err
	}
	var err error
	f.Entries, err = l.merge(options, f, notes)
	return f, err
}

// dropRowNumbers leaves out the column that pandas and R put first.
func (r *rowReader) dropRowNumbers(notes *raw.Notes) {
	c := r.columns
	if c.header == nil || len(c.index) < 3 || len(r.labels[0].text) != r.list.Len() {
		return
	}
	if name := c.header[c.index[0]]; name == "" || name == "#" || strings.HasPrefix(name, "Unnamed: ") {
		notes.Add("%s only numbers the rows, and is left out", r.labels[0].name)
		c.index, r.labels, r.list.Index = c.index[1:], r.labels[1:], r.list.Index[1:]
	}
}

// checkIndices reports columns that are measurements, which would silently make a mode with one entry a slice.
func (r *rowReader) checkIndices() error {
	var measured []string
	fraction := func(label string) bool {
		v, _ := anyNumber(label)
		return v != math.Trunc(v)
	}
	for _, column := range r.labels {
		if 10*len(column.text) >= 9*r.list.Len() && column.all(func(label string) bool { return isNumber(label) || isBlank(label) }) && slices.ContainsFunc(column.text, fraction) {
			measured = append(measured, column.name)
		}
	}
	if len(measured) == 0 || len(measured)*r.list.Len() < 6 {
		return nil
	}
	return fmt.Errorf("%s looks like values, not indices: name the index columns with --columns and the value with --var; %s", measured[0], longForm)
}
