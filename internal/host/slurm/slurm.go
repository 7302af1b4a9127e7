package slurm

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/lacuna-tc/lacuna/internal/text/escape"
)

// TaskVariable holds a task's number in its environment.
const TaskVariable = "SLURM_ARRAY_TASK_ID"

// Array is a job whose tasks are numbered from 0.
type Array struct {
	// Name tells the job from all others in the queue.
	Name  string
	Tasks int
	// Command is what each task runs.
	Command []string
	// Folder takes the output of each task, in N.log.
	Folder string
	// Exclusive asks for whole nodes.
	Exclusive bool
	Options
}

// Task is one that is waiting or running.
type Task struct {
	// Name and Job are those of its array.
	Name, Job string
	Number    int
	// State is Slurm's word in lower case, such as pending or running.
	State string
}

func run(ctx context.Context, input, name string, arguments ...string) (string, error) {
	cmd := exec.CommandContext(ctx, name, arguments...)
	cmd.Stdin = strings.NewReader(input)
	// These would change what squeue shows, or give every task the number of the one that submits.
	cmd.Env = slices.DeleteFunc(cmd.Environ(), func(entry string) bool {
		return strings.HasPrefix(entry, "SQUEUE_") || strings.HasPrefix(entry, "SLURM_ARRAY_")
	})
	out, err := cmd.Output()
	if exit, ok := errors.AsType[*exec.ExitError](err); ok && len(exit.Stderr) > 0 {
		return "", errors.New(strings.ReplaceAll(string(bytes.TrimSpace(exit.Stderr)), "\n", "; "))
	} else if err != nil {
		return "", fmt.Errorf("%s: %w", name, err)
	}
	return string(out), nil
}

// defaultArrayLimit is Slurm's own default for MaxArraySize.
const defaultArrayLimit = 1001

var arrayLimits = regexp.MustCompile(`(?:MaxArraySize\s*=\s*|max_array_tasks=)(\d+)`)

// ArrayLimit returns the most tasks that an array may have on this cluster.
func ArrayLimit(ctx context.Context) int {
	settings, _ := run(ctx, "", "scontrol", "show", "config") // some sites withhold scontrol
	var limits []int
	for _, match := range arrayLimits.FindAllStringSubmatch(settings, -1) {
		if limit, err := strconv.Atoi(match[1]); err == nil {
			limits = append(limits, limit)
		}
	}
	if limits == nil {
		return defaultArrayLimit
	}
	return slices.Min(limits)
}

// Submit queues the array, and returns its job's number.
func (a Array) Submit(ctx context.Context) (string, error) {
	tasks := fmt.Sprintf("--array=0-%d", a.Tasks-1)
	if a.Parallel > 0 {
		tasks += fmt.Sprintf("%%%d", a.Parallel)
	}
	arguments := a.arguments()
	if a.Exclusive {
		arguments = append(arguments, "--exclusive")
	}
	// The log's path is a pattern, in which a % can be escaped, and a backslash cannot.
	log := filepath.Join(strings.ReplaceAll(a.Folder, "%", "%%"), "%a.log")
	if strings.Contains(a.Folder, `\`) {
		log = os.DevNull
	}
	arguments = append(arguments, "--parsable", "--job-name="+a.Name, tasks, "--nodes=1", "--ntasks=1",
		"--chdir="+a.Folder, "--output="+log, "--open-mode=append")
	out, err := run(ctx, "#!/bin/sh\nexec "+escape.Shell(a.Command...)+"\n", "sbatch", arguments...)
	job, _, _ := strings.Cut(strings.TrimSpace(out), ";")
	return job, err
}

// Queue returns the unfinished tasks of the arrays with these names.
func Queue(ctx context.Context, names []string) ([]Task, error) {
	if len(names) == 0 {
		return nil, nil
	}
	out, err := run(ctx, "", "squeue", "--noheader", "--all", "--array", "--name="+strings.Join(names, ","), "--format=%j %F %K %T")
	var tasks []Task
	for line := range strings.Lines(out) {
		if fields := strings.Fields(line); len(fields) == 4 && slices.Contains(names, fields[0]) {
			if number, err := strconv.Atoi(fields[2]); err == nil {
				tasks = append(tasks, Task{Name: fields[0], Job: fields[1], Number: number, State: strings.ToLower(fields[3])})
			}
		}
	}
	return tasks, err
}
