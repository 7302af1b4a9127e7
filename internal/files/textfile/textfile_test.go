package textfile

import (
	"bytes"
	"errors"
	"io"
	"strings"
	"testing"
	"testing/iotest"
	"unicode/utf8"
)

var savedAs = map[string]string{
	"UTF-8":             "aé\nb\n",
	"marked, CRLF":      "\xef\xbb\xbfaé\r\nb\r\n",
	"Windows-1252":      "a\xe9\nb\n",
	"UTF-16":            "\xff\xfea\x00\xe9\x00\r\x00\n\x00b\x00\r\x00\n\x00",
	"UTF-16 big-endian": "\xfe\xff\x00a\x00\xe9\x00\n\x00b\x00\n",
	"UTF-16 unmarked":   "a\x00\xe9\x00\n\x00b\x00\n\x00",
	"UTF-32":            "\xff\xfe\x00\x00a\x00\x00\x00\xe9\x00\x00\x00\n\x00\x00\x00b\x00\x00\x00\n\x00\x00\x00",
}

func TestDecodeAndEncode(t *testing.T) {
	for name, saved := range savedAs {
		text, style, err := Decode([]byte(saved))
		if text != "aé\nb\n" || err != nil {
			t.Errorf("%s: got %q, %v", name, text, err)
		}
		if again := string(style.Mark()) + string(style.Encode([]byte(text))); again != saved {
			t.Errorf("%s: encoded as %q", name, again)
		}
	}
	for _, data := range []string{"abcdefghijklmnop\n\x00\x00", "\xff\xfea\x00b"} {
		if text, _, err := Decode([]byte(data)); err == nil {
			t.Errorf("%q is read as %q", data, text)
		}
	}
}

func TestLineEndsAcrossReads(t *testing.T) {
	got, err := io.ReadAll(iotest.OneByteReader(NewReader(strings.NewReader("a\r\n\rb\r\r\nc\n"))))
	if string(got) != "a\n\nb\n\nc\n" || err != nil {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestAnEarlyErrorIsKept(t *testing.T) {
	if _, err := io.ReadAll(NewReader(iotest.TimeoutReader(strings.NewReader("a few bytes")))); !errors.Is(err, iotest.ErrTimeout) {
		t.Errorf("got %v", err)
	}
}

func FuzzDecode(f *testing.F) {
	for _, saved := range savedAs {
		f.Add([]byte(saved))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		text, style, err := Decode(data)
		if err == nil && (!utf8.ValidString(text) || strings.ContainsAny(text, "\r\x00")) {
			t.Fatalf("got %q", text)
		}
		if style.Legacy && !style.marked && !bytes.ContainsAny(data, "\r\x1a") && !bytes.Equal(style.Encode([]byte(text)), data) {
			t.Fatal("bytes of a code page do not come back")
		}
	})
}
