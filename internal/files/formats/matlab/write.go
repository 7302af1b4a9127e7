package matlab

import (
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"regexp"
	"slices"

	"github.com/lacuna-tc/lacuna/internal/files/formats/raw"
	"github.com/lacuna-tc/lacuna/tensor"
)

var notInName = regexp.MustCompile(`^[^A-Za-z]+|[^A-Za-z0-9_]`)

// Check reports a shape that is too large for a variable of version 5.
func Check(shape []int, precision raw.Type) error {
	if bytes := float64(precision.Size) * tensor.Entries(shape); bytes > math.MaxInt32-1024 {
		return fmt.Errorf("a MAT-file holds 2 GB a variable, and this needs %s: write .npy instead", raw.Size(bytes))
	}
	return nil
}

// Write writes one array of singles or doubles. It drops from the name what MATLAB does not allow there.
func Write(w io.Writer, name string, dense *tensor.Dense, precision raw.Type) error {
	if name = notInName.ReplaceAllString(name, ""); name == "" {
		name = "data"
	}
	order := binary.LittleEndian
	tag := func(to []byte, kind uint32, size int) []byte {
		return order.AppendUint32(order.AppendUint32(to, kind), uint32(size))
	}
	part := func(to []byte, kind uint32, data []byte) []byte {
		return slices.Concat(tag(to, kind, len(data)), data, make([]byte, -len(data)&7))
	}
	var sizes []byte
	for _, n := range slices.Concat(dense.Shape, []int{1, 1})[:max(2, len(dense.Shape))] {
		sizes = order.AppendUint32(sizes, uint32(n))
	}
	class, kind, size := uint64(mxDouble), uint32(miDouble), precision.Size*len(dense.Data)
	if precision == raw.Float32 {
		class, kind = mxSingle, miSingle
	}
	padding := make([]byte, -size&7)
	parts := part(nil, miUint32, order.AppendUint64(nil, class))
	parts = part(parts, miInt32, sizes)
	parts = part(parts, miInt8, []byte(name[:min(len(name), 63)]))
	parts = tag(parts, kind, size)

	head := fmt.Appendf(nil, "%-116s%s\x00\x01IM", "MATLAB 5.0 MAT-file, written by Lacuna", make([]byte, 8))
	if _, err := w.Write(append(tag(head, miMatrix, len(parts)+size+len(padding)), parts...)); err != nil {
		return err
	}
	layout := raw.Layout{Type: precision.In(order), Modes: raw.ColumnMajor(len(dense.Shape))}
	if err := layout.Write(w, dense); err != nil {
		return err
	}
	_, err := w.Write(padding)
	return err
}
