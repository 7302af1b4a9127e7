package hdf5

import (
	"math/bits"
	"slices"
	"sort"
)

// fractalHeap holds the links or the attributes of an object that has many. Its blocks form a table whose rows double
// in size; a block too large to hold objects is a smaller table of its own.
type fractalHeap struct {
	file                      file
	columns                   int
	firstSize, maxDirectSize  uint64
	offsetWidth, lengthWidth  int
	directBlocksHaveChecksums bool

	blocks []heapBlock // by rising offset
	// huge has the address and length of each object that lies outside the blocks.
	huge map[uint64][2]uint64
	// room is what objects may still take, so that many ids of one object cannot fill the memory.
	room uint64
}

type heapBlock struct {
	offset uint64
	data   []byte
}

func (f file) fractalHeap(address uint64) (*fractalHeap, error) {
	const headSize = 142
	c, err := f.summed(address, headSize, "FRHP")
	if err != nil {
		return nil, err
	}
	c.bytes(5) // the version, the length of an id, and that of the filters, which these heaps never have
	h := &fractalHeap{file: f, huge: map[uint64][2]uint64{}, directBlocksHaveChecksums: c.int(1)&2 != 0}
	maxObject := c.field(4)
	c.bytes(8) // the next id of a huge object
	hugeIndex := c.long()
	c.bytes(80) // counts of objects and of free space
	h.columns, h.firstSize, h.maxDirectSize = c.int(2), c.long(), c.long()
	h.offsetWidth, h.lengthWidth = (c.int(2)+7)/8, min((log2(h.maxDirectSize)+7)/8, widthOf(maxObject))
	c.bytes(2) // the rows that the root started with
	root, rows := c.long(), c.int(2)
	if h.columns == 0 || bits.OnesCount64(h.firstSize) != 1 || h.firstSize > h.maxDirectSize || h.offsetWidth > 8 {
		return nil, damaged("a heap has impossible sizes")
	}
	if hugeIndex != nowhere {
		err = f.records(hugeIndex, func(record *cursor) error {
			place := [2]uint64{record.long(), record.long()}
			h.huge[record.long()] = place
			return nil
		})
	}
	switch {
	case err != nil || root == nowhere:
	case rows == 0:
		err = h.direct(root, 0, h.firstSize)
	default:
		err = h.indirect(root, 0, rows, 0)
	}
	return h, err
}

// blockHead is the size of the signature, version, heap address and offset with which a block starts.
func (h *fractalHeap) blockHead() int { return 4 + 1 + 8 + h.offsetWidth }

func (h *fractalHeap) direct(address, offset, size uint64) error {
	data, err := h.file.parts.Bytes(address, size)
	if err != nil {
		return err
	}
	if len(data) < h.blockHead()+checksumSize || string(data[:4]) != "FHDB" {
		return damaged("a heap lacks one of its blocks")
	}
	h.blocks, h.room = append(h.blocks, heapBlock{offset, data}), h.room+size
	if !h.directBlocksHaveChecksums {
		return nil
	}
	field := data[h.blockHead():][:checksumSize] // it counts as zeros in the sum
	stored := slices.Clone(field)
	clear(field)
	return checkSum(data, stored, address)
}

func (h *fractalHeap) indirect(address, offset uint64, rows, depth int) error {
	if depth == MaxDepth || rows < 1 || rows+log2(h.firstSize) > 64 {
		return damaged("a heap has impossible sizes")
	}
	c, err := h.file.summed(address, uint64(h.blockHead()+8*rows*h.columns), "FHIB")
	if err != nil {
		return err
	}
	c.bytes(h.blockHead() - 4)
	for cell := range rows * h.columns {
		size := h.firstSize << max(0, cell/h.columns-1) // the first two rows are alike
		switch child := c.long(); {
		case child == nowhere:
		case size <= h.maxDirectSize:
			err = h.direct(child, offset, size)
		default:
			err = h.indirect(child, offset, log2(size)-log2(h.firstSize*uint64(h.columns))+1, depth+1)
		}
		if err != nil {
			return err
		}
		offset += size
	}
	return nil
}

// get returns the object with an id.
func (h *fractalHeap) get(id []byte) (*cursor, error) {
	const managed, huge, tiny = 0, 1, 2
	c := &cursor{rest: id}
	switch first := c.int(1); first >> 4 {
	case tiny:
		return &cursor{rest: c.bytes(first&15 + 1)}, nil
	case huge:
		if place, ok := h.huge[c.field(len(c.rest))]; ok {
			return h.file.at(place[0], place[1])
		}
	case managed:
		offset, length := c.field(h.offsetWidth), c.field(h.lengthWidth)
		if i := sort.Search(len(h.blocks), func(i int) bool { return h.blocks[i].offset > offset }); i > 0 {
			block := h.blocks[i-1]
			start, size := offset-block.offset, uint64(len(block.data))
			if start <= size && length <= min(size-start, h.room) {
				h.room -= length
				return &cursor{rest: block.data[start : start+length]}, nil
			}
		}
	}
	return nil, damaged("a link or an attribute lies outside its heap")
}

// globalObject returns a value of varying length, from the collection at an address.
func (f file) globalObject(address uint64, index int) (string, error) {
	const headSize = 16
	if f.globalHeaps[address] == nil {
		head, err := f.marked(address, headSize, "GCOL")
		if err != nil {
			return "", err
		}
		head.bytes(4) // the version
		c, err := f.at(address+headSize, max(head.long(), headSize)-headSize)
		if err != nil {
			return "", err
		}
		objects := map[int]string{}
		for number := c.int(2); number != 0; number = c.int(2) { // number 0 is the free space
			c.bytes(6) // the count of references
			size := int(c.long())
			objects[number] = string(c.bytes(size))
			c.bytes(-size & 7)
		}
		f.globalHeaps[address] = objects
	}
	object, ok := f.globalHeaps[address][index]
	if !ok {
		return "", damaged("a text lies outside its heap")
	}
	return object, nil
}
