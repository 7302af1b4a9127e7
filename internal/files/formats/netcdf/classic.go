package netcdf

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/lacuna-tc/lacuna/internal/files/formats/raw"
	"github.com/lacuna-tc/lacuna/tensor"
)

// The versions of the classic format, after its specification in the netCDF User's Guide.
const (
	smallOffsets = 1
	largeOffsets = 2
	largeData    = 5 // with sizes of 64 bits, and the unsigned and 64-bit integers
)

// The tags of the header's lists.
const (
	dimensionList = 0x0a
	variableList  = 0x0b
	attributeList = 0x0c
)

// The limits of the netCDF library.
const (
	maxName  = 256
	maxModes = 1024
)

// classicTypes are in the order of their codes, from 1. The first oldTypes are in every version.
var classicTypes = []raw.Type{
	{Kind: raw.Int, Size: 1}, character.In(nil), {Kind: raw.Int, Size: 2}, {Kind: raw.Int, Size: 4}, raw.Float32, raw.Float64,
	{Kind: raw.Uint, Size: 1}, {Kind: raw.Uint, Size: 2}, {Kind: raw.Uint, Size: 4}, {Kind: raw.Int, Size: 8}, {Kind: raw.Uint, Size: 8},
}

const oldTypes = 6

// IsClassic says whether a file that starts with head is classic netCDF.
func IsClassic(head []byte) bool {
	return len(head) >= 4 && string(head[:3]) == "CDF" && slices.Contains([]byte{smallOffsets, largeOffsets, largeData}, head[3])
}

// widths returns the bytes of a count and of an offset.
func widths(version byte) (count, offset int) {
	switch version {
	case smallOffsets:
		return 4, 4
	case largeOffsets:
		return 4, 8
	}
	return 8, 8
}

// parser reads a header. After its first error it gives zeros.
type parser struct {
	s                       *raw.Stream
	countWidth, offsetWidth int
	err                     error
}

// padded reads n bytes, and those that make them a multiple of 4.
func (p *parser) padded(n float64) (data []byte) {
	if p.err == nil {
		p.err = p.s.Holds(n)
	}
	if p.err == nil {
		data, p.err = p.s.Bytes((int64(n) + 3) &^ 3)
	}
	if p.err != nil {
		return nil
	}
	return data[:int(n)]
}

func (p *parser) number(width int) uint64 {
	if data := p.padded(float64(width)); data != nil {
		return raw.Type{Size: width, Order: binary.BigEndian}.Bits(data)
	}
	return 0
}

func (p *parser) count() int { return int(min(p.number(p.countWidth), 1<<62)) }

func (p *parser) fail(format string, args ...any) {
	if p.err == nil {
		p.err = damaged(format, args...)
	}
}

func (p *parser) name() string { return string(p.padded(float64(p.count()))) }

func (p *parser) kind() raw.Type {
	code := p.number(4)
	if code < 1 || code > uint64(len(classicTypes)) {
		p.fail("%d is not a type", code)
		return character
	}
	return classicTypes[code-1].In(binary.BigEndian)
}

// list reads each element of a list, which has no tag if it is empty.
func (p *parser) list(tag uint64, read func()) {
	found, count := p.number(4), p.count()
	if found != tag && count > 0 {
		p.fail("its header has the tag %d in place of %d", found, tag)
	}
	for ; count > 0 && p.err == nil; count-- {
		read()
	}
}

func (p *parser) attributes() (all attributes) {
	p.list(attributeList, func() {
		a := attribute{name: p.name(), kind: p.kind()}
		a.data = p.padded(float64(p.count()) * float64(a.kind.Size))
		all = append(all, a)
	})
	return all
}

func (p *parser) variable(dimensions []*dimension) (v *Variable, begin uint64) {
	v = &Variable{name: p.name()}
	order := p.count()
	if order > maxModes {
		p.fail("it claims %d modes for %.40q", order, v.name)
	}
	for mode := 0; mode < order && p.err == nil; mode++ {
		id := p.count()
		if id >= len(dimensions) || mode > 0 && dimensions[id].unlimited {
			p.fail("mode %d of %.40q has an impossible dimension", mode+1, v.name)
			break
		}
		v.dimensions = append(v.dimensions, dimensions[id])
	}
	v.attributes, v.stored = p.attributes(), p.kind()
	p.count() // its size, which the shape also gives, and which overflows in large files
	return v, p.number(p.offsetWidth)
}

// OpenClassic reads the header of a classic file, and checks that the file has all that it promises.
func OpenClassic(file *io.SectionReader) (*File, error) {
	p := &parser{s: raw.Plain(io.NewSectionReader(file, 0, file.Size()), file.Size())}
	magic := p.padded(4)
	if p.err == nil && !IsClassic(magic) {
		return nil, errors.New("this is not a netCDF file: it starts with neither CDF nor the mark of HDF5")
	} else if p.err != nil {
		return nil, p.err
	}
	f := &File{version: magic[3]}
	p.countWidth, p.offsetWidth = widths(f.version)
	records := p.number(p.countWidth)
	p.list(dimensionList, func() {
		d := &dimension{name: p.name(), size: p.count()}
		d.unlimited = d.size == 0
		f.dimensions = append(f.dimensions, d)
	})
	f.attributes = p.attributes()
	var begins []uint64
	p.list(variableList, func() {
		v, begin := p.variable(f.dimensions)
		f.variables, begins = append(f.variables, v), append(begins, begin)
	})
	if p.err != nil {
		return nil, p.err
	}
	stride := f.recordSize()
	if first := slices.IndexFunc(f.variables, (*Variable).hasRecords); first >= 0 && records == 1<<(8*p.countWidth)-1 {
		records = uint64(max(0, float64(file.Size())-float64(begins[first])) / stride) // a file that was streamed does not count them
	}
	for _, d := range f.dimensions {
		if d.unlimited {
			d.size = int(min(records, 1<<62))
		}
	}
	return f, f.locate(file, begins, stride)
}

// hasRecords says whether the variable is stored a slice in each record, and not in one piece.
func (v *Variable) hasRecords() bool { return len(v.dimensions) > 0 && v.dimensions[0].unlimited }

// pieces returns the number of pieces in which a classic file stores the variable, and the bytes of each.
func (v *Variable) pieces() (count int, size float64) {
	shape := v.shape()
	count = 1
	if v.hasRecords() {
		count, shape = shape[0], shape[1:]
	}
	return count, tensor.Entries(shape) * float64(v.stored.Size)
}

func roundedUp(size float64) float64 { return 4 * math.Ceil(size/4) }

// recordSize is the distance between two pieces of a variable. They are padded unless a record has only one.
func (f *File) recordSize() float64 {
	var sizes []float64
	total := 0.0
	for _, v := range f.variables {
		if v.hasRecords() {
			_, size := v.pieces()
			sizes, total = append(sizes, size), total+roundedUp(size)
		}
	}
	if len(sizes) == 1 {
		return sizes[0]
	}
	return total
}

// locate gives each variable the way to its bytes.
func (f *File) locate(file *io.SectionReader, begins []uint64, stride float64) error {
	total := 0.0
	for i, v := range f.variables {
		count, size := v.pieces()
		if count == 0 {
			size = 0
		} else if end := float64(begins[i]) + float64(count-1)*stride + size; !(end <= float64(file.Size())) {
			return fmt.Errorf("%w: it claims %s for the variables up to %.40q, but has %s", raw.ErrShort, raw.Size(end), v.name, raw.Size(float64(file.Size())))
		}
		if total += float64(count) * size; total > float64(file.Size()) {
			return damaged("its variables overlap")
		}
		v.open = func() (*raw.Stream, error) {
			bytes := int64(count) * int64(size)
			return raw.Plain(io.NewSectionReader(strided{file, int64(begins[i]), int64(size), int64(stride)}, 0, bytes), bytes), nil
		}
	}
	return nil
}

// strided joins the pieces of a variable.
type strided struct {
	file                *io.SectionReader
	begin, size, stride int64
}

func (s strided) ReadAt(p []byte, offset int64) (done int, err error) {
	for done < len(p) && err == nil {
		piece, within := (offset+int64(done))/s.size, (offset+int64(done))%s.size
		var n int
		n, err = s.file.ReadAt(p[done:][:min(int64(len(p)-done), s.size-within)], s.begin+piece*s.stride+within)
		done += n
	}
	return done, err
}
