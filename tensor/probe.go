package tensor

import "slices"

// Probe evaluates one model after another at the same indices, which it checks and sorts only once.
// It is not safe for concurrent use.
type Probe struct {
	at      Indices
	threads int
	// prepared is for the family and the shape of the last factored model.
	prepared *preparation
}

type preparation struct {
	family Family
	shape  []int
	evaluator
}

// evaluator sets dst to the values of a model at indices that it was given before.
type evaluator interface {
	gather(dst []float64, m Factored)
}

// NewProbe returns a probe for the indices, which must not change while it is in use.
func NewProbe(at Indices, threads int) *Probe { return &Probe{at: at, threads: threads} }

// Gather sets dst[s] to m's entry at the s-th of the indices.
func (p *Probe) Gather(dst []float64, m Model) {
	if p.at.Len() == 0 {
		return
	}
	factored, ok := m.(Factored)
	if !ok {
		m.Gather(dst, p.at)
		return
	}
	family, shape := factored.Family(), m.Dims()
	if p.prepared == nil || p.prepared.family != family || !slices.Equal(p.prepared.shape, shape) {
		p.at.mustFit(dst, shape)
		p.prepared = &preparation{family, shape, family.evaluator(p.at, shape, p.threads)}
	}
	p.prepared.gather(dst[:p.at.Len()], factored)
}
