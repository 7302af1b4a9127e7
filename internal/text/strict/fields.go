package strict

import (
	"fmt"
	"reflect"
	"slices"
	"strings"
	"sync"
)

// Field is a key that a struct takes.
type Field struct {
	Key string
	reflect.StructField
}

var fieldCache sync.Map

// Fields returns the keys of a struct type, those of its inline structs included. The caller must not change them.
func Fields(t reflect.Type) []Field {
	if cached, ok := fieldCache.Load(t); ok {
		return cached.([]Field)
	}
	var fields []Field
	for field := range t.Fields() {
		key, _, _ := strings.Cut(field.Tag.Get("yaml"), ",")
		if isInline(field) {
			for _, inner := range Fields(field.Type) {
				inner.Index = slices.Concat(field.Index, inner.Index)
				fields = append(fields, inner)
			}
		} else if key != "" && key != "-" {
			fields = append(fields, Field{key, field})
		}
	}
	fieldCache.Store(t, fields)
	return fields
}

// Keys returns the names of the Fields.
func Keys(t reflect.Type) []string {
	var keys []string
	for _, field := range Fields(t) {
		keys = append(keys, field.Key)
	}
	return keys
}

func isInline(field reflect.StructField) bool {
	tag := field.Tag.Get("yaml")
	return field.Type.Kind() == reflect.Struct && (strings.HasSuffix(tag, ",inline") || field.Anonymous && tag == "")
}

// Unknown returns the error for a name that is not among the known ones. It suggests the nearest, or lists them all.
// The kind is a word such as "key" or "solver".
func Unknown(kind, name string, known []string) error {
	if len(known) == 0 {
		return fmt.Errorf("unknown %s %.60q: there are none to choose from", kind, name)
	}
	nearest, least := "", min(len(name)/3+1, 4)+1
	for _, candidate := range known {
		if len(name) > len(candidate)+least {
			continue
		}
		if d := distance(strings.ToLower(name), strings.ToLower(candidate)); d < least {
			nearest, least = candidate, d
		}
	}
	if nearest == "" {
		return fmt.Errorf("unknown %s %.60q: choose from %s", kind, name, strings.Join(known, ", "))
	}
	return fmt.Errorf("unknown %s %q: did you mean %q?", kind, name, nearest)
}

// distance counts the insertions, deletions, changes and swaps of neighbours that turn a into b.
func distance(a, b string) int {
	d := make([][]int, len(a)+1)
	for i := range d {
		d[i] = make([]int, len(b)+1)
		for j := range d[i] {
			if i == 0 || j == 0 {
				d[i][j] = i + j
				continue
			}
			d[i][j] = min(d[i-1][j], d[i][j-1], d[i-1][j-1]) + 1
			if a[i-1] == b[j-1] {
				d[i][j] = d[i-1][j-1]
			} else if i > 1 && j > 1 && a[i-1] == b[j-2] && a[i-2] == b[j-1] {
				d[i][j] = min(d[i][j], d[i-2][j-2]+1)
			}
		}
	}
	return d[len(a)][len(b)]
}
