package datasets

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/lacuna-tc/lacuna/internal/numeric/linalg"
	"github.com/lacuna-tc/lacuna/internal/text/label"
	"github.com/lacuna-tc/lacuna/tensor"
)

// reshape gives an array another shape. A matrix may be given its rows and columns of pixels alone, and is transposed
// first if its pixels lie along the second mode.
func (d *dataset) reshape(shape []int, byColumn bool) error {
	if d.dense == nil {
		return errors.New("a list of entries cannot be reshaped")
	}
	array, entries := d.dense, tensor.Entries(d.shape)
	if len(d.shape) == 2 {
		if pixels := tensor.Entries(shape); len(shape) == 2 && pixels != entries && (pixels == float64(d.shape[0]) || pixels == float64(d.shape[1])) {
			shape = []int{shape[0], shape[1], int(entries / pixels)}
		}
		if len(shape) == 3 && d.shape[0] == shape[2] && d.shape[1] != shape[2] {
			array = reversed(array)
		}
	}
	if tensor.Entries(shape) != entries {
		return fmt.Errorf("%s has %.0f entries, but the data is %s and has %.0f", label.Shape(shape), tensor.Entries(shape), label.Shape(d.shape), entries)
	}
	if byColumn {
		backward := slices.Clone(shape)
		slices.Reverse(backward)
		d.dense = reversed(&tensor.Dense{Shape: backward, Data: reversed(array).Data})
	} else {
		d.dense = &tensor.Dense{Shape: slices.Clone(shape), Data: array.Data}
	}
	d.shape = d.dense.Shape
	return nil
}

// reversed returns x with its modes in the opposite order.
func reversed(x *tensor.Dense) *tensor.Dense {
	shape := slices.Clone(x.Shape)
	slices.Reverse(shape)
	out := tensor.NewDense(shape...)
	var copyMode func(mode, from, fromStride, to, toStride int)
	copyMode = func(mode, from, fromStride, to, toStride int) {
		if mode == len(shape) {
			out.Data[to] = x.Data[from]
			return
		}
		n := x.Shape[mode]
		for i := range n {
			copyMode(mode+1, from+i*(fromStride/n), fromStride/n, to+i*toStride, toStride*n)
		}
	}
	copyMode(0, 0, len(x.Data), 0, 1)
	return out
}

// trim crops, chooses bands and resizes, in that order.
func (d *dataset) trim(s Spec) error {
	standIn := d.source.StandInFor != ""
	if len(s.Crop) > len(d.shape) {
		return faultf("dataset.crop", "it has %d ranges, but the data has %d modes", len(s.Crop), len(d.shape))
	}
	for mode, r := range s.Crop {
		if err := d.keep(mode, []Range{r}, standIn); err != nil {
			return &KeyError{"dataset.crop", err}
		}
	}
	if len(s.Bands) > 0 {
		if err := d.keep(len(d.shape)-1, s.Bands, standIn); err != nil {
			return &KeyError{"dataset.bands", err}
		}
	}
	switch {
	case len(s.Resize) > 0 && d.dense == nil:
		return faultf("dataset.resize", "a list of entries cannot be resized; use crop")
	case len(s.Resize) > len(d.shape):
		return faultf("dataset.resize", "it has %d sizes, but the data has %d modes", len(s.Resize), len(d.shape))
	}
	for mode, size := range s.Resize {
		if err := checkMemory("this size", 16*tensor.Entries(d.shape)/float64(d.shape[mode])*float64(size)); err != nil {
			return &KeyError{"dataset.resize", err}
		}
		d.dense = resized(d.dense, mode, size)
		d.shape = d.dense.Shape
	}
	return nil
}

// keep drops the indices of a mode that lie outside the ranges. Ranges that were written for other data are lenient:
// if they do not fit, as many indices as they hold are kept from the middle.
func (d *dataset) keep(mode int, ranges []Range, lenient bool) error {
	spans, count, err := resolve(ranges, d.shape[mode], lenient)
	if err != nil {
		return fmt.Errorf("mode %d: %w", mode+1, err)
	}
	shape := slices.Clone(d.shape)
	shape[mode] = count
	if d.dense != nil {
		before, after := linalg.Around(d.shape, mode)
		kept := tensor.NewDense(shape...)
		rest := kept.Data
		for outer := range before {
			slab := d.dense.Data[outer*d.shape[mode]*after:]
			for _, s := range spans {
				rest = rest[copy(rest, slab[int(s.first)*after:int(s.end)*after]):]
			}
		}
		d.dense, d.shape = kept, shape
		return nil
	}
	column := d.list.Index[mode]
	for s, i := range column {
		column[s] = renumber(spans, i)
	}
	d.list = d.list.Select(func(s int) bool { return column[s] >= 0 })
	d.list.Shape, d.shape = shape, shape
	return nil
}

// renumber returns the place of i among the spans, or -1.
func renumber(spans []span, i int32) int32 {
	var passed int32
	for _, s := range spans {
		if i >= s.first && i < s.end {
			return passed + i - s.first
		}
		passed += s.end - s.first
	}
	return -1
}

// resized interpolates linearly between the centres of cells. When it shrinks a mode it widens the kernel in
// proportion, as MATLAB's imresize and Pillow do, so that no entry is skipped. A new entry is a hole if holes carry
// more than half of its weight, and otherwise the weighted mean of the known entries.
func resized(x *tensor.Dense, mode, size int) *tensor.Dense {
	n, shape := x.Shape[mode], slices.Clone(x.Shape)
	if size == n {
		return x
	}
	shape[mode] = size
	out, scale := tensor.NewDense(shape...), float64(n)/float64(size)
	before, after := linalg.Around(x.Shape, mode)
	reach, known := max(scale, 1), make([]float64, after)
	for row := range before * size {
		sums, middle, total := out.Data[row*after:][:after], (float64(row%size)+0.5)*scale-0.5, 0.0
		clear(known)
		for i := max(int(math.Ceil(middle-reach)), 0); i < n && float64(i) < middle+reach; i++ {
			weight := 1 - math.Abs(float64(i)-middle)/reach
			total += weight
			for k, v := range x.Data[(row/size*n+i)*after:][:after] {
				if !math.IsNaN(v) {
					sums[k] += weight * v
					known[k] += weight
				}
			}
		}
		for k, weight := range known {
			if sums[k] /= weight; weight < total/2 {
				sums[k] = math.NaN()
			}
		}
	}
	return out
}
