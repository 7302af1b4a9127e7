package builtin

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/lacuna-tc/lacuna/internal/files/atomicfile"
	"github.com/lacuna-tc/lacuna/internal/text/strict"
	"github.com/lacuna-tc/lacuna/solvers"
)

// comment returns the first paragraph of an option's Go comment, without the opening "Name is" and the full stop.
func comment(t *testing.T, e Entry, option strict.Field) string {
	owner := reflect.TypeOf(e.New()).Elem()
	for _, at := range option.Index[:len(option.Index)-1] {
		owner = owner.Field(at).Type
	}
	folder := strings.Replace(owner.PkgPath(), "github.com/lacuna-tc/lacuna", "../..", 1)
	paths, err := filepath.Glob(filepath.Join(folder, "*.go"))
	if err != nil {
		t.Fatal(err)
	}
	for _, path := range paths {
		file, err := parser.ParseFile(token.NewFileSet(), path, nil, parser.ParseComments|parser.SkipObjectResolution)
		if err != nil {
			t.Fatal(err)
		}
		if field := findField(file, owner.Name(), option.Name); field != nil {
			paragraph, _, _ := strings.Cut(field.Doc.Text(), "\n\n")
			text := strings.Join(strings.Fields(paragraph), " ")
			for _, opening := range []string{option.Name + " ", "is ", "are "} {
				text = strings.TrimPrefix(text, opening)
			}
			return strings.TrimSuffix(text, ".")
		}
	}
	return ""
}

func findField(file *ast.File, typeName, fieldName string) *ast.Field {
	for node := range ast.Preorder(file) {
		if spec, ok := node.(*ast.TypeSpec); ok && spec.Name.Name == typeName {
			for inner := range ast.Preorder(spec) {
				if field, ok := inner.(*ast.Field); ok && len(field.Names) == 1 && field.Names[0].Name == fieldName {
					return field
				}
			}
		}
	}
	return nil
}

func TestManualOfTheCommandMatchesTheComments(t *testing.T) {
	const path = "../../internal/text/help/options.txt"
	var extract strings.Builder
	for _, e := range append(All(), externalSolver) {
		for _, option := range options(e) {
			fmt.Fprintln(&extract, e.Name, option.Key, comment(t, e, option))
		}
	}
	if *update {
		if err := atomicfile.WriteBytes(path, []byte(extract.String())); err != nil {
			t.Fatal(err)
		}
	}
	written, err := os.ReadFile(path)
	if err != nil || strings.ReplaceAll(string(written), "\r\n", "\n") != extract.String() {
		t.Errorf("%s is out of date (%v): run go test ./solvers/builtin -run Manual -update", path, err)
	}
}

func TestAWrittenZeroIsRefusedOrMeansZero(t *testing.T) {
	for _, e := range All() {
		for _, option := range options(e) {
			if kind := option.Type.Kind(); kind != reflect.Int && kind != reflect.Float64 {
				continue
			}
			solver := e.New()
			err := strict.Apply([]string{option.Key + "=0"}, solver)
			isDefault := err == nil && reflect.DeepEqual(solver, e.New())
			if text := comment(t, e, option); isDefault && !strings.Contains(text, "(default 0") {
				t.Errorf("%s: %s: 0 turns into the default, and the help says %q", e.Name, option.Key, text)
			}
		}
	}
}

func TestOptionsWithoutEffectAreRefused(t *testing.T) {
	for settings, want := range map[string]string{
		"adm beta=1 gamma=2":           "give one of them",
		"adm-inexact beta=1 gamma=1":   "give one of them",
		"dr beta=1 gamma=2":            "give one of them",
		"adm growth=1 beta_limit=5":    "no effect",
		"adm gamma=0.1 beta_limit=5":   "starts above",
		"halrtc growth=1 rho_limit=5":  "no effect",
		"halrtc rho=2 rho_limit=1":     "starts above",
		"olstec forgetting=1 mu=0.5":   "no effect",
		"geomcg final_delta=0":         "continuation",
		"precon-cg random_columns=yes": "continuation",
	} {
		words := strings.Fields(settings)
		e, _ := Find(words[0])
		if err := strict.Apply(words[1:], e.New()); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s gave %v; want %q", settings, err, want)
		}
	}
}

func TestOnlyContinuationRaisesTheRank(t *testing.T) {
	for _, name := range []string{"geomcg", "precon-cg"} {
		e, _ := Find(name)
		solver := e.New()
		before := solvers.RaisesRank(solver)
		if err := strict.Apply([]string{"continuation=true"}, solver); err != nil || before || !solvers.RaisesRank(solver) {
			t.Errorf("%s: raises its rank: %v by default, and %v with continuation (%v)", name, before, solvers.RaisesRank(solver), err)
		}
	}
}
