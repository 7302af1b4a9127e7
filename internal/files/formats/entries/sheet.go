package entries

import (
	"encoding/binary"
	"math"
	"slices"

	"github.com/lacuna-tc/lacuna/tensor"
)

// sheet is a table that a list of its entries could not restore: a wide one, one with further columns, or a workbook's.
type sheet struct {
	table   *table
	columns *columns
	// rows has the indices of each row, which in a wide table leave out the last mode.
	rows tensor.Indices
}

// sheet must be called before repeats are merged.
func (r *rowReader) sheet() *sheet {
	c, index := r.columns, r.list.Index
	if c.wide {
		index = index[:len(index)-1]
	}
	rows := tensor.NewIndices(len(index), r.list.Len()/len(c.values))
	for mode, column := range rows {
		for row := range column {
			column[row] = index[mode][row*len(c.values)]
		}
	}
	return &sheet{r.table, c, rows}
}

// IsWide says whether the file was a wide table.
func (d Dialect) IsWide() bool { return d.sheet != nil && d.sheet.columns.wide }

// KeepsRows says whether an output has the input's own rows, in which it can tell which values are new.
func (d Dialect) KeepsRows() bool { return d.sheet != nil }

// AddedRows counts the rows that an output has beyond the input's own.
func (f *File) AddedRows() int {
	if f.Dialect.sheet == nil || f.Dense != nil && len(f.Dialect.sheet.rows) == 1 {
		return 0
	}
	_, added := f.Dialect.sheet.gather(f)
	return added.Len()
}

// CountRows returns how many rows an output has, to within those of its header.
func (f *File) CountRows() float64 {
	switch s := f.Dialect.sheet; {
	case s != nil:
		return float64(1 + s.rows.Len() + f.AddedRows())
	case f.Dense != nil:
		return float64(1 + len(f.Dense.Data))
	}
	return float64(1 + f.Entries.Len())
}

// ValuesPerRow is 1, unless the table is wide.
func (f *File) ValuesPerRow() int {
	if f.Dialect.sheet == nil {
		return 1
	}
	return len(f.Dialect.sheet.columns.values)
}

// OtherColumns names the columns that are neither an index nor a value.
func (d Dialect) OtherColumns() []string {
	if d.sheet == nil {
		return nil
	}
	return d.sheet.columns.names(d.sheet.columns.others)
}

// AsList returns the dialect that writes a row for each entry, with only its indices and its value.
func (d Dialect) AsList() Dialect {
	d.sheet = nil
	return d
}

// rowValues is the values of a tensor, by the row that they belong in.
type rowValues struct {
	width  int
	start  map[string]int
	values []float64
	key    []byte
}

// of returns the values of the row at position s, which are NaN if it is new.
func (v *rowValues) of(at tensor.Indices, s int) (values []float64, isNew bool) {
	v.key = v.key[:0]
	for _, column := range at {
		v.key = binary.LittleEndian.AppendUint32(v.key, uint32(column[s]))
	}
	start, known := v.start[string(v.key)]
	if !known {
		start = len(v.values)
		v.start[string(v.key)] = start
		for range v.width {
			v.values = append(v.values, math.NaN())
		}
	}
	return v.values[start : start+v.width], !known
}

// gather sorts the entries of f into rows, and returns the indices of those that the sheet lacks too.
func (s *sheet) gather(f *File) (byRow *rowValues, added tensor.Indices) {
	byRow, added = &rowValues{width: len(s.columns.values), start: map[string]int{}}, make(tensor.Indices, len(s.rows))
	for row := range s.rows.Len() {
		byRow.of(s.rows, row)
	}
	for p, v := range f.all() {
		values, isNew := byRow.of(p.in[:len(added)], p.s)
		if s.columns.wide {
			values = values[p.in[len(added)][p.s]:]
		}
		if values[0] = v; isNew {
			for mode := range added {
				added[mode] = append(added[mode], p.in[mode][p.s])
			}
		}
	}
	return byRow, added
}

// head returns the rows above the data, with the labels of f in the header of a wide table.
func (s *sheet) head(f *File) []numberedRow {
	c, rows := s.columns, slices.Clone(s.table.units)
	if c.header == nil {
		return rows
	}
	header := slices.Clone(c.header)
	if c.wide && f.Labels != nil {
		for i, heading := range f.Labels[len(s.rows)] {
			header[c.values[i]] = heading
		}
	}
	rows = append(rows, numberedRow{c.headerLine, header})
	slices.SortFunc(rows, func(a, b numberedRow) int { return a.line - b.line })
	return rows
}

// write gives the table's own rows with the values of f, and then the rows that it lacked.
func (s *sheet) write(f *File, write func(Row) error) error {
	c, d := s.columns, f.Dialect
	byRow, added := s.gather(f)
	cells := make([]string, s.table.width)
	for _, head := range s.head(f) {
		clear(cells)
		copy(cells, head.cells)
		if err := write(Row{Line: head.line, Cells: cells, Skipped: c.rowNumbers}); err != nil {
			return err
		}
	}
	var labels []string
	out := Row{Cells: cells, Skipped: c.rowNumbers, Labels: c.index, Values: make([]RowValue, len(c.values))}
	writeRow := func(line int, original []string, at tensor.Indices, row int) error {
		for column := copy(cells, original); column < len(cells); column++ {
			cells[column] = d.empty()
		}
		labels = f.spell(labels[:0], at, row)
		for mode, column := range c.index {
			cells[column] = labels[mode]
		}
		values, _ := byRow.of(at, row)
		for i, column := range c.values {
			out.Values[i] = RowValue{Column: column, Value: values[i], Changed: !d.spells(cells[column], values[i])}
			if out.Values[i].Changed {
				cells[column] = d.cell(values[i])
			}
		}
		out.Line = line
		return write(out)
	}
	next := 0
	err := s.table.body(c, func(line int, original []string) error {
		next++
		return writeRow(line, original, s.rows, next-1)
	})
	for row := 0; row < added.Len() && err == nil; row++ {
		err = writeRow(0, nil, added, row)
	}
	return err
}

// spells says whether a cell reads as v already, and so can stay as it was typed.
func (d Dialect) spells(cell string, v float64) bool {
	if isBlank(cell) {
		return math.IsNaN(v)
	}
	mark := byte('.')
	if d.decimalComma {
		mark = ','
	}
	typed, ok := number(cell, mark)
	return ok && typed == v
}

// otherColumns returns those of the used columns that have no part in an entry.
func (c *columns) otherColumns(used []int) []int {
	return slices.DeleteFunc(slices.Clone(used), func(column int) bool {
		return column < c.rowNumbers || slices.Contains(c.index, column) || slices.Contains(c.values, column)
	})
}
