package hdf5

import (
	"bytes"
	"cmp"
	"compress/zlib"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/lacuna-tc/lacuna/internal/files/formats/raw"
)

// The filters, by their registered numbers.
const (
	deflate    = 1
	shuffle    = 2
	fletcher32 = 3
	lzf        = 32000
	zstandard  = 32015
)

var (
	// ratios has the most by which each filter shrinks anything. LZF writes a copy of 264 bytes in 3.
	ratios = map[int]float64{deflate: raw.DeflateRatio, shuffle: 1, fletcher32: 1, lzf: 88, zstandard: raw.ZstdRatio}

	otherFilters = map[int]string{4: "szip", 5: "n-bit", 6: "scale-offset", 307: "bzip2", 32001: "Blosc", 32004: "LZ4", 32008: "bitshuffle", 32013: "ZFP"}
)

// ratioOf does not multiply the ratios, since nobody compresses twice to good effect.
func ratioOf(filters []int) float64 {
	ratio := 1.0
	for _, id := range filters {
		ratio = max(ratio, ratios[id])
	}
	return ratio
}

func (o *Object) filters() ([]int, error) {
	const firstNamed = 256
	c := o.message(filterMessage)
	version, count := c.int(1), c.int(1)
	if version == 1 {
		c.bytes(6)
	}
	var filters []int
	for range count {
		id, nameSize := c.int(2), 0
		if ratios[id] == 0 || slices.Contains(filters, id) {
			return nil, fmt.Errorf("HDF5 filter %d (%s) cannot be read: pack the file again, as with h5repack -f GZIP=4 or nccopy -d 4",
				id, cmp.Or(otherFilters[id], "unknown or repeated"))
		}
		if version == 1 || id >= firstNamed {
			nameSize = c.int(2)
		}
		c.bytes(2)
		values := c.int(2)
		if version == 1 {
			values += values % 2
		}
		c.bytes(nameSize + 4*values)
		filters = append(filters, id)
	}
	return filters, nil
}

func (a *chunkedArray) unfilter(c chunk) ([]byte, error) {
	data, err := raw.Plain(c.data, c.data.Size()).Bytes(c.data.Size())
	size := int64(a.chunkBytes())
	room := size + 8 // for a checksum, and to see an excess
	for i, id := range slices.Backward(a.filters) {
		switch {
		case err != nil || c.skipped>>i&1 != 0:
		case id == shuffle:
			data = raw.Unshuffle(data, a.elementSize)
		case id == fletcher32:
			data, err = checked(data)
		case id == lzf:
			data, err = unpackLZF(data, room)
		case id == zstandard:
			data, err = raw.Unzstd(data, room)
		default:
			data, err = inflate(data, room)
		}
	}
	if err != nil {
		return nil, fmt.Errorf("the file is damaged in a chunk: %w", err)
	}
	if int64(len(data)) != size {
		return nil, damaged("a chunk has the wrong size")
	}
	return data, nil
}

// inflate returns up to room bytes, which add has seen that the packed ones can hold.
func inflate(packed []byte, room int64) ([]byte, error) {
	r, err := zlib.NewReader(bytes.NewReader(packed))
	if err != nil {
		return nil, err
	}
	data := bytes.NewBuffer(make([]byte, 0, room+bytes.MinRead))
	_, err = data.ReadFrom(io.LimitReader(r, room))
	return data.Bytes(), err
}

// unpackLZF expands a sequence of runs. The top three bits of a run's first byte are 0 for literal bytes, and otherwise
// the length of a copy of earlier output, whose distance the other bits begin.
func unpackLZF(packed []byte, room int64) (data []byte, err error) {
	const longCopy = 7
	c := &cursor{rest: packed}
	for len(c.rest) > 0 && int64(len(data)) < room {
		first := c.int(1)
		length, low := first>>5, first&31
		if length == 0 {
			data = append(data, c.bytes(low+1)...)
			continue
		}
		if length == longCopy {
			length += c.int(1)
		}
		from := len(data) - (low<<8 + c.int(1) + 1)
		if from < 0 {
			return nil, errors.New("it copies from before its start")
		}
		for i := range length + 2 {
			data = append(data, data[from+i])
		}
	}
	if c.overrun {
		return nil, raw.ErrShort
	}
	return data, nil
}
