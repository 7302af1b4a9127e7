package datasets

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/lacuna-tc/lacuna/internal/text/expression"
	"github.com/lacuna-tc/lacuna/tensor"
)

// Sampling says which entries are observed, and how many others are kept for testing.
// At most one of Fraction, Count, Oversampling and Mask is set.
type Sampling struct {
	Fraction     float64 `yaml:"fraction" json:"fraction,omitempty" doc:"the share of the known entries that is observed (default 0.1, or 0.9 of a list of entries)"`
	Count        Count   `yaml:"count" json:"count,omitempty" doc:"the number observed, or a formula in n and r (the largest size and rank), n1, r1, …, d (the order), entries and dimension, such as 10*n"`
	Oversampling float64 `yaml:"oversampling" json:"oversampling,omitempty" doc:"the number observed, as a multiple of the dimension of the manifold of the dataset's rank"`
	TestCount    Count   `yaml:"test_count" json:"test_count,omitempty" doc:"the number of test entries (default as many as the samples, but at least 1000, and at most max(10000, 20n))"`
	TestFraction float64 `yaml:"test_fraction" json:"test_fraction,omitempty" doc:"the number of test entries, as a share of the known entries"`
	Hide         string  `yaml:"hide" json:"hide,omitempty" doc:"what goes missing as a whole: entries, fibres or blocks (default entries)"`
	Mode         int     `yaml:"mode" json:"mode,omitempty" doc:"the mode that hidden fibres run along, counting from 1 (default the last)"`
	Block        []int   `yaml:"block" json:"block,omitempty" doc:"the size of a hidden block in each mode; one number serves every mode"`
	Measurements string  `yaml:"measurements" json:"measurements,omitempty" doc:"entries, or gaussian: inner products with random tensors (default entries)"`

	Mask         string  `yaml:"mask" json:"mask,omitempty" doc:"a file that is true or non-zero where an entry is observed, in every trial; or published, for the catalogue's"`
	MaskVariable string  `yaml:"mask_variable" json:"mask_variable,omitempty" doc:"the array to read from the mask's file"`
	InvertMask   bool    `yaml:"invert_mask" json:"invert_mask,omitempty" doc:"the mask is true where an entry is hidden (default false)"`
	NumPySeed    *uint64 `yaml:"numpy_seed" json:"numpy_seed,omitempty" doc:"observe, in every trial, the pieces where numpy.random.RandomState(seed).rand exceeds 1 − fraction"`
	NumPyModes   []int   `yaml:"numpy_modes" json:"numpy_modes,omitempty" doc:"the modes in the order of that array of random numbers, counting from 1 (default 1, 2, …)"`
}

// ErrTooManySamples is wrapped by the error for a sampling that asks for more entries than there are.
// A sweep skips such a point.
var ErrTooManySamples = errors.New("too many samples")

// Count is a whole number, or a formula that is rounded to one.
type Count string

var leadingZero = regexp.MustCompile(`^[+-]?0[0-9_]`)

// UnmarshalText gives every spelling of a number the same form.
func (c *Count) UnmarshalText(text []byte) error {
	*c = Count(strings.TrimSpace(string(text)))
	number, err := strconv.ParseFloat(strings.ReplaceAll(string(*c), "_", ""), 64)
	switch {
	case leadingZero.MatchString(string(*c)):
		return fmt.Errorf("%s could be octal or decimal: drop the leading zero", text)
	case err == nil && (!(number >= 1) || number != math.Trunc(number) || math.IsInf(number, 0)):
		return fmt.Errorf("a count is a whole number from 1 up, not %s; for a share, use a fraction", text)
	case err == nil:
		*c = Count(strconv.FormatFloat(number, 'f', -1, 64))
	}
	return nil
}

// model is the rank that counts refer to, which may be nil, and the number of free parameters at that rank.
type model struct {
	rank      []int
	dimension float64
}

func (c Count) value(key string, d *dataset, m model) (float64, error) {
	names, values := []string{"d", "entries"}, []float64{float64(len(d.shape)), d.known}
	add := func(letter string, sizes []int) {
		names = slices.Concat(names, []string{letter}, numbered(letter, len(sizes)))
		values = append(values, float64(slices.Max(sizes)))
		for _, n := range sizes {
			values = append(values, float64(n))
		}
	}
	add("n", d.shape)
	if m.rank != nil {
		add("r", m.rank)
		names, values = append(names, "dimension"), append(values, m.dimension)
	}
	formula, err := expression.Compile(string(c), names...)
	if err != nil {
		return 0, &KeyError{key, err}
	}
	return formula.Eval(values...), nil
}

// Validate reports, as a *KeyError, what is wrong with the sampling whatever the data is.
func (s Sampling) Validate() error {
	if err := cmp.Or(
		checkShare("sampling.fraction", s.Fraction),
		checkShare("sampling.test_fraction", s.TestFraction),
		checkLevel("sampling.oversampling", s.Oversampling),
		oneOf("sampling.hide", s.Hide, "entries", "fibres", "fibers", "blocks"),
		oneOf("sampling.measurements", s.Measurements, "entries", "gaussian"),
		checkSizes("sampling.block", s.Block, 1),
		s.validateMask(),
	); err != nil {
		return err
	}
	switch {
	case s.Count != "" && s.Fraction != 0:
		return faultf("sampling.count", "give one of fraction, count and oversampling; this has count and fraction")
	case s.Oversampling != 0 && (s.Count != "" || s.Fraction != 0):
		return faultf("sampling.oversampling", "give only one of fraction, count and oversampling")
	case s.TestCount != "" && s.TestFraction != 0:
		return faultf("sampling.test_count", "give test_count or test_fraction, not both")
	case s.Mode != 0 && !s.hidesFibres():
		return faultf("sampling.mode", "this key needs hide: fibres")
	case (len(s.Block) > 0) != (s.Hide == "blocks"):
		return faultf("sampling.block", "hide: blocks and a block size, such as block: [8, 8, 1], go together")
	case s.Measurements == "gaussian" && s.Hide != "" && s.Hide != "entries":
		return faultf("sampling.hide", "Gaussian measurements hide no %s", s.Hide)
	}
	return nil
}

func (s Sampling) hidesFibres() bool { return s.Hide == "fibres" || s.Hide == "fibers" }

func checkShare(key string, share float64) error {
	if share > 1 && share <= 100 {
		return faultf(key, "%v is above 1; for %v%%, write %.6g or %v%%", share, share, share/100, share)
	}
	if !(share >= 0 && share <= 1) {
		return faultf(key, "it is %v, but must lie between 0 and 1", share)
	}
	return nil
}

// plan is a Sampling worked out for one dataset.
type plan struct {
	samples, tests int
	// tile is the shape of what is observed or hidden as a whole, and nil for single entries.
	tile     []int
	gaussian bool
	// mask is nil if each trial draws its own samples.
	mask *mask
}

// plan is given the mask of the sampling's file, or nil.
func (s Sampling) plan(d *dataset, m model, fromFile *mask) (p plan, err error) {
	p.gaussian, p.mask = s.Measurements == "gaussian", fromFile
	if p.gaussian && d.known < tensor.Entries(d.shape) {
		return p, faultf("sampling.measurements", "Gaussian measurements need every entry of the tensor, and some are not known")
	}
	if p.tile, err = s.tile(d.shape); err != nil {
		return p, err
	}
	if s.NumPySeed != nil {
		if p.mask, err = s.numPyMask(d.shape, p.tile); err != nil {
			return p, err
		}
	}
	if p.mask != nil {
		s.Fraction = p.mask.share
	}
	if p.samples, err = s.samples(d, m); err != nil {
		return p, err
	}
	if p.mask != nil && s.TestCount == "" && s.TestFraction == 0 {
		// A published protocol scores every entry that its mask hides. The draw lowers this to their number.
		p.tests, err = wholeCount("sampling.test_count", d.known, d.known, "known")
		return p, err
	}
	left := d.known - float64(p.samples)
	// How many entries whole pieces leave shows only in the draw.
	if p.gaussian || p.tile != nil && s.TestCount == "" && s.TestFraction == 0 {
		left = d.known
	}
	p.tests, err = s.tests(d, m, p.samples, left)
	return p, err
}

func (s Sampling) samples(d *dataset, m model) (int, error) {
	key, count := "sampling.fraction", s.Fraction*d.known
	switch {
	case s.Count != "":
		var err error
		key = "sampling.count"
		if count, err = s.Count.value(key, d, m); err != nil {
			return 0, err
		}
	case s.Oversampling != 0 && m.rank == nil:
		return 0, faultf("sampling.oversampling", "it is a multiple of the manifold's dimension, so the dataset needs a rank")
	case s.Oversampling != 0:
		key, count = "sampling.oversampling", s.Oversampling*m.dimension
	case s.Fraction == 0 && d.listed:
		count = 0.9 * d.known
	case s.Fraction == 0:
		count = 0.1 * d.known
	}
	return wholeCount(key, count, d.known, "known")
}

func (s Sampling) tests(d *dataset, m model, samples int, left float64) (int, error) {
	switch {
	case s.TestCount != "":
		count, err := s.TestCount.value("sampling.test_count", d, m)
		if err != nil {
			return 0, err
		}
		return wholeCount("sampling.test_count", count, left, "unobserved")
	case s.TestFraction != 0:
		count := s.TestFraction * d.known
		if count <= left+1 {
			// Two shares that sum to 1 may both have been rounded up.
			count = min(count, left)
		}
		return wholeCount("sampling.test_fraction", count, left, "unobserved")
	}
	return int(min(float64(min(max(samples, 1000), max(10_000, 20*slices.Max(d.shape)))), left)), nil
}

func wholeCount(key string, count, available float64, sort string) (int, error) {
	switch rounded := math.Round(count); {
	case rounded > available:
		return 0, faultf(key, "%w: %.12g entries are asked for, and the tensor has %.12g %s entries", ErrTooManySamples, rounded, available, sort)
	case rounded > math.MaxInt32:
		return 0, faultf(key, "%w: %.4g entries are asked for, and the limit is %d; give a smaller count or an oversampling", ErrTooManySamples, rounded, math.MaxInt32)
	case !(rounded >= 1):
		return 0, faultf(key, "this comes to %.3g entries, and at least 1 is needed", count)
	default:
		return int(rounded), nil
	}
}

func (s Sampling) tile(shape []int) ([]int, error) {
	var tile []int
	switch {
	case s.hidesFibres():
		mode := cmp.Or(s.Mode, len(shape)) - 1
		if mode < 0 || mode >= len(shape) {
			return nil, faultf("sampling.mode", "it is %d, but the modes count from 1 to %d", s.Mode, len(shape))
		}
		tile = slices.Repeat([]int{1}, len(shape))
		tile[mode] = shape[mode]
	case len(s.Block) == 0:
		return nil, nil
	case len(s.Block) == 1:
		tile = slices.Repeat(s.Block, len(shape))
	case len(s.Block) == len(shape):
		tile = slices.Clone(s.Block)
	default:
		return nil, faultf("sampling.block", "it has %d sizes, but the tensor has %d modes", len(s.Block), len(shape))
	}
	for mode, n := range shape {
		tile[mode] = min(tile[mode], n)
	}
	if slices.Equal(tile, shape) {
		return nil, faultf("sampling.hide", "one piece of shape %v is the whole tensor; choose smaller ones", tile)
	}
	return tile, nil
}
