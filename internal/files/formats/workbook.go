package formats

import (
	"archive/zip"
	"cmp"
	"errors"
	"io"
	"path"
	"strings"

	"github.com/lacuna-tc/lacuna/internal/files/formats/entries"
	"github.com/lacuna-tc/lacuna/internal/files/formats/raw"
	"github.com/lacuna-tc/lacuna/internal/files/formats/workbook"
	"github.com/lacuna-tc/lacuna/tensor"
)

const (
	zipMagic       = "PK\x03\x04"
	macroExtension = ".xlsm"
)

// foreignMembers says what to do with a zip archive, by the name of a file in it.
var foreignMembers = map[string]string{
	"workbook.bin": "a binary workbook (.xlsb) cannot be read: save it as .xlsx",
	"content.xml":  "an OpenDocument file cannot be read: save it as .xlsx",
	"document.iwa": "a Numbers file cannot be read: export it as .xlsx",
	"data.pkl":     "a PyTorch file cannot be read: save the tensor with numpy.save",
	".zarray":      zarrAdvice, ".zgroup": zarrAdvice, "zarr.json": zarrAdvice,
}

// identifyArchive tells a workbook from NumPy's archive. One without a directory goes by its name.
func identifyArchive(file *io.SectionReader, extension string) (string, error) {
	archive, _ := zip.NewReader(file, file.Size()) // the format's own reader reports a fault
	if archive == nil && byExtension[extension] == workbookFormat {
		return workbookFormat, nil
	} else if archive == nil {
		return npzFormat, nil
	}
	format := npzFormat
	for _, member := range archive.File {
		name := strings.ToLower(path.Base(member.Name))
		if advice, ok := foreignMembers[name]; ok {
			return "", errors.New(advice)
		}
		if name == "[content_types].xml" {
			format = workbookFormat
		}
	}
	return format, nil
}

func (d *Data) readWorkbook(file *io.SectionReader, options Options) error {
	book, err := workbook.Open(file)
	if err != nil {
		return err
	}
	table, err := book.Find(options.Variable, d.notes())
	if err != nil {
		return err
	}
	defer table.Release()
	options.Variable = table.Column
	text, err := entries.ReadCells(table.Cells, table.Within, options, d.notes())
	if err != nil {
		return table.Explain(err)
	}
	d.adopt(text)
	d.Format, d.Variable = workbookFormat, cmp.Or(text.Variable, table.Sheet.Name)
	d.workbook, d.otherVariables = table, table.OtherSheets()
	return nil
}

func readCellIndices(file *io.SectionReader, of *Data, notes *raw.Notes) (tensor.Indices, error) {
	book, err := workbook.Open(file)
	if err != nil {
		return nil, err
	}
	table, err := book.Find(book.Sheets[0].Name, notes)
	if err != nil {
		return nil, err
	}
	return entries.ReadCellIndices(table.Cells, of.text(), notes)
}

// editsWorkbook says whether a workbook that d is written to is the input's, with other values, and not a new one.
func (d *Data) editsWorkbook() bool { return d.workbook != nil && d.dialect.KeepsRows() }

// checkWorkbook reports why no workbook with this extension can hold d.
func (d *Data) checkWorkbook(extension string) error {
	if err := cmp.Or(raw.CheckShape(d.Shape()), d.check()); err != nil {
		return err
	}
	text := d.text()
	rows := text.CountRows()
	if d.whole {
		rows = max(rows, tensor.Entries(d.Shape())/float64(text.ValuesPerRow())+1)
	}
	if d.editsWorkbook() && d.workbook.Book.HasMacros && extension != macroExtension {
		return errors.New("the input has macros, so its extension must be " + macroExtension)
	}
	return workbook.CheckSize(rows, float64(len(d.Shape())+text.ValuesPerRow()))
}

// writeWorkbook marks new values, but not in a companion, where all are new.
func (d *Data) writeWorkbook(w io.Writer, extension string) error {
	if d.editsWorkbook() {
		return d.workbook.Edit(w, extension, d.text(), d.role == 0)
	}
	return workbook.Write(w, extension, d.text(), d.role == 0)
}
