package formats

import (
	"fmt"
	"strings"
	"testing"
)

// spellAxes gives each mode as name[positions], with times as hours from the first.
func spellAxes(d *Data) string {
	var parts []string
	for _, axis := range d.Axes() {
		if !axis.Time {
			parts = append(parts, fmt.Sprint(axis.Name, axis.Positions))
			continue
		}
		var hours []float64
		for _, seconds := range axis.Positions {
			hours = append(hours, (seconds-axis.Positions[0])/3600)
		}
		parts = append(parts, fmt.Sprint(axis.Name, hours, "h"))
	}
	return strings.Join(parts, "; ")
}

func TestLabelsGivePositions(t *testing.T) {
	for text, want := range map[string]string{
		"time,A,B\n06:00,1,2\n07:30,3,4\n12:00,5,6\n":                     "time[0 1.5 6]h; []",
		"day,400 nm,450 nm\n31/01/2024,1,2\n02/02/2024,3,4\n":             "day[0 48]h; [400 450]",
		"day,0.5m,2m\n20240131,1,2\n20240201,3,4\n":                       "day[0 24]h; [0.5 2]",
		"timestamp,1m,2ft\n1700000000,1,2\n1700007200,3,4\n":              "timestamp[0 2]h; []",
		"depth;A;B\n0,5;1;2\n2,25;3;4\n10;5;6\n":                          "depth[0.5 2.25 10]; []",
		"site,773869,767541,767542\na1,1,2,3\nb1,4,5,6\n":                 "site[]; []",
		"t,A,B\n2024-03-31T01:00+01:00,1,2\n2024-03-31T03:00+02:00,3,4\n": "t[0 1]h; []",
	} {
		if got := spellAxes(read(t, save(t, "a.csv", text), asWide)); got != want {
			t.Errorf("%q: got %s, want %s", text, got, want)
		}
	}
	list := read(t, save(t, "a.csv", "userId,when,depth,value\n7,2 Mar 2024,10,1\n3,28 Feb 2024,0.5,2\n"), Options{})
	if got, want := spellAxes(list.WithDense(must(list.Array()))), "userId[]; when[0 72]h; depth[0.5 10]"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestModesAreFoundByName(t *testing.T) {
	d := read(t, save(t, "a.csv", "city,Day,value\na,1,2\nb,1,3\n"), Options{})
	for name, want := range map[string]int{"city": 0, "day": 1, "2": 1} {
		if got := must(d.FindMode(name)); got != want {
			t.Errorf("%s is mode %d, want %d", name, got, want)
		}
	}
	_, err := d.FindMode("3")
	wantError(t, err, "from 1 to 2", `"city" "Day"`)
}

func TestENVIWavelengthsArePositions(t *testing.T) {
	axes := read(t, fixture("bil.hdr"), Options{}).Axes()
	if got := fmt.Sprint(axes[2]); got != "{band [400.5 410 420 430 440] false}" {
		t.Error(got)
	}
}
