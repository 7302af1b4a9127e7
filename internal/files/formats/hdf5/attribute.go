package hdf5

import (
	"slices"

	"github.com/lacuna-tc/lacuna/internal/files/formats/raw"
	"github.com/lacuna-tc/lacuna/tensor"
)

// Attribute is a small array that describes an object.
type Attribute struct {
	Name string

	file       file
	datatype   []byte
	sharesType bool
	count      float64
	data       []byte // and perhaps padding
	created    int
}

func (o *Object) addAttribute(c *cursor, created int) {
	version, flags := c.int(1), c.int(1)
	sizes := [3]int{c.int(2), c.int(2), c.int(2)} // of the name, the type and the shape
	if version == 3 {
		c.bytes(1) // the name's encoding
	}
	var parts [3][]byte
	for i, size := range sizes {
		if parts[i] = c.bytes(size); version == 1 {
			c.bytes(-size & 7)
		}
	}
	shape, _ := dataspace(&cursor{rest: parts[2]})
	o.Attributes = append(o.Attributes, Attribute{
		Name: terminated(parts[0]), file: o.file, datatype: parts[1], sharesType: version > 1 && flags&1 != 0,
		count: tensor.Entries(shape), data: c.rest, created: created,
	})
}

// Attribute returns the one of this name. If there is none, the result holds nothing.
func (o *Object) Attribute(name string) (a Attribute, found bool) {
	i := slices.IndexFunc(o.Attributes, func(a Attribute) bool { return a.Name == name })
	if i < 0 {
		return Attribute{}, false
	}
	return o.Attributes[i], true
}

// Text returns an attribute that is one string, or "".
func (o *Object) Text(name string) string {
	a, _ := o.Attribute(name)
	if texts, _ := a.Texts(); len(texts) == 1 {
		return texts[0]
	}
	return ""
}

// Numbers returns an attribute that holds numbers, or nil.
func (o *Object) Numbers(name string) []float64 {
	a, _ := o.Attribute(name)
	t, data := a.Value()
	if t.Class != Numbers {
		return nil
	}
	numbers := make([]float64, len(data)/t.Size)
	t.Number.Decode(numbers, data)
	return numbers
}

// Value returns the type and the bytes of the elements. The class is Other if the attribute lacks the bytes.
func (a Attribute) Value() (Datatype, []byte) {
	t := a.file.datatype(a.datatype, a.sharesType)
	if size := a.count * float64(t.Size); size <= float64(len(a.data)) {
		return t, a.data[:int(size)]
	}
	return Datatype{}, nil
}

// Texts returns the elements if they are strings, and otherwise nil.
func (a Attribute) Texts() ([]string, error) { return a.file.texts(a.Value()) }

// References returns the first address of each list of references, or 0 where a list is empty.
func (a Attribute) References() (addresses []uint64, err error) {
	t, data := a.Value()
	if t.Class != ReferenceLists {
		return nil, nil
	}
	for element := range slices.Chunk(data, t.Size) {
		list, err := a.file.varying(element)
		if err != nil {
			return nil, err
		}
		addresses = append(addresses, (&cursor{rest: []byte(list[:min(len(list), 8)])}).long())
	}
	return addresses, nil
}

func (f file) texts(t Datatype, data []byte) (texts []string, err error) {
	if t.Class != FixedText && t.Class != VaryingText {
		return nil, nil
	}
	room := f.contents.Size()
	for element := range slices.Chunk(data, t.Size) {
		text := terminated(element)
		if t.Class == VaryingText {
			if text, err = f.varying(element); err != nil {
				return nil, err
			}
			if room -= int64(len(text)); room < 0 {
				return nil, damaged("it claims more text than the " + raw.Size(float64(f.contents.Size())) + " that it has")
			}
		}
		texts = append(texts, text)
	}
	return texts, nil
}

// varying returns the bytes of an element of varying length.
func (f file) varying(element []byte) (string, error) {
	c := &cursor{rest: element}
	if c.int(4) == 0 {
		return "", nil
	}
	return f.globalObject(c.long(), c.int(4))
}
