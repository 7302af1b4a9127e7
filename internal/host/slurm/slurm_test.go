//go:build unix

package slurm

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// mock makes the scripts the only commands there are.
func mock(t *testing.T, scripts map[string]string) {
	t.Helper()
	bin := t.TempDir()
	for name, text := range scripts {
		if err := os.WriteFile(filepath.Join(bin, name), []byte("#!/bin/sh\n"+text+"\n"), 0o777); err != nil {
			t.Fatal(err)
		}
	}
	t.Setenv("PATH", bin)
}

func TestZeroIsPassedOn(t *testing.T) {
	for want, o := range map[string]Options{
		"":                          {},
		"--time=0":                  {Time: "0"},
		"--time=UNLIMITED":          {Time: "UNLIMITED"},
		"--time=0 --mem=0":          {Time: "0s", Memory: "0"},
		"--partition=0 --account=0": {Partition: "0", Account: "0"},
	} {
		if got := strings.Join(o.arguments(), " "); got != want || o.Validate() != nil {
			t.Errorf("%+v gives %q and %v, want %q", o, got, o.Validate(), want)
		}
	}
}

func TestClustersAreReadAsSbatchReadsThem(t *testing.T) {
	t.Setenv("SLURM_CLUSTERS", "")
	t.Setenv("SBATCH_CLUSTERS", "env")
	for want, options := range map[string][]string{
		"env": {"--cluster-constraint=fast"},
		"a,b": {"--clusters=a,b"},
		"c":   {"--clusters=a", "-Mc"},
		"d":   {"--cluster=d"},
	} {
		if got := (Options{Options: options}).Clusters(); got != want {
			t.Errorf("%v gives %q, want %q", options, got, want)
		}
	}
}

func TestOnlyLimitsOnJobsMakeTheQueueFull(t *testing.T) {
	const policy = "sbatch: error: Batch job submission failed: Job violates accounting/QOS policy (job submit limit, user's size and/or time limits)"
	for reason, full := range map[string]bool{
		"":                              true,
		"AssocMaxSubmitJobLimit":        true,
		"AssocGrpSubmitJobsLimit":       true,
		"QOSMaxSubmitJobPerUserLimit":   true,
		"MaxSubmitJobsPerAccount":       true,
		"QOSMaxWallDurationPerJobLimit": false,
		"AssocMaxCpuPerJobLimit":        false,
	} {
		if r := Refusal("sbatch: error: " + reason + "; " + policy); r.Full() != full || r.TooLarge() != full {
			t.Errorf("%q: full is %v", reason, r.Full())
		}
	}
	if r := Refusal("Batch job submission failed: Invalid job array specification"); r.Full() || !r.TooLarge() {
		t.Error("a smaller array cures an invalid one, and waiting does not")
	}
}

func TestSubmitLearnsWhereTheJobIs(t *testing.T) {
	for _, c := range []struct {
		sbatch, job     string
		failed, refused bool
	}{
		{sbatch: "echo 'Welcome!'; echo '7;b'", job: "7 on b"},
		{sbatch: "echo 7", job: "7"},
		{sbatch: "true", job: "name on a,b"}, // as with --quiet
		{sbatch: "echo 'Socket timed out on send/recv operation' >&2; exit 1", job: "name on a,b", failed: true},
		{sbatch: "echo 'Invalid partition name specified' >&2; exit 1", job: "name on a,b", failed: true, refused: true},
	} {
		mock(t, map[string]string{"sbatch": c.sbatch})
		job := Job{Name: "name", Clusters: "a,b"}
		err := Array{Tasks: 1}.Submit(t.Context(), &job)
		if _, refused := errors.AsType[Refusal](err); job.String() != c.job || (err != nil) != c.failed || refused != c.refused {
			t.Errorf("%s: job %v, error %v", c.sbatch, job, err)
		}
	}
}

func TestAJobOutOfSightHasNotEnded(t *testing.T) {
	t.Setenv("SLURM_CLUSTERS", "elsewhere")
	mock(t, map[string]string{
		"scontrol": "echo 'ClusterName = here'; echo 'PrivateData = accounts,jobs'",
		"squeue": `[ -z "$SLURM_CLUSTERS" ] || exit 0
case $1 in
--clusters=far) echo 'name 7 0 PENDING';;
--clusters=*) echo "cannot be reached" >&2; exit 1;;
*) echo 'name 9 1 RUNNING';;
esac`,
	})
	near, far := Task{"name", "9", "", 1, "running"}, Task{"name", "7", "far", 0, "pending"}
	for job, want := range map[Job][]Task{
		{Name: "name"}:                                {near},
		{Name: "name", Home: "here"}:                  {near},
		{Name: "name", Home: "far"}:                   {far},
		{Name: "name", Home: "here", Clusters: "far"}: {far},
		{Name: "name", Clusters: "far,down"}:          nil,
		{Name: "name", Home: "down"}:                  nil,
		{Name: "name", User: "someone"}:               nil,
	} {
		if got, err := Queue(t.Context(), []Job{job}); !slices.Equal(got, want) || (err != nil) != (want == nil) {
			t.Errorf("%#v: got %v, %v", job, got, err)
		}
	}
}
