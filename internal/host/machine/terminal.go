package machine

import (
	"io"
	"os"

	"golang.org/x/term"
)

// IsTerminal reports whether w is one, and so whether a line on it can be drawn again.
func IsTerminal(w io.Writer) bool {
	file, ok := w.(*os.File)
	return ok && term.IsTerminal(int(file.Fd()))
}
