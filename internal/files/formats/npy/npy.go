// Package npy reads and writes NumPy's .npy and .npz files, as numpy.lib.format describes them.
// The npyio library is not used: it lacks version 3 headers, and allocates whatever a header claims.
package npy

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strconv"
	"strings"

	"github.com/lacuna-tc/lacuna/internal/files/formats/raw"
	"github.com/lacuna-tc/lacuna/tensor"
)

// Magic is how a .npy file starts.
const Magic = "\x93NUMPY"

const maxHeader = 1 << 20

var (
	descrField = regexp.MustCompile(`['"]descr['"]\s*:\s*(?:['"]([<>|=]?)([a-zA-Z?])(\d*)[^'"]*['"]|\[)`)
	orderField = regexp.MustCompile(`['"]fortran_order['"]\s*:\s*(True|False)`)
	shapeField = regexp.MustCompile(`['"]shape['"]\s*:\s*\(([^)]*)\)`)
)

// header is what precedes the numbers.
type header struct {
	raw.Layout
	refusal error
}

// Read returns the array of a .npy file.
func Read(s *raw.Stream, notes *raw.Notes) (*tensor.Dense, error) {
	h, err := readHeader(s)
	if err != nil {
		return nil, err
	}
	if h.refusal != nil {
		return nil, h.refusal
	}
	if h.Type.Size == 16 {
		if s, err = h.tellLongDouble(s); err != nil {
			return nil, err
		}
	}
	return h.Read(s, notes)
}

func readHeader(s *raw.Stream) (header, error) {
	if head := s.Peek(len(Magic)); !strings.HasPrefix(Magic, string(head)) {
		return header{}, errors.New("this is not a NumPy array: it lacks the mark that numpy.save writes")
	}
	start, err := s.Bytes(8)
	if err != nil {
		return header{}, err
	}
	length := raw.Type{Size: 4, Order: binary.LittleEndian}
	if version := start[6]; version == 1 {
		length.Size = 2
	} else if version != 2 && version != 3 {
		return header{}, fmt.Errorf("version %d of the .npy format cannot be read, only 1 to 3", version)
	}
	field, err := s.Bytes(int64(length.Size))
	if err != nil {
		return header{}, err
	}
	if length.Bits(field) > maxHeader {
		return header{}, fmt.Errorf("the header claims %d bytes, and the limit is %d", length.Bits(field), maxHeader)
	}
	text, err := s.Bytes(int64(length.Bits(field)))
	if err != nil {
		return header{}, err
	}
	return parseHeader(string(text))
}

func parseHeader(text string) (h header, err error) {
	descr, order, shape := descrField.FindStringSubmatch(text), orderField.FindStringSubmatch(text), shapeField.FindStringSubmatch(text)
	if descr == nil || order == nil || shape == nil {
		return h, errors.New("the header is damaged: it lacks descr, fortran_order or shape")
	}
	for size := range strings.FieldsSeq(strings.ReplaceAll(shape[1], ",", " ")) {
		n, err := strconv.Atoi(strings.TrimSuffix(size, "L")) // Python 2 wrote 3L
		if err != nil {
			return h, fmt.Errorf("the header is damaged: it claims %.30q as a size", size)
		}
		h.Shape = append(h.Shape, n)
	}
	if order[1] == "True" {
		h.Modes = raw.ColumnMajor(len(h.Shape))
	}
	if h.Type, h.refusal = parseType(descr[1], descr[2], descr[3]); h.refusal == nil {
		h.refusal = raw.CheckShape(h.Shape)
	}
	return h, nil
}

func parseType(order, letter, size string) (raw.Type, error) {
	switch letter {
	case "", "V":
		return raw.Type{}, errors.New("a structured dtype cannot be read: save one field as a plain array")
	case "O":
		return raw.Type{}, errors.New("an object array (a pickle) cannot be read: save it with astype(float)")
	case "c":
		return raw.Type{}, raw.ErrComplex
	case "S", "U", "a":
		return raw.Type{}, errors.New("it holds text, not numbers")
	case "M", "m":
		return raw.Type{}, errors.New("it holds dates or durations, not numbers")
	case "?":
		letter, size = "b", "1"
	}
	t := raw.Type{Kind: raw.Kind(letter[0]), Order: binary.LittleEndian}
	t.Size, _ = strconv.Atoi(size) // what is not a number is not a valid size
	if order == ">" {
		t.Order = binary.BigEndian
	}
	if t.Kind == raw.Float && t.Size == 12 {
		t.Kind = raw.Extended
	}
	if !t.Valid() {
		return t, fmt.Errorf("the dtype %.20q cannot be read", letter+size)
	}
	return t, nil
}

// tellLongDouble settles what f16 is: x86's 80 bits and padding, or ARM's 128. The header does not say, but x86
// sets the top bit of the digits exactly when the exponent is not zero. It returns the numbers as a new stream.
func (h *header) tellLongDouble(s *raw.Stream) (*raw.Stream, error) {
	size := 16 * tensor.Entries(h.Shape)
	if err := s.Holds(size); err != nil {
		return nil, err
	}
	data, err := s.Bytes(int64(size))
	if err != nil {
		return nil, err
	}
	fits, someNumber, someQuadruple := true, false, false
	for at := 0; at < len(data); at += 16 {
		low, high := h.Type.Order.Uint64(data[at:]), h.Type.Order.Uint64(data[at+8:])
		if h.Type.Order == binary.BigEndian {
			low, high = high, low
		}
		fits = fits && (high&0x7fff != 0) == (low>>63 == 1)
		someNumber = someNumber || low != 0
		exponent := int(high>>48&0x7fff) - 16383
		someQuadruple = someQuadruple || -1075 < exponent && exponent < 1024
	}
	if fits && (someNumber || !someQuadruple) {
		h.Type.Kind = raw.Extended
	}
	return raw.Plain(bytes.NewReader(data), int64(len(data))), nil
}

// Write writes a .npy file of raw.Float32 or raw.Float64.
func Write(w io.Writer, dense *tensor.Dense, precision raw.Type) error {
	if err := writeHeader(w, "<f"+strconv.Itoa(precision.Size), dense.Shape); err != nil {
		return err
	}
	return raw.Layout{Type: precision.In(binary.LittleEndian)}.Write(w, dense)
}

// writeIntegers writes a .npy file of int64, from entries that are whole numbers.
func writeIntegers(w io.Writer, dense *tensor.Dense) error {
	if err := writeHeader(w, "<i8", dense.Shape); err != nil {
		return err
	}
	encoded := make([]byte, 0, 1<<15)
	for i, v := range dense.Data {
		if float64(int64(v)) != v {
			return fmt.Errorf("%v is not a whole number", v)
		}
		encoded = binary.LittleEndian.AppendUint64(encoded, uint64(int64(v)))
		if len(encoded) == cap(encoded) || i == len(dense.Data)-1 {
			if _, err := w.Write(encoded); err != nil {
				return err
			}
			encoded = encoded[:0]
		}
	}
	return nil
}

func writeHeader(w io.Writer, descr string, shape []int) error {
	sizes := ""
	for _, n := range shape {
		sizes += strconv.Itoa(n) + ", "
	}
	if len(shape) > 1 {
		sizes = strings.TrimSuffix(sizes, ", ")
	}
	text := fmt.Sprintf("{'descr': '%s', 'fortran_order': False, 'shape': (%s), }", descr, strings.TrimSpace(sizes))
	const before = len(Magic) + 4
	text += strings.Repeat(" ", 63-(before+len(text))%64) + "\n"
	start := binary.LittleEndian.AppendUint16([]byte(Magic+"\x01\x00"), uint16(len(text)))
	_, err := w.Write(append(start, text...))
	return err
}
