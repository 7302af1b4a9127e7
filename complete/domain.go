package complete

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/lacuna-tc/lacuna/internal/text/label"
	"github.com/lacuna-tc/lacuna/tensor"
)

// domain is the entries that exist: those that every one of its masks keeps.
type domain []mask

// mask keeps or leaves out entries by their indices in some of the modes.
type mask struct {
	modes, sizes []int
	keep         []bool
}

func newMask(shape, modes []int) mask {
	m := mask{modes: modes}
	for _, mode := range modes {
		m.sizes = append(m.sizes, shape[mode])
	}
	return m
}

func (m mask) offset(at tensor.Indices, s int) int {
	offset := 0
	for k, mode := range m.modes {
		offset = offset*m.sizes[k] + int(at[mode][s])
	}
	return offset
}

func (d domain) has(at tensor.Indices, s int) bool {
	for _, m := range d {
		if !m.keep[m.offset(at, s)] {
			return false
		}
	}
	return true
}

// outside counts the samples that the domain leaves out.
func (d domain) outside(samples *tensor.Sampled) (count int) {
	for s := range samples.Values {
		if !d.has(samples.Index, s) {
			count++
		}
	}
	return count
}

// restrict sets the domain, and gives the problem its region and the samples that lie in it.
func (j *job) restrict() error {
	samples := j.observed
	if j.Region != nil {
		region, err := j.placeRegion()
		if err != nil {
			return err
		}
		j.domain = domain{region}
		samples = samples.Select(func(s int) bool { return j.domain.has(j.observed.Index, s) })
		if samples.Len() == 0 {
			return errors.New("no observed entry lies in --region, which must be true where entries exist: it may be the wrong way round")
		}
		if outside := j.observed.Len() - samples.Len(); outside > 0 {
			j.note("%s outside --region; such values are not fitted, and come back unchanged", plural(outside, "observed value lies", "observed values lie"))
		}
	}
	if j.KeepEmpty > 0 {
		fibres, ok := observedFibres(samples, j.KeepEmpty-1)
		if !ok {
			return fmt.Errorf("--keep-empty %d: a tensor of shape %s has too many fibres to list", j.KeepEmpty, label.Shape(samples.Shape))
		}
		j.domain = append(j.domain, fibres)
	}
	j.problem.Samples = samples
	// Only the methods that form the whole tensor have use for a region.
	if j.domain != nil && fitsInMemory(samples.Shape, 3*8) {
		j.problem.Region = make([]bool, int(tensor.Entries(samples.Shape)))
		for offset, at := range everyPosition(samples.Shape) {
			for s := range at.Len() {
				j.problem.Region[offset+s] = j.domain.has(at, s)
			}
		}
	}
	return nil
}

// placeRegion finds the modes that the region spans. If it fits both the leading and the trailing ones, it takes those
// that leave fewer observations outside. Modes of size 1 do not count, since files add and drop them freely.
func (j *job) placeRegion() (mask, error) {
	if err := checkArray(j.Region); err != nil {
		return mask{}, fmt.Errorf("--region %w", err)
	}
	shape := j.observed.Shape
	var modes []int
	for mode, n := range shape {
		if n > 1 {
			modes = append(modes, mode)
		}
	}
	sizes := slices.DeleteFunc(slices.Clone(j.Region.Shape), func(n int) bool { return n == 1 })
	keep := make([]bool, len(j.Region.Data))
	for i, v := range j.Region.Data {
		keep[i] = math.Abs(v) > 0
	}
	spanned := min(len(sizes), len(modes))
	leading, trailing := newMask(shape, modes[:spanned]), newMask(shape, modes[len(modes)-spanned:])
	leading.keep, trailing.keep = keep, keep

	fitsLeading, fitsTrailing := slices.Equal(leading.sizes, sizes), slices.Equal(trailing.sizes, sizes)
	switch {
	case !fitsLeading && !fitsTrailing:
		return mask{}, fmt.Errorf("--region has shape %s, but the data has %s; it needs that shape, or that of the leading or the trailing modes",
			label.Shape(j.Region.Shape), label.Shape(shape))
	case !fitsLeading:
		return trailing, nil
	case !fitsTrailing || spanned == len(modes):
		return leading, nil
	}
	const both = "--region fits both the leading and the trailing modes, and was taken for the "
	switch fromLeading, fromTrailing := (domain{leading}).outside(j.observed), (domain{trailing}).outside(j.observed); {
	case fromTrailing < fromLeading:
		j.note(both + "trailing ones, where it holds more of the observations")
		return trailing, nil
	case fromLeading < fromTrailing:
		j.note(both + "leading ones, where it holds more of the observations")
	default:
		j.warn(both + "leading ones; if that is wrong, give it the data's whole shape")
	}
	return leading, nil
}

// observedFibres returns the mask that keeps the fibres along a mode that hold a sample, unless they are too many.
func observedFibres(samples *tensor.Sampled, along int) (mask, bool) {
	var others []int
	for mode := range samples.Shape {
		if mode != along {
			others = append(others, mode)
		}
	}
	m := newMask(samples.Shape, others)
	if !fitsInMemory(m.sizes, 4) {
		return m, false
	}
	m.keep = make([]bool, int(tensor.Entries(m.sizes)))
	for s := range samples.Values {
		m.keep[m.offset(samples.Index, s)] = true
	}
	return m, true
}

// noteEmptyFibres tells of fibres that were never observed, such as the land in a field of sea temperatures, if there
// are more than chance would leave. Those in empty slices are left to the warning about such slices.
func (j *job) noteEmptyFibres() {
	// A --keep-empty that has left nothing empty may have been given the wrong mode.
	if j.Region != nil || j.KeepEmpty > 0 && slices.Contains(j.domain[0].keep, false) {
		return
	}
	samples := j.problem.Samples
	occupied := make([]int, len(samples.Shape))
	for mode, n := range samples.Shape {
		occupied[mode] = n - countIf(sliceCounts(samples, mode), func(count int32) bool { return count == 0 })
	}
	entries := tensor.Entries(occupied)
	missingShare := 1 - float64(samples.Len())/entries

	var along, empty, total int
	mostEntries := 0.0
	for mode, n := range occupied {
		fibres := entries / float64(n)
		byChance := fibres * math.Pow(missingShare, float64(n))
		if byChance > fibres/2 {
			continue
		}
		m, ok := observedFibres(samples, mode)
		if !ok {
			continue
		}
		count := fibres - float64(countIf(m.keep, func(observed bool) bool { return observed }))
		// The count is about Poisson, and holes that are not quite independent raise it a little.
		excess := count - 1.5*byChance - 4*math.Sqrt(byChance)
		if excess > 0.5 && excess*float64(n) > mostEntries {
			along, empty, total, mostEntries = mode+1, int(count), int(fibres), excess*float64(n)
		}
	}
	if empty > 0 {
		j.note("%d of the %d fibres along mode %d hold no observation, and were filled; if they do not exist, as land in a map of the sea, add --keep-empty %[3]d or --region FILE",
			empty, total, along)
	}
}

func countIf[T any](values []T, holds func(T) bool) (count int) {
	for _, v := range values {
		if holds(v) {
			count++
		}
	}
	return count
}
