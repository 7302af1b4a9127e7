package slurm

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"

	"github.com/lacuna-tc/lacuna/internal/text/escape"
)

// TaskVariable holds a task's number in its environment.
const TaskVariable = "SLURM_ARRAY_TASK_ID"

// Array is a job whose tasks are numbered from 0.
type Array struct {
	Tasks int
	// Command is what each task runs.
	Command []string
	// Folder takes the output of each task, in N.log.
	Folder string
	// Exclusive asks for whole nodes.
	Exclusive bool
	Options
}

// Submit queues the array as the job, and adds to the job what sbatch answers. After an error that is not a
// Refusal, such as a lost answer, the job may be in the queue all the same.
func (a Array) Submit(ctx context.Context, job *Job) error {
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
	arguments = append(arguments, "--parsable", "--job-name="+job.Name, tasks, "--nodes=1", "--ntasks=1",
		"--chdir="+a.Folder, "--output="+log, "--open-mode=append")
	out, err := run(ctx, "#!/bin/sh\nexec "+escape.Shell(a.Command...)+"\n", "sbatch", arguments...)
	if said, ok := errors.AsType[complaint](err); ok && !lostAnswer.MatchString(string(said)) {
		return Refusal(said)
	}
	if answer := parsableAnswer.FindStringSubmatch(out); answer != nil {
		job.Number, job.Clusters = answer[1], answer[2]
	}
	return err
}

// The wordings are those of slurm_errno.c and job_state_reason.c in Slurm's source.
var (
	// parsableAnswer is "number" or "number;cluster". A site's wrapper of sbatch may print other lines.
	parsableAnswer = regexp.MustCompile(`(?m)^(\d+)(?:;(\S+))?\s*$`)
	lostAnswer     = regexp.MustCompile(`(?i)timed out|zero bytes|(send|receive|shutdown) failure|unexpected message`)
	// policyReason names the limit behind "Job violates accounting/QOS policy". Old versions name none.
	policyReason = regexp.MustCompile(`\b(QOS|Assoc|Max)[A-Z]\w+`)
	// sharedLimit counts other people's jobs too: those of a group, an account or the whole cluster.
	sharedLimit = regexp.MustCompile(`GrpSubmitJobs|SubmitJobsPerAccount|MaxJobCount|temporarily unable|job queue full`)
)

// Refusal is why sbatch has queued nothing, in its own words.
type Refusal string

func (r Refusal) Error() string { return string(r) }

// Full reports whether the reason is a limit on the number of queued jobs, in which every task counts as one.
func (r Refusal) Full() bool {
	reason := policyReason.FindString(string(r))
	return sharedLimit.MatchString(string(r)) || strings.Contains(reason, "SubmitJob") ||
		reason == "" && strings.Contains(string(r), "job submit limit")
}

// TooLarge reports whether an array with fewer tasks might be taken.
func (r Refusal) TooLarge() bool {
	return r.Full() || strings.Contains(string(r), "Invalid job array specification")
}

// MayLift reports whether a full queue will have room once jobs have ended. If the limit is on the user's own jobs
// and there are none, then the site allows none.
func (r Refusal) MayLift(ctx context.Context, o Options) bool {
	jobs, err := run(ctx, "", "squeue", on(o.Clusters(), "--noheader", "--all", "--user="+strconv.Itoa(os.Getuid()), "--format=job %i")...)
	return err != nil || strings.Contains(jobs, "job ") || sharedLimit.MatchString(string(r))
}
