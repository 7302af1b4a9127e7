package images

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/lacuna-tc/lacuna/internal/files/formats/raw"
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
	colourMap       = 320
	tileWidth       = 322
	tileLength      = 323
	tileOffsets     = 324
	tileByteCounts  = 325
	extraSamples    = 338
	sampleFormat    = 339
	imageDepth      = 32997 // SGI's
)

// The tags of GeoTIFF 1.1, and GDAL's own.
const (
	pixelScale     = 33550
	tiepoints      = 33922
	transformation = 34264
	geoKeys        = 34735
	geoDoubles     = 34736
	geoTexts       = 34737
	gdalMetadata   = 42112
	noData         = 42113
	rpcModel       = 50844
)

// The types of fields.
const (
	textField   = 2
	shortField  = 3
	longField   = 4
	doubleField = 12
	long8Field  = 16
)

// The bits of subfileType.
const (
	thumbnailPage = 1
	maskPage      = 4
)

var (
	numberTags = []int{subfileType, imageWidth, imageLength, bitsPerSample, compression, photometric, fillOrder, stripOffsets, samplesPerPixel,
		rowsPerStrip, stripByteCounts, planar, predictor, tileWidth, tileLength, tileOffsets, tileByteCounts, extraSamples, sampleFormat, imageDepth}

	// fieldSizes has the bytes of one value of each type.
	fieldSizes = map[uint16]int{1: 1, textField: 1, shortField: 2, longField: 4, 5: 8, 6: 1, 7: 1, 8: 2, 9: 4, 10: 8, 11: 4, doubleField: 8, long8Field: 8}
)

// IsTIFF says whether a file that starts with head is TIFF or BigTIFF.
func IsTIFF(head []byte) bool {
	return len(head) >= 4 && slices.Contains([]string{"II*\x00", "MM\x00*", "II+\x00", "MM\x00+"}, string(head[:4]))
}

// field is the value of a tag, in the file's byte order.
type field struct {
	kind  uint16
	value []byte
}

func (f field) text() string { return strings.Trim(string(f.value), " \x00") }

// numbers returns the values of a field of unsigned integers or of doubles.
func (f field) numbers(order binary.ByteOrder) []float64 {
	t := raw.Type{Kind: raw.Uint, Size: max(1, fieldSizes[f.kind]), Order: order}
	if f.kind == doubleField {
		t.Kind = raw.Float
	}
	numbers := make([]float64, len(f.value)/t.Size)
	t.Decode(numbers, f.value)
	return numbers
}

// directory is the fields of one page.
type directory struct {
	numbers map[int][]uint64
	entries []byte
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

func (t *tiff) entrySize() int { return 4 + 2*t.offset.Size }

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
		d, err := t.directory(at, min(n, math.MaxUint32))
		if err != nil {
			return nil, err
		}
		if d.numbers[imageWidth] == nil {
			return nil, fmt.Errorf("the file is damaged: page %d has no width", len(all)+1)
		}
		all, link = append(all, d), at+uint64(len(d.entries))
	}
}

func (t *tiff) directory(at, count uint64) (d directory, err error) {
	if d.entries, err = t.parts.Bytes(at, count*uint64(t.entrySize())); err != nil {
		return d, err
	}
	fields, err := t.fields(d, numberTags)
	d.numbers = map[int][]uint64{}
	for tag, f := range fields {
		kind := raw.Type{Size: fieldSizes[f.kind], Order: t.order}
		for number := range slices.Chunk(f.value, kind.Size) {
			d.numbers[tag] = append(d.numbers[tag], kind.Bits(number))
		}
	}
	return d, err
}

func (t *tiff) number(at uint64, kind raw.Type) (uint64, error) {
	data, err := t.parts.Bytes(at, uint64(kind.Size))
	if err != nil {
		return 0, err
	}
	return kind.Bits(data), nil
}

// fields reads those of the tags that a page has.
func (t *tiff) fields(d directory, tags []int) (fields map[int]field, err error) {
	fields = map[int]field{}
	for entry := range slices.Chunk(d.entries, t.entrySize()) {
		tag, kind := int(t.order.Uint16(entry)), t.order.Uint16(entry[2:])
		if fieldSizes[kind] == 0 || !slices.Contains(tags, tag) {
			continue
		}
		size, value := min(t.offset.Bits(entry[4:]), 1<<56)*uint64(fieldSizes[kind]), entry[4+t.offset.Size:]
		if size > uint64(len(value)) {
			if value, err = t.parts.Bytes(t.offset.Bits(value), size); err != nil {
				return nil, err
			}
		}
		fields[tag] = field{kind, value[:size]}
	}
	return fields, nil
}
