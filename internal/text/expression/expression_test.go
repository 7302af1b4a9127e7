package expression

import (
	"math"
	"strings"
	"testing"
)

func TestValues(t *testing.T) {
	for source, want := range map[string]float64{
		"-x^2": -9, "2^-1": 0.5, "2^3^2": 512, "1/2": 0.5, "x**2 + y": 13, "100_000": 1e5, "1e5": 1e5, "10^30": 1e30,
		"exp(-sqrt(x^2 + y^2))": math.Exp(-5), "max(x, y, 7)": 7, "abs(x - y)": 1, "7 % y": 3, "cos(pi)": -1,
		"x < y ? 1 : 2": 1, "(x > y) * 5": 0, "2 < x < 4": 1, "floor(y / x)": 1, "log(e)": 1, "2*-x": -6, "1 - x - y": -6,
	} {
		e, err := Compile(source, "x", "y")
		if err != nil {
			t.Errorf("%s: %v", source, err)
		} else if got := e.Eval(3, 4); !(math.Abs(got-want) <= 1e-15*math.Abs(want)) {
			t.Errorf("%s = %v, want %v", source, got, want)
		}
	}
}

func TestRefusals(t *testing.T) {
	for source, want := range map[string]string{
		"": "empty", "x +": "character", "z": "the names are x, pi, e", "sine(x)": "sin, sinh", "sin(x, x)": "2 arguments",
		`"a"`: "not arithmetic", "1..1000000000": "unknown", "x // 2": "floor", "2x": "character", "[x]": "not arithmetic",
		"min()": "0 arguments", strings.Repeat("(", 1e6): "at most",
	} {
		if _, err := Compile(source, "x"); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.20s: got %v, want %q", source, err, want)
		}
	}
}

func BenchmarkCusp(b *testing.B) {
	e, _ := Compile("exp(-sqrt(x1^2 + x2^2 + x3^2))", "x1", "x2", "x3")
	x := []float64{0.1, 0.2, 0.3}
	for b.Loop() {
		e.Eval(x...)
	}
}
