// Package images reads PNG and TIFF as rows × columns, then samples if there is colour, then pages if there are several.
// It writes both.
package images

import (
	"errors"
	"fmt"
	"image"
	"image/color"
	"image/png"
	"io"
	"slices"

	"github.com/lacuna-tc/lacuna/internal/files/formats/raw"
	"github.com/lacuna-tc/lacuna/tensor"
)

// PNGMagic is how a PNG file starts.
const PNGMagic = "\x89PNG\r\n\x1a\n"

const paletted = 3

// channels lists, for each of PNG's colour types, which of red, green, blue and alpha it has. Grey counts as red.
var channels = map[byte][]int{0: {0}, 2: {0, 1, 2}, paletted: {0, 1, 2}, 4: {0, 3}, 6: {0, 1, 2, 3}}

// ReadPNG returns the samples as stored, from 0 to 2^bits − 1, or the colours of a palette; and the bits.
func ReadPNG(file *io.SectionReader, notes *raw.Notes) (*tensor.Dense, int, error) {
	config, err := png.DecodeConfig(io.NewSectionReader(file, 0, file.Size()))
	if err != nil {
		return nil, 0, pngError(err)
	}
	var head [26]byte
	if _, err := file.ReadAt(head[:], 0); err != nil {
		return nil, 0, raw.Short(err)
	}
	bits, kind := int(head[24]), head[25]
	kept := channels[kind]
	if string(head[12:16]) != "IHDR" {
		return nil, 0, errors.New("the file is damaged: it does not start with its size")
	}
	// The decoder allocates whatever the header claims.
	shape := []int{config.Height, config.Width, len(kept)}
	stored := tensor.Entries(shape) * float64(bits) / 8
	if kind == paletted {
		stored /= 3
	}
	if err := raw.Inflated(file, file.Size()).Holds(stored); err != nil {
		return nil, 0, err
	}
	if err := raw.CheckDense(shape); err != nil {
		return nil, 0, err
	}
	picture, err := png.Decode(io.NewSectionReader(file, 0, file.Size()))
	if err != nil {
		return nil, 0, pngError(err)
	}
	if indexed, ok := picture.(*image.Paletted); ok {
		bits = 8
		if !slices.ContainsFunc(indexed.Palette, func(c color.Color) bool { v := samples(c); return v[0] != v[1] || v[1] != v[2] }) {
			kept = kept[:1]
		}
	}
	if slices.Contains(kept, 3) {
		notes.Add("the image's last channel is its opacity, which is read as data like the others")
	} else if solid, ok := picture.(interface{ Opaque() bool }); ok && !solid.Opaque() {
		notes.Add("some of the image's colours are transparent, which is left out")
	}
	dense := tensor.NewDense(imageShape(config.Height, config.Width, len(kept), 1)...)
	step, rest := uint16(0xffff/(1<<bits-1)), dense.Data
	for y := range config.Height {
		for x := range config.Width {
			all := samples(picture.At(x, y))
			for i, channel := range kept {
				rest[i] = float64(all[channel] / step)
			}
			rest = rest[len(kept):]
		}
	}
	return dense, bits, nil
}

// samples returns a colour in 16 bits, not multiplied by its opacity.
func samples(c color.Color) [4]uint16 {
	switch c := c.(type) {
	case color.NRGBA:
		return [4]uint16{uint16(c.R) * 0x101, uint16(c.G) * 0x101, uint16(c.B) * 0x101, uint16(c.A) * 0x101}
	case color.NRGBA64:
		return [4]uint16{c.R, c.G, c.B, c.A}
	}
	r, g, b, a := c.RGBA()
	return [4]uint16{uint16(r), uint16(g), uint16(b), uint16(a)}
}

func pngError(err error) error {
	if errors.Is(raw.Short(err), raw.ErrShort) {
		return raw.ErrShort
	}
	return fmt.Errorf("the file is cut short or damaged: %w", err)
}

func imageShape(rows, columns, samples, pages int) []int {
	return append([]int{rows, columns}, slices.DeleteFunc([]int{samples, pages}, func(n int) bool { return n == 1 })...)
}
