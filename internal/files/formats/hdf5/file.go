// Package hdf5 reads the part of HDF5 that MATLAB, h5py and netCDF write, after the HDF5 File Format Specification,
// version 3.0: groups and attributes in their old and new layouts, and arrays of plain numbers and of text.
package hdf5

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math/bits"

	"github.com/lacuna-tc/lacuna/internal/files/formats/raw"
)

// Signature starts the superblock.
const Signature = "\x89HDF\r\n\x1a\n"

const (
	// nowhere is the address of what does not exist, and the limit of a mode that has none.
	nowhere = 1<<64 - 1
	// MaxDepth limits the nesting of indices, heaps and groups.
	MaxDepth     = 32
	maxName      = 1024
	checksumSize = 4
)

// TestChecksums is false only while fuzzing, where nearly every change to a file would end at one.
var TestChecksums = true

func damaged(what string) error { return fmt.Errorf("the file is damaged: %s", what) }

func unsupported(what string) error {
	return fmt.Errorf("%s cannot be read: save the array again with h5py's defaults, or as .npy", what)
}

// cursor reads little-endian fields. Past the end it gives zeros, and remembers that.
type cursor struct {
	rest    []byte
	overrun bool
}

func (c *cursor) bytes(n int) []byte {
	if n < 0 || n > len(c.rest) {
		n, c.overrun = len(c.rest), true
	}
	taken := c.rest[:n]
	c.rest = c.rest[n:]
	return taken
}

func (c *cursor) long() uint64 { return c.field(8) }

// int reads a field of up to 4 bytes.
func (c *cursor) int(size int) int { return int(c.field(size)) }

func (c *cursor) field(size int) uint64 {
	var padded [8]byte
	copy(padded[:], c.bytes(size))
	return binary.LittleEndian.Uint64(padded[:])
}

func log2(n uint64) int { return bits.Len64(n) - 1 }

// widthOf returns the bytes of a field that counts up to n.
func widthOf(n uint64) int { return max(0, log2(n))/8 + 1 }

// file has addresses that count from its superblock.
type file struct {
	contents *io.SectionReader
	parts    *raw.Parts
	// Objects and global heaps are read once, however many addresses point to them.
	objects     map[uint64]*Object
	globalHeaps map[uint64]map[int]string
}

// afresh returns the file with a new allowance of parts, so that an array can be read more than once.
func (f file) afresh() file {
	f.parts = raw.NewParts(f.contents)
	return f
}

func (f file) at(address, n uint64) (*cursor, error) {
	data, err := f.parts.Bytes(address, n)
	return &cursor{rest: data}, err
}

// marked reads a structure that starts with a signature.
func (f file) marked(address, n uint64, mark string) (*cursor, error) {
	c, err := f.at(address, n)
	if err == nil && string(c.bytes(len(mark))) != mark {
		err = damaged(fmt.Sprintf("there is no %q at address %d", mark, address))
	}
	return c, err
}

// summed is marked for n bytes that a checksum follows.
func (f file) summed(address, n uint64, mark string) (*cursor, error) {
	data, err := f.parts.Bytes(address, min(n, nowhere-checksumSize)+checksumSize)
	if err != nil {
		return nil, err
	}
	body, marked := bytes.CutPrefix(data[:n], []byte(mark))
	if !marked {
		return nil, damaged(fmt.Sprintf("there is no %q at address %d", mark, address))
	}
	return &cursor{rest: body}, checkSum(data[:n], data[n:], address)
}

// Find returns where the superblock is. A block of the user's own, of 512 bytes times a power of 2, may precede it.
func Find(whole *io.SectionReader) (offset int64, found bool) {
	mark := make([]byte, len(Signature))
	for ; offset < whole.Size(); offset = max(512, 2*offset) {
		if n, _ := whole.ReadAt(mark, offset); string(mark[:n]) == Signature {
			return offset, true
		}
	}
	return 0, false
}

// Open returns the root group.
func Open(whole *io.SectionReader) (*Object, error) {
	offset, found := Find(whole)
	if !found {
		return nil, errors.New("this is not an HDF5 file, or it is cut short: it lacks the mark HDF")
	}
	f := file{
		contents: io.NewSectionReader(whole, offset, whole.Size()-offset),
		objects:  map[uint64]*Object{}, globalHeaps: map[uint64]map[int]string{},
	}.afresh()
	end, root, err := f.superblock()
	if err != nil {
		return nil, err
	}
	if end > uint64(whole.Size()) {
		return nil, fmt.Errorf("%w: it claims %s, but has %s", raw.ErrShort, raw.Size(float64(end)), raw.Size(float64(whole.Size())))
	}
	return f.object(root)
}

// superblock returns the addresses of the file's end and of its root group.
func (f file) superblock() (end, root uint64, err error) {
	const oldSize, newSize = 100, 44
	c, err := f.at(uint64(len(Signature)), 8)
	if err != nil {
		return 0, 0, err
	}
	version, widths := c.rest[0], c.rest[1:3]
	if version < 2 {
		widths = c.rest[5:7]
	}
	if version > 3 || widths[0] != 8 || widths[1] != 8 {
		return 0, 0, unsupported(fmt.Sprintf("HDF5 with a superblock of version %d and addresses of %d bytes", version, widths[0]))
	}
	if version >= 2 {
		if c, err = f.summed(0, newSize, Signature); err != nil {
			return 0, 0, err
		}
		c.bytes(4 + 16) // the version, widths and flags; the addresses of the base and of the extension
		return c.long(), c.long(), nil
	}
	if c, err = f.marked(0, oldSize, Signature); err != nil {
		return 0, 0, err
	}
	c.bytes(16 + 4*int(version) + 16) // the versions, widths and ranks; the base and free-space addresses
	end = c.long()
	c.bytes(16) // the driver's address, and the root's name
	return end, c.long(), nil
}

func terminated(text []byte) string {
	text, _, _ = bytes.Cut(text, []byte{0})
	return string(text)
}
