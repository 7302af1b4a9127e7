package results

import (
	"cmp"
	"time"

	"github.com/lacuna-tc/lacuna/internal/records/store"
	"github.com/lacuna-tc/lacuna/solvers"
)

// Progress says how far an experiment has got.
type Progress struct {
	// Planned counts all runs, and Pending those without a record. For an unfinished search both are estimates.
	Planned, Pending int
	// Ended counts the others, by how they ended.
	Ended map[solvers.Status]int
	// Others counts the stored runs that the present plan leaves out, such as those of another scale or setting.
	Others int
	// Left is about how long the pending runs take, going by the finished ones. It is 0 if that cannot be told yet.
	Left time.Duration
	// Warnings tell of damaged records, and of those from another version.
	Warnings []string
}

// pace is the mean wall time of some runs.
type pace struct{ seconds, runs float64 }

func (p *pace) add(other pace) { p.seconds, p.runs = p.seconds+other.seconds, p.runs+other.runs }

func (p pace) mean() float64 { return p.seconds / max(p.runs, 1) }

// Progress counts the runs. It decodes no record.
func (s *Store) Progress() Progress {
	p := Progress{Planned: s.plan.Ahead, Pending: s.plan.Ahead, Ended: map[solvers.Status]int{}}
	// A pending run is taken to last as long as the others of its cell; failing that, of its solver; else of all.
	var overall pace
	bySeries, unmeasured := make([]pace, len(s.Manifest.Solvers)), make([]int, len(s.Manifest.Solvers))
	left, outdated := 0.0, 0
	for _, point := range s.plan.Points {
		for _, cell := range point.Cells {
			p.Planned += cell.Trials
			if cell.Skipped != nil {
				p.Ended[solvers.Skipped] += cell.Trials
				continue
			}
			var own pace
			for trial := range cell.Trials {
				if entry, ok := s.index.Find(store.ID{Setup: cell.Setup, Trial: trial}); ok {
					p.Ended[entry.Status]++
					own.add(pace{entry.Wall, 1})
					if entry.Version != s.Manifest.Version {
						outdated++
					}
				}
			}
			pending := cell.Trials - int(own.runs)
			p.Pending, left = p.Pending+pending, left+float64(pending)*own.mean()
			if own.runs == 0 {
				unmeasured[cell.Series] += pending
			}
			bySeries[cell.Series].add(own)
			overall.add(own)
		}
	}
	for series, pending := range unmeasured {
		left += float64(pending) * cmp.Or(bySeries[series].mean(), overall.mean())
	}
	left += float64(s.plan.Ahead) * overall.mean()
	p.Left = time.Duration(min(left/float64(max(min(s.plan.Jobs, p.Pending), 1)), 1e9) * float64(time.Second))
	p.Others, p.Warnings = s.index.CountOthers(s.plan), s.warnings(outdated)
	return p
}
