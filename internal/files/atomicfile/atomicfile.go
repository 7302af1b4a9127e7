// Package atomicfile writes files that are either whole or absent.
// It stands in for renameio, whose streaming writer does not build on Windows.
package atomicfile

import (
	"bufio"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
)

// Write puts what fill writes at path. On any error, path is as it was.
func Write(path string, fill func(io.Writer) error) error {
	pending, err := Prepare(path, fill)
	if err != nil {
		return err
	}
	return pending.Commit()
}

// WriteBytes is Write for data that is already in memory.
func WriteBytes(path string, data []byte) error {
	return Write(path, func(w io.Writer) error {
		_, err := w.Write(data)
		return err
	})
}

// Pending is a finished file under a hidden name. Outputs that belong together are all prepared, then all committed.
type Pending struct{ temporary, path string }

// Prepare writes and syncs the file beside path.
func Prepare(path string, fill func(io.Writer) error) (Pending, error) {
	p := Pending{filepath.Join(filepath.Dir(path), "."+rand.Text()+".tmp"), path}
	file, err := os.OpenFile(p.temporary, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return Pending{}, p.explain(err)
	}
	buffer := bufio.NewWriterSize(file, 1<<16)
	if err = fill(buffer); err == nil {
		err = buffer.Flush()
	}
	if err == nil {
		err = file.Sync()
	}
	if closed := file.Close(); err == nil {
		err = closed
	}
	if err != nil {
		p.Discard()
		return Pending{}, p.explain(err)
	}
	return p, nil
}

// Commit gives the file its name.
func (p Pending) Commit() error {
	if err := os.Rename(p.temporary, p.path); err != nil {
		p.Discard()
		return p.explain(err)
	}
	return nil
}

// Discard removes the file, unless it has been committed.
func (p Pending) Discard() { _ = os.Remove(p.temporary) }

// explain names the user's path in place of the hidden one.
func (p Pending) explain(err error) error {
	if failure, ok := errors.AsType[*fs.PathError](err); ok && failure.Path == p.temporary {
		err = failure.Err
	} else if failure, ok := errors.AsType[*os.LinkError](err); ok {
		err = failure.Err
	}
	return fmt.Errorf("writing %s: %w", p.path, err)
}
