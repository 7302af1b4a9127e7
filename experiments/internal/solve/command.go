package solve

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"

	"github.com/lacuna-tc/lacuna/solvers/external"
)

// scriptEndings mark the arguments of a command that are its code. Any other file may be one that it writes.
var scriptEndings = []string{".py", ".m", ".jl", ".r", ".sh", ".bash", ".pl", ".rb", ".js", ".lua", ".jar", ".go"}

// locateCommand lets another program run in the config's folder, and makes its code part of the run's identity.
func (p *Planner) locateCommand(r *Run) error {
	solver, ok := r.Solver.(*external.Solver)
	if !ok {
		return nil
	}
	solver.Dir = p.Config.Source.Dir
	program := solver.Command[0]
	isPath := filepath.Base(program) != program
	if isPath {
		program = p.path(program)
	}
	if _, err := exec.LookPath(program); err != nil {
		return fmt.Errorf("command: %w; write it as a list, as in [python3, mine.py] or [./mine]", err)
	}
	for i, word := range solver.Command {
		isCode := i == 0 && isPath || slices.Contains(scriptEndings, strings.ToLower(filepath.Ext(word)))
		info, err := os.Stat(p.path(word))
		// Later words may be anything, such as the name of a file to write, or code.
		if isCode && i == 1 && err != nil && !strings.HasPrefix(word, "-") {
			return fmt.Errorf("command: there is no %s; paths are relative to the config", p.path(word))
		}
		if isCode && err == nil && info.Mode().IsRegular() {
			if err := p.addFile(r, p.path(word)); err != nil {
				return err
			}
		}
	}
	return nil
}
