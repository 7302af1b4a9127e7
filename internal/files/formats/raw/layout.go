package raw

import (
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/lacuna-tc/lacuna/internal/text/label"
	"github.com/lacuna-tc/lacuna/tensor"
)

// MaxOrder is the most modes that an array in a file may have.
const MaxOrder = 32

// block is how many numbers are converted at a time.
const block = 4096

// ErrComplex refuses complex numbers, in the same words for every format.
var ErrComplex = errors.New("complex values cannot be read: save the real and imaginary parts, or the magnitude, as real arrays")

// ErrText refuses an array of characters or of strings.
var ErrText = errors.New("it holds text, not numbers")

// Variable is one of the named arrays of a file.
type Variable struct {
	Name  string
	Shape []int // nil if it has none
	// Refusal says why it cannot be read. If it is nil, Load reads it, as a *tensor.Dense or as entries.
	Refusal error
	Load    func(*Notes) (*tensor.Dense, *tensor.Sampled, error)
	// Fields lists the variables in a struct, and is nil for anything else.
	Fields func() ([]Variable, error)
	// Auxiliary says that it describes other variables, as coordinates do.
	Auxiliary bool
}

// Layout is how a file stores an array.
type Layout struct {
	Type  Type
	Shape []int
	// Modes lists the modes from the slowest to the fastest. Nil is NumPy's order.
	Modes []int
}

// ColumnMajor returns the Modes of Fortran's and MATLAB's order.
func ColumnMajor(order int) []int {
	modes := make([]int, order)
	for i := range modes {
		modes[i] = order - 1 - i
	}
	return modes
}

// CheckShape reports a shape that no tensor of ours can have.
func CheckShape(shape []int) error {
	if len(shape) > MaxOrder {
		return fmt.Errorf("the array has %d modes, and the limit is %d", len(shape), MaxOrder)
	}
	if slices.Contains(shape, 0) {
		return fmt.Errorf("it is an empty array: its shape is %s", label.Shape(shape))
	}
	for mode, n := range shape {
		if n < 0 || n > math.MaxInt32 {
			return fmt.Errorf("it claims size %d for mode %d, and a size must be from 1 to %d", n, mode+1, math.MaxInt32)
		}
	}
	return nil
}

// CheckDense reports a shape of which no dense array can be made.
func CheckDense(shape []int) error {
	if err := CheckShape(shape); err != nil {
		return err
	}
	if bytes := 8 * tensor.Entries(shape); bytes > float64(Budget()) {
		return fmt.Errorf("a dense array of shape %s: %w", label.Shape(shape), tooLarge(bytes))
	}
	return nil
}

// IsPlausible says whether an array may have so many entries if only some of them are in the file. The others take no
// room, so a small file could claim any size.
func IsPlausible(entries, written float64) bool {
	const freeEntries, entriesPerWritten = 1 << 22, 16
	return entries <= max(freeEntries, entriesPerWritten*written)
}

// CheckWritten is CheckDense for an array of which only so many entries are in the file.
func CheckWritten(shape []int, written float64) error {
	if !IsPlausible(tensor.Entries(shape), written) {
		return fmt.Errorf("it claims shape %s, but only %.0f entries were ever written", label.Shape(shape), written)
	}
	return CheckDense(shape)
}

// Read returns the array with which s goes on. It allocates only once the data is known to be there.
func (l Layout) Read(s *Stream, notes *Notes) (*tensor.Dense, error) {
	if err := CheckShape(l.Shape); err != nil {
		return nil, err
	}
	bytes := tensor.Entries(l.Shape) * float64(l.Type.Size)
	if err := s.Holds(bytes); err != nil {
		return nil, fmt.Errorf("%w, for an array of shape %s", err, label.Shape(l.Shape))
	}
	if err := CheckDense(l.Shape); err != nil {
		return nil, err
	}
	r, err := s.take(int64(bytes))
	if err != nil {
		return nil, err
	}
	dense := tensor.NewDense(l.Shape...)
	walk := NewWalk(l.Shape, l.Modes)
	values := make([]float64, min(block, len(dense.Data)))
	encoded := make([]byte, len(values)*l.Type.Size)
	for left := len(dense.Data); left > 0; left -= block {
		n := min(left, block)
		if _, err := io.ReadFull(r, encoded[:n*l.Type.Size]); err != nil {
			return nil, Short(err)
		}
		if !l.Type.Decode(values[:n], encoded) {
			notes.Rounded()
		}
		for _, v := range values[:n] {
			dense.Data[walk.Next()] = v
		}
	}
	return dense, nil
}

// Rounded notes that Decode was not exact.
func (n *Notes) Rounded() { n.Add("some values have more digits than float64 holds, and were rounded") }

// Walk gives the offsets into a tensor.Dense in the order in which a file stores the entries.
type Walk struct {
	wheels []wheel // the fastest first
	offset int
}

type wheel struct{ at, size, stride int }

// NewWalk starts at the first entry. The modes are as in a Layout.
func NewWalk(shape, modes []int) *Walk {
	w := &Walk{}
	for i := len(shape) - 1; i >= 0; i-- {
		mode := i
		if modes != nil {
			mode = modes[i]
		}
		w.wheels = append(w.wheels, wheel{size: shape[mode], stride: int(tensor.Entries(shape[mode+1:]))})
	}
	return w
}

// Next returns the next offset.
func (w *Walk) Next() int {
	offset := w.offset
	for i := range w.wheels {
		wheel := &w.wheels[i]
		w.offset += wheel.stride
		if wheel.at++; wheel.at < wheel.size {
			break
		}
		w.offset -= wheel.size * wheel.stride
		wheel.at = 0
	}
	return offset
}

// Stack joins arrays of one shape along a new last mode. One array stays as it is.
func Stack(parts []*tensor.Dense) (*tensor.Dense, error) {
	if len(parts) == 1 {
		return parts[0], nil
	}
	shape := append(slices.Clone(parts[0].Shape), len(parts))
	if err := CheckDense(shape); err != nil {
		return nil, err
	}
	dense := tensor.NewDense(shape...)
	for from := 0; from < len(parts[0].Data); from += 64 { // in runs, so that the target stays in the cache
		for k, part := range parts {
			for i, v := range part.Data[from:min(from+64, len(part.Data))] {
				dense.Data[(from+i)*len(parts)+k] = v
			}
		}
	}
	return dense, nil
}
