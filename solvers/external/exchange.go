package external

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"math"
	"os"
	"path/filepath"
	"slices"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/lacuna-tc/lacuna/internal/files/formats"
	"github.com/lacuna-tc/lacuna/internal/numeric/linalg"
	"github.com/lacuna-tc/lacuna/solvers"
	"github.com/lacuna-tc/lacuna/tensor"
)

// protocol is the version of the files and messages. Adding an array does not change it.
const protocol = 1

var errNoResult = errors.New("it wrote no result: the last argument is the path for that")

// exchange is the two files of a run.
type exchange struct {
	problem                 solvers.Problem
	problemPath, resultPath string
	probe                   *tensor.Probe
	values                  []float64
	details                 solvers.Details
	// previous is the last iterate that kept the samples.
	previous *tensor.Dense
	// launched is when the program was started. startSeconds is what making its start took, which counts for it as it
	// does for every solver, and ownSeconds the time that it reported last.
	launched                 time.Time
	startSeconds, ownSeconds float64
}

func newExchange(p solvers.Problem, folder string) *exchange {
	return &exchange{
		problem: p, problemPath: filepath.Join(folder, "problem.npz"), resultPath: filepath.Join(folder, "result.npz"),
		probe: tensor.NewProbe(p.Samples.Index, p.Threads), values: make([]float64, p.Samples.Len()),
	}
}

// writeProblem returns the start.
func (e *exchange) writeProblem(family tensor.Family) (solvers.Iterate, error) {
	p, order := e.problem, len(e.problem.Shape())
	indices := tensor.NewDense(p.Samples.Len(), order)
	for mode, column := range p.Samples.Index {
		for s, i := range column {
			indices.Data[s*order+mode] = float64(i)
		}
	}
	seconds := math.Inf(1)
	if p.Stop.Time > 0 {
		seconds = p.Stop.Time.Seconds()
	}
	arrays := []formats.Array{
		integer("protocol", protocol), integers("shape", p.Shape()), {Name: "indices", Dense: indices, Integers: true},
		{Name: "values", Dense: &tensor.Dense{Shape: []int{p.Samples.Len()}, Data: p.Values()}},
		integer("seed", int(p.Seed%(1<<31))), integer("threads", p.Threads), integer("iterations", p.Stop.IterationLimit()),
		number("tolerance", max(p.Stop.Tolerance, math.Sqrt(p.Stop.MSE)/p.Unit())), number("seconds", seconds),
	}
	start := family.Random(p.Shape(), slices.Repeat([]int{1}, family.RankLength(order)), func() float64 { return 0 })
	if p.Rank != nil {
		var err error
		began := time.Now()
		if start, e.details.Start, err = p.InitialOf(family, p.Rank); err != nil {
			return solvers.Iterate{}, err
		}
		e.startSeconds = time.Since(began).Seconds()
		arrays = append(append(arrays, integers("rank", p.Rank)), formats.ModelArrays(start)...)
	}
	first := e.score(start)
	first.Details.OwnSeconds = new(e.startSeconds)
	return first, formats.WriteArrays(e.problemPath, arrays...)
}

func number(name string, value float64) formats.Array {
	return formats.Array{Name: name, Dense: &tensor.Dense{Data: []float64{value}}}
}

func integer(name string, value int) formats.Array {
	array := number(name, float64(value))
	array.Integers = true
	return array
}

func integers(name string, values []int) formats.Array {
	list := tensor.NewDense(len(values))
	for i, v := range values {
		list.Data[i] = float64(v)
	}
	return formats.Array{Name: name, Dense: list, Integers: true}
}

// score computes the residual here, so that no program grades itself.
func (e *exchange) score(model tensor.Model) solvers.Iterate {
	e.probe.Gather(e.values, model)
	return solvers.Iterate{Model: model, Residual: floats.Distance(e.values, e.problem.Values(), 2) / e.problem.Norm(), Details: e.details}
}

// takeResult reads the result file and removes it, so that it is never read twice.
func (e *exchange) takeResult() (solvers.Iterate, error) {
	if _, err := os.Stat(e.resultPath); errors.Is(err, fs.ErrNotExist) {
		return solvers.Iterate{}, errNoResult
	}
	arrays, err := formats.ReadArrays(e.resultPath)
	if err != nil {
		return solvers.Iterate{}, err
	}
	model, err := e.model(arrays)
	if err != nil {
		return solvers.Iterate{}, err
	}
	if !slices.Equal(model.Dims(), e.problem.Shape()) {
		return solvers.Iterate{}, fmt.Errorf("its result has shape %v, and the problem has %v", model.Dims(), e.problem.Shape())
	}
	it := e.score(model)
	if progress := arrays["progress"]; progress != nil {
		if len(progress.Data) != 1 || !(progress.Data[0] >= 0) {
			return solvers.Iterate{}, errors.New("its result's progress must be a single number, not below 0")
		}
		it.Progress = &progress.Data[0]
	}
	if it.Details.OwnSeconds, err = e.takeTime(arrays["own_seconds"]); err != nil {
		return solvers.Iterate{}, err
	}
	return it, os.Remove(e.resultPath)
}

// takeTime returns the time of an iterate by the program's own clock, or nil if it reports none. It refuses a time that
// cannot be true, such as that of the last iteration alone, or one in milliseconds.
func (e *exchange) takeTime(reported *tensor.Dense) (*float64, error) {
	// Two clocks may differ by this many seconds, since some tick only 60 times a second.
	const slack = 0.05
	if reported == nil {
		return nil, nil
	}
	running := time.Since(e.launched).Seconds()
	if len(reported.Data) != 1 || !(e.ownSeconds <= reported.Data[0] && reported.Data[0] <= running+slack) {
		return nil, fmt.Errorf("its result's own_seconds must be a single number, the wall time of all its iterations so far: "+
			"at least the %.3g before, and at most the %.3g that it has run", e.ownSeconds, running)
	}
	e.ownSeconds = reported.Data[0]
	return new(e.startSeconds + e.ownSeconds), nil
}

// followChange gives a progress to a full tensor that has the samples put back, which would otherwise count as
// converged at once.
func (e *exchange) followChange(it *solvers.Iterate) {
	x, isDense := it.Model.(*tensor.Dense)
	if !isDense || it.Progress != nil || it.Residual > 4*linalg.Epsilon {
		return
	}
	change := 1.0
	if e.previous != nil {
		change = floats.Distance(x.Data, e.previous.Data, 2) / cmp.Or(linalg.Norm(x.Data), 1)
	}
	it.Progress, e.previous = &change, x
}

func (e *exchange) model(arrays map[string]*tensor.Dense) (tensor.Model, error) {
	family, parts := formats.ModelFamily(slices.Collect(maps.Keys(arrays)))
	dense := arrays["tensor"]
	if dense != nil && family != nil && family.FileFormat() > 1 {
		// Protocol 1 has always let a program put arrays of its own, such as weights, beside a tensor.
		family, parts = nil, nil
	}
	for _, name := range append(parts, "tensor") {
		if array := arrays[name]; array != nil && !linalg.Finite(array.Data) {
			return nil, fmt.Errorf("%w: its result holds NaN or an infinity", solvers.ErrDiverged)
		}
	}
	switch {
	case (dense == nil) == (family == nil):
		return nil, errors.New("its result must hold either tensor, or core and factor1 … factorD, or core1 … coreD, or weights and factor1 … factorD")
	case dense != nil:
		return dense, nil
	}
	return formats.ReadFactored(e.resultPath)
}
