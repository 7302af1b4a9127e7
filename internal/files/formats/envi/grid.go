package envi

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/lacuna-tc/lacuna/internal/files/formats/raw"
)

// list returns the items between the braces of a field.
func (h *Header) list(key string) []string {
	f, _ := h.find(key)
	_, inside, _ := strings.Cut(f.text, "{")
	inside, _, _ = strings.Cut(inside, "}")
	items := strings.Split(strings.ToLower(inside), ",")
	for i := range items {
		items[i] = strings.TrimSpace(items[i])
	}
	return items
}

// Grid returns where the lines and samples of a cube lie on the map, or nil if the header does not say, or rotates them.
// Map info is the projection; a pixel's x and y from 1 at the upper left corner; its easting and northing; the width and
// height of a pixel; for UTM, the zone and the hemisphere; and the datum.
func (h *Header) Grid(shape []int) *raw.Grid {
	const northernUTM, southernUTM = 32600, 32700 // EPSG's codes on WGS-84, less the zone
	info := h.list("map info")
	var numbers [6]float64
	if len(info) <= len(numbers) || info[0] == "arbitrary" {
		return nil
	}
	for i := range numbers {
		var err error
		if numbers[i], err = strconv.ParseFloat(info[1+i], 64); err != nil {
			return nil
		}
	}
	rest := info[1+len(numbers):]
	for _, item := range rest {
		if key, angle, _ := strings.Cut(item, "="); strings.TrimSpace(key) == "rotation" && strings.ContainsAny(angle, "123456789") {
			return nil
		}
	}
	x, y, east, north, width, height := numbers[0], numbers[1], numbers[2], numbers[3], numbers[4], numbers[5]
	grid := raw.MapGrid([6]float64{east - (x-1)*width, width, 0, north + (y-1)*height, 0, -height}, shape)
	switch {
	case info[0] == "geographic lat/lon" && len(rest) > 0 && rest[0] == "wgs-84":
		grid.System = "EPSG:4326"
	case info[0] == "utm" && len(rest) > 2 && rest[2] == "wgs-84":
		zone, _ := strconv.Atoi(rest[0])
		grid.System = fmt.Sprintf("EPSG:%d", zone+map[bool]int{false: northernUTM, true: southernUTM}[rest[1] == "south"])
	}
	return grid
}
