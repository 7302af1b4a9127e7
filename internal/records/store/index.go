package store

import (
	"bufio"
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"iter"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"
)

// Index knows which runs are stored, and where. It is not safe for concurrent use.
type Index struct {
	folder  string
	entries map[ID]Entry
	files   map[string]*file
	open    []*file
}

// Entry is a stored run.
type Entry struct {
	Head
	file   *file
	offset int64
	length int
}

// Damage is a line that cannot be read.
type Damage struct {
	File string `json:"file"`
	Line int    `json:"line"`
}

// file is a writer's file, and how far it has been scanned.
type file struct {
	name    string
	offset  int64
	lines   int
	damaged []int
	// torn is true if it ends in a part of a line, which a live writer may yet finish.
	torn   bool
	handle *os.File
}

const (
	runsEnding   = ".jsonl"
	maxOpenFiles = 64
	mostWarnings = 5
)

func runsFolder(folder string) string { return filepath.Join(folder, subfolder, "runs") }

// NewIndex returns an empty index of an experiment's folder. Scan fills it.
func NewIndex(folder string) *Index {
	return &Index{folder: runsFolder(folder), entries: map[ID]Entry{}, files: map[string]*file{}}
}

// Scan reads what has been added since the last scan, by the writers whose names start with prefix.
func (x *Index) Scan(prefix string) error {
	listing, err := os.ReadDir(x.folder)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	reader := bufio.NewReaderSize(nil, 1<<16)
	for _, item := range listing {
		name := item.Name()
		if !strings.HasPrefix(name, prefix) || !strings.HasSuffix(name, runsEnding) || strings.HasPrefix(name, ".") {
			continue
		}
		if x.files[name] == nil {
			x.files[name] = &file{name: name}
		}
		if err := x.scanFile(x.files[name], reader); err != nil {
			return err
		}
	}
	return nil
}

func (x *Index) scanFile(f *file, reader *bufio.Reader) error {
	handle, err := os.Open(filepath.Join(x.folder, f.name))
	if err != nil {
		return err
	}
	defer handle.Close()
	for patient := !f.torn; ; patient = false {
		if _, err := handle.Seek(f.offset, io.SeekStart); err != nil {
			return err
		}
		reader.Reset(handle)
		if err := x.scanLines(f, reader); err != nil {
			return err
		}
		if !f.torn || !patient {
			return nil
		}
		if info, err := handle.Stat(); err != nil || time.Since(info.ModTime()) > time.Second {
			return err
		}
		time.Sleep(20 * time.Millisecond) // the writer may be in the middle of this line
	}
}

func (x *Index) scanLines(f *file, reader *bufio.Reader) error {
	for {
		line, err := reader.ReadBytes('\n')
		if errors.Is(err, io.EOF) {
			f.torn = !x.add(f, line)
			return nil
		} else if err != nil {
			return err
		}
		if f.lines++; !x.add(f, line) {
			f.damaged = append(f.damaged, f.lines)
		}
		f.offset += int64(len(line))
	}
}

// add enters the records in a line, and reports whether all of it was sound. There are several if damage has
// swallowed the end of a line.
func (x *Index) add(f *file, line []byte) (sound bool) {
	sound = true
	for start := 0; start < len(line); {
		end := len(line)
		if next := bytes.Index(line[start+1:], []byte(lineMark)); next >= 0 {
			end = start + 1 + next
		}
		piece := bytes.TrimRight(line[start:end], "\r\n")
		entry := Entry{file: f, offset: f.offset + int64(start), length: len(piece)}
		if head, _, ok := splitLine(piece); ok && json.Unmarshal(head, &entry.Head) == nil {
			if old, present := x.entries[entry.ID]; !present || entry.Attempt > old.Attempt {
				x.entries[entry.ID] = entry
			}
		} else if len(piece) > 0 {
			sound = false
		}
		start = end
	}
	return sound
}

// Find returns the entry of a run.
func (x *Index) Find(id ID) (Entry, bool) {
	entry, ok := x.entries[id]
	return entry, ok
}

// All returns the entry of every run, in no order.
func (x *Index) All() iter.Seq[Entry] { return maps.Values(x.entries) }

// CountOthers returns how many stored runs the plan does not list.
func (x *Index) CountOthers(plan *Plan) int {
	listed, others := map[string]int{}, 0
	for _, point := range plan.Points {
		for _, cell := range point.Cells {
			listed[cell.Setup] = max(listed[cell.Setup], cell.Trials)
		}
	}
	for id := range x.entries {
		if id.Trial >= listed[id.Setup] {
			others++
		}
	}
	return others
}

// Read returns an entry's record.
func (x *Index) Read(entry Entry) ([]byte, error) {
	path := filepath.Join(x.folder, entry.file.name)
	if entry.file.handle == nil {
		if len(x.open) == maxOpenFiles {
			x.Close()
		}
		handle, err := os.Open(path)
		if err != nil {
			return nil, err
		}
		entry.file.handle, x.open = handle, append(x.open, entry.file)
	}
	line := make([]byte, entry.length)
	if _, err := entry.file.handle.ReadAt(line, entry.offset); err != nil {
		return nil, fmt.Errorf("reading %s: %w", path, err)
	}
	_, record, ok := splitLine(line)
	if !ok {
		return nil, fmt.Errorf("%s changed while it was being read", path)
	}
	return record, nil
}

// Close releases the files that Read has opened.
func (x *Index) Close() {
	for _, f := range x.open {
		_ = f.handle.Close()
		f.handle = nil
	}
	x.open = nil
}

// Damage returns the lines that could not be read.
func (x *Index) Damage() []Damage {
	var all []Damage
	for _, f := range x.files {
		for _, line := range f.damaged {
			all = append(all, Damage{f.name, line})
		}
		if f.torn {
			all = append(all, Damage{f.name, f.lines + 1})
		}
	}
	slices.SortStableFunc(all, func(a, b Damage) int { return strings.Compare(a.File, b.File) })
	return all
}

// Warnings words the damage, but for that which has been mended.
func (x *Index) Warnings(mended []Damage) []string {
	known := map[Damage]bool{}
	for _, d := range mended {
		known[d] = true
	}
	var warnings []string
	fresh := slices.DeleteFunc(x.Damage(), func(d Damage) bool { return known[d] })
	for _, d := range fresh[:min(len(fresh), mostWarnings)] {
		warnings = append(warnings, fmt.Sprintf("Line %d of %s/runs/%s is torn or damaged, so its run counts as not done.", d.Line, subfolder, d.File))
	}
	if len(fresh) > mostWarnings {
		warnings = append(warnings, fmt.Sprintf("So are %d more lines.", len(fresh)-mostWarnings))
	}
	return warnings
}
