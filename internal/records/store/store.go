// Package store keeps the runs of an experiment in its folder, safe from crashes and from other writers.
//
// _store/plan.json says which runs the experiment has at present, and is replaced whole. _store/runs holds the
// records, a line each with a checksum. Every writer appends to a file of its own, and no line is ever changed, so
// the store needs neither locks nor atomic appends, which shared file systems may lack.
package store

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/gofrs/flock"

	"github.com/lacuna-tc/lacuna/internal/files/atomicfile"
)

const (
	format = 1
	// subfolder holds the store. No experiment's name can clash with it.
	subfolder = "_store"
	// MaxDepth is the most folders that an experiment's name may have.
	MaxDepth = 4
)

// Plan lists the runs of an experiment. Records that it does not list stay in the store, out of sight.
type Plan struct {
	Format int `json:"format"`
	// Manifest is a results.Manifest.
	Manifest json.RawMessage `json:"manifest"`
	// Jobs is how many runs go on at a time.
	Jobs int `json:"jobs"`
	// Ahead is about how many more runs a search will add.
	Ahead int `json:"ahead,omitempty"`
	// Mended has the damage that was known when the plan was made, whose runs are therefore done again.
	Mended []Damage `json:"mended,omitempty"`
	Points []Point  `json:"points"`
}

// Point is a point of the sweep.
type Point struct {
	// Values is a results.Point.
	Values json.RawMessage `json:"values"`
	Cells  []Cell          `json:"cells"`
}

// Cell is the trials of one solver at one point.
type Cell struct {
	// Series is the solver's place in the manifest.
	Series int    `json:"series"`
	Setup  string `json:"setup,omitempty"`
	Trials int    `json:"trials"`
	// Skipped is the record of each trial, if the cell cannot be run. It is not stored with the others, since on
	// another machine the cell might fit.
	Skipped json.RawMessage `json:"skipped,omitempty"`
}

// Trials returns the most that any cell has.
func (p Point) Trials() int {
	most := 0
	for _, cell := range p.Cells {
		most = max(most, cell.Trials)
	}
	return most
}

func planPath(folder string) string { return filepath.Join(folder, subfolder, "plan.json") }

// ReadPlan returns the plan in an experiment's folder.
func ReadPlan(folder string) (*Plan, error) {
	path := planPath(folder)
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	var plan Plan
	err = json.Unmarshal(text, &plan)
	switch {
	case plan.Format > format:
		return nil, fmt.Errorf("%s has format %d: %w", path, plan.Format, ErrNewer)
	case err != nil || plan.Format != format:
		return nil, fmt.Errorf("%s is damaged: run the experiment again, which restores it and keeps the records", path)
	}
	return &plan, nil
}

// ErrNewer is wrapped by the error for a store in a format that this program does not know.
var ErrNewer = errors.New("it was written by a newer Lacuna; use that one, or another --out")

// WritePlan replaces the plan in an experiment's folder.
func WritePlan(folder string, plan *Plan) error {
	plan.Format = format
	return atomicfile.Write(planPath(folder), func(w io.Writer) error { return json.NewEncoder(w).Encode(plan) })
}

// Find returns the folders of the experiments at or below dir, in order.
func Find(dir string) ([]string, error) { return find(dir, 0) }

func find(dir string, depth int) ([]string, error) {
	entries, err := os.ReadDir(dir)
	if err != nil {
		return nil, err
	}
	var folders []string
	if _, err := os.Stat(planPath(dir)); err == nil {
		folders = append(folders, dir)
	}
	for _, entry := range entries {
		if name := entry.Name(); depth < MaxDepth && name != subfolder && !strings.HasPrefix(name, ".") && entry.Type()&(fs.ModeDir|fs.ModeSymlink) != 0 {
			inner, _ := find(filepath.Join(dir, name), depth+1) // what cannot be read holds no experiment of ours
			folders = append(folders, inner...)
		}
	}
	return folders, nil
}

func lockPath(folder string) string { return filepath.Join(folder, subfolder, "lock") }

// Lock creates the store if need be, and waits until no other command works on it. That only saves doing runs
// twice, so where the file system has no locks it goes ahead.
func Lock(ctx context.Context, folder string, waiting func()) (unlock func(), err error) {
	if err := os.MkdirAll(runsFolder(folder), 0o777); err != nil {
		return nil, err
	}
	lock := flock.New(lockPath(folder), flock.SetFlag(os.O_CREATE|os.O_RDWR), flock.SetPermissions(0o666))
	if held, err := lock.TryLock(); !held && err == nil {
		waiting()
		_, _ = lock.TryLockContext(ctx, 100*time.Millisecond)
	}
	unlock = func() { _ = lock.Close() }
	if ctx.Err() != nil {
		unlock()
		return nil, ctx.Err()
	}
	return unlock, nil
}

// Busy reports whether a command is working on the store.
func Busy(folder string) bool {
	lock := flock.New(lockPath(folder), flock.SetFlag(os.O_RDONLY))
	defer lock.Close()
	held, err := lock.TryRLock()
	return !held && err == nil
}
