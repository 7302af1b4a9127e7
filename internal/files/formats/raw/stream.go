// Package raw is what the readers share: streams that are not trusted to be as long as they claim, the number types
// of binary files, and the orders in which those store an array.
package raw

import (
	"bufio"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"math"
	"net"
	"slices"
	"strings"
	"sync"

	"github.com/lacuna-tc/lacuna/internal/host/machine"
)

// DeflateRatio is the most by which deflate can shrink anything.
const DeflateRatio = 1032

// ErrShort is the cause when a file ends before its contents do.
var ErrShort = errors.New("the file is cut short")

// Budget returns the bytes that one array may take: half of the memory, as reading may need as much again.
var Budget = sync.OnceValue(func() int64 { return machine.Memory() / 2 })

// TextBudget returns the bytes that a text may take which must be in memory as a whole, and is copied there a few times.
func TextBudget() int64 { return Budget() / 4 }

// Notes are what a reader assumed or left out, for the user to see.
type Notes []string

// Add appends a note, unless it is there already.
func (n *Notes) Add(format string, args ...any) {
	if note := fmt.Sprintf(format, args...); !slices.Contains(*n, note) {
		*n = append(*n, note)
	}
}

// Abridged lists the first few names, and counts the others.
func Abridged(names []string) string {
	const most = 10
	if len(names) > most {
		return fmt.Sprintf("%s and %d more", strings.Join(names[:most], ", "), len(names)-most)
	}
	return strings.Join(names, ", ")
}

// Stream is a sequence of bytes with a known bound on its length.
type Stream struct {
	from   *bufio.Reader
	left   int64 // exact, unless packed
	packed bool
}

// Plain returns the stream of the size bytes that r holds.
func Plain(r io.Reader, size int64) *Stream { return &Stream{from: bufio.NewReader(r), left: size} }

// Inflated returns the stream that r inflates from size bytes.
func Inflated(r io.Reader, size int64) *Stream {
	return &Stream{from: bufio.NewReader(r), left: min(size, math.MaxInt64/DeflateRatio) * DeflateRatio, packed: true}
}

// Generated returns the stream of the size bytes that next gives, a piece at each call. It may reuse the last piece.
func Generated(size int64, next func() ([]byte, error)) *Stream {
	return Plain(io.LimitReader(&generator{next: next}, size), size)
}

type generator struct {
	next  func() ([]byte, error)
	piece []byte
	err   error
}

func (g *generator) Read(p []byte) (int, error) {
	if len(g.piece) == 0 && g.err == nil {
		g.piece, g.err = g.next()
	}
	if g.err != nil {
		return 0, g.err
	}
	n := copy(p, g.piece)
	g.piece = g.piece[n:]
	return n, nil
}

func (s *Stream) Read(p []byte) (int, error) {
	n, err := s.from.Read(p)
	s.left -= int64(n)
	if errors.Is(err, io.ErrUnexpectedEOF) {
		err = ErrShort
	}
	return n, err
}

// Peek returns the next n bytes, or as many as there are, and leaves them to be read.
func (s *Stream) Peek(n int) []byte {
	head, _ := s.from.Peek(n) // the readers that we wrap repeat their error
	return head
}

// Holds reports a stream that cannot have n more bytes.
func (s *Stream) Holds(n float64) error {
	switch {
	case n < 0:
		return errors.New("the file is damaged: it gives a negative size")
	case n <= float64(s.left):
		return nil
	case s.packed:
		return fmt.Errorf("%w or damaged: it claims %s, more than its compressed data can hold", ErrShort, Size(n))
	}
	return fmt.Errorf("%w: it claims %s where %s remain", ErrShort, Size(n), Size(float64(s.left)))
}

// take returns a reader of the next n bytes, once it is certain that they exist.
func (s *Stream) take(n int64) (io.Reader, error) {
	if err := s.Holds(float64(n)); err != nil {
		return nil, err
	}
	if !s.packed {
		return io.LimitReader(s, n), nil
	}
	if n > Budget() {
		return nil, tooLarge(float64(n))
	}
	var blocks net.Buffers // frees each block once it has been read
	for size := int64(1 << 16); n > 0; size = min(2*size, 1<<24) {
		block := make([]byte, min(n, size))
		if _, err := io.ReadFull(s, block); err != nil {
			return nil, Short(err)
		}
		blocks = append(blocks, block)
		n -= int64(len(block))
	}
	return &blocks, nil
}

// Bytes returns the next n bytes.
func (s *Stream) Bytes(n int64) ([]byte, error) {
	r, err := s.take(n)
	if err != nil {
		return nil, err
	}
	if n > Budget() {
		return nil, tooLarge(float64(n))
	}
	data := make([]byte, n)
	_, err = io.ReadFull(r, data)
	return data, Short(err)
}

// Skip passes over n bytes.
func (s *Stream) Skip(n int64) error {
	if err := s.Holds(float64(n)); err != nil {
		return err
	}
	_, err := io.CopyN(io.Discard, s, n)
	return Short(err)
}

// Finish reads a compressed stream to its end, which is where its checksum is tested.
func (s *Stream) Finish() error {
	if !s.packed {
		return nil
	}
	_, err := io.Copy(io.Discard, s)
	return err
}

// Section returns n bytes of a file, from the given offset.
func Section(file *io.SectionReader, offset, n uint64) (*io.SectionReader, error) {
	if size := uint64(file.Size()); offset > size || n > size-offset {
		return nil, fmt.Errorf("%w: it claims %s at byte %d, but has %s in all", ErrShort, Size(float64(n)), offset, Size(float64(size)))
	}
	return io.NewSectionReader(file, int64(offset), int64(n)), nil
}

// Short words an early end for the user, and returns any other error as it is.
func Short(err error) error {
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return ErrShort
	}
	return err
}

// Size words a number of bytes.
func Size(bytes float64) string {
	if bytes < 1e6 {
		return fmt.Sprintf("%.0f bytes", bytes)
	}
	for _, unit := range []string{"MB", "GB"} {
		if bytes < 1e9 {
			return fmt.Sprintf("%.4g %s", bytes/1e6, unit)
		}
		bytes /= 1e3
	}
	return fmt.Sprintf("%.4g TB", bytes/1e6)
}

func tooLarge(bytes float64) error {
	return fmt.Errorf("this needs %s of memory, and the limit is %s, half of what there is", Size(bytes), Size(float64(Budget())))
}

// Left returns the bound on the bytes that remain. It falls by one for each byte read.
func (s *Stream) Left() int64 { return s.left }

// Open returns the contents of a file, inflated if it is gzipped.
func Open(file *io.SectionReader) (*Stream, error) {
	s := Plain(io.NewSectionReader(file, 0, file.Size()), file.Size())
	if string(s.Peek(3)) != "\x1f\x8b\x08" {
		return s, nil
	}
	inflated, err := gzip.NewReader(s)
	if err != nil {
		return nil, Short(err)
	}
	return Inflated(inflated, file.Size()), nil
}

// Parts hands out the pieces of a file that points to them by offset. In all it gives only twice the file's
// size, so that pointers in a circle, or many to one place, cannot make a reader go on for ever.
type Parts struct {
	file *io.SectionReader
	room uint64
}

// NewParts returns the parts of a file.
func NewParts(file *io.SectionReader) *Parts { return &Parts{file, 2*uint64(file.Size()) + 1024} }

// Section returns n bytes from the offset, without reading them.
func (p *Parts) Section(offset, n uint64) (*io.SectionReader, error) {
	section, err := Section(p.file, offset, n)
	if err != nil {
		return nil, err
	}
	if n = max(n, 8); n > p.room {
		return nil, errors.New("the file is damaged: its parts overlap, or point to each other in a circle")
	}
	p.room -= n
	return section, nil
}

// Bytes reads n bytes from the offset.
func (p *Parts) Bytes(offset, n uint64) ([]byte, error) {
	section, err := p.Section(offset, n)
	if err != nil {
		return nil, err
	}
	if int64(n) > Budget() {
		return nil, tooLarge(float64(n))
	}
	data := make([]byte, n)
	_, err = io.ReadFull(section, data)
	return data, Short(err)
}

// Packed says whether the stream is inflated as it is read.
func (s *Stream) Packed() bool { return s.packed }
