package store

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/lacuna-tc/lacuna/internal/files/atomicfile"
	"github.com/lacuna-tc/lacuna/internal/host/slurm"
)

const (
	// BriefFile is in the folder of each job array, under _store/slurm, beside task N's runs in N.json and its output
	// in N.log. Once the array has left the queue, only the logs that say something stay.
	BriefFile = "brief.json"
	// jobFile, in the same folder, says where the array was sent.
	jobFile = "job.json"
	// redoFile, beside those folders, lists the stored runs that a cluster has been asked to do again.
	redoFile = "redo.json"
)

// ArrayFolder returns that of a job array in an experiment's folder.
func ArrayFolder(folder, name string) string { return filepath.Join(folder, subfolder, "slurm", name) }

// LiveJobs returns those that may still be in the queue. Older versions kept no record of a job but its name; such a
// job is taken to be where the options would send it now.
func LiveJobs(folder string, options slurm.Options) ([]slurm.Job, error) {
	var jobs []slurm.Job
	entries, _ := os.ReadDir(ArrayFolder(folder, "")) // absent unless a cluster was used
	for _, entry := range entries {
		array := ArrayFolder(folder, entry.Name())
		if _, err := os.Stat(filepath.Join(array, BriefFile)); err != nil {
			continue
		}
		job, err := readNote[slurm.Job](filepath.Join(array, jobFile))
		if err != nil {
			return nil, err
		}
		if job.Name == "" {
			job = slurm.Job{Name: entry.Name(), Clusters: options.Clusters()}
		}
		jobs = append(jobs, job)
	}
	return jobs, nil
}

// WriteJob records a job in the folder of its array, which it makes if need be.
func WriteJob(folder string, job slurm.Job) error {
	return writeNote(filepath.Join(ArrayFolder(folder, job.Name), jobFile), job)
}

// Redo is a stored run that counts as missing until this attempt at it is stored.
type Redo struct {
	ID
	Attempt int `json:"attempt"`
}

// ReadRedos returns what WriteRedos was last given.
func ReadRedos(folder string) ([]Redo, error) {
	return readNote[[]Redo](ArrayFolder(folder, redoFile))
}

// WriteRedos replaces the list of runs to be done again.
func WriteRedos(folder string, redos []Redo) error {
	if len(redos) == 0 {
		return os.RemoveAll(ArrayFolder(folder, redoFile))
	}
	return writeNote(ArrayFolder(folder, redoFile), redos)
}

// note is a small file that one command leaves for the next.
type note[T any] struct {
	Format  int `json:"format"`
	Content T   `json:"content"`
}

func writeNote[T any](path string, content T) error {
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return err
	}
	return atomicfile.Write(path, func(w io.Writer) error { return json.NewEncoder(w).Encode(note[T]{format, content}) })
}

// readNote returns the zero value if there is no such file.
func readNote[T any](path string) (T, error) {
	var n note[T]
	text, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return n.Content, nil
	} else if err != nil {
		return n.Content, err
	}
	err = json.Unmarshal(text, &n)
	switch {
	case n.Format > format:
		return n.Content, fmt.Errorf("%s has format %d: %w", path, n.Format, ErrNewer)
	case err != nil || n.Format != format:
		return n.Content, fmt.Errorf("%s is damaged: delete it once the experiment has no job in the queue", path)
	}
	return n.Content, nil
}
