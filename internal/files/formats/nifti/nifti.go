// Package nifti reads and writes NIfTI-1 and NIfTI-2 volumes, after nifti1.h and nifti2.h.
package nifti

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/lacuna-tc/lacuna/internal/files/formats/raw"
	"github.com/lacuna-tc/lacuna/tensor"
)

const (
	maxOrder      = 7
	maxExtensions = 1 << 28
	float32Code   = 16
	float64Code   = 64
)

// field is where a header keeps a number, or the first of several.
type field struct {
	at   int
	kind raw.Kind
	size int
}

// version is the layout of a header.
type version struct {
	size, magicAt                                                           int
	single, pair                                                            string
	dim, datatype, bitpix, pixdim, offset, slope, inter, units, sform, srow field
	// quatern has b, c and d of the rotation, and then the three offsets.
	qform, quatern, displayRange field
}

var versions = [2]version{{
	size: 348, magicAt: 344, single: "n+1\x00", pair: "ni1\x00",
	dim: field{40, raw.Int, 2}, datatype: field{70, raw.Int, 2}, bitpix: field{72, raw.Int, 2}, pixdim: field{76, raw.Float, 4},
	offset: field{108, raw.Float, 4}, slope: field{112, raw.Float, 4}, inter: field{116, raw.Float, 4},
	units: field{123, raw.Int, 1}, sform: field{254, raw.Int, 2}, srow: field{280, raw.Float, 4},
	qform: field{252, raw.Int, 2}, quatern: field{256, raw.Float, 4}, displayRange: field{124, raw.Float, 4},
}, {
	size: 540, magicAt: 4, single: "n+2\x00\r\n\x1a\n", pair: "ni2\x00\r\n\x1a\n",
	dim: field{16, raw.Int, 8}, datatype: field{12, raw.Int, 2}, bitpix: field{14, raw.Int, 2}, pixdim: field{104, raw.Float, 8},
	offset: field{168, raw.Int, 8}, slope: field{176, raw.Float, 8}, inter: field{184, raw.Float, 8},
	units: field{500, raw.Int, 4}, sform: field{348, raw.Int, 4}, srow: field{400, raw.Float, 8},
	qform: field{344, raw.Int, 4}, quatern: field{352, raw.Float, 8}, displayRange: field{192, raw.Float, 8},
}}

var voxelTypes = map[float64]raw.Type{
	2: {Kind: raw.Uint, Size: 1}, 4: {Kind: raw.Int, Size: 2}, 8: {Kind: raw.Int, Size: 4}, float32Code: {Kind: raw.Float, Size: 4},
	float64Code: {Kind: raw.Float, Size: 8}, 256: {Kind: raw.Int, Size: 1}, 512: {Kind: raw.Uint, Size: 2},
	768: {Kind: raw.Uint, Size: 4}, 1024: {Kind: raw.Int, Size: 8}, 1280: {Kind: raw.Uint, Size: 8},
}

// Header is all that precedes the voxels. It is kept as bytes, so that an output loses no field.
type Header struct {
	*version
	order      binary.ByteOrder
	bytes      []byte
	extensions []byte // with the four bytes that announce them
}

func (h *Header) get(f field, i int) float64 {
	var v [1]float64
	raw.Type{Kind: f.kind, Size: f.size, Order: h.order}.Decode(v[:], h.bytes[f.at+i*f.size:])
	return v[0]
}

func (h *Header) set(f field, values ...float64) {
	copy(h.bytes[f.at:], raw.Type{Kind: f.kind, Size: f.size, Order: h.order}.Append(nil, values...))
}

// identify returns a header without its bytes, or nil. A header starts with its own size.
func identify(head []byte) *Header {
	for i := range versions {
		for _, order := range []binary.ByteOrder{binary.LittleEndian, binary.BigEndian} {
			if len(head) >= 4 && int(order.Uint32(head)) == versions[i].size {
				return &Header{version: &versions[i], order: order}
			}
		}
	}
	return nil
}

// Is says whether a file that starts with head has a header of the size of NIfTI's.
func Is(head []byte) bool { return identify(head) != nil }

// Paired says whether the voxels are in a file of their own.
func (h *Header) Paired() bool { return h.has(h.pair) }

func (h *Header) has(magic string) bool { return string(h.bytes[h.magicAt:][:4]) == magic[:4] }

// ReadHeader reads up to the voxels.
func ReadHeader(s *raw.Stream) (h *Header, err error) {
	if h = identify(s.Peek(4)); h == nil {
		if len(s.Peek(4)) < 4 {
			return nil, raw.ErrShort
		}
		return nil, errors.New("this is not a NIfTI file: its header has neither 348 nor 540 bytes")
	}
	if h.bytes, err = s.Bytes(int64(h.size)); err != nil {
		return nil, err
	}
	switch offset := h.get(h.offset, 0); {
	case !h.Paired() && !h.has(h.single):
		return nil, errors.New("the header lacks NIfTI's mark; if it is Analyze 7.5, convert it to NIfTI first")
	case !(0 <= offset && offset <= maxExtensions):
		return nil, fmt.Errorf("the header claims that the voxels start at byte %g, and the limit is %d", offset, maxExtensions)
	case h.Paired():
		h.extensions, err = io.ReadAll(io.LimitReader(s, maxExtensions))
	default: // nifti1.h takes a smaller offset for the least possible
		h.extensions, err = s.Bytes(max(4, int64(offset)-int64(h.size)))
	}
	if len(h.extensions) < 4+16 || h.extensions[0] == 0 {
		h.extensions = nil
	}
	return h, err
}

// Shape returns the sizes that the header gives, or nil if their number is impossible.
func (h *Header) Shape() (shape []int) {
	if order := h.get(h.dim, 0); order <= maxOrder {
		for mode := range int(order) {
			shape = append(shape, int(min(h.get(h.dim, mode+1), 1<<62)))
		}
	}
	return shape
}

// Read returns the scaled voxels. The stream is what ReadHeader left or, for a pair, the other file.
func (h *Header) Read(s *raw.Stream, notes *raw.Notes) (*tensor.Dense, error) {
	code := h.get(h.datatype, 0)
	t, ok := voxelTypes[code]
	switch {
	case code == 32 || code == 1792 || code == 2048:
		return nil, raw.ErrComplex
	case code == 128 || code == 2304:
		return nil, errors.New("RGB voxels cannot be read: save the channels as a fourth mode")
	case !ok:
		return nil, fmt.Errorf("voxels of datatype %g cannot be read: save them as float64", code)
	}
	shape := h.Shape()
	if shape == nil {
		return nil, fmt.Errorf("the header is damaged: it claims %g modes", h.get(h.dim, 0))
	}
	if h.Paired() {
		if err := s.Skip(int64(h.get(h.offset, 0))); err != nil {
			return nil, err
		}
	}
	dense, err := raw.Layout{Type: t.In(h.order), Shape: shape, Modes: raw.ColumnMajor(len(shape))}.Read(s, notes)
	if err != nil {
		return nil, err
	}
	// A slope of 0 or NaN means no scaling.
	if slope, inter := h.get(h.slope, 0), h.get(h.inter, 0); slope != 0 && slope-slope == 0 && (slope != 1 || inter != 0) {
		if inter-inter != 0 {
			return nil, fmt.Errorf("the header is damaged: scl_slope is %g, but scl_inter is %g", slope, inter)
		}
		for i, v := range dense.Data {
			dense.Data[i] = float64(v*slope) + inter // the conversion forbids a fused multiply-add
		}
	}
	return dense, s.Finish()
}

// Check reports a shape that NIfTI cannot hold.
func Check(shape []int) error {
	if len(shape) < 1 || len(shape) > maxOrder {
		return fmt.Errorf("NIfTI holds 1 to %d modes, and this has %d: write .npy instead", maxOrder, len(shape))
	}
	return nil
}

// New returns a header with voxels of size 1 and no orientation. It is NIfTI-1 if the shape allows.
func New(shape []int) *Header {
	h := &Header{version: &versions[0], order: binary.LittleEndian}
	if slices.Max(shape) > math.MaxInt16 {
		h.version = &versions[1]
	}
	h.bytes = make([]byte, h.size)
	h.order.PutUint32(h.bytes, uint32(h.size))
	ones := slices.Repeat([]float64{1}, maxOrder+1)
	h.set(h.pixdim, ones...)
	ones[0] = float64(len(shape))
	for mode, n := range shape {
		ones[mode+1] = float64(n)
	}
	h.set(h.dim, ones...)
	return h
}

// Place sets the map from indices to the scanner's right, anterior and superior axes, in millimetres.
func (h *Header) Place(affine [3][4]float64) {
	const scanner, millimetres = 1, 2
	h.set(h.sform, scanner)
	h.set(h.units, millimetres)
	h.set(h.srow, slices.Concat(affine[0][:], affine[1][:], affine[2][:])...)
	sizes := []float64{1}
	for mode := range 3 {
		sizes = append(sizes, math.Hypot(affine[0][mode], math.Hypot(affine[1][mode], affine[2][mode])))
	}
	h.set(h.pixdim, sizes...)
}

// Write writes the header as that of unscaled floats, for one file or for a pair.
func (h *Header) Write(w io.Writer, paired bool, precision raw.Type) error {
	out := *h
	out.bytes = slices.Concat(h.bytes, h.extensions, make([]byte, max(0, 4-len(h.extensions))))
	out.bytes = append(out.bytes, make([]byte, -len(out.bytes)&15)...)
	magic, offset := h.single, len(out.bytes)
	if paired {
		magic, offset = h.pair, 0
	}
	copy(out.bytes[h.magicAt:], magic)
	out.set(h.offset, float64(offset))
	out.set(h.datatype, float64Code)
	if precision == raw.Float32 {
		out.set(h.datatype, float32Code)
	}
	out.set(h.bitpix, float64(8*precision.Size))
	out.set(h.slope, 1)
	out.set(h.inter, 0)
	_, err := w.Write(out.bytes)
	return err
}

// WriteVoxels writes what follows the header.
func (h *Header) WriteVoxels(w io.Writer, dense *tensor.Dense, precision raw.Type) error {
	return raw.Layout{Type: precision.In(h.order), Modes: raw.ColumnMajor(len(dense.Shape))}.Write(w, dense)
}

// Companion returns the header of another quantity on the same grid, which viewers should scale by its own range.
func (h *Header) Companion() *Header {
	companion := *h
	companion.bytes = slices.Clone(h.bytes)
	companion.set(h.displayRange, 0, 0)
	return &companion
}
