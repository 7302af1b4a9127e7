// Package tabular has one model of a table, and writes it for a terminal, and in Markdown, CSV and LaTeX.
package tabular

import "fmt"

// Table is the one model behind tables in every format.
type Table struct {
	Columns []Column
	Rows    [][]Cell
	// Notes explain the marks, and give the caveats.
	Notes []string
}

// Column is a table's column. Neighbours with the same Group share that heading above their own.
type Column struct {
	Group, Name string
	// Fields names the numbers that each cell holds for CSV. A column of text has none.
	Fields []string
	// Ranked is true if some cells may be marked as the best. CSV then has a field for that.
	Ranked bool `json:",omitempty"`
}

// Cell is a table's cell: for a reader, Text with its Spread and Marks; for a program, Numbers.
type Cell struct {
	Text    string    `json:",omitempty"`
	Spread  string    `json:",omitempty"`
	Marks   string    `json:",omitempty"`
	Numbers []float64 `json:"-"`
	// Best sets the Text in bold, where a format has that.
	Best bool `json:",omitempty"`
}

// Head returns the table cut to its first rows, with a note on the file that has them all.
func (t Table) Head(rows int, file string) Table {
	if len(t.Rows) > rows {
		note := fmt.Sprintf("The first %d of %d rows; %s has them all.", rows, len(t.Rows), file)
		t.Rows, t.Notes = t.Rows[:rows], append([]string{note}, t.Notes...)
	}
	return t
}

// String returns the cell as a reader sees it.
func (c Cell) String() string {
	if c.Spread == "" {
		return c.Text + c.Marks
	}
	return fmt.Sprintf("%s%s (%s)", c.Text, c.Marks, c.Spread)
}

// Groups returns the headings above the columns' own, each with the number of columns it spans, or nil for none.
func (t Table) Groups() []ColumnGroup {
	var groups []ColumnGroup
	for i, column := range t.Columns {
		if i == 0 || column.Group != t.Columns[i-1].Group {
			groups = append(groups, ColumnGroup{Name: column.Group})
		}
		groups[len(groups)-1].Span++
	}
	if len(groups) == 1 && groups[0].Name == "" {
		return nil
	}
	return groups
}

// ColumnGroup is a heading over several columns.
type ColumnGroup struct {
	Name string
	Span int
}

// Numeric reports whether the column holds numbers.
func (c Column) Numeric() bool { return len(c.Fields) > 0 }

func (c Column) heading(name, separator string) string {
	if c.Group == "" {
		return name
	}
	return c.Group + separator + name
}
