package entries

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/lacuna-tc/lacuna/internal/files/formats/raw"
	"github.com/lacuna-tc/lacuna/internal/files/textfile"
	"github.com/lacuna-tc/lacuna/tensor"
)

const (
	maxLine = 1 << 24

	// shapeComment keeps the shape of a tensor whose last slices have no entry. Other readers skip it.
	shapeComment = "# lacuna shape"
)

// scanner gives the fields of each line that has any. A comment runs from # or % to the end of its line.
type scanner struct {
	lines  *bufio.Scanner
	line   int
	fields [][]byte
	shape  []int // from a shapeComment
	err    error
}

func (s *scanner) next() bool {
	for s.err == nil && s.lines.Scan() {
		if s.lines.Err() != nil {
			break // what is left of a line before an error is not worth a message of its own
		}
		s.line++
		text := s.lines.Bytes()
		if rest, ok := bytes.CutPrefix(text, []byte(shapeComment)); ok {
			s.split(rest)
			s.shape, s.err = s.sizes()
		} else if s.split(text); len(s.fields) > 0 {
			return true
		}
	}
	if err := s.lines.Err(); errors.Is(err, bufio.ErrTooLong) {
		s.err = fmt.Errorf("line %d is longer than %d bytes", s.line+1, maxLine)
	} else if err != nil {
		s.err = fmt.Errorf("after line %d: %w", s.line, raw.Short(err))
	}
	return false
}

func (s *scanner) split(text []byte) {
	s.fields = s.fields[:0]
	start := 0
	for i, b := range text {
		switch {
		case b >= 0x80 && bytes.Contains(text, []byte("\u00a0")):
			s.split(bytes.ReplaceAll(text, []byte("\u00a0"), []byte(" ")))
			return
		case b > '%':
		case b == ' ' || b == '\t' || b == '\x1a':
			if i > start {
				s.fields = append(s.fields, text[start:i])
			}
			start = i + 1
		case (b == '#' || b == '%') && i == start:
			return
		}
	}
	if start < len(text) {
		s.fields = append(s.fields, text[start:])
	}
}

// need moves to a line that must exist.
func (s *scanner) need(what string) error {
	if s.next() || s.err != nil {
		return s.err
	}
	return fmt.Errorf("%w: %s should follow line %d", raw.ErrShort, what, s.line)
}

func (s *scanner) sizes() ([]int, error) {
	var sizes []int
	for _, field := range s.fields {
		n, ok := position(string(field))
		if !ok {
			return nil, fmt.Errorf("line %d: %.40q is not a size from 1 to %d", s.line, field, math.MaxInt32-1)
		}
		sizes = append(sizes, int(n))
	}
	return sizes, nil
}

func (s *scanner) value(field []byte) (float64, error) {
	if v, err := strconv.ParseFloat(string(field), 64); err == nil && bytes.IndexByte(field, '_') < 0 {
		return v, nil
	}
	if v, ok := plainNumber(string(field)); ok {
		return v, nil
	}
	if isBlank(string(field)) {
		return math.NaN(), nil
	}
	return 0, fmt.Errorf("line %d: the value %.40q is not a number with a decimal point (a table with a header, labels or decimal commas should be named .csv)", s.line, field)
}

// ReadTNS reads a FROSTT or Tensor Toolbox file, in time and memory proportional to its length.
func ReadTNS(r io.Reader, options Options, notes *raw.Notes) (*File, error) {
	s := &scanner{lines: bufio.NewScanner(textfile.NewReader(r))}
	s.lines.Buffer(make([]byte, 1<<16), maxLine)
	s.lines.Split(func(data []byte, atEOF bool) (int, []byte, error) {
		if atEOF && len(bytes.TrimSpace(data)) > 0 && bytes.IndexByte(data, '\n') < 0 {
			notes.Add(unended)
		}
		return bufio.ScanLines(data, atEOF)
	})
	if !s.next() {
		if s.err != nil {
			return nil, s.err
		}
		return nil, errNoEntries
	}
	if IsToolbox(string(s.fields[0])) {
		return s.toolbox(options, notes)
	}
	promised := -1
	if head, err := s.sizes(); err == nil && len(head) <= 2 { // the header of some FROSTT files: the order, perhaps the count; the sizes
		if len(head) == 2 {
			promised = head[1]
		}
		if err := s.declared(head[0]); err != nil {
			return nil, fmt.Errorf("%w; and if there is no header, an entry needs two indices or more and a value", err)
		}
		if err := s.need("the entries"); err != nil {
			return nil, err
		}
	}
	return s.entries("FROSTT", promised, options, notes)
}

// declared reads the line of sizes.
func (s *scanner) declared(order int) (err error) {
	if err := s.need("the sizes"); err != nil {
		return err
	}
	if s.shape, err = s.sizes(); err != nil {
		return err
	}
	if len(s.shape) != order {
		return fmt.Errorf("line %d: the order and size line disagree: the order is %d, but there are %d sizes", s.line, order, len(s.shape))
	}
	return raw.CheckShape(s.shape)
}

// entries reads from the current line to the last. Unless promised is negative, there must be as many.
func (s *scanner) entries(format string, promised int, options Options, notes *raw.Notes) (*File, error) {
	order := len(s.fields) - 1
	if order < 2 || order > raw.MaxOrder {
		return nil, fmt.Errorf("line %d has %s, and an entry is 2 to %d indices and a value, with spaces between (a table with commas or a title should be named .csv)",
			s.line, count(len(s.fields), "field", "fields"), raw.MaxOrder)
	}
	l, index := newList(order), make([]int32, order)
	for more := true; more; more = s.next() {
		if len(s.fields) != order+1 {
			return nil, ragged(s.line, len(s.fields), l.line(0), order+1)
		}
		for mode := range index {
			var ok bool
			if index[mode], ok = quickPosition(s.fields[mode]); !ok {
				return nil, notPosition(s.line, string(s.fields[mode]), mode)
			}
		}
		v, err := s.value(s.fields[order])
		if err != nil {
			return nil, err
		}
		if err := l.add(s.line, index, v); err != nil {
			return nil, err
		}
	}
	if s.err != nil {
		return nil, s.err
	}
	if err := checkCount(float64(l.Len()), float64(promised)); err != nil {
		return nil, err
	}
	if len(options.Shape) > 0 {
		s.shape = options.Shape
	}
	if err := errors.Join(l.declare(s.shape), raw.CheckShape(s.shape)); err != nil {
		return nil, err
	}
	base, err := l.base(upTo(order), options.IndexBase, notes)
	if err != nil {
		return nil, err
	}
	for mode := range order {
		if err := l.place(mode, base); err != nil {
			return nil, err
		}
	}
	file := &File{Format: format, Dialect: Dialect{FromZero: base == 0, IndexBase: options.IndexBase}}
	file.Entries, err = l.merge(options, file, notes)
	return file, err
}

// quickPosition is position, with a short cut for plain digits.
func quickPosition(field []byte) (i int32, ok bool) {
	for _, b := range field {
		if b-'0' > 9 || len(field) > 9 {
			return position(string(field))
		}
		i = 10*i + int32(b-'0')
	}
	return i, true
}

func ragged(line, fields, firstLine, expected int) error {
	cause := "is a separator out of place?"
	if fields < expected {
		cause = "is the file cut short?"
	}
	return fmt.Errorf("line %d has %s, but line %d has %d: %s", line, count(fields, "field", "fields"), firstLine, expected, cause)
}

func checkCount(found, promised float64) error {
	switch {
	case found < promised:
		return fmt.Errorf("%w: its header promises %.0f entries, but it has %.0f", raw.ErrShort, promised, found)
	case promised >= 0 && found > promised:
		return fmt.Errorf("the header promises %.0f entries, but the file has more", promised)
	}
	return nil
}

// IsToolbox says whether word is the first of a file that Tensor Toolbox exported.
func IsToolbox(word string) bool {
	return slices.Contains([]string{"tensor", "sptensor", "matrix", "ktensor", "ttensor"}, strings.ToLower(word))
}

func (s *scanner) toolbox(options Options, notes *raw.Notes) (*File, error) {
	const format = "Tensor Toolbox"
	kind := strings.ToLower(string(s.fields[0]))
	if kind == "ktensor" || kind == "ttensor" {
		return nil, fmt.Errorf("a %s holds factors, not entries: export full(X) in its place", kind)
	}
	order, err := s.single("the order")
	if err != nil {
		return nil, err
	}
	if err := s.declared(order); err != nil {
		return nil, err
	}
	if kind != "sptensor" {
		dense, err := s.dense(kind == "matrix")
		return &File{Format: format, Dense: dense}, err
	}
	promised, err := s.single("the number of entries")
	if err != nil {
		return nil, err
	}
	if promised == 0 {
		return nil, errNoEntries
	}
	if err := s.need("the entries"); err != nil {
		return nil, err
	}
	return s.entries(format, promised, options, notes)
}

func (s *scanner) single(what string) (int, error) {
	if err := s.need(what); err != nil {
		return 0, err
	}
	n, ok := position(string(s.fields[0]))
	if !ok || len(s.fields) != 1 {
		return 0, fmt.Errorf("line %d should hold %s, as one whole number", s.line, what)
	}
	return int(n), nil
}

// dense reads values, which Tensor Toolbox lists by rows for a matrix and in MATLAB's order for a tensor.
func (s *scanner) dense(byRows bool) (*tensor.Dense, error) {
	shape := s.shape
	if err := raw.CheckDense(shape); err != nil {
		return nil, err
	}
	var values []float64
	for promised := int(tensor.Entries(shape)); len(values) <= promised && s.next(); {
		for _, field := range s.fields {
			v, err := s.value(field)
			if err != nil {
				return nil, err
			}
			values = append(values, v)
		}
	}
	if s.err != nil {
		return nil, s.err
	}
	if err := checkCount(float64(len(values)), tensor.Entries(shape)); err != nil {
		return nil, err
	}
	modes := raw.ColumnMajor(len(shape))
	if byRows {
		modes = nil
	}
	dense, walk := tensor.NewDense(shape...), raw.NewWalk(shape, modes)
	for _, v := range values {
		dense.Data[walk.Next()] = v
	}
	return dense, nil
}
