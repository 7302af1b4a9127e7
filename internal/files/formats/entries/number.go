package entries

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/lacuna-tc/lacuna/internal/files/formats/raw"
)

var (
	blanks = []string{"", "na", "n/a", "nan", "-nan", "null", "none", "missing", "#n/a", "<na>", "?", `\n`}

	// formulaError matches what a spreadsheet shows for a formula that failed, such as #DIV/0!, #NAME? or #WERT!.
	formulaError = regexp.MustCompile(`^#[¡¿]?\p{Lu}[\p{Lu}/0_]{1,14}[!?]$|^#(NV|N/D|N/B)$|^Err:5\d\d$`)

	errNotNumber = errors.New("is not a number; leave a missing value blank or write NA")

	// respell turns the typographer's minus and Fortran's exponent into the usual ones.
	respell = strings.NewReplacer("−", "-", "D", "e", "d", "e")

	// grouped matches a number with its thousands marked, for each decimal mark.
	grouped = map[byte]*regexp.Regexp{
		'.': regexp.MustCompile(`^[-+−]?[1-9]\d{0,2}(?:[,'’ \x{a0}\x{202f}\x{2009}]\d{3})+(?:\.\d*)?$`),
		',': regexp.MustCompile(`^[-+−]?[1-9]\d{0,2}(?:[.'’ \x{a0}\x{202f}\x{2009}]\d{3})+(?:,\d*)?$`),
	}
)

func isBlank(cell string) bool {
	return len(cell) < 8 && slices.Contains(blanks, strings.ToLower(cell)) || isFormulaError(cell)
}

func isFormulaError(cell string) bool {
	return cell != "" && (cell[0] == '#' || cell[0] == 'E') && formulaError.MatchString(cell)
}

// plainNumber reads a number with a decimal point and no grouping.
func plainNumber(cell string) (float64, bool) {
	v, err := strconv.ParseFloat(cell, 64)
	if err != nil {
		v, err = strconv.ParseFloat(respell.Replace(cell), 64)
	}
	return v, err == nil && strings.IndexByte(cell, '_') < 0
}

// number reads a number with the given decimal mark, and perhaps with its thousands marked.
func number(cell string, mark byte) (float64, bool) {
	if mark == '.' {
		if v, ok := plainNumber(cell); ok {
			return v, true
		}
	} else if !strings.Contains(cell, ".") {
		if v, ok := plainNumber(strings.Replace(cell, ",", ".", 1)); ok {
			return v, true
		}
	} else if len(cell)-strings.LastIndexByte(cell, '.') != 4 && !strings.Contains(cell, ",") {
		return 0, false // spares most numbers the pattern
	}
	if !grouped[mark].MatchString(cell) {
		return 0, false
	}
	return plainNumber(strings.Map(func(r rune) rune {
		switch {
		case r == rune(mark):
			return '.'
		case '0' <= r && r <= '9', r == '-', r == '−':
			return r
		}
		return -1
	}, cell))
}

// anyNumber reads a number with either decimal mark.
func anyNumber(cell string) (float64, bool) {
	v, ok := number(cell, '.')
	if !ok {
		v, ok = number(cell, ',')
	}
	return v, ok && !math.IsNaN(v)
}

func isNumber(cell string) bool {
	_, ok := anyNumber(cell)
	return ok
}

// position reads an index: a whole number from 0, which numpy.savetxt writes as 1.000e+00.
func position(cell string) (int32, bool) {
	if i, err := strconv.ParseInt(cell, 10, 32); err == nil {
		return int32(i), 0 <= i && i < math.MaxInt32
	}
	v, ok := plainNumber(cell)
	return int32(v), ok && 0 <= v && v < math.MaxInt32 && v == math.Trunc(v)
}

func notPosition(line int, cell string, mode int) error {
	return fmt.Errorf("line %d: the index %.40q of mode %d is not a whole number from 0 to %d", line, cell, mode+1, math.MaxInt32-1)
}

// SpellNumber returns the fewest digits that read back as v.
func SpellNumber(v float64) string { return string(appendNumber(nil, v)) }

// appendNumber writes the fewest digits that read back as v.
func appendNumber(to []byte, v float64) []byte {
	if size := math.Abs(v); size == 0 || 1e-4 <= size && size < 1e15 {
		return strconv.AppendFloat(to, v, 'f', -1, 64)
	}
	return strconv.AppendFloat(to, v, 'g', -1, 64)
}

// decimals reads a column of values whose decimal mark is known only once one of them shows it.
type decimals struct {
	mark  byte // 0 while unknown
	proof string
	// Values such as 1,234 wait with their reading for a decimal comma; doubt describes the first of each spelling.
	waiting                []waiting
	commaDoubt, pointDoubt string
}

type waiting struct {
	entry int
	value float64
}

func newDecimals(option string) *decimals {
	return &decimals{mark: map[string]byte{"point": '.', "comma": ','}[option], proof: "the decimal option is " + option}
}

func (d *decimals) read(cell string, entry, line int) (float64, error) {
	if d.mark != 0 {
		if v, ok := number(cell, d.mark); ok {
			return v, nil
		}
	}
	asPoint, point := number(cell, '.')
	asComma, comma := number(cell, ',')
	switch {
	case !point && !comma:
		return 0, fmt.Errorf("line %d: the value %.40q %w", line, cell, errNotNumber)
	case d.mark != 0:
		return 0, fmt.Errorf("line %d: the value %.40q has the other decimal mark, since %s: use one throughout", line, cell, d.proof)
	case point && comma && asPoint != asComma:
		d.waiting = append(d.waiting, waiting{entry, asComma})
		doubt := &d.pointDoubt
		if strings.Contains(cell, ",") {
			doubt = &d.commaDoubt
		}
		if *doubt == "" {
			*doubt = fmt.Sprintf("%s on line %d", cell, line)
		}
	case !comma:
		d.mark, d.proof = '.', fmt.Sprintf("line %d has %.40q", line, cell)
	case !point:
		d.mark, d.proof = ',', fmt.Sprintf("line %d has %.40q", line, cell)
		return asComma, nil
	}
	return asPoint, nil
}

// settle gives the waiting values their reading.
func (d *decimals) settle(values []float64, separator rune, notes *raw.Notes) error {
	switch {
	case d.mark != 0:
	case d.commaDoubt != "" && (separator != ';' || d.pointDoubt != ""):
		return fmt.Errorf("the comma of %s could mark decimals or thousands: give --decimal comma or --decimal point (decimal: in a config)", d.commaDoubt)
	case d.commaDoubt != "":
		d.mark = ','
		notes.Add("the comma of %s is read as the decimal mark; if it marks thousands, give --decimal point", d.commaDoubt)
	case d.pointDoubt != "" && separator == ';':
		notes.Add("the point of %s is read as the decimal mark; if it marks thousands, give --decimal comma", d.pointDoubt)
	}
	if d.mark == ',' {
		for _, w := range d.waiting {
			values[w.entry] = w.value
		}
	}
	return nil
}
