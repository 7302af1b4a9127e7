// Package datasets makes the problems that solvers are compared on. A Spec says what the tensor is, a Sampling says
// which of its entries are observed, and a Library draws a Trial from the two and a seed.
// As in configs and messages, the modes and ranges in a Spec or Sampling count from 1.
package datasets

import (
	"cmp"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/lacuna-tc/lacuna/tensor"
)

// Kind is a family of datasets.
type Kind string

// The kinds of dataset. Hyperspectral is File for data of three modes, the last of which is the bands.
const (
	Synthetic     Kind = "synthetic"
	Hyperspectral Kind = "hyperspectral"
	File          Kind = "file"
	Function      Kind = "function"
	PDE           Kind = "pde"
)

// Spec describes a tensor. The `kinds` tag of a field lists the kinds that may set it; without one, all may.
type Spec struct {
	Kind        Kind    `yaml:"kind" json:"kind,omitempty" doc:"synthetic, hyperspectral, file, function or pde (default file with a path or name, function with an expression, else synthetic)"`
	Shape       []int   `yaml:"shape" json:"shape,omitempty" doc:"the size of each mode; for a list of entries in a file, its declared shape"`
	Modes       int     `yaml:"modes" json:"modes,omitempty" kinds:"synthetic function pde" doc:"the number of modes, if shape is one size for all of them (default as many as shape lists)"`
	Family      string  `yaml:"family" json:"family,omitempty" doc:"the kind of model that rank refers to, and of synthetic data: tucker, tt or cp (default tucker)"`
	Rank        []int   `yaml:"rank" json:"rank,omitempty" doc:"the rank of synthetic data, and each solver's unless it has its own; one number serves every mode or bond"`
	Noise       float64 `yaml:"noise" json:"noise,omitempty" doc:"Gaussian noise on the samples, relative to their norm (default 0)"`
	NoiseSigma  float64 `yaml:"noise_sigma" json:"noise_sigma,omitempty" doc:"Gaussian noise on the samples, as a standard deviation in the data's units (default 0)"`
	Outliers    float64 `yaml:"outliers" json:"outliers,omitempty" doc:"the share of the samples that are gross outliers (default 0)"`
	OutlierSize float64 `yaml:"outlier_size" json:"outlier_size,omitempty" doc:"an outlier is moved up or down by between this and twice this many standard deviations of the samples (default 10)"`
	Normalize   string  `yaml:"normalize" json:"normalize,omitempty" kinds:"synthetic file hyperspectral" doc:"rms or max: scale the data so that this is 1; synthetic data takes only rms (default as it is)"`
	Peak        float64 `yaml:"peak" json:"peak,omitempty" kinds:"file hyperspectral" doc:"the top of the range for psnr and ssim, such as 255 (default the largest entry)"`

	Distribution string  `yaml:"distribution" json:"distribution,omitempty" kinds:"synthetic" doc:"of the model's arrays: uniform on [0, 1], or gaussian (default uniform)"`
	Core         string  `yaml:"core" json:"core,omitempty" kinds:"synthetic" doc:"the distribution of a Tucker core alone: uniform or gaussian (default as distribution)"`
	Factors      string  `yaml:"factors" json:"factors,omitempty" kinds:"synthetic" doc:"the distribution of Tucker factors alone: uniform, gaussian or orthonormal (default as distribution)"`
	Condition    float64 `yaml:"condition" json:"condition,omitempty" kinds:"synthetic" doc:"use orthonormal factors and a diagonal core of this condition number, scaled to a root mean square of 1 (default a random core)"`
	TubalRank    int     `yaml:"tubal_rank" json:"tubal_rank,omitempty" kinds:"synthetic" doc:"in place of rank, make the t-product of two Gaussian tensors of this inner size"`
	Transform    string  `yaml:"transform" json:"transform,omitempty" kinds:"synthetic" doc:"of that t-product: fourier or cosine (default fourier)"`

	Expression string      `yaml:"expression" json:"expression,omitempty" kinds:"function" doc:"a formula in x1, x2, …, or over all of them, as in norm(x) or sum(x/k)"`
	Domain     [][]float64 `yaml:"domain" json:"domain,omitempty" kinds:"function" doc:"[low, high] for every mode, or such a pair for each (default [0, 1])"`
	Exclude    [][]float64 `yaml:"exclude" json:"exclude,omitempty" kinds:"function" doc:"a box, written as the domain is, that is left out of samples and test entries (default none)"`

	Decay string `yaml:"decay" json:"decay,omitempty" kinds:"pde" doc:"of the Karhunen-Loève eigenvalues: exponential or algebraic (default exponential)"`
	Nodes int    `yaml:"nodes" json:"nodes,omitempty" kinds:"pde" doc:"interior nodes of the finite-element mesh (default 50)"`
	Load  string `yaml:"load" json:"load,omitempty" kinds:"pde" doc:"the right-hand side f, a formula in x (default 1)"`

	Path           string    `yaml:"path" json:"path,omitempty" kinds:"file hyperspectral" doc:"a file or folder, relative to the config"`
	Name           string    `yaml:"name" json:"name,omitempty" kinds:"file hyperspectral" doc:"in place of a path, a name that 'lacuna data list' shows"`
	StandIn        string    `yaml:"stand_in" json:"stand_in,omitempty" kinds:"file hyperspectral" doc:"what replaces named data that is absent: any, simulated or none (default any: real data if present, else simulated)"`
	SimulatedShape []int     `yaml:"simulated_shape" json:"simulated_shape,omitempty" kinds:"file hyperspectral" doc:"the shape of a simulated stand-in (default about the original's)"`
	Variable       string    `yaml:"variable" json:"variable,omitempty" kinds:"file hyperspectral" doc:"the array to read from a file that holds several (default the only one of order 3 or more), the value column of a table, or a sheet"`
	Merge          string    `yaml:"merge" json:"merge,omitempty" kinds:"file" doc:"for an index listed twice with different values: mean, sum, min, max, first or last (default refuse it)"`
	Columns        []string  `yaml:"columns" json:"columns,omitempty" kinds:"file" doc:"the index columns of a CSV, by name or by number from 1 (default all but the value)"`
	Decimal        string    `yaml:"decimal" json:"decimal,omitempty" kinds:"file" doc:"the decimal mark of a CSV: point or comma (default what its numbers show)"`
	Layout         string    `yaml:"layout" json:"layout,omitempty" kinds:"file" doc:"of a CSV: long, with a row for each entry, or wide, with several columns of values (default long, unless the file cannot be a list)"`
	Header         string    `yaml:"header" json:"header,omitempty" kinds:"file" doc:"whether the first row of a table is its header: yes or no (default what its cells show)"`
	IndexBase      string    `yaml:"index_base" json:"index_base,omitempty" kinds:"file" doc:"what the positions in a list count from: 0 or 1 (default 0 if an index is, else 1)"`
	Missing        []float64 `yaml:"missing" json:"missing,omitempty" kinds:"file hyperspectral" doc:"a value, or several, that stands for a missing entry, as NaN always does (default none)"`
	Mask           string    `yaml:"mask" json:"mask,omitempty" kinds:"file hyperspectral" doc:"a file of the same shape, or that of the leading modes, that is true or non-zero where an entry is known (default none)"`
	MaskVariable   string    `yaml:"mask_variable" json:"mask_variable,omitempty" kinds:"file hyperspectral" doc:"the array to read from the mask's file"`
	InvertMask     bool      `yaml:"invert_mask" json:"invert_mask,omitempty" kinds:"file hyperspectral" doc:"the mask is true where an entry is missing (default false)"`
	Reshape        []int     `yaml:"reshape" json:"reshape,omitempty" kinds:"file hyperspectral" doc:"a new shape for the same entries; a bands × pixels matrix becomes rows × columns × bands (default none)"`
	Order          string    `yaml:"order" json:"order,omitempty" kinds:"file hyperspectral" doc:"how reshape runs through the entries: column, as MATLAB does, or row, as NumPy does (default column for .mat files, else row)"`
	Crop           []Range   `yaml:"crop" json:"crop,omitempty" kinds:"file hyperspectral" doc:"the part to keep of each mode, counting from 1, as in [1-100, all, 1-50] (default all)"`
	Bands          []Range   `yaml:"bands" json:"bands,omitempty" kinds:"file hyperspectral" doc:"the indices to keep of the last mode, counting from 1, as in 1-5 or [1, 4, 10-20] (default all)"`
	Resize         []int     `yaml:"resize" json:"resize,omitempty" kinds:"file hyperspectral" doc:"new sizes of the leading modes, by bilinear interpolation (default none)"`
}

// KeyError is a fault in one key of a config.
type KeyError struct {
	// Key is its whole path, such as dataset.rank or sampling.fraction.
	Key string
	Err error
}

func (e *KeyError) Error() string { return e.Key + ": " + e.Err.Error() }

// Unwrap returns the fault.
func (e *KeyError) Unwrap() error { return e.Err }

func faultf(key, format string, arguments ...any) error {
	return &KeyError{key, fmt.Errorf(format, arguments...)}
}

// oneOf accepts the choices, and the empty string for the default.
func oneOf(key, value string, choices ...string) error {
	if value == "" || slices.Contains(choices, value) {
		return nil
	}
	return faultf(key, "%q is not one of %s", value, strings.Join(choices, ", "))
}

func (s Spec) kind() Kind {
	switch {
	case s.Kind != "":
		return s.Kind
	case s.Path != "" || s.Name != "":
		return File
	case s.Expression != "":
		return Function
	}
	return Synthetic
}

// Validate reports, as a *KeyError, what is wrong with the spec, as far as that shows without opening a file.
func (s Spec) Validate() error {
	s, err := s.spelledOut()
	if err != nil {
		return err
	}
	if len(s.Shape) == 1 && s.Path == "" && s.Name == "" {
		return faultf("dataset.shape", "give a size for each mode, as in [100, 100, 100], or one size and the number of modes, as in shape: 100, modes: 3")
	}
	if err := cmp.Or(
		oneOf("dataset.kind", string(s.Kind), "synthetic", "hyperspectral", "file", "function", "pde"),
		s.checkKeys(),
		oneOf("dataset.normalize", s.Normalize, "rms", "max"),
		checkSizes("dataset.shape", s.Shape, 2),
		checkEntries(s.Shape),
		checkSizes("dataset.rank", s.Rank, 1),
		checkLevel("dataset.noise", s.Noise),
		checkLevel("dataset.noise_sigma", s.NoiseSigma),
		checkLevel("dataset.peak", s.Peak),
		s.checkOutliers(),
	); err != nil {
		return err
	}
	switch kind := s.kind(); {
	case s.Noise > 0 && s.NoiseSigma > 0:
		return faultf("dataset.noise_sigma", "give noise or noise_sigma, not both")
	case kind == File || kind == Hyperspectral:
		return s.checkFile()
	case len(s.Shape) == 0:
		return faultf("dataset.shape", "a %s dataset needs a shape, such as [100, 100, 100]", kind)
	}
	if _, _, err := s.rankFor(s.Shape); err != nil {
		return err
	}
	_, err = s.generated()
	return err
}

// spelledOut returns the spec with a size for each of its modes.
func (s Spec) spelledOut() (Spec, error) {
	_, notNumber := strconv.ParseFloat(s.Order, 64)
	switch {
	case notNumber == nil:
		return s, faultf("dataset.order", "this key is for reshape; for the number of modes, write modes: %s", s.Order)
	case s.Modes == 0:
	case s.Modes < 2 || s.Modes > maxOrder:
		return s, faultf("dataset.modes", "it is %d, but must lie between 2 and %d", s.Modes, maxOrder)
	case len(s.Shape) == 1:
		s.Shape = slices.Repeat(s.Shape, s.Modes)
	case len(s.Shape) != s.Modes && len(s.Shape) > 0:
		return s, faultf("dataset.modes", "it is %d, but shape lists %d sizes; give shape one size for all modes", s.Modes, len(s.Shape))
	}
	return s, nil
}

func (s Spec) checkKeys() error {
	for field, value := range reflect.ValueOf(s).Fields() {
		kinds := strings.Fields(field.Tag.Get("kinds"))
		if len(kinds) > 0 && !value.IsZero() && !slices.Contains(kinds, string(s.kind())) {
			return faultf("dataset."+field.Tag.Get("yaml"), "this key belongs to kind %s, not %s", strings.Join(kinds, " or "), s.kind())
		}
	}
	return nil
}

// maxOrder and maxEntries leave room to count the entries, and to scale by their number, in floating point.
const (
	maxOrder   = 256
	maxEntries = 1e300
)

func checkEntries(shape []int) error {
	if tensor.Entries(shape) > maxEntries {
		return faultf("dataset.shape", "the tensor may have %g entries at most; give it fewer or smaller modes", maxEntries)
	}
	return nil
}

func checkSizes(key string, sizes []int, least int) error {
	if len(sizes) > 0 && len(sizes) < least || len(sizes) > maxOrder {
		return faultf(key, "give a size for each mode, from %d to %d of them, as in [100, 100, 100]", least, maxOrder)
	}
	for mode, n := range sizes {
		if n < 1 || n > math.MaxInt32 {
			return faultf(key, "mode %d has %d, but needs a number from 1 to %d", mode+1, n, math.MaxInt32)
		}
	}
	return nil
}

func checkLevel(key string, level float64) error {
	if !(level >= 0) || math.IsInf(level, 0) {
		return faultf(key, "it is %v, but must be 0 or more, and finite", level)
	}
	return nil
}

// rankFor returns the family, and the rank in the family's form, or nil if the spec has none.
func (s Spec) rankFor(shape []int) (tensor.Family, []int, error) {
	family, err := tensor.FamilyNamed(s.Family)
	if err != nil {
		return nil, nil, &KeyError{"dataset.family", err}
	}
	if len(s.Rank) == 0 {
		return family, nil, nil
	}
	rank, err := family.Rank(shape, s.Rank)
	if err != nil {
		return nil, nil, &KeyError{"dataset.rank", err}
	}
	return family, rank, nil
}

// generated opens a dataset whose entries are computed when they are asked for.
func (s Spec) generated() (*dataset, error) {
	switch s.kind() {
	case Function:
		return s.function()
	case PDE:
		return s.pde()
	}
	if s.TubalRank != 0 {
		return s.tubal()
	}
	return s.synthetic()
}
