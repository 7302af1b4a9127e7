// Package hdf5 reads the part of HDF5 that MATLAB writes, after the HDF5 File Format Specification: superblocks 0 and
// 1, object headers of version 1, groups with symbol tables, and arrays of plain numbers.
package hdf5

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"

	"github.com/lacuna-tc/lacuna/internal/files/formats/raw"
)

const (
	signature = "\x89HDF\r\n\x1a\n"
	nowhere   = 1<<64 - 1
	maxDepth  = 32
	maxName   = 1024
)

var errLayout = errors.New("the file uses a newer HDF5 layout than MATLAB's own, which cannot be read: save it again with MATLAB, or as .npy")

func damaged(what string) error { return fmt.Errorf("the file is damaged: %s", what) }

// cursor reads little-endian fields. Past the end it gives zeros, and remembers that.
type cursor struct {
	rest    []byte
	overrun bool
}

func (c *cursor) bytes(n int) []byte {
	if n > len(c.rest) {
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

// file has addresses that count from its superblock.
type file struct{ parts *raw.Parts }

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

// Open returns the root group of the HDF5 data that starts at the given offset.
func Open(whole *io.SectionReader, offset int64) (*Object, error) {
	f := file{raw.NewParts(io.NewSectionReader(whole, offset, max(0, whole.Size()-offset)))}
	c, err := f.marked(0, 100, signature)
	if err != nil {
		return nil, err
	}
	head := c.bytes(16)
	if head[0] > 1 || head[5] != 8 || head[6] != 8 {
		return nil, errLayout
	}
	c.bytes(4*int(head[0]) + 16) // the base and free-space addresses
	if end := c.long(); end > uint64(whole.Size()) {
		return nil, fmt.Errorf("%w: it claims %s, but has %s", raw.ErrShort, raw.Size(float64(end)), raw.Size(float64(whole.Size())))
	}
	c.bytes(16) // the driver's address, and the root's name
	return f.object(c.long())
}

// leaves visits the key and the address of each child at the bottom of a B-tree of version 1.
func (f file) leaves(address uint64, keySize, depth int, visit func(key *cursor, child uint64) error) error {
	if depth == maxDepth {
		return damaged("an index points to itself")
	}
	const headSize = 24
	head, err := f.marked(address, headSize, "TREE")
	if err != nil {
		return err
	}
	head.bytes(1)
	level, count := head.int(1), head.int(2)
	entries, err := f.at(address+headSize, uint64(count*(keySize+8)))
	for ; count > 0 && err == nil; count-- {
		if key, child := entries.bytes(keySize), entries.long(); level > 0 {
			err = f.leaves(child, keySize, depth+1, visit)
		} else {
			err = visit(&cursor{rest: key}, child)
		}
	}
	return err
}

// Link names a member of a group.
type Link struct {
	Name    string
	address uint64
	file    file
}

// Open reads the member's header.
func (l Link) Open() (*Object, error) { return l.file.object(l.address) }

// Links lists the members of a group.
func (o *Object) Links() ([]Link, error) {
	if o.messages[symbolTableMessage] == nil {
		return nil, errLayout
	}
	table := o.message(symbolTableMessage)
	tree := table.long()
	heap, err := o.file.marked(table.long(), 32, "HEAP")
	if err != nil {
		return nil, err
	}
	heap.bytes(4)
	size, _, address := heap.long(), heap.long(), heap.long()
	names, err := o.file.parts.Bytes(address, size)
	if err != nil {
		return nil, err
	}
	var links []Link
	err = o.file.leaves(tree, 8, 0, func(_ *cursor, node uint64) error {
		head, err := o.file.marked(node, 8, "SNOD")
		if err != nil {
			return err
		}
		head.bytes(2)
		entries, err := o.file.at(node+8, 40*head.field(2))
		for err == nil && len(entries.rest) > 0 {
			at, address := entries.long(), entries.long()
			entries.bytes(24)
			if at >= size {
				return damaged("a name lies outside its heap")
			}
			links = append(links, Link{terminated(names[at:min(size, at+maxName)]), address, o.file})
		}
		return err
	})
	return links, err
}

func terminated(text []byte) string {
	text, _, _ = bytes.Cut(text, []byte{0})
	return string(text)
}
