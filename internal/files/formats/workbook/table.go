package workbook

import (
	"fmt"
	"slices"
	"strings"

	"github.com/lacuna-tc/lacuna/internal/files/formats/entries"
	"github.com/lacuna-tc/lacuna/internal/files/formats/raw"
)

// Table is where in a workbook the data lies.
type Table struct {
	Book  *Book
	Sheet Sheet
	// Cells are those of the sheet that are not empty. Release drops them.
	Cells []entries.Cell
	// Within is the range that the user gave, or the zero value.
	Within entries.Range
	// Column is the column of values that the user named, if any.
	Column string

	covered map[address]bool
	padded  float64
	last    address
	// uncomputed tells of the first formula without a saved result, if there is one.
	uncomputed string
}

// Find returns the table that a user names as SHEET, COLUMN or a range such as B3:H40, or as SHEET! before one of the
// others. Without a sheet, it is in the first that is visible and has rows of numbers.
func (b *Book) Find(name string, notes *raw.Notes) (*Table, error) {
	candidates, rest, err := b.sheetsFor(name)
	if err != nil {
		return nil, err
	}
	for _, sheet := range candidates {
		g, err := b.readGrid(sheet)
		if err != nil {
			return nil, fmt.Errorf("sheet %.40q: %w", sheet.Name, err)
		}
		if len(candidates) > 1 && !entries.HoldsTable(g.cells) {
			continue
		}
		t := b.newTable(sheet, g, rest, notes)
		if len(b.Sheets) > 1 && rest == name {
			notes.Add("read sheet %.40q, the first with a table of numbers; --var names another: %s", sheet.Name, raw.Abridged(t.OtherSheets()))
		}
		return t, nil
	}
	return nil, fmt.Errorf("no visible sheet has a table of numbers, so name one with --var (variable: in a config): %s", raw.Abridged(b.names("")))
}

// newTable takes a range, the name of a column, or neither.
func (b *Book) newTable(sheet Sheet, g *grid, part string, notes *raw.Notes) *Table {
	t := &Table{Book: b, Sheet: sheet, Cells: g.cells, Column: part, covered: g.covered, padded: g.padded, last: g.last}
	if within, ok := parseRange(part); ok {
		t.Within, t.Column = within, ""
	}
	if i := slices.IndexFunc(g.cells, func(cell entries.Cell) bool { return cell.Text == noResult }); i >= 0 {
		t.uncomputed = fmt.Sprintf("%s holds a formula without a saved result, and such cells count as text: "+
			"to have them computed, open the workbook in a spreadsheet program and save it", address{g.cells[i].Row, g.cells[i].Column})
		notes.Add("%s", t.uncomputed)
	}
	if g.hidden {
		notes.Add("hidden rows and columns are read like the others")
	}
	return t
}

// sheetsFor returns the sheet with which a name starts, or else all that are visible, and the rest of the name.
func (b *Book) sheetsFor(name string) (sheets []Sheet, rest string, err error) {
	called := func(given string) int {
		return slices.IndexFunc(b.Sheets, func(sheet Sheet) bool {
			return strings.EqualFold(strings.TrimSpace(sheet.Name), strings.Trim(given, " '"))
		})
	}
	if i := called(name); i >= 0 && name != "" {
		return b.Sheets[i : i+1], "", nil
	}
	if at := strings.LastIndex(name, "!"); at > 0 {
		i := called(name[:at])
		if i < 0 {
			return nil, "", fmt.Errorf("there is no sheet %.40q; the workbook has %s", name[:at], raw.Abridged(b.names("")))
		}
		return b.Sheets[i : i+1], name[at+1:], nil
	}
	return slices.DeleteFunc(slices.Clone(b.Sheets), func(sheet Sheet) bool { return sheet.Hidden }), name, nil
}

func (b *Book) names(except string) (quoted []string) {
	for _, sheet := range b.Sheets {
		if sheet.Name != except {
			quoted = append(quoted, fmt.Sprintf("%.40q", sheet.Name))
		}
	}
	return quoted
}

// OtherSheets returns their quoted names.
func (t *Table) OtherSheets() []string { return t.Book.names(t.Sheet.Name) }

// Release frees the cells once they are read.
func (t *Table) Release() { t.Cells = nil }

// Explain adds the sheet, and what can be done about it, to a fault in the table.
func (t *Table) Explain(err error) error {
	err = fmt.Errorf("sheet %.40q: %w", t.Sheet.Name, err)
	switch {
	case t.uncomputed != "":
		return fmt.Errorf("%w; %s", err, t.uncomputed)
	case t.Column != "":
		return fmt.Errorf("%w; the sheets are %s", err, raw.Abridged(t.Book.names("")))
	case t.Within == entries.Range{}:
		return fmt.Errorf("%w; if the sheet holds more than the table, give its range, as in --var B3:H40", err)
	}
	return err
}
