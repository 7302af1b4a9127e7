package solvers_test

import (
	"context"
	"testing"
	"testing/synctest"
	"time"

	"github.com/lacuna-tc/lacuna/solvers"
	"github.com/lacuna-tc/lacuna/tensor"
)

// endless takes a minute to start, and never finishes its first iteration.
type endless struct{}

func (endless) Iterate(ctx context.Context, p solvers.Problem, yield func(solvers.Iterate) bool) error {
	time.Sleep(time.Minute)
	if ctx.Err() == nil && yield(solvers.Iterate{Model: tensor.NewDense(p.Shape()...), Residual: 1}) {
		<-ctx.Done()
	}
	return ctx.Err()
}

func TestTheTimeLimitEndsAnIteration(t *testing.T) {
	for limit, seconds := range map[time.Duration]float64{time.Second: 60, 100 * time.Second: 101} {
		synctest.Test(t, func(t *testing.T) {
			got, err := solvers.Solve(t.Context(), endless{}, smallProblem(), solvers.Settings{
				Stop: solvers.Stop{Time: limit}, Recorder: func(int, solvers.Iterate) { time.Sleep(time.Hour) },
			})
			if err != nil || got.Status != solvers.Timeout || got.Model == nil || got.Seconds != seconds {
				t.Errorf("with a limit of %v: %+v, %v", limit, got, err)
			}
		})
	}
}

// thrifty yields what it has once it is cancelled.
type thrifty struct{}

func (thrifty) Iterate(ctx context.Context, p solvers.Problem, yield func(solvers.Iterate) bool) error {
	yield(solvers.Iterate{Model: tensor.NewDense(p.Shape()...), Residual: 1})
	<-ctx.Done()
	yield(solvers.Iterate{Model: tensor.NewDense(p.Shape()...), Residual: 0.5})
	return ctx.Err()
}

func TestAnIterateAfterTheAlarmCounts(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		got, err := solvers.Solve(t.Context(), thrifty{}, smallProblem(), solvers.Settings{Stop: solvers.Stop{Time: time.Second}})
		if err != nil || got.Status != solvers.Timeout || got.Residual != 0.5 {
			t.Errorf("got %+v, %v", got, err)
		}
	})
}
