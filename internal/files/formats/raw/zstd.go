package raw

import (
	"sync"

	"github.com/klauspost/compress/zstd"
)

// ZstdRatio is the most by which Zstandard can shrink anything: a block of 128 KiB that repeats one byte takes 4 bytes.
const ZstdRatio = 1 << 15

var zstdDecoder = sync.OnceValues(func() (*zstd.Decoder, error) {
	return zstd.NewReader(nil, zstd.WithDecoderConcurrency(1), zstd.WithDecodeAllCapLimit(true))
})

// Unzstd expands Zstandard data to at most size bytes.
func Unzstd(data []byte, size int64) ([]byte, error) {
	decoder, err := zstdDecoder()
	if err != nil {
		return nil, err
	}
	size = min(size, ZstdRatio*int64(len(data)))
	if size > Budget() {
		return nil, tooLarge(float64(size))
	}
	data, err = decoder.DecodeAll(data, make([]byte, 0, size))
	return data, Short(err)
}
