package entries

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/lacuna-tc/lacuna/internal/files/formats/raw"
	"github.com/lacuna-tc/lacuna/tensor"
)

var summaryName = regexp.MustCompile(`(?i)^((grand )?totals?|sum|mean|average):?$`)

// readWide reads a table whose columns of values are the last mode.
func (t *table) readWide(p *profile, options Options, notes *raw.Notes) (*File, error) {
	c, err := t.wideColumns(p, options)
	if err != nil {
		return nil, err
	}
	notes.Add("%s", c.describeWide())
	p.noteHeader(c.header != nil, notes)
	if last := c.values[len(c.values)-1]; !slices.Contains(p.used, last) {
		notes.Add("warning: %s is blank in every row, and is read as one more to fill; if the lines merely end with a separator, remove it", c.name(last))
	}
	if last := c.values[len(c.values)-1]; c.header != nil && summaryName.MatchString(c.header[last]) {
		notes.Add("warning: %s is read as data like the others; remove it if it sums them up", c.name(last))
	}
	if t.emptyAbove > 0 && c.header == nil && len(c.index) == 0 {
		notes.Add("warning: skipped %s above the matrix; write NA in their cells if they are to be filled", count(t.emptyAbove, "empty row", "empty rows"))
	}
	t.keepsEmptyRows = len(c.index) == 0
	last := max(1, len(c.index))
	r := t.newRowReader(c, last+1, options)
	var names []string
	err = t.body(c, func(line int, row []string) error {
		if err := t.fits(line, row, c.width()); err != nil {
			return err
		}
		if len(c.index) > 1 {
			if err := r.locate(line, row); err != nil {
				return err
			}
		} else if r.at[0] = int32(r.list.Len() / len(c.values)); len(c.index) == 1 {
			names = append(names, strings.Clone(row[c.index[0]]))
		}
		for i, column := range c.values {
			r.at[last] = int32(i)
			if err := r.add(line, row[column]); err != nil {
				return err
			}
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	f, err := r.file(notes)
	if err != nil {
		return nil, err
	}
	if len(c.index) > 1 {
		if err := r.index(f, options.Shape, notes); err != nil {
			return nil, err
		}
		r.list.Shape[last], f.Labels[last] = len(c.values), c.headings(c.values)
		f.Dialect.sheet = r.sheet()
		f.Entries, err = r.list.merge(options, f, notes)
		return f, err
	}
	f.Dense = &tensor.Dense{Shape: []int{r.list.Len() / len(c.values), len(c.values)}, Data: r.list.Values}
	f.Labels, f.Dialect.sheet = [][]string{names, c.headings(c.values)}, r.sheet()
	if names != nil {
		noteRowNames(c.name(c.index[0]), names, notes)
	}
	return f, nil
}

// labelColumn returns the column that names the rows, or -1. It is the first, unless that holds readings.
func (p *profile) labelColumn(numbersMayLabel bool) int {
	first := p.used[0]
	if !p.kinds[first].areValues() {
		return first
	}
	if numbersMayLabel && p.kinds[first].blanks == 0 && p.firstNumbersAreLabels() {
		return first
	}
	if i := slices.IndexFunc(p.used, p.holdsTimes); i >= 0 {
		return p.used[i]
	}
	return -1
}

// firstNumbersAreLabels says whether a first column of numbers, with a heading and no blank, holds positions or ids.
func (p *profile) firstNumbersAreLabels() bool {
	corner, numbers := p.first[p.used[0]], p.column(p.used[0])
	if isNumber(corner) { // it heads a column like the others, unless it is the 0 that pads the corner of a matrix
		return key(corner) == "0" && !isEven(numbersOf(p.first[p.used[0]:])) && isOrdered(numbers)
	}
	if corner == "" || timeline(numbers).monotonic() || idHeading.MatchString(corner) || clockHeading.MatchString(corner) {
		return true
	}
	return areWhole(numbers) && p.distinct == p.rows && !slices.ContainsFunc(p.used, p.holdsTimes)
}

func (t *table) wideColumns(p *profile, options Options) (*columns, error) {
	if options.Variable != "" {
		return nil, errors.New("--var chooses the value column of a list; a wide table takes every column of numbers that --columns does not name")
	}
	if len(p.used) < 2 {
		return nil, errors.New("only one column holds anything, and a wide table needs two columns of values or more")
	}
	c := &columns{wide: true, named: len(options.Columns) > 0, time: -1}
	candidates := upTo(t.width) // without headings, an empty column is one more to fill
	if p.hasHeadings() {
		c.header, c.headerLine, candidates = p.first, p.firstLine, p.used
	}
	if err := c.findIndices(options.Columns, t.width); err != nil {
		return nil, err
	}
	if labels := p.labelColumn(c.header != nil && !options.Unlabelled); !c.named && labels >= 0 {
		c.index, candidates = []int{labels}, candidates[slices.Index(candidates, p.used[0]):]
	}
	for _, column := range candidates {
		switch k := p.kinds[column]; {
		case slices.Contains(c.index, column):
		case k.areText():
			c.others = append(c.others, column)
		default:
			c.values = append(c.values, column)
		}
	}
	if len(c.values) < 2 || len(c.index) >= raw.MaxOrder {
		return nil, fmt.Errorf("a wide table needs 2 columns of values or more and at most %d of indices, and this has %d and %d", raw.MaxOrder-1, len(c.values), len(c.index))
	}
	return c, nil
}

func (c *columns) describeWide() string {
	text := fmt.Sprintf("the values are in %d columns, from %s to %s", len(c.values), c.name(c.values[0]), c.name(c.values[len(c.values)-1]))
	if c.header == nil {
		text += "; there is no header"
	}
	if len(c.index) == 0 {
		text += "; no column labels the rows, unless --columns names one"
	} else {
		text += "; the rows are labelled by " + strings.Join(c.names(c.index), " and ")
	}
	if len(c.others) > 0 {
		text += "; the text in " + strings.Join(c.names(c.others), " and ") + " is not used"
	}
	return text
}

// wideHeader is the header of a list of the table's entries.
func (c *columns) wideHeader() []string {
	header := c.headings(c.index)
	if len(c.index) == 0 {
		header = []string{"row"}
	}
	header[0] = cmp.Or(header[0], "row")
	return append(header, "column", "value")
}

// noteRowNames says where rows, which stay in the file's order, are not what their names suggest.
func noteRowNames(column string, names []string, notes *raw.Notes) {
	if last := names[len(names)-1]; summaryName.MatchString(last) {
		notes.Add("warning: the last row, %.40q, is read as data like the others; remove it if it sums them up", last)
	}
	seen := map[string]bool{}
	for _, name := range names {
		if seen[name] {
			notes.Add("%s has %.40q more than once, and each row is a slice of its own; if further columns tell the rows apart, name them all with --columns", column, name)
			return
		}
		seen[name] = true
	}
	readings := timesOf(names)
	if readings == nil {
		return
	}
	if i := slices.IndexFunc(readings, timeline.monotonic); i >= 0 {
		readings[i].noteGaps(column, names, notes)
	} else {
		notes.Add("the times of %s are out of order, and the rows are taken as they stand; sort them, so that neighbours in time are neighbours", column)
	}
}
