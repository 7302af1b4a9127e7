package images

import (
	"bufio"
	"bytes"
	"compress/zlib"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"

	"golang.org/x/image/tiff/lzw"

	"github.com/lacuna-tc/lacuna/internal/files/formats/raw"
	"github.com/lacuna-tc/lacuna/internal/text/label"
	"github.com/lacuna-tc/lacuna/tensor"
)

// codec is a way to compress a strip or a tile.
type codec struct {
	ratio float64 // the most by which it shrinks anything
	// open returns the contents of a block, which are at most size bytes.
	open func(block *io.SectionReader, size int64) (io.Reader, error)
}

var (
	deflate = codec{raw.DeflateRatio, func(r *io.SectionReader, _ int64) (io.Reader, error) { return zlib.NewReader(r) }}
	codecs  = map[int]codec{
		1: {1, func(r *io.SectionReader, _ int64) (io.Reader, error) { return r, nil }},
		5: {4096 * 8 / 12, func(r *io.SectionReader, _ int64) (io.Reader, error) { return lzw.NewReader(r, lzw.MSB, 8), nil }},
		8: deflate, 32946: deflate,
		32773: {64, func(r *io.SectionReader, _ int64) (io.Reader, error) { return &packBits{from: bufio.NewReader(r)}, nil }},
		50000: {raw.ZstdRatio, openZstd},
	}
	otherCodecs = map[int]string{2: "CCITT", 3: "CCITT", 4: "CCITT", 6: "JPEG", 7: "JPEG", 33003: "JPEG 2000", 33005: "JPEG 2000",
		34712: "JPEG 2000", 34887: "LERC", 34925: "LZMA", 50001: "WebP"}

	sampleKinds = map[int]raw.Kind{1: raw.Uint, 2: raw.Int, 3: raw.Float, 4: raw.Uint}
)

func openZstd(block *io.SectionReader, size int64) (io.Reader, error) {
	data, err := raw.Plain(block, block.Size()).Bytes(block.Size())
	if err == nil {
		data, err = raw.Unzstd(data, size)
	}
	return bytes.NewReader(data), err
}

// page is an image cut into blocks. A strip is a block as wide as the image.
type page struct {
	rows, columns, samples int
	sample                 raw.Type
	bits, predictor        int
	codec                  codec

	blockRows, blockColumns, blockSamples int
	down, across                          int
	tiled                                 bool
	// blocks are nil where GDAL left out one without data. The others hold written samples in all.
	blocks  []*io.SectionReader
	written float64
}

func (p *page) shape(pages int) []int { return imageShape(p.rows, p.columns, p.samples, pages) }

func (p *page) rowBytes() int { return (p.blockColumns*p.blockSamples*p.bits + 7) / 8 }

// corner returns where a block starts, and how many of its rows are inside the image.
func (p *page) corner(block int) (row, column, sample, rows int) {
	row = block / p.across % p.down * p.blockRows
	return row, block % p.across * p.blockColumns, block / p.across / p.down, min(p.blockRows, p.rows-row)
}

// page checks that the blocks exist and can hold what the directory claims.
func (t *tiff) page(d directory, notes *raw.Notes) (*page, error) {
	p := &page{rows: d.get(imageLength, 0), columns: d.get(imageWidth, 0), samples: d.get(samplesPerPixel, 1)}
	if err := p.encoding(d, t.order); err != nil {
		return nil, err
	}
	if d.get(photometric, 1) == paletted {
		notes.Add("the image has a palette, which is not applied")
	}
	offsets, sizes := d.numbers[stripOffsets], d.numbers[stripByteCounts]
	p.blockRows, p.blockColumns, p.blockSamples = min(p.rows, d.get(rowsPerStrip, p.rows)), p.columns, p.samples
	p.tiled = d.numbers[tileOffsets] != nil
	if p.tiled {
		offsets, sizes = d.numbers[tileOffsets], d.numbers[tileByteCounts]
		p.blockRows, p.blockColumns = d.get(tileLength, 0), d.get(tileWidth, 0)
	}
	if d.get(planar, 1) == 2 {
		p.blockSamples = 1
	}
	if min(p.rows, p.columns, p.samples, p.blockRows, p.blockColumns) < 1 || p.samples > 1<<16 {
		return nil, errors.New("the file is damaged: the size of the image, or of its strips or tiles, is impossible")
	}
	p.down, p.across = (p.rows-1)/p.blockRows+1, (p.columns-1)/p.blockColumns+1
	count := tensor.Entries([]int{p.down, p.across, p.samples / p.blockSamples})
	if count > float64(min(len(offsets), len(sizes))) {
		return nil, fmt.Errorf("the file is damaged: it claims an image of %s in %.0f strips or tiles, but lists %d", label.Shape(p.shape(1)), count, min(len(offsets), len(sizes)))
	}
	for block := range int(count) {
		if offsets[block] == 0 && sizes[block] == 0 {
			p.blocks = append(p.blocks, nil)
			continue
		}
		section, err := t.parts.Section(offsets[block], sizes[block])
		if err != nil {
			return nil, err
		}
		_, _, _, rows := p.corner(block)
		if claimed := float64(rows) * float64(p.rowBytes()); claimed > p.codec.ratio*float64(sizes[block]) {
			return nil, fmt.Errorf("%w or damaged: it claims %s for a strip or tile of %d bytes", raw.ErrShort, raw.Size(claimed), sizes[block])
		}
		p.blocks = append(p.blocks, section)
		p.written += tensor.Entries([]int{rows, p.blockColumns, p.blockSamples})
	}
	return p, raw.CheckWritten([]int{p.blockColumns, p.blockSamples}, p.written)
}

func (p *page) encoding(d directory, order binary.ByteOrder) error {
	p.bits, p.predictor = d.get(bitsPerSample, 1), d.get(predictor, 1)
	format, method := d.get(sampleFormat, 1), d.get(compression, 1)
	p.sample = raw.Type{Kind: sampleKinds[format], Size: (p.bits + 7) / 8, Order: order}
	packed := format == 1 && (p.bits == 1 || p.bits == 2 || p.bits == 4)
	var ok bool
	switch p.codec, ok = codecs[method]; {
	case !ok && otherCodecs[method] != "":
		return fmt.Errorf("%s compression cannot be read: save the image with none, LZW, deflate or Zstandard", otherCodecs[method])
	case !ok:
		return fmt.Errorf("compression %d cannot be read: save the image with none, LZW, deflate or Zstandard", method)
	case format == 5 || format == 6:
		return raw.ErrComplex
	case !packed && (p.bits%8 != 0 || p.bits > 64 || !p.sample.Valid()):
		return fmt.Errorf("samples of %d bits in format %d cannot be read: save the image with 8, 16 or 32 bits", p.bits, format)
	case len(slices.Compact(d.numbers[bitsPerSample])) > 1 || len(slices.Compact(d.numbers[sampleFormat])) > 1:
		return errors.New("channels of different types cannot be read")
	case p.predictor < 1 || p.predictor > 3 || packed && p.predictor != 1:
		return fmt.Errorf("predictor %d cannot be read with samples of %d bits", p.predictor, p.bits)
	case d.get(photometric, 1) == 6:
		return errors.New("YCbCr colour cannot be read: save the image as RGB")
	case d.get(fillOrder, 1) != 1:
		return errors.New("bits in reverse order cannot be read")
	case d.get(imageDepth, 1) != 1:
		return errors.New("a volume within one page cannot be read: save each slice as a page")
	}
	return nil
}

// read sets every stride-th entry of dst. A block that is not in the file has each band's value in absent.
func (p *page) read(dst []float64, stride int, absent []float64, notes *raw.Notes) error {
	encoded, values := make([]byte, p.rowBytes()), make([]float64, p.blockColumns*p.blockSamples)
	for block, section := range p.blocks {
		top, left, sample, rows := p.corner(block)
		var r io.Reader
		var err error
		if section == nil {
			for i := range min(p.blockColumns, p.columns-left) * p.blockSamples {
				values[i] = absent[sample+i%p.blockSamples]
			}
		} else if r, err = p.codec.open(section, int64(min(float64(p.blockRows)*float64(p.rowBytes()), 1<<62))); err != nil {
			return raw.Short(err)
		}
		for row := top; row < top+rows; row++ {
			if r != nil {
				if _, err := io.ReadFull(r, encoded); err != nil {
					return raw.Short(err)
				}
				if !p.decode(values, encoded) {
					notes.Rounded()
				}
			}
			for column := range min(p.blockColumns, p.columns-left) {
				for s, v := range values[column*p.blockSamples:][:p.blockSamples] {
					dst[((row*p.columns+left+column)*p.samples+sample+s)*stride] = v
				}
			}
		}
		if _, ok := r.(zlib.Resetter); ok { // the checksum is tested at the end
			if _, err := io.Copy(io.Discard, r); err != nil {
				return raw.Short(err)
			}
		}
	}
	return nil
}

// decode converts one row of a block, which it may change.
func (p *page) decode(values []float64, row []byte) (exact bool) {
	sample, size := p.sample, p.sample.Size
	switch {
	case p.bits < 8:
		for i := range values {
			values[i] = float64(row[i*p.bits/8] << (i * p.bits % 8) >> (8 - p.bits))
		}
		return true
	case p.predictor == 2: // each sample is the difference from the pixel before
		var scratch [8]byte
		for at := p.blockSamples * size; at < len(row); at += size {
			sum := sample.Bits(row[at:]) + sample.Bits(row[at-p.blockSamples*size:])
			binary.LittleEndian.PutUint64(scratch[:], sum)
			if copy(row[at:at+size], scratch[:]); sample.Order == binary.BigEndian {
				slices.Reverse(row[at : at+size])
			}
		}
	case p.predictor == 3: // the bytes are differences, sorted by significance (TIFF Technical Note 3)
		for at := p.blockSamples; at < len(row); at++ {
			row[at] += row[at-p.blockSamples]
		}
		row, sample = raw.Unshuffle(row, size), sample.In(binary.BigEndian)
	}
	return sample.Decode(values, row)
}

// packBits expands runs.
type packBits struct {
	from   *bufio.Reader
	buffer [128]byte
	run    []byte
}

func (p *packBits) Read(dst []byte) (int, error) {
	for len(p.run) == 0 {
		code, err := p.from.ReadByte()
		if err == nil && code < 128 {
			p.run = p.buffer[:code+1]
			_, err = io.ReadFull(p.from, p.run)
		} else if err == nil && code > 128 {
			p.run = p.buffer[:257-int(code)]
			p.run[0], err = p.from.ReadByte()
			for i := range p.run {
				p.run[i] = p.run[0]
			}
		}
		if err != nil {
			return 0, err
		}
	}
	n := copy(dst, p.run)
	p.run = p.run[n:]
	return n, nil
}
