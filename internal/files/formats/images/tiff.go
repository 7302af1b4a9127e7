package images

import (
	"encoding/binary"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/lacuna-tc/lacuna/internal/files/formats/gdal"
	"github.com/lacuna-tc/lacuna/internal/files/formats/raw"
	"github.com/lacuna-tc/lacuna/internal/text/label"
	"github.com/lacuna-tc/lacuna/tensor"
)

var imageJCount = regexp.MustCompile(`(?s)^ImageJ=.*\nimages=(\d+)`)

// ReadTIFF returns the samples of every page as stored, with NaN where the file says that there is no data. It leaves
// out thumbnails. What GDAL noted beside the file goes before what the file says itself.
func ReadTIFF(file *io.SectionReader, beside gdal.Metadata, notes *raw.Notes) (*tensor.Dense, *Header, error) {
	t := &tiff{parts: raw.NewParts(file), order: binary.LittleEndian}
	directories, err := t.directories()
	if err != nil {
		return nil, nil, err
	}
	directories, masks := sortPages(directories, notes)
	pages, err := t.pages(directories, notes)
	if err != nil {
		return nil, nil, err
	}
	h, err := t.header(directories[0], pages[0], beside, notes)
	if err != nil {
		return nil, nil, err
	}
	if pages, err = t.extend(pages, directories[0], h.fields[description].text()); err != nil {
		return nil, nil, err
	}
	h.pages = len(pages)
	dense, err := readPages(pages, h.metadata.Markers(h.samples), notes)
	if err != nil {
		return nil, nil, err
	}
	if err := h.metadata.Hide(dense.Data, h.sample, h.samples, h.pages, notes); err != nil {
		return nil, nil, err
	}
	for i := range directories {
		if mask, ok := masks[i]; ok {
			if err := t.applyMask(mask, h, dense.Data[i:], notes); err != nil {
				return nil, nil, fmt.Errorf("the mask of page %d: %w", i+1, err)
			}
		}
	}
	h.noteTransparency(dense, notes)
	return dense, h, nil
}

// sortPages returns the pages that hold data, and the masks that follow them by the number of their page.
func sortPages(all []directory, notes *raw.Notes) (pages []directory, masks map[int]directory) {
	if !slices.ContainsFunc(all, func(d directory) bool { return d.get(subfileType, 0)&(thumbnailPage|maskPage) == 0 }) {
		return all, nil
	}
	masks = map[int]directory{}
	for _, d := range all {
		switch kind := d.get(subfileType, 0); {
		case kind&thumbnailPage != 0:
			notes.Add("pages that are thumbnails are left out")
		case kind&maskPage != 0:
			masks[max(0, len(pages)-1)] = d
		default:
			pages = append(pages, d)
		}
	}
	return pages, masks
}

func (t *tiff) pages(directories []directory, notes *raw.Notes) (pages []*page, err error) {
	for i, d := range directories {
		p, err := t.page(d, notes)
		if err != nil {
			return nil, fmt.Errorf("page %d: %w", i+1, err)
		}
		if pages = append(pages, p); !slices.Equal(p.shape(1), pages[0].shape(1)) {
			return nil, fmt.Errorf("the pages differ in size: page 1 is %s, and page %d is %s", label.Shape(pages[0].shape(1)), i+1, label.Shape(p.shape(1)))
		}
	}
	return pages, nil
}

// promisedPages returns the number of pages that ImageJ's or tifffile's description gives, or 0.
func promisedPages(description string, p *page) float64 {
	if found := imageJCount.FindStringSubmatch(description); found != nil {
		count, _ := strconv.ParseFloat(found[1], 64) // too many digits give infinity, which is refused
		return count
	}
	var shaped struct {
		Shape     []int
		Truncated bool
	}
	if json.Unmarshal([]byte(description), &shaped) != nil || !shaped.Truncated {
		return 0
	}
	return tensor.Entries(shaped.Shape) / tensor.Entries(p.shape(1))
}

// extend adds the pages of a truncated stack, which lists its first page alone and stores the others right behind it.
func (t *tiff) extend(pages []*page, first directory, description string) ([]*page, error) {
	p := pages[0]
	promised := promisedPages(description, p)
	if promised == 0 || promised == float64(len(pages)) {
		return pages, nil
	}
	offsets, length := first.numbers[stripOffsets], uint64(0)
	contiguous := len(pages) == 1 && first.get(compression, 1) == 1 && !p.tiled && !slices.Contains(p.blocks, nil)
	for block := 0; contiguous && block < len(p.blocks); block++ {
		contiguous = offsets[block] == offsets[0]+length
		length += uint64(p.blocks[block].Size())
	}
	if !contiguous || promised != math.Trunc(promised) || promised < 1 {
		return nil, fmt.Errorf("%w or damaged: its description counts %g pages, but it lists %d", raw.ErrShort, promised, len(pages))
	}
	for k := uint64(1); float64(k) < promised; k++ {
		next := *p
		next.blocks = nil
		for block, section := range p.blocks {
			moved, err := t.parts.Section(offsets[block]+k*length, uint64(section.Size()))
			if err != nil {
				return nil, fmt.Errorf("page %d of %g: %w", k+1, promised, err)
			}
			next.blocks = append(next.blocks, moved)
		}
		pages = append(pages, &next)
	}
	return pages, nil
}

// readPages gives each sample of a block that was never written its band's value in absent.
func readPages(pages []*page, absent []float64, notes *raw.Notes) (*tensor.Dense, error) {
	shape, written := pages[0].shape(len(pages)), 0.0
	for _, p := range pages {
		written += p.written
	}
	if err := raw.CheckWritten(shape, written); err != nil {
		return nil, err
	}
	dense := tensor.NewDense(shape...)
	for i, p := range pages {
		if err := p.read(dense.Data[i:], len(pages), absent, notes); err != nil {
			return nil, fmt.Errorf("page %d: %w", i+1, err)
		}
	}
	return dense, nil
}

func (t *tiff) applyMask(d directory, h *Header, values []float64, notes *raw.Notes) error {
	p, err := t.page(d, notes)
	if err != nil {
		return err
	}
	mask, err := readPages([]*page{p}, make([]float64, p.samples), notes)
	if err != nil {
		return err
	}
	return h.hide(values, mask, "the file's own mask", notes)
}

// Mask hides what a mask beside the file, of one band or of as many as the image, sets to 0.
func (h *Header) Mask(dense, mask *tensor.Dense, name string, notes *raw.Notes) error {
	return h.hide(dense.Data, mask, name, notes)
}

// hide masks the page with which values start.
func (h *Header) hide(values []float64, mask *tensor.Dense, name string, notes *raw.Notes) error {
	one, each := imageShape(h.rows, h.columns, 1, 1), imageShape(h.rows, h.columns, h.samples, 1)
	if !slices.Equal(mask.Shape, one) && !slices.Equal(mask.Shape, each) {
		return fmt.Errorf("it is %s, and the image is %s", label.Shape(mask.Shape), label.Shape(each))
	}
	cells, hidden := h.rows*h.columns*h.samples, 0
	for i := range cells {
		if mask.Data[i/(cells/len(mask.Data))] == 0 {
			values[i*h.pages] = math.NaN()
			hidden++
		}
	}
	notes.Add("%s hides %d cells, which count as missing", name, hidden)
	return nil
}

// noteTransparency tells of pixels that GDAL would take for missing.
func (h *Header) noteTransparency(dense *tensor.Dense, notes *raw.Notes) {
	const unspecified = 0
	if len(h.extra) == 0 || h.extra[len(h.extra)-1] == unspecified || h.pages > 1 {
		return
	}
	for i := h.samples - 1; i < len(dense.Data); i += h.samples {
		if dense.Data[i] == 0 {
			notes.Add("some pixels are wholly transparent, and are read like the others; if they are holes, give the last band as --mask")
			return
		}
	}
}

// keptDescription returns what stays true of an output that lists all its pages, and may have another type.
func keptDescription(text string) string {
	if strings.Contains(text, "<OME") {
		return ""
	}
	return strings.Replace(text, `, "truncated": true`, "", 1)
}
