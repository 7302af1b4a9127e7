package images

import (
	"encoding/binary"
	"fmt"
	"maps"
	"slices"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/lacuna-tc/lacuna/internal/files/formats/gdal"
	"github.com/lacuna-tc/lacuna/internal/files/formats/raw"
)

// The values of the tag photometric.
const (
	greyPixels = 1
	rgbPixels  = 2
)

var (
	mapTags = []int{pixelScale, tiepoints, transformation, geoKeys, geoDoubles, geoTexts, rpcModel}
	// creditTags are the document's name, the camera's make and model, the orientation, the resolution with its unit,
	// the date, the artist and the copyright.
	creditTags = []int{269, 271, 272, 274, 282, 283, 296, 306, 315, 33432}
)

// Header is what a TIFF file says beside its samples, and an output keeps.
type Header struct {
	rows, columns, samples, pages int
	// sample has the file's byte order, which is that of the fields too.
	sample raw.Type
	bits   int

	photometric int
	planes      bool
	extra       []uint64 // what the samples beyond the colours are
	fields      map[int]field
	metadata    gdal.Metadata
	// lost names what the file has and no output keeps.
	lost []string
}

// NewHeader returns that of a plain image of doubles, of the shape rows × columns × bands × pages or its start.
func NewHeader(shape []int) *Header {
	sizes := slices.Concat(shape, []int{1, 1})
	return &Header{
		rows: sizes[0], columns: sizes[1], samples: sizes[2], pages: sizes[3],
		sample: raw.Float64.In(binary.LittleEndian), bits: 64, photometric: greyPixels,
	}
}

// PictureHeader is NewHeader for a PNG's samples of so many bits.
func PictureHeader(shape []int, bits int) *Header {
	const opacity = 2
	h := NewHeader(shape)
	h.sample, h.bits = raw.Type{Kind: raw.Uint, Size: (bits + 7) / 8, Order: binary.LittleEndian}, bits
	if h.samples >= 3 {
		h.photometric = rgbPixels
	}
	if h.samples%2 == 0 {
		h.extra = []uint64{opacity}
	}
	return h
}

func (t *tiff) header(d directory, p *page, beside gdal.Metadata, notes *raw.Notes) (*Header, error) {
	fields, err := t.fields(d, slices.Concat(mapTags, creditTags, []int{description, colourMap, gdalMetadata, noData}))
	if err != nil {
		return nil, err
	}
	h := &Header{
		rows: p.rows, columns: p.columns, samples: p.samples, sample: p.sample, bits: p.bits,
		photometric: d.get(photometric, greyPixels), planes: p.blockSamples < p.samples, extra: d.numbers[extraSamples], fields: fields,
	}
	own, err := gdal.ParseTags(fields[gdalMetadata].text(), fields[noData].text())
	if err != nil {
		notes.Add("GDAL's metadata, such as the names of bands, is left out: %v", err)
	}
	h.metadata = own.With(beside)
	if text := fields[description].text(); text != "" && keptDescription(text) == "" {
		h.lost = append(h.lost, "OME description")
	}
	return h, nil
}

// PNGBits returns 0 unless the file is one grey or RGB image of unsigned samples.
func (h *Header) PNGBits() int {
	plain := h.photometric == greyPixels && h.samples == 1 || h.photometric == rgbPixels && (h.samples == 3 || h.samples == 4)
	if !plain || h.pages > 1 || h.sample.Kind != raw.Uint || h.bits > 16 {
		return 0
	}
	return h.bits
}

// Extras names what only a TIFF output keeps.
func (h *Header) Extras() (names []string) {
	if slices.ContainsFunc(mapTags, func(tag int) bool { return h.fields[tag].value != nil }) {
		names = append(names, "georeferencing")
	}
	return append(names, h.metadata.Extras()...)
}

// Grid returns where the rows and columns lie on the map, or nil if the file does not say.
func (h *Header) Grid() *raw.Grid {
	numbers := func(tag int) []float64 { return h.fields[tag].numbers(h.sample.Order) }
	var transform [6]float64
	switch m, tie, scale := numbers(transformation), numbers(tiepoints), numbers(pixelScale); {
	case len(m) == 16:
		transform = [6]float64{m[3], m[0], m[1], m[7], m[4], m[5]}
	case len(tie) >= 6 && len(scale) >= 2:
		transform = [6]float64{tie[3] - tie[0]*scale[0], scale[0], 0, tie[4] + tie[1]*scale[1], 0, -scale[1]}
	default:
		return nil
	}
	const rasterTypeKey, pixelIsPoint, geographicKey, projectedKey, userDefined = 1025, 2, 2048, 3072, 32767
	grid := raw.MapGrid(transform, []int{h.rows, h.columns})
	if h.geoKey(rasterTypeKey) == pixelIsPoint {
		grid.Origin = r3.Vec{X: transform[0], Y: transform[3]}
	}
	code := h.geoKey(projectedKey)
	if code == 0 {
		code = h.geoKey(geographicKey)
	}
	if code != 0 && code != userDefined {
		grid.System = fmt.Sprintf("EPSG:%d", code)
	}
	return grid
}

// geoKey returns a key whose value stands in the directory itself, or 0.
func (h *Header) geoKey(id float64) int {
	keys := h.fields[geoKeys].numbers(h.sample.Order)
	for at := 4; at+4 <= len(keys); at += 4 { // after the version: the id, where the value is, its length, and the value
		if keys[at] == id && keys[at+1] == 0 {
			return int(keys[at+3])
		}
	}
	return 0
}

// Stack returns the header of a folder's files as one, in which grey files are bands and others pages. It returns nil
// if the files have pages of their own.
func Stack(headers []*Header, names []string, notes *raw.Notes) *Header {
	if len(headers) == 1 {
		return headers[0]
	}
	stack, bands := *headers[0], make([]gdal.Metadata, len(headers))
	for i, h := range headers {
		if h.pages > 1 {
			return nil
		}
		if h.sample.Kind != stack.sample.Kind || h.sample.Size != stack.sample.Size {
			stack.sample, stack.bits = raw.Float64.In(stack.sample.Order), 64
		}
		if !h.metadata.ScalesLike(headers[0].metadata) {
			notes.Add("warning: %s has another scale or offset than %s, and neither is applied; unscale the files first, as with gdal_translate -unscale", names[i], names[0])
		}
		bands[i] = h.metadata
	}
	stack.fields = maps.Clone(stack.fields)
	delete(stack.fields, description)
	if stack.samples > 1 {
		stack.pages = len(headers)
	} else {
		stack.samples, stack.photometric, stack.metadata = len(headers), greyPixels, gdal.Stack(bands, names)
	}
	return &stack
}

// Companion returns the header of another quantity on the same map. It keeps the bands' names, and their scale and
// unit if the quantity is a difference of values.
func (h *Header) Companion(isDifference bool) *Header {
	companion := *h
	companion.photometric, companion.extra, companion.lost = greyPixels, nil, nil
	companion.metadata = h.metadata.Companion(isDifference)
	companion.sample, companion.bits = raw.Type{Kind: raw.Uint, Size: 1, Order: h.sample.Order}, 8
	if isDifference {
		companion.sample = h.sample.Floating()
		companion.bits = 8 * companion.sample.Size
	}
	return &companion
}
