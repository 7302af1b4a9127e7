package strict

import (
	"encoding"
	"encoding/json"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"time"
	"unicode"

	"gopkg.in/yaml.v3"
)

// Decode fills what target points to from a tree that Parse returned. Keys that are absent leave their fields alone.
//
// Fields are named by their yaml tags, and ",inline" lifts the fields of a struct. A *yaml.Node is kept as it is.
// A type may read itself through UnmarshalYAML (built on Decode, never on Node.Decode), a scalar through
// UnmarshalText, and a string type may take any value through UnmarshalJSON. One value serves for a list of one.
// Each value that was read and has a method Validate() error is then asked.
//
// A field that is left at zero stands for its default. So that a written 0 never turns into that default, it is
// refused unless the struct is a Zeroer that accepts it. Pointers, unsigned numbers and the items of lists take 0 as it is.
func Decode(node *yaml.Node, target any) error {
	return decoder{}.decode(node, reflect.ValueOf(target).Elem())
}

// DecodeForeign is Decode for a struct from outside this module, whose defaults are unknown.
// Unless the struct is a Zeroer, it gets a written 0 as it is.
func DecodeForeign(node *yaml.Node, target any) error {
	return decoder{foreign: true}.decode(node, reflect.ValueOf(target).Elem())
}

// Zeroer is a struct in which some numbers may be written as 0.
type Zeroer interface {
	// SetZero is given a pointer to one of the struct's fields. It makes that field mean 0, or reports that it cannot.
	SetZero(field any) bool
}

type decoder struct{ foreign bool }

func (d decoder) decode(node *yaml.Node, v reflect.Value) error {
	if v.Type() == reflect.TypeFor[*yaml.Node]() {
		v.Set(reflect.ValueOf(node))
		return nil
	}
	if IsNull(node) {
		return Errorf(node, "a value is missing: give one, or leave the key out")
	}
	if err := d.fill(node, v); err != nil {
		return Under("", node, err)
	}
	return validate(node, v)
}

// validate puts a fault at the line of the first key that its message names.
func validate(node *yaml.Node, v reflect.Value) error {
	validator, ok := v.Addr().Interface().(interface{ Validate() error })
	if !ok {
		return nil
	}
	err := validator.Validate()
	if err == nil {
		return nil
	}
	for word := range strings.FieldsFuncSeq(err.Error(), func(r rune) bool { return !unicode.IsLetter(r) && r != '_' }) {
		if named := Get(node, word); named != nil {
			return Under("", named, err)
		}
	}
	return Under("", node, err)
}

func (d decoder) fill(node *yaml.Node, v reflect.Value) error {
	target := v.Addr().Interface()
	if custom, ok := target.(yaml.Unmarshaler); ok {
		return custom.UnmarshalYAML(node)
	}
	if custom, ok := target.(encoding.TextUnmarshaler); ok && node.Kind == yaml.ScalarNode {
		return custom.UnmarshalText([]byte(node.Value))
	}
	if custom, ok := target.(json.Unmarshaler); ok && v.Kind() == reflect.String {
		return custom.UnmarshalJSON(JSON(node))
	}
	switch v.Kind() {
	case reflect.Pointer:
		if v.IsNil() {
			v.Set(reflect.New(v.Type().Elem()))
		}
		return d.decode(node, v.Elem())
	case reflect.Struct, reflect.Map:
		if node.Kind != yaml.MappingNode {
			return fmt.Errorf("expected keys and values, as in {key: value}, but found %s", describe(node))
		}
		if v.Kind() == reflect.Map {
			return d.fillMap(node, v)
		}
		return d.fillStruct(node, v)
	case reflect.Slice, reflect.Array:
		return d.fillList(Items(node), v)
	}
	if node.Kind != yaml.ScalarNode {
		return fmt.Errorf("expected one value, but found %s", describe(node))
	}
	return fillScalar(node.Value, v)
}

func describe(node *yaml.Node) string {
	switch node.Kind {
	case yaml.SequenceNode:
		return "a list"
	case yaml.MappingNode:
		return "keys and values"
	}
	return fmt.Sprintf("%.60q", node.Value)
}

func (d decoder) fillList(items []*yaml.Node, v reflect.Value) error {
	if v.Kind() == reflect.Slice {
		v.Set(reflect.MakeSlice(v.Type(), len(items), len(items)))
	} else if v.Len() != len(items) {
		return fmt.Errorf("expected a list of %d values, but found %d", v.Len(), len(items))
	}
	for i, item := range items {
		if IsNull(item) {
			return Errorf(item, "item %d of the list is null: give it a value", i+1)
		}
		if err := d.decode(item, v.Index(i)); err != nil {
			return err
		}
	}
	return nil
}

func (d decoder) fillMap(node *yaml.Node, v reflect.Value) error {
	v.Set(reflect.MakeMap(v.Type()))
	for key, value := range Pairs(node) {
		k, item := reflect.New(v.Type().Key()).Elem(), reflect.New(v.Type().Elem()).Elem()
		if err := d.decode(key, k); err != nil {
			return err
		}
		if err := d.decode(value, item); err != nil {
			return Under(key.Value, value, err)
		}
		v.SetMapIndex(k, item)
	}
	return nil
}

func (d decoder) fillStruct(node *yaml.Node, v reflect.Value) error {
	fields := Fields(v.Type())
	for key, value := range Pairs(node) {
		at := slices.IndexFunc(fields, func(f Field) bool { return f.Key == key.Value })
		if at < 0 {
			return Under("", key, Unknown("key", key.Value, Keys(v.Type())))
		}
		field := v.FieldByIndex(fields[at].Index)
		err := d.decode(value, field)
		if err == nil {
			err = d.checkZero(v, field)
		}
		if err != nil {
			return Under(key.Value, value, err)
		}
	}
	for field, inner := range v.Fields() {
		if isInline(field) && field.IsExported() {
			if err := validate(node, inner); err != nil {
				return err
			}
		}
	}
	return nil
}

// checkZero applies Decode's rule for a written 0 to a field of the struct owner.
func (d decoder) checkZero(owner, field reflect.Value) error {
	if !field.CanInt() && !field.CanFloat() || !field.IsZero() {
		return nil
	}
	accepted := d.foreign
	if zeroer, ok := owner.Addr().Interface().(Zeroer); ok {
		accepted = zeroer.SetZero(field.Addr().Interface())
	}
	if !accepted {
		return errors.New("it cannot be 0: give a value above that, or leave the key out for its default")
	}
	return nil
}

func fillScalar(text string, v reflect.Value) error {
	switch {
	case v.Type() == reflect.TypeFor[time.Duration]():
		d, err := duration(text)
		v.SetInt(int64(d))
		return err
	case v.Kind() == reflect.String:
		v.SetString(text)
		return nil
	case v.Kind() == reflect.Bool:
		b, err := boolean(text)
		v.SetBool(b)
		return err
	case v.CanFloat():
		x, err := Float(text)
		v.SetFloat(x)
		return err
	case !v.CanInt() && !v.CanUint():
		return errors.New("this cannot be set from a config")
	}
	switch n, err := integer(text); {
	case err != nil:
		return err
	case v.CanInt() && n.IsInt64() && !v.OverflowInt(n.Int64()):
		v.SetInt(n.Int64())
	case v.CanUint() && n.IsUint64() && !v.OverflowUint(n.Uint64()):
		v.SetUint(n.Uint64())
	case v.CanUint() && n.Sign() < 0:
		return fmt.Errorf("%s must not be negative", text)
	default:
		return fmt.Errorf("%s is too large", text)
	}
	return nil
}
