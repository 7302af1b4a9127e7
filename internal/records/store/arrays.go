package store

import (
	"os"
	"path/filepath"
)

// BriefFile is in the folder of each job array, under _store/slurm, beside task N's runs in N.json and its output in
// N.log. Once the array has left the queue, only the logs that say something stay.
const BriefFile = "brief.json"

// ArrayFolder returns that of a job array in an experiment's folder.
func ArrayFolder(folder, name string) string { return filepath.Join(folder, subfolder, "slurm", name) }

// LiveArrays returns the names of the arrays that may still be in the queue.
func LiveArrays(folder string) []string {
	var names []string
	entries, _ := os.ReadDir(ArrayFolder(folder, "")) // absent unless a cluster was used
	for _, entry := range entries {
		if _, err := os.Stat(filepath.Join(ArrayFolder(folder, entry.Name()), BriefFile)); err == nil {
			names = append(names, entry.Name())
		}
	}
	return names
}
