package strict

import (
	"cmp"
	"encoding"
	"encoding/json"
	"errors"
	"fmt"
	"reflect"
	"regexp"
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
// A number whose doc tag states a default other than 0 cannot be set to 0. Each value that was read and has a method Validate() error is then asked.
func Decode(node *yaml.Node, target any) error { return decode(node, reflect.ValueOf(target).Elem()) }

func decode(node *yaml.Node, v reflect.Value) error {
	if v.Type() == reflect.TypeFor[*yaml.Node]() {
		v.Set(reflect.ValueOf(node))
		return nil
	}
	if IsNull(node) {
		return Errorf(node, "a value is missing: give one, or leave the key out")
	}
	if err := fill(node, v); err != nil {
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

func fill(node *yaml.Node, v reflect.Value) error {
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
		return decode(node, v.Elem())
	case reflect.Struct, reflect.Map:
		if node.Kind != yaml.MappingNode {
			return fmt.Errorf("expected keys and values, as in {key: value}, but found %s", describe(node))
		}
		if v.Kind() == reflect.Map {
			return fillMap(node, v)
		}
		return fillStruct(node, v)
	case reflect.Slice, reflect.Array:
		return fillList(Items(node), v)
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

func fillList(items []*yaml.Node, v reflect.Value) error {
	if v.Kind() == reflect.Slice {
		v.Set(reflect.MakeSlice(v.Type(), len(items), len(items)))
	} else if v.Len() != len(items) {
		return fmt.Errorf("expected a list of %d values, but found %d", v.Len(), len(items))
	}
	for i, item := range items {
		if IsNull(item) {
			return Errorf(item, "item %d of the list is null: give it a value", i+1)
		}
		if err := decode(item, v.Index(i)); err != nil {
			return err
		}
	}
	return nil
}

func fillMap(node *yaml.Node, v reflect.Value) error {
	v.Set(reflect.MakeMap(v.Type()))
	for key, value := range Pairs(node) {
		k, item := reflect.New(v.Type().Key()).Elem(), reflect.New(v.Type().Elem()).Elem()
		if err := decode(key, k); err != nil {
			return err
		}
		if err := decode(value, item); err != nil {
			return Under(key.Value, value, err)
		}
		v.SetMapIndex(k, item)
	}
	return nil
}

func fillStruct(node *yaml.Node, v reflect.Value) error {
	fields := Fields(v.Type())
	for key, value := range Pairs(node) {
		at := slices.IndexFunc(fields, func(f Field) bool { return f.Key == key.Value })
		if at < 0 {
			return Under("", key, Unknown("key", key.Value, Keys(v.Type())))
		}
		field := v.FieldByIndex(fields[at].Index)
		if err := cmp.Or(decode(value, field), keepZero(fields[at], field)); err != nil {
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

var statedDefault = regexp.MustCompile(`\(default:? (.*)\)`)

// keepZero sees that a written 0 does not turn into the default that a zero field stands for. It stores the field's
// zero tag in its place, and without that tag refuses it.
func keepZero(field Field, v reflect.Value) error {
	if !v.CanInt() && !v.CanFloat() || !v.IsZero() {
		return nil
	}
	if substitute, ok := field.Tag.Lookup("zero"); ok {
		return fillScalar(substitute, v)
	}
	stated := statedDefault.FindStringSubmatch(field.Tag.Get("doc"))
	if stated == nil {
		return nil
	}
	if first, _, _ := strings.Cut(stated[1], ","); first == "0" || first == "none" {
		return nil
	}
	return fmt.Errorf("it cannot be 0: give a value above that, or leave the key out for its default (%s)", stated[1])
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
