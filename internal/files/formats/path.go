package formats

import (
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/lacuna-tc/lacuna/internal/files/atomicfile"
)

// CheckPath reports why no file of any kind, such as a model or a picture, can be written at path: its folder is
// missing or closed, or it is one of the inputs under any name. It leaves nothing behind.
func CheckPath(path string, inputs ...string) error {
	if err := checkTarget(path, inputs); err != nil {
		return err
	}
	pending, err := atomicfile.Prepare(path, func(io.Writer) error { return nil })
	if err == nil {
		pending.Discard()
	}
	return err
}

func checkTarget(path string, inputs []string) error {
	if folder, err := os.Stat(filepath.Dir(path)); err != nil || !folder.IsDir() {
		return fmt.Errorf("%s cannot be written: there is no folder %s", path, filepath.Dir(path))
	}
	target, err := os.Stat(path)
	if os.IsNotExist(err) {
		return nil
	}
	if err != nil {
		return fmt.Errorf("%s cannot be written: %w", path, cause(err))
	}
	if !target.Mode().IsRegular() {
		return fmt.Errorf("%s cannot be written: it is a folder or a device, not a file", path)
	}
	for _, input := range inputs {
		if source, err := os.Stat(input); err == nil && os.SameFile(source, target) {
			return fmt.Errorf("writing %s would replace the input %s: choose another name", path, input)
		}
	}
	return nil
}
