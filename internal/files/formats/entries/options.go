package entries

import (
	"fmt"
	"math"
	"slices"

	"github.com/lacuna-tc/lacuna/internal/files/formats/raw"
)

// Options settle what a file leaves open. The Options of datasets/formats say what those without a comment mean.
type Options struct {
	Variable  string
	Shape     []int
	Merge     string
	Columns   []string
	Decimal   string
	Layout    string
	Header    string
	IndexBase string
	// Precision is that of the floats in an output: single, double, or empty for the format's usual one.
	Precision string
	// Missing are values that stand for no reading. In a list they become blanks before repeats are merged.
	Missing []float64
	// Unlabelled says that no column of numbers labels the rows of a wide table, as in the mask of such a table.
	Unlabelled bool
}

// Validate reports an option that no file could meet. The message starts with its key.
func (o Options) Validate() error {
	if !slices.Contains([]string{"", "mean", "sum", "min", "max", "first", "last"}, o.Merge) {
		return fmt.Errorf("merge is %q, and must be mean, sum, min, max, first or last", o.Merge)
	}
	if !slices.Contains([]string{"", "point", "comma"}, o.Decimal) {
		return fmt.Errorf("decimal is %q, and must be point or comma", o.Decimal)
	}
	if !slices.Contains([]string{"", Long, Wide}, o.Layout) {
		return fmt.Errorf("layout is %q, and must be long or wide", o.Layout)
	}
	if !slices.Contains([]string{"", "yes", "no"}, o.Header) {
		return fmt.Errorf("header is %q, and must be yes or no", o.Header)
	}
	if !slices.Contains([]string{"", "0", "1"}, o.IndexBase) {
		return fmt.Errorf("index_base is %q, and must be 0 or 1", o.IndexBase)
	}
	if !slices.Contains([]string{"", "single", "double"}, o.Precision) {
		return fmt.Errorf("precision is %q, and must be single or double", o.Precision)
	}
	if raw.CheckShape(o.Shape) != nil {
		return fmt.Errorf("shape %v: give up to %d sizes, each from 1 to %d", o.Shape, raw.MaxOrder, math.MaxInt32)
	}
	return nil
}
