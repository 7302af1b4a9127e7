// Package help describes the options of the built-in solvers to users. An option's text is the first paragraph of
// its field's Go comment, so it is written once. Comments are not compiled in, so options.txt holds an extract:
//
//	go test ./solvers/builtin -run Manual -update
package help

import (
	_ "embed" // for the extract
	"strings"
)

// extract has a line for each option: the solver's name, the key and the text, with a space between them.
//
//go:embed options.txt
var extract string

// Option returns the text of a solver's option, or "" if there is none.
func Option(solver, key string) string {
	for line := range strings.Lines(extract) {
		if text, ok := strings.CutPrefix(line, solver+" "+key+" "); ok {
			return strings.TrimSpace(text)
		}
	}
	return ""
}
