package chart

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"
)

func labels(a Axis, length float64, values ...float64) []string {
	var texts []string
	for _, t := range a.fit(a.capped(values)).ticks(length, func(t tick) float64 { return t.width() + 7 }) {
		if t.text != "" {
			texts = append(texts, strings.TrimSuffix(t.text+"^"+t.power, "^"))
		}
	}
	return texts
}

func TestTicks(t *testing.T) {
	for _, c := range []struct {
		axis      Axis
		low, high float64
		want      string
	}{
		{Axis{}, 0, 0.7, "0 0.2 0.4 0.6"},
		{Axis{Whole: true}, 0, 3, "0 1 2 3"},
		{Axis{Log: true}, 1e-12, 1, "10^−12 10^−9 10^−6 10^−3 10^0"},
		{Axis{Log: true}, 1e-3, 1e-3, "5×10^−4 10^−3 2×10^−3"},
		{Axis{Percent: true, At: []float64{0.1, 0.3, 0.5}}, 0.1, 0.5, "10% 30% 50%"},
		{Axis{Log: true, Ceiling: 100}, 1, 1e200, "1 3 10 30 100"},
	} {
		if got := strings.Join(labels(c.axis, 130, c.low, c.high), " "); got != c.want {
			t.Errorf("%v to %v: %q, want %q", c.low, c.high, got, c.want)
		}
	}
}

func TestEveryRangeHasDistinctLabels(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 500 {
		low := math.Pow(10, 40*random.Float64()-30)
		high := low * (1 + math.Pow(10, 8*random.Float64()-4))
		for _, log := range []bool{false, true} {
			texts := labels(Axis{Log: log}, 200, low, high)
			if len(texts) < 2 || texts[0] == texts[1] {
				t.Errorf("%v to %v (log %v) has the labels %q", low, high, log, texts)
			}
		}
	}
}
