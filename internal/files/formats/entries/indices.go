package entries

import (
	"fmt"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/lacuna-tc/lacuna/internal/files/formats/raw"
	"github.com/lacuna-tc/lacuna/tensor"
)

// ReadIndices reads a table of positions in the tensor of, spelled as its file spells them. A value may follow each.
func ReadIndices(data []byte, of *File, notes *raw.Notes) (tensor.Indices, error) {
	t, err := openTable(data, len(of.shape()), notes)
	if err != nil {
		return nil, err
	}
	return t.indices(of, notes)
}

func (t *table) indices(of *File, notes *raw.Notes) (tensor.Indices, error) {
	shape := of.shape()
	seen, err := t.survey()
	if err != nil {
		return nil, err
	}
	known := of.lookups()
	columns, header, err := of.indexColumns(seen, known)
	if err != nil {
		return nil, err
	}
	l, at := newList(len(shape)), make([]int32, len(shape))
	err = t.rows(func(line int, row []string) error {
		if header && line == seen.firstLine {
			return nil
		}
		if err := t.fits(line, row, 1+slices.Max(columns)); err != nil {
			return err
		}
		for mode, column := range columns {
			var ok bool
			if at[mode], ok = known[mode].find(row[column]); !ok && known[mode] == nil {
				return notPosition(line, row[column], mode)
			} else if !ok {
				return fmt.Errorf("line %d: the data has nothing at %.40q in mode %d, so nothing is known of it", line, row[column], mode+1)
			}
		}
		return l.add(line, at, 0)
	})
	if err != nil {
		return nil, err
	}
	if l.Len() == 0 {
		return nil, errNoEntries
	}
	l.Shape = shape
	counted := slices.DeleteFunc(upTo(len(shape)), func(mode int) bool { return known[mode] != nil })
	declared := of.Dialect.IndexBase
	if of.Dialect.FromZero && len(counted) > 0 {
		declared = "0"
		notes.Add("indices are read as counting from 0, like those of the data")
	}
	base, err := l.base(counted, declared, notes)
	if err != nil {
		return nil, err
	}
	for _, mode := range counted {
		if err := l.place(mode, base); err != nil {
			return nil, err
		}
	}
	return l.Index, nil
}

// lookup gives the index of a label of a mode. It is nil for a mode that counts positions.
type lookup func(cell string) (int32, bool)

func (l lookup) find(cell string) (int32, bool) {
	if l == nil {
		return position(cell)
	}
	return l(cell)
}

func (f *File) lookups() []lookup {
	known := make([]lookup, len(f.shape()))
	for mode, labels := range f.Labels {
		if labels == nil {
			continue
		}
		exact, keyed := map[string]int32{}, map[string]int32{}
		for i, label := range labels {
			exact[label], keyed[key(norm.NFC.String(label))] = int32(i), int32(i)
		}
		known[mode] = func(cell string) (int32, bool) {
			if i, ok := exact[cell]; ok {
				return i, true
			}
			if seconds, ok := whole(cell); ok && mode == 2 && f.Dialect.weeks != nil {
				return f.Dialect.weeks.of(seconds)
			}
			i, ok := keyed[key(norm.NFC.String(cell))]
			return i, ok
		}
	}
	return known
}

// indexColumns goes by the names in the data's header if the list has them all, and else takes the first columns.
func (f *File) indexColumns(seen *survey, known []lookup) (columns []int, header bool, err error) {
	order := len(known)
	if f.Dialect.header != nil {
		for _, name := range f.Dialect.header[:order] {
			if column, err := find(name, seen.first, len(seen.first)); err == nil && !isNumber(name) {
				columns = append(columns, column)
			}
		}
		if len(columns) == order {
			return columns, true, nil
		}
	}
	if len(seen.used) != order && len(seen.used) != order+1 {
		return nil, false, fmt.Errorf("the list has %d columns, and needs an index for each of the %d modes", len(seen.used), order)
	}
	columns = seen.used[:order]
	if f.Dialect.weeks != nil && len(seen.used) == 4 { // rows like the ratings' own have the time last
		if _, timed := known[2].find(seen.first[columns[2]]); !timed && !strings.EqualFold(seen.first[columns[2]], "timestamp") {
			columns = []int{seen.used[0], seen.used[1], seen.used[3]}
		}
	}
	for mode, column := range columns {
		if _, ok := known[mode].find(seen.first[column]); ok || isNumber(seen.first[column]) {
			return columns, false, nil
		}
	}
	return columns, true, nil
}
