package entries

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/lacuna-tc/lacuna/internal/files/formats/raw"
)

// labels numbers the different cells of an index column, in the order in which they come.
type labels struct {
	name   string // for messages
	number map[string]int32
	text   []string
	weeks  bool // made from the times of ratings, and not read
}

func (l *labels) of(cell string) int32 {
	n, ok := l.number[cell]
	if !ok {
		cell = strings.Clone(cell)
		n = int32(len(l.text))
		l.number[cell], l.text = n, append(l.text, cell)
	}
	return n
}

// whole reads a whole number that float64 holds exactly. A point before three digits may mark thousands, so 1.000
// stays a label of its own.
func whole(cell string) (int64, bool) {
	v, ok := plainNumber(cell)
	thousands := strings.HasSuffix(cell, ".000")
	return int64(v), ok && !thousands && v == math.Trunc(v) && math.Abs(v) < 1<<53
}

// key is the same for the spellings of one whole number, such as 7, 07 and 7.0.
func key(label string) string {
	if n, ok := whole(label); ok {
		return strconv.FormatInt(n, 10)
	}
	return label
}

func (l *labels) all(holds func(string) bool) bool {
	return !slices.ContainsFunc(l.text, func(label string) bool { return !holds(label) })
}

func isWhole(label string) bool {
	_, ok := whole(label)
	return ok
}

// mostlyWhole says whether the labels are meant as positions, though one may be mistyped.
func (l *labels) mostlyWhole() bool {
	n := 0
	for _, label := range l.text {
		if _, ok := position(label); ok {
			n++
		} else if v, ok := plainNumber(label); ok && v != math.Trunc(v) {
			return false
		}
	}
	return 2*n > len(l.text)
}

// numeric says whether the column could hold values.
func (l *labels) numeric() bool {
	return l.all(func(label string) bool { return isNumber(label) || isBlank(label) })
}

// orderBy returns the numbers of the labels by rising value, and in natural order where values are equal.
func (l *labels) orderBy(values []float64) []int {
	order := upTo(len(l.text))
	slices.SortFunc(order, func(i, j int) int {
		if values[i] != values[j] {
			return cmp.Compare(values[i], values[j])
		}
		return raw.Natural(l.text[i], l.text[j])
	})
	return order
}

// sort renumbers column so that the labels rise, as numbers or times if they all are, and returns them in that order.
func (l *labels) sort(column []int32, notes *raw.Notes) []string {
	values := make([]float64, len(l.text))
	var order []int
	numeric := l.all(isNumber)
	if numeric {
		mark := byte('.')
		if !l.all(func(label string) bool { _, ok := number(label, '.'); return ok }) {
			mark = ','
		}
		for i, label := range l.text {
			values[i], _ = number(label, mark)
		}
	} else if !l.weeks {
		order = l.chronological(len(column), notes)
	}
	if order == nil {
		order = l.orderBy(values)
	}
	var sorted []string
	rank := make([]int32, len(order))
	for _, i := range order {
		if !numeric || sorted == nil || key(sorted[len(sorted)-1]) != key(l.text[i]) {
			sorted = append(sorted, l.text[i])
		}
		rank[i] = int32(len(sorted) - 1)
	}
	for s, i := range column {
		column[s] = rank[i]
	}
	return sorted
}

// positions replaces the numbers of the labels by the numbers that they spell.
func (l *labels) positions(in *list, mode int) error {
	spelled := make([]int32, len(l.text))
	for i, label := range l.text {
		var ok bool
		if spelled[i], ok = position(label); !ok {
			return notPosition(in.line(slices.Index(in.Index[mode], int32(i))), label, mode)
		}
	}
	for s, i := range in.Index[mode] {
		in.Index[mode][s] = spelled[i]
	}
	return nil
}

// lookalikes returns two labels that a person would take for one, if there are any.
func lookalikes(labels []string) (a, b string) {
	seen := map[string]string{}
	for _, label := range labels {
		folded := strings.ToLower(norm.NFKC.String(label))
		if other, ok := seen[folded]; ok {
			return other, label
		}
		seen[folded] = label
	}
	return "", ""
}

// index turns the numbers of labels into indices, and sets the shape. With a declared shape or base, whole numbers are
// positions; without them, every column is its sorted labels.
func (f *File) index(l *list, columns []*labels, notes *raw.Notes) error {
	f.Labels = make([][]string, len(l.Index))
	var counted []int
	for mode, column := range columns {
		size := l.Shape[mode]
		if (size > 0 || f.Dialect.IndexBase != "" && !column.weeks) && column.mostlyWhole() {
			counted = append(counted, mode)
			if err := column.positions(l, mode); err != nil {
				return err
			}
			continue
		}
		if size > 0 && len(column.text) > size {
			s := slices.IndexFunc(l.Index[mode], func(i int32) bool { return int(i) >= size }) // a week may have no entry
			return fmt.Errorf("line %d: the label %.40q is beyond the shape: mode %d has size %d", l.line(s), column.text[l.Index[mode][s]], mode+1, size)
		}
		sorted := column.sort(l.Index[mode], notes)
		if len(sorted) < size {
			return fmt.Errorf("the shape gives mode %d size %d, but %s has %s", mode+1, size, column.name, count(len(sorted), "label", "labels"))
		}
		f.Labels[mode], l.Shape[mode] = sorted, len(sorted)
		first, last := sorted[0], sorted[len(sorted)-1]
		if !column.all(isWhole) {
			if a, b := lookalikes(sorted); b != "" {
				notes.Add("%s has both %+.40q and %+.40q, which differ only in case or in how a letter is encoded, and are two labels", column.name, a, b)
			}
			if column.mostlyWhole() {
				odd := slices.IndexFunc(sorted, func(label string) bool { return !isWhole(label) })
				notes.Add("%s holds whole numbers, but also %.40q on line %d, which is read as one more label", column.name, sorted[odd], l.line(slices.Index(l.Index[mode], int32(odd))))
			}
		} else if span := key(first) + " " + key(last); span != "0 "+strconv.Itoa(len(sorted)-1) && span != "1 "+strconv.Itoa(len(sorted)) && f.Format == csvFormat {
			notes.Add("%s is read as %s from %s to %s, with no slice for the numbers that it skips; --shape reads them as positions", column.name, count(len(sorted), "id", "ids"), first, last)
		}
	}
	base, err := l.base(counted, f.Dialect.IndexBase, notes)
	if err != nil {
		return err
	}
	f.Dialect.FromZero = base == 0
	for _, mode := range counted {
		if err := l.place(mode, base); err != nil {
			return err
		}
	}
	return nil
}
