package experiments

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/lacuna-tc/lacuna/experiments/internal/config"
	"github.com/lacuna-tc/lacuna/experiments/internal/pool"
	"github.com/lacuna-tc/lacuna/experiments/internal/solve"
	"github.com/lacuna-tc/lacuna/internal/files/atomicfile"
	"github.com/lacuna-tc/lacuna/internal/host/machine"
	"github.com/lacuna-tc/lacuna/internal/host/slurm"
	"github.com/lacuna-tc/lacuna/internal/records/store"
	"github.com/lacuna-tc/lacuna/solvers/builtin"
)

// arrayBrief is what all tasks of an array are told.
type arrayBrief struct {
	Source        config.Source
	Jobs, Threads int
	Worker        []string
}

func programFolder(folder string) string { return store.ArrayFolder(folder, "programs") }

func batchPath(array string, task int) string {
	return filepath.Join(array, strconv.Itoa(task)+".json")
}

func writeJSON[T any](path string, value T) error {
	return atomicfile.Write(path, func(w io.Writer) error { return json.NewEncoder(w).Encode(value) })
}

func readJSON[T any](path string) (value T, err error) {
	text, err := os.ReadFile(path)
	if err != nil {
		return value, err
	}
	if err := json.Unmarshal(text, &value); err != nil {
		return value, fmt.Errorf("%s: %w", path, err)
	}
	return value, nil
}

func readBatch(array string, task int) ([]pool.Task, error) {
	return readJSON[[]pool.Task](batchPath(array, task))
}

// writeArray makes an array's folder, and returns its absolute path. The job's record comes first, so that whatever
// happens to this command, the next one knows where to look.
func writeArray(folder string, job slurm.Job, brief arrayBrief, batches [][]pool.Task) (string, error) {
	array, err := filepath.Abs(store.ArrayFolder(folder, job.Name))
	if err != nil {
		return "", err
	}
	if err := cmp.Or(store.WriteJob(folder, job), writeJSON(filepath.Join(array, store.BriefFile), brief)); err != nil {
		return "", err
	}
	for task, batch := range batches {
		if err := writeJSON(batchPath(array, task), batch); err != nil {
			return "", err
		}
	}
	return array, nil
}

// installProgram copies this program to where the nodes see it, and where no rebuild changes it during the night.
func installProgram(folder string) (string, error) {
	path, err := filepath.Abs(filepath.Join(programFolder(folder), machine.Version(), filepath.Base(os.Args[0])))
	if err != nil {
		return "", err
	}
	if _, err := os.Stat(path); err != nil {
		program, err := os.ReadFile(machine.Executable())
		if err != nil {
			return "", err
		}
		if err := cmp.Or(os.MkdirAll(filepath.Dir(path), 0o777), atomicfile.WriteBytes(path, program)); err != nil {
			return "", err
		}
	}
	return path, os.Chmod(path, 0o755)
}

// retire tidies up after the jobs that are no longer in the queue. What it fails to remove does no harm.
func retire(folder string, jobs []slurm.Job, queue []slurm.Task) {
	for _, job := range jobs {
		if slices.ContainsFunc(queue, func(t slurm.Task) bool { return t.Name == job.Name }) {
			continue
		}
		array := store.ArrayFolder(folder, job.Name)
		entries, _ := os.ReadDir(array)
		for _, entry := range entries {
			if info, err := entry.Info(); err == nil && (info.Size() == 0 || filepath.Ext(entry.Name()) != ".log") {
				_ = os.Remove(filepath.Join(array, entry.Name()))
			}
		}
		_ = os.Remove(array)
	}
	if len(queue) == 0 {
		_ = os.RemoveAll(programFolder(folder))
	}
}

// lastWords quotes the end of a log of the arrays, to go after an error.
func lastWords(folder string, arrays []string) string {
	for _, name := range arrays {
		logs, _ := os.ReadDir(store.ArrayFolder(folder, name))
		for _, log := range logs {
			path := filepath.Join(store.ArrayFolder(folder, name), log.Name())
			if text, err := os.ReadFile(path); err == nil {
				lines := strings.Split(strings.TrimSpace(string(text)), "\n")
				return fmt.Sprintf(". %s ends with: %s", path, strings.Join(lines[max(len(lines)-2, 0):], "; "))
			}
		}
	}
	return ", or the nodes may not see " + folder
}

// serveTask does the runs of one task of an array.
func serveTask(ctx context.Context, array string, extra []builtin.Entry) error {
	number, err := strconv.Atoi(os.Getenv(slurm.TaskVariable))
	if err != nil {
		return fmt.Errorf("%s is not set: only Slurm starts a task", slurm.TaskVariable)
	}
	brief, err := readJSON[arrayBrief](filepath.Join(array, store.BriefFile))
	if err != nil {
		return err
	}
	tasks, err := readBatch(array, number)
	if err != nil {
		return err
	}
	c, err := config.Compile(brief.Source, extra)
	if err != nil {
		return err
	}

	// A task that was pre-empted and requeued goes on after the runs that it has stored.
	folder, prefix := filepath.Join(array, "..", "..", ".."), fmt.Sprintf("%s-task%d-", filepath.Base(array), number)
	own := store.NewIndex(folder)
	if err := own.Scan(prefix); err != nil {
		return err
	}
	tasks = slices.DeleteFunc(tasks, func(t pool.Task) bool { _, stored := own.Find(t.ID()); return stored })

	l := local{&pool.Pool{
		Planner: solve.NewPlanner(c), Writer: store.NewWriter(folder, prefix), Arguments: brief.Worker,
		Jobs: brief.Jobs, Threads: brief.Threads, Memory: min(machine.Memory(), cmp.Or(c.Slurm.Bytes(), machine.Memory())),
	}}
	return cmp.Or(l.run(ctx, tasks, nil), l.close())
}
