package catalogue

import (
	"archive/zip"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"net/http"
	"os"
	"path"
	"path/filepath"
	"strings"
	"time"

	"github.com/schollz/progressbar/v3"

	"github.com/lacuna-tc/lacuna/internal/files/atomicfile"
	"github.com/lacuna-tc/lacuna/internal/host/machine"
)

// CheckFetch reports why the entry cannot be fetched, and what to do instead.
func (e Entry) CheckFetch() error {
	switch {
	case e.Simulated():
		return fmt.Errorf("%s is computed when it is used, so there is nothing to fetch", e.Name)
	case len(e.Downloads) == 0:
		return fmt.Errorf("%s cannot be fetched for you. %s", e.Name, e.HowToGet())
	}
	return nil
}

// Fetch downloads the entry's files into dir, but for those that are there already. It tells out where each one is,
// and log how it is getting on. A file is whole, and matches its checksum if it has one, or is absent.
func (e Entry) Fetch(ctx context.Context, dir string, out, log io.Writer) error {
	fmt.Fprintf(log, "%s. Credit: %s. Terms: %s.\n", e.Title, e.Credit, e.Terms)
	for _, d := range e.Downloads {
		target := filepath.Join(dir, filepath.FromSlash(d.Path))
		if file, err := os.Open(target); err == nil {
			err = d.copyChecked(io.Discard, file)
			if file.Close(); err != nil {
				return fmt.Errorf("%s is there already, but %w; remove it to fetch it again", target, err)
			}
		} else if err := d.fetch(ctx, target, log); err != nil {
			return fmt.Errorf("fetching %s: %w\nThe address may have moved: look at %s, and save the file as %s", d.URL, err, e.Page, target)
		}
		fmt.Fprintln(out, target)
	}
	return nil
}

// patience is how long a server may stay silent.
var patience = time.Minute

func (d Download) fetch(ctx context.Context, target string, log io.Writer) error {
	if err := os.MkdirAll(filepath.Dir(target), 0o777); err != nil {
		return err
	}
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	watchdog := time.AfterFunc(patience, func() { cancel(fmt.Errorf("the server was silent for %v", patience)) })
	defer watchdog.Stop()

	request, err := http.NewRequestWithContext(ctx, http.MethodGet, d.URL, nil)
	if err != nil {
		return err
	}
	fmt.Fprintln(log, "fetching", d.URL)
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		return err
	}
	defer response.Body.Close()
	if response.StatusCode != http.StatusOK {
		return fmt.Errorf("the server answered %s", response.Status)
	}
	if strings.HasPrefix(response.Header.Get("Content-Type"), "text/html") {
		return errors.New("the server sent a web page, not the data")
	}
	bar := progressbar.NewOptions64(response.ContentLength, progressbar.OptionSetWriter(log), progressbar.OptionShowBytes(true),
		progressbar.OptionSetVisibility(machine.IsTerminal(log)), progressbar.OptionClearOnFinish(),
		progressbar.OptionThrottle(100*time.Millisecond), progressbar.OptionSetSpinnerChangeInterval(0))
	defer bar.Close()
	body := io.TeeReader(response.Body, onWrite(func(n int) {
		watchdog.Reset(patience)
		_ = bar.Add(n)
	}))
	if d.Zipped {
		return d.unzip(target, body)
	}
	return atomicfile.Write(target, func(w io.Writer) error { return d.copyChecked(w, body) })
}

type onWrite func(bytes int)

func (f onWrite) Write(p []byte) (int, error) {
	f(len(p))
	return len(p), nil
}

// unzip saves the one file that is wanted. No name in the archive is ever used as a path.
func (d Download) unzip(target string, body io.Reader) error {
	spool, err := os.CreateTemp(filepath.Dir(target), ".download-*")
	if err != nil {
		return err
	}
	defer os.Remove(spool.Name())
	defer spool.Close()
	size, err := io.Copy(spool, body)
	if err != nil {
		return err
	}
	archive, err := zip.NewReader(spool, size)
	if err != nil {
		return err
	}
	for _, member := range archive.File {
		if path.Base(member.Name) == path.Base(d.Path) {
			contents, err := member.Open()
			if err != nil {
				return err
			}
			defer contents.Close()
			return atomicfile.Write(target, func(w io.Writer) error { return d.copyChecked(w, contents) })
		}
	}
	return fmt.Errorf("the archive holds no %s", path.Base(d.Path))
}

func (d Download) copyChecked(w io.Writer, r io.Reader) error {
	hash := sha256.New()
	size, err := io.Copy(io.MultiWriter(w, hash), r)
	switch sum := hex.EncodeToString(hash.Sum(nil)); {
	case err != nil:
		return err
	case size == 0:
		return errors.New("it is empty")
	case d.SHA256 != "" && sum != d.SHA256:
		return fmt.Errorf("its SHA-256 is %s, not %s", sum, d.SHA256)
	}
	return nil
}
