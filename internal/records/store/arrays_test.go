package store

import (
	"slices"
	"testing"

	"github.com/lacuna-tc/lacuna/internal/host/slurm"
)

func TestClusterFilesOfFormat1StillOpen(t *testing.T) {
	const folder = "testdata/cluster1"
	jobs, err := LiveJobs(folder, slurm.Options{Options: []string{"--clusters=now"}})
	want := []slurm.Job{{Name: "lacuna-new", Number: "7", Clusters: "other", Home: "local", User: "1000"}, {Name: "lacuna-old", Clusters: "now"}}
	if err != nil || !slices.Equal(jobs, want) {
		t.Errorf("the jobs are %#v: %v", jobs, err)
	}
	if redos, err := ReadRedos(folder); err != nil || !slices.Equal(redos, []Redo{{ID{"5f2c", 3}, 1}}) {
		t.Errorf("the redos are %v: %v", redos, err)
	}
}
