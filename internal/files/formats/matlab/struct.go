package matlab

import (
	"bytes"
	"errors"
	"fmt"
	"slices"

	"github.com/lacuna-tc/lacuna/internal/files/formats/raw"
	"github.com/lacuna-tc/lacuna/internal/text/label"
	"github.com/lacuna-tc/lacuna/tensor"
)

// hasFields says whether the matrix is a struct, or an object that is stored like one, such as a tensor of Tensor Toolbox.
func (m *matrix) hasFields() bool { return m.class() == mxStruct || m.class() == mxObject }

// eachField visits the fields of a struct that has been read as far as its name, until visit returns false.
func (m *matrix) eachField(visit func(number int, field *matrix) bool) error {
	if tensor.Entries(m.shape) != 1 {
		return fmt.Errorf("an array of %s structs cannot be read: save the one that you need as a variable of its own", label.Shape(m.shape))
	}
	names, err := m.fieldNames()
	if err != nil {
		return err
	}
	for number, name := range names {
		_, size, err := m.tag()
		if err != nil {
			return err
		}
		end := m.stream.Left() - size
		field := &matrix{stream: m.stream, order: m.order, flags: mxDouble, shape: []int{0, 0}} // an empty one may have no parts
		if size > 0 {
			if err := field.readHead(); err != nil {
				return err
			}
		}
		if field.name = name; !visit(number, field) {
			return nil
		}
		if err := m.stream.Skip(m.stream.Left() - end); err != nil {
			return err
		}
	}
	return nil
}

func (m *matrix) fieldNames() (names []string, err error) {
	if m.class() == mxObject {
		if _, err := m.field(); err != nil { // the name of its class
			return nil, err
		}
	}
	width, err := m.field()
	if err != nil {
		return nil, err
	}
	_, size, err := m.tag()
	if err != nil {
		return nil, err
	}
	if len(width) != 4 || m.order.Uint32(width) == 0 && size > 0 || size > maxFieldNames {
		return nil, errors.New("the file is damaged: the names of a struct's fields have impossible sizes")
	}
	table, err := m.stream.Bytes(size)
	for padded := range slices.Chunk(table, max(1, int(m.order.Uint32(width)))) {
		name, _, _ := bytes.Cut(padded, []byte{0})
		names = append(names, string(name))
	}
	return names, err
}

// fields lists those of the struct that e is.
func (e element) fields() (fields []raw.Variable, err error) {
	m, err := e.open()
	if err != nil {
		return nil, err
	}
	err = m.eachField(func(number int, field *matrix) bool {
		inner := e
		inner.path = append(slices.Clone(e.path), number)
		fields = append(fields, inner.variable(field))
		return true
	})
	return fields, err
}

// enter returns the field of this number, read as far as its name.
func (m *matrix) enter(wanted int) (found *matrix, err error) {
	err = m.eachField(func(number int, field *matrix) bool {
		found = field
		return number != wanted
	})
	return found, err
}
