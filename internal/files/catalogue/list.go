package catalogue

import (
	"bufio"
	"fmt"
	"io"
	"slices"
	"strings"
)

// List describes the entries, and says which of them are in dir or in the cache.
func List(w io.Writer, list []Entry, dir string) error {
	buffer := bufio.NewWriter(w)
	row := func(key, value string) { fmt.Fprintf(buffer, "  %-10s %s\n", key, value) }
	for i, e := range list {
		if i > 0 {
			fmt.Fprintln(buffer)
		}
		fmt.Fprintf(buffer, "%s: %s; %s\n", e.Name, e.Title, e.About)
		if e.Simulated() {
			row("computed", strings.ReplaceAll(fmt.Sprint(e.Shape), " ", ", ")+", or the shape that a config gives")
			continue
		}
		if layout, present := e.Locate(dir); present {
			row("present", layout.Path)
		} else {
			row("absent", e.HowToGet())
			row("stand-in", strings.Join(slices.Concat(e.StandIns, []string{e.Simulation}), ", else "))
		}
		row("credit", e.Credit)
		row("terms", e.Terms)
		row("page", e.Page+" (untried)")
		for _, d := range e.Downloads {
			row("address", d.URL+" (untried)")
			if d.SHA256 != "" {
				row("sha256", d.SHA256)
			}
		}
	}
	return buffer.Flush()
}
