package plots

import (
	"hash/crc32"
	"slices"

	"github.com/lacuna-tc/lacuna/internal/drawing/chart"
	"github.com/lacuna-tc/lacuna/results"
)

// The colours are Okabe and Ito's, which readers with any common colour blindness can tell apart.
var (
	colors = []uint32{0x0072b2, 0xd55e00, 0x009e73, 0xcc79a7, 0xe69f00, 0x56b4e9, 0x000000}
	dashes = [][]float64{nil, {5, 2}, {6, 1.6, 1.2, 1.6}, {1.3, 1.5}, {9, 1.6, 1.2, 1.6, 1.2, 1.6}, {2.8, 1.2}, {10, 2.5}}
)

// owners gives each solver its style for good: a row for each dash, and a column for each colour. Solvers that a
// paper compares have different colours. The rows after these are for further uses of a solver.
var owners = []string{
	"precon-cg", "geomcg", "adm", "hard", "als", "gauss-newton", "auto",
	"dr", "tucker-em", "halrtc", "adm-inexact", "tucker-wopt", "latent", "lrtc",
	"precon-sd", "euclidean-sd", "precon-sgd", "tecpsgd", "olstec", "matrix", "scaled-gd",
	"tnn", "t-ctv", "tmac", "lrtc-tnn", "dineof", "cp-als", "tt-cg",
	"tt-als",
}

var ownedRows = (len(owners) + len(colors) - 1) / len(colors)

// numberedStyle gives styles of one colour different markers too, so that grey print keeps them apart.
func numberedStyle(number int) chart.Style {
	row, column := number/len(colors), number%len(colors)
	return chart.Style{
		Color:  chart.RGB(colors[column]),
		Dashes: dashes[row%len(dashes)],
		Marker: chart.Circle + chart.Marker((column+2*row)%len(colors)),
		Hollow: row%2 == 1,
	}
}

// guestColors, from Tol's muted scheme, set apart the solvers that are not ours.
var guestColors = []uint32{0x882255, 0x332288, 0x999933, 0x117733}

func guestStyle(number int) chart.Style {
	row := number / len(guestColors)
	return chart.Style{
		Color:  chart.RGB(guestColors[number%len(guestColors)]),
		Dashes: dashes[row%len(dashes)],
		Marker: chart.Circle + chart.Marker(number%len(colors)),
		Hollow: row%2 == 0,
	}
}

// solverStyles returns the style of each label. The second and third uses of a solver keep its colour. Any other
// series is a guest, whose label picks its colour, so that it too looks the same from one experiment to the next.
func solverStyles(series []results.Series) map[string]chart.Style {
	styles, taken, guests := map[string]chart.Style{}, map[int]bool{}, map[int]bool{}
	for _, s := range series {
		if own := slices.Index(owners, s.Solver); own >= 0 {
			spare := ownedRows*len(colors) + own%len(colors)
			wishes := slices.DeleteFunc([]int{own, spare, spare + len(colors)}, func(n int) bool { return taken[n] })
			if len(wishes) > 0 {
				styles[s.Label], taken[wishes[0]] = numberedStyle(wishes[0]), true
				continue
			}
		}
		number := int(crc32.ChecksumIEEE([]byte(s.Label)) % uint32(len(guestColors)))
		for guests[number] {
			number++
		}
		styles[s.Label], guests[number] = guestStyle(number), true
	}
	return styles
}

// valueStyle is for the i-th of n lines that differ in something other than the solver.
func valueStyle(i, n int) chart.Style {
	// The brightest end of the scale is too pale for a line.
	return chart.Style{Color: chart.Sequential(0.8 * float64(i) / float64(max(n-1, 1))), Marker: chart.Circle + chart.Marker(i%len(colors))}
}

func referenceStyle(i int, overColours bool) chart.Style {
	style := chart.Style{Color: chart.Grey, Dashes: dashes[1+i%(len(dashes)-1)]}
	if overColours {
		style.Color = chart.RGB(0xc1121f)
	}
	return style
}
