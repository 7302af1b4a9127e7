package hdf5

import (
	"cmp"
	"errors"
	"slices"
)

// The kinds of links.
const (
	hardLink = 0
	softLink = 1
)

// ErrAlias is the cause for a soft link, which is another name for a member that has its own.
var ErrAlias = errors.New("it is a soft link: name the array that it points to")

// Link names a member of a group.
type Link struct {
	Name    string
	kind    int
	created uint64 // its place in the order of creation, if the file tracks that
	address uint64
	file    file
}

// Open reads the member's header.
func (l Link) Open() (*Object, error) {
	switch l.kind {
	case hardLink:
		return l.file.object(l.address)
	case softLink:
		return nil, ErrAlias
	}
	return nil, errors.New("it is a link to another file, which is not followed: name that file")
}

// Links lists the members of a group in the order of their creation, or else of their names.
func (o *Object) Links() (links []Link, err error) {
	if o.messages[symbolTableMessage] != nil {
		return o.symbolTable()
	}
	for _, message := range o.links {
		links = append(links, o.file.link(&cursor{rest: message}))
	}
	err = o.dense(linkInfoMessage, 8, func(heap *fractalHeap, record *cursor) error {
		record.bytes(4) // the hash of the name
		message, err := heap.get(record.rest)
		if err == nil {
			links = append(links, o.file.link(message))
		}
		return err
	})
	slices.SortFunc(links, func(a, b Link) int { return cmp.Or(cmp.Compare(a.created, b.created), cmp.Compare(a.Name, b.Name)) })
	return links, err
}

// dense visits the records of the links or attributes that are too many for the header. The message says where they are.
func (o *Object) dense(info, counterWidth int, visit func(*fractalHeap, *cursor) error) error {
	if o.messages[info] == nil {
		return nil
	}
	c := o.message(info)
	c.bytes(1) // the version
	if tracksCreation := c.int(1)&1 != 0; tracksCreation {
		c.bytes(counterWidth)
	}
	address, index := c.long(), c.long()
	if address == nowhere {
		return nil
	}
	heap, err := o.file.fractalHeap(address)
	if err != nil {
		return err
	}
	return o.file.records(index, func(record *cursor) error { return visit(heap, record) })
}

func (f file) link(c *cursor) Link {
	const hasCreation, hasKind, hasEncoding = 4, 8, 16
	c.bytes(1) // the version
	l, flags := Link{file: f}, c.int(1)
	if flags&hasKind != 0 {
		l.kind = c.int(1)
	}
	if flags&hasCreation != 0 {
		l.created = c.long()
	}
	if flags&hasEncoding != 0 {
		c.bytes(1)
	}
	name := c.bytes(int(c.field(1 << (flags & 3))))
	l.Name, l.address = string(name[:min(len(name), maxName)]), c.long()
	return l
}

// symbolTable lists a group of the old layout.
func (o *Object) symbolTable() ([]Link, error) {
	table := o.message(symbolTableMessage)
	index := table.long()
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
	err = o.file.leaves(index, 8, 0, func(_ *cursor, node uint64) error {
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
			link := Link{Name: terminated(names[at:min(size, at+maxName)]), address: address, file: o.file}
			if address == nowhere {
				link.kind = softLink
			}
			links = append(links, link)
		}
		return err
	})
	return links, err
}
