package solvers

import "github.com/lacuna-tc/lacuna/tensor"

// Axis is what is known of a mode beyond its size. The zero value stands for evenly spaced indices.
type Axis struct {
	// Positions[i] is the time, wavelength or place of index i, in any unit. They are finite and need not be sorted.
	Positions []float64
	// Periods are lengths, in that unit, after which the data may repeat, such as the day and the week of timestamps.
	Periods []float64
}

// Evidence is what a method that validates itself has learnt of the samples.
type Evidence struct {
	// Folds are sets of samples, each with what the method predicted there while it did not see them. They may overlap.
	Folds []Fold
	// Outliers are the samples that were left out of the fit, the worst first, or nil if there are none.
	Outliers *tensor.Sampled
	// Quantities is the mode, counted from 1, whose slices were taken for different quantities, or 0.
	Quantities int
	// Exact is true if the model fits every sample but the outliers to rounding, with fewer parameters than samples.
	Exact bool
}

// Fold is a set of samples that was held out.
type Fold struct {
	HeldOut *tensor.Sampled
	// Predicted has a value for each of those samples.
	Predicted []float64
}
