package formats

import (
	"fmt"
	"io"

	"github.com/lacuna-tc/lacuna/internal/files/atomicfile"
	"github.com/lacuna-tc/lacuna/internal/files/formats/npy"
	"github.com/lacuna-tc/lacuna/internal/files/formats/raw"
	"github.com/lacuna-tc/lacuna/tensor"
)

// Array is one of the arrays of a .npz file.
type Array = npy.Member

// WriteArrays saves several arrays as one .npz file, which is whole or absent.
func WriteArrays(path string, arrays ...Array) error { return writeArchive(path, "", arrays) }

func writeArchive(path, comment string, arrays []Array) error {
	for _, array := range arrays {
		if tensor.Entries(array.Dense.Shape) != float64(len(array.Dense.Data)) {
			return fmt.Errorf("writing %s: %s has shape %v but %d entries", path, array.Name, array.Dense.Shape, len(array.Dense.Data))
		}
	}
	return atomicfile.Write(path, func(w io.Writer) error { return npy.WriteArchive(w, comment, arrays...) })
}

// ReadArrays returns the arrays of a .npz file by name. It leaves out those that are empty, and refuses the file if
// another does not hold real numbers.
func ReadArrays(path string) (map[string]*tensor.Dense, error) {
	arrays, _, err := readArchive(path, func(v raw.Variable) bool { return tensor.Entries(v.Shape) != 0 })
	return arrays, err
}

func readArchive(path string, wanted func(raw.Variable) bool) (arrays map[string]*tensor.Dense, comment string, err error) {
	arrays = map[string]*tensor.Dense{}
	err = withFile(path, func(file *io.SectionReader) error {
		archive, err := npy.Open(file)
		if err != nil {
			return err
		}
		comment = archive.Comment
		for _, v := range archive.Variables {
			if wanted(v) {
				var d Data
				if err := d.load([]raw.Variable{v}, ""); err != nil {
					return err
				}
				arrays[v.Name] = d.Dense
			}
		}
		return nil
	})
	if err != nil {
		return nil, "", fmt.Errorf("%s: %w", path, err)
	}
	return arrays, comment, nil
}
