package view

import (
	"math"
	"math/bits"
	"slices"

	"gonum.org/v1/gonum/dsp/fourier"

	"github.com/lacuna-tc/lacuna/solvers/internal/group"
	"github.com/lacuna-tc/lacuna/tensor"
)

const (
	// A mode is folded only into at least this many cycles, of at least this length.
	fewestCycles, shortestPeriod = 3, 4
	// A mode that is shorter than this is no burden to the parts, which can learn its cycle as it is.
	shortestFolded = 100
	// A period is a peak of the autocorrelation that rises this far above the lowest point before it.
	leastProminence = 0.3
	// For a period that the timestamps suggest, a lesser rise will do.
	suggestedProminence = 0.02
	// The shortest period whose peak has this share of the highest rise is taken: the others are its multiples.
	nearlyHighest = 0.75
	// The autocorrelation is that of evenly chosen fibres with about this many entries in all.
	enoughEntries = 200000
	// A lag needs this many pairs of samples to have a correlation.
	fewestPairs = 20
)

// Period returns the length of the cycle that the samples show along the mode, or 1 if they show none.
func Period(samples *tensor.Sampled, mode int) int { return append(periods(samples, mode, nil), 1)[0] }

// periods returns the lengths of the cycles in which the samples may repeat along the mode, in indices.
func periods(samples *tensor.Sampled, mode int, suggested []float64) []int {
	n := samples.Shape[mode]
	if n < shortestFolded && len(suggested) == 0 || n < fewestCycles*shortestPeriod {
		return nil
	}
	rise := prominences(autocorrelation(samples, mode, n/fewestCycles))
	var found []int
	if highest := slices.Max(rise); highest >= leastProminence {
		lag := slices.IndexFunc(rise, func(r float64) bool { return r >= nearlyHighest*highest })
		// That is the foot of a peak, whose top lies within half a cycle.
		slope := rise[lag:min(lag+lag/2+1, len(rise))]
		found = append(found, sharpened(rise, lag+slices.Index(slope, slices.Max(slope))))
	}
	for _, period := range suggested {
		lag := int(math.Round(period))
		if lag < len(rise) && rise[lag] >= suggestedProminence && !slices.Contains(found, lag) {
			found = append(found, lag)
		}
	}
	// A correlation that still rises at the last lag has no peak there.
	return slices.DeleteFunc(found, func(lag int) bool { return lag < shortestPeriod || lag == len(rise)-1 })
}

// sharpened returns the lag near a peak whose multiples are highest. The top of a peak is flat, and a period that is
// off by one is of no use, but at the k-th multiple it is off by k.
func sharpened(rise []float64, peak int) int {
	const reach = 2
	multiples := (len(rise) - 1) / (peak + reach)
	best, highest := peak, 0.0
	for lag := max(peak-reach, 1); lag <= peak+reach; lag++ {
		sum := 0.0
		for k := 1; k <= multiples; k++ {
			sum += rise[k*lag]
		}
		if sum > highest {
			best, highest = lag, sum
		}
	}
	return best
}

// prominences returns how far the correlation at each lag lies above the lowest one at a shorter lag.
func prominences(correlation []float64) []float64 {
	rise, lowest := make([]float64, len(correlation)), 1.0
	for lag, c := range correlation {
		if !math.IsNaN(c) {
			lowest = min(lowest, c)
			rise[lag] = c - lowest
		}
	}
	return rise
}

// autocorrelation returns that of the standardised fibres, over the pairs that were observed, for the lags up to
// most + 1. Sums over pairs are inverse transforms of power spectra: of the values, and of the mask for their number.
func autocorrelation(samples *tensor.Sampled, mode, most int) []float64 {
	n := samples.Shape[mode]
	size := 1 << bits.Len(uint(n+most+1))
	fft := fourier.NewFFT(size)
	products, pairs := make([]complex128, size/2+1), make([]complex128, size/2+1)
	addPower := func(sum []complex128, x []float64) {
		for k, c := range fft.Coefficients(nil, x) {
			sum[k] += complex(real(c)*real(c)+imag(c)*imag(c), 0)
		}
	}
	fibres := group.Fibres(samples, mode)
	for f := 0; f < fibres.Len(); f += 1 + fibres.Len()*n/enoughEntries {
		members := fibres.Of(f)
		var mean, squares float64
		for _, s := range members {
			mean += samples.Values[s] / float64(len(members))
		}
		for _, s := range members {
			squares += (samples.Values[s] - mean) * (samples.Values[s] - mean)
		}
		if len(members) < fewestInSlice || squares == 0 {
			continue
		}
		values, mask := make([]float64, size), make([]float64, size)
		for _, s := range members {
			i := samples.Index[mode][s]
			values[i], mask[i] = (samples.Values[s]-mean)*math.Sqrt(float64(len(members))/squares), 1
		}
		addPower(products, values)
		addPower(pairs, mask)
	}
	correlation, counts := fft.Sequence(nil, products)[:most+2], fft.Sequence(nil, pairs)
	for lag := range correlation {
		correlation[lag] /= counts[lag]
		if counts[lag] < fewestPairs*float64(size) {
			correlation[lag] = math.NaN()
		}
	}
	return correlation
}
