package stopwatch

import (
	"testing"
	"testing/synctest"
	"time"
)

func TestPausesDoNotCount(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := Start()
		for lap := range time.Duration(3) {
			time.Sleep(time.Second)
			reading := s.Pause()
			time.Sleep(time.Hour)
			if reading != (lap+1)*time.Second || s.Elapsed() != reading {
				t.Errorf("after lap %d it read %v, and an hour into the pause %v", lap, reading, s.Elapsed())
			}
			s.Resume()
		}
	})
}
