// Package input reads a file together with its mask, and describes what it holds.
package input

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/lacuna-tc/lacuna/internal/files/formats"
)

// Options say how to read a file, and name a mask of its holes.
type Options struct {
	formats.Options
	// Mask is a file that is non-zero where an entry is observed, or with InvertMask, where it is missing.
	Mask, MaskVariable string
	InvertMask         bool
}

// Load returns whatever the file holds, with NaN for each missing entry. Its Files include the mask's.
func Load(path string, o Options) (*formats.Data, error) {
	if o.Mask == "" && (o.InvertMask || o.MaskVariable != "") {
		return nil, errors.New("--invert-mask and --mask-var need a --mask")
	}
	d, err := formats.Read(path, o.Options)
	if err != nil {
		return nil, err
	}
	if o.Mask != "" {
		err = applyMask(d, o)
	}
	return d, err
}

// Read is Load for a tensor to learn from: it has two modes or more, some entry is observed, and none is infinite.
func Read(path string, o Options) (*formats.Data, error) {
	d, err := Load(path, o)
	if err != nil {
		return nil, err
	}
	if order := len(d.Shape()); order < 2 {
		return nil, fmt.Errorf("%s: a tensor needs at least 2 modes, and this has %d", path, order)
	}
	summary := Summarize(d)
	switch {
	case summary.Infinite > 0:
		s := slices.IndexFunc(d.Values(), func(v float64) bool { return math.IsInf(v, 0) })
		return nil, fmt.Errorf("%s: the entry at %s is infinite; correct it, mask it, or mark such entries with --missing=%v",
			path, place(d, s), d.Values()[s])
	case summary.Finite == 0 && o.Mask != "":
		return nil, fmt.Errorf("%s: no entry is observed, so the mask may be the wrong way round; %s", path, o.otherWayRound())
	case summary.Finite == 0:
		return nil, fmt.Errorf("%s: no entry is observed, so there is nothing to learn from", path)
	case o.Mask != "" && summary.Finite > 1 && summary.Min == summary.Max:
		d.Notes = append(d.Notes, fmt.Sprintf("warning: every observed value is %v, so the mask may be the wrong way round; %s", summary.Min, o.otherWayRound()))
	}
	return d, nil
}

// place describes where the s-th of d's Values lies.
func place(d *formats.Data, s int) string {
	shape := d.Shape()
	index := make([]int, len(shape))
	if d.Dense == nil {
		index = d.Entries.Index.At(s)
	} else {
		for mode := len(shape) - 1; mode >= 0; mode-- {
			index[mode], s = s%shape[mode], s/shape[mode]
		}
	}
	parts := make([]string, len(index))
	for mode, i := range index {
		parts[mode] = IndexText(d, mode, i)
	}
	counting := ""
	for mode := range index {
		counting = cmp.Or(counting, Counting(d, mode))
	}
	return "[" + strings.Join(parts, ", ") + "]" + counting
}

// Counting is what a message adds after the IndexText of this mode.
func Counting(d *formats.Data, mode int) string {
	if d.LabelsOf(mode) != nil {
		return ""
	}
	return " (counting from 0)"
}

// IndexText returns the quoted label of an index if it has one, and otherwise its number from 0.
func IndexText(d *formats.Data, mode, i int) string {
	if d.LabelsOf(mode) != nil {
		return strconv.Quote(d.Labels[mode][i])
	}
	return strconv.Itoa(i)
}

// PrintNotes writes each on a line that starts with "warning:" or "note:".
func PrintNotes(w io.Writer, notes []string) {
	for _, note := range notes {
		if !strings.HasPrefix(note, "warning:") {
			note = "note: " + note
		}
		fmt.Fprintln(w, note)
	}
}
