// Package lowrank fits a Tucker model without being told its rank, by variational Bayes. It is alternating least
// squares in which each factor also has a covariance, so that components the samples do not support fade and are
// dropped. When progress stalls, new components start from the spectrum of the residual.
package lowrank

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/lacuna-tc/lacuna/internal/numeric/kernel"
	"github.com/lacuna-tc/lacuna/internal/numeric/linalg"
	"github.com/lacuna-tc/lacuna/internal/numeric/random"
	"github.com/lacuna-tc/lacuna/solvers/internal/group"
	"github.com/lacuna-tc/lacuna/tensor"
)

// A round is the sweeps from one growth to the next.
const (
	startCore               = 700 // the most entries, which lowers the rank at high orders
	startRank               = 6
	graceSweeps             = 5       // of a round, in which nothing is dropped
	roundSweeps             = 10      // the fewest
	stallSweeps             = 5       // a round ends once this many sweeps leave
	stallRatio              = 0.85    // this much of the noise
	quickSweeps, quickRatio = 4, 0.95 // the same, and for one sweep, if samples are plentiful
	gainRatio               = 0.95    // and has failed if it leaves this much of the least noise so far
	mostFailures            = 3
	mostSweeps              = 1500
	settleSweeps            = 6  // after the last round, with the last pruning
	workingFactor           = 15 // samples for each parameter, beyond which more only cost time while the rank is sought
)

// Learner is a part.Learner.
type Learner struct {
	posterior
	all, samples *tensor.Sampled // those given, and those in use
	fibres       []group.Slices
	seed         uint64
	rng          *rand.Rand

	history   []float64 // the noise after each sweep of this round
	least     float64   // the least noise at the end of a round
	dimension int       // at the start of this round
	growths   int
	failures  int // rounds in a row
	sweeps    int
	// nextHandover is the noise at which an exact fit is tried next.
	nextHandover float64
}

// The variational approximation counts the factors' uncertainty against each other twice over, and so misses
// components that the samples only just reveal. A Bold learner heeds less of it: it finds those, and some noise too.
const (
	Cautious = 1
	Bold     = 0.7
)

// New returns a learner that has taken no step.
func New(samples *tensor.Sampled, caution float64, seed uint64, threads int) *Learner {
	l := &Learner{all: samples, seed: seed, rng: random.Stream(seed, "low rank"), least: math.Inf(1), nextHandover: closeNoise}
	l.threads, l.caution, l.noise = threads, caution, 1
	for _, n := range samples.Shape {
		l.factors = append(l.factors, factor{mean: linalg.New(n, 0)})
	}
	return l
}

// use draws about count of the samples to work on, unless it has nearly that many.
func (l *Learner) use(count float64, rank []int) {
	samples := l.all
	if count <= 1.5*l.count || l.samples == l.all {
		return
	}
	if share := count / float64(samples.Len()); share < 0.7 {
		chosen := make([]bool, samples.Len())
		for s := range chosen {
			chosen[s] = l.rng.Float64() < share
		}
		samples = samples.Select(func(s int) bool { return chosen[s] })
	}
	l.samples, l.count, l.slices, l.fibres = samples, float64(samples.Len()), nil, nil
	for mode := range samples.Shape {
		l.slices = append(l.slices, newSlicing(samples, mode, l.threads))
		l.fibres = append(l.fibres, group.Fibres(samples, mode))
	}
	l.plan = kernel.NewPlan(samples.Shape, rank, samples.Index, l.threads)
	l.values = l.plan.Arrange(samples.Values)
}

// Extend replaces the samples, and allows one more try at a higher rank.
func (l *Learner) Extend(samples *tensor.Sampled) {
	l.all = samples
	l.use(math.Inf(1), l.core.Shape)
	l.history, l.failures, l.least, l.sweeps = slices.Repeat([]float64{math.Inf(1)}, graceSweeps), mostFailures-2, l.noise, 0
}

// Settle ends the search for a higher rank. The steps that follow drop what is not clearly needed.
func (l *Learner) Settle() { l.history, l.failures = nil, mostFailures }

// Model returns a *tensor.Tucker.
func (l *Learner) Model() tensor.Model { return l.model() }

// Summary gives the rank.
func (l *Learner) Summary() string { return fmt.Sprintf("the rank is %v", l.core.Shape) }

// Cost is that of the last sweep.
func (l *Learner) Cost() float64 {
	order, size := float64(len(l.factors)), float64(len(l.core.Data))
	cost := l.count * order * (60 + 0.1*size)
	for _, f := range l.factors {
		cost += float64(f.mean.Rows) * (300 + 10*float64(f.mean.Cols*f.mean.Cols))
	}
	return cost
}

// Step is one sweep, after raising the rank if the last ones have stalled.
func (l *Learner) Step() (bool, error) {
	if l.core == nil || l.failures < mostFailures && l.stalled() {
		if err := l.nextRound(); err != nil {
			return false, err
		}
	}
	prune := keepAll
	switch {
	case l.failures == mostFailures && l.White():
		prune = dropNoise
	case l.failures == mostFailures || len(l.history) >= graceSweeps || l.plentiful() && len(l.history) >= quickSweeps-1:
		prune = dropFaded
	}
	if err := l.sweep(prune); err != nil {
		return false, err
	}
	l.history = append(l.history, l.noise)
	l.sweeps++
	settled := l.failures == mostFailures && len(l.history) >= settleSweeps && l.noise > 0.99*l.history[len(l.history)-2]
	return !settled && l.sweeps < mostSweeps, nil
}

// plentiful reports whether there are so many samples that new components settle at once.
func (l *Learner) plentiful() bool { return l.count >= 0.6*workingFactor*float64(l.dimension) }

func (l *Learner) stalled() bool {
	k := len(l.history)
	if l.plentiful() && k >= quickSweeps && l.noise > quickRatio*l.history[k-2] {
		return true
	}
	return k >= roundSweeps && l.noise > stallRatio*l.history[k-stallSweeps]
}

func (l *Learner) nextRound() error {
	l.history = nil
	if l.core != nil {
		switch {
		case l.noise < gainRatio*l.least:
			l.failures = 0
		case l.samples != l.all:
			l.use(4*l.count, l.core.Shape)
		default:
			l.failures++
		}
		l.least = min(l.least, l.noise)
	}
	if l.failures == mostFailures {
		return nil
	}
	rank := l.nextRank()
	l.dimension = tensor.Dimension(l.all.Shape, rank)
	l.use(workingFactor*max(float64(l.dimension), 1000), rank)
	l.growths++
	return l.grow(rank)
}

// nextRank adds components to the modes in turn, while the core has at most half as many entries as there are samples.
func (l *Learner) nextRank() []int {
	shape := l.all.Shape
	rank, goal := slices.Repeat([]int{1}, len(shape)), slices.Repeat([]int{startRank}, len(shape))
	room := min(float64(l.all.Len())/2, startCore)
	if l.core != nil {
		copy(rank, l.core.Shape)
		for mode, r := range rank {
			goal[mode] = r + max(2, r/3)
			if l.failures > 0 { // components may show only together
				goal[mode] = max(goal[mode], startRank)
			}
		}
		room = min(float64(l.all.Len())/2, max(startCore, 4*tensor.Entries(rank)))
	}
	for raised := true; raised; {
		raised = false
		for turn := range rank {
			mode := (turn + l.growths) % len(rank)
			if rank[mode] < min(goal[mode], shape[mode]) && tensor.Entries(rank)*float64(rank[mode]+1)/float64(rank[mode]) <= room {
				rank[mode]++
				raised = true
			}
		}
	}
	return rank
}
