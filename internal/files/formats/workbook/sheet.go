package workbook

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/lacuna-tc/lacuna/internal/files/formats/entries"
	"github.com/lacuna-tc/lacuna/internal/files/formats/raw"
)

// address is the row and the column of a cell, from 1.
type address struct{ row, column int }

func parseAddress(text string) (a address, err error) {
	a.column, a.row, err = excelize.CellNameToCoordinates(text)
	return a, err
}

func (a address) String() string {
	name, _ := excelize.CoordinatesToCellName(a.column, a.row) // one beyond the sheet gives "", which Excelize refuses
	return name
}

// parseRange reads one such as B3:H40.
func parseRange(text string) (r entries.Range, ok bool) {
	from, to, _ := strings.Cut(text, ":")
	first, firstErr := parseAddress(from)
	last, lastErr := parseAddress(to)
	r = entries.Range{Top: first.row, Left: first.column, Bottom: last.row, Right: last.column}
	return r, firstErr == nil && lastErr == nil && r.Top <= r.Bottom && r.Left <= r.Right
}

// grid is what a sheet holds.
type grid struct {
	// cells are those that are not empty, by row and then by column.
	cells []entries.Cell
	// covered are the cells that are merged into another.
	covered map[address]bool
	// hidden says that a row or a column is hidden.
	hidden bool
	// padded counts the cells and rows that Excelize would make, which are all up to the last that a file mentions.
	padded float64
	// last is the lowest row and the rightmost column of its cells, empty or not.
	last address
}

func (b *Book) readGrid(sheet Sheet) (*grid, error) {
	g := &grid{covered: map[address]bool{}}
	var merged []entries.Range
	var at address // the next row and cell may leave out their addresses
	err := b.walk(sheet.part, func(e element) (err error) {
		switch e.Name.Local {
		case "col":
			g.hidden = g.hidden || isTrue(e.attribute("hidden"))
		case "row":
			g.hidden = g.hidden || isTrue(e.attribute("hidden"))
			at, err = g.advance(at, e.attribute("r"), true)
		case "c":
			at, err = g.advance(at, e.attribute("r"), false)
			if err == nil {
				err = b.readCell(e, at, g)
			}
		case "mergeCell":
			if r, ok := parseRange(e.attribute("ref")); ok {
				merged = append(merged, r)
			}
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	if err := g.spread(merged); err != nil {
		return nil, err
	}
	bytes := 0.0
	for _, cell := range g.cells {
		bytes += float64(len(cell.Text))
	}
	return g, checkText(bytes)
}

// advance returns the address of the next row or cell, which must come after the last.
func (g *grid) advance(last address, given string, isRow bool) (next address, err error) {
	switch {
	case isRow && given == "":
		next = address{row: last.row + 1}
	case isRow:
		next.row, err = strconv.Atoi(given)
	case given == "":
		next = address{last.row, last.column + 1}
	default:
		next, err = parseAddress(given)
	}
	if err != nil || next.row < 1 || next.row > excelize.TotalRows || next.column > excelize.MaxColumns {
		return next, fmt.Errorf("%.20q is no address in a sheet", given)
	}
	if next.row < last.row || next.row == last.row && next.column <= last.column {
		return next, fmt.Errorf("row %d has its cells out of order", next.row)
	}
	if next.row > last.row {
		g.padded, last.column = g.padded+float64(next.row-last.row), 0
	}
	g.padded += float64(next.column - last.column)
	return next, nil
}

func (b *Book) readCell(e element, at address, g *grid) error {
	var stored storedCell
	if err := e.decode(&stored); err != nil {
		return err
	}
	g.last = address{at.row, max(g.last.column, at.column)}
	cell := entries.Cell{Row: at.row, Column: at.column}
	if err := b.spell(stored, &cell); err != nil {
		return fmt.Errorf("cell %s: %w", at, err)
	}
	if cell.Text != "" || cell.Formula {
		g.cells = append(g.cells, cell)
	}
	return nil
}

func byAddress(a, b entries.Cell) int {
	return cmp.Or(cmp.Compare(a.Row, b.Row), cmp.Compare(a.Column, b.Column))
}

// spread gives merged cells the contents of their first, as pandas' merged labels need. Text that is merged across
// columns is a title, and stays in its first cell.
func (g *grid) spread(merged []entries.Range) error {
	area := 0.0
	var copies []entries.Cell
	for _, r := range merged {
		area += r.Area()
		if !raw.IsPlausible(area, float64(len(g.cells))) {
			return fmt.Errorf("it claims %.0f merged cells, but only %d cells hold anything: unmerge them", area, len(g.cells))
		}
		i, found := slices.BinarySearchFunc(g.cells, entries.Cell{Row: r.Top, Column: r.Left}, byAddress)
		for row := r.Top; row <= r.Bottom; row++ {
			for column := r.Left; column <= r.Right; column++ {
				if row == r.Top && column == r.Left || g.covered[address{row, column}] {
					continue
				}
				g.covered[address{row, column}] = true
				if found && (r.Left == r.Right || g.cells[i].Number) {
					copies = append(copies, entries.Cell{Row: row, Column: column, Text: g.cells[i].Text, Number: g.cells[i].Number})
				}
			}
		}
	}
	g.cells = slices.DeleteFunc(g.cells, func(cell entries.Cell) bool { return g.covered[address{cell.Row, cell.Column}] })
	g.cells = append(g.cells, copies...)
	slices.SortFunc(g.cells, byAddress)
	return nil
}
