// Package dicom reads the uncompressed pixels of DICOM files (PS3.5 and PS3.10), and orders a series of them.
package dicom

import (
	"compress/flate"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/lacuna-tc/lacuna/internal/files/formats/raw"
)

// tag is a group and an element number.
type tag uint32

const (
	transferSyntax  tag = 0x0002_0010
	imageType       tag = 0x0008_0008
	sliceThickness  tag = 0x0018_0050
	seriesUID       tag = 0x0020_000e
	instanceNumber  tag = 0x0020_0013
	imagePosition   tag = 0x0020_0032
	orientation     tag = 0x0020_0037
	samplesPerPixel tag = 0x0028_0002
	photometric     tag = 0x0028_0004
	planar          tag = 0x0028_0006
	frameCount      tag = 0x0028_0008
	rowCount        tag = 0x0028_0010
	columnCount     tag = 0x0028_0011
	pixelSpacing    tag = 0x0028_0030
	bitsAllocated   tag = 0x0028_0100
	bitsStored      tag = 0x0028_0101
	highBit         tag = 0x0028_0102
	signedPixels    tag = 0x0028_0103
	paddingValue    tag = 0x0028_0120
	intercept       tag = 0x0028_1052
	slope           tag = 0x0028_1053
	modalityLUT     tag = 0x0028_3000
	doseScaling     tag = 0x3004_000e
	sharedGroups    tag = 0x5200_9229
	perFrameGroups  tag = 0x5200_9230
	floatPixels     tag = 0x7fe0_0008
	doublePixels    tag = 0x7fe0_0009
	integerPixels   tag = 0x7fe0_0010
	item            tag = 0xfffe_e000
	itemEnd         tag = 0xfffe_e00d
	sequenceEnd     tag = 0xfffe_e0dd
)

var (
	wanted = []tag{transferSyntax, sliceThickness, seriesUID, instanceNumber, imagePosition, orientation, samplesPerPixel, photometric,
		planar, frameCount, rowCount, columnCount, pixelSpacing, bitsAllocated, bitsStored, highBit, signedPixels, intercept, slope,
		imageType, paddingValue, doseScaling}

	// macros are the sequences within a functional group that hold position, orientation, spacing and rescaling.
	macros = []tag{0x0020_9113, 0x0020_9116, 0x0028_9110, 0x0028_9145}

	longForms = []string{"OB", "OD", "OF", "OL", "OV", "OW", "SQ", "SV", "UC", "UN", "UR", "UT", "UV"}

	codecs = map[string]string{"1.2.840.10008.1.2.5": "RLE", "1.2.840.10008.1.2.4.8": "JPEG-LS", "1.2.840.10008.1.2.4.9": "JPEG 2000",
		"1.2.840.10008.1.2.4.5": "JPEG", "1.2.840.10008.1.2.4.7": "lossless JPEG"}
)

const (
	preamble  = 128
	undefined = 0xffffffff
	maxDepth  = 32
	maxValue  = 1 << 10
	maxFrames = 1 << 17 // that have attributes of their own
)

// ErrNoPixels is the cause for a report, a plan or a directory file.
var ErrNoPixels = errors.New("there is no pixel data: the file is not an image, or is cut short")

// Is says whether a file that starts with head is marked as DICOM.
func Is(head []byte) bool { return len(head) >= preamble+4 && string(head[preamble:][:4]) == "DICM" }

// attributes are the values of the wanted tags.
type attributes map[tag]string

func (a attributes) text(t tag) string { return strings.Trim(a[t], " \x00") }

// numbers returns the n decimal strings of a value, or nil.
func (a attributes) numbers(t tag, n int) []float64 {
	var values []float64
	for part := range strings.SplitSeq(a.text(t), `\`) {
		v, err := strconv.ParseFloat(strings.TrimSpace(part), 64)
		if err != nil || math.IsNaN(v) || math.IsInf(v, 0) {
			return nil
		}
		values = append(values, v)
	}
	if len(values) != n {
		return nil
	}
	return values
}

// element is the head of a data element.
type element struct {
	tag    tag
	form   string // the value representation, if it is explicit
	length uint32
}

// parser reads a file up to its pixels.
type parser struct {
	s        *raw.Stream
	order    binary.ByteOrder
	explicit bool
	scratch  [8]byte

	top, shared attributes
	frames      []attributes
	pixels      element
}

func parse(file *io.SectionReader) (*parser, error) {
	p := &parser{s: raw.Plain(file, file.Size()), order: binary.LittleEndian, explicit: true, top: attributes{}, shared: attributes{}}
	if head := p.s.Peek(preamble + 4); Is(head) {
		if err := p.s.Skip(preamble + 4); err != nil {
			return nil, err
		}
	} else if len(head) < 2 || head[0] != 2 && head[0] != 8 || head[1] != 0 { // old files start at group 2 or 8
		return nil, errors.New("this is not a DICOM file, or it is cut short: it lacks the mark DICM")
	}
	for string(p.s.Peek(2)) == "\x02\x00" {
		e, err := p.next()
		if err == nil {
			err = p.value(e, p.top, 0)
		}
		if err != nil {
			return nil, err
		}
	}
	if err := p.useSyntax(p.top.text(transferSyntax)); err != nil {
		return nil, err
	}
	for len(p.s.Peek(1)) > 0 {
		e, err := p.next()
		if err != nil {
			return nil, err
		}
		if e.tag == integerPixels || e.tag == floatPixels || e.tag == doublePixels {
			p.pixels = e
			return p, nil
		}
		if err := p.value(e, p.top, 0); err != nil {
			return nil, err
		}
	}
	if p.top[imagePosition] != "" || p.top[samplesPerPixel] != "" {
		return nil, fmt.Errorf("%w: it describes an image, but ends before the pixels", raw.ErrShort)
	}
	return nil, ErrNoPixels
}

func (p *parser) useSyntax(uid string) error {
	switch uid {
	case "", "1.2.840.10008.1.2", "1.2.840.10008.1.2.1":
		// Some writers name one of these and use the other, so go by the first element.
		head := p.s.Peek(6)
		p.explicit = len(head) == 6 && 'A' <= min(head[4], head[5]) && max(head[4], head[5]) <= 'Z'
	case "1.2.840.10008.1.2.1.99":
		p.s = raw.Inflated(flate.NewReader(p.s), p.s.Left())
	case "1.2.840.10008.1.2.2":
		p.order = binary.BigEndian
	default:
		name := "of another kind"
		for prefix, codec := range codecs {
			if strings.HasPrefix(uid, prefix) {
				name = codec
			}
		}
		return fmt.Errorf("the compressed transfer syntax %.64q (%s) cannot be read: decompress the file first, as with gdcmconv --raw", uid, name)
	}
	return nil
}

func (p *parser) next() (element, error) {
	b := p.scratch[:]
	if _, err := io.ReadFull(p.s, b); err != nil {
		return element{}, raw.Short(err)
	}
	e := element{tag: tag(p.order.Uint16(b))<<16 | tag(p.order.Uint16(b[2:])), length: p.order.Uint32(b[4:])}
	if !p.explicit || e.tag>>16 == item>>16 {
		return e, nil
	}
	if e.form = string(b[4:6]); !slices.Contains(longForms, e.form) {
		e.length = uint32(p.order.Uint16(b[6:]))
		return e, nil
	}
	_, err := io.ReadFull(p.s, b[:4])
	e.length = p.order.Uint32(b)
	return e, raw.Short(err)
}

// value reads what follows the head of an element, and keeps what is wanted unless into is nil.
func (p *parser) value(e element, into attributes, depth int) error {
	if depth == 0 && e.tag == modalityLUT && e.length > 0 {
		into[modalityLUT] = "present"
	}
	switch {
	case depth == 0 && e.tag == sharedGroups:
		return p.sequence(e, func() attributes { return p.shared }, depth)
	case depth == 0 && e.tag == perFrameGroups:
		return p.sequence(e, func() attributes {
			p.frames = append(p.frames, attributes{})
			return p.frames[len(p.frames)-1]
		}, depth)
	case depth == 1 && slices.Contains(macros, e.tag):
		return p.sequence(e, func() attributes { return into }, depth)
	case e.length == undefined:
		return p.sequence(e, func() attributes { return nil }, depth)
	case into != nil && e.length <= maxValue && slices.Contains(wanted, e.tag):
		value, err := p.s.Bytes(int64(e.length))
		into[e.tag] = string(value)
		return err
	}
	return p.s.Skip(int64(e.length))
}

func (p *parser) sequence(e element, target func() attributes, depth int) error {
	if depth == maxDepth {
		return fmt.Errorf("sequences are nested more than %d deep", maxDepth)
	}
	if e.form == "UN" { // its contents are implicit and little-endian (PS3.5, 6.2.2)
		defer func(order binary.ByteOrder) { p.explicit, p.order = true, order }(p.order)
		p.explicit, p.order = false, binary.LittleEndian
	}
	return p.each(e.length, sequenceEnd, func(e element) error {
		if e.tag != item {
			return fmt.Errorf("the file is damaged: a sequence holds (%04x,%04x) in place of an item", uint32(e.tag>>16), uint32(e.tag&0xffff))
		}
		into := target()
		if len(p.frames) > maxFrames {
			return fmt.Errorf("the file describes more than %d frames", maxFrames)
		}
		if into == nil && e.length != undefined {
			return p.s.Skip(int64(e.length))
		}
		return p.each(e.length, itemEnd, func(e element) error { return p.value(e, into, depth+1) })
	})
}

// each visits the elements of so many bytes or, if the length is undefined, those before the closing tag.
func (p *parser) each(length uint32, closing tag, visit func(element) error) error {
	for end := p.s.Left() - int64(length); length == undefined || p.s.Left() > end; {
		e, err := p.next()
		if err != nil || e.tag == closing {
			return err
		}
		if err := visit(e); err != nil {
			return err
		}
	}
	return nil
}
