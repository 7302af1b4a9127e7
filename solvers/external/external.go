// Package external runs another program as a solver. The protocol is in docs/external.md.
package external

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"time"

	"github.com/lacuna-tc/lacuna/solvers"
	"github.com/lacuna-tc/lacuna/tensor"
)

// Solver runs a command, with the paths of a problem file and a result file as two more arguments.
type Solver struct {
	// Command is the program and its arguments, as a list; no shell is involved (no default).
	Command []string `yaml:"command"`
	// Family is the kind of model that the rank and the start are for: tucker, tt or cp (default tucker).
	Family string `yaml:"family"`
	// Dir is the command's working directory. Empty means this process's.
	Dir string `yaml:"-"`
}

// Validate implements solvers.Validator.
func (o Solver) Validate() error {
	if len(o.Command) == 0 || o.Command[0] == "" {
		return errors.New("command is missing: give the program and its arguments, as in command: [python3, mine.py]")
	}
	if _, err := tensor.FamilyNamed(o.Family); err != nil {
		return fmt.Errorf("family: %w", err)
	}
	return nil
}

// Needs implements solvers.Demander. A rank is passed on, and so checked, if there is one.
func (o Solver) Needs(size solvers.Size) solvers.Needs {
	needs := solvers.Needs{Rank: size.Rank != nil, Bytes: 8 * float64(size.Samples) * float64(len(size.Shape)+2)}
	family, err := tensor.FamilyNamed(o.Family)
	if err != nil {
		return needs
	}
	needs.Family = family
	if rank, err := family.Rank(size.Shape, size.Rank); err == nil {
		// The start, and a result of its size.
		needs.Bytes += 2 * 8 * family.Stored(size.Shape, rank)
	}
	return needs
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
	start, err := files.writeProblem(solvers.NeedsOf(o, solvers.Size{Shape: p.Shape()}).Family)
	if err != nil || !yield(start) {
		return err
	}
	files.launched = time.Now()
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
