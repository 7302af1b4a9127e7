package dicom

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/lacuna-tc/lacuna/internal/files/formats/raw"
	"github.com/lacuna-tc/lacuna/tensor"
)

// Image is one file: rows × columns, then samples if it has colour, then frames if it has several.
type Image struct {
	Name  string
	Dense *tensor.Dense
	// frames has each frame's attributes, or those of the one that stands for all.
	frames []attributes
}

// Read returns the rescaled pixels of a file.
func Read(file *io.SectionReader, notes *raw.Notes) (*Image, error) {
	p, err := parse(file)
	if err != nil {
		return nil, err
	}
	if slices.Contains(strings.Split(p.top.text(imageType), `\`), "MOSAIC") {
		return nil, errors.New("a Siemens mosaic, which holds its slices side by side, cannot be read: convert it to NIfTI, as with dcm2niix")
	}
	layout, err := p.layout()
	if err != nil {
		return nil, err
	}
	dense, err := layout.Read(p.s, notes)
	if err != nil {
		return nil, err
	}
	if layout.Type.Kind != raw.Float {
		if err := p.keepStoredBits(dense.Data, 8*layout.Type.Size); err != nil {
			return nil, err
		}
	}
	image := &Image{Dense: dense}
	maps.Copy(p.top, p.shared)
	if len(p.frames) == 0 {
		p.frames = []attributes{nil}
	} else if len(p.frames) != dense.Shape[3] {
		return nil, fmt.Errorf("the file is damaged: it has %d frames, but describes %d", dense.Shape[3], len(p.frames))
	}
	for _, own := range p.frames {
		frame := maps.Clone(p.top)
		maps.Copy(frame, own)
		image.frames = append(image.frames, frame)
	}
	if err := image.rescale(); err != nil {
		return nil, err
	}
	if p.top[modalityLUT] != "" || strings.HasPrefix(p.top[photometric], "PALETTE") {
		notes.Add("the image has a look-up table, which is not applied")
	}
	p.notePadding(image, notes)
	if factor := p.top.numbers(doseScaling, 1); factor != nil && factor[0] != 1 {
		notes.Add("DoseGridScaling is not applied: multiply the values by %g for the dose", factor[0])
	}
	dense.Shape = append(dense.Shape[:2], slices.DeleteFunc(dense.Shape[2:], func(n int) bool { return n == 1 })...)
	return image, nil
}

// notePadding names the value of the pixels that lie outside the scan, as it is after rescaling.
func (p *parser) notePadding(m *Image, notes *raw.Notes) {
	stored := p.short(paddingValue, -1)
	if stored < 0 {
		return
	}
	if p.short(signedPixels, 0) == 1 {
		stored = int(int16(stored))
	}
	line, _ := m.frames[0].rescaling() // the pixels have been rescaled by it
	if padding := line.at(float64(stored)); slices.Contains(m.Dense.Data, padding) {
		notes.Add("warning: pixels of %g are padding outside the scan (PixelPaddingValue %d), and are read as values; --missing=%[1]g makes them holes", padding, stored)
	}
}

// short reads an unsigned short.
func (p *parser) short(t tag, otherwise int) int {
	if len(p.top[t]) < 2 {
		return otherwise
	}
	return int(p.order.Uint16([]byte(p.top[t])))
}

// layout is rows × columns × samples × frames. Integers are unsigned until keepStoredBits.
func (p *parser) layout() (raw.Layout, error) {
	frames := []float64{1}
	if text := p.top.text(frameCount); text != "" {
		if frames = p.top.numbers(frameCount, 1); frames == nil || frames[0] != float64(int32(frames[0])) {
			return raw.Layout{}, fmt.Errorf("the file is damaged: it claims %.40q frames", text)
		}
	}
	bits := p.short(bitsAllocated, 0)
	l := raw.Layout{
		Type:  raw.Type{Kind: raw.Uint, Size: bits / 8, Order: p.order},
		Shape: []int{p.short(rowCount, 0), p.short(columnCount, 0), p.short(samplesPerPixel, 1), int(frames[0])},
		Modes: []int{3, 0, 1, 2},
	}
	if p.short(planar, 0) == 1 {
		l.Modes = []int{3, 2, 0, 1}
	}
	if p.pixels.tag != integerPixels {
		l.Type.Kind = raw.Float
	}
	switch bytes := tensor.Entries(l.Shape) * float64(l.Type.Size); {
	case p.pixels.length == undefined:
		return l, errors.New("compressed pixel data cannot be read: decompress the file first, as with gdcmconv --raw")
	case bits%8 != 0 || !l.Type.Valid() || l.Type.Kind == raw.Uint && bits > 32:
		return l, fmt.Errorf("pixels of %d bits cannot be read", bits)
	case bits == 8 && p.pixels.form == "OW" && p.order == binary.BigEndian:
		return l, errors.New("8-bit pixels in big-endian words cannot be read: convert the file to little-endian")
	case strings.Contains(p.top[photometric], "_42"):
		return l, fmt.Errorf("subsampled colour (%.20q) cannot be read: convert the file to RGB", p.top.text(photometric))
	case bytes > float64(p.pixels.length):
		return l, fmt.Errorf("%w or damaged: it claims %s of pixels, but holds %s", raw.ErrShort, raw.Size(bytes), raw.Size(float64(p.pixels.length)))
	}
	return l, nil
}

// keepStoredBits drops the bits of each cell that are not the pixel's, and gives the rest their sign.
func (p *parser) keepStoredBits(data []float64, allocated int) error {
	stored := p.short(bitsStored, allocated)
	high := p.short(highBit, stored-1)
	if stored < 1 || high < stored-1 || high >= allocated {
		return fmt.Errorf("the file is damaged: %d bits that end at bit %d do not fit in %d", stored, high, allocated)
	}
	signed := p.short(signedPixels, 0) == 1
	for i, v := range data {
		if bits := uint64(v) << (63 - high); signed {
			data[i] = float64(int64(bits) >> (64 - stored))
		} else {
			data[i] = float64(bits >> (64 - stored))
		}
	}
	return nil
}

// rescaling is a slope and an intercept.
type rescaling [2]float64

// at returns the rescaled value. The conversion forbids a fused multiply-add.
func (r rescaling) at(stored float64) float64 { return float64(stored*r[0]) + r[1] }

func (a attributes) rescaling() (rescaling, error) {
	line := rescaling{1, 0}
	for i, t := range []tag{slope, intercept} {
		if given := a.numbers(t, 1); given != nil {
			line[i] = given[0]
		} else if a.text(t) != "" {
			return line, fmt.Errorf("the file is damaged: its rescale slope or intercept is %.40q", a.text(t))
		}
	}
	return line, nil
}

func (m *Image) rescale() error {
	for k, frame := range m.frames {
		line, err := frame.rescaling()
		if err != nil {
			return err
		}
		for i := k; i < len(m.Dense.Data); i += len(m.frames) {
			m.Dense.Data[i] = line.at(m.Dense.Data[i])
		}
	}
	return nil
}
