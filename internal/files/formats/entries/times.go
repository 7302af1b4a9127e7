package entries

import (
	"cmp"
	"math"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/lacuna-tc/lacuna/internal/files/formats/raw"
)

var (
	dateAndClock = regexp.MustCompile(`^(.*?)T?(\d{1,2}:\d\d.*)?$`)

	// dateLayouts have a hyphen for any separator. The empty one is for a time of day alone.
	dateLayouts = []string{"", "2006-1-2", "1-2-2006", "2-1-2006", "1-2-06", "2-1-06", "06-1-2", "2006-1", "1-2006",
		"2-Jan-2006", "2-January-2006", "Jan-2-2006", "January-2-2006", "2-Jan-06", "2006-Jan-2", "Jan-2006", "January-2006"}
	clockLayouts = []string{"", "15:04:05", "15:04", "3:04:05PM", "3:04PM", "15:04:05Z07:00", "15:04Z07:00", "15:04:05Z0700", "15:04:05Z07"}

	// dateLike matches dates that do not start with their year, in any language.
	dateLike = regexp.MustCompile(`\b\d{1,2}[/.-]\d{1,2}[/.-]\d{4}\b|\b\d{1,2}\.? \pL{3,}\.? \d{4}\b|\pL \d{1,2}, \d{4}\b|\d:\d\d.* \d{4}$|^\d{1,2}/\d{1,2} \d{1,2}:\d\d`)
)

// timeline has the time of each label of a column, in seconds.
type timeline []float64

// timesOf returns a timeline for each way in which all the labels read as times. The shortest, which is the likeliest, is first.
func timesOf(labels []string) (readings []timeline) {
	for _, layout := range dateLayouts {
		var line timeline
		for _, label := range labels {
			seconds, ok := parseTime(label, layout)
			if !ok {
				break
			}
			line = append(line, seconds)
		}
		if len(line) == len(labels) && line != nil {
			readings = append(readings, line)
		}
	}
	slices.SortStableFunc(readings, func(a, b timeline) int { return cmp.Compare(slices.Max(a)-slices.Min(a), slices.Max(b)-slices.Min(b)) })
	return readings
}

func parseTime(label, dateLayout string) (seconds float64, ok bool) {
	parts := dateAndClock.FindStringSubmatch(strings.ToUpper(label))
	if parts == nil {
		return 0, false
	}
	date := strings.Join(strings.FieldsFunc(parts[1], func(r rune) bool { return strings.ContainsRune("/.-, ", r) }), "-")
	clock := strings.TrimSuffix(strings.Join(strings.Fields(parts[2]), ""), "UTC")
	if date+clock == "" {
		return 0, false
	}
	for _, clockLayout := range clockLayouts {
		if t, err := time.Parse(dateLayout+"|"+clockLayout, date+"|"+clock); err == nil {
			return float64(t.Unix()) + float64(t.Nanosecond())/1e9, true
		}
	}
	return 0, false
}

func (t timeline) monotonic() bool {
	return slices.IsSorted(t) || slices.IsSortedFunc(t, func(a, b float64) int { return cmp.Compare(b, a) })
}

// chronological returns the numbers of the labels in order of time, or nil if they are not times. Where that order
// would be a guess, it is that in which they first came.
func (l *labels) chronological(rows int, notes *raw.Notes) []int {
	readings := timesOf(l.text)
	if readings == nil {
		if len(l.text) < 2 || !l.all(dateLike.MatchString) {
			return nil
		}
		notes.Add("%s seems to hold dates, such as %.40q, in a form that is not known, so they stay in the order in which they first come; "+
			"write them year first, as in 2024-03-01 18:00, to have them sorted", l.name, l.text[0])
		return upTo(len(l.text))
	}
	if rows >= 5*fewestRows && 5*len(l.text) >= 4*rows {
		notes.Add("warning: %s has %d different times for %d entries, so most slices have one entry; round the times, so that readings share them", l.name, len(l.text), rows)
	}
	order := l.orderBy(readings[0])
	if slices.ContainsFunc(readings[1:], func(other timeline) bool { return !slices.Equal(l.orderBy(other), order) }) {
		notes.Add("the dates of %s, such as %.40q, do not show which number is the day, so they stay in the order in which they first come; "+
			"write them year first, as in 2024-03-01, to have them sorted", l.name, l.text[0])
		if order = upTo(len(l.text)); !readings[0].monotonic() {
			return order
		}
	}
	line, sorted := make(timeline, len(order)), make([]string, len(order))
	for i, n := range order {
		line[i], sorted[i] = readings[0][n], l.text[n]
	}
	line.noteGaps(l.name, sorted, notes)
	return order
}

// noteGaps tells of times that are absent from a monotonic line whose steps are mostly equal.
func (t timeline) noteGaps(column string, labels []string, notes *raw.Notes) {
	if len(t) < fewestRows {
		return
	}
	steps := make([]float64, len(t)-1)
	for i := range steps {
		steps[i] = math.Abs(t[i+1] - t[i])
	}
	usual := slices.Sorted(slices.Values(steps))[(len(steps)-1)/2]
	if usual == 0 {
		return
	}
	regular, gaps, absent := 0, 0, 0.0
	for _, step := range steps {
		if ratio := step / usual; math.Abs(ratio-1) < 0.11 { // months differ by as much
			regular++
		} else if ratio > 1.5 {
			gaps, absent = gaps+1, absent+math.Round(ratio)-1
		}
	}
	if longest := slices.Index(steps, slices.Max(steps)); gaps > 0 && 2*regular > len(steps) {
		notes.Add("%s is evenly spaced but for %s, the longest between %.40q and %.40q; the times that it lacks, %.0f in all, get no slice and are not filled, "+
			"unless you add rows for them with blank values", column, count(gaps, "gap", "gaps"), labels[longest], labels[longest+1], absent)
	}
}
