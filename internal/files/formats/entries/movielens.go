package entries

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/lacuna-tc/lacuna/internal/files/formats/raw"
)

const week = 7 * 24 * 60 * 60

var plainName = strings.NewReplacer("_", "", " ", "", "-", "")

// ratings says whether the table is MovieLens', and if so sets its columns.
func (t *table) ratings(c *columns, seen *survey, variable string) bool {
	if len(seen.used) < 4 {
		return false
	}
	found := slices.Clone(seen.used[:4])
	if !t.colons {
		for i, name := range []string{"userid", "movieid", "rating", "timestamp"} {
			found[i] = slices.IndexFunc(c.header, func(heading string) bool { return strings.EqualFold(plainName.Replace(heading), name) })
		}
	}
	if slices.Contains(found, -1) || variable != "" && !strings.EqualFold(variable, "rating") {
		return false
	}
	c.index, c.values, c.time = []int{found[0], found[1], found[3]}, []int{found[2]}, found[3]
	return true
}

func timestamp(line int, cell string) (int64, error) {
	seconds, ok := whole(cell)
	if !ok || seconds < 0 || seconds >= 1<<32 {
		return 0, fmt.Errorf("line %d: the timestamp %.40q is not a whole number of seconds between 1970 and 2106", line, cell)
	}
	return seconds, nil
}

// weeks are the bins of time, the first of which starts at the first rating.
type weeks struct{ first, count int64 }

func (w *weeks) of(seconds int64) (int32, bool) {
	i := (seconds - w.first) / week
	return int32(i), seconds >= w.first && i < w.count
}

// byWeek makes the last mode the weeks since the first rating, each labelled by the day on which it starts.
func (r *rowReader) byWeek(f *File, notes *raw.Notes) {
	first, days := slices.Min(r.times), r.labels[2]
	bins := &weeks{first, (slices.Max(r.times)-first)/week + 1}
	days.weeks = true
	for i := range bins.count {
		days.of(time.Unix(first+i*week, 0).UTC().Format(time.DateOnly))
	}
	for s, seconds := range r.times {
		r.list.Index[2][s], _ = bins.of(seconds)
	}
	f.Format, f.Dialect.weeks = "MovieLens", bins
	if f.Dialect.header == nil {
		f.Variable = "rating"
		f.Dialect.header = []string{"userId", "movieId", "", f.Variable}
	}
	f.Dialect.header[2] = "week"
	notes.Add("read as MovieLens ratings: user × film × week, with week 1 starting at the first rating, on %s", days.text[0])
}
