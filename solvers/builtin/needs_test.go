package builtin_test

import (
	"context"
	"errors"
	"fmt"
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
	"slices"
	"testing"
	"time"

	"github.com/lacuna-tc/lacuna/internal/numeric/random"
	"github.com/lacuna-tc/lacuna/solvers"
	"github.com/lacuna-tc/lacuna/solvers/builtin"
	"github.com/lacuna-tc/lacuna/tensor"
)

// TestEverySolverKeepsToItsNeedsAtOrder20 catches whatever grows exponentially with the order and is not declared.
func TestEverySolverKeepsToItsNeedsAtOrder20(t *testing.T) {
	ranks := []int{1}
	if os.Getenv("LACUNA_LONG_TESTS") == "1" {
		ranks = append(ranks, 2)
	}
	for _, entry := range builtin.All() {
		for _, rank := range ranks {
			t.Run(fmt.Sprint(entry.Name, "/rank ", rank), func(t *testing.T) {
				if err := keepsToItsNeeds(entry.New(), rank); errors.Is(err, solvers.ErrUnsuited) {
					t.Skip(err)
				} else if err != nil {
					t.Error(err)
				}
			})
		}
	}
}

// glutton declares no needs, and makes a core of 2^order numbers.
type glutton struct{}

func (glutton) Iterate(_ context.Context, p solvers.Problem, yield func(solvers.Iterate) bool) error {
	rank := slices.Repeat([]int{2}, len(p.Shape()))
	yield(solvers.Iterate{Model: tensor.RandomTucker(p.Shape(), rank, func() float64 { return 0 }), Residual: 1})
	return nil
}

func TestAGluttonIsCaught(t *testing.T) {
	if keepsToItsNeeds(glutton{}, 1) == nil {
		t.Error("it passes")
	}
}

func keepsToItsNeeds(solver solvers.Solver, rank int) error {
	const (
		order, count = 20, 200
		// A solver that declares more is skipped, as it would be on a small machine.
		memory = 400e6
		// Needs is an estimate, and the heap also holds garbage.
		factor, slack = 2, 6e6
	)
	rng := random.Stream(1, "order 20")
	samples := &tensor.Sampled{Shape: slices.Repeat([]int{10}, order), Index: tensor.NewIndices(order, count), Values: make([]float64, count)}
	for _, column := range samples.Index {
		for s := range column {
			column[s] = rng.Int32N(10)
			samples.Values[s] += float64(column[s])
		}
	}
	size := solvers.Size{Shape: samples.Shape, Rank: slices.Repeat([]int{rank}, order), Samples: count}
	if err := solvers.Check(solver, size, memory); err != nil {
		return err
	}
	declared := solvers.NeedsOf(solver, size)
	stop := solvers.Stop{Iterations: 2}
	if !declared.Rank {
		// A solver that chooses its own model may come to a costly one late.
		stop.Iterations = 200
	}
	var err error
	used := peakHeap(func(look func()) {
		_, err = solvers.Solve(context.Background(), solver, solvers.Problem{Samples: samples, Rank: size.Rank, Threads: 1},
			solvers.Settings{Stop: stop, Recorder: func(int, solvers.Iterate) { look() }})
	})
	if err == nil && used > factor*declared.Bytes+slack {
		err = fmt.Errorf("it uses %.3g MB, and declares %.3g", used/1e6, declared.Bytes/1e6)
	}
	return err
}

// peakHeap returns by how many bytes the heap grew during the work. It looks every millisecond, and when asked to.
func peakHeap(work func(look func())) float64 {
	defer debug.SetGCPercent(debug.SetGCPercent(20))
	runtime.GC()
	heap := func() float64 {
		sample := []metrics.Sample{{Name: "/memory/classes/heap/objects:bytes"}}
		metrics.Read(sample)
		return float64(sample[0].Value.Uint64())
	}
	before, readings := heap(), make(chan float64)
	go func() {
		defer close(readings)
		work(func() { readings <- heap() })
	}()
	for peak, ticks := before, time.Tick(time.Millisecond); ; {
		select {
		case <-ticks:
			peak = max(peak, heap())
		case reading, working := <-readings:
			if !working {
				return peak - before
			}
			peak = max(peak, reading)
		}
	}
}
