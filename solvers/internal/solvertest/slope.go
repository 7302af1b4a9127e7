package solvertest

import (
	"math"

	"gonum.org/v1/gonum/stat"
)

// Order returns the slope of log gap(t) against log t, over steps where neither rounding nor higher terms count.
func Order(gap func(t float64) float64) float64 {
	var steps, gaps []float64
	for t := 1e-3; t > 1e-5; t /= 2 {
		steps, gaps = append(steps, math.Log(t)), append(gaps, math.Log(gap(t)))
	}
	_, slope := stat.LinearRegression(steps, gaps, nil, false)
	return slope
}
