package images

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/lacuna-tc/lacuna/internal/files/formats/raw"
	"github.com/lacuna-tc/lacuna/internal/text/label"
	"github.com/lacuna-tc/lacuna/tensor"
)

// The tags of TIFF 6.0 that say where the pixels are. x/image/tiff reads only a first page, and no floats.
const (
	subfileType     = 254
	imageWidth      = 256
	imageLength     = 257
	bitsPerSample   = 258
	compression     = 259
	photometric     = 262
	fillOrder       = 266
	description     = 270
	stripOffsets    = 273
	samplesPerPixel = 277
	rowsPerStrip    = 278
	stripByteCounts = 279
	planar          = 284
	predictor       = 317
	tileWidth       = 322
	tileLength      = 323
	tileOffsets     = 324
	tileByteCounts  = 325
	sampleFormat    = 339
	imageDepth      = 32997 // SGI's
	noData          = 42113 // GDAL's
)

var (
	numberTags = []int{subfileType, imageWidth, imageLength, bitsPerSample, compression, photometric, fillOrder, stripOffsets, samplesPerPixel,
		rowsPerStrip, stripByteCounts, planar, predictor, tileWidth, tileLength, tileOffsets, tileByteCounts, sampleFormat, imageDepth}

	// fieldSizes has the bytes of a byte, a character, a short, a long and BigTIFF's long.
	fieldSizes = map[uint16]int{1: 1, 2: 1, 3: 2, 4: 4, 16: 8}

	imageJCount = regexp.MustCompile(`(?s)^ImageJ=.*\nimages=(\d+)`)
)

// IsTIFF says whether a file that starts with head is TIFF or BigTIFF.
func IsTIFF(head []byte) bool {
	return len(head) >= 4 && slices.Contains([]string{"II*\x00", "MM\x00*", "II+\x00", "MM\x00+"}, string(head[:4]))
}

// directory is the fields of one page.
type directory struct {
	numbers map[int][]uint64
	texts   map[int]string
}

func (d directory) get(tag, otherwise int) int {
	if len(d.numbers[tag]) == 0 {
		return otherwise
	}
	return int(min(d.numbers[tag][0], math.MaxInt32))
}

type tiff struct {
	parts  *raw.Parts
	order  binary.ByteOrder
	offset raw.Type // of 4 bytes, or 8 in BigTIFF
}

// ReadTIFF returns the samples of every page as stored, and their bits if a PNG could hold them. It leaves out thumbnails.
func ReadTIFF(file *io.SectionReader, notes *raw.Notes) (*tensor.Dense, int, error) {
	t := &tiff{parts: raw.NewParts(file), order: binary.LittleEndian}
	directories, err := t.directories()
	if err != nil {
		return nil, 0, err
	}
	const thumbnailOrMask = 1 | 4
	if main := slices.DeleteFunc(slices.Clone(directories), func(d directory) bool { return d.get(subfileType, 0)&thumbnailOrMask != 0 }); len(main) > 0 && len(main) < len(directories) {
		notes.Add("pages that are thumbnails or masks are left out")
		directories = main
	}
	if found := imageJCount.FindStringSubmatch(directories[0].texts[description]); found != nil && found[1] != strconv.Itoa(len(directories)) {
		return nil, 0, fmt.Errorf("ImageJ counts %.20s images, but the file lists %d: it is cut short, or is a stack beyond 4 GB, to be saved as BigTIFF", found[1], len(directories))
	}
	var pages []*page
	for i, d := range directories {
		p, err := t.page(d, notes)
		if err != nil {
			return nil, 0, fmt.Errorf("page %d: %w", i+1, err)
		}
		if pages = append(pages, p); !slices.Equal(p.shape(1), pages[0].shape(1)) {
			return nil, 0, fmt.Errorf("the pages differ in size: page 1 is %s, and page %d is %s", label.Shape(pages[0].shape(1)), i+1, label.Shape(p.shape(1)))
		}
	}
	shape := pages[0].shape(len(pages))
	if err := raw.CheckDense(shape); err != nil {
		return nil, 0, err
	}
	dense := tensor.NewDense(shape...)
	for i, p := range pages {
		if err := p.read(dense.Data[i:], len(pages), notes); err != nil {
			return nil, 0, fmt.Errorf("page %d: %w", i+1, err)
		}
	}
	if mark, err := strconv.ParseFloat(directories[0].texts[noData], 64); err == nil && pages[0].sample.Hide(dense, mark) > 0 {
		notes.Add("cells that hold the no-data value, %g, count as missing", mark)
	}
	return dense, pngBits(directories, pages[0]), nil
}

// pngBits returns 0 unless the file is one grey or RGB image of unsigned samples.
func pngBits(directories []directory, p *page) int {
	const grey, rgb = 1, 2
	colours := directories[0].get(photometric, grey)
	plain := colours == grey && p.samples == 1 || colours == rgb && (p.samples == 3 || p.samples == 4)
	if !plain || len(directories) > 1 || p.sample.Kind != raw.Uint || p.bits > 16 {
		return 0
	}
	return p.bits
}

func (t *tiff) directories() ([]directory, error) {
	head, err := t.parts.Bytes(0, 8)
	if err != nil {
		return nil, err
	}
	if !IsTIFF(head) {
		return nil, errors.New("this is not a TIFF file: it starts with neither II nor MM")
	}
	if head[0] == 'M' {
		t.order = binary.BigEndian
	}
	t.offset = raw.Type{Size: 4, Order: t.order}
	count := raw.Type{Size: 2, Order: t.order}
	if t.order.Uint16(head[2:]) == '+' {
		t.offset.Size, count.Size = 8, 8
	}
	var all []directory
	entrySize := uint64(4 + 2*t.offset.Size)
	for link := uint64(t.offset.Size); ; {
		at, err := t.number(link, t.offset)
		if err != nil {
			return nil, err
		}
		if at == 0 && all == nil {
			return nil, errors.New("the file has no page")
		} else if at == 0 {
			return all, nil
		}
		n, err := t.number(at, count)
		if err != nil {
			return nil, err
		}
		at += uint64(count.Size)
		entries, err := t.parts.Bytes(at, min(n, math.MaxUint32)*entrySize)
		if err != nil {
			return nil, err
		}
		d := directory{map[int][]uint64{}, map[int]string{}}
		for entry := range slices.Chunk(entries, int(entrySize)) {
			if err := t.field(d, entry, all == nil); err != nil {
				return nil, err
			}
		}
		if d.numbers[imageWidth] == nil {
			return nil, fmt.Errorf("the file is damaged: page %d has no width", len(all)+1)
		}
		all, link = append(all, d), at+uint64(len(entries))
	}
}

func (t *tiff) number(at uint64, kind raw.Type) (uint64, error) {
	data, err := t.parts.Bytes(at, uint64(kind.Size))
	if err != nil {
		return 0, err
	}
	return kind.Bits(data), nil
}

func (t *tiff) field(d directory, entry []byte, firstPage bool) (err error) {
	tag := int(t.order.Uint16(entry))
	kind := raw.Type{Size: fieldSizes[t.order.Uint16(entry[2:])], Order: t.order}
	text := firstPage && (tag == description || tag == noData)
	if kind.Size == 0 || !text && !slices.Contains(numberTags, tag) {
		return nil
	}
	size, value := min(t.offset.Bits(entry[4:]), 1<<56)*uint64(kind.Size), entry[4+t.offset.Size:]
	if size > uint64(len(value)) {
		if value, err = t.parts.Bytes(t.offset.Bits(value), size); err != nil {
			return err
		}
	}
	if text {
		d.texts[tag] = strings.Trim(string(value[:size]), " \x00")
		return nil
	}
	for number := range slices.Chunk(value[:size], kind.Size) {
		d.numbers[tag] = append(d.numbers[tag], kind.Bits(number))
	}
	return nil
}
