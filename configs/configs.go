// Package configs holds the built-in experiments: a folder for each paper, and examples to start from.
package configs

import (
	"embed"
	"fmt"
	"io/fs"
	"path"
	"slices"
	"strings"

	"github.com/lacuna-tc/lacuna/internal/text/strict"
)

//go:embed */*.yaml
var files embed.FS

const ending = ".yaml"

// Names returns those of all built-in experiments, such as kressner/fig4, in order.
func Names() []string {
	names, _ := fs.Glob(files, "*/*"+ending) // the pattern is well formed
	for i, name := range names {
		names[i] = strings.TrimSuffix(name, ending)
	}
	slices.Sort(names)
	return names
}

// Text returns the config of a built-in experiment.
func Text(name string) ([]byte, error) { return files.ReadFile(name + ending) }

// Find returns the experiments that a word stands for: one's name, its start up to a / or -, or, if no other group
// has it too, that without the group.
func Find(word string) ([]string, error) {
	word = strings.TrimSuffix(strings.TrimSuffix(strings.ToLower(word), ending), "/")
	matches := func(name string) bool {
		return name == word || strings.HasPrefix(name, word+"/") || strings.HasPrefix(name, word+"-")
	}
	var whole, short, known []string
	for _, name := range Names() {
		if matches(name) {
			whole = append(whole, name)
		} else if matches(path.Base(name)) {
			short = append(short, name)
		}
		if group := path.Dir(name); !slices.Contains(known, group) {
			known = append(known, group)
		}
	}
	switch {
	case whole != nil:
		return whole, nil
	case short == nil && slices.Contains(known, path.Dir(word)):
		// The nearest name may be another paper's, or another figure.
		group, _ := Find(path.Dir(word))
		return nil, fmt.Errorf("unknown experiment %q: choose from %s; `lacuna list %s` says what each shows", word, strings.Join(group, ", "), path.Dir(word))
	case short == nil:
		return nil, strict.Unknown("experiment", word, append(known, Names()...))
	case path.Dir(short[0]) != path.Dir(short[len(short)-1]):
		return nil, fmt.Errorf("%q could be any of %s", word, strings.Join(short, ", "))
	}
	return short, nil
}
