package entries

import (
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/lacuna-tc/lacuna/internal/files/formats/raw"
	"github.com/lacuna-tc/lacuna/internal/files/textfile"
)

const (
	sampleLines = 100
	maxColumns  = 1 << 14 // as in a spreadsheet
	maxRow      = 1 << 20
	tooWide     = "list one entry a row, or save the table as .npy"
)

// Dialect is how a file spelled its entries.
type Dialect struct {
	// Separator is 0 unless the file was a table.
	Separator rune
	// FromZero says that positions counted from 0.
	FromZero bool
	// IndexBase is what the user said that positions count from, if anything.
	IndexBase string

	table        bool
	announced    bool     // by a first line of sep=;
	header       []string // of the index columns and the value, or nil
	decimalComma bool
	blank        string
	style        textfile.Style
	weeks        *weeks // of MovieLens ratings
	sheet        *sheet
}

func (d Dialect) base() int32 {
	if d.FromZero {
		return 0
	}
	return 1
}

// table is a text whose separator has been found, without the lines above its first row.
type table struct {
	dialect Dialect
	text    string
	above   int // lines
	width   int
	widthAt int // a line that has this width
	// colons says that :: was the separator, as in MovieLens' ratings.dat.
	colons bool
	// keepsEmptyRows is for a table without labels, where a row of separators is a slice without values.
	keepsEmptyRows bool
	// emptyAbove counts the rows of separators that were skipped above a table without a title.
	emptyAbove int
	// units are the rows between the header and the data, and one of groups above the header.
	units []numberedRow
	// place is where the table lies in a spreadsheet, and mark is its decimal mark. Both are zero for a text.
	place Range
	mark  byte
}

type numberedRow struct {
	line  int
	cells []string
}

var (
	announcement = regexp.MustCompile(`^"?sep=([,;|\t ])"?[,;|\t ]*\n`)
	quoted       = regexp.MustCompile(`"[^"]*"`)
	colonRow     = regexp.MustCompile(`^\s*\d+::\d+::[^:\n]*::\d+`)
)

// openTable finds the rows of a text, which must have at least the given number of columns.
func openTable(data []byte, least int, notes *raw.Notes) (*table, error) {
	text, style, err := textfile.Decode(data)
	if err != nil {
		return nil, err
	}
	if style.Legacy {
		notes.Add("the text is not UTF-8, so it is shown as Windows-1252; a CSV output has the same bytes in its labels")
	}
	t := &table{text: text, dialect: Dialect{table: true, style: style}}
	separators := "\t;|, "
	if found := announcement.FindStringSubmatch(text); found != nil {
		t.text, t.above, t.dialect.announced, separators = text[len(found[0]):], 1, true, found[1]
	}
	if t.colons = colonRow.MatchString(t.text); t.colons {
		t.text, separators = strings.ReplaceAll(t.text, "::", "\t"), "\t"
	}
	if strings.TrimSpace(t.text) == "" {
		return nil, errNoEntries
	}
	line := t.above
	for text := range strings.Lines(t.text) {
		if line++; len(text) > maxRow {
			return nil, fmt.Errorf("line %d is longer than %d bytes: %s", line, maxRow, tooWide)
		}
	}
	if t.sniff(separators, least); t.width == 0 {
		return nil, fmt.Errorf("no table was found: its rows need at least %d columns, with commas, semicolons, tabs, bars or spaces between", least)
	}
	if t.width > maxColumns {
		return nil, fmt.Errorf("line %d has %d columns, and the limit is %d: %s", t.widthAt, t.width, maxColumns, tooWide)
	}
	if t.dialect.Separator == ' ' {
		t.text = strings.ReplaceAll(t.text, "\t", " ")
	}
	t.skipTitle(notes)
	return t, nil
}

// cells splits a line roughly: what is quoted counts as one word.
func cells(line string, separator rune) []string {
	line = quoted.ReplaceAllStringFunc(strings.TrimRight(line, "\n"), func(cell string) string {
		if cell = strings.TrimSpace(cell[1 : len(cell)-1]); cell == "" {
			return ""
		} else if isNumber(cell) {
			return "0"
		}
		return "x"
	})
	if separator == ' ' {
		return strings.Fields(line)
	}
	split := strings.Split(line, string(separator))
	for i := range split {
		split[i] = strings.TrimSpace(split[i])
	}
	return split
}

func isComment(line string) bool {
	line = strings.TrimSpace(line)
	if end := strings.IndexAny(line, ",;|\t "); end >= 0 {
		line = line[:end]
	}
	return strings.HasPrefix(line, "#") && !isBlank(line)
}

// sniff takes the separator that gives the most of the first lines one width; of equals, the first.
func (t *table) sniff(separators string, least int) {
	best := 0
	for _, separator := range separators {
		votes, first := map[int]int{}, map[int]int{}
		line, seen := t.above, 0
		for text := range strings.Lines(t.text) {
			if line++; seen == sampleLines {
				break
			}
			row := cells(text, separator)
			if filled(row) == 0 || isComment(text) && !isNumber(row[len(row)-1]) {
				continue
			}
			seen++
			width := len(row)
			if votes[width]++; votes[width] == 1 {
				first[width] = line
			}
			// Spaces are also found beside other separators and inside labels, so they must win clearly.
			needed := best + 1
			if separator == ' ' && t.dialect.Separator != ' ' {
				needed = 2*best + 1
			}
			if width >= least && votes[width] >= needed {
				best, t.dialect.Separator, t.width, t.widthAt = votes[width], separator, width, first[width]
			}
		}
	}
}

func filled(row []string) (n int) {
	for _, cell := range row {
		if cell != "" {
			n++
		}
	}
	return n
}

// skipTitle drops the lines at the top that can be neither the header nor an entry.
func (t *table) skipTitle(notes *raw.Notes) {
	titles, last := 0, ""
	for line := range strings.Lines(t.text) {
		row := cells(line, t.dialect.Separator)
		switch {
		case filled(row) == 0:
			t.emptyAbove += oneIf(len(row) == t.width && titles == 0)
		case isComment(line) && len(row) != t.width:
		case filled(row) == 1 && isWord(strings.Join(row, "")), len(row) < t.width-1 && !slices.ContainsFunc(row, isNumber):
			titles, last = titles+1, strings.TrimSpace(line)
		default:
			if titles > 0 {
				notes.Add("skipped %s above the table, ending with %.60q", count(titles, "line", "lines"), last)
			}
			return
		}
		t.text, t.above = t.text[len(line):], t.above+1
	}
}

// errStop ends a walk over the rows early.
var errStop = errors.New("stop")

// rows calls visit with the trimmed cells of each row that is neither empty nor a comment. It reuses the slice.
func (t *table) rows(visit func(line int, row []string) error) error {
	reader := csv.NewReader(strings.NewReader(t.text))
	reader.Comma, reader.FieldsPerRecord, reader.ReuseRecord = t.dialect.Separator, -1, true
	reader.TrimLeadingSpace = t.dialect.Separator != '\t'
	for first := true; ; first = false {
		start := reader.InputOffset()
		row, err := reader.Read()
		if errors.Is(err, io.EOF) {
			return nil
		}
		var line int
		if failure, ok := errors.AsType[*csv.ParseError](err); ok {
			line = failure.StartLine
			if row, ok = t.unquoted(t.text[start:reader.InputOffset()], failure); !ok {
				return fmt.Errorf("line %d: a quote is out of place or never closed: put the whole cell in quotes, and double those inside it", t.above+line)
			}
		} else if err != nil {
			return err
		} else {
			line, _ = reader.FieldPos(0)
		}
		for i := range row {
			row[i] = strings.TrimSpace(row[i])
		}
		// A label may start with #, so a row that could be an entry is not taken for a comment.
		if filled(row) == 0 && (!t.keepsEmptyRows || len(row) < t.width) || !first && isComment(row[0]) && (len(row) != t.width || !isNumber(row[t.width-1]) && !isBlank(row[t.width-1])) {
			continue
		}
		if slices.ContainsFunc(t.units, func(units numberedRow) bool { return units.line == t.above+line }) {
			continue
		}
		if err := visit(t.above+line, row); errors.Is(err, errStop) {
			return nil
		} else if err != nil {
			return err
		}
	}
}

// unquoted reads a line whose only fault is a quote inside a cell, as in 5" pipe.
func (t *table) unquoted(line string, failure *csv.ParseError) ([]string, bool) {
	if !errors.Is(failure, csv.ErrBareQuote) {
		return nil, false
	}
	reader := csv.NewReader(strings.NewReader(line))
	reader.Comma, reader.LazyQuotes, reader.TrimLeadingSpace = t.dialect.Separator, true, t.dialect.Separator != '\t'
	row, err := reader.Read()
	return row, err == nil
}

// survey is what one pass over the rows shows.
type survey struct {
	first     []string // the first row, widened to the table's width
	firstLine int
	second    string      // the first cell of the next row
	used      []int       // the columns that hold anything
	numeric   []bool      // by column: in the rows after the first, there are numbers and nothing but numbers and blanks
	recurs    []bool      // by column: another row has the first one's cell
	words     [][]string  // by column: the cells that are neither numbers nor blank, in the sample
	sample    [][]float64 // some rows after the first, with NaN for what is not a number
	told      string      // the user's yes or no to a header
}

func (t *table) survey() (*survey, error) {
	s := &survey{numeric: make([]bool, t.width), recurs: make([]bool, t.width), words: make([][]string, t.width)}
	used := make([]bool, t.width)
	seen := 0
	err := t.rows(func(line int, row []string) error {
		if seen++; seen == 1 {
			s.first, s.firstLine = slices.Clone(row), line
			return nil
		}
		if slices.Equal(row, s.first) { // a header that comes again
			return nil
		}
		if seen == 2 {
			s.second = row[0]
		}
		row = row[:min(len(row), t.width)]
		for c, cell := range row {
			used[c] = used[c] || cell != ""
		}
		if seen <= sampleLines {
			s.addSample(row)
		}
		if seen > sampleLines && !slices.Contains(used, false) {
			return errStop
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	if seen == 0 {
		return nil, errNoEntries
	}
	if len(s.first) == t.width-1 && used[t.width-1] && !slices.ContainsFunc(s.first, isNumber) {
		s.first = slices.Insert(s.first, 0, "") // R's write.table gives its row names no heading
	}
	s.first = append(s.first, make([]string, max(0, t.width-len(s.first)))...)
	for c := range used {
		if used[c] || s.first[c] != "" {
			s.used = append(s.used, c)
		}
	}
	return s, nil
}

func (s *survey) addSample(row []string) {
	numbers := slices.Repeat([]float64{math.NaN()}, len(row))
	for c, cell := range row {
		if isBlank(cell) {
			continue
		}
		if v, ok := anyNumber(cell); ok {
			numbers[c] = v
		} else {
			s.words[c] = append(s.words[c], cell)
		}
		s.numeric[c] = s.words[c] == nil
		s.recurs[c] = s.recurs[c] || c < len(s.first) && cell == s.first[c]
	}
	s.sample = append(s.sample, numbers)
}

// holdsText says whether a column is one of words, and not one of numbers with a few faults.
func (s *survey) holdsText(column int) bool {
	return kinds{numbers: len(s.column(column)), words: len(s.words[column])}.areText()
}

// holdsTimes says whether a column is one of dates or times.
func (s *survey) holdsTimes(column int) bool {
	return s.holdsText(column) && timesOf(s.words[column]) != nil
}

// fits reports a row that lacks one of the first needed cells, or has something beyond the table's width.
func (t *table) fits(line int, row []string, needed int) error {
	if len(row) < needed || len(row) > t.width && filled(row[t.width:]) > 0 {
		return ragged(line, len(row), t.widthAt, t.width)
	}
	return nil
}

// find returns the column with this name or, failing that, this number.
func find(name string, header []string, width int) (int, error) {
	name = strings.TrimSpace(name)
	for _, same := range []func(string) bool{
		func(heading string) bool { return heading == name },
		func(heading string) bool { return strings.EqualFold(heading, name) },
	} {
		if c := slices.IndexFunc(header, same); c >= 0 && c < width {
			if slices.ContainsFunc(header[c+1:], same) {
				return 0, fmt.Errorf("two columns are called %q: give the number of one, from 1", name)
			}
			return c, nil
		}
	}
	if n, err := strconv.Atoi(name); err == nil && 1 <= n && n <= width {
		return n - 1, nil
	}
	if header == nil {
		return 0, fmt.Errorf("there is no column %q: the table has no header, so give a number from 1 to %d", name, width)
	}
	return 0, fmt.Errorf("there is no column %q; the header has %.40q", name, header)
}
