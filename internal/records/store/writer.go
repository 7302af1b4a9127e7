package store

import (
	"cmp"
	"crypto/rand"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"time"
)

// syncEvery bounds the work that a power cut can cost. The death of a process costs none.
const syncEvery = 2 * time.Second

// Writer appends records to a new file of its own. It is safe for concurrent use.
type Writer struct {
	path string

	mutex sync.Mutex
	file  *os.File
	// syncer is set while a sync is due.
	syncer *time.Timer
	// err is the first fault. Nothing is written after it, so that at most the last line is torn.
	err error
}

// NewWriter returns a writer whose file's name starts with prefix. The file is made for the first record.
func NewWriter(folder, prefix string) *Writer {
	return &Writer{path: filepath.Join(runsFolder(folder), prefix+UniqueName()+runsEnding)}
}

// UniqueName returns a name that no other process on any machine has, and that sorts by time.
func UniqueName() string {
	return time.Now().UTC().Format("20060102-150405-") + strings.ToLower(rand.Text()[:8])
}

// Append stores a record, which is one line of JSON.
func (w *Writer) Append(head Head, record []byte) error {
	line, err := encodeLine(head, record)
	if err != nil {
		return err
	}
	w.mutex.Lock()
	defer w.mutex.Unlock()
	if w.err == nil && w.file == nil {
		w.file, w.err = os.OpenFile(w.path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	}
	if w.err == nil {
		_, w.err = w.file.Write(line)
	}
	if w.err == nil && w.syncer == nil {
		w.syncer = time.AfterFunc(syncEvery, w.sync)
	}
	return w.err
}

func (w *Writer) sync() {
	err := w.file.Sync()
	w.mutex.Lock()
	defer w.mutex.Unlock()
	w.syncer, w.err = nil, cmp.Or(w.err, err)
}

// Close puts all records on the disk, and returns the first fault, if any.
func (w *Writer) Close() error {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	if w.syncer != nil {
		w.syncer.Stop()
	}
	if w.file == nil {
		return w.err
	}
	return cmp.Or(w.err, w.file.Sync(), w.file.Close())
}
