package datasets

import (
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"math"
	"slices"
	"sort"

	"github.com/lacuna-tc/lacuna/internal/files/catalogue"
	"github.com/lacuna-tc/lacuna/internal/files/input"
	"github.com/lacuna-tc/lacuna/internal/numeric/random"
	"github.com/lacuna-tc/lacuna/tensor"
)

// PublishedMask, as a Sampling's Mask, names the one that the catalogue has for the data.
const PublishedMask = "published"

// mask is a choice of what is observed that is the same in every trial.
type mask struct {
	// identity decides the choice, for the hash.
	identity string
	notes    []string
	// share is about that of the entries that it observes.
	share float64
	// choose returns the pieces that are observed.
	choose func() tiling
}

func (s Sampling) validateMask() error {
	switch {
	case s.Mask == "" && (s.InvertMask || s.MaskVariable != ""):
		return faultf("sampling.mask", "invert_mask and mask_variable need a mask")
	case s.Mask == PublishedMask && (s.InvertMask || s.MaskVariable != ""):
		return faultf("sampling.mask", "the catalogue knows how to read a published mask, so leave out invert_mask and mask_variable")
	case s.Mask != "" && (s.Fraction != 0 || s.Count != "" || s.Oversampling != 0 || s.Hide != "" || s.NumPySeed != nil):
		return faultf("sampling.mask", "the mask says what is observed, so leave out fraction, count, oversampling, hide and numpy_seed")
	case s.NumPySeed != nil && s.Fraction == 0:
		return faultf("sampling.numpy_seed", "it needs a fraction: a piece is observed if its random number exceeds 1 − fraction")
	case s.NumPySeed != nil && *s.NumPySeed > math.MaxUint32:
		return faultf("sampling.numpy_seed", "it is %d, but NumPy's seeds end at %d", *s.NumPySeed, uint32(math.MaxUint32))
	case s.NumPySeed == nil && len(s.NumPyModes) > 0:
		return faultf("sampling.numpy_modes", "this key needs a numpy_seed")
	case s.Measurements == "gaussian" && (s.Mask != "" || s.NumPySeed != nil):
		return faultf("sampling.measurements", "Gaussian measurements have no mask")
	}
	return nil
}

// withPublishedMask puts the catalogue's file in the place of PublishedMask. A stand-in has no such mask, and is
// sampled at random in the same share.
func (s Sampling) withPublishedMask(spec Spec, d *dataset, dir string) (Sampling, error) {
	if s.Mask != PublishedMask {
		return s, nil
	}
	entry, err := catalogue.Find(spec.Name)
	if err != nil || entry.Simulated() || entry.Layouts[0].ObservedMask == "" {
		return s, faultf("sampling.mask", "the catalogue has no published mask for this data: give the path of a file")
	}
	if d.source.StandInFor != "" {
		s.Mask, s.Fraction = "", entry.Layouts[0].ObservedShare
		return s, nil
	}
	layout, _ := entry.Locate(dir)
	s.Mask = layout.ObservedMask
	return s, nil
}

// readMask returns nil if the sampling has no file. It keeps the last mask for the next trial.
func (l *Library) readMask(s Sampling, shape []int) (*mask, error) {
	if s.Mask == "" {
		return nil, nil
	}
	l.mutex.Lock()
	defer l.mutex.Unlock()
	key := fmt.Sprintf("%q %q %t %v", s.Mask, s.MaskVariable, s.InvertMask, shape)
	if l.maskKey == key {
		return l.mask, nil
	}
	if err := checkMemory("a mask of this shape", tensor.Entries(shape)*float64(32+4*len(shape))); err != nil {
		return nil, &KeyError{"sampling.mask", err}
	}
	observed, notes, err := input.ReadMask(shape, input.Options{Mask: s.Mask, MaskVariable: s.MaskVariable, InvertMask: s.InvertMask})
	if err != nil {
		return nil, &KeyError{"sampling.mask", err}
	}
	if observed.Len() == 0 {
		return nil, faultf("sampling.mask", "%s observes no entry; it must be true where one is observed, or with invert_mask: true, where one is hidden", s.Mask)
	}
	digest := sha256.New()
	for _, column := range observed {
		_ = binary.Write(digest, binary.LittleEndian, column) // A hash takes whatever it is given.
	}
	l.maskKey, l.mask = key, &mask{
		identity: fmt.Sprintf("%x", digest.Sum(nil)), notes: notes, share: float64(observed.Len()) / tensor.Entries(shape),
		choose: func() tiling { return tiling{slices.Repeat([]int{1}, len(shape)), observed} },
	}
	return l.mask, nil
}

// numPyMask is numpy.random.RandomState(seed).rand(*sizes) > 1 − fraction, where sizes count the pieces along each mode,
// in the order of NumPyModes. A nil tile stands for single entries.
func (s Sampling) numPyMask(shape, tile []int) (*mask, error) {
	if tile == nil {
		tile = slices.Repeat([]int{1}, len(shape))
	}
	natural := make([]int, len(shape))
	for mode := range natural {
		natural[mode] = mode + 1
	}
	modes := firstGiven(s.NumPyModes, natural)
	if !slices.Equal(slices.Sorted(slices.Values(modes)), natural) {
		return nil, faultf("sampling.numpy_modes", "it is %v, but must list each mode from 1 to %d once", modes, len(shape))
	}
	sizes := tileCounts(shape, tile)
	if pieces := tensor.Entries(sizes); pieces > math.MaxInt32 {
		return nil, faultf("sampling.numpy_seed", "it would draw %.3g numbers, one for each piece, and the limit is %d", pieces, math.MaxInt32)
	}
	choose := func() tiling {
		rng, chosen := random.NewNumPy(uint32(*s.NumPySeed)), tensor.NewIndices(len(shape), 0)
		for piece := range int(tensor.Entries(sizes)) {
			if rng.Float64() <= 1-s.Fraction {
				continue
			}
			for _, mode := range slices.Backward(modes) {
				chosen[mode-1] = append(chosen[mode-1], int32(piece%sizes[mode-1]))
				piece /= sizes[mode-1]
			}
		}
		sort.Sort(&entryOrder{Index: chosen})
		return tiling{tile, chosen}
	}
	return &mask{identity: fmt.Sprint("numpy ", *s.NumPySeed, modes, s.Fraction), share: s.Fraction, choose: choose}, nil
}
