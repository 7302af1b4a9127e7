package images

import (
	"fmt"
	"io"
	"maps"
	"math"
	"slices"
	"strconv"

	"github.com/lacuna-tc/lacuna/internal/files/formats/raw"
	"github.com/lacuna-tc/lacuna/tensor"
)

const (
	maxSamples = 1<<16 - 1
	// stripBytes lets a reader load a part of an image.
	stripBytes = 1 << 16
	// firstStrip follows the start of a TIFF or BigTIFF file.
	firstStrip = 16
)

// CheckTIFF reports a shape that is not rows × columns × bands × pages, or the start of it.
func CheckTIFF(shape []int) error {
	if len(shape) < 2 || len(shape) > 4 {
		return fmt.Errorf("TIFF holds rows × columns × bands × pages, and this has %d modes: write .npy instead", len(shape))
	}
	if len(shape) > 2 && shape[2] > maxSamples {
		return fmt.Errorf("TIFF holds %d bands, and this has %d: write .npy instead", maxSamples, shape[2])
	}
	return nil
}

// storage is how an output holds its values.
type storage struct {
	sample raw.Type
	// marker stands for a hole, if marked.
	marker float64
	marked bool
	// rounded says that the values of a picture are made whole.
	rounded bool
}

// storage chooses floats of the given precision if there is one. Otherwise it keeps the input's type if that holds the
// values or the image is a colour picture, and else takes the floats that hold the input's values.
func (h *Header) storage(values []float64, precision raw.Type) storage {
	s := storage{sample: h.sample}
	s.marker, s.marked = h.metadata.CommonMarker(h.samples)
	s.marked = s.marked && h.sample.Holds(s.marker) && !slices.ContainsFunc(values, func(v float64) bool { return h.sample.Marks(v, s.marker) })
	holes := slices.ContainsFunc(values, math.IsNaN)
	fits := h.bits >= 8 && (s.marked || !holes) && !slices.ContainsFunc(values, func(v float64) bool { return !math.IsNaN(v) && !h.sample.Holds(v) })
	switch {
	case precision.Size > 0:
		s.sample = precision.In(h.sample.Order)
	case fits && h.sample.Kind != raw.Float:
	case h.photometric == rgbPixels && h.PNGBits() >= 8 && !holes && h.Grid() == nil:
		s.rounded, s.marked = true, false
	default:
		s.sample = h.sample.FloatingFor(values)
	}
	s.marked = s.marked && s.sample.Holds(s.marker)
	if !s.marked {
		s.marker, s.marked = math.NaN(), holes
	}
	return s
}

// Changes says what WriteTIFF does to the values, and what it leaves out of the input.
func (h *Header) Changes(values []float64, precision raw.Type) (notes []string) {
	s, lost := h.storage(values, precision), h.lost
	if s.rounded {
		notes = append(notes, DescribePNG(values, h.bits)+"; --precision single keeps them")
	} else if h.sample.Kind != raw.Float && s.sample.Kind == raw.Float && precision.Size == 0 {
		notes = append(notes, fmt.Sprintf("values are float%d, since the input's whole numbers cannot hold them", 8*s.sample.Size))
	}
	if h.fields[colourMap].value != nil && s.sample != h.sample {
		lost = append(slices.Clone(lost), "palette")
	}
	for _, name := range lost {
		notes = append(notes, "the input's "+name+" is left out")
	}
	return notes
}

// WriteTIFF writes uncompressed strips and then their directories, as BigTIFF if the file would pass 4 GB.
func (h *Header) WriteTIFF(w io.Writer, dense *tensor.Dense, precision raw.Type) error {
	s := h.storage(dense.Data, precision)
	size := uint64(len(dense.Data) * s.sample.Size)
	start := firstStrip + size + size%2 // a directory starts at an even offset
	out := &tiff{order: s.sample.Order, offset: raw.Type{Kind: raw.Uint, Size: 4, Order: s.sample.Order}}
	directories := out.encodePages(h, s, start)
	if start+uint64(len(directories)) > math.MaxUint32 {
		out.offset.Size = 8
		directories = out.encodePages(h, s, start)
	}
	if _, err := w.Write(out.encodeStart(start)); err != nil {
		return err
	}
	cube := &tensor.Dense{Shape: []int{h.rows, h.columns, h.samples, h.pages}, Data: dense.Data}
	layout := raw.Layout{Type: s.sample, Modes: []int{3, 0, 1, 2}}
	if h.planes {
		layout.Modes = []int{3, 2, 0, 1}
	}
	if err := layout.WriteMarked(w, cube, s.marker); err != nil {
		return err
	}
	_, err := w.Write(append(make([]byte, size%2), directories...))
	return err
}

// append adds unsigned integers of a size.
func (t *tiff) append(to []byte, size int, numbers ...uint64) []byte {
	for _, n := range numbers {
		to = raw.Type{Size: size, Order: t.order}.AppendBits(to, n)
	}
	return to
}

func (t *tiff) encodeStart(firstDirectory uint64) []byte {
	const version, bigVersion = 42, 43
	mark := "MM"
	if t.append(nil, 2, 1)[0] == 1 {
		mark = "II"
	}
	start := t.append([]byte(mark), 2, version)
	if t.offset.Size == 8 {
		start = t.append([]byte(mark), 2, bigVersion, 8, 0)
	}
	start = t.append(start, t.offset.Size, firstDirectory)
	return append(start, make([]byte, firstStrip-len(start))...)
}

// encodePages returns the directories of all pages, which lie at the given offset.
func (t *tiff) encodePages(h *Header, s storage, start uint64) (encoded []byte) {
	for page := range h.pages {
		fields := t.layoutFields(h, s, page)
		if page == 0 {
			maps.Copy(fields, h.keptFields(s))
		}
		encoded = append(encoded, t.encodeDirectory(fields, start+uint64(len(encoded)), page == h.pages-1)...)
	}
	return encoded
}

func (t *tiff) layoutFields(h *Header, s storage, page int) map[int]field {
	of := func(kind uint16, numbers ...uint64) field {
		return field{kind, t.append(nil, fieldSizes[kind], numbers...)}
	}
	each := func(n uint64) field { return of(shortField, slices.Repeat([]uint64{n}, h.samples)...) }
	planes, planeRule := 1, uint64(1)
	if h.planes {
		planes, planeRule = h.samples, 2
	}
	rowBytes := h.columns * h.samples / planes * s.sample.Size
	stripRows := min(h.rows, max(1, stripBytes/rowBytes))
	var offsets, sizes []uint64
	for plane := range planes {
		for row := 0; row < h.rows; row += stripRows {
			offsets = append(offsets, uint64(firstStrip+((page*planes+plane)*h.rows+row)*rowBytes))
			sizes = append(sizes, uint64(min(stripRows, h.rows-row)*rowBytes))
		}
	}
	offsetField := map[int]uint16{4: longField, 8: long8Field}[t.offset.Size]
	fields := map[int]field{
		imageWidth: of(longField, uint64(h.columns)), imageLength: of(longField, uint64(h.rows)), samplesPerPixel: of(shortField, uint64(h.samples)),
		bitsPerSample: each(uint64(8 * s.sample.Size)), sampleFormat: each(map[raw.Kind]uint64{raw.Uint: 1, raw.Int: 2, raw.Float: 3}[s.sample.Kind]),
		compression: of(shortField, 1), planar: of(shortField, planeRule), rowsPerStrip: of(longField, uint64(stripRows)),
		stripOffsets: of(offsetField, offsets...), stripByteCounts: of(offsetField, sizes...),
	}
	meaning, extra := h.photometric, h.extra
	if meaning == paletted && s.sample == h.sample {
		fields[colourMap] = h.fields[colourMap]
	} else if meaning == paletted {
		meaning = greyPixels
	}
	if meaning <= greyPixels && len(extra) != h.samples-1 {
		extra = make([]uint64, h.samples-1)
	}
	fields[photometric], fields[extraSamples] = of(shortField, uint64(meaning)), of(shortField, extra...)
	return fields
}

func (h *Header) keptFields(s storage) map[int]field {
	fields := map[int]field{}
	for _, tag := range slices.Concat(mapTags, creditTags) {
		fields[tag] = h.fields[tag]
	}
	texts := map[int]string{description: keptDescription(h.fields[description].text()), gdalMetadata: h.metadata.Tag()}
	if s.marked {
		texts[noData] = strconv.FormatFloat(s.marker, 'g', -1, 64)
		if s.sample.Kind != raw.Float {
			texts[noData] = strconv.FormatFloat(s.marker, 'f', 0, 64)
		}
	}
	for tag, text := range texts {
		if text != "" {
			fields[tag] = field{textField, append([]byte(text), 0)}
		}
	}
	return fields
}

// encodeDirectory returns the entries of the fields that have a value, the link to the next page, and the long values.
func (t *tiff) encodeDirectory(fields map[int]field, at uint64, last bool) []byte {
	maps.DeleteFunc(fields, func(_ int, f field) bool { return len(f.value) == 0 })
	width, countSize := t.offset.Size, map[int]int{4: 2, 8: 8}[t.offset.Size]
	valuesAt := at + uint64(countSize+len(fields)*t.entrySize()+width)
	entries := t.append(nil, countSize, uint64(len(fields)))
	var values []byte
	for _, tag := range slices.Sorted(maps.Keys(fields)) {
		f := fields[tag]
		entries = t.append(entries, 2, uint64(tag), uint64(f.kind))
		entries = t.append(entries, width, uint64(len(f.value)/fieldSizes[f.kind]))
		if len(f.value) <= width {
			entries = append(append(entries, f.value...), make([]byte, width-len(f.value))...)
			continue
		}
		entries = t.append(entries, width, valuesAt+uint64(len(values)))
		values = append(append(values, f.value...), make([]byte, len(f.value)%2)...)
	}
	next := valuesAt + uint64(len(values))
	if last {
		next = 0
	}
	return append(t.append(entries, width, next), values...)
}
