// Package option reads and checks solvers' options, in which zero stands for the default, and solvers.Zero for 0.
package option

import (
	"fmt"
	"math"
	"slices"

	"github.com/lacuna-tc/lacuna/solvers"
)

// Positive reports a value that is negative or not finite.
func Positive(key string, value float64) error {
	if value == solvers.Zero {
		return fmt.Errorf("%s cannot be 0, but must be a positive number", key)
	}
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

// NotNegative is Positive for an option that takes solvers.Zero.
func NotNegative(key string, value float64) error {
	value = Or(value, 0)
	if !(value >= 0 && value <= math.MaxFloat64) {
		return fmt.Errorf("%s is %v, but must be a positive number, or 0", key, value)
	}
	return nil
}

// Or returns the value in force of an option that takes solvers.Zero.
func Or(value, byDefault float64) float64 {
	switch value {
	case 0:
		return byDefault
	case solvers.Zero:
		return 0
	}
	return value
}

// SetZero is the body of a solvers.Zeroer's method: it stores solvers.Zero if the field is one of those that take it.
func SetZero(field any, takers ...*float64) bool {
	number, ok := field.(*float64)
	if !ok || !slices.Contains(takers, number) {
		return false
	}
	*number = solvers.Zero
	return true
}
