package complete

import (
	"fmt"
	"image/png"
	"math"
	"os"
	"strings"
	"testing"

	"github.com/lacuna-tc/lacuna/internal/numeric/random"
	"github.com/lacuna-tc/lacuna/tensor"
)

func TestSeriesAreDrawnAsLinesWithABand(t *testing.T) {
	t.Chdir(t.TempDir())
	rng, table := random.Stream(1, "test"), "time,north,south,east,west\n"
	for hour := range 120 {
		table += fmt.Sprintf("2024-05-%02d %02d:00", 1+hour/24, hour%24)
		for column := range 4 {
			switch value := float64(1+column)*(2+math.Sin(float64(hour)/4)) + 0.05*rng.NormFloat64(); {
			case hour == 50 && column == 0:
				table += ",-9999"
			case (hour+2*column)%9 == 0:
				table += ","
			default:
				table += fmt.Sprint(",", value)
			}
		}
		table += "\n"
	}
	if err := os.WriteFile("in.csv", []byte(table), 0o600); err != nil {
		t.Fatal(err)
	}
	run(t, Request{Input: "in.csv", Rank: []int{1}, Uncertainty: "widths.csv", Picture: "lines.svg"})
	picture, err := os.ReadFile("lines.svg")
	if err != nil {
		t.Fatal(err)
	}
	for _, text := range []string{"north", "west", "90% interval", "days from 2024-05-01 00:00", "Left out: 1 outlier."} {
		if !strings.Contains(string(picture), text) {
			t.Errorf("the picture lacks %q", text)
		}
	}
	if strings.Contains(string(picture), "<image") {
		t.Error("the series are drawn as an image")
	}
}

func TestAColourImageIsDrawnInColour(t *testing.T) {
	t.Chdir(t.TempDir())
	rng, green := random.Stream(1, "test"), tensor.NewDense(20, 24, 3)
	for i := range green.Data {
		green.Data[i] = []float64{10, 200, 20}[i%3]
		if rng.Float64() < 0.3 {
			green.Data[i] = math.NaN()
		}
	}
	save(t, "in.npy", green)
	for _, slice := range [][]int{nil, {3, 2}} {
		run(t, Request{Rank: []int{1}, Picture: "image.png", Slice: slice})
		file, err := os.Open("image.png")
		if err != nil {
			t.Fatal(err)
		}
		picture, err := png.Decode(file)
		if file.Close(); err != nil {
			t.Fatal(err)
		}
		// This lies in the right-hand panel.
		size := picture.Bounds().Size()
		r, g, _, _ := picture.At(size.X*3/4, size.Y/2).RGBA()
		if coloured := g > 2*r; coloured != (slice == nil) {
			t.Errorf("--slice %v: the completed image has red %d and green %d", slice, r, g)
		}
	}
}
