package entries

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/lacuna-tc/lacuna/internal/files/formats/raw"
)

const (
	// A row of fewer numbers is too often whole, or evenly spaced, by chance.
	fewestHeadings = 4
	// One row of 8 random numbers in 20,000 rises or falls throughout.
	fewestOrderedHeadings = 8
	// A heading is far from its column if it lies outside the column's range by this many times that range.
	farRanges = 3
	// Data loggers write up to two rows of units and methods below their header.
	mostUnitRows = 2
)

// hasHeader says whether the first row of a list has words above numbers. An entry with one mistyped cell is no header:
// its other cells are numbers, or labels that come again.
func (s *survey) hasHeader() bool {
	if s.told != "" {
		return s.told == "yes"
	}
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

// hasHeadings says whether the first row of a wide table names its columns, which it may do with numbers, such as years.
func (p *profile) hasHeadings() bool {
	if p.told != "" {
		return p.told == "yes"
	}
	wordAboveValues := func(column int) bool { return isWord(p.first[column]) && p.kinds[column].areValues() }
	if slices.ContainsFunc(p.used, wordAboveValues) || p.contrast().reason() != "" {
		return true
	}
	corner, rest := p.first[p.used[0]], p.first[p.used[1]:p.used[len(p.used)-1]+1]
	rising := !slices.ContainsFunc(rest, isBlank) && slices.IsSortedFunc(rest, raw.Natural) && len(slices.Compact(slices.Clone(rest))) == len(rest)
	below := p.kinds[p.used[0]]
	if below.areValues() { // pandas numbers the columns from 0, with or without a column for its row numbers
		return rising && corner == "" && rest[0] == "0" && below.blanks == 0 || p.countsColumns()
	}
	return !hasDigit(corner) && (rising || hasDigit(p.second))
}

// countsColumns says whether the first row is 0, 1, 2 and so on.
func (s *survey) countsColumns() bool {
	return slices.EqualFunc(s.first, upTo(len(s.first)), func(cell string, column int) bool { return cell == strconv.Itoa(column) })
}

func hasDigit(cell string) bool { return strings.ContainsAny(cell, "0123456789") }

func isWord(cell string) bool { return !isBlank(cell) && !isNumber(cell) }

// contrast is how a first row of different numbers stands out from the rows below it. The first column, which may hold
// labels, has no part in it.
type contrast struct {
	count          int // of the numbers
	whole, ordered bool
	// The others are true of the first row and not of the rows below.
	far, aloneWhole, aloneOrdered, aloneEven bool
	// emptyCorner says that the first cell is the only blank of the first row and column.
	emptyCorner bool
}

func (s *survey) contrast() (c contrast) {
	var head []float64
	var columns []int
	for _, column := range s.used[1:] {
		if v, ok := anyNumber(s.first[column]); ok {
			head, columns = append(head, v), append(columns, column)
		} else if s.numeric[column] {
			return c
		}
	}
	different := len(slices.Compact(slices.Sorted(slices.Values(head))))
	if len(head) < 2 || len(s.sample) < 2 || !nearlyAll(different, len(head)) {
		return c
	}
	var wholeRows, orderedRows, evenRows, rows int
	nextIsOrdered := false
	for _, cells := range s.sample {
		row := numbersAt(cells, columns)
		if len(row) < min(len(head), fewestHeadings) {
			continue
		}
		nextIsOrdered = nextIsOrdered || rows == 0 && isOrdered(row)
		rows++
		wholeRows += oneIf(areWhole(row))
		orderedRows += oneIf(isOrdered(row))
		evenRows += oneIf(isEven(row))
	}
	few := func(some int) bool { return 4*some < rows }
	c = contrast{count: len(head), whole: areWhole(head), ordered: isOrdered(head), far: s.liesFar(head, columns)}
	c.aloneWhole = c.whole && few(wholeRows)
	c.aloneOrdered = c.ordered && few(orderedRows) && !nextIsOrdered
	c.aloneEven = isEven(head) && few(evenRows)
	c.emptyCorner = s.first[s.used[0]] == "" && len(s.column(s.used[0])) == len(s.sample)
	return c
}

// reason says why the row is a header, or is empty if it need not be one.
func (c contrast) reason() string {
	enough := c.count >= fewestHeadings || c.emptyCorner
	switch {
	case c.far && (c.whole || c.ordered):
		return "they lie far from the values below them"
	case c.aloneOrdered && (c.count >= fewestOrderedHeadings || c.emptyCorner || enough && c.aloneEven):
		return "they are in order, unlike the rows below"
	case c.aloneWhole && enough && (!c.ordered || c.aloneOrdered || c.emptyCorner):
		return "they are whole, unlike the values below"
	case c.aloneEven && c.emptyCorner:
		return "they are evenly spaced and follow an empty corner"
	}
	return ""
}

// doubtful says whether a row that need not be a header still stands out.
func (c contrast) doubtful() bool {
	return c.far || c.emptyCorner && c.ordered || c.count >= fewestHeadings && (c.aloneWhole || c.aloneEven)
}

// liesFar says whether nearly every heading is far from the numbers of its column.
func (s *survey) liesFar(head []float64, columns []int) bool {
	const fewestValues = 8 // fewer do not show their range
	far, judged, values := 0, 0, 0
	for i, column := range columns {
		below := s.column(column)
		if len(below) < 2 {
			continue
		}
		low, high := slices.Min(below), slices.Max(below)
		judged, values = judged+1, values+len(below)
		far += oneIf(max(low-head[i], head[i]-high) > farRanges*(high-low))
	}
	return judged >= 2 && values >= fewestValues && nearlyAll(far, judged)
}

// noteHeader says what was assumed of a first row of numbers.
func (p *profile) noteHeader(isHeader bool, notes *raw.Notes) {
	numbers := 0
	for _, column := range p.used {
		numbers += oneIf(isNumber(p.first[column]))
	}
	if p.told != "" || 2*numbers < len(p.used) {
		return
	}
	const asData = "--header no (header: in a config) reads it as data"
	switch c := p.contrast(); {
	case isHeader && c.reason() != "":
		notes.Add("the numbers on line %d are taken for the header, since %s; %s", p.firstLine, c.reason(), asData)
	case isHeader:
		notes.Add("line %d is taken for the header, though it holds numbers; %s", p.firstLine, asData)
	case c.doubtful():
		notes.Add("warning: line %d is read as data, though it is unlike the rows below; if it names the columns, give --header yes (header: in a config)", p.firstLine)
	default:
		notes.Add("line %d is read as data; if its numbers name the columns, give --header yes (header: in a config)", p.firstLine)
	}
}

// findUnits marks the rows below the header that have no number, and words above most columns of numbers. A row whose
// first cell looks like a time, or whose words come again below, is an entry with a fault. A first row with
// gaps, above a full one, names groups of columns, and is marked in place of the second, which is then the header.
func (t *table) findUnits(notes *raw.Notes) {
	var rows [][]string
	var lines []int
	_ = t.rows(func(line int, row []string) error { // a fault is reported when the rows are read
		if len(rows) == sampleLines {
			return errStop
		}
		rows, lines = append(rows, slices.Clone(row)), append(lines, line)
		return nil
	})
	body := slices.IndexFunc(rows[min(1, len(rows)):], func(row []string) bool { return slices.ContainsFunc(row, isNumber) }) + 1
	if body < 2 || body > 1+mostUnitRows {
		return
	}
	for i := 1; i < body; i++ {
		if !areUnits(rows[i], rows[body:]) || slices.Equal(rows[i], rows[0]) {
			return
		}
		if i == 1 && filled(rows[0]) < filled(rows[1])-1 { // a header may lack its corner
			t.units = append(t.units, numberedRow{lines[0], rows[0]})
			notes.Add("line %d is taken for the names of groups of columns, and line %d for the header", lines[0], lines[1])
			continue
		}
		t.units = append(t.units, numberedRow{lines[i], rows[i]})
		notes.Add("line %d has words above columns of numbers, so it is taken for their units and is not data", lines[i])
	}
}

func areUnits(row []string, below [][]string) bool {
	if hasDigit(row[0]) && !strings.ContainsAny(row[0], "([/^") || timesOf(row[:1]) != nil {
		return false
	}
	numeric, named := 0, 0
	for column, cell := range row {
		numbers, words := 0, 0
		for _, other := range below {
			if column >= len(other) {
				continue
			}
			if isWord(cell) && other[column] == cell {
				return false
			}
			numbers, words = numbers+oneIf(isNumber(other[column])), words+oneIf(isWord(other[column]))
		}
		if numbers > words {
			numeric, named = numeric+1, named+oneIf(isWord(cell))
		}
	}
	return named > 0 && 3*named >= numeric // the indices of a list have no units
}

// numbersAt returns the cells of the columns that are not NaN.
func numbersAt(cells []float64, columns []int) (numbers []float64) {
	for _, column := range columns {
		if column < len(cells) && !math.IsNaN(cells[column]) {
			numbers = append(numbers, cells[column])
		}
	}
	return numbers
}

// column returns the numbers of a column in the sample.
func (s *survey) column(column int) (numbers []float64) {
	for _, cells := range s.sample {
		if column < len(cells) && !math.IsNaN(cells[column]) {
			numbers = append(numbers, cells[column])
		}
	}
	return numbers
}

func areWhole(numbers []float64) bool {
	return !slices.ContainsFunc(numbers, func(v float64) bool { return v != math.Trunc(v) })
}

// isOrdered says whether the numbers rise throughout, or fall throughout.
func isOrdered(numbers []float64) bool {
	return timeline(numbers).monotonic() && len(slices.Compact(slices.Clone(numbers))) == len(numbers)
}

// isEven says whether three numbers or more have equal steps, to the few digits that a table shows.
func isEven(numbers []float64) bool {
	const tolerance = 1e-3
	if len(numbers) < 3 {
		return false
	}
	step := numbers[1] - numbers[0]
	for i := 2; i < len(numbers); i++ {
		if !(math.Abs(numbers[i]-numbers[i-1]-step) < tolerance*math.Abs(step)) {
			return false
		}
	}
	return true
}

func oneIf(holds bool) int {
	if holds {
		return 1
	}
	return 0
}
