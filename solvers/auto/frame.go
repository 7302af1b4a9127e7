package auto

import (
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/lacuna-tc/lacuna/solvers/auto/internal/part"
	"github.com/lacuna-tc/lacuna/solvers/auto/internal/view"
	"github.com/lacuna-tc/lacuna/tensor"
)

const (
	// The data is tried as it was measured unless its magnitude is this many times the least spread in it.
	// Beyond that, a fit to rounding level would prove nothing about the details.
	mostDistortion = 1e4
	// Beyond this much, it is tried with each quantity scaled too.
	harmlessDistortion = 10
)

// frame is the data in one view.
type frame struct {
	view   view.Chain
	survey *part.Survey
	// kinds are the places, in the list of views, of those that the view has beyond a first frame's.
	kinds []int
	// trusted are all the samples but the suspects.
	trusted *tensor.Sampled
	// measured is true if the view keeps the data's own zero, and so keeps a low rank as low as it is.
	measured bool
	// unitBound is true if what is learnt in the frame would change with the units and levels of the data.
	unitBound bool
	// uniform is true if the view gives all entries one unit, so that white noise stays white.
	uniform bool
	// first is the frame's arena on the first fold.
	first *arena
}

// arena is a fold in a frame's view.
type arena struct {
	*fold
	training *part.Training
	reader   *view.Reader
}

// newFrame surveys the data in the view, unless like is a frame whose view differs only in the values that it shows.
func (t *trial) newFrame(chain view.Chain, like *frame) *frame {
	f := &frame{view: chain, trusted: chain.Apply(t.trusted)}
	if like != nil {
		f.survey = like.survey
	} else {
		f.survey = part.NewSurvey(f.trusted, chain.Modes(t.modes), t.setting)
	}
	return f
}

func (t *trial) newArena(in *frame, f *fold) *arena {
	return &arena{
		fold:     f,
		training: &part.Training{Samples: in.view.Apply(f.kept())},
		reader:   in.view.Reader(f.aside, t.setting.Threads),
	}
}

// firstFrames returns the frames that every search has: those that keep the data's zero, and the standard one.
func (t *trial) firstFrames() (measured []*frame, standard *frame) {
	layout := view.Sorted(t.modes)
	if !t.setting.Storable {
		layout = layout.Then(view.Compact(layout.Apply(t.trusted))...)
	}
	mode, separately := part.QuantitiesOf(t.modes)
	standard = t.newFrame(view.Chain{view.Standard(t.trusted, t.modes)}.Then(layout...), nil)
	standard.uniform = !separately
	if !separately && slices.Min(t.trusted.Values) == 0 {
		// The standard frame measures from the least value, and so keeps this zero.
		standard.measured = true
		return nil, standard
	}
	add := func(units *view.Affine, uniform bool) (distortion float64) {
		distortion = units.Distortion(t.trusted, t.judge.spreads)
		if distortion < mostDistortion {
			f := t.newFrame(view.Chain{units}.Then(layout...), standard)
			f.measured, f.unitBound, f.uniform = true, true, uniform
			measured = append(measured, f)
		}
		return distortion
	}
	if distortion := add(view.Scaled(t.trusted), true); separately && distortion > harmlessDistortion {
		add(view.ScaledSlices(t.trusted, mode), false)
	}
	return measured, standard
}

// frameWith adds a view to a frame, and takes out the units and levels that it leaves.
func (t *trial) frameWith(base *frame, v view.View, reshapes bool) *frame {
	if reshapes {
		return t.newFrame(base.view.Then(v), nil)
	}
	return t.newFrame(base.view.Then(v, view.Standard(v.Apply(base.trusted), base.survey.Modes)), base)
}

// unitOf returns what an error of 1 in the frame amounts to, relative to the size of the samples. That is exact if
// the frame is uniform.
func (t *trial) unitOf(f *frame) float64 {
	return stat.PopStdDev(t.trusted.Values, nil) / stat.PopStdDev(f.trusted.Values, nil) / t.judge.size
}

// inView returns the words that follow a part's name in a note.
func inView(f *frame) string {
	if words := f.view.String(); words != "" {
		return " (" + words + ")"
	}
	return ""
}
