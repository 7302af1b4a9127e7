package catalogue

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestTheSmallerRibeiraIsOfferedAndServes(t *testing.T) {
	t.Setenv("XDG_CACHE_HOME", t.TempDir())
	original, _ := Find("ribeira")
	smaller, err := Find(original.SmallerCopy)
	if err != nil {
		t.Fatal(err)
	}
	download, dir := smaller.Downloads[0], t.TempDir()
	if !strings.Contains(original.HowToGet(), download.URL) {
		t.Errorf("%q lacks the address", original.HowToGet())
	}
	if err := os.WriteFile(filepath.Join(dir, download.Path), nil, 0o666); err != nil {
		t.Fatal(err)
	}
	if layout, present := original.Locate(dir); !present || layout.Variable != "out" {
		t.Errorf("the download is not found: %+v", layout)
	}
}
