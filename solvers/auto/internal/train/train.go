// Package train fits a tensor train without being told its ranks, by alternating least squares under a learnt prior.
//
// A core is G(i) = Σ_p C(p)·φ_p(i) + D(i), where the φ_p are the first orthogonal polynomials of its mode. Entry (a, b)
// of C(p) has the prior variance u[a]·v[p]·w[b], and that of every D(i) has u′[a]·w′[b]. All these factors are those
// that make the samples likeliest. So a smooth mode keeps a few polynomials and no D, and any other a free D(i) for
// each slice. The ranks rise in rounds, and each bond drops the components that have faded in it.
package train

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/stat"

	"github.com/lacuna-tc/lacuna/internal/numeric/chain"
	"github.com/lacuna-tc/lacuna/internal/numeric/random"
	"github.com/lacuna-tc/lacuna/solvers/auto/internal/part"
	"github.com/lacuna-tc/lacuna/solvers/internal/trains"
	"github.com/lacuna-tc/lacuna/tensor"
)

// A round is the sweeps from one rise of the ranks to the next. Ratios are those of the risk, a mean square.
const (
	// In the first sweeps of a round, nothing is dropped.
	graceSweeps = 2
	// A round ends once two sweeps leave this much of the risk, or after this many.
	stallRatio, longestRound = 0.9, 100
	// A sweep that has this many times the least risk has overshot, and is given two more to recover.
	overshoot = 1.2
	// Sweeps that leave less than this of the risk need no extrapolation.
	quickRatio = 0.3
	// A round has failed if it leaves this much of the risk before it, and so many failures in a row end the search.
	gainRatio, mostFailures = 0.95, 2
	// A model is accurate once its risk is this share of the variance. A smooth function then still gains a digit every
	// round or two, each dearer than the last, so only this many more are run,
	accurateRisk, refinements = 1e-6, 2
	// unless the last one has left this little of the risk, or the work so far is below this many nanoseconds.
	breakthrough, cheapWork = 1e-3, 2e8
	// On all the samples, it takes this many sweeps, and more only while each halves the risk or the fit is nearly exact.
	finalSweeps = 5
	// While the ranks are sought, more samples only cost time than the larger of this many, and this many a parameter.
	workingSamples, samplesPerParameter = 30000, 20
)

// learner is a part.Learner, a part.NoiseModel and a part.ExactFitter.
type learner struct {
	all, samples *tensor.Sampled // those given, and those in use
	threads      int
	rng          *rand.Rand
	variance     float64
	sweep        *chain.Sweep
	modes        []mode
	// noise is the variance of what the model does not explain, and risk its expected squared error on new samples.
	noise, risk float64
	// untapered is set for good by a failed round, since the taper may be what held it back.
	untapered bool
	// foundSmooth is set for good by a smooth model, since the last digits of a smooth function often look rough.
	foundSmooth bool
	// before is the train after the last sweep but one, and streak the number of sweeps in a row that have helped slowly.
	before chain.Train
	streak int

	// best is the model. A round replaces it only if it does not fail.
	best snapshot
	// history has the risk after each sweep of this round, and riskBefore that of the best model at its start.
	history                   []float64
	riskBefore                float64
	rounds, failures, refined int
	final                     bool
	cost, work                float64
}

// snapshot is a state that the learner can return to.
type snapshot struct {
	x           chain.Train
	modes       []mode
	noise, risk float64
}

// newLearner starts from the tensor of ones.
func newLearner(samples *tensor.Sampled, modes []part.Mode, setting part.Setting) *learner {
	l := &learner{
		all: samples, threads: setting.Threads, rng: random.Stream(setting.Seed, "train"),
		variance: stat.PopVariance(samples.Values, nil), noise: 1, risk: 1, riskBefore: math.Inf(1),
	}
	var ones chain.Train
	parameters := 0.0
	for k, n := range samples.Shape {
		parameters += float64(n)
		l.modes = append(l.modes, newMode(n, modes[k].Positions))
		ones = append(ones, chain.Core{Left: 1, Size: n, Right: 1, Data: slices.Repeat([]float64{1}, n)})
	}
	l.best = snapshot{ones, slices.Clone(l.modes), 1, math.Inf(1)}
	l.use(max(workingSamples, samplesPerParameter*parameters), ones)
	return l
}

// use goes on from x with about count of the samples, or with all if that is most of them.
func (l *learner) use(count float64, x chain.Train) {
	l.samples = l.all
	if share := count / float64(l.all.Len()); share < 0.7 {
		chosen := make([]bool, l.all.Len())
		for s := range chosen {
			chosen[s] = l.rng.Float64() < share
		}
		l.samples = l.all.Select(func(s int) bool { return chosen[s] })
	}
	l.sweep = chain.NewSweep(l.samples.Index, l.samples.Shape, l.samples.Values, l.threads)
	l.sweep.Start(slices.Clone(x))
}

// Extend returns to the best model, and ends the search for higher ranks.
func (l *learner) Extend(samples *tensor.Sampled) {
	l.all, l.modes = samples, slices.Clone(l.best.modes)
	l.noise, l.risk = l.best.noise, l.best.risk
	l.use(math.Inf(1), l.best.x)
	l.final, l.history, l.failures = true, nil, 0
	l.riskBefore, l.best.risk = math.Inf(1), math.Inf(1)
}

// Model returns a *tensor.Train.
func (l *learner) Model() tensor.Model { return trains.Model(l.best.x.Clone()) }

// Cost is that of the last sweep.
func (l *learner) Cost() float64 { return l.cost }

// Summary gives the ranks, and what each mode was found to be.
func (l *learner) Summary() string {
	var degrees []string
	for _, m := range l.best.modes {
		degree := strconv.Itoa(m.supported - 1)
		if m.free() {
			degree = "free"
		}
		degrees = append(degrees, degree)
	}
	return fmt.Sprintf("the bonds have the ranks %v, and the cores the polynomial degrees %v", l.best.x.Rank(), degrees)
}

// Step is one sweep, after raising the ranks if the last ones have stalled.
func (l *learner) Step() (bool, error) {
	var err error
	if k := len(l.history); l.stalled() {
		err = l.nextRound()
	} else {
		err = l.extrapolate(k >= 2 && l.history[k-1] < l.history[k-2] && l.history[k-1] > quickRatio*l.history[k-2])
	}
	if err != nil {
		return false, err
	}
	// Where nothing has been found yet, a rough mode shows only once its neighbours have been let be rough too.
	young := len(l.history) < graceSweeps && !l.final
	if err := l.pass(young && (l.rounds == 0 || l.failures > 0), !young); err != nil {
		return false, err
	}
	l.work += l.cost
	l.history = append(l.history, l.risk)
	if l.risk < min(l.best.risk, gainRatio*l.riskBefore) {
		l.best = snapshot{slices.Clone(l.sweep.X), slices.Clone(l.modes), l.noise, l.risk}
		l.foundSmooth = l.foundSmooth || l.smooth()
	}
	return !l.finished(), nil
}

func (l *learner) stalled() bool {
	k := len(l.history)
	if k <= graceSweeps {
		return false
	}
	window := 2
	if slices.Max(l.history[k-window:]) > overshoot*slices.Min(l.history[:k-window]) {
		window = 4
	}
	return k >= longestRound || k > window && slices.Min(l.history[k-window:]) > stallRatio*slices.Min(l.history[:k-window])
}

func (l *learner) accurate() bool { return l.best.risk < accurateRisk*l.variance }

func (l *learner) failing() bool { return l.best.risk == l.riskBefore }

func (l *learner) finished() bool {
	k := len(l.history)
	switch {
	case l.best.risk < finalError*finalError:
		return true
	case l.final:
		slow := k >= finalSweeps && l.history[k-1] > l.history[k-2]/2
		return l.stalled() || slow && l.best.risk > closeError*closeError
	case !l.stalled():
		return false
	case l.failing() && l.failures+1 >= mostFailures && l.samples == l.all:
		return true
	}
	return l.refined >= refinements && l.work > cheapWork && l.best.risk > breakthrough*l.riskBefore
}

func (l *learner) nextRound() error {
	count := samplesPerParameter * l.freedom()
	if l.failing() {
		l.failures++
		l.untapered = true
		count = 4 * float64(l.samples.Len())
	} else {
		l.failures = 0
	}
	if l.samples != l.all && count > 1.5*float64(l.samples.Len()) {
		l.use(count, l.sweep.X)
	}
	if l.accurate() {
		l.refined++
	}
	l.rounds++
	l.history, l.riskBefore = nil, l.best.risk
	return l.raise()
}
