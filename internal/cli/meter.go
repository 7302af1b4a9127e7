package cli

import (
	"fmt"
	"io"
	"time"

	"github.com/schollz/progressbar/v3"

	"github.com/lacuna-tc/lacuna/internal/host/machine"
	"github.com/lacuna-tc/lacuna/internal/text/label"
)

// meter shows an experiment's progress: a bar on a terminal, and elsewhere a line now and then.
type meter struct {
	w    io.Writer
	name string
	bar  *progressbar.ProgressBar

	started, printed    time.Time
	done, failed, total int
}

// Lines come at doubling intervals between these two.
const shortestSilence, longestSilence = 15 * time.Second, 30 * time.Minute

func newMeter(w io.Writer, name string) *meter { return &meter{w: w, name: name} }

func (m *meter) update(done, failed, total int) {
	if m.started.IsZero() {
		m.start(total)
	}
	if m.bar != nil {
		if total != m.total {
			m.bar.ChangeMax(total)
		}
		if failed != m.failed {
			m.bar.Describe(fmt.Sprintf("%s (%d failed)", m.name, failed))
		}
		_ = m.bar.Set(done)
	}
	m.done, m.failed, m.total = done, failed, total
	silence := min(max(m.printed.Sub(m.started), shortestSilence), longestSilence)
	if m.bar == nil && time.Since(m.printed) > silence && done > 0 && done < total {
		left := time.Duration(float64(time.Since(m.started)) / float64(done) * float64(total-done))
		fmt.Fprintf(m.w, "%s: %d of %d runs%s, about %s left\n", m.name, done, total, m.failures(), roughly(left))
		m.printed = time.Now()
	}
}

func (m *meter) start(total int) {
	m.started, m.printed = time.Now(), time.Now()
	if !machine.IsTerminal(m.w) {
		fmt.Fprintf(m.w, "%s: %s to do\n", m.name, label.Count(total, "run"))
		return
	}
	m.bar = progressbar.NewOptions(total, progressbar.OptionSetWriter(m.w), progressbar.OptionSetDescription(m.name),
		progressbar.OptionShowCount(), progressbar.OptionSetWidth(20), progressbar.OptionThrottle(100*time.Millisecond),
		progressbar.OptionSetRenderBlankState(true), progressbar.OptionClearOnFinish())
}

// Write prints a note without garbling the bar.
func (m *meter) Write(note []byte) (int, error) {
	if m.bar != nil {
		_ = m.bar.Clear()
	}
	return m.w.Write(note)
}

func (m *meter) failures() string {
	if m.failed == 0 {
		return ""
	}
	return fmt.Sprintf(", %d failed", m.failed)
}

func (m *meter) finish(whole bool) {
	switch {
	case !m.started.IsZero():
		fmt.Fprintf(m, "%s: did %s in %s%s\n", m.name, label.Count(m.done, "run"), roughly(time.Since(m.started)), m.failures())
	case whole:
		fmt.Fprintf(m, "%s: nothing to do; every run is stored\n", m.name)
	}
}

// roughly words a length of time to two or three digits.
func roughly(d time.Duration) string {
	switch minutes := int(d.Round(time.Minute).Minutes()); {
	case d < 10*time.Second:
		return fmt.Sprintf("%.1f s", d.Seconds())
	case d < 2*time.Minute:
		return fmt.Sprintf("%.0f s", d.Seconds())
	case minutes < 60:
		return fmt.Sprintf("%d min", minutes)
	case minutes < 48*60:
		return fmt.Sprintf("%d h %d min", minutes/60, minutes%60)
	}
	return fmt.Sprintf("%.1f days", d.Hours()/24)
}
