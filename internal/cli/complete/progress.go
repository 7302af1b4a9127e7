package complete

import (
	"fmt"
	"io"
	"time"

	"github.com/lacuna-tc/lacuna/internal/host/machine"
)

// progress shows how a solver is getting on: on a terminal in one line that it redraws, elsewhere in a few lines at
// doubling intervals. A short run shows nothing.
type progress struct {
	w           io.Writer
	solver      string
	terminal    bool
	began, next time.Time
	width       int
}

func newProgress(w io.Writer, solver string, redraw bool) *progress {
	p := &progress{w: w, solver: solver, terminal: redraw || machine.IsTerminal(w), began: time.Now()}
	p.next = p.began.Add(10 * time.Second)
	if p.terminal {
		p.next = p.began.Add(300 * time.Millisecond)
	}
	return p
}

func (p *progress) update(task string, iteration int, residual float64) {
	now := time.Now()
	if now.Before(p.next) {
		return
	}
	elapsed := now.Sub(p.began)
	line := fmt.Sprintf("%s, %s: iteration %d, residual %.2e, %v", p.solver, task, iteration, residual, elapsed.Round(time.Second))
	if p.terminal {
		p.width, p.next = max(p.width, len(line)), now.Add(100*time.Millisecond)
		fmt.Fprintf(p.w, "\r%-*s", p.width, line)
	} else {
		p.next = now.Add(elapsed)
		fmt.Fprintln(p.w, line)
	}
}

func (p *progress) finish() {
	if p.width > 0 {
		fmt.Fprintf(p.w, "\r%*s\r", p.width, "")
	}
}
