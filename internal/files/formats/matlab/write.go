package matlab

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/lacuna-tc/lacuna/internal/files/formats/raw"
	"github.com/lacuna-tc/lacuna/tensor"
)

// maxName is MATLAB's namelengthmax.
const maxName = 63

var (
	notInName = regexp.MustCompile(`^[^A-Za-z]+|[^A-Za-z0-9_]`)
	// written is the byte order of an output.
	written = binary.LittleEndian
)

// Check reports a shape that is too large for a variable of version 5.
func Check(shape []int, precision raw.Type) error {
	if bytes := float64(precision.Size) * tensor.Entries(shape); bytes > math.MaxInt32-1024 {
		return fmt.Errorf("a MAT-file holds 2 GB a variable, and this needs %s: write .npy instead", raw.Size(bytes))
	}
	return nil
}

// Write writes one array of singles or doubles. A name such as X.data makes it the field of a struct. It drops from the
// name what MATLAB does not allow there.
func Write(w io.Writer, name string, dense *tensor.Dense, precision raw.Type) error {
	class, kind, size := uint64(mxDouble), uint32(miDouble), precision.Size*len(dense.Data)
	if precision == raw.Float32 {
		class, kind = mxSingle, miSingle
	}
	padding := make([]byte, -size&7)
	path := strings.Split(name, ".")
	if slices.ContainsFunc(path, func(part string) bool { return part == "" || notInName.MatchString(part) }) {
		path = []string{cmp.Or(notInName.ReplaceAllString(name, ""), "data")}
	}

	// The headers are built from the array outwards. Each matrix ends with the numbers, and only the outermost has a name.
	shape, rest := slices.Concat(dense.Shape, []int{1, 1})[:max(2, len(dense.Shape))], appendTag(nil, kind, size)
	for depth, part := range slices.Backward(path) {
		own := []byte(part[:min(len(part), maxName)])
		head := appendHead(nil, class, shape, nil)
		if depth == 0 {
			head = appendHead(nil, class, shape, own)
		}
		rest = slices.Concat(appendTag(nil, miMatrix, len(head)+len(rest)+size+len(padding)), head, rest)
		if depth > 0 {
			class, shape, rest = mxStruct, []int{1, 1}, append(appendFieldName(nil, own), rest...)
		}
	}
	start := fmt.Appendf(nil, "%-116s%s\x00\x01IM", "MATLAB 5.0 MAT-file, written by Lacuna", make([]byte, 8))
	if _, err := w.Write(append(start, rest...)); err != nil {
		return err
	}
	layout := raw.Layout{Type: precision.In(written), Modes: raw.ColumnMajor(len(dense.Shape))}
	if err := layout.Write(w, dense); err != nil {
		return err
	}
	_, err := w.Write(padding)
	return err
}

func appendTag(to []byte, kind uint32, size int) []byte {
	return written.AppendUint32(written.AppendUint32(to, kind), uint32(size))
}

func appendPart(to []byte, kind uint32, data []byte) []byte {
	return slices.Concat(appendTag(to, kind, len(data)), data, make([]byte, -len(data)&7))
}

// appendHead adds the class, the shape and the name with which a matrix starts.
func appendHead(to []byte, class uint64, shape []int, name []byte) []byte {
	var sizes []byte
	for _, n := range shape {
		sizes = written.AppendUint32(sizes, uint32(n))
	}
	to = appendPart(to, miUint32, written.AppendUint64(nil, class))
	to = appendPart(to, miInt32, sizes)
	return appendPart(to, miInt8, name)
}

// appendFieldName adds the names of a struct with one field: their width, in the small form of a part, and then the name.
func appendFieldName(to, name []byte) []byte {
	const smallInt32 = 4<<16 | miInt32
	to = written.AppendUint32(written.AppendUint32(to, smallInt32), uint32(len(name)+1))
	return appendPart(to, miInt8, append(name, 0))
}
