package catalogue

import (
	"archive/zip"
	"bytes"
	"crypto/sha256"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"
	"time"
)

const contents = "1::1::5::838985046\n"

// serve starts a server on the loopback address, and counts its requests.
func serve(t *testing.T) (url string, requests *atomic.Int32) {
	var archive bytes.Buffer
	packer := zip.NewWriter(&archive)
	for _, name := range []string{"set/README", "set/ratings.dat"} {
		w, _ := packer.Create(name)
		fmt.Fprint(w, map[bool]string{true: contents}[name == "set/ratings.dat"])
	}
	if err := packer.Close(); err != nil {
		t.Fatal(err)
	}
	requests = new(atomic.Int32)
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		switch requests.Add(1); r.URL.Path {
		case "/plain":
			fmt.Fprint(w, contents)
		case "/zip":
			fmt.Fprint(w, archive.String())
		case "/changed":
			fmt.Fprint(w, "other")
		case "/page":
			fmt.Fprint(w, "<!DOCTYPE html><p>moved")
		case "/short", "/silent":
			w.Header().Set("Content-Length", "1000")
			fmt.Fprint(w, contents)
			if w.(http.Flusher).Flush(); r.URL.Path == "/silent" {
				<-r.Context().Done()
			}
		default:
			http.NotFound(w, r)
		}
	}))
	t.Cleanup(server.Close)
	return server.URL, requests
}

func local(url string, zipped bool) Entry {
	return Entry{
		Name: "set", Layouts: []Layout{{Path: "set/ratings.dat"}},
		Downloads: []Download{{Path: "set/ratings.dat", URL: url, Zipped: zipped, SHA256: fmt.Sprintf("%x", sha256.Sum256([]byte(contents)))}},
	}
}

func TestFetchOnce(t *testing.T) {
	for _, path := range []string{"/plain", "/zip"} {
		url, requests := serve(t)
		entry, dir := local(url+path, path == "/zip"), t.TempDir()
		for range 2 {
			if err := entry.Fetch(t.Context(), dir, io.Discard, io.Discard); err != nil {
				t.Fatal(err)
			}
		}
		layout, _ := entry.Locate(dir)
		got, _ := os.ReadFile(layout.Path)
		if files, _ := os.ReadDir(filepath.Join(dir, "set")); string(got) != contents || len(files) != 1 || requests.Load() != 1 {
			t.Errorf("%s: %q among %v, after %d requests", path, got, files, requests.Load())
		}
		if err := os.WriteFile(layout.Path, []byte("the user's own"), 0o666); err != nil {
			t.Fatal(err)
		}
		if err := entry.Fetch(t.Context(), dir, io.Discard, io.Discard); err == nil || requests.Load() != 1 {
			t.Errorf("%s: a file that differs was accepted or replaced: %v", path, err)
		}
	}
}

func TestAFailedFetchLeavesNothing(t *testing.T) {
	url, _ := serve(t)
	defer func(usual time.Duration) { patience = usual }(patience)
	for _, c := range []struct {
		path   string
		zipped bool
		want   string
	}{
		{"/gone", false, "404"}, {"/changed", false, "SHA-256"}, {"/page", false, "web page"}, {"/short", false, "EOF"},
		{"/short", true, "EOF"}, {"/plain", true, "zip"}, {"/silent", false, "was silent"},
	} {
		if c.path == "/silent" {
			patience = 100 * time.Millisecond
		}
		dir := t.TempDir()
		err := local(url+c.path, c.zipped).Fetch(t.Context(), dir, io.Discard, io.Discard)
		if left, _ := os.ReadDir(filepath.Join(dir, "set")); err == nil || !strings.Contains(err.Error(), c.want) || len(left) > 0 {
			t.Errorf("%s: got %v, want %q; left: %v", c.path, err, c.want, left)
		}
	}
}

func TestTheManualListsEveryEntry(t *testing.T) {
	manual, err := os.ReadFile("../../../docs/datasets.md")
	if err != nil {
		t.Fatal(err)
	}
	for _, e := range All() {
		if !bytes.Contains(manual, []byte("`"+e.Name+"`")) {
			t.Errorf("docs/datasets.md lacks %s", e.Name)
		}
	}
}

func TestChecksumsAreThoseOfTheRealFiles(t *testing.T) {
	root, checked := os.Getenv("LACUNA_TEST_DATA"), 0
	if root == "" {
		t.Skip("LACUNA_TEST_DATA is not set")
	}
	for _, e := range All() {
		for _, d := range e.Downloads {
			if data, err := os.ReadFile(filepath.Join(root, "real", d.Path)); err == nil {
				if checked++; d.SHA256 != fmt.Sprintf("%x", sha256.Sum256(data)) {
					t.Errorf("%s has another checksum", d.Path)
				}
			}
		}
	}
	if checked == 0 {
		t.Error("no file of the catalogue was found")
	}
}
