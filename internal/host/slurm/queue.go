package slurm

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/lacuna-tc/lacuna/internal/text/escape"
)

// Job is what it takes to find an array again, from any machine and in any environment.
type Job struct {
	// Name tells the job from all others in the queue.
	Name string `json:"name"`
	// Number is empty until sbatch has answered.
	Number string `json:"number,omitempty"`
	// Clusters has those that sbatch was asked to choose from, with commas between, and then the one that it chose.
	// If it is empty the job is on Home.
	Clusters string `json:"clusters,omitempty"`
	// Home is the cluster of the machine that submitted the job, and User who did so. Either may be unknown.
	Home string `json:"home,omitempty"`
	User string `json:"user,omitempty"`
}

// NewJob returns one that is about to be submitted with these options.
func (o Options) NewJob(ctx context.Context, name string) Job {
	return Job{Name: name, Clusters: o.Clusters(), Home: readSettings(ctx, "").value("ClusterName"), User: strconv.Itoa(os.Getuid())}
}

// String returns the job's number, with its cluster if sbatch chose one.
func (j Job) String() string {
	name := cmp.Or(j.Number, j.Name)
	if j.Clusters != "" {
		name += " on " + j.Clusters
	}
	return name
}

// CancelCommand returns the command that ends the job, on the machine that submitted it.
func (j Job) CancelCommand() string {
	return escape.Shell(append([]string{"scancel"}, on(j.Clusters, "--name="+j.Name)...)...)
}

// Task is one that is waiting or running.
type Task struct {
	// Name and Job are those of its array.
	Name, Job string
	// Cluster is empty for that of this machine.
	Cluster string
	Number  int
	// State is Slurm's word in lower case, such as pending or running.
	State string
}

// Queue returns the unfinished tasks of the jobs. It fails if any job is out of sight, so a job without tasks has
// ended.
func Queue(ctx context.Context, jobs []Job) ([]Task, error) {
	if len(jobs) == 0 {
		return nil, nil
	}
	here := readSettings(ctx, "").value("ClusterName")
	names := map[string][]string{}
	for _, job := range jobs {
		clusters := job.Clusters
		// Clusters may share a file system, so this machine need not belong to the one that has the job.
		if clusters == "" && here != "" && job.Home != here {
			clusters = job.Home
		}
		// Each is asked on its own, since squeue passes over a cluster in a list that it cannot reach.
		for cluster := range strings.SplitSeq(clusters, ",") {
			if isPrivate(ctx, job, cluster) {
				return nil, fmt.Errorf("job %s belongs to user %s, and this cluster hides other users' jobs", job, job.User)
			}
			names[cluster] = append(names[cluster], job.Name)
		}
	}
	var tasks []Task
	for _, cluster := range slices.Sorted(maps.Keys(names)) {
		more, err := queueOn(ctx, cluster, names[cluster])
		if err != nil && cluster != "" {
			return nil, fmt.Errorf("cluster %s: %w", cluster, err)
		} else if err != nil {
			return nil, err
		}
		tasks = append(tasks, more...)
	}
	return tasks, nil
}

func isPrivate(ctx context.Context, job Job, cluster string) bool {
	another := job.User != "" && job.User != strconv.Itoa(os.Getuid())
	return another && strings.Contains(readSettings(ctx, cluster).value("PrivateData"), "jobs")
}

func queueOn(ctx context.Context, cluster string, names []string) ([]Task, error) {
	out, err := run(ctx, "", "squeue", on(cluster, "--noheader", "--all", "--array", "--name="+strings.Join(names, ","), "--format=%j %F %K %T")...)
	var tasks []Task
	for line := range strings.Lines(out) {
		if fields := strings.Fields(line); len(fields) == 4 && slices.Contains(names, fields[0]) {
			if number, err := strconv.Atoi(fields[2]); err == nil {
				tasks = append(tasks, Task{Name: fields[0], Job: fields[1], Cluster: cluster, Number: number, State: strings.ToLower(fields[3])})
			}
		}
	}
	return tasks, err
}
