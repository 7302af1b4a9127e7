package workbook

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"strconv"

	"github.com/xuri/excelize/v2"

	"github.com/lacuna-tc/lacuna/internal/files/formats/entries"
	"github.com/lacuna-tc/lacuna/internal/files/formats/raw"
)

const (
	// markColour is the pale yellow behind a value that was not typed.
	markColour = "FFF2CC"
	// bytesPerCell is the memory that Excelize takes to hold a cell, and then to write it.
	bytesPerCell = 256
)

// CheckSize reports a table that no sheet, or the memory, can hold.
func CheckSize(rows, columns float64) error {
	if rows > excelize.TotalRows {
		return fmt.Errorf("a sheet holds %d rows, and this needs %.0f: write .csv instead", excelize.TotalRows, rows)
	}
	if bytesPerCell*rows*columns > float64(raw.Budget()) {
		return fmt.Errorf("a sheet of %.0f cells does not fit in half of the memory: write .csv instead", rows*columns)
	}
	return nil
}

// content is what a cell is to hold. The zero value empties it.
type content struct {
	text     string
	isNumber bool
}

// contentOf is a number if the text is the usual spelling of one, so that an id such as 007 stays text.
func contentOf(text string) content {
	v, err := strconv.ParseFloat(text, 64)
	return content{text, err == nil && !math.IsNaN(v) && !math.IsInf(v, 0) && entries.SpellNumber(v) == text}
}

// valueOf is empty for a missing value, and text for an infinity, which a sheet lacks.
func valueOf(v float64) content {
	if math.IsNaN(v) {
		return content{}
	}
	return content{entries.SpellNumber(v), !math.IsInf(v, 0)}
}

// sheetWriter sets the cells of a sheet.
type sheetWriter struct {
	file *excelize.File
	name string
	// markedStyles has the marked twin of each style that needed one.
	markedStyles map[int]int
}

func newSheetWriter(file *excelize.File, name string) *sheetWriter {
	return &sheetWriter{file, name, map[int]int{}}
}

// set gives a cell its content and its style, or the marked twin of that. Text is never taken for a formula.
func (s *sheetWriter) set(at address, c content, style int, marked bool) (err error) {
	name := at.String()
	if c.isNumber || c.text == "" {
		err = s.file.SetCellDefault(s.name, name, c.text) // as a float, it would be cut to 15 digits
	} else {
		err = s.file.SetCellStr(s.name, name, c.text)
	}
	if err == nil && marked && c.text != "" {
		style, err = s.markedStyle(style)
	}
	if err != nil || style == 0 {
		return err
	}
	return s.file.SetCellStyle(s.name, name, name, style)
}

// markedStyle returns a style like plain that shows a value not to be typed, on paper without colour too. It copies the
// records of the style sheet, since Excelize's own Style drops themes and garbles a border that has no colour.
func (s *sheetWriter) markedStyle(plain int) (int, error) {
	if twin, ok := s.markedStyles[plain]; ok {
		return twin, nil
	}
	pattern, err := s.file.NewStyle(&excelize.Style{
		Fill: excelize.Fill{Type: "pattern", Pattern: 1, Color: []string{markColour}},
		Font: &excelize.Font{Italic: true},
	})
	if err != nil {
		return 0, damaged("%w", err)
	}
	styles, fonts := s.file.Styles.CellXfs, s.file.Styles.Fonts
	mark, twin := styles.Xf[pattern], styles.Xf[plain]
	font := *fonts.Font[*cmp.Or(twin.FontID, new(0))]
	font.I = fonts.Font[*mark.FontID].I
	twin.FontID, twin.FillID = new(len(fonts.Font)), mark.FillID
	twin.ApplyFont, twin.ApplyFill = new(true), new(true)
	s.markedStyles[plain] = len(styles.Xf)

	fonts.Font, styles.Xf = append(fonts.Font, &font), append(styles.Xf, twin)
	fonts.Count, styles.Count = len(fonts.Font), len(styles.Xf)
	return s.markedStyles[plain], nil
}

// finish writes the workbook. The sheet's last cell is given since some readers stop at the one that a sheet declares.
func (s *sheetWriter) finish(w io.Writer, extension string, last address) error {
	if err := s.file.SetSheetDimension(s.name, "A1:"+last.String()); err != nil {
		return err
	}
	s.file.Path = extension // which settles the type of its contents
	return s.file.Write(w)
}

// Write writes a new workbook with the rows of a CSV of f. Its extension is .xlsx or .xlsm. If marked, the values that
// differ from those in the input's rows stand out.
func Write(w io.Writer, extension string, f *entries.File, marked bool) error {
	book := excelize.NewFile()
	defer book.Close()
	if err := book.SetDocProps(&excelize.DocProperties{Creator: "Lacuna"}); err != nil {
		return err
	}
	sheet := newSheetWriter(book, book.GetSheetName(0))
	var last address
	err := f.Rows(func(row entries.Row) error {
		last = address{last.row + 1, len(row.Cells) - row.Skipped}
		values := row.Values // in the order of their columns
		for column := row.Skipped; column < len(row.Cells); column++ {
			c, changed := contentOf(row.Cells[column]), false
			if len(values) > 0 && values[0].Column == column {
				c, changed = valueOf(values[0].Value), values[0].Changed
				values = values[1:]
			}
			if err := sheet.set(address{last.row, 1 + column - row.Skipped}, c, 0, marked && changed); err != nil {
				return err
			}
		}
		return nil
	})
	if err != nil {
		return err
	}
	return sheet.finish(w, extension, last)
}
