package hdf5

// leaves visits the key and the address of each child at the bottom of a B-tree of version 1.
func (f file) leaves(address uint64, keySize, depth int, visit func(key *cursor, child uint64) error) error {
	if depth == MaxDepth {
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

// tree is a B-tree of version 2, whose inner nodes hold records too.
type tree struct {
	file       file
	recordSize uint64
	// A pointer to a node is its address, the number of its records, and the number of all the records below it.
	// The last has totalWidths[depth] bytes for a node of that depth.
	countWidth  int
	totalWidths []int
}

// records visits each record of a B-tree of version 2.
func (f file) records(address uint64, visit func(record *cursor) error) error {
	const headSize, nodeOverhead = 34, 10
	c, err := f.summed(address, headSize, "BTHD")
	if err != nil {
		return err
	}
	c.bytes(2) // the version and the type
	nodeSize, recordSize, depth := c.field(4), c.field(2), c.int(2)
	c.bytes(2) // when nodes are split and merged
	root, count := c.long(), c.field(2)
	if recordSize == 0 || nodeSize < nodeOverhead+recordSize || depth >= MaxDepth {
		return damaged("an index has impossible sizes")
	}
	if root == nowhere {
		return nil
	}
	total := (nodeSize - nodeOverhead) / recordSize // the most that a node of each depth can lead to
	t := tree{f, recordSize, widthOf(total), []int{0}}
	for level := range depth {
		pointer := t.pointerSize(level)
		most := (nodeSize - min(nodeSize, nodeOverhead+pointer)) / (recordSize + pointer)
		total = (most+1)*total + most
		t.totalWidths = append(t.totalWidths, widthOf(total))
	}
	return t.walk(root, count, depth, visit)
}

func (t tree) pointerSize(depth int) uint64 { return uint64(8 + t.countWidth + t.totalWidths[depth]) }

func (t tree) walk(address, count uint64, depth int, visit func(record *cursor) error) error {
	mark, size := "BTLF", 6+count*t.recordSize
	if depth > 0 {
		mark, size = "BTIN", size+(count+1)*t.pointerSize(depth-1)
	}
	c, err := t.file.summed(address, size, mark)
	if err != nil {
		return err
	}
	c.bytes(2) // the version and the type
	for range count {
		if err := visit(&cursor{rest: c.bytes(int(t.recordSize))}); err != nil {
			return err
		}
	}
	for depth > 0 && len(c.rest) > 0 {
		child, records := c.long(), c.field(t.countWidth)
		c.bytes(t.totalWidths[depth-1])
		if err := t.walk(child, records, depth-1, visit); err != nil {
			return err
		}
	}
	return nil
}
