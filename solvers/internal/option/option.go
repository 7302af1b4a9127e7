// Package option checks the ranges of solvers' options, in which zero stands for the default.
package option

import (
	"fmt"
	"math"
)

// Positive reports a value that is negative or not finite.
func Positive(key string, value float64) error {
	if !(value >= 0 && value <= math.MaxFloat64) {
		return fmt.Errorf("%s is %v, but must be a positive number", key, value)
	}
	return nil
}

// AllPositive reports a number in a list that is not positive and finite.
func AllPositive(key string, values []float64) error {
	for _, value := range values {
		if !(value > 0 && value <= math.MaxFloat64) {
			return fmt.Errorf("%s holds %v, but each must be a positive number", key, value)
		}
	}
	return nil
}
