package hdf5

// This file reads the two indices that list chunks by their number: the fixed array and the extensible array.

// tableHead is the size of the signature, version, client and header address with which their blocks start.
const tableHead = 14

// table is what both have in common.
type table struct {
	file file
	// A block of more than pageEntries is cut into pages, each with a checksum of its own.
	entrySize, pageEntries uint64
	visit                  func(number uint64, entry *cursor) error
}

func (t table) check() error {
	if t.entrySize < 8 || t.pageEntries == 0 {
		return damaged("an index has impossible sizes")
	}
	return nil
}

func (t table) entries(c *cursor, first, count uint64) error {
	for i := range count {
		if err := t.visit(first+i, &cursor{rest: c.bytes(int(t.entrySize))}); err != nil {
			return err
		}
	}
	return nil
}

// pagesOf returns 0 if so many entries are not cut into pages.
func (t table) pagesOf(count uint64) uint64 {
	if count <= t.pageEntries {
		return 0
	}
	return (count-1)/t.pageEntries + 1
}

// pages visits the pages at an address that were written, as a bitmap says from its firstBit on.
func (t table) pages(address, first, count uint64, bitmap []byte, firstBit uint64) error {
	for page := range t.pagesOf(count) {
		bit := firstBit + page
		if bit/8 >= uint64(len(bitmap)) {
			return damaged("an index has impossible sizes")
		}
		if bitmap[bit/8]&(0x80>>(bit%8)) == 0 {
			continue
		}
		n := min(t.pageEntries, count-page*t.pageEntries)
		c, err := t.file.summed(address+page*(t.pageEntries*t.entrySize+checksumSize), n*t.entrySize, "")
		if err != nil {
			return err
		}
		if err := t.entries(c, first+page*t.pageEntries, n); err != nil {
			return err
		}
	}
	return nil
}

// maxEntries keeps the sizes of blocks from overflowing.
const maxEntries = 1 << 48

func (f file) fixedArray(address uint64, visit func(number uint64, entry *cursor) error) error {
	const headSize = 24
	c, err := f.summed(address, headSize, "FAHD")
	if err != nil {
		return err
	}
	c.bytes(2) // the version and the client
	t := table{f, c.field(1), 1 << c.int(1), visit}
	count, block := min(c.long(), maxEntries), c.long()
	if err := t.check(); err != nil || block == nowhere {
		return err
	}
	size := count * t.entrySize
	if pages := t.pagesOf(count); pages > 0 {
		size = (pages + 7) / 8
	}
	if c, err = f.summed(block, tableHead+size, "FADB"); err != nil {
		return err
	}
	c.bytes(tableHead - 4)
	if t.pagesOf(count) == 0 {
		return t.entries(c, 0, count)
	}
	return t.pages(block+tableHead+size+checksumSize, 0, count, c.rest, 0)
}

// extensibleTable keeps its first entries in its index block, and the others in levels of data blocks. Level u has
// 2^⌊u/2⌋ blocks of leastEntries·2^⌈u/2⌉ entries. The index block points to the blocks of the first levels, and to a
// secondary block for each further one.
type extensibleTable struct {
	table
	offsetWidth uint64
}

func (f file) extensibleArray(address uint64, visit func(number uint64, entry *cursor) error) error {
	const headSize = 68
	c, err := f.summed(address, headSize, "EAHD")
	if err != nil {
		return err
	}
	c.bytes(2) // the version and the client
	entrySize, numberBits, own, leastEntries, leastPointers := c.field(1), c.int(1), c.field(1), c.field(1), c.field(1)
	t := extensibleTable{table{f, entrySize, 1 << c.int(1), visit}, uint64(numberBits+7) / 8}
	c.bytes(48) // counts of blocks and of entries
	index := c.long()
	levels, nearLevels := 1+numberBits-log2(leastEntries), 2*log2(leastPointers)
	if leastEntries == 0 || leastPointers == 0 || levels < nearLevels || numberBits > 64 {
		return damaged("an index has impossible sizes")
	}
	if err := t.check(); err != nil || index == nowhere {
		return err
	}
	pointers := 2*(leastPointers-1) + uint64(levels-nearLevels)
	if c, err = f.summed(index, tableHead+own*entrySize+8*pointers, "EAIB"); err != nil {
		return err
	}
	c.bytes(tableHead - 4)
	err = t.entries(c, 0, own)
	for level, first := 0, own; level < levels && err == nil; level++ {
		blocks, count := uint64(1)<<(level/2), leastEntries<<((level+1)/2)
		if level < nearLevels {
			err = t.dataBlocks(c, first, blocks, count, nil)
		} else {
			err = t.secondaryBlock(c.long(), first, blocks, count)
		}
		first += blocks * count
	}
	return err
}

func (t extensibleTable) secondaryBlock(address, first, blocks, count uint64) error {
	if address == nowhere {
		return nil
	}
	bitmapSize := min(blocks*((t.pagesOf(count)+7)/8), maxEntries)
	c, err := t.file.summed(address, tableHead+t.offsetWidth+bitmapSize+8*blocks, "EASB")
	if err != nil {
		return err
	}
	c.bytes(tableHead - 4 + int(t.offsetWidth))
	return t.dataBlocks(c, first, blocks, count, c.bytes(int(bitmapSize)))
}

// dataBlocks visits the blocks of a level, each of count entries, whose addresses come next.
func (t extensibleTable) dataBlocks(addresses *cursor, first, blocks, count uint64, bitmap []byte) error {
	head, pages := tableHead+t.offsetWidth, t.pagesOf(count)
	for block := range blocks {
		address := addresses.long()
		if address == nowhere {
			continue
		}
		size := head
		if pages == 0 {
			size += count * t.entrySize
		}
		c, err := t.file.summed(address, size, "EADB")
		if err != nil {
			return err
		}
		c.bytes(int(head) - 4)
		if pages == 0 {
			err = t.entries(c, first+block*count, count)
		} else {
			err = t.pages(address+head+checksumSize, first+block*count, count, bitmap, block*pages)
		}
		if err != nil {
			return err
		}
	}
	return nil
}
