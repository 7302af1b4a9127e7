package hdf5

import (
	"cmp"
	"fmt"
	"io"
	"slices"

	"github.com/lacuna-tc/lacuna/internal/files/formats/raw"
	"github.com/lacuna-tc/lacuna/tensor"
)

// The indices of chunks. Layouts before version 4 have the first.
const (
	oldTreeIndex = iota
	singleChunk
	implicitIndex
	fixedArrayIndex
	extensibleArrayIndex
	newTreeIndex
)

// The flags of a layout of version 4.
const (
	plainEdgesFlag     = 1 // chunks that reach beyond the array are not filtered
	filteredSingleFlag = 2
)

// allFilters, as a chunk's skipped filters, says that it is stored as it is.
const allFilters = 1<<32 - 1

// chunkedArray is an array cut into chunks of one shape.
type chunkedArray struct {
	file        file
	shape       []int // as the array's header has it
	limits      []uint64
	chunk       []int
	elementSize int
	flags       int
	filters     []int
	stored      []chunk
}

type chunk struct {
	corner  []int
	skipped uint64 // a bit for each filter
	data    *io.SectionReader
}

// location is where a chunk is stored, and how.
type location struct{ address, size, skipped uint64 }

func (a *chunkedArray) chunkBytes() float64 { return tensor.Entries(a.chunk) * float64(a.elementSize) }

// readChunks goes on with a layout message after its class.
func (o *Object) readChunks(f file, c *cursor, version, order int, shape []int) (s *raw.Stream, err error) {
	a := &chunkedArray{file: f, elementSize: o.Type().Size}
	a.shape, a.limits = dataspace(o.message(dataspaceMessage))
	if a.filters, err = o.filters(); err != nil {
		return nil, err
	}
	if err := a.readLayout(c, version, order); err != nil {
		return nil, err
	}
	fill, err := o.fillValue(shape, float64(len(a.stored))*tensor.Entries(a.chunk))
	if err != nil {
		return nil, err
	}
	return a.slabs(shape, fill), nil
}

// slabs gives the array one layer of chunks at a time, so that only those are in memory.
func (a *chunkedArray) slabs(shape []int, fill []byte) *raw.Stream {
	waiting := slices.SortedStableFunc(slices.Values(a.stored), func(x, y chunk) int { return cmp.Compare(x.corner[0], y.corner[0]) })
	sliceBytes, top := int(tensor.Entries(shape[1:]))*a.elementSize, 0
	var slab []byte
	return raw.Generated(int64(shape[0])*int64(sliceBytes), func() ([]byte, error) {
		size := min(a.chunk[0], shape[0]-top) * sliceBytes
		slab = append(slices.Grow(slab[:0], size), fill...)
		for len(slab) < size {
			slab = append(slab, slab[:min(len(slab), size-len(slab))]...)
		}
		for ; len(waiting) > 0 && waiting[0].corner[0] == top; waiting = waiting[1:] {
			elements, err := a.unfilter(waiting[0])
			if err != nil {
				return nil, err
			}
			a.place(slab, shape, waiting[0].corner, elements)
		}
		top += a.chunk[0]
		return slab, nil
	})
}

// readLayout lists the chunks.
func (a *chunkedArray) readLayout(c *cursor, version, order int) error {
	width, address := 4, uint64(0)
	switch {
	case version == 3:
		order = c.int(1)
		fallthrough
	case version < 3:
		address = c.long()
	default:
		a.flags, order, width = c.int(1), c.int(1), c.int(1)
	}
	for range a.shape {
		a.chunk = append(a.chunk, int(min(c.field(width), 1<<62)))
	}
	c.bytes(width) // the size of an element, as a last mode
	if order != len(a.shape)+1 || len(a.shape) == 0 || raw.CheckShape(a.chunk) != nil {
		return damaged("the chunks do not fit the array")
	}
	if err := cmp.Or(raw.CheckDense(a.chunk), raw.CheckDense([]int{int(tensor.Entries(a.chunk)), (a.elementSize + 7) / 8})); err != nil {
		return err
	}
	index, whole := oldTreeIndex, location{size: uint64(a.chunkBytes())}
	if version >= 4 {
		index = c.int(1)
		if index == singleChunk && a.flags&filteredSingleFlag != 0 {
			whole.size, whole.skipped = c.long(), c.field(4)
		}
		c.bytes(map[int]int{fixedArrayIndex: 1, extensibleArrayIndex: 5, newTreeIndex: 6}[index]) // what the index's header repeats
		address = c.long()
	}
	if address == nowhere {
		return nil
	}
	whole.address = address
	return a.readIndex(index, whole)
}

// readIndex lists the chunks of the index at first.address, which is the first chunk itself if there is no index.
func (a *chunkedArray) readIndex(index int, first location) error {
	order := len(a.shape)
	numbered := func(number uint64, entry *cursor) error { return a.addNumbered(number, a.location(entry)) }
	switch index {
	case oldTreeIndex:
		return a.file.leaves(first.address, 8*(order+2), 0, func(key *cursor, address uint64) error {
			at := location{address, key.field(4), key.field(4)}
			cell := make([]uint64, order)
			for mode := range cell {
				offset, size := key.long(), uint64(a.chunk[mode])
				if cell[mode] = offset / size; offset%size != 0 {
					return damaged("a chunk lies between the array's chunks")
				}
			}
			return a.add(cell, at)
		})
	case singleChunk:
		return a.addNumbered(0, first)
	case implicitIndex:
		count := 1.0
		for mode := range a.shape {
			count *= float64(a.cellsAlong(mode))
		}
		if _, err := raw.Section(a.file.contents, first.address, uint64(min(count*a.chunkBytes(), 1<<62))); err != nil {
			return err
		}
		for number := range uint64(count) {
			if err := a.addNumbered(number, location{address: first.address + number*first.size, size: first.size}); err != nil {
				return err
			}
		}
		return nil
	case fixedArrayIndex:
		return a.file.fixedArray(first.address, numbered)
	case extensibleArrayIndex:
		return a.file.extensibleArray(first.address, numbered)
	case newTreeIndex:
		return a.file.records(first.address, func(record *cursor) error {
			at := a.location(&cursor{rest: record.bytes(len(record.rest) - 8*order)})
			cell := make([]uint64, order)
			for mode := range cell {
				cell[mode] = record.long()
			}
			return a.add(cell, at)
		})
	}
	return unsupported(fmt.Sprintf("an array with chunk index %d", index))
}

// location reads an address and, for a filtered chunk, its size and its skipped filters.
func (a *chunkedArray) location(entry *cursor) location {
	at := location{address: entry.long(), size: uint64(a.chunkBytes())}
	if len(entry.rest) > 4 {
		at.size = entry.field(len(entry.rest) - 4)
		at.skipped = entry.field(4)
	}
	return at
}

// cellsAlong counts the chunks along a mode that has grown to its limit.
func (a *chunkedArray) cellsAlong(mode int) uint64 {
	return (max(a.limits[mode], 1)-1)/uint64(a.chunk[mode]) + 1
}

// addNumbered adds a chunk by its number in NumPy's order, in which an unlimited mode comes first.
func (a *chunkedArray) addNumbered(number uint64, at location) error {
	cell, slowest := make([]uint64, len(a.shape)), max(0, slices.Index(a.limits, nowhere))
	for mode := range slices.Backward(cell) {
		if mode != slowest {
			cell[mode], number = number%a.cellsAlong(mode), number/a.cellsAlong(mode)
		}
	}
	cell[slowest] = number
	return a.add(cell, at)
}

// add lists the chunk in a cell of the grid, if it was written, and checks that its bytes can hold it.
func (a *chunkedArray) add(cell []uint64, at location) (err error) {
	if at.address == nowhere {
		return nil
	}
	c := chunk{skipped: at.skipped, corner: make([]int, len(cell))}
	for mode, n := range a.shape {
		if n == 0 || cell[mode] > uint64((n-1)/a.chunk[mode]) { // the array may grow to there
			if a.limits[mode] > uint64(n) {
				return nil
			}
			return damaged("a chunk lies outside the array")
		}
		c.corner[mode] = int(cell[mode]) * a.chunk[mode]
		if a.flags&plainEdgesFlag != 0 && c.corner[mode]+a.chunk[mode] > n {
			c.skipped = allFilters
		}
	}
	if a.chunkBytes() > ratioOf(a.filters)*float64(at.size) {
		return damaged(fmt.Sprintf("it claims %s for a chunk of %d bytes", raw.Size(a.chunkBytes()), at.size))
	}
	c.data, err = a.file.parts.Section(at.address, at.size)
	a.stored = append(a.stored, c)
	return err
}

// place copies the part of a chunk that is inside the array to the slab of its layer, a row at a time.
func (a *chunkedArray) place(slab []byte, shape, corner []int, elements []byte) {
	last, slabStart := len(shape)-1, corner[0]*int(tensor.Entries(shape[1:]))
	inside := func(mode int) int { return min(a.shape[mode], shape[mode]) }
	rowBytes := max(0, min(a.chunk[last], inside(last)-corner[last])) * a.elementSize
	number := 0
	for row := range slices.Chunk(elements, a.chunk[last]*a.elementSize) {
		offset, stride, wanted := corner[last], shape[last], rowBytes > 0
		for mode, rest := last-1, number; mode >= 0; mode, rest = mode-1, rest/a.chunk[mode] {
			i := corner[mode] + rest%a.chunk[mode]
			offset, stride, wanted = offset+i*stride, stride*shape[mode], wanted && i < inside(mode)
		}
		if wanted {
			copy(slab[(offset-slabStart)*a.elementSize:], row[:rowBytes])
		}
		number++
	}
}
