package complete

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// messages are what the user is told beside the numbers.
type messages struct{ warnings, notes []string }

func (m *messages) warn(format string, args ...any) {
	m.warnings = append(m.warnings, fmt.Sprintf(format, args...))
}

func (m *messages) note(format string, args ...any) {
	m.notes = append(m.notes, fmt.Sprintf(format, args...))
}

// mostNamed is how many slices or entries a message lists.
const mostNamed = 5

func plural(count int, one, many string) string {
	if count == 1 {
		return "1 " + one
	}
	return strconv.Itoa(count) + " " + many
}

// listFirst joins the names of the first few of so many things, and counts the rest.
func listFirst(count int, name func(k int) string) string {
	names := make([]string, min(count, mostNamed))
	for k := range names {
		names[k] = name(k)
	}
	if count > mostNamed {
		return fmt.Sprintf("%s and %d more", strings.Join(names, ", "), count-mostNamed)
	}
	return strings.Join(names, ", ")
}

func (j *job) labelled(mode int) bool { return j.Labels != nil && j.Labels[mode] != nil }

// nameIndex returns the quoted label of an index if it has one, and otherwise its number from 0.
func (j *job) nameIndex(mode, i int) string {
	if j.labelled(mode) {
		return strconv.Quote(j.Labels[mode][i])
	}
	return strconv.Itoa(i)
}

const countingFromZero = " (counting from 0)"

// nameSlices returns a text such as `slices [:, 2, :], [:, 5, :] (counting from 0)`.
func (j *job) nameSlices(mode int, indices []int) string {
	text := listFirst(len(indices), func(k int) string {
		place := slices.Repeat([]string{":"}, len(j.observed.Shape))
		place[mode] = j.nameIndex(mode, indices[k])
		return "[" + strings.Join(place, ", ") + "]"
	})
	if !j.labelled(mode) {
		text += countingFromZero
	}
	if len(indices) == 1 {
		return "slice " + text
	}
	return "slices " + text
}

// nameEntries returns a text such as `-9999 at [3, "rain"], 412 at [7, "wind"] (counting from 0)`.
func (j *job) nameEntries(values []float64, at func(s int) []int) string {
	counting := ""
	text := listFirst(len(values), func(s int) string {
		var place []string
		for mode, i := range at(s) {
			place = append(place, j.nameIndex(mode, i))
			if !j.labelled(mode) {
				counting = countingFromZero
			}
		}
		return fmt.Sprintf("%.7g at [%s]", values[s], strings.Join(place, ", "))
	})
	return text + counting
}
