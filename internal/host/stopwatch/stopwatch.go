// Package stopwatch measures a solver's own time, without that of whoever scores its iterates.
package stopwatch

import (
	"cmp"
	"sync"
	"time"
)

// Stopwatch is a clock that can stand still. It is safe for concurrent use.
type Stopwatch struct {
	mutex sync.Mutex
	// origin is moved on by the length of each pause. paused is when the present one began, or else zero.
	origin, paused time.Time
}

// Start returns a stopwatch that runs from now.
func Start() *Stopwatch { return &Stopwatch{origin: time.Now()} }

// Elapsed returns the time since the start, less the pauses.
func (s *Stopwatch) Elapsed() time.Duration {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	return cmp.Or(s.paused, time.Now()).Sub(s.origin)
}

// Pause stops the clock until Resume, and returns its reading. The clock must be running.
func (s *Stopwatch) Pause() time.Duration {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.paused = time.Now()
	return s.paused.Sub(s.origin)
}

// Resume ends a pause.
func (s *Stopwatch) Resume() {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.origin, s.paused = s.origin.Add(time.Since(s.paused)), time.Time{}
}
