package datasets

import (
	"cmp"
	"fmt"
	"slices"
	"sync"

	"github.com/lacuna-tc/lacuna/internal/host/machine"
	"github.com/lacuna-tc/lacuna/tensor"
)

// Library opens datasets. It reads a file once to describe it, and keeps the last one's entries in memory for the
// next trial, so it does not see a file change. The zero value is ready, and safe for concurrent use.
type Library struct {
	// Dir is searched for the catalogue's files before the user's cache.
	Dir string

	mutex sync.Mutex
	// opened has every file dataset so far, by its keys; all but the one under loaded are without their entries.
	opened map[string]*dataset
	loaded string
	// mask is that of the last sampling that had a file, and maskKey has its keys.
	mask    *mask
	maskKey string
}

// Info is what can be said of a problem before it is drawn.
type Info struct {
	Shape []int
	// Rank is in the form of Family, or nil if the spec has none.
	Rank   []int
	Family tensor.Family
	// Samples counts the observed entries or measurements. If fibres or blocks are hidden, or under a mask, it is
	// what is aimed at.
	Samples int
	// Measurements is true if a trial has an Operator in place of samples.
	Measurements bool
	// Excluded counts the entries in a function's excluded box.
	Excluded int
	// Bytes is about how much memory a trial takes.
	Bytes float64
	// Hash is the same whenever the same seed gives the same trial. It covers a file's contents, and not its path.
	Hash   string
	Source Source
	// Notes tell how a file was understood, where there was a choice.
	Notes []string
}

// Source says where data came from.
type Source struct {
	// Name is short enough for a figure, and says "simulated" if the data is.
	Name   string
	Credit string
	// Simulated is true for data that imitates real data.
	Simulated bool
	// StandInFor names the absent original, and HowToGet says where to find it and where to put it.
	StandInFor string
	HowToGet   string
}

// dataset is an opened Spec.
type dataset struct {
	shape []int
	// known counts the entries that may be drawn; listed is true if they came as a list.
	known    float64
	listed   bool
	excluded box
	bytes    float64
	source   Source
	notes    []string
	// identity, with the shape and a seed, decides every entry.
	identity string
	// highest is the largest entry of data that is held in memory.
	highest float64
	// tubalRank is 0 unless the data is made as a t-product, which then has tubalDimension free parameters.
	tubalRank      int
	tubalDimension float64

	truth func(seed uint64) tensor.Model
	// At most one of these is set, for data that is held in memory.
	dense *tensor.Dense
	list  *tensor.Sampled
}

// Describe checks a problem and tells its size. It draws nothing, but it has to read a file or run a simulation.
func (l *Library) Describe(spec Spec, sampling Sampling) (Info, error) {
	_, _, info, err := l.prepare(spec, sampling, false)
	return info, err
}

// Draw returns the trial that the seed decides. Only a synthetic tensor itself depends on the seed.
func (l *Library) Draw(spec Spec, sampling Sampling, seed uint64) (*Trial, error) {
	d, p, info, err := l.prepare(spec, sampling, true)
	if err != nil {
		return nil, err
	}
	if err := checkMemory("drawing this problem", info.Bytes); err != nil {
		return nil, err
	}
	return d.draw(p, spec, seed)
}

func checkMemory(task string, bytes float64) error {
	if memory := float64(machine.Memory()); bytes > memory {
		return fmt.Errorf("%s needs %.3g GB of memory, and there are %.3g", task, bytes/1e9, memory/1e9)
	}
	return nil
}

func (l *Library) prepare(spec Spec, sampling Sampling, withEntries bool) (d *dataset, p plan, info Info, err error) {
	if err = cmp.Or(spec.Validate(), sampling.Validate()); err != nil {
		return nil, p, info, err
	}
	if spec, err = spec.spelledOut(); err != nil {
		return nil, p, info, err
	}
	if kind := spec.kind(); kind == File || kind == Hyperspectral {
		d, err = l.file(spec, withEntries)
	} else {
		d, err = spec.generated()
	}
	if err != nil {
		return nil, p, info, err
	}
	if spec.Peak != 0 && spec.Peak < d.highest && d.source.StandInFor == "" {
		return nil, p, info, faultf("dataset.peak", "it is %v, but the data reaches %v; give it in the data's units, after normalize", spec.Peak, d.highest)
	}
	info = Info{Shape: slices.Clone(d.shape), Excluded: int(min(d.excluded.entries(), 1<<62)), Source: d.source, Notes: d.notes}
	if info.Family, info.Rank, err = spec.rankFor(d.shape); err != nil {
		if d.source.StandInFor != "" {
			err = fmt.Errorf("%w (the data is %s, standing in for %s)", err, d.source.Name, d.source.StandInFor)
		}
		return nil, p, info, err
	}
	if p, err = l.plan(spec, sampling, d, info); err != nil {
		return nil, p, info, err
	}
	if p.mask != nil {
		info.Notes = slices.Concat(info.Notes, p.mask.notes)
	}
	info.Samples, info.Measurements = p.samples, p.gaussian
	info.Bytes = d.bytes + (float64(p.samples+p.tests)+tensor.Entries(p.tile))*float64(8+4*len(d.shape))
	if p.gaussian {
		info.Bytes += 8 * float64(p.samples+len(d.shape)) * d.known
	}
	info.Hash = hash(d, spec, p)
	return d, p, info, nil
}

func (l *Library) plan(spec Spec, sampling Sampling, d *dataset, info Info) (plan, error) {
	var m model
	if d.tubalRank > 0 {
		m = model{[]int{d.tubalRank}, d.tubalDimension}
	} else if info.Rank != nil {
		m = model{info.Rank, info.Family.Dimension(d.shape, info.Rank)}
	}
	sampling, err := sampling.withPublishedMask(spec, d, l.Dir)
	if err != nil {
		return plan{}, err
	}
	fromFile, err := l.readMask(sampling, d.shape)
	if err != nil {
		return plan{}, err
	}
	return sampling.plan(d, m, fromFile)
}

func (l *Library) file(spec Spec, withEntries bool) (*dataset, error) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	spec.Rank, spec.Noise, spec.NoiseSigma = nil, 0, 0
	spec.Family, spec.Outliers, spec.OutlierSize, spec.Peak = "", 0, 0, 0
	key := fmt.Sprintf("%#v", spec)
	if d := l.opened[key]; d != nil && (!withEntries || key == l.loaded) {
		return d, nil
	}
	if l.opened == nil {
		l.opened = map[string]*dataset{}
	}
	if previous := l.opened[l.loaded]; previous != nil {
		bare := *previous
		bare.truth, bare.dense, bare.list = nil, nil, nil
		l.opened[l.loaded], l.loaded = &bare, ""
	}
	d, err := spec.open(l.Dir)
	if err != nil {
		return nil, err
	}
	l.opened[key], l.loaded = d, key
	return d, nil
}
