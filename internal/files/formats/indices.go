package formats

import (
	"fmt"
	"io"
	"math"

	"github.com/lacuna-tc/lacuna/internal/files/formats/entries"
	"github.com/lacuna-tc/lacuna/internal/files/formats/npy"
	"github.com/lacuna-tc/lacuna/internal/files/formats/raw"
	"github.com/lacuna-tc/lacuna/internal/text/label"
	"github.com/lacuna-tc/lacuna/tensor"
)

// ReadIndices returns a list of positions in the tensor of, and notes for the user. A text file has one a line, and may
// have a header and a last column of values, which is ignored. It uses the labels of the data if there are any, unless
// it is a .tns, and otherwise counts from 1, or from 0 if it or the data has an index 0. The week of a rating may be given
// as a timestamp. A .npy file is a matrix with a row for each position, counting from 0.
func ReadIndices(path string, of *Data) (at tensor.Indices, notes []string, err error) {
	err = withFile(path, func(file *io.SectionReader) error {
		s, err := raw.Open(file)
		if err != nil {
			return err
		}
		if string(s.Peek(len(npy.Magic))) == npy.Magic {
			rows, err := npy.Read(s, (*raw.Notes)(&notes))
			if err == nil {
				at, err = fromRows(rows, of.Shape())
			}
			return err
		}
		if string(s.Peek(len(zipMagic))) == zipMagic {
			at, err = readCellIndices(file, of, (*raw.Notes)(&notes))
			return err
		}
		text, err := readAll(s)
		if err != nil {
			return err
		}
		spelling := of.text()
		if split(path).extension == ".tns" {
			spelling.Labels = nil
		}
		at, err = entries.ReadIndices(text, spelling, (*raw.Notes)(&notes))
		return err
	})
	if err != nil {
		return nil, nil, fmt.Errorf("%s: %w", path, err)
	}
	return at, notes, nil
}

func fromRows(rows *tensor.Dense, shape []int) (tensor.Indices, error) {
	order := len(shape)
	if len(rows.Shape) != 2 || rows.Shape[1] != order {
		return nil, fmt.Errorf("the array has shape %s, and must have a row of %d indices for each position", label.Shape(rows.Shape), order)
	}
	at := tensor.NewIndices(order, rows.Shape[0])
	for i, v := range rows.Data {
		s, mode := i/order, i%order
		if v != math.Trunc(v) || v < 0 || v >= float64(shape[mode]) {
			return nil, fmt.Errorf("row %d (counting from 0): %v is not an index of mode %d, which runs from 0 to %d", s, v, mode+1, shape[mode]-1)
		}
		at[mode][s] = int32(v)
	}
	return at, nil
}
