// Package entries reads and writes the text formats: FROSTT, Tensor Toolbox, MovieLens, and CSV in its long and wide
// layouts.
package entries

import (
	"errors"
	"fmt"
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"
	"sort"
	"strconv"
	"strings"

	"github.com/lacuna-tc/lacuna/internal/files/formats/raw"
	"github.com/lacuna-tc/lacuna/internal/text/label"
	"github.com/lacuna-tc/lacuna/tensor"
)

// File is what a text file holds: Dense or Entries.
type File struct {
	Format   string
	Dense    *tensor.Dense
	Entries  *tensor.Sampled
	Variable string
	Labels   [][]string
	Dialect  Dialect
}

// unended is all that can be known of a list that was cut short inside its last value.
const unended = "the last line has no line end; if the file was cut short, its value may be too"

var errNoEntries = errors.New("the file lists no entry")

// list is entries that remember their lines.
type list struct {
	tensor.Sampled
	jumps []jump
}

// jump is an entry that is not on the line after the one before it.
type jump struct{ entry, line int }

func newList(order int) *list {
	return &list{Sampled: tensor.Sampled{Index: make(tensor.Indices, order)}}
}

func (l *list) add(line int, index []int32, value float64) error {
	s := l.Len()
	if s == cap(l.Values) {
		room := max(16, 2*s) // doubling copies less, and leaves less garbage, than append's own steps
		if s > math.MaxInt32/2 || int64(room)*int64(8+4*len(index)) > raw.Budget() {
			return fmt.Errorf("line %d: more than %d entries do not fit in half of the memory", line, s)
		}
		l.Values = slices.Grow(l.Values, room-s)
		for mode := range l.Index {
			l.Index[mode] = slices.Grow(l.Index[mode], room-s)
		}
	}
	if last := len(l.jumps) - 1; last < 0 || l.jumps[last].line+s-l.jumps[last].entry != line {
		l.jumps = append(l.jumps, jump{s, line})
	}
	for mode, i := range index {
		l.Index[mode] = append(l.Index[mode], i)
	}
	l.Values = append(l.Values, value)
	return nil
}

func (l *list) line(s int) int {
	from := l.jumps[sort.Search(len(l.jumps), func(j int) bool { return l.jumps[j].entry > s })-1]
	return from.line + s - from.entry
}

// base returns the number that positions count from: the declared one, or else 0 if one of the modes has an index 0.
func (l *list) base(modes []int, declared string, notes *raw.Notes) (int32, error) {
	// In a list that counts from 0, about as many entries have an index 0 as an index 1.
	const onesPerStrayZero = 10
	zeros, ones, first := 0, 0, l.Len()
	for _, mode := range modes {
		for s, i := range l.Index[mode] {
			ones += oneIf(i == 1)
			if i == 0 {
				zeros, first = zeros+1, min(first, s)
			}
		}
	}
	switch {
	case declared == "0":
		return 0, nil
	case zeros == 0:
		return 1, nil
	case declared == "1":
		return 0, fmt.Errorf("line %d has an index 0, but indices count from 1: correct that line", l.line(first))
	case ones >= onesPerStrayZero*zeros:
		return 0, fmt.Errorf("line %d has an index 0, but the list seems to count from 1, with %d indices 1 for %d of 0: correct that line, or give --index-base 0 (index_base: in a config)",
			l.line(first), ones, zeros)
	}
	notes.Add("line %d has an index 0, so indices are read as counting from 0; --index-base declares what they count from", l.line(first))
	return 0, nil
}

// place makes a mode count from 0 rather than from base. A size of 0 in the shape becomes the least that serves.
func (l *list) place(mode int, base int32) error {
	size, largest := l.Shape[mode], int32(0)
	for s, i := range l.Index[mode] {
		if size > 0 && int(i-base) >= size {
			return fmt.Errorf("line %d: index %d is beyond the shape: mode %d has size %d, and indices count from %d", l.line(s), i, mode+1, size, base)
		}
		l.Index[mode][s] = i - base
		largest = max(largest, i-base)
	}
	if size == 0 {
		l.Shape[mode] = int(largest) + 1
	}
	return nil
}

// declare sets the shape, with sizes of 0 if none is given.
func (l *list) declare(shape []int) error {
	if len(shape) > 0 && len(shape) != len(l.Index) {
		return fmt.Errorf("the shape %s has %d modes, but line %d has %d indices", label.Shape(shape), len(shape), l.line(0), len(l.Index))
	}
	l.Shape = make([]int, len(l.Index))
	copy(l.Shape, shape)
	return nil
}

// compare orders two entries by their indices, with the first mode the most significant or the least.
func (l *list) compare(s, t int, reversed bool) int32 {
	for mode := range l.Index {
		if reversed {
			mode = len(l.Index) - 1 - mode
		}
		if difference := l.Index[mode][s] - l.Index[mode][t]; difference != 0 {
			return difference
		}
	}
	return 0
}

func (l *list) rising(reversed bool) bool {
	for s := 1; s < l.Len(); s++ {
		if l.compare(s-1, s, reversed) >= 0 {
			return false
		}
	}
	return true
}

// repeats yields each entry whose index came before, with the first that had it, in time proportional to the list.
func (l *list) repeats(yield func(first, again int) bool) {
	if l.rising(false) || l.rising(true) {
		return
	}
	// Open addressing takes a fifth of the memory of a map. The seed keeps any file from making it slow, and has no
	// effect on the result.
	slots, seed := make([]int32, 2*l.Len()), rand.Uint64()
	for s := range l.Len() {
		hash := seed
		for _, column := range l.Index {
			high, low := bits.Mul64(hash^uint64(column[s]), 0x9e3779b97f4a7c15)
			hash = high ^ low
		}
		slot, _ := bits.Mul64(hash*0x9e3779b97f4a7c15, uint64(len(slots)))
		for slots[slot] != 0 && l.compare(int(slots[slot]-1), s, false) != 0 {
			slot = (slot + 1) % uint64(len(slots))
		}
		if slots[slot] == 0 {
			slots[slot] = int32(s + 1)
		} else if !yield(int(slots[slot]-1), s) {
			return
		}
	}
}

// merge leaves each index once, in the place where it first came. A blank, or a marker of one, gives way to a value.
func (l *list) merge(options Options, names *File, notes *raw.Notes) (*tensor.Sampled, error) {
	raw.HideMarkers(l.Values, options.Missing, notes)
	rule := options.Merge
	var counts, sources []int32 // of the values merged into an entry, which is -1 if it is dropped; and of the first value
	dropped := 0
	for first, again := range l.repeats {
		if counts == nil {
			counts, sources = make([]int32, l.Len()), make([]int32, l.Len())
		}
		counts[again] = -1
		dropped++
		kept, v := &l.Values[first], l.Values[again]
		switch {
		case math.IsNaN(v):
			continue
		case math.IsNaN(*kept):
			*kept, sources[first] = v, int32(again)
			continue
		case rule == "" && *kept != v:
			return nil, fmt.Errorf("lines %d and %d give index (%s) different values, %v and %v: remove one, or choose a rule with --merge mean, sum, min, max, first or last (merge: in a config)",
				l.line(max(first, int(sources[first]))), l.line(again), strings.Join(names.spell(nil, l.Index, again), ", "), *kept, v)
		}
		counts[first]++
		*kept = combine(rule, *kept, v, float64(counts[first]+1))
	}
	if dropped == 0 {
		return &l.Sampled, nil
	}
	if rule == "" {
		notes.Add("%s an earlier index without another value; each index counts once", count(dropped, "line repeats", "lines repeat"))
	} else {
		notes.Add("%s an earlier index; the %s of its values is kept", count(dropped, "line repeats", "lines repeat"), rule)
	}
	return l.Select(func(s int) bool { return counts[s] >= 0 }), nil
}

// combine merges the nth value into what was kept of those before it.
func combine(rule string, kept, v, n float64) float64 {
	switch {
	case rule == "mean" && (math.IsInf(kept, 0) || math.IsInf(v, 0)), rule == "sum":
		if math.IsInf(kept, 0) {
			return kept // so that opposite infinities do not pass for a blank
		}
		return kept + v
	case rule == "mean":
		return kept + (v/n - kept/n)
	case rule == "min":
		return min(kept, v)
	case rule == "max":
		return max(kept, v)
	case rule == "last":
		return v
	}
	return kept
}

// spell appends position s as the file writes it.
func (f *File) spell(cells []string, at tensor.Indices, s int) []string {
	for mode, column := range at {
		if f.Labels != nil && f.Labels[mode] != nil {
			cells = append(cells, f.Labels[mode][column[s]])
		} else {
			cells = append(cells, strconv.Itoa(int(column[s])+int(f.Dialect.base())))
		}
	}
	return cells
}

func count(n int, one, many string) string {
	if n == 1 {
		return "1 " + one
	}
	return strconv.Itoa(n) + " " + many
}

func upTo(n int) []int {
	all := make([]int, n)
	for i := range all {
		all[i] = i
	}
	return all
}
