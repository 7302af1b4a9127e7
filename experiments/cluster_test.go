//go:build unix

package experiments

import (
	"context"
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/lacuna-tc/lacuna/internal/host/slurm"
	"github.com/lacuna-tc/lacuna/internal/records/store"
	"github.com/lacuna-tc/lacuna/results"
)

func init() {
	// A run at the gate says so, and waits until the file exists.
	deeds["gate"] = func(_ context.Context, f fake) error {
		err := os.WriteFile(f.File+".waiting."+os.Getenv("SLURM_ARRAY_JOB_ID")+"_"+os.Getenv("SLURM_ARRAY_TASK_ID"), nil, 0o666)
		for _, absent := os.Stat(f.File); absent != nil; _, absent = os.Stat(f.File) {
			time.Sleep(20 * time.Millisecond)
		}
		return err
	}
}

func slurmPlan(t *testing.T, text string, set ...string) *Plan {
	t.Helper()
	p, err := Parse([]byte(text), Options{Set: set, Extra: extra, Slurm: true})
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func command(t *testing.T, words ...string) string {
	t.Helper()
	out, err := exec.Command(words[0], words[1:]...).CombinedOutput()
	if err != nil {
		t.Fatalf("%v: %v\n%s", words, err, out)
	}
	return string(out)
}

// startCluster starts a real Slurm of the test's own, whose arrays hold 3 tasks, with a second cluster, "other".
// It returns their folder.
func startCluster(t *testing.T) string {
	for _, daemon := range []string{"slurmctld", "slurmdbd", "mariadbd"} {
		if _, err := exec.LookPath(daemon); err != nil || !long || os.Getuid() != 0 {
			t.Skip("it needs LACUNA_LONG_TESTS=1, root, and the packages that .ci/local-slurm names")
		}
	}
	dir := t.TempDir()
	t.Setenv("SLURM_ACCOUNTS", "1")
	t.Setenv("SLURM_CONF", filepath.Join(dir, "slurm.conf"))
	t.Setenv("SLURM_PORT", fmt.Sprint(17000+5*rand.IntN(2000)))
	t.Setenv("SLURM_ARRAY_SIZE", "3")
	t.Cleanup(func() { command(t, "../.ci/local-slurm", "stop", dir) })
	command(t, "../.ci/local-slurm", "start", dir)
	return dir
}

func liveJobs(t *testing.T, folder string) []slurm.Job {
	t.Helper()
	jobs, err := store.LiveJobs(folder, slurm.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return jobs
}

// followsTheCluster submits a run in one environment, and comes back for it in the test's own.
func followsTheCluster(t *testing.T, variable, value string, set ...string) {
	gate := filepath.Join(t.TempDir(), "gate")
	text := small + "solvers: [{name: fake, does: gate, file: " + gate + "}]\n"
	var log strings.Builder
	r := Runner{Out: t.TempDir(), Worker: []string{"worker"}, Log: &log, Detach: true}
	t.Run("submitting", func(t *testing.T) {
		t.Setenv(variable, value)
		sweep(t, r, slurmPlan(t, text, set...))
	})
	p := slurmPlan(t, text)
	sweep(t, r, p)
	if queued := command(t, "squeue", "-h", "--clusters=other", "--format=%j"); strings.Count(queued, "lacuna-") != 1 {
		t.Errorf("the other cluster has:\n%s", queued)
	}
	writeFile(t, gate, "")
	r.Detach = false
	sweep(t, r, p)
	if strings.Count(log.String(), "submitted") != 1 || storedLines(t, r.Folder(p)) != 1 {
		t.Errorf("the run should be submitted and stored once:\n%s", &log)
	}
}

func keepsToMaxSubmitJobs(t *testing.T) {
	limit := func(jobs string) {
		command(t, "sacctmgr", "--immediate", "modify", "user", "root", "set", "MaxSubmitJobs="+jobs)
		eventually(t, "the controller knows the limit", func() bool {
			state := command(t, "scontrol", "show", "assoc_mgr", "users=root", "flags=assoc")
			return strings.Contains(state, "MaxSubmitJobs="+jobs+"(")
		})
	}
	p := slurmPlan(t, small+"solvers: [geomcg]\ntrials: 5\nslurm: {batch: 1, time: '0'}")
	finishes := func(want string, detach bool) {
		var log strings.Builder
		r := Runner{Out: t.TempDir(), Worker: []string{"worker"}, Log: &log, Detach: detach}
		sweep(t, r, p)
		r.Detach = false
		sweep(t, r, p)
		if !strings.Contains(log.String(), want) || storedLines(t, r.Folder(p)) != 5 {
			t.Errorf("want 5 runs stored, and %q in:\n%s", want, &log)
		}
	}
	limit("2")
	finishes("the rest is submitted once these have ended", false)
	finishes("5 runs in 1 task", true)
	command(t, "sbatch", "--array=0-1", "--output="+os.DevNull, "--wrap=sleep 4")
	finishes("waiting for room", false)

	limit("0")
	if _, err := isolated(t.TempDir()).Run(t.Context(), p); err == nil || !strings.Contains(err.Error(), "takes no job") {
		t.Errorf("where no job is allowed: %v", err)
	}
}

func TestOnSlurm(t *testing.T) {
	dir := startCluster(t)

	// Each task has one problem: geomcg, the gate, then precon-cg.
	interrupted := func(t *testing.T, interrupt string) {
		gate := filepath.Join(t.TempDir(), "gate")
		text := small + "solvers: [geomcg, {name: fake, does: gate, file: " + gate + "}, precon-cg]\ntrials: 4\n" +
			"slurm: {batch: 3, partition: main, time: 10m, memory: 500M, cpus: 1}"
		var log strings.Builder
		r := Runner{Out: filepath.Join(t.TempDir(), "it's 100%a $HOME"), Worker: []string{"worker"}, Log: &log, Detach: true}
		p := slurmPlan(t, text)
		for range 2 {
			sweep(t, r, p)
		}
		if strings.Count(log.String(), "submitted") != 2 || !strings.Contains(log.String(), "already in the queue") {
			t.Errorf("4 tasks should be submitted once, in 2 arrays:\n%s", &log)
		}

		var waiting []string
		eventually(t, "a task is at the gate", func() bool { waiting, _ = filepath.Glob(gate + ".waiting.*"); return waiting != nil })
		queue, err := slurm.Queue(t.Context(), liveJobs(t, r.Folder(p)))
		tasksByJob := map[string]int{}
		for _, task := range queue {
			if task.State == "running" || task.State == "pending" {
				tasksByJob[task.Job]++
			}
		}
		if err != nil || !slices.Equal(slices.Sorted(maps.Values(tasksByJob)), []int{1, 3}) {
			t.Errorf("the queue is %v: %v", queue, err)
		}
		task := strings.TrimPrefix(waiting[0], gate+".waiting.")
		if interrupt == "requeue" {
			command(t, "scontrol", "requeue", task)
		} else {
			command(t, "scancel", task)
		}
		eventually(t, "the task has gone", func() bool {
			return !strings.Contains(command(t, "squeue", "-hr", "-t", "R,CG", "-o", "(%i)"), "("+task+")")
		})
		if interrupt == "requeue" {
			command(t, "scontrol", "update", "JobId="+task, "StartTime=now+2") // not two minutes, nor the second in which its credential was revoked
		}
		writeFile(t, gate, "")

		r.Detach = false
		onSlurm, _ := sweep(t, r, p)
		here, _ := sweep(t, Runner{Out: t.TempDir()}, plan(t, text))
		if essence(t, onSlurm) != essence(t, here) || storedLines(t, r.Folder(p)) != 12 {
			t.Errorf("on Slurm, stored as %d lines:\n%s\nhere:\n%s", storedLines(t, r.Folder(p)), essence(t, onSlurm), essence(t, here))
		}
		if again := strings.Contains(log.String(), ": 2 runs in 1 task"); again != (interrupt == "cancel") {
			t.Errorf("only a cancelled task's last 2 runs should be submitted again:\n%s", &log)
		}
		if _, err := os.Stat(programFolder(r.Folder(p))); err == nil || liveJobs(t, r.Folder(p)) != nil {
			t.Error("the tasks' files are left")
		}
	}
	t.Run("a task is cancelled", func(t *testing.T) { interrupted(t, "cancel") })
	t.Run("a task is pre-empted", func(t *testing.T) { interrupted(t, "requeue") })

	t.Run("a search", func(t *testing.T) {
		set := []string{"trials=2", "search.count=5", "search.refine=0", "slurm.batch=4", "slurm.cpus=1"}
		onSlurm, _ := sweep(t, Runner{Out: t.TempDir(), Worker: []string{"worker"}}, slurmPlan(t, searched, set...))
		if here, _ := sweep(t, Runner{Out: t.TempDir()}, plan(t, searched, set...)); essence(t, onSlurm) != essence(t, here) {
			t.Error("the records differ")
		}
	})
	t.Run("a refusal", func(t *testing.T) {
		_, err := isolated(t.TempDir()).Run(t.Context(), slurmPlan(t, pair, "slurm.partition=nowhere"))
		if err == nil || !strings.Contains(err.Error(), "nowhere") {
			t.Errorf("got %v", err)
		}
	})
	t.Run("--clusters", func(t *testing.T) {
		followsTheCluster(t, "SBATCH_CLUSTERS", "local", "slurm.options=[--clusters=other]")
	})
	t.Run("SBATCH_CLUSTERS", func(t *testing.T) { followsTheCluster(t, "SBATCH_CLUSTERS", "other") })
	t.Run("another cluster's login node", func(t *testing.T) { followsTheCluster(t, "SLURM_CONF", filepath.Join(dir, "other", "slurm.conf")) })
	t.Run("MaxSubmitJobs", keepsToMaxSubmitJobs)
}

// This Slurm is three scripts: its tasks die at once, and leave a line in their logs.
func TestTasksThatStoreNothingAreNotSubmittedForEver(t *testing.T) {
	bin := t.TempDir()
	writeFile(t, filepath.Join(bin, "scontrol"), "#!/bin/sh\necho 'MaxArraySize = 1001'; echo 'SchedulerParameters = max_array_tasks=2,x'\n")
	writeFile(t, filepath.Join(bin, "squeue"), "#!/bin/sh\n")
	writeFile(t, filepath.Join(bin, "sbatch"), `#!/bin/sh
echo "$@" >> "$0.calls"
for word; do case $word in --chdir=*) echo 'DUE TO TIME LIMIT' > "${word#*=}/0.log";; esac; done
echo '7;cluster'
`)
	t.Setenv("PATH", bin)
	r := Runner{Out: t.TempDir(), Worker: []string{"worker"}, Threads: 2}
	p := slurmPlan(t, pair+"alone: true\nslurm: {time: 90s, memory: 1.5G, parallel: 5, account: lab, options: [--qos=long]}")
	if _, err := r.Run(t.Context(), p); err == nil || !strings.Contains(err.Error(), "DUE TO TIME LIMIT") {
		t.Errorf("got %v", err)
	}
	calls, _ := os.ReadFile(filepath.Join(bin, "sbatch.calls"))
	// 12 runs are 3 tasks of 4, in arrays of 2 and 1; and all that twice.
	for text, want := range map[string]int{
		"--account=lab --time=2 --mem=1536 --cpus-per-task=2 --qos=long --exclusive": 4, "--array=0-1%5": 2, "--array=0-0%5": 2,
	} {
		if strings.Count(string(calls), text) != want {
			t.Errorf("%q should come %d times in:\n%s", text, want, calls)
		}
	}
	if stored, err := results.Open(r.Folder(p)); err != nil || stored.Progress().Pending != 12 {
		t.Errorf("the runs are not pending: %v", err)
	}
}
