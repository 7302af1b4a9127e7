// Package internal_test holds the direction of imports, as docs/architecture.md draws it.
package internal_test

import (
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"path"
	"slices"
	"strconv"
	"strings"
	"testing"
)

const module = "github.com/lacuna-tc/lacuna/"

// layers lists the top folders from the top down. Each may import itself and those on later lines.
var layers = [][]string{
	{"."},
	{"internal/cli", "benchmarks"},
	{"configs"},
	{"experiments", "complete"},
	{"plots"},
	{"internal/drawing"},
	{"results"},
	{"internal/records"},
	{"datasets", "solvers"},
	{"internal/files"},
	{"internal/host"},
	{"tensor"},
	{"internal/numeric"},
	{"internal/text"},
}

// upward lists the imports that go against that order, each with its reason.
var upward = [][2]string{
	// Records are public, so the code that builds or analyses them has to import their package.
	{"internal/records/analysis", "results"},
	{"internal/records/outcome", "results"},
	// The golden traces serve only tests, and hand them tensors.
	{"internal/numeric/golden", "tensor"},
	// Held-out samples are chosen alike for a solver and for the package complete above it.
	{"internal/numeric/holdout", "tensor"},
	// An external program's problem and answer travel as files.
	{"solvers/external", "datasets/formats"},
}

func layerOf(folder string) (depth int, top string) {
	for depth, tops := range layers {
		for _, top := range tops {
			if folder == top || strings.HasPrefix(folder, top+"/") {
				return depth, top
			}
		}
	}
	return -1, ""
}

func mayImport(from, to string) bool {
	fromDepth, fromTop := layerOf(from)
	toDepth, toTop := layerOf(to)
	if fromDepth < 0 || toDepth < 0 {
		return false
	}
	return fromTop == toTop || fromDepth < toDepth || slices.Contains(upward, [2]string{from, to})
}

func TestImportsPointDown(t *testing.T) {
	project, checked := os.DirFS(".."), 0
	err := fs.WalkDir(project, ".", func(name string, _ fs.DirEntry, err error) error {
		if err != nil || path.Ext(name) != ".go" || strings.HasSuffix(name, "_test.go") {
			return err
		}
		file, err := parser.ParseFile(token.NewFileSet(), path.Join("..", name), nil, parser.ImportsOnly)
		if err != nil {
			return err
		}
		for _, spec := range file.Imports {
			imported, _ := strconv.Unquote(spec.Path.Value)
			to, ours := strings.CutPrefix(imported, module)
			if !ours {
				continue
			}
			checked++
			if !mayImport(path.Dir(name), to) {
				t.Errorf("%s imports %s, which is not in a layer below it", name, to)
			}
		}
		return nil
	})
	if err != nil || checked == 0 {
		t.Fatalf("checked %d imports: %v", checked, err)
	}
}

func TestWrongImportsAreCaught(t *testing.T) {
	for _, wrong := range [][2]string{
		{"internal/numeric/linalg", "internal/files/formats"},
		{"solvers/convex", "datasets"},
		{"plots", "experiments"},
		{"internal/unlisted", "tensor"},
	} {
		if mayImport(wrong[0], wrong[1]) {
			t.Errorf("%s may import %s", wrong[0], wrong[1])
		}
	}
}
