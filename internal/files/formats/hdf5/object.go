package hdf5

import (
	"cmp"
	"fmt"
	"slices"
)

// The messages of an object header that matter here.
const (
	dataspaceMessage     = 0x01
	linkInfoMessage      = 0x02
	datatypeMessage      = 0x03
	fillMessage          = 0x05
	linkMessage          = 0x06
	externalMessage      = 0x07
	layoutMessage        = 0x08
	filterMessage        = 0x0b
	attributeMessage     = 0x0c
	continuationMessage  = 0x10
	symbolTableMessage   = 0x11
	attributeInfoMessage = 0x15
)

// sharedFlag marks a message that only says where the real one is.
const sharedFlag = 2

// Object is a group, an array or a named type.
type Object struct {
	// Address is what references to it hold.
	Address uint64
	// Attributes are in the order of their creation if the file tracks that, and else in that of the file.
	Attributes []Attribute

	file       file
	messages   map[int][]byte
	links      [][]byte
	sharesType bool
}

func (o *Object) message(kind int) *cursor { return &cursor{rest: o.messages[kind]} }

// headerStyle is how the messages of a header are framed.
type headerStyle struct {
	isNew, tracksCreation bool
}

func (f file) object(address uint64) (*Object, error) {
	if o := f.objects[address]; o != nil {
		return o, nil
	}
	first, style, err := f.firstBlock(address)
	if err != nil {
		return nil, err
	}
	o := &Object{Address: address, file: f, messages: map[int][]byte{}}
	for blocks := []*cursor{first}; len(blocks) > 0; blocks = blocks[1:] {
		further, err := o.readMessages(blocks[0], style)
		if err != nil {
			return nil, err
		}
		blocks = append(blocks, further...)
	}
	err = o.dense(attributeInfoMessage, 2, func(heap *fractalHeap, record *cursor) error {
		id, flags, created := record.bytes(8), record.int(1), record.int(4)
		if flags&sharedFlag != 0 {
			return errSharedMessages
		}
		message, err := heap.get(id)
		if err == nil {
			o.addAttribute(message, created)
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	slices.SortStableFunc(o.Attributes, func(a, b Attribute) int { return cmp.Compare(a.created, b.created) })
	f.objects[address] = o
	return o, nil
}

var errSharedMessages = unsupported("a file with a table of shared messages")

// firstBlock returns the messages that follow the start of a header.
func (f file) firstBlock(address uint64) (*cursor, headerStyle, error) {
	const oldPrefix = 16
	const tracksCreation, hasLimits, hasTimes = 4, 16, 32
	head, err := f.at(address, oldPrefix)
	if err != nil {
		return nil, headerStyle{}, err
	}
	if head.rest[0] == 1 {
		head.bytes(8) // the version, and the counts of messages and of references
		block, err := f.at(address+oldPrefix, head.field(4))
		return block, headerStyle{}, err
	}
	if string(head.bytes(5)) != "OHDR\x02" {
		return nil, headerStyle{}, damaged(fmt.Sprintf("there is no object at address %d", address))
	}
	flags := head.int(1)
	prefix, width := 6, 1<<(flags&3)
	if flags&hasTimes != 0 {
		prefix += 16
	}
	if flags&hasLimits != 0 {
		prefix += 4
	}
	size, err := f.at(address+uint64(prefix), uint64(width))
	if err != nil {
		return nil, headerStyle{}, err
	}
	block, err := f.summed(address, uint64(prefix+width)+min(size.field(width), 1<<62), "")
	if err != nil {
		return nil, headerStyle{}, err
	}
	block.bytes(prefix + width)
	return block, headerStyle{isNew: true, tracksCreation: flags&tracksCreation != 0}, nil
}

// next reads the frame of a message. It returns a nil body at the gap with which a block may end.
func (s headerStyle) next(c *cursor) (kind, flags, created int, body *cursor) {
	var size int
	if s.isNew {
		kind, size, flags = c.int(1), c.int(2), c.int(1)
	} else {
		kind, size, flags = c.int(2), c.int(2), c.int(4)
	}
	if s.tracksCreation {
		created = c.int(2)
	}
	if c.overrun {
		return 0, 0, 0, nil
	}
	return kind, flags, created, &cursor{rest: c.bytes(size)}
}

// readMessages returns the further blocks to which this one points.
func (o *Object) readMessages(c *cursor, style headerStyle) (further []*cursor, err error) {
	for {
		kind, flags, created, body := style.next(c)
		switch {
		case body == nil:
			return further, nil
		case c.overrun:
			return nil, damaged("a message is longer than its header")
		case kind == datatypeMessage:
			o.messages[kind], o.sharesType = body.rest, flags&sharedFlag != 0
		case flags&sharedFlag != 0:
			return nil, errSharedMessages
		case kind == continuationMessage:
			block, err := o.file.furtherBlock(body.long(), body.long(), style)
			if err != nil {
				return nil, err
			}
			further = append(further, block)
		case kind == attributeMessage:
			o.addAttribute(body, created)
		case kind == linkMessage:
			o.links = append(o.links, body.rest)
		default:
			o.messages[kind] = body.rest
		}
	}
}

func (f file) furtherBlock(address, size uint64, style headerStyle) (*cursor, error) {
	if style.isNew {
		return f.summed(address, size-checksumSize, "OCHK")
	}
	return f.at(address, size)
}

// IsArray tells an array from a group or a named type.
func (o *Object) IsArray() bool { return o.messages[dataspaceMessage] != nil }

// Shape returns the sizes of an array, with the slowest mode first, as NumPy has them.
func (o *Object) Shape() []int {
	shape, _ := dataspace(o.message(dataspaceMessage))
	return shape
}

// IsUnlimited says whether a mode may grow without end.
func (o *Object) IsUnlimited(mode int) bool {
	_, limits := dataspace(o.message(dataspaceMessage))
	return limits[mode] == nowhere
}

// dataspace returns the sizes of the modes, and those to which they may grow. What holds nothing has one mode of size 0.
func dataspace(c *cursor) (shape []int, limits []uint64) {
	const hasLimits, holdsNothing = 1, 2
	version, order, flags, kind := c.int(1), c.int(1), c.int(1), c.int(1)
	if version == 1 {
		c.bytes(4)
	} else if kind == holdsNothing {
		return []int{0}, []uint64{0}
	}
	shape, limits = make([]int, order), make([]uint64, order)
	for mode := range shape {
		limits[mode] = c.long()
		shape[mode] = int(min(limits[mode], 1<<62))
	}
	if flags&hasLimits != 0 {
		for mode := range limits {
			limits[mode] = c.long()
		}
	}
	return shape, limits
}
