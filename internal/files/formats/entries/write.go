package entries

import (
	"bytes"
	"cmp"
	"encoding/csv"
	"fmt"
	"io"
	"iter"
	"math"
	"strconv"
	"strings"

	"github.com/lacuna-tc/lacuna/tensor"
)

// all yields each entry as a position in a list of indices, and a value. The list may be reused for the next.
func (f *File) all() iter.Seq2[place, float64] {
	return func(yield func(place, float64) bool) {
		if f.Dense == nil {
			for s, v := range f.Entries.Values {
				if !yield(place{f.Entries.Index, s}, v) {
					return
				}
			}
			return
		}
		at := tensor.NewIndices(len(f.Dense.Shape), 1)
		for _, v := range f.Dense.Data {
			if !yield(place{at, 0}, v) {
				return
			}
			for mode := len(at) - 1; mode >= 0; mode-- {
				if at[mode][0]++; int(at[mode][0]) < f.Dense.Shape[mode] {
					break
				}
				at[mode][0] = 0
			}
		}
	}
}

type place struct {
	in tensor.Indices
	s  int
}

func (f *File) shape() []int {
	if f.Dense != nil {
		return f.Dense.Shape
	}
	return f.Entries.Shape
}

// WriteTNS writes the entries that have a value, with indices from 1.
func WriteTNS(w io.Writer, f *File) error {
	shape := f.shape()
	reached, modesReached := make([]bool, len(shape)), 0
	for p, v := range f.all() {
		for mode, column := range p.in {
			if !reached[mode] && int(column[p.s]) == shape[mode]-1 && !math.IsNaN(v) {
				reached[mode] = true
				modesReached++
			}
		}
	}
	var text []byte
	if modesReached < len(shape) {
		text = fmt.Appendln(text, shapeComment, strings.Trim(fmt.Sprint(shape), "[]"))
	}
	for p, v := range f.all() {
		if math.IsNaN(v) {
			continue
		}
		for _, column := range p.in {
			text = append(strconv.AppendInt(text, int64(column[p.s])+1, 10), ' ')
		}
		if text = append(appendNumber(text, v), '\n'); len(text) > 1<<16 {
			if _, err := w.Write(text); err != nil {
				return err
			}
			text = text[:0]
		}
	}
	_, err := w.Write(text)
	return err
}

// WriteCSV writes every entry, those without a value too, with the file's labels and in its dialect.
func WriteCSV(w io.Writer, f *File) error {
	d := f.Dialect
	var text bytes.Buffer
	rows := csv.NewWriter(&text)
	rows.Comma = d.Separator
	flush := func() error {
		rows.Flush()
		defer text.Reset()
		_, err := w.Write(d.style.Encode(text.Bytes()))
		return err
	}
	if _, err := w.Write(d.style.Mark()); err != nil {
		return err
	}
	if d.announced {
		fmt.Fprintf(&text, "sep=%c\n", d.Separator)
	}
	err := f.Rows(func(row Row) error {
		if err := rows.Write(row.Cells[row.Skipped:]); err != nil || text.Len() <= 1<<16 {
			return err
		}
		return flush()
	})
	if err != nil {
		return err
	}
	return flush()
}

// Row is one of an output table. Its slices are reused for the next.
type Row struct {
	// Line is where the input has the row, or 0 if that is not known or the row is new.
	Line int
	// Cells are spelled in the input's dialect. The first Skipped only numbered its rows, and a new table leaves them out.
	Cells   []string
	Skipped int
	// Labels are the columns of the indices, in a table that keeps the input's rows.
	Labels []int
	// Values is nil in the header and in a row of units.
	Values []RowValue
}

// RowValue is the entry in a column of a row.
type RowValue struct {
	Column int
	Value  float64
	// Changed says that the input's table is known to have something else there, or nothing.
	Changed bool
}

// Rows visits those of the table that holds every entry of f.
func (f *File) Rows(visit func(Row) error) error {
	f.Dialect.FromZero = f.Dialect.FromZero && f.Dialect.table // from another format, indices count from 1
	if f.Dialect.sheet != nil {
		return f.Dialect.sheet.write(f, visit)
	}
	if header := f.header(); header != nil {
		if err := visit(Row{Cells: header}); err != nil {
			return err
		}
	}
	row := Row{Values: []RowValue{{Column: len(f.shape())}}}
	for p, v := range f.all() {
		row.Cells, row.Values[0].Value = append(f.spell(row.Cells[:0], p.in, p.s), f.Dialect.cell(v)), v
		if err := visit(row); err != nil {
			return err
		}
	}
	return nil
}

// cell spells a value.
func (d Dialect) cell(v float64) string {
	if math.IsNaN(v) {
		return cmp.Or(d.blank, d.empty())
	}
	text := SpellNumber(v)
	if d.decimalComma {
		return strings.Replace(text, ".", ",", 1)
	}
	return text
}

// empty is a cell with nothing in it, which between spaces must be seen.
func (d Dialect) empty() string {
	if d.Separator == ' ' {
		return "NA"
	}
	return ""
}

func (f *File) header() []string {
	if f.Dialect.table {
		return f.Dialect.header
	}
	var header []string
	for mode := range f.shape() {
		header = append(header, "i"+strconv.Itoa(mode+1))
	}
	return append(header, "value")
}
