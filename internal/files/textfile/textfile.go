// Package textfile turns text, however an editor or a spreadsheet saved it, into UTF-8 with \n at the end of a line.
package textfile

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/transform"
)

const mark = "\uFEFF"

// wide lists the encodings of more than a byte a character. UTF-32 is first, since its mark begins with UTF-16's.
var wide = []struct {
	encoding encoding.Encoding
	mark     string
}{
	{utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM), "\xff\xfe\x00\x00"},
	{utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM), "\x00\x00\xfe\xff"},
	{unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), "\xff\xfe"},
	{unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), "\xfe\xff"},
}

// Style is how a text was saved. The zero value is plain UTF-8.
type Style struct {
	// Legacy says that the text was not Unicode, and was taken for Windows-1252. If it was in another code page, its
	// letters show wrongly, but Encode still gives the same bytes back.
	Legacy bool

	wide   encoding.Encoding
	marked bool
	crlf   bool
}

// NewReader decodes UTF-16 and UTF-32, drops a byte-order mark, and turns \r\n and \r into \n. It cannot know of a
// legacy code page before the end, so such bytes pass as they are; Decode deals with those too.
func NewReader(r io.Reader) io.Reader {
	decoded, _ := open(r)
	return decoded
}

func open(r io.Reader) (io.Reader, *Style) {
	buffered := bufio.NewReaderSize(r, 1<<16)
	head, err := buffered.Peek(256)
	r = buffered
	if err != nil && !errors.Is(err, io.EOF) {
		// Peek has taken the error, which belongs after the bytes that came before it.
		r = io.MultiReader(io.LimitReader(buffered, int64(len(head))), failing{err})
	}
	style := &Style{wide: sniff(head)}
	if style.wide != nil {
		r = transform.NewReader(r, style.wide.NewDecoder())
	}
	return &lines{from: r, style: style}, style
}

type failing struct{ err error }

func (f failing) Read([]byte) (int, error) { return 0, f.err }

// sniff goes by the mark, or else by the zero bytes that ASCII characters have in UTF-16.
func sniff(head []byte) encoding.Encoding {
	for _, candidate := range wide {
		if bytes.HasPrefix(head, []byte(candidate.mark)) {
			return candidate.encoding
		}
	}
	var zeros [2]int
	for i, b := range head {
		if b == 0 {
			zeros[i%2]++
		}
	}
	switch {
	case zeros[1] > len(head)/8 && zeros[0] <= zeros[1]/8:
		return wide[2].encoding
	case zeros[0] > len(head)/8 && zeros[1] <= zeros[0]/8:
		return wide[3].encoding
	}
	return nil
}

// lines drops the mark and mends line ends, and notes in style what it met.
type lines struct {
	from    io.Reader
	style   *Style
	started bool
	afterCR bool
}

func (l *lines) Read(p []byte) (int, error) {
	if !l.started {
		l.started = true
		if err := l.dropMark(); err != nil {
			return 0, err
		}
	}
	n, err := l.from.Read(p)
	if !l.afterCR && bytes.IndexByte(p[:n], '\r') < 0 {
		return n, err
	}
	kept := 0
	for _, b := range p[:n] {
		pair := l.afterCR && b == '\n'
		l.style.crlf = l.style.crlf || pair
		if l.afterCR = b == '\r'; l.afterCR {
			b = '\n'
		}
		if !pair {
			p[kept] = b
			kept++
		}
	}
	return kept, err
}

func (l *lines) dropMark() error {
	for {
		head, err := io.ReadAll(io.LimitReader(l.from, int64(len(mark))))
		if err != nil {
			return err
		}
		if string(head) != mark {
			l.from = io.MultiReader(bytes.NewReader(head), l.from)
			return nil
		}
		l.style.marked = true
	}
}

// Decode returns the text of a whole file, and how it was saved. It refuses data that is not text.
func Decode(data []byte) (string, Style, error) {
	decoded, style := open(bytes.NewReader(data))
	var all strings.Builder
	all.Grow(len(data))
	if _, err := io.Copy(&all, decoded); err != nil {
		return "", Style{}, err
	}
	text := strings.TrimSuffix(all.String(), "\x1a") // the end-of-file mark of DOS
	if at := strings.IndexByte(text, 0); at >= 0 {
		return "", Style{}, fmt.Errorf("line %d holds a zero byte, so this is not a text file", 1+strings.Count(text[:at], "\n"))
	}
	if style.wide != nil && len(data)%2 != 0 {
		return "", Style{}, errors.New("the file is cut short in the middle of a character")
	}
	if style.Legacy = !utf8.ValidString(text); style.Legacy {
		text = fromLegacy(text)
	}
	return text, *style, nil
}

// fromLegacy reads the five bytes that Windows-1252 leaves out as control characters, so that none is lost.
func fromLegacy(text string) string {
	var out strings.Builder
	for _, b := range []byte(text) {
		r := charmap.Windows1252.DecodeByte(b)
		if r == utf8.RuneError {
			r = rune(b)
		}
		out.WriteRune(r)
	}
	return out.String()
}

// Mark returns the bytes with which a file of this style starts.
func (s Style) Mark() []byte {
	if !s.marked {
		return nil
	}
	if s.wide == nil {
		return []byte(mark)
	}
	return s.Encode([]byte(mark))
}

// Encode returns UTF-8 text, of whole characters, in this style. It may return text itself.
func (s Style) Encode(text []byte) []byte {
	if s.crlf {
		text = bytes.ReplaceAll(text, []byte("\n"), []byte("\r\n"))
	}
	switch {
	case s.wide != nil:
		text, _ = s.wide.NewEncoder().Bytes(text) // these encodings have every character
	case s.Legacy:
		out := make([]byte, 0, len(text))
		for _, r := range string(text) {
			b, ok := charmap.Windows1252.EncodeRune(r)
			if !ok && r < 0x100 {
				b = byte(r)
			}
			out = append(out, b)
		}
		return out
	}
	return text
}
