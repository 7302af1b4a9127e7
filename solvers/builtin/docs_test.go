package builtin

import (
	"flag"
	"fmt"
	"os"
	"reflect"
	"strings"
	"testing"

	"github.com/lacuna-tc/lacuna/internal/files/atomicfile"
	"github.com/lacuna-tc/lacuna/internal/text/strict"
)

var update = flag.Bool("update", false, "write the reference in docs/solvers.md again")

const (
	manual = "../../docs/solvers.md"
	marker = "<!-- The rest is written by: go test ./solvers/builtin -run Manual -update -->\n"
)

func options(e Entry) []strict.Field { return strict.Fields(reflect.TypeOf(e.New()).Elem()) }

func reference(t *testing.T) string {
	var page strings.Builder
	escape := strings.NewReplacer("|", `\|`, "*", `\*`, "<", "&lt;").Replace
	entries := append(All(), externalSolver)
	page.WriteString("\n## All solvers\n\n† marks a reconstruction: some part is inferred or changed, and its entry says which.\n\n| name | method |\n|---|---|\n")
	for _, e := range entries {
		mark := ""
		if e.Reconstruction != "" {
			mark = " †"
		}
		fmt.Fprintf(&page, "| [`%s`](#%[1]s)%s | %s |\n", e.Name, mark, escape(e.Summary))
	}
	for _, e := range entries {
		fmt.Fprintf(&page, "\n### %s\n\n- **Choose it:** %s\n- **Source:** %s\n- **Cost:** %s\n", e.Name, escape(e.When), escape(e.Source), escape(e.Cost))
		if e.Reconstruction != "" {
			fmt.Fprintf(&page, "- **Reconstruction:** %s\n", escape(e.Reconstruction))
		}
		for i, option := range options(e) {
			if i == 0 {
				page.WriteString("\n| option | meaning |\n|---|---|\n")
			}
			fmt.Fprintf(&page, "| `%s` | %s |\n", option.Key, escape(comment(t, e, option)))
		}
	}
	return page.String()
}

func TestManualMatchesTheList(t *testing.T) {
	text, err := os.ReadFile(manual)
	if err != nil {
		t.Fatal(err)
	}
	prose, written, _ := strings.Cut(strings.ReplaceAll(string(text), "\r\n", "\n"), marker)
	switch {
	case *update:
		if err := atomicfile.WriteBytes(manual, []byte(prose+marker+reference(t))); err != nil {
			t.Fatal(err)
		}
	case written != reference(t):
		t.Error("docs/solvers.md is out of date: run go test ./solvers/builtin -run Manual -update")
	}
}

func TestEveryEntryIsDescribed(t *testing.T) {
	for _, e := range append(All(), externalSolver) {
		if found, _ := Find(strings.ToUpper(e.Name)); found.Summary != e.Summary || e.Summary == "" || e.Source == "" || e.Cost == "" || e.When == "" {
			t.Errorf("%s lacks a description, or shares its name", e.Name)
		}
		for _, option := range options(e) {
			if !strings.Contains(comment(t, e, option), "default") {
				t.Errorf("%s: %s does not state its default", e.Name, option.Key)
			}
		}
	}
}
