// Package external runs another program as a solver. The protocol is in docs/external.md.
package external

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"github.com/lacuna-tc/lacuna/solvers"
)

// Solver runs a command, with the paths of a problem file and a result file as two more arguments.
type Solver struct {
	// Command is the program and its arguments, as a list; no shell is involved (no default).
	Command []string `yaml:"command"`
	// Dir is the command's working directory. Empty means this process's.
	Dir string `yaml:"-"`
}

// Validate implements solvers.Validator.
func (o Solver) Validate() error {
	if len(o.Command) == 0 || o.Command[0] == "" {
		return errors.New("command is missing: give the program and its arguments, as in command: [python3, mine.py]")
	}
	return nil
}

// Needs implements solvers.Demander. A rank is passed on, and so checked, if there is one.
func (Solver) Needs(size solvers.Size) solvers.Needs {
	return solvers.Needs{Rank: size.Rank != nil, Bytes: 8 * float64(size.Samples) * float64(len(size.Shape)+2)}
}

// Iterate implements solvers.Solver. The first iterate is the start that the program is offered, or else zero.
func (o Solver) Iterate(ctx context.Context, p solvers.Problem, yield func(solvers.Iterate) bool) error {
	folder, err := os.MkdirTemp("", "lacuna-external-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(folder)
	if folder, err = filepath.Abs(folder); err != nil {
		return err
	}
	files := newExchange(p, folder)
	start, err := files.writeProblem()
	if err != nil || !yield(start) {
		return err
	}
	program, err := launch(ctx, o, p.Threads, files.problemPath, files.resultPath)
	if err != nil {
		return err
	}
	defer program.close()

	reported := false
	for program.awaitIterate() {
		it, err := files.takeResult()
		if err != nil {
			return program.explain(err)
		}
		reported = true
		files.followChange(&it)
		if !yield(it) {
			program.dismiss()
			return nil
		}
		program.reply("continue")
	}
	if err := program.wait(); err != nil {
		return program.explain(err)
	}
	switch it, err := files.takeResult(); {
	case err == nil:
		yield(it)
	case !reported || !errors.Is(err, errNoResult):
		return program.explain(fmt.Errorf("it ended, but %w", err))
	}
	return nil
}
