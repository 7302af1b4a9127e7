package tensor

import "github.com/lacuna-tc/lacuna/internal/numeric/kernel"

// Probe evaluates one model after another at the same indices, which it sorts only once.
// It is not safe for concurrent use.
type Probe struct {
	at      Indices
	threads int

	plan        *kernel.Plan
	plannedCore int
	arranged    []float64
}

// replanGrowth is how much a core may grow before the indices are sorted anew, for the higher rank.
const replanGrowth = 64

// NewProbe returns a probe for the indices, which must not change while it is in use.
func NewProbe(at Indices, threads int) *Probe { return &Probe{at: at, threads: threads} }

// Gather sets dst[s] to m's entry at the s-th of the indices.
func (p *Probe) Gather(dst []float64, m Model) {
	t, ok := m.(*Tucker)
	switch {
	case p.at.Len() == 0:
		return
	case !ok:
		m.Gather(dst, p.at)
		return
	case len(t.Factors) < 2:
		t.full().Gather(dst, p.at)
		return
	}
	if len(t.Core.Data) > replanGrowth*p.plannedCore {
		p.plan, p.plannedCore = kernel.NewPlan(t.Dims(), t.Core.Shape, p.at, p.threads), len(t.Core.Data)
	}
	x := kernel.View(t.Core.Data, t.Factors)
	if p.plan.InOrder() {
		p.plan.Values(dst, x)
		return
	}
	if p.arranged == nil {
		p.arranged = make([]float64, p.at.Len())
	}
	p.plan.Values(p.arranged, x)
	p.plan.Restore(dst, p.arranged)
}
