package workbook

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/lacuna-tc/lacuna/internal/files/formats/entries"
)

// display is what a style shows a number as.
type display int

const (
	asNumber display = iota // durations too, in days
	asDate                  // with or without the time of day
	asClock
)

var (
	// literals are the parts of a number format that stand for no digit: text, padding, colours and locales.
	literals = regexp.MustCompile(`"[^"]*"|[\\_*].|\[[^\]]*\]|general|am/pm|e[-+]`)
	duration = regexp.MustCompile(`\[(h+|m+|s+)\]`)
	// escaped matches a character that XML cannot hold.
	escaped = regexp.MustCompile(`_x[[:xdigit:]]{4}_`)
)

func displayOf(format string) display {
	format = strings.ToLower(format)
	letters := literals.ReplaceAllString(format, "")
	switch {
	case duration.MatchString(format):
		return asNumber
	case strings.ContainsAny(letters, "yd"):
		return asDate
	case strings.ContainsAny(letters, "hs"):
		return asClock
	case strings.Contains(letters, "m"): // without hours or seconds, it is the month
		return asDate
	}
	return asNumber
}

// builtInDisplay knows the formats that a file gives by number alone (ECMA-376, part 1, 18.8.30).
func builtInDisplay(id int) display {
	switch {
	case 18 <= id && id <= 21, id == 32, id == 33, id == 45, id == 47:
		return asClock
	case 14 <= id && id <= 22, 27 <= id && id <= 36, 50 <= id && id <= 58:
		return asDate
	}
	return asNumber
}

func (b *Book) readStyles(part string) error {
	type format struct {
		ID   int    `xml:"numFmtId,attr"`
		Code string `xml:"formatCode,attr"`
	}
	var sheet struct {
		Formats []format `xml:"numFmts>numFmt"`
		Styles  []format `xml:"cellXfs>xf"`
	}
	if err := b.walk(part, func(root element) error { return root.decode(&sheet) }); err != nil {
		return err
	}
	own := map[int]display{}
	for _, format := range sheet.Formats {
		own[format.ID] = displayOf(format.Code)
	}
	for _, style := range sheet.Styles {
		shown, ok := own[style.ID]
		if !ok {
			shown = builtInDisplay(style.ID)
		}
		b.displays = append(b.displays, shown)
	}
	return nil
}

// richText is plain, or in runs with fonts of their own.
type richText struct {
	Plain string   `xml:"t"`
	Runs  []string `xml:"r>t"`
}

func (t richText) String() string {
	return escaped.ReplaceAllStringFunc(t.Plain+strings.Join(t.Runs, ""), func(code string) string {
		r, _ := strconv.ParseUint(code[2:6], 16, 16) // the pattern has seen the digits
		return string(rune(r))
	})
}

// storedCell is the element c.
type storedCell struct {
	Type    string   `xml:"t,attr"`
	Style   int      `xml:"s,attr"`
	Formula *string  `xml:"f"`
	Value   string   `xml:"v"`
	Inline  richText `xml:"is"`
}

// noResult is the text of a formula that no spreadsheet program has computed, as in a file that a script wrote.
const noResult = "=formula"

// spell gives a cell its text. Dates are spelled year first, and true and false are 1 and 0.
func (b *Book) spell(stored storedCell, cell *entries.Cell) error {
	value := strings.TrimSpace(stored.Value)
	cell.Formula = stored.Formula != nil
	switch {
	case stored.Type == "inlineStr":
		cell.Text = stored.Inline.String()
	case value == "" && cell.Formula && stored.Type != "str":
		cell.Text = noResult
	case value == "":
	case stored.Type == "s":
		i, err := strconv.Atoi(value)
		if err != nil || i < 0 || i >= len(b.texts) {
			return fmt.Errorf("it claims text %.20q, of %d", value, len(b.texts))
		}
		cell.Text = b.texts[i]
	case stored.Type == "b":
		cell.Text = map[bool]string{false: "0", true: "1"}[isTrue(value)]
	case stored.Type == "d":
		cell.Text = strings.Replace(strings.TrimSuffix(strings.TrimSuffix(value, "Z"), "T00:00:00"), "T", " ", 1)
	case stored.Type == "str", stored.Type == "e":
		cell.Text = value
	default:
		number, err := strconv.ParseFloat(value, 64)
		if err != nil {
			return fmt.Errorf("%.40q is stored as a number", value)
		}
		cell.Text = b.timeOf(number, stored.Style)
		if cell.Text == "" {
			cell.Text, cell.Number = entries.SpellNumber(number), true
		}
	}
	cell.Text = strings.TrimSpace(cell.Text)
	return nil
}

// timeOf spells a count of days if its style shows it as a date or a time of day, and otherwise returns "".
func (b *Book) timeOf(days float64, style int) string {
	const (
		lastDay = 2958465 // 31 December 9999
		// Excel counts a 29 February 1900, which never was.
		phantomDay = 60
		// A series that was filled by adding 1/24 drifts by some milliseconds.
		ticksPerSecond = 100
	)
	if style < 0 || style >= len(b.displays) || b.displays[style] == asNumber || !(0 <= days && days <= lastDay) {
		return ""
	}
	epoch := time.Date(1899, 12, 30, 0, 0, 0, 0, time.UTC)
	if b.from1904 {
		epoch = time.Date(1904, 1, 1, 0, 0, 0, 0, time.UTC)
	} else if days < phantomDay {
		epoch = epoch.AddDate(0, 0, 1)
	}
	ticks := int64(math.Round(days * 24 * 60 * 60 * ticksPerSecond))
	t := time.Unix(epoch.Unix()+ticks/ticksPerSecond, ticks%ticksPerSecond*int64(time.Second)/ticksPerSecond).UTC()
	if b.displays[style] == asClock && days < 1 {
		return t.Format("15:04:05.99")
	}
	return strings.TrimSuffix(t.Format("2006-01-02 15:04:05.99"), " 00:00:00")
}
