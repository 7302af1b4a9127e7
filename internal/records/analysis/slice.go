package analysis

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/lacuna-tc/lacuna/results"
	"github.com/lacuna-tc/lacuna/tensor"
)

// Cuts returns the slices that the outputs show. The records of trial 0 should hold them.
func (p Presentation) Cuts() []results.Cut {
	var cuts []results.Cut
	for _, o := range p.Outputs {
		if cut := (results.Cut{Mode: o.Mode, Index: o.Index}); o.Kind == SlicesOutput && !slices.Contains(cuts, cut) {
			cuts = append(cuts, cut)
		}
	}
	return cuts
}

// ShowsSingularValues reports whether an output shows the data's singular values. A record of trial 0 at each
// point should then hold them.
func (p Presentation) ShowsSingularValues() bool {
	return slices.ContainsFunc(p.Outputs, func(o Output) bool { return o.Kind == SingularValuesOutput })
}

// maxPixels bounds each side of a picture; a longer mode is shown at a stride.
const maxPixels = 512

// NewSlice takes the pictures. truth gives the true entries, as Model.Gather does; it may be nil, and so may
// samples. A mode or an index beyond the tensor is taken as the last.
func NewSlice(cut results.Cut, truth func(dst []float64, at tensor.Indices), samples *tensor.Sampled, model tensor.Model) results.Slice {
	plane := newPlane(cut, model.Dims())
	s := results.Slice{Cut: cut, Place: plane.String(), Rows: plane.pixels[0], Columns: plane.pixels[1]}
	at := plane.indices()

	recovered := make([]float64, at.Len())
	model.Gather(recovered, at)
	observed := plane.observed(samples)
	var original []float64
	if truth != nil {
		original = make([]float64, at.Len())
		truth(original, at)
	}

	// The greys span what is known, so that a wild estimate cannot wash the pictures out.
	for _, values := range [][]float64{original, observed, recovered} {
		if s.Low, s.High = greyRange(values); s.Low < s.High {
			break
		}
	}
	s.Original, s.Observed, s.Recovered = greys(s, original), greys(s, observed), greys(s, recovered)
	return s
}

// greyRange leaves out the brightest and darkest hundredth, which in real scenes are glints and dead pixels.
func greyRange(values []float64) (low, high float64) {
	finite := slices.DeleteFunc(slices.Clone(values), func(v float64) bool { return !results.Number(v).Exists() })
	if len(finite) == 0 {
		return 0, 0
	}
	slices.Sort(finite)
	tail := len(finite) / 100
	if finite[tail] == finite[len(finite)-1-tail] {
		tail = 0
	}
	return finite[tail], finite[len(finite)-1-tail]
}

func greys(s results.Slice, values []float64) []byte {
	pixels := make([]byte, len(values))
	for i, v := range values {
		switch {
		case math.IsNaN(v):
		case s.Low == s.High:
			pixels[i] = 128
		default:
			pixels[i] = byte(1.5 + 254*min(max((v/2-s.Low/2)/(s.High/2-s.Low/2), 0), 1))
		}
	}
	return pixels
}

// plane is the entries that a picture shows.
type plane struct {
	// fixed has the index of each mode, or -1 for the two that are shown.
	fixed                 []int
	modes, stride, pixels [2]int
}

func newPlane(cut results.Cut, shape []int) plane {
	p := plane{fixed: make([]int, len(shape))}
	mode := min(cmp.Or(cut.Mode, len(shape)), len(shape)) - 1
	shown := 0
	for m, n := range shape {
		switch {
		case m == mode && len(shape) > 2 && cut.Index > 0:
			p.fixed[m] = min(cut.Index, n) - 1
		case m == mode && len(shape) > 2 || shown == 2:
			p.fixed[m] = (n - 1) / 2
		default:
			stride := (n + maxPixels - 1) / maxPixels
			p.fixed[m], p.modes[shown], p.stride[shown], p.pixels[shown] = -1, m, stride, (n+stride-1)/stride
			shown++
		}
	}
	return p
}

// Plane returns where a cut lies: the index of each mode, or -1 for the two that it shows, and that as a Slice's Place.
func Plane(cut results.Cut, shape []int) (fixed []int, place string) {
	p := newPlane(cut, shape)
	return p.fixed, p.String()
}

func (p plane) String() string {
	text := ""
	for _, index := range p.fixed {
		if index < 0 {
			text += ", :"
		} else {
			text += fmt.Sprint(", ", index+1)
		}
	}
	return "[" + text[2:] + "]"
}

func (p plane) indices() tensor.Indices {
	at := tensor.NewIndices(len(p.fixed), p.pixels[0]*p.pixels[1])
	for s := range at.Len() {
		for m, index := range p.fixed {
			at[m][s] = int32(index)
		}
		at[p.modes[0]][s] = int32(s / p.pixels[1] * p.stride[0])
		at[p.modes[1]][s] = int32(s % p.pixels[1] * p.stride[1])
	}
	return at
}

// observed returns the samples that lie on the plane, and NaN elsewhere.
func (p plane) observed(samples *tensor.Sampled) []float64 {
	values := slices.Repeat([]float64{math.NaN()}, p.pixels[0]*p.pixels[1])
	if samples == nil {
		return values
	}
next:
	for s, value := range samples.Values {
		for m, index := range p.fixed {
			if index >= 0 && int(samples.Index[m][s]) != index {
				continue next
			}
		}
		row, column := int(samples.Index[p.modes[0]][s]), int(samples.Index[p.modes[1]][s])
		if row%p.stride[0] == 0 && column%p.stride[1] == 0 {
			values[row/p.stride[0]*p.pixels[1]+column/p.stride[1]] = value
		}
	}
	return values
}
