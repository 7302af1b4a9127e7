package npy

import (
	"archive/zip"
	"cmp"
	"errors"
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/lacuna-tc/lacuna/internal/files/formats/raw"
	"github.com/lacuna-tc/lacuna/tensor"
)

// Archive is an open .npz file.
type Archive struct {
	Variables []raw.Variable
	Comment   string
}

// Open lists the arrays of a .npz file.
func Open(file *io.SectionReader) (*Archive, error) {
	zipped, err := zip.NewReader(file, file.Size())
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) { // nothing is unpacked to disk
		return nil, fmt.Errorf("this is not a whole .npz file: it is cut short, or is no zip archive (%w)", err)
	}
	archive := &Archive{Comment: zipped.Comment}
	room := uint64(file.Size())
	for _, member := range zipped.File {
		name, ok := strings.CutSuffix(member.Name, ".npy")
		if !ok || strings.HasPrefix(name, "__MACOSX/") {
			continue
		}
		if member.CompressedSize64 > room {
			return nil, fmt.Errorf("%w or damaged: %q claims more bytes than there are", raw.ErrShort, name)
		}
		room -= member.CompressedSize64
		var h header
		err := within(member, func(s *raw.Stream) (err error) {
			h, err = readHeader(s)
			return err
		})
		archive.Variables = append(archive.Variables, raw.Variable{
			Name: name, Shape: h.Shape, Refusal: errors.Join(err, h.refusal),
			Load: func(notes *raw.Notes) (dense *tensor.Dense, _ *tensor.Sampled, err error) {
				err = within(member, func(s *raw.Stream) (err error) {
					if dense, err = Read(s, notes); err == nil {
						_, err = io.Copy(io.Discard, s) // the checksum is tested at the end
					}
					return err
				})
				return dense, nil, err
			},
		})
	}
	if len(archive.Variables) == 0 {
		return nil, errors.New("this zip archive holds no NumPy array: unpack it, or export a spreadsheet as CSV")
	}
	return archive, nil
}

func within(member *zip.File, read func(*raw.Stream) error) error {
	r, err := member.Open()
	if err != nil {
		return raw.Short(err)
	}
	defer r.Close()
	if member.Method == zip.Store {
		return read(raw.Plain(r, int64(member.CompressedSize64)))
	}
	return read(raw.Inflated(r, int64(member.CompressedSize64)))
}

// Member is an array to be written. A scalar has an empty shape and one entry.
type Member struct {
	Name  string
	Dense *tensor.Dense
	// Integers stores the entries, which must be whole numbers, as int64 rather than float64.
	Integers bool
	// Precision is raw.Float32 or, like the zero value, raw.Float64.
	Precision raw.Type
}

// WriteArchive writes a .npz file, uncompressed and with a fixed date, so that equal arrays give equal bytes.
func WriteArchive(w io.Writer, comment string, members ...Member) error {
	zipped := zip.NewWriter(w)
	if err := zipped.SetComment(comment); err != nil {
		return err
	}
	for _, member := range members {
		into, err := zipped.CreateHeader(&zip.FileHeader{Name: member.Name + ".npy", Modified: time.Date(1980, 1, 1, 0, 0, 0, 0, time.UTC)})
		if err != nil {
			return err
		}
		if member.Integers {
			err = writeIntegers(into, member.Dense)
		} else {
			err = Write(into, member.Dense, cmp.Or(member.Precision, raw.Float64))
		}
		if err != nil {
			return fmt.Errorf("%s: %w", member.Name, err)
		}
	}
	return zipped.Close()
}
