package formats

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/lacuna-tc/lacuna/internal/files/formats/raw"
)

// withFile lends the bytes of a file to read, which may keep them for later. Its own errors leave the path out, for the
// caller to add.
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
	if absolute, err := filepath.Abs(path); err == nil {
		path = absolute
	}
	lent := &lentFile{path, info, file}
	defer func() { lent.open = nil }()
	contents := io.NewSectionReader(lent, 0, info.Size())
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

// lentFile can be read after it was closed, so that an output can copy the input's other variables without their being
// held in memory, or the file open, meanwhile.
type lentFile struct {
	path string
	info fs.FileInfo
	open *os.File // nil once it is closed
}

func (f *lentFile) ReadAt(p []byte, offset int64) (int, error) {
	if f.open != nil {
		return f.open.ReadAt(p, offset)
	}
	if now, err := os.Stat(f.path); err != nil || now.Size() != f.info.Size() || !now.ModTime().Equal(f.info.ModTime()) {
		return 0, fmt.Errorf("%s was changed or removed after it was read", f.path)
	}
	file, err := os.Open(f.path)
	if err != nil {
		return 0, err
	}
	defer file.Close()
	return file.ReadAt(p, offset)
}

// readAll reads what must be in memory as a whole.
func readAll(r io.Reader) ([]byte, error) {
	limit := raw.TextBudget()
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
