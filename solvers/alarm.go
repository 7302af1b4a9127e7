package solvers

import (
	"context"
	"time"
)

// grace is how long past its time limit a solver may take to finish an iteration, or another program to write its
// answer. Then its context is cancelled.
const grace = time.Second

// alarm cancels a solver's context once the solver's own time is past the limit and the grace.
// It runs only between iterates, so there is always a start to return, and the Recorder's time does not count.
type alarm struct {
	limit  time.Duration // 0 for none
	cancel context.CancelFunc
	timer  *time.Timer
}

// set starts the alarm for a solver that has used so much time.
func (a *alarm) set(elapsed time.Duration) {
	if a.limit > 0 {
		left := a.limit - elapsed
		a.timer = time.AfterFunc(max(left, left+grace), a.cancel) // The sum overflows for the longest limits.
	}
}

func (a *alarm) stop() {
	if a.timer != nil {
		a.timer.Stop()
	}
}
