package images

import (
	"encoding/binary"
	"errors"
	"fmt"
	"image"
	"image/png"
	"io"
	"math"
	"slices"

	"github.com/lacuna-tc/lacuna/tensor"
)

// sources gives, for each number of channels, the one that red, green, blue and alpha come from, or -1 for opaque.
var sources = map[int][]int{1: {0}, 2: {0, 0, 0, 1}, 3: {0, 1, 2, -1}, 4: {0, 1, 2, 3}}

// WritePNG writes an image that was read with these bits, rounded and clipped. Fewer than 8 bits are scaled up to 8.
func WritePNG(w io.Writer, dense *tensor.Dense, bits int) error {
	if slices.ContainsFunc(dense.Data, math.IsNaN) {
		return errors.New("a PNG cannot hold missing entries: write .npy instead")
	}
	bounds := image.Rect(0, 0, dense.Shape[1], dense.Shape[0])
	depth, top := len(dense.Data)/bounds.Dx()/bounds.Dy(), brightest(bits)
	var pixels []byte
	for pixel := range slices.Chunk(dense.Data, depth) {
		for _, source := range sources[depth] {
			sample := top
			if source >= 0 {
				sample = min(max(math.Round(pixel[source]), 0), top)
			}
			if bits == 16 {
				pixels = binary.BigEndian.AppendUint16(pixels, uint16(sample))
			} else {
				pixels = append(pixels, byte(sample*255/top))
			}
		}
	}
	switch stride := len(pixels) / bounds.Dy(); {
	case depth == 1 && bits == 16:
		return png.Encode(w, &image.Gray16{Pix: pixels, Stride: stride, Rect: bounds})
	case depth == 1:
		return png.Encode(w, &image.Gray{Pix: pixels, Stride: stride, Rect: bounds})
	case bits == 16:
		return png.Encode(w, &image.NRGBA64{Pix: pixels, Stride: stride, Rect: bounds})
	default:
		return png.Encode(w, &image.NRGBA{Pix: pixels, Stride: stride, Rect: bounds})
	}
}

func brightest(bits int) float64 { return float64(int(1)<<bits - 1) }

// DescribePNG says what WritePNG does to the values.
func DescribePNG(values []float64, bits int) string {
	top, clipped := brightest(bits), 0
	for _, v := range values {
		if v = math.Round(v); v < 0 || v > top {
			clipped++
		}
	}
	text := fmt.Sprintf("values are rounded to whole numbers from 0 to %.0f", top)
	if clipped > 0 {
		text += fmt.Sprintf(", which clips %d of them", clipped)
	}
	if bits < 8 {
		text += ", and then scaled to 8 bits"
	}
	return text
}
