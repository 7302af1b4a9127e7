package workbook

import (
	"fmt"
	"io"
	"strconv"

	"github.com/xuri/excelize/v2"

	"github.com/lacuna-tc/lacuna/internal/files/formats/entries"
	"github.com/lacuna-tc/lacuna/internal/files/formats/raw"
)

// editor puts values into the table of an open workbook.
type editor struct {
	*Table
	*sheetWriter
	marked bool
	// shift is what turns a column of the table, from 0, into one of the sheet.
	shift int
	// labelRows has a row in which each label was typed.
	labelRows map[label]int
	// bottom is the last row of the input's table, and added counts those that were put below it.
	bottom, added int
}

type label struct {
	column int
	text   string
}

// Edit writes the input's workbook with the values of f, which was read from this table. It sets only the cells whose
// values differ, which stand out if marked, and adds the rows that the table lacked. The extension is .xlsx or .xlsm.
func (t *Table) Edit(w io.Writer, extension string, f *entries.File, marked bool) (err error) {
	defer func() {
		if fault := recover(); fault != nil { // Excelize trusts the parts that we do not read
			err = damaged("it cannot be edited (%v)", fault)
		}
	}()
	place := f.Dialect.Range()
	e := &editor{Table: t, marked: marked, shift: place.Left, bottom: place.Bottom, labelRows: map[label]int{}}
	if err := e.open(f.AddedRows()); err != nil {
		return err
	}
	defer e.file.Close()
	if err := f.Rows(e.writeRow); err != nil {
		return err
	}
	recalculate := true // formulas that use the values have saved results that are now stale
	if err := e.file.SetCalcProps(&excelize.CalcPropsOptions{FullCalcOnLoad: &recalculate}); err != nil {
		return err
	}
	return e.finish(w, extension, address{max(t.last.row, e.bottom) + e.added, max(t.last.column, place.Right)})
}

// open loads the workbook, and makes room for new rows if something lies beneath the table.
func (e *editor) open(newRows int) error {
	moves := newRows > 0 && e.last.row > e.bottom
	if err := e.check(moves); err != nil {
		return err
	}
	limit := raw.TextBudget()
	file, err := excelize.OpenReader(io.NewSectionReader(e.Book.contents, 0, e.Book.contents.Size()), excelize.Options{UnzipSizeLimit: limit, UnzipXMLSizeLimit: limit})
	if err != nil {
		return damaged("%w", err)
	}
	e.sheetWriter = newSheetWriter(file, e.Sheet.Name)
	if moves {
		return e.file.InsertRows(e.name, e.bottom+1, newRows)
	}
	return nil
}

// check tests what Excelize does not: the checksums, and the room that the sheets will take. It loads all of them only
// to move rows, which the formulas of any sheet may refer to.
func (t *Table) check(allSheets bool) error {
	for name, part := range t.Book.parts {
		contents, err := part.Open()
		if err == nil {
			_, err = io.Copy(io.Discard, contents)
		}
		if err != nil {
			return damaged("%.80q: %w", name, err)
		}
	}
	padded := t.padded
	for _, sheet := range t.Book.Sheets {
		if allSheets && sheet != t.Sheet {
			g, err := t.Book.readGrid(sheet)
			if err != nil {
				return fmt.Errorf("sheet %.40q: %w", sheet.Name, err)
			}
			padded += g.padded
		}
	}
	if bytesPerCell*padded > float64(raw.Budget()) {
		return fmt.Errorf("the input spans %.0f cells, too many to edit in half of the memory: clear the formats of its empty cells, or write .csv", padded)
	}
	return nil
}

func (e *editor) writeRow(row entries.Row) error {
	if row.Values == nil {
		return nil // the header and the units stay as they are
	}
	line, like := row.Line, row.Line
	if line == 0 {
		e.added++
		line, like = e.bottom+e.added, e.bottom
	}
	for _, column := range row.Labels {
		key := label{column + e.shift, row.Cells[column]}
		if row.Line > 0 {
			e.labelRows[key] = line
		} else if err := e.copyLabel(key, line); err != nil {
			return err
		}
	}
	for _, v := range row.Values {
		at := address{line, v.Column + e.shift}
		if !v.Changed || row.Line > 0 && e.covered[at] {
			continue
		}
		if err := e.setLike(at, valueOf(v.Value), like, e.marked); err != nil {
			return err
		}
	}
	return nil
}

// copyLabel writes a label as it was typed in another row, so that a date is a date again.
func (e *editor) copyLabel(l label, line int) error {
	source, typed := e.labelRows[l]
	if !typed {
		return e.setLike(address{line, l.column}, contentOf(l.text), e.bottom, false)
	}
	name := address{source, l.column}.String()
	text, err := e.file.GetCellValue(e.name, name, excelize.Options{RawCellValue: true})
	if err != nil {
		return err
	}
	kind, err := e.file.GetCellType(e.name, name)
	if err != nil {
		return err
	}
	_, notNumber := strconv.ParseFloat(text, 64)
	isNumber := notNumber == nil && (kind == excelize.CellTypeUnset || kind == excelize.CellTypeNumber)
	return e.setLike(address{line, l.column}, content{text, isNumber}, source, false)
}

// setLike gives a cell its content, and the style that its column has in another row, or in its own.
func (e *editor) setLike(at address, c content, row int, marked bool) error {
	style, err := e.file.GetCellStyle(e.name, address{row, at.column}.String())
	if err != nil {
		return err
	}
	return e.set(at, c, style, marked)
}
