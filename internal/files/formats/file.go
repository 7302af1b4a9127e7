package formats

import (
	"bytes"
	"errors"
	"io"
	"io/fs"
	"os"

	"github.com/lacuna-tc/lacuna/internal/files/formats/raw"
)

// withFile lends the bytes of a file to read. Its own errors leave the path out, for the caller to add.
func withFile(path string, read func(*io.SectionReader) error) error {
	file, err := os.Open(path)
	if err != nil {
		return cause(err)
	}
	defer file.Close()
	info, err := file.Stat()
	if err != nil {
		return cause(err)
	}
	contents := io.NewSectionReader(file, 0, info.Size())
	switch {
	case info.IsDir():
		return errors.New("this is a folder, not a file")
	case info.Mode()&fs.ModeNamedPipe != 0:
		data, err := readAll(file)
		if err != nil {
			return cause(err)
		}
		contents = io.NewSectionReader(bytes.NewReader(data), 0, int64(len(data)))
	case !info.Mode().IsRegular():
		return errors.New("this is a device, not a file")
	}
	if contents.Size() == 0 {
		return errors.New("the file is empty")
	}
	return read(contents)
}

// readAll reads what must be in memory as a whole, and is copied there a few times.
func readAll(r io.Reader) ([]byte, error) {
	limit := raw.Budget() / 4
	data, err := io.ReadAll(io.LimitReader(r, limit+1))
	if int64(len(data)) > limit {
		return nil, errors.New("it holds more than " + raw.Size(float64(limit)) + ", an eighth of the memory: save it as .tns or .npy")
	}
	return data, err
}

func cause(err error) error {
	if failure, ok := errors.AsType[*fs.PathError](err); ok {
		return failure.Err
	}
	return err
}
